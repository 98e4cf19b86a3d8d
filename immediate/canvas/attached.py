"""A canvas inside a moderngl context that the program owns."""

from __future__ import annotations

import contextlib
import os
import threading

import moderngl

from immediate.binding.c_entry import flush_callee
from immediate.canvas import egl, native
from immediate.canvas.base import Canvas, ErrorMode, check_options, roster
from immediate.core.device.backend import Backend
from immediate.errors import CanvasError


class HostGone(CanvasError):
    """The program has released its context, or taken it off this thread."""


class Attached(Canvas):
    _follows_host = True

    def __init__(self, host: moderngl.Context, errors: ErrorMode) -> None:
        self._host = host
        self._user = threading.get_ident()
        self._check_host()
        if host.fbo is None:
            raise CanvasError("the context has no framebuffer to draw into; make one and call its use() first")
        self._enter_host()
        self._binding = native.required_binding()
        native.displaced[self._binding] = False
        load = native.untranslated(self._host.mglo._context.load_opengl_function)
        super().__init__(Backend(load, self._activate, borrowed=True), *self.size, errors)
        if self._binding.api == "egl" and self._binding.display:  # A forked child must not use it.
            egl.started[self._binding.display] = os.getpid(), self.renderer

    def _check_host(self) -> None:
        if isinstance(self._host.mglo, moderngl.InvalidObject):
            raise HostGone("the moderngl context has been released")

    def _enter_host(self) -> None:
        """Make the context current if moderngl made it. One that moderngl only found is its owner's to switch."""
        if getattr(self._host.mglo._context, "standalone", False):
            native.release_current()
            with native.for_library():
                self._host.__enter__()

    def is_in(self, binding: native.Binding) -> bool:
        return self._binding.context == binding.context

    def _activate(self) -> None:
        self._bind()
        flush_callee()  # If the vendor library translates the host's calls, they wait in a canvas of their own.

    def _bind(self) -> None:
        self._check_host()
        if self._binding.is_current():
            return
        if native.displaced.get(self._binding):
            native.release_current()
            self._binding.bind()
        elif self._user != threading.get_ident() and (self._binding.api == "glX" or roster.is_current_elsewhere(self)):
            # GLX would end the process, and CGL would let both threads draw.
            raise CanvasError("the attached context was last used by another thread; make it current on this one first")
        else:
            self._enter_host()
        native.displaced[self._binding] = False
        if not self._binding.is_current():
            raise HostGone("the attached context is not current; make it current before drawing")

    @property
    def size(self) -> tuple[int, int]:
        """The size of the framebuffer in use. moderngl does not track a window's, so that is its viewport's."""
        if self._host.fbo.glo:
            return self._host.fbo.size
        x, y, width, height = self._host.fbo.viewport
        return x + width, y + height

    def _release(self) -> None:
        with contextlib.suppress(HostGone):  # Then our objects went with it.
            self.flush()
            super()._release()
        if sum(getattr(each, "_binding", None) == self._binding for each in roster.open[:]) == 1:
            native.displaced.pop(self._binding, None)  # No other canvas draws into this context.


def attach(ctx: moderngl.Context, errors: ErrorMode = "raise") -> Canvas:
    """Make a canvas that draws into a moderngl context, beside the program's modern code.

    It draws into the framebuffer that is in use when it flushes. So call `flush()` before the modern code
    draws, reads, swaps or changes framebuffer. Neither side sees the other's state.
    """
    check_options("attach", errors)
    if not isinstance(ctx, moderngl.Context):
        raise TypeError(f"attach: expected a moderngl.Context, not {type(ctx).__name__}")
    return Attached(ctx, errors)
