"""Prints its port, waits for an editor, and prints the result of the script that it is given."""

import sys

import eli

with eli.Engine() as engine:
    assert not engine.wait_for_debugger()
    print(engine.listen_for_debugger(0, "сезам"), flush=True)
    assert engine.wait_for_debugger(60)
    print(engine.run_file(sys.argv[1]))
    engine.stop_listening_for_debugger()
    assert not engine.wait_for_debugger()
