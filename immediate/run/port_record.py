"""The record that `immediate port` leaves in the folder that it writes."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

FILE_NAME = ".port.json"


@dataclass
class PortRecord:
    frame: int  # Of the old program, which the project draws.


def read_record(folder: Path) -> PortRecord | None:
    """A file that is missing or damaged is no record."""
    try:
        fields = json.loads((folder / FILE_NAME).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    frame = fields.get("frame") if isinstance(fields, dict) else None
    return PortRecord(frame) if type(frame) is int and frame >= 1 else None
