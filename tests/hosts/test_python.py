"""The Python module. tests/hosts.rs runs this with ELI_LIBRARY and PYTHONPATH set."""

import tempfile
import threading
import unittest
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


if __name__ == "__main__":
    unittest.main()
