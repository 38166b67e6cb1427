"""Signals and timeouts in the Python module."""

import os
import signal
import sys
import threading
import unittest
from unittest import mock

import eli


def script(body):
    return f"#begin;\n{body}\n#end;"


class StoppingTest(unittest.TestCase):
    def handle_alarm(self, handler, seconds):
        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, handler))
        signal.setitimer(signal.ITIMER_REAL, seconds)

    def pipe_to_stdin(self):
        reading, writing = os.pipe()
        patch = mock.patch.object(sys, "stdin", os.fdopen(reading, encoding="utf-8"))
        self.addCleanup(patch.start().close)
        self.addCleanup(patch.stop)
        self.addCleanup(os.close, writing)
        return writing

    def test_a_signal_stops_whatever_the_script_is_doing(self):
        # The timeout only ends a test that fails.
        engine = eli.Engine(timeout=30, read=lambda: "go", write=lambda _: None)
        engine.register("_tick", lambda: 1)
        engine.register("_nested", lambda: engine.run(script("while (1) { }")))
        engine.register("_arm", lambda: self.handle_alarm(signal.default_int_handler, 0.02))
        hook = sys.unraisablehook
        bodies = ["", "_tick();", "_ReadIn($a);", "_WriteOut(a); _tick();", "_nested();", "_sleep(100000);"]
        for body in bodies + ["count(20000) { } _tick();", "count(20000) { } _ReadIn($a);"] * 5:
            with self.subTest(body):
                endless = script(f"_arm(); while (1) {{ #protect {{ {body} }} }}")
                self.assertRaises(KeyboardInterrupt, engine.run, endless)
                self.assertNotIn("time limit", "".join(engine.messages()))
        self.assertEqual(engine.run(script("_return(well);")), "well")
        self.assertIs(sys.unraisablehook, hook)

    def test_a_handler_that_does_not_raise_lets_the_run_go_on(self):
        engine, seen = eli.Engine(), []
        self.handle_alarm(lambda *_: seen.append(1), 0.01)
        self.assertEqual((engine.run(script("_sleep(100); _return(done);")), seen), ("done", [1]))

    def test_a_timeout_ends_a_wait_for_input_and_loses_none(self):
        writing, engine = self.pipe_to_stdin(), eli.Engine(timeout=0.2)
        read = script("_ReadIn($a); _return($a);")
        os.write(writing, "first\nsecond\nтре".encode()[:-1])
        self.assertEqual((sys.stdin.readline(), engine.run(read)), ("first\n", "second"))
        self.assertRaises(eli.LimitError, engine.run, read)
        os.write(writing, "етій\nfourth\n".encode()[1:])
        self.assertEqual((engine.run(read), sys.stdin.readline()), ("третій", "fourth\n"))

    def test_an_interrupt_ends_a_wait_for_input(self):
        self.pipe_to_stdin()
        engine = eli.Engine()
        engine.register("_started", lambda: threading.Timer(0.05, engine.interrupt).start())
        self.assertRaises(eli.LimitError, engine.run, script("_started(); _ReadIn($a);"))


if __name__ == "__main__":
    unittest.main()
