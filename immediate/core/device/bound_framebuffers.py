"""Which framebuffers are bound, and when a window must hear of drawing. framebuffer.py adds what is rare."""

from typing import Any

import cython

from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl


@cython.cclass
class BoundFramebuffers:
    """Framebuffers go by the driver's names, except that 0 is the canvas."""

    scope: DriverScope
    target_name: cython.uint  # Of the canvas's own target, or 0 if it draws on whatever its host has bound.
    drawn: cython.uint
    read_from: cython.uint
    double: cython.bint  # If not, the one buffer is BACK, and it is what a window shows.
    draws_front: cython.bint
    front_changed: cython.bint
    show: Any  # Brings a window up to date with the front buffer.
    before_clear: Any
    at_finish: Any

    def __init__(self, scope: DriverScope) -> None:
        self.scope = scope
        self.target_name = self.drawn = self.read_from = 0
        self.double = True
        self.draws_front = self.front_changed = False
        self.show = self.before_clear = self.at_finish = None

    def bind(self) -> None:
        """Make the driver's bindings ours again."""
        canvas: cython.uint = self.target_name or self.scope.host_framebuffer
        self.scope.functions.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, self.drawn or canvas)
        self.scope.functions.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self.read_from or canvas)

    def select(self, drawn: cython.uint, read_from: cython.uint) -> None:
        self.drawn, self.read_from = drawn, read_from
        with self.scope:
            self.bind()

    @cython.ccall
    def note_drawing(self) -> None:
        if not self.drawn and (self.draws_front or not self.double):
            self.front_changed = True

    @cython.ccall
    def note_clear(self, mask: cython.uint) -> None:
        """Hear of a clear that is about to be made."""
        if self.before_clear is not None and mask & gl.GL_COLOR_BUFFER_BIT and not self.drawn:
            self.before_clear()

    @cython.ccall
    def present(self) -> None:
        """Bring a window up to date with the front buffer."""
        changed: cython.bint = self.front_changed
        self.front_changed = False
        if changed and self.show is not None:
            self.show()

    def note_swap(self) -> None:
        """Mesa looks at a window's size only in a draw that follows a change of state, so make one that is undone."""
        with self.scope:
            dithers: cython.bint = self.scope.answers.integer(gl.GL_DITHER) != 0
            self.scope.baseline.switch(gl.GL_DITHER, not dithers)
            self.scope.baseline.switch(gl.GL_DITHER, dithers)
