"""When a GLUT window has a new frame, by a rule that both sides can follow.

A plain run knows whether anything was drawn into a single buffer. A driver does not tell, so here a frame is due
after a display callback, a swap or a flush, and ends as it does in a plain run.
"""

from __future__ import annotations

from types import ModuleType

from immediate.canvas.panes import Pane, Screen
from immediate.diff.witness import Witness
from immediate.generated import constants as gl
from immediate.glut.session import session
from immediate.glut.stage import Stage
from immediate.toolkits.patching import Function, wrap

_FRONTS = (gl.GL_FRONT, gl.GL_FRONT_LEFT, gl.GL_FRONT_AND_BACK, gl.GL_LEFT)


class CountedScreen(Screen):
    def note_flush(self) -> None:
        """Only this library's panes would call it."""

    def flush(self, real: Function, shows: bool) -> None:
        """Call glFlush or glFinish. Whether that makes a frame due does not depend on what was drawn."""
        due = self._unreported
        real()
        self._unreported = due or shows


class CountedStage(Stage):
    screen: type[Screen] = CountedScreen

    def __init__(self, witness: Witness) -> None:
        self._witness = witness

    def hook(self, module: ModuleType) -> None:
        """Watch the calls of `OpenGL.GL` that bear on frames."""
        wrap(module, "glFlush glFinish", self._flush)

    def _flush(self, real: Function) -> None:
        pane = session.window and session.window.pane
        if pane and isinstance(pane.screen, CountedScreen):
            pane.screen.flush(real, not pane.visual.double or self.gl.glGetIntegerv(gl.GL_DRAW_BUFFER) in _FRONTS)
        else:
            real()

    def swap(self, pane: Pane) -> None:
        with self._witness.stopwatch.paused():
            pane.screen.note_change()
            pane.swap()

    def note_display(self, pane: Pane) -> None:
        if not (pane.visual.double or pane.closed):
            pane.screen.note_change()

    def go_on(self) -> bool:
        if not self._witness.wants_redraw():
            return False
        for window in session.windows.values():
            window.wants_display = True
        return True
