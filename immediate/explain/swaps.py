"""Pictures that never reach the screen: left in the back buffer, or cleared before the swap."""

from __future__ import annotations

import sys
from collections.abc import Callable

from immediate.canvas.base import Canvas
from immediate.canvas.hosted import ToolkitCanvas
from immediate.canvas.panes import Pane
from immediate.canvas.window import Window
from immediate.core.draw.causes import Cause
from immediate.core.state.context import Context
from immediate.explain.findings import PATIENCE, Finding, Record
from immediate.generated import constants as gl
from immediate.vendor.vendor_canvas import VendorCanvas

UNSHOWN_PICTURES = 120  # So many in a row are no longer the passes of one frame.
_CALLS = {"pygame": "pygame.display.flip()", "sdl2": "SDL_GL_SwapWindow(window)", "glfw": "glfw.swap_buffers(window)"}
_ANY_SWAP = "the toolkit's swap, such as glutSwapBuffers() or glXSwapBuffers()"


def swap_call(canvas: Canvas) -> str:
    """Return the call that shows a canvas's frames, if it is a window."""
    if isinstance(canvas, ToolkitCanvas | VendorCanvas):
        return next((call for toolkit, call in _CALLS.items() if toolkit in sys.modules), _ANY_SWAP)
    return "glutSwapBuffers()" if isinstance(canvas, Pane) else "window.swap()" if isinstance(canvas, Window) else ""


class Swaps:
    """A *picture* is what a canvas gets between two clears, or two turns of the event loop."""

    def __init__(self, canvas: Canvas, context: Context, now: Callable[[], float]) -> None:
        self._context, self._framebuffer, self._now = context, context.backend.framebuffer, now
        self._call = swap_call(canvas) if self._framebuffer.double else ""
        self._painted_at: float | None = None  # Within this picture.
        self._ended_at = 0.0  # The same, of the last one.
        self._waiting: Cause | None = None  # The last line that painted what is yet to be shown.
        self._drawn = False  # More than a clear is waiting.
        self._wiped_by: Cause | None = None
        self._wipes = Record()
        self.count = 0
        self.unshown = 0  # Pictures in a row that the back buffer got for nothing.

    @property
    def needed(self) -> bool:
        return bool(self._call)

    @property
    def _unswapped(self) -> bool:
        return bool(self._waiting) and not self._framebuffer.was_read

    @property
    def neglected(self) -> float:
        """The seconds for which the program has run its event loop with a picture left unshown."""
        return self._now() - self._ended_at if self.unshown and self._painted_at is None else 0

    def painted(self, cause: Cause, wipes: bool = False) -> None:
        """Note a draw on the canvas, or a clear. One that `wipes` leaves nothing of the picture."""
        self._wiped_by = (cause if self._drawn and self._unswapped else self._wiped_by) if wipes else None
        in_back = self.needed and self._context.default_framebuffer.draw_buffers == [gl.GL_BACK]
        self._waiting = ((wipes and self._waiting) or cause) if in_back else None
        self._drawn, self._painted_at, self._framebuffer.was_read = not wipes, self._now(), False

    def end_picture(self) -> bool:
        """Say whether there was one."""
        if self._painted_at is None:
            return False
        self._ended_at, self._painted_at = self._painted_at, None
        self.unshown = self.unshown + 1 if self._unswapped else 0
        return True

    def shown(self) -> None:
        self.count += 1
        message = (
            "this glClear comes after the drawing and before the swap, so it erases the frame; clear before drawing"
        )
        self._wipes.update(
            [Finding("wipe", self._wiped_by, message)] if self._wiped_by else [], self.count, self._now()
        )
        self._waiting = self._wiped_by = self._painted_at = None
        self._drawn, self.unshown = False, 0

    def findings(self, ended: bool, failed: bool) -> list[Finding]:
        never = not self.count and (self.neglected >= PATIENCE or (ended and not failed))
        if self._waiting and self._unswapped and (never or self.unshown >= UNSHOWN_PICTURES):
            message = "what is drawn here stays in the back buffer, as the frame is never swapped"
            return [Finding("swap", self._waiting, f"{message}; end it with {self._call}")]
        return self._wipes.lasting(self._now(), ended)
