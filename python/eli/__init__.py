"""ELI for Python, over the shared library.

The library is the one given to `Engine`, or named by ELI_LIBRARY, or beside this file, or wherever
the system finds it.
"""

from __future__ import annotations

import ctypes
import inspect
import json
import math
import os
import sys
import weakref
from collections.abc import Callable
from ctypes import c_bool, c_double, c_int, c_size_t, c_uint64, c_void_p, c_wchar_p
from pathlib import Path
from typing import Any, TypeVar, Union

__all__ = ["Engine", "Error", "LimitError"]

Value = Union[str, int, float, bool]
PathLike = Union[str, "os.PathLike[str]"]
_Function = TypeVar("_Function", bound=Callable[..., Any])

if sys.platform == "win32":
    _Library, _prototype, _FILE = ctypes.WinDLL, ctypes.WINFUNCTYPE, "eli.dll"
else:
    _Library, _prototype = ctypes.CDLL, ctypes.CFUNCTYPE
    _FILE = "libeli.dylib" if sys.platform == "darwin" else "libeli.so"

_Wrapper = _prototype(None, c_void_p)
_Writer = _prototype(c_int, c_wchar_p, c_void_p)
_Reader = _prototype(c_void_p, c_void_p)
_S, _LIST = c_wchar_p, (ctypes.POINTER(c_wchar_p), c_size_t)

# Each entry: the slot in the table or None for an export, the result, and the arguments.
_ENTRIES: dict[str, tuple[Any, ...]] = {
    "AddFunction": (0, None, _S, _S, _Wrapper),
    "SetFunctionResult": (4, None, _S, _S),
    "SetParam": (5, None, _S, _S),
    "GetParamToStr": (8, _S, _S),
    "GetObjectProperty": (9, _S, _S, _S),
    "SetObjectProperty": (10, c_bool, _S, _S, _S),
    "ShowInfoMessages": (16, _S),
    "eli_run": (None, _S, _S, _S, *_LIST),
    "eli_run_file": (None, _S, _S, *_LIST),
    "eli_call_procedure": (None, _S, _S, *_LIST),
    "eli_call_method": (None, _S, _S, _S, *_LIST),
    "eli_last_error": (None, _S),
    "eli_last_report": (None, _S),
    "eli_set_error": (None, c_int, _S),
    "eli_set_output": (None, c_int, _Writer, c_void_p),
    "eli_set_input": (None, c_int, _Reader, c_void_p),
    "eli_set_base_dir": (None, c_int, _S),
    "eli_set_seed": (None, c_int, c_uint64),
    "eli_set_max_steps": (None, c_int, c_uint64),
    "eli_set_timeout": (None, c_int, c_double),
    "eli_set_max_memory": (None, c_int, c_size_t),
    "eli_set_max_depth": (None, c_int, c_size_t),
    "eli_set_sandbox": (None, c_int, c_int),
    "eli_allow_dir": (None, c_int, _S),
    "eli_interrupt": (None, c_int),
}
_NUMBERS: dict[Any, Callable[[str], Any]] = {
    "float": float,
    "int": lambda text: int(float(text)),
    "bool": lambda text: float(text) > 0,
}


class Error(Exception):
    """A script failed, or the engine refused a call. `report` shows the source."""

    def __init__(self, details: dict[str, Any], report: str) -> None:
        super().__init__(details, report)
        self.message: str = details["message"]
        self.code: str = details["code"]
        self.help: str | None = details["help"]
        self.file: str | None = details["file"]
        self.line: int | None = details["line"]
        self.column: int | None = details["column"]
        self.report = report

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.message}" if self.file else self.message


class LimitError(Error):
    """A script exceeded a limit, or was interrupted."""


def _text(value: Value) -> str:
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a number that ELI can hold")
        return f"{round(value, 3) + 0.0:.3f}".removesuffix(".000")
    if isinstance(value, int):
        return str(int(value))
    if not isinstance(value, str):
        raise TypeError(f"ELI takes numbers and text, not {type(value).__name__}")
    if "\0" in value:
        raise ValueError("a text for ELI cannot hold a null character")
    return value


def _list(values: tuple[Value, ...]) -> tuple[Any, int]:
    return (c_wchar_p * len(values))(*map(_text, values)), len(values)


def _load(path: PathLike | None) -> ctypes.CDLL:
    folders = list(Path(__file__).parents)[:2]
    beside = next((folder / _FILE for folder in folders if (folder / _FILE).exists()), _FILE)
    chosen = path or os.environ.get("ELI_LIBRARY") or beside
    try:
        return _Library(os.fspath(chosen))
    except OSError as cause:
        raise OSError(f"{cause}; build {_FILE} with `cargo build --release` and name it in ELI_LIBRARY") from None


class Engine:
    """An interpreter. Use it from one thread at a time; any thread may call `interrupt`.

    Results come back as text. `write` is given what scripts write, and `read` gives `_ReadIn` its
    next line, or None at the end; they default to `sys.stdout` and `sys.stdin`.
    """

    def __init__(
        self,
        library: PathLike | None = None,
        *,
        write: Callable[[str], object] | None = None,
        read: Callable[[], str | None] | None = None,
        base_dir: PathLike = "",
        seed: int | None = None,
        max_steps: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
        max_depth: int | None = None,
        sandbox: bool = False,
        allow_dirs: tuple[PathLike, ...] | list[PathLike] = (),
    ) -> None:
        self._library = _load(library)
        self._this = c_void_p()
        if not self._library.GetELIInterface(ctypes.byref(self._this)):
            raise MemoryError("ELI could not make an instance")
        self._free = weakref.finalize(self, self._library.FreeELIInterface, ctypes.byref(self._this))
        self._entries = {name: self._bind(name, *entry) for name, entry in _ENTRIES.items()}
        # The library holds only pointers to these.
        self._callbacks: list[object] = []
        self._raised: BaseException | None = None
        self._connect(write or (lambda text: sys.stdout.write(text)), read or (lambda: sys.stdin.readline() or None))
        settings = {"seed": seed, "max_steps": max_steps, "timeout": timeout, "max_memory": max_memory}
        settings["max_depth"] = max_depth
        for name, value in [*settings.items(), ("sandbox", sandbox), ("base_dir", os.fspath(base_dir))]:
            if value is not None:
                self._checked(f"eli_set_{name}", value)
        for folder in allow_dirs:
            self._checked("eli_allow_dir", os.fspath(folder))

    def __enter__(self) -> Engine:  # noqa: PYI034 (`Self` needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Frees the instance. That also happens when the engine is collected."""
        if self._this and not self._library.FreeELIInterface(ctypes.byref(self._this)):
            raise RuntimeError("an engine cannot be closed while it is running")
        self._free.detach()

    def run(self, text: str, *arguments: Value, name: str = "<script>") -> str:
        """Runs a script and gives its `_return` value, or empty text."""
        return str(self._checked("eli_run", name, _text(text), *_list(arguments)))

    def run_file(self, path: PathLike, *arguments: Value) -> str:
        return str(self._checked("eli_run_file", _text(os.path.abspath(path)), *_list(arguments)))

    def call_procedure(self, name: str, *arguments: Value) -> str:
        return str(self._checked("eli_call_procedure", _text(name), *_list(arguments)))

    def call_method(self, target: str, method: str, *arguments: Value) -> str:
        return str(self._checked("eli_call_method", _text(target), _text(method), *_list(arguments)))

    def register(self, name: str, function: Callable[..., Value | None]) -> None:
        """Gives scripts a function, whose name starts with `_`.

        A parameter annotated `int`, `float` or `bool` is a `num`; any other is a `sym`. A result of
        None is 1. An exception becomes an error in the script.
        """
        converters = {}
        for parameter in inspect.signature(function).parameters.values():
            if parameter.kind not in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                raise TypeError(f"`{parameter}` cannot be passed from a script")
            annotation = parameter.annotation
            converters[parameter.name] = _NUMBERS.get(getattr(annotation, "__name__", annotation), str)

        def wrapper(_: int) -> None:
            try:
                result = function(*(read(self._call("GetParamToStr", key)) for key, read in converters.items()))
                self._call("SetFunctionResult", name, _text(1 if result is None else result))
            except BaseException as raised:  # noqa: BLE001 (nothing may unwind through the library)
                self._remember(raised)
                message = raised.message if isinstance(raised, Error) else f"{type(raised).__name__}: {raised}"
                self._call("eli_set_error", message.replace("\0", "").encode(errors="replace").decode())

        declared = ",".join(f"{'sym' if read is str else 'num'} {key}" for key, read in converters.items())
        self._callbacks.append(_Wrapper(wrapper))
        self._unless_refused("AddFunction", _text(name), declared, self._callbacks[-1])

    def function(self, function: _Function) -> _Function:
        """A decorator that registers a function under its own name, with `_` before it."""
        self.register("_" + function.__name__.lstrip("_"), function)
        return function

    def get_parameter(self, name: str) -> str | None:
        value: str | None = self._call("GetParamToStr", _text(name))
        return value

    def set_parameter(self, name: str, value: Value) -> None:
        self._unless_refused("SetParam", _text(name), _text(value))

    def get_property(self, target: str, name: str) -> str:
        return str(self._unless_refused("GetObjectProperty", _text(target), _text(name)))

    def set_property(self, target: str, name: str, value: Value) -> None:
        self._checked("SetObjectProperty", _text(target), _text(name), _text(value))

    def messages(self) -> list[str]:
        """The warnings and errors of the last run."""
        return str(self._call("ShowInfoMessages")).splitlines()

    def interrupt(self) -> None:
        """Stops the run that is under way with a `LimitError`."""
        self._call("eli_interrupt")

    def _bind(self, name: str, slot: int | None, result: Any, *arguments: Any) -> Any:
        prototype = _prototype(result, c_void_p, *arguments)
        if slot is None:
            return prototype((name, self._library))
        return prototype(ctypes.cast(self._this, ctypes.POINTER(ctypes.POINTER(c_void_p)))[0][slot])

    def _connect(self, write: Callable[[str], object], read: Callable[[], str | None]) -> None:
        engine = weakref.proxy(self)
        lines: list[ctypes.Array[ctypes.c_wchar]] = []

        def writer(text: str, _: int) -> int:
            try:
                write(text)
            except BaseException as raised:  # noqa: BLE001 (as in `register`)
                engine._remember(raised)
                return 0
            return 1

        def reader(_: int) -> int | None:
            try:
                line = read()
                lines[:] = [] if line is None else [ctypes.create_unicode_buffer(line)]
            except BaseException as raised:  # noqa: BLE001 (as in `register`)
                engine._remember(raised)
                return None
            return ctypes.addressof(lines[0]) if lines else None

        self._callbacks += [_Writer(writer), _Reader(reader)]
        self._checked("eli_set_output", self._callbacks[-2], None)
        self._checked("eli_set_input", self._callbacks[-1], None)

    def _remember(self, raised: BaseException) -> None:
        self._raised = raised
        # Ctrl-C and `sys.exit` are not for `#protect` to catch.
        if not isinstance(raised, Exception):
            self.interrupt()

    def _call(self, name: str, *arguments: Any) -> Any:
        if not self._this:
            raise RuntimeError("the engine is closed")
        return self._entries[name](self._this, *arguments)

    def _checked(self, name: str, *arguments: Any) -> Any:
        """For an entry whose result tells of a failure."""
        result = self._call(name, *arguments)
        raised, self._raised = self._raised, None
        if raised is not None and not isinstance(raised, Exception):
            raise raised
        if result is None or result == 0:
            raise self._error() from raised
        return result

    def _unless_refused(self, name: str, *arguments: Any) -> Any:
        """For an entry whose result does not."""
        result = self._call(name, *arguments)
        if self._call("eli_last_error") is not None:
            raise self._error()
        return result

    def _error(self) -> Exception:
        details = self._call("eli_last_error")
        if details is None:
            return RuntimeError("the engine cannot be used from its `write` or `read`")
        fields = json.loads(details)
        is_limit = fields["code"].endswith("-limit") or fields["code"] == "interrupted"
        return (LimitError if is_limit else Error)(fields, self._call("eli_last_report"))
