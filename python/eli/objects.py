"""A script's values and objects, as Python's."""

from __future__ import annotations

import ctypes
import json
import math
from collections.abc import Iterator, Mapping, MutableMapping
from typing import TYPE_CHECKING, Any, Union

from ._native import text
from .errors import Error

if TYPE_CHECKING:
    from .engine import Engine

# What can be given to a script.
Value = Union[str, int, float, bool, "Object", list[Any], tuple[Any, ...], Mapping[Any, Any]]


class Object(MutableMapping[str, Any]):
    """A live view of a script's object: a mapping of the properties that the host may read."""

    def __init__(self, engine: Engine, name: str) -> None:
        self._engine = engine
        self.name = text(name).removeprefix("&")

    @property
    def category(self) -> str:
        """Its class, or what else it was created as."""
        return str(self._engine._checked("eli_get_category", self.name))

    def call(self, method: str, *arguments: Value) -> Any:
        """Calls one of its methods."""
        return self._engine._value_of("eli_call_method", (self.name, text(method)), arguments)

    def __getitem__(self, key: str) -> Any:
        with self._engine._lock:
            return read(self._engine, self._spelling(key))

    def __contains__(self, key: object) -> bool:
        try:
            self._spelling(key)
        except KeyError:
            return False
        return True

    def __setitem__(self, key: str, value: Value) -> None:
        engine = self._engine
        with engine._lock:
            if is_collection(value):
                engine._checked("eli_set_collection", self.name, text(key), to_json(engine, value))
                return
            spelled = spell(engine, value)
            if key not in self:
                engine.call_method(self.name, "Add", key, "")
            engine.set_property(self.name, key, spelled)

    def __delitem__(self, key: str) -> None:
        with self._engine._lock:
            self._spelling(key)
            self._engine.call_method(self.name, "Remove", key)

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys())

    def __len__(self) -> int:
        return len(self._keys())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Object):
            return (self._engine, self.name) == (other._engine, other.name)
        return super().__eq__(other)

    def __repr__(self) -> str:
        return f"<eli.Object &{self.name}>"

    def _keys(self) -> list[str]:
        return list(json.loads(self._engine._checked("eli_get_properties", self.name)))

    def _spelling(self, key: object) -> str:
        if not isinstance(key, str):
            raise KeyError(key)
        try:
            return self._engine.get_property(self.name, key)
        except Error as error:
            if error.code == "unknown-object":
                raise
            raise KeyError(key) from None


class Objects(MutableMapping[str, Any]):
    """An engine's objects, by name. Setting one to a list or a dict makes a `List` or a `Map`."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def create(self, name: str, category: str, *arguments: str | float | Object) -> Object:
        """Creates an object. Its constructor gets `arguments` as from `Create`: as one text, split at commas."""
        with self._engine._lock:
            spelled = [spell(self._engine, argument) for argument in arguments]
            if len(spelled) > 1 and any("," in argument for argument in spelled):
                raise ValueError("one of several arguments for a constructor cannot hold a comma")
            if name in self:
                raise ValueError(f"the object `&{name}` exists already")
            self._engine.call_method(name, "Create", category, ",".join(spelled))
        return Object(self._engine, name)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and exists(self._engine, name)

    def __getitem__(self, name: str) -> Any:
        with self._engine._lock:
            if name not in self:
                raise KeyError(name)
            return read(self._engine, "&" + name.removeprefix("&"))

    def __setitem__(self, name: str, value: Value) -> None:
        if not is_collection(value):
            raise TypeError(f"an object is made from a list or a dict, not from {type(value).__name__}")
        self._engine._checked("eli_set_collection", text(name), None, to_json(self._engine, value))

    def __delitem__(self, name: str) -> None:
        with self._engine._lock:
            if name not in self:
                raise KeyError(name)
            self._engine.call_method(name, "Destroy")

    def __iter__(self) -> Iterator[str]:
        names: list[str] = json.loads(self._engine._checked("eli_list_objects"))
        return iter(names)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def exists(engine: Engine, name: str) -> bool:
    return "\0" not in name and engine._call("eli_get_category", name) is not None


def is_collection(value: object) -> bool:
    return isinstance(value, (list, tuple, Mapping)) and not isinstance(value, Object)


def spell(engine: Engine, value: object) -> str:
    """The text that stands for a number, a text or an object."""
    if isinstance(value, str):
        return text(value)
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a number that ELI can hold")
        return str(engine._call("eli_spell_number", value))
    if not isinstance(value, Object):
        raise TypeError(f"ELI takes numbers and text here, not {type(value).__name__}")
    if value._engine is not engine:
        raise ValueError(f"{value!r} belongs to another engine")
    return "&" + value.name


def to_json(engine: Engine, collection: object) -> str:
    def plain(value: object, outer: tuple[int, ...]) -> object:
        if not is_collection(value):
            return spell(engine, value)
        if id(value) in outer:
            raise ValueError("a collection for ELI cannot hold itself")
        outer += (id(value),)
        if isinstance(value, Mapping):
            return {spell(engine, key): plain(item, outer) for key, item in value.items()}
        assert isinstance(value, (list, tuple))
        return [plain(item, outer) for item in value]

    return json.dumps(plain(collection, ()))


def read(engine: Engine, spelled: str) -> Any:
    """The number, object or copy of a collection that a text stands for, or else the text."""
    if spelled.startswith("&"):
        return _follow(engine, spelled)
    number = ctypes.c_double()
    if not engine._call("eli_read_number", spelled, ctypes.byref(number)):
        return spelled
    return int(number.value) if number.value.is_integer() else number.value


def _follow(engine: Engine, reference: str) -> Any:
    """Copies a collection with those in it. One that is met twice is copied once, so cycles end."""
    seen: dict[str, Any] = {}
    unfilled: list[tuple[Any, Any]] = []

    def convert(value: Any) -> Any:
        if not (isinstance(value, str) and value.startswith("&")):
            return value
        if value not in seen:
            found = engine._call("eli_get_collection", value)
            if not found:
                seen[value] = value if found is None else Object(engine, value)
            else:
                contents = json.loads(found)
                seen[value] = {} if "keys" in contents else []
                unfilled.append((seen[value], contents))
        return seen[value]

    result = convert(reference)
    while unfilled:
        copy, contents = unfilled.pop()
        items = map(convert, contents["items"])
        if isinstance(copy, dict):
            copy.update(zip(contents["keys"], items))
        else:
            copy.extend(items)
    return result
