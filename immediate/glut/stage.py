"""What GLUT's windows are made of, and the moments at which the main loop turns to them."""

from __future__ import annotations

from typing import Any

from immediate import gl
from immediate.canvas.panes import Pane, Screen


class Stage:
    """This one is the library's. `immediate diff` has others, so that one main loop drives both of its sides."""

    gl: Any = gl  # For the few calls that GLUT itself makes.
    screen: type[Screen] = Screen
    pane: type[Pane] = Pane

    def swap(self, pane: Pane) -> None:
        pane.swap()

    def note_display(self, pane: Pane) -> None:
        """The pane's display callback has returned."""

    def go_on(self) -> bool:
        """A headless run has nothing left to do. Say whether it has now been given something."""
        return False
