"""Reading `sys.stdin` so that a timeout or an interrupt can end the wait, and nothing is lost."""

from __future__ import annotations

import io
import select
import sys
import time
from typing import Any

_NAP = 0.02


class NoLineYet(Exception):
    """The engine is to look at its clock, and then ask again."""


def _becomes_ready(raw: io.RawIOBase) -> bool:
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            if msvcrt.kbhit() if raw.isatty() else _winapi.PeekNamedPipe(msvcrt.get_osfhandle(raw.fileno()))[0]:
                return True
        except OSError:
            return True
        time.sleep(_NAP)
        return False
    else:
        return bool(select.select([raw], [], [], _NAP)[0])


class StandardInput:
    def __init__(self) -> None:
        self._started: list[str] = []

    def __call__(self) -> str | None:
        if sys.stdout is not None:
            sys.stdout.flush()
        stream = sys.stdin
        raw: Any = getattr(getattr(stream, "buffer", None), "raw", None)
        if not isinstance(raw, io.RawIOBase) or "readinto" in vars(raw):
            return stream and stream.readline() or None

        # Python does not tell what its buffers hold, so the wait goes where they ask for more.
        def read_if_ready(buffer: Any) -> int | None:
            if not _becomes_ready(raw):
                raise NoLineYet
            return type(raw).readinto(raw, buffer)

        vars(raw)["readinto"] = read_if_ready
        try:
            # `readline` would drop the start of a line that it is stopped in.
            while character := stream.read(1):
                self._started.append(character)
                if character == "\n":
                    break
        finally:
            del vars(raw)["readinto"]
        line, self._started = "".join(self._started), []
        return line or None
