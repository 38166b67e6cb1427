"""ELI for Python, over the shared library.

The library is the one given to `Engine`, or named by ELI_LIBRARY, or the one that came with this
package, or wherever the system finds it.
"""

from ._native import PathLike as PathLike
from .checking import check
from .engine import Engine
from .errors import Error, Finding, LimitError
from .objects import Object, Objects, Value
from .quest import Ending, Exploration, Quest, QuestEvent, QuestFinding, Route

__all__ = [
    "Ending",
    "Engine",
    "Error",
    "Exploration",
    "Finding",
    "LimitError",
    "Object",
    "Objects",
    "Quest",
    "QuestEvent",
    "QuestFinding",
    "Route",
    "Value",
    "check",
]
