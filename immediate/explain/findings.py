"""What is wrong, and since when."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from immediate.core.draw.causes import Cause

PATIENCE = 3.0  # Seconds. What is wrong for a moment may be part of an animation.
_SHARE = 0.25  # Of a shorter run's frames.


class Finding(NamedTuple):
    key: Hashable  # The same fault has the same key in every frame.
    cause: Cause
    message: str


class Standing(NamedTuple):
    finding: Finding
    frame: int  # Since when it has held.
    seconds: float


class Record:
    """The findings of the last frame that was examined."""

    def __init__(self) -> None:
        self._standing: dict[Hashable, Standing] = {}
        self._frame = 0

    def update(self, findings: Iterable[Finding], frame: int, seconds: float) -> None:
        earlier, self._frame = self._standing, frame
        self._standing = {
            each.key: earlier.get(each.key, Standing(each, frame, seconds))._replace(finding=each) for each in findings
        }

    def lasting(self, seconds: float, ended: bool) -> list[Finding]:
        """Return those that have held for a while, or for a good part of a run that has `ended`."""
        return [
            each.finding
            for each in self._standing.values()
            if seconds - each.seconds >= PATIENCE or (ended and self._frame - each.frame + 1 >= _SHARE * self._frame)
        ]
