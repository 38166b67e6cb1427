"""What goes wrong in a script."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any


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


@dataclass(frozen=True)
class Finding:
    """A mistake that was found without running the script. Lines and columns count from 1."""

    file: str | None
    line: int | None
    column: int | None
    end_line: int | None
    end_column: int | None
    severity: str
    code: str
    message: str
    help: str | None

    @classmethod
    def from_json(cls, details: dict[str, Any]) -> Finding:
        """From an object of `eli check --format json`."""
        known: dict[str, Any] = {field.name: details.get(field.name) for field in fields(cls)}
        return cls(**known)

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}: " if self.file else ""
        return f"{place}{self.severity}[{self.code}]: {self.message}"
