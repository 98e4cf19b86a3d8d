"""What the checker reports."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["removed", "guarded", "skipped", "unsupported", "forbidden", "unbalanced", "unreadable"]
_NOTES = ("removed", "guarded", "skipped")


@dataclass(frozen=True, order=True)
class Finding:
    """Lines and columns count from 1, and columns count characters. Both are 0 for a file as a whole."""

    file: str
    line: int
    column: int
    kind: Kind
    name: str
    message: str
    strict: bool = False  # Makes an error of a note.
    taken_by: str = ""  # If `name` is a constant, the function that it is passed to.

    @property
    def severity(self) -> str:
        return "note" if self.kind in _NOTES and not self.strict else "error"

    def as_json(self) -> dict[str, object]:
        place = {"file": self.file, "line": self.line or None, "column": self.column or None}
        return place | {
            "severity": self.severity,
            "kind": self.kind,
            "name": self.name or None,
            "message": self.message,
        }

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        return f"{place}: {self.severity}: {self.message}"
