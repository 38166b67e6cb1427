"""One instance of the library: calls into it, calls back from it, and the exceptions that cross."""

from __future__ import annotations

import ctypes
import json
import sys
import threading
import weakref
from collections.abc import Callable
from ctypes import c_void_p
from typing import Any, NamedTuple

from . import _native
from ._stdin import NoLineYet
from .errors import Error, LimitError

_POLL_SECONDS = 0.05
# Python runs its signal handlers whenever it gets control, so this need do nothing.
_POLL = _native.Callback(lambda _: None)


class _Failure(NamedTuple):
    """A callback's exception, with what tells the script error that it became."""

    raised: Exception
    code: str
    message: str | None = None


class Instance:
    def __init__(self, library: _native.PathLike | None) -> None:
        self._library = _native.load(library)
        self._this = c_void_p()
        if not self._library.GetELIInterface(ctypes.byref(self._this)):
            raise MemoryError("ELI could not make an instance")
        self._free = weakref.finalize(self, self._library.FreeELIInterface, ctypes.byref(self._this))
        # At exit, a daemon thread may still be running in it.
        self._free.atexit = False
        self._entries: dict[str, Any] = {}
        self._lock = threading.RLock()
        # `interrupt` cannot wait for the other lock, yet must not meet a freed instance.
        self._life_lock = threading.RLock()
        self._is_in_stream_callback = False
        self._polls = False
        self._failure: _Failure | None = None
        # What has stopped the run, to be raised as it is once the library has returned.
        self._pending: BaseException | None = None

    def close(self) -> None:
        """Frees the instance. That also happens when the engine is collected."""
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("an engine cannot be closed while it is running")
        try:
            with self._life_lock:
                if self._this and not self._library.FreeELIInterface(ctypes.byref(self._this)):
                    raise RuntimeError("an engine cannot be closed while it is running")
            self._free.detach()
        finally:
            self._lock.release()

    def interrupt(self) -> None:
        """Stops the run that is under way with a `LimitError`. Any thread may call this."""
        with self._life_lock:
            self._entry("eli_interrupt")(self._this)

    def _declare(self, name: str, result: Any, *arguments: Any) -> None:
        self._entries[name] = _native.prototype(result, c_void_p, *arguments)((name, self._library))

    def _entry(self, name: str) -> Any:
        if not self._this:
            raise RuntimeError("the engine is closed")
        if name not in self._entries:
            slot, result, *arguments = _native.ENTRIES[name]
            if slot is None:
                self._declare(name, result, *arguments)
            else:
                table = ctypes.cast(self._this, ctypes.POINTER(ctypes.POINTER(c_void_p)))[0]
                self._entries[name] = _native.prototype(result, c_void_p, *arguments)(table[slot])
        return self._entries[name]

    def _call(self, name: str, *arguments: Any) -> Any:
        with self._lock:
            if self._is_in_stream_callback:
                raise RuntimeError("the engine cannot be used from its `write` or `read`")
            return self._entry(name)(self._this, *arguments)

    def _checked(self, name: str, *arguments: Any, failure: tuple[object, ...] = (None, 0)) -> Any:
        """For an entry that may run a script, or whose result tells of a failure."""
        with self._lock:
            try:
                result = self._call_with_signals(name, *arguments)
            finally:
                pending, self._pending = self._pending, None
                cause, self._failure = self._failure, None
            if pending is not None:
                raise pending
            if result not in failure:
                return result
            error = self._error()
            if cause and isinstance(error, Error) and cause.code == error.code and cause.message in (None, error.message):
                raise error from cause.raised
            raise error

    def _unless_refused(self, name: str, *arguments: Any) -> Any:
        """For an entry whose result does not."""
        with self._lock:
            result = self._call(name, *arguments)
            if self._call("eli_last_error") is not None:
                raise self._error()
            return result

    def _call_with_signals(self, name: str, *arguments: Any) -> Any:
        """A signal's handler may raise at a callback's first instruction, before any `try` there.
        ctypes hands such an exception to `sys.unraisablehook`, so that is where it is caught."""
        has_signals = threading.current_thread() is threading.main_thread()
        if has_signals != self._polls:
            self._call("eli_set_poll", _POLL if has_signals else _native.Callback(), None, _POLL_SECONDS)
            self._polls = has_signals
        if not has_signals:
            return self._call(name, *arguments)
        usual = sys.unraisablehook

        def rescue(lost: sys.UnraisableHookArgs) -> None:
            trace = lost.exc_traceback
            if lost.exc_value is not None and trace and trace.tb_frame.f_globals.get("__package__") == __package__:
                self._stop(lost.exc_value)
            else:
                usual(lost)

        try:
            sys.unraisablehook = rescue
            return self._call(name, *arguments)
        finally:
            if sys.unraisablehook is rescue:
                sys.unraisablehook = usual

    def _error(self) -> Exception:
        details = self._call("eli_last_error")
        if details is None:
            return RuntimeError("the engine is busy, and cannot be used from here")
        fields = json.loads(details)
        is_limit = fields["code"].endswith("-limit") or fields["code"] == "interrupted"
        return (LimitError if is_limit else Error)(fields, self._call("eli_last_report"))

    def _stop(self, raised: BaseException) -> None:
        if self._pending is None:
            self._pending = raised
        self.interrupt()

    def _remember(self, raised: BaseException, code: str, message: str | None = None) -> None:
        # Ctrl-C and `sys.exit` are not for `#protect` to catch.
        if isinstance(raised, Exception):
            self._failure = _Failure(raised, code, message)
        else:
            self._stop(raised)

    def _guarded(self, function: Callable[..., Any], fallback: object) -> Callable[..., Any]:
        """Makes a callback whose exception stops the run, and is then raised as it is."""

        def guarded(*arguments: Any) -> Any:
            try:
                return function(*arguments) if self._pending is None else fallback
            except BaseException as raised:  # noqa: BLE001 (nothing may unwind through the library)
                self._stop(raised)
                return fallback

        return guarded

    def _connect(self, write: Callable[[str], object], read: Callable[[], str | None]) -> None:
        instance = weakref.proxy(self)
        lines: list[ctypes.Array[ctypes.c_wchar]] = []

        def writer(text: str, _: int) -> int:
            try:
                instance._is_in_stream_callback = True
                write(text)
                return 1
            except BaseException as raised:  # noqa: BLE001 (as in `_guarded`)
                instance._remember(raised, "bad-host-call")
                return 0
            finally:
                instance._is_in_stream_callback = False

        def reader(_: int) -> int | None:
            try:
                instance._is_in_stream_callback, instance._failure = True, None
                line = read()
                lines[:] = [] if line is None else [ctypes.create_unicode_buffer(_native.text(line))]
                return ctypes.addressof(lines[0]) if lines else None
            except NoLineYet:
                return _native.NO_LINE_YET
            except BaseException as raised:  # noqa: BLE001 (as in `_guarded`)
                instance._remember(raised, "no-input")
                return None
            finally:
                instance._is_in_stream_callback = False

        # The library holds only pointers to these.
        self._streams = _native.Writer(writer), _native.Reader(reader)
        self._checked("eli_set_output", self._streams[0], None)
        self._checked("eli_set_input", self._streams[1], None)
