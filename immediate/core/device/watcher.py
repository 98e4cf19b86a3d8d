"""What a tool hears of a canvas that it watches."""

from __future__ import annotations

from typing import Protocol

from immediate.core.device.draws import Draw
from immediate.core.device.vertices import Vertices


class Watcher(Protocol):
    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        """A batch is about to be rendered."""

    def filled(self, mask: int, plainly: bool) -> None:
        """Some buffers have been cleared. `plainly` says that they got glClear's values."""

    def blitted(self, mask: int, corners: tuple[int, ...]) -> None:
        """Some buffers have been copied into. The corners are those of glBlitFramebuffer."""

    def modern_ran(self, painted: bool) -> None:
        """A modern block has begun, or moderngl is about to draw, clear or copy. `painted` says: on the canvas."""

    def closing(self) -> None:
        """The canvas is about to be released."""
