"""How canvases are made for a program that opens its windows through GLUT or a toolkit.

Such a program cannot pass options itself, so the `OpenGL` stand-in and the `immediate` command set them here.
"""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Protocol

from immediate.binding.arguments import Array
from immediate.canvas import filming
from immediate.canvas.base import ErrorMode
from immediate.inputs.feed import Feed


class Shown(Protocol):
    """A window of any kind."""

    @property
    def closed(self) -> bool: ...

    @property
    def size(self) -> tuple[int, int]: ...

    def read(self) -> Array:
        """Return the frame as (height, width, 3 or 4) bytes, with the top row first."""


class Director:
    """Keeps the time, and hears of each frame. The `immediate` command has one that records and ends the run."""

    now = staticmethod(time.monotonic)  # The real one, whatever a program assigns to the module later.

    def seconds(self) -> float:
        """Return the time, for one who only looks on."""
        return self.now()

    def end_frame(self, window: Shown) -> None:
        """A window has a new frame."""

    def turn(self) -> None:
        """The program's event loop has come round."""

    def pass_time(self, seconds: float) -> None:
        """In a headless run, the program waits for events. None will come, so only the clock moves."""

    def rest(self, for_good: bool = True) -> bool:
        """The program has nothing to do until input comes. Say whether the run has some for it."""
        return False


@dataclass(eq=False, repr=False)
class Launch:
    errors: ErrorMode = "raise"
    headless: bool = False
    director: Director = field(default_factory=Director)
    feed: Feed | None = None  # If the run plays or records input, or sets the window's size.


launch = Launch()


def end_frame(window: Shown) -> None:
    """A window has a new frame. Films get it first, since the director may end the process."""
    if filming.running:
        filming.note_swap(window, launch.director.seconds())
    launch.director.end_frame(window)
