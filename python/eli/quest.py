"""E1P games: playing by pulling, saving and exploring."""

from __future__ import annotations

import ctypes
import json
import os
import weakref
from collections.abc import Iterable, Iterator, Mapping
from ctypes import c_int, c_size_t
from dataclasses import asdict, dataclass
from typing import Any

from ._native import TEXT, PathLike, text
from .engine import Engine
from .errors import Finding


class _Event(ctypes.Structure):
    _fields_ = (("text", TEXT), ("choice_info", TEXT), ("choices", c_size_t))


_KINDS = ("end", "text", "choice", "wait", "room", "object")
_EXPORTS: dict[str, tuple[Any, ...]] = {
    "load": (c_int, TEXT),
    "load_text": (c_int, TEXT, TEXT),
    "advance": (c_int, ctypes.POINTER(_Event)),
    "choice": (TEXT, c_size_t),
    "choose": (c_int, c_size_t),
    "undo": (c_int,),
    "restart": (c_int,),
    "save": (TEXT,),
    "save_file": (c_int, TEXT),
    "restore": (TEXT, TEXT),
    "restore_file": (TEXT, TEXT),
    "explore": (TEXT, TEXT),
    "follow": (c_int, TEXT),
    "throw": (c_int, TEXT),
    "tick": (c_int,),
}
# What stands for the game that each engine is playing.
_PLAYING: weakref.WeakKeyDictionary[Engine, object] = weakref.WeakKeyDictionary()


@dataclass(frozen=True)
class QuestEvent:
    """What happens next. `kind` is "text", "choice", "wait", "room", "object" or "end".

    `text` is the phrase, the room's or the object's name, or the conversation that ended the game.
    """

    kind: str
    text: str = ""
    choice_info: str = ""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Route:
    """A way through a game: positions in the menus, from 1, and what chance and the UserFuncs give."""

    answers: tuple[int, ...]
    seed: int | None
    outcomes: tuple[dict[str, Any], ...]

    @classmethod
    def from_json(cls, details: dict[str, Any]) -> Route:
        return cls(tuple(details["answers"]), details["seed"], tuple(details["outcomes"]))


@dataclass(frozen=True)
class Ending:
    """A `stop chat` with the conversation that ran it. `variants` has its texts, if they differ."""

    conversation: str
    file: str
    line: int
    route: Route
    variants: dict[str, Route]


@dataclass(frozen=True)
class QuestFinding(Finding):
    """A mistake that exploring has found. `never-run` has no route."""

    name: str | None = None
    route: Route | None = None


@dataclass(frozen=True)
class Exploration:
    """What playing a game every way has found. `gaps` says why it is not complete."""

    complete: bool
    gaps: list[str]
    states: int
    endings: list[Ending]
    findings: list[QuestFinding]
    graphviz: str
    mermaid: str


def _ending(details: dict[str, Any]) -> Ending:
    variants = {variant["text"]: Route.from_json(variant) for variant in details["variants"]}
    return Ending(details["conversation"], details["file"], details["line"], Route.from_json(details), variants)


def _finding(details: dict[str, Any]) -> QuestFinding:
    route = None if details["code"] == "never-run" else Route.from_json(details)
    return QuestFinding(**asdict(Finding.from_json(details)), name=details["name"], route=route)


class Quest:
    """One playing of a game, from its file or, with `source`, from a text that stands for that file.

    Its external flags are the engine's parameters, and a `UserFunc Name` is the engine's function
    `_Name`. An engine plays one game at a time: a new `Quest` on it retires the last.
    """

    def __init__(self, engine: Engine, path: PathLike = "game.e1p", *, source: str | None = None) -> None:
        self.engine = engine
        self._token = object()
        # Whether the game has been moved on from the last event.
        self._is_settled = False
        with engine._lock:
            for name, signature in _EXPORTS.items():
                engine._declare(f"eli_quest_{name}", *signature)
            if source is None:
                engine._checked("eli_quest_load", text(os.path.abspath(path)))
            else:
                engine._checked("eli_quest_load_text", text(os.fspath(path)), text(source))
            _PLAYING[engine] = self._token

    def _call(self, name: str, *arguments: Any, failure: tuple[object, ...] = (None, 0)) -> Any:
        with self.engine._lock:
            if _PLAYING.get(self.engine) is not self._token:
                raise RuntimeError("the engine is playing another game now")
            return self.engine._checked(f"eli_quest_{name}", *arguments, failure=failure)

    def advance(self) -> QuestEvent:
        """Plays on until something happens. A choice comes again until it is answered, and the end for ever."""
        event = _Event()
        with self.engine._lock:
            kind = _KINDS[self._call("advance", ctypes.byref(event), failure=(-1,))]
            shown, choice_info = event.text, event.choice_info
            return QuestEvent(kind, shown, choice_info, tuple(self._call("choice", it) for it in range(event.choices)))

    def __iter__(self) -> Iterator[QuestEvent]:
        """The events up to the end, or up to a choice that the loop's body does not answer."""
        while True:
            event = self.advance()
            self._is_settled = False
            yield event
            if event.kind in ("choice", "end") and not self._is_settled:
                return

    def _move(self, name: str, *arguments: Any, failure: tuple[object, ...] = (None, 0)) -> Any:
        result = self._call(name, *arguments, failure=failure)
        self._is_settled = result != 0
        return result

    def choose(self, index: int) -> None:
        """Answers the choice that the game waits at, with an index from 0."""
        if not 0 <= index < 2**31:
            raise IndexError(f"there is no choice {index}")
        self._move("choose", index)

    def undo(self) -> bool:
        """Takes back the last answer, even after the end, and tells whether there was one."""
        return bool(self._move("undo", failure=(-1,)))

    def restart(self) -> None:
        """Starts again, with the external flags that the game first started with."""
        self._move("restart")

    def throw(self, event: str) -> None:
        """Throws an event, which takes effect when the game next has control."""
        self._call("throw", text(event))

    def tick(self) -> None:
        """Moves `TIMER` on by one, at the same moment."""
        self._call("tick")

    def save(self) -> str:
        """The game as JSON, with its external flags and the generator of chance."""
        return str(self._call("save"))

    def save_file(self, path: PathLike) -> None:
        """Saves to a file, atomically."""
        self._call("save_file", text(os.path.abspath(path)))

    def load(self, saved: str) -> list[Finding]:
        """Goes on from a save, and gives a warning for each thing that edits of the game have taken from it.

        A save that is damaged, or another game's, raises `Error`, and nothing changes.
        """
        return self._restore("restore", saved)

    def load_file(self, path: PathLike) -> list[Finding]:
        return self._restore("restore_file", os.path.abspath(path))

    def _restore(self, name: str, argument: str) -> list[Finding]:
        return [Finding.from_json(json.loads(row)) for row in self._move(name, text(argument)).split("\n") if row]

    def explore(
        self,
        *,
        results: Mapping[str, Iterable[int | str]] | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Exploration:
        """Plays every answer and every outcome of chance, as `eli explore` does, and leaves this game as it is.

        `results` lists, for each UserFunc, the results to try. `max_memory` is in bytes.
        """
        listed = {name: list(values) for name, values in (results or {}).items()}
        options = {"results": listed, "max_states": max_states, "timeout": timeout, "max_memory": max_memory}
        found = json.loads(self._call("explore", json.dumps(options)))
        found["endings"] = [_ending(ending) for ending in found["endings"]]
        found["findings"] = [_finding(finding) for finding in found["findings"]]
        return Exploration(**found)

    def follow(self, route: Route) -> None:
        """Starts again, with chance and the UserFuncs fixed as on a route. Its answers, less 1, are yours to give."""
        self._move("follow", json.dumps(asdict(route)))
