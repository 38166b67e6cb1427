"""The interpreter."""

from __future__ import annotations

import inspect
import itertools
import json
import os
import sys
import weakref
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from . import objects
from ._instance import Instance
from ._native import TEXT, Callback, PathLike, text
from ._stdin import StandardInput
from .errors import Error, Finding
from .objects import Object, Objects, Value

_Function = TypeVar("_Function", bound=Callable[..., Any])

_NUMBERS: dict[str, Callable[[str], Any]] = {
    "float": float,
    "int": lambda spelled: int(float(spelled)),
    "bool": lambda spelled: float(spelled) > 0,
}
_LOANS = itertools.count()
_OBJECTS: dict[str, type] = {"list": list, "dict": dict, "Object": Object}


class Engine(Instance):
    """An interpreter. Threads that share one take turns; any of them may call `interrupt`.

    `write` is given what scripts write, and `read` gives `_ReadIn` its next line, or None at the end;
    they default to `sys.stdout` and `sys.stdin`.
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
        allow_dirs: Iterable[PathLike] = (),
        reload: bool = False,
        deny_warnings: bool = False,
    ) -> None:
        if isinstance(allow_dirs, (str, os.PathLike)):
            raise TypeError("`allow_dirs` is a list of folders, not one folder")
        limits = {"max_steps": max_steps, "max_memory": max_memory, "max_depth": max_depth}
        for name, limit in limits.items():
            if limit is not None and limit < 0:
                raise ValueError(f"`{name}` cannot be negative")
        super().__init__(library)
        self._connect(write or (lambda written: sys.stdout.write(written)), read or StandardInput())
        # Under their names in lower case: the function, and its parameters' annotations.
        self._functions: dict[str, tuple[Callable[..., Any], dict[str, str]]] = {}
        engine = weakref.proxy(self)
        self._wrapper = Callback(lambda _: engine._serve())
        # The lists and dicts that were given to the calls under way, as objects.
        self._lent: list[str] = []
        self._depth = 0
        settings: dict[str, object] = {"seed": seed, "timeout": timeout, "base_dir": text(os.fspath(base_dir))}
        settings |= {name: min(limit, sys.maxsize) for name, limit in limits.items() if limit is not None}
        switches = {"sandbox": sandbox, "reload": reload, "deny_warnings": deny_warnings}
        settings |= {name: 1 for name, is_on in switches.items() if is_on}
        for name, value in settings.items():
            if value is not None:
                self._checked(f"eli_set_{name}", value)
        for folder in allow_dirs:
            self._checked("eli_allow_dir", text(os.fspath(folder)))

    def __enter__(self) -> Engine:  # noqa: PYI034 (`Self` needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def set_reload(self, is_on: bool) -> None:
        """Lets a changed class or procedure replace the old one. Living objects keep their values."""
        self._checked("eli_set_reload", bool(is_on))

    def set_deny_warnings(self, is_on: bool) -> None:
        """Makes a run's warnings errors."""
        self._checked("eli_set_deny_warnings", bool(is_on))

    def listen_for_debugger(self, port: int, token: str) -> int:
        """Lets an editor that knows `token` attach on this port of 127.0.0.1. Gives the port; 0 picks a free one."""
        if not 0 <= port <= 65535:
            raise ValueError("a port is a number from 0 to 65535")
        return int(self._checked("eli_listen_for_debugger", port, text(token)))

    def wait_for_debugger(self, timeout: float | None = None) -> bool:
        """Waits until an editor has attached and set its breakpoints, and tells whether one has."""
        return bool(self._checked("eli_wait_for_debugger", float("inf") if timeout is None else timeout, failure=()))

    def stop_listening_for_debugger(self) -> None:
        self._checked("eli_stop_listening_for_debugger")

    def run(self, text: str, *arguments: Value, name: str = "<script>") -> str:
        """Runs a script and gives its `_return` value as text, which is empty if there is none."""
        return str(self._evaluate("eli_run", self._texts(name, text), arguments))

    def run_file(self, path: PathLike, *arguments: Value) -> str:
        return str(self._evaluate("eli_run_file", self._texts(os.path.abspath(path)), arguments))

    def call_procedure(self, name: str, *arguments: Value) -> str:
        return str(self._evaluate("eli_call_procedure", self._texts(name), arguments))

    def call_method(self, target: str, method: str, *arguments: Value) -> str:
        return str(self._evaluate("eli_call_method", self._texts(target, method), arguments))

    def eval(self, text: str, *arguments: Value, name: str = "<script>") -> Any:
        """Like `run`, but a number comes as a number, a `List` as a list, a `Map` as a dict, and
        any other object as an `Object`."""
        return self._value_of("eli_run", self._texts(name, text), arguments)

    def eval_file(self, path: PathLike, *arguments: Value) -> Any:
        """Like `run_file`, with a result as from `eval`."""
        return self._value_of("eli_run_file", self._texts(os.path.abspath(path)), arguments)

    def call(self, procedure: str, *arguments: Value) -> Any:
        """Like `call_procedure`, with a result as from `eval`."""
        return self._value_of("eli_call_procedure", self._texts(procedure), arguments)

    @property
    def objects(self) -> Objects:
        """The scripts' objects, by name."""
        return Objects(self)

    def register(self, name: str, function: Callable[..., Value | None]) -> None:
        """Gives scripts a function, whose name starts with `_`.

        A parameter annotated `int`, `float` or `bool` is a `num`, and any other a `sym`. One annotated
        `list`, `dict` or `Object` is given what its text names. A result of None is 1. An exception
        becomes an error in the script.
        """
        kinds = {}
        for parameter in inspect.signature(function).parameters.values():
            if parameter.kind not in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                raise TypeError(f"`{parameter}` cannot be passed from a script")
            annotation = str(getattr(parameter.annotation, "__name__", parameter.annotation))
            kinds[parameter.name] = annotation.partition("[")[0].removeprefix("eli.")
        declared = ",".join(f"{'num' if kind in _NUMBERS else 'sym'} {key}" for key, kind in kinds.items())
        with self._lock:
            self._add_function(name, declared)
            self._functions[name.lower()] = function, kinds

    def function(self, function: _Function) -> _Function:
        """A decorator that registers a function under its own name, with `_` before it."""
        self.register("_" + function.__name__.lstrip("_"), function)
        return function

    def get_parameter(self, name: str) -> str | None:
        value: str | None = self._call("GetParamToStr", *self._texts(name))
        return value

    def parameter(self, name: str) -> Any:
        """Like `get_parameter`, with a result as from `eval`."""
        with self._lock:
            spelled = self.get_parameter(name)
            return None if spelled is None else objects.read(self, spelled)

    def set_parameter(self, name: str, value: str | float | Object) -> None:
        self._unless_refused("SetParam", *self._texts(name, value))

    def get_property(self, target: str, name: str) -> str:
        return str(self._unless_refused("GetObjectProperty", *self._texts(target, name)))

    def set_property(self, target: str, name: str, value: str | float | Object) -> None:
        self._checked("SetObjectProperty", *self._texts(target, name, value))

    def messages(self) -> list[str]:
        """The warnings and errors of the last run."""
        return str(self._call("ShowInfoMessages")).splitlines()

    def check(self, source: PathLike, *, name: str = "<script>") -> list[Finding]:
        """Like `eli.check`, knowing this engine's functions and base directory."""
        if isinstance(source, str):
            found = self._checked("eli_check", text(name), text(source))
        else:
            found = self._checked("eli_check_file", text(os.path.abspath(source)))
        return [Finding.from_json(json.loads(line)) for line in found.split("\n") if line]

    def _texts(self, *values: object) -> tuple[str, ...]:
        return tuple(objects.spell(self, value) for value in values)

    def _value_of(self, entry: str, names: tuple[str, ...], arguments: tuple[Value, ...]) -> Any:
        return self._evaluate(entry, names, arguments, lambda spelled: objects.read(self, spelled))

    def _evaluate(
        self, entry: str, names: tuple[str, ...], arguments: tuple[Value, ...], read: Callable[[str], Any] = str
    ) -> Any:
        with self._lock:
            self._depth += 1
            try:
                passed = (TEXT * len(arguments))(*map(self._lend, arguments))
                return read(self._checked(entry, *names, passed, len(arguments)))
            finally:
                self._depth -= 1
                while self._lent and self._depth == 0:
                    if objects.exists(self, name := self._lent.pop()):
                        self._checked("eli_call_method", name, "Destroy", None, 0)

    def _lend(self, value: Value) -> str:
        """Spells a value. A list or a dict becomes an object, until the outermost call returns."""
        if not objects.is_collection(value):
            return objects.spell(self, value)
        self._lent.append(f"&_python{next(_LOANS)}")
        self.objects[self._lent[-1]] = value
        return self._lent[-1]

    def _add_function(self, name: str, parameters: str) -> None:
        self._unless_refused("AddFunction", text(name), parameters, self._wrapper)

    def _serve(self) -> None:
        """The wrapper of all registered functions."""
        try:
            name = self._call("GetCurrentFuncName")
            function, kinds = self._functions[name.lower()]
            result = function(*[self._argument(key, kind) for key, kind in kinds.items()])
            self._call("SetFunctionResult", name, self._lend(1 if result is None else result))
        except BaseException as raised:  # noqa: BLE001 (nothing may unwind through the library)
            message = raised.message if isinstance(raised, Error) else f"{type(raised).__name__}: {raised}"
            message = message.replace("\0", "").encode(errors="replace").decode()
            self._remember(raised, "host-failed", message)
            self._call("eli_set_error", message)

    def _argument(self, name: str, kind: str) -> Any:
        spelled = self._call("GetParamToStr", name)
        if kind not in _OBJECTS:
            return _NUMBERS.get(kind, str)(spelled)
        reference = "&" + spelled.removeprefix("&")
        if not objects.exists(self, reference):
            raise TypeError(f"`{name}` must name an object, which `{spelled}` does not")
        value = Object(self, reference) if kind == "Object" else objects.read(self, reference)
        if kind == "dict" and isinstance(value, Object):
            return dict(value)
        if not isinstance(value, _OBJECTS[kind]):
            raise TypeError(f"`{name}` must name a {'List' if kind == 'list' else 'Map'}, which `{spelled}` does not")
        return value
