"""The record that `immediate port` leaves in the folder that it writes."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path

FILE_NAME = ".port.json"


@dataclass
class PortRecord:
    frame: int  # Of the old program, which the project draws.
    files: dict[str, str] = field(default_factory=dict)  # The SHA-256 of each as it was written, by its path.

    def encode(self) -> bytes:
        return json.dumps({"version": 1, "frame": self.frame, "files": self.files}, indent=2).encode() + b"\n"


def read_record(folder: Path) -> PortRecord | None:
    """A file that is missing or damaged is no record."""
    try:
        fields = json.loads((folder / FILE_NAME).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    if not isinstance(fields, dict) or type(frame := fields.get("frame")) is not int or frame < 1:
        return None
    return PortRecord(frame, files if isinstance(files := fields.get("files"), dict) else {})
