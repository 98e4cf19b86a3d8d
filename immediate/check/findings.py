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
    cell: int = 0  # In a notebook, it counts from 1, and the line is one of that cell.

    @property
    def severity(self) -> str:
        return "note" if self.kind in _NOTES and not self.strict else "error"

    def as_json(self) -> dict[str, object]:
        return {
            "file": self.file,
            **({"cell": self.cell} if self.cell else {}),
            "line": self.line or None,
            "column": self.column or None,
            "severity": self.severity,
            "kind": self.kind,
            "name": self.name or None,
            "message": self.message,
        }

    def __str__(self) -> str:
        place = self.file + f":cell {self.cell}" * bool(self.cell) + f":{self.line}:{self.column}" * bool(self.line)
        return f"{place}: {self.severity}: {self.message}"
