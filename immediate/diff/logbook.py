"""What a side tells the command. It is written frame by frame, so that a crash loses nothing."""

from __future__ import annotations

import json
import struct
from dataclasses import dataclass, field
from os import _exit  # Taken before a run wraps it.
from pathlib import Path
from typing import NoReturn

import numpy as np

from immediate.binding.arguments import Array
from immediate.outputs import OutputFile

_SIZE = struct.Struct("II")


@dataclass
class Account:
    """All that a logbook holds. A later entry replaces an earlier one."""

    frame: int = 0  # The number of the frame in the picture, or 0 for a picture that was never shown.
    seconds: float = 0.0  # The virtual clock at that frame.
    title: str = ""
    library: str = ""  # With the settings that bear on its speed.
    renderer: str = ""  # Empty for a frame that was drawn without OpenGL.
    version: str = ""
    redrawn: bool = False  # Whether the program had come to rest, and was then asked for frames to be timed.
    refusal: str = ""
    laps: list[float] = field(default_factory=list)  # The real seconds of each frame after the first.
    picture: Array | None = None


class Logbook:
    def __init__(self, folder: Path) -> None:
        self._entries, self._picture = folder / "entries", folder / "picture"

    def note(self, **facts: object) -> None:
        """Set fields of the account. `lap` adds to its laps."""
        with self._entries.open("a", encoding="ascii") as file:
            file.write(json.dumps(facts) + "\n")

    def keep(self, picture: Array) -> None:
        OutputFile(str(self._picture)).write(_SIZE.pack(*picture.shape[:2]) + picture[..., :3].tobytes())

    def refuse(self, why: str) -> NoReturn:
        """End the side at once, since a program could swallow an exception."""
        self.note(refusal=why)
        _exit(2)

    def read(self) -> Account:
        account = Account()
        entries = self._entries.read_text("ascii") if self._entries.exists() else ""
        for facts in map(json.loads, entries.split("\n")[:-1]):  # A side that is killed may leave half a line.
            if "lap" in facts:
                account.laps.append(facts.pop("lap"))
            vars(account).update(facts)
        if account.frame or account.renderer:
            data = self._picture.read_bytes()
            account.picture = np.frombuffer(data, np.uint8, offset=_SIZE.size).reshape(*_SIZE.unpack_from(data), 3)
        return account
