"""Enters each frame of a side in its logbook, with the real time that it took."""

from __future__ import annotations

import sys

from immediate.canvas.launch import Shown
from immediate.diff.logbook import Logbook
from immediate.diff.stopwatch import Stopwatch, driver_text
from immediate.generated.constants import GL_RENDERER, GL_VERSION
from immediate.glut.session import session
from immediate.run.inspection import Inspection

_ENOUGH_LAPS = 10
_REDRAWING_SECONDS = 3.0


def _title(window: Shown) -> str:
    for each in session.windows.values():
        if each.pane.screen is window:
            return each.top.title
    pygame, glfw, sdl2 = map(sys.modules.get, ("pygame", "glfw", "sdl2"))
    if pygame and pygame.display.get_surface() and (caption := pygame.display.get_caption()):
        return str(caption[0])
    if glfw and hasattr(glfw, "library") and (handle := glfw.get_current_context()):
        return str(glfw.get_window_title(handle))
    if sdl2 and (handle := sdl2.SDL_GL_GetCurrentWindow()):
        return str(sdl2.SDL_GetWindowTitle(handle).decode(errors="backslashreplace"))
    return ""


class Witness(Inspection):
    names_callers = False

    def __init__(self, logbook: Logbook) -> None:
        self.stopwatch = Stopwatch()
        self._logbook = logbook
        self._entered = 0  # The count of frames when one was last entered,
        self._asked_at = 0  # and when a redraw was last asked for.
        self._redrawing = 0.0  # The seconds that the redraws have taken.

    def end_frame(self, window: Shown) -> None:
        with self.stopwatch.paused():
            if self.director.frames > self._entered:
                self._entered = self.director.frames
                self._enter(window)

    def _enter(self, window: Shown) -> None:
        lap = self.stopwatch.lap()
        if self._entered > 1:
            self._logbook.note(lap=lap)
        if self._asked_at:
            self._redrawing += lap
            return
        self._logbook.keep(window.read())
        driver = {"renderer": driver_text(GL_RENDERER), "version": driver_text(GL_VERSION)}
        self._logbook.note(frame=self._entered, seconds=self.director.seconds(), title=_title(window), **driver)

    def finish(self, failed: bool) -> list[str]:
        """A GLUT program may draw, flush and end, with no turn of the main loop to end its frame."""
        for window in [] if failed or self.director.stopped else list(session.windows.values()):
            window.pane.screen.end_frame()
        return []

    def wants_redraw(self) -> bool:
        """Say whether a program at rest should draw again, to be timed. Its picture then stays as it is."""
        frames = self.director.frames
        if frames == self._asked_at or self._redrawing > _REDRAWING_SECONDS:
            return False
        if not self._asked_at:
            if frames > _ENOUGH_LAPS:
                return False
            with self.stopwatch.paused():
                self._logbook.note(redrawn=True)
        self._asked_at = frames
        return True
