"""The Python module. tests/hosts.rs runs this with ELI_LIBRARY and PYTHONPATH set."""

import gc
import tempfile
import threading
import unittest
import weakref
from pathlib import Path

import eli


def script(body):
    return f"#begin;\n{body}\n#end;"


class EngineTest(unittest.TestCase):
    def setUp(self):
        self.written = []
        self.engine = eli.Engine(write=self.written.append, read=iter(["рядок", None]).__next__)
        self.addCleanup(self.engine.close)

    def test_arguments_input_and_output(self):
        body = "_ReadIn($a); _WriteOut($a); _return(_GetParamAsStr(INPRM0) _GetParamAsStr(INPRM1));"
        self.assertEqual(self.engine.run(script(body), "a|😀", 2 / 3), "a|😀0.667")
        self.assertEqual(self.written, ["рядок"])
        self.assertEqual(self.engine.run(script("_return(-err-);")), "-err-")

    def test_annotations_choose_the_reading(self):
        @self.engine.function
        def describe(count: int, share: float, on: bool, text):
            return repr((count, share, on, text))

        self.assertEqual(self.engine.run(script("_return(_describe(2.9, 1/4, -1, 1+1));")), "(2, 0.25, False, '11')")

    def test_an_error_is_an_exception_with_a_place(self):
        with self.assertRaises(eli.Error) as caught:
            self.engine.run(script("$a = $b;"), name="rules.es")
        error = caught.exception
        self.assertEqual((error.code, error.file, error.line, error.column), ("unknown-variable", "rules.es", 2, 6))
        self.assertIn("$a = $b;", error.report)

    def test_an_exception_in_a_callback_is_a_script_error(self):
        self.engine.register("_fail", lambda: 1 / 0)
        caught = self.engine.run(script("#protect { _fail(); } _return(_LastError());"))
        self.assertEqual(caught, "ZeroDivisionError: division by zero")
        with self.assertRaises(eli.Error) as caught:
            self.engine.run(script("_fail();"))
        self.assertIsInstance(caught.exception.__cause__, ZeroDivisionError)

    def test_ctrl_c_passes_protect(self):
        def stop():
            raise KeyboardInterrupt

        self.engine.register("_stop", stop)
        with self.assertRaises(KeyboardInterrupt):
            self.engine.run(script("while (1) { #protect { _stop(); } }"))

    def test_objects_parameters_and_calling_back(self):
        self.engine.register("_hp", lambda who: self.engine.get_property(who, "Hp"))
        self.engine.run(script("#class A { #public property Hp = 1; #public method Up($n) { #return _hp(a) + $n; } }"))
        self.engine.call_method("a", "Create", "A", "")
        self.engine.set_property("a", "Hp", 5)
        self.assertEqual(self.engine.call_method("a", "Up", 2), "7")
        self.assertRaises(eli.Error, self.engine.get_property, "a", "Mana")
        self.assertRaises(eli.Error, self.engine.call_procedure, "Absent")
        self.engine.set_parameter("On", True)
        self.assertEqual((self.engine.get_parameter("on"), self.engine.get_parameter("off")), ("1", None))

    def test_bad_calls_are_refused(self):
        self.assertRaises(eli.Error, self.engine.register, "no_underscore", lambda: 1)
        self.assertRaises(ValueError, self.engine.run, "a\0b")
        self.assertRaises(eli.Error, self.engine.run_file, "absent.es")
        self.engine.close()
        self.assertRaises(RuntimeError, self.engine.run, script(""))

    def test_limits_and_the_sandbox(self):
        with tempfile.TemporaryDirectory() as folder, eli.Engine(max_steps=100, allow_dirs=[folder]) as engine:
            self.assertRaises(eli.LimitError, engine.run, script("while (1) { }"))
            self.assertRaisesRegex(eli.Error, "sandbox", engine.run, script("_System(true);"))
            path = Path(folder, "скрипт.es")
            path.write_text(script("_return(так);"), encoding="utf-16")
            self.assertEqual(engine.run_file(path), "так")

    def test_another_thread_interrupts(self):
        self.engine.register("_started", lambda: threading.Thread(target=self.engine.interrupt).start())
        self.assertRaises(eli.LimitError, self.engine.run, script("_started(); while (1) { }"))

    def test_a_cause_is_the_errors_own(self):
        self.engine.register("_fail", lambda: {}["earlier"])
        with self.assertRaises(eli.Error) as caught:
            self.engine.run(script("#protect { _fail(); } $a = 1 / 0;"))
        self.assertIsNone(caught.exception.__cause__)
        for stream, body in [("write", "_WriteOut(a);"), ("read", "_ReadIn($a);")]:
            with self.assertRaises(eli.Error) as caught:
                eli.Engine(**{stream: lambda *_: 1 / 0}).run(script(body))
            self.assertIsInstance(caught.exception.__cause__, ZeroDivisionError)

    def test_floats_round_as_in_scripts(self):
        body = script("_return(_GetParamAsStr(INPRM0));")
        spelled = [self.engine.run(body, number) for number in (0.0625, -0.0625, 1.0005, 2.0, -0.0001)]
        self.assertEqual(spelled, ["0.063", "-0.063", "1.001", "2", "0"])

    def test_numbers_come_as_numbers(self):
        results = [self.engine.eval(script(f"_return({row});")) for row in ("42", "2.500", "007", "1e3", "abc")]
        self.assertEqual([repr(result) for result in results], ["42", "2.5", "'007'", "'1e3'", "'abc'"])
        self.engine.run(script("#procedure Half($n) { #return $n / 2; } _SetParam(Level, 3);"))
        self.assertEqual((self.engine.call("Half", 5), self.engine.parameter("level")), (2.5, 3))

    def test_functions_and_engines_are_released(self):
        def first():
            self.engine.register("_F", lambda: "second")
            return "first"

        held = weakref.ref(first)
        self.engine.register("_f", first)
        del first
        self.assertEqual(self.engine.run(script("_return(_f() _f());")), "firstsecond")
        engine = eli.Engine()
        engine.register("_own", engine.messages)
        engine = weakref.ref(engine)
        gc.collect()
        self.assertEqual((held(), engine()), (None, None))

    def test_threads_take_turns(self):
        self.engine.register("_echo", lambda word: threading.Event().wait(0.001) or word)
        body = script("$mine = _GetParamAsStr(INPRM0); _return(_echo($mine) $mine);")
        results = {}

        def work(word):
            results[word] = {self.engine.run(body, word) for _ in range(20)}

        threads = [threading.Thread(target=work, args=(word,)) for word in "abc"]
        for step in (threading.Thread.start, threading.Thread.join):
            for thread in threads:
                step(thread)
        self.assertEqual(results, {"a": {"aa"}, "b": {"bb"}, "c": {"cc"}})

    def test_bad_settings_are_refused(self):
        self.assertRaises(ValueError, eli.Engine, allow_dirs=[".\0/public"])
        self.assertRaises(ValueError, eli.Engine, base_dir="a\0b")
        self.assertRaises(ValueError, eli.Engine, max_steps=-1)
        self.assertRaises(TypeError, eli.Engine, allow_dirs="/data")

    def test_checking(self):
        text = script("$song = waltz;\n_play($snog);")
        [finding] = eli.check(text, name="tune.es", functions=["_play(sym song)"])
        self.assertEqual(str(finding), "tune.es:3:7: error[unknown-variable]: there is no variable `$snog`")
        self.engine.register("_play", lambda song: 1)
        self.assertEqual(self.engine.check(text, name="tune.es"), [finding])
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.eh").write_text("#procedure Go() { }")
            Path(folder, "a.es").write_text(script("#include .\\a.eh; :Go(так);"), encoding="cp1251")
            self.assertEqual([it.code for it in eli.check(Path(folder, "a.es"))], ["argument-count"])
            self.assertRaises(eli.Error, eli.check, Path(folder, "absent.es"))


if __name__ == "__main__":
    unittest.main()
