"""A canvas inside a moderngl context that the program owns."""

from __future__ import annotations

import contextlib
import os
import threading
import warnings
from typing import Any

import moderngl

from immediate import gl
from immediate.binding.c_entry import flush_callee
from immediate.canvas import egl, native
from immediate.canvas.base import Canvas, ErrorMode, check_options, roster
from immediate.canvas.modern import blocks
from immediate.canvas.modern.guests import Guest, guest_of, is_translated
from immediate.core.device.backend import Backend
from immediate.core.state.context import Context
from immediate.errors import CanvasError

_ONE_STATE = (
    "attach: this moderngl context shares its state with the old OpenGL calls, so each will disturb the other; "
    "attach the context that `immediate.current_canvas().modern()` gives instead"
)


class HostGone(CanvasError):
    """The program has released its context, or taken it off this thread."""


class Attached(Canvas):
    _follows_host, _has_swaps = True, False

    def __init__(self, host: moderngl.Context, errors: ErrorMode) -> None:
        self._host = host
        self._user = threading.get_ident()
        self._check_host()
        if host.fbo is None:
            raise CanvasError("the context has no framebuffer to draw into; make one and call its use() first")
        self._enter_host()
        self._binding = native.required_binding()
        self._handle = self._binding.context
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

    def _welcome(self) -> Guest:
        return blocks.welcome(self, [self] if is_translated(self._host) else self._neighbors(), self._host)

    def _guest_for(self, ctx: Any) -> Guest | None:
        return self._own_guest("attach") if ctx is self._host else super()._guest_for(ctx)

    def _release(self) -> None:
        with contextlib.suppress(HostGone):  # Then our objects went with it.
            self.flush()
            super()._release()
        if sum(getattr(each, "_binding", None) == self._binding for each in roster.open[:]) == 1:
            native.displaced.pop(self._binding, None)  # No other canvas draws into this context.


class AttachedWindow(Canvas):
    """What `attach` gives in a window of the library's: that window's own canvas, except that closing leaves it open.

    A second canvas would have none of the window's state, and would be passed over by the loop that draws the window.
    """

    def __init__(self, window: Canvas, ctx: Any, errors: ErrorMode) -> None:
        self._window, context = window, window._live()
        if window._attachment:
            window._attachment.close()
        if is_translated(ctx):
            warnings.warn(_ONE_STATE, RuntimeWarning, stacklevel=3)
        window._guest_for(ctx)
        window.make_current()
        window._attachment, self._raised, context.raises = self, context.raises, errors == "raise"
        if ctx.fbo.color_attachments is not None and guest_of(ctx):
            self.follow(ctx.fbo)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._window, name) if name.startswith("_") else object.__getattribute__(self, name)

    def follow(self, framebuffer: Any) -> None:
        """Draw into the framebuffer that moderngl has begun to use."""
        if self._window._is_current():
            gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)

    def _open_window(self) -> Canvas:
        if self.closed:
            raise CanvasError("the canvas is closed")
        return self._window

    def _live(self) -> Context:
        return self._open_window()._live()

    def _take(self) -> Context:
        return self._open_window()._take()

    @property
    def closed(self) -> bool:
        return self._window.closed or self._window._attachment is not self

    @property
    def scale(self) -> float:
        return self._open_window().scale

    def make_current(self) -> None:
        self._open_window().make_current()

    def modern(self) -> Any:
        return self._open_window().modern()

    def record(self, *arguments: Any, **keywords: Any) -> Any:
        return self._open_window().record(*arguments, **keywords)

    def _as_modern(self, *arguments: Any) -> Any:
        return self._open_window()._as_modern(*arguments)

    def close(self) -> None:
        if not self.closed:
            self.flush()
            self._live().raises, self._window._attachment = self._raised, None


def _window_of(ctx: Any) -> Canvas | None:
    """Return the window of the library's, if any, in whose native context a moderngl context lives."""
    if isinstance(ctx.mglo, moderngl.InvalidObject) or getattr(ctx.mglo._context, "standalone", False):
        return None
    handle = guest.handle if (guest := guest_of(ctx)) else (binding := native.current_binding()) and binding.context
    return next((each for each in reversed(roster.stack()) if each._has_loop and each._handle == handle), None)


def attach(ctx: moderngl.Context, errors: ErrorMode = "raise") -> Canvas:
    """Make a canvas that draws into a moderngl context, beside the program's modern code.

    The canvas holds its draws back, and sends them to whichever framebuffer is in use when it flushes. So call
    `flush()` before the moderngl code draws, reads, swaps or changes framebuffer. The canvas and moderngl each have
    their own OpenGL state.

    If the context belongs to a GLUT window or to `immediate.window`, the result draws on that window's own canvas.
    """
    check_options("attach", errors)
    if not isinstance(ctx, moderngl.Context):
        raise TypeError(f"attach: expected a moderngl.Context, not {type(ctx).__name__}")
    window = _window_of(ctx)
    return AttachedWindow(window, ctx, errors) if window else Attached(ctx, errors)
