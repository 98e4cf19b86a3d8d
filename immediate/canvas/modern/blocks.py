"""Give a canvas its guest, and open and close a modern block."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

from immediate.canvas import native
from immediate.canvas.modern import calls
from immediate.canvas.modern.framebuffers import modern_framebuffer, screen_of
from immediate.canvas.modern.guests import Guest, Home, guest_of, guests_in, new_context
from immediate.canvas.modern.textures import TARGETS
from immediate.canvas.modern.twins import is_released
from immediate.core.device.state_rows import initial_values
from immediate.core.state.context import Context
from immediate.errors import CanvasError, UnsupportedError
from immediate.generated import constants as gl


class _Loader:
    """What moderngl needs of a native context that someone else has made. Each call makes that current by itself."""

    def __init__(self) -> None:
        self._load = native.current_loader()

    def load_opengl_function(self, name: str) -> int:
        return self._load(name) or 0

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        pass

    def release(self) -> None:
        pass


def _start_afresh(canvas: Home) -> None:
    """Leave the driver as moderngl leaves a new context, and with nothing of the canvas's bound."""
    scope, whole = canvas._backend.framebuffer.scope, (0, 0, *canvas.size)
    assert scope.host
    with scope as driver:
        for unit in range(scope.capabilities.image_units):
            driver.glActiveTexture(gl.GL_TEXTURE0 + unit)
            driver.glBindSampler(unit, 0)
            for target in TARGETS.values():
                driver.glBindTexture(target, 0)
        initial = initial_values(whole)
        for key, place in scope.host.settings.places.items():  # Leaving the scope sends these.
            scope.host.saved_array[place] = initial.get(key, 0)


def welcome(canvas: Home, neighbors: Iterable[Home], ctx: Any = None) -> Guest:
    """Make a moderngl context, or a new one, the guest of a canvas and of the others in its native context."""
    context, borrowed = canvas._take(), bool(canvas._backend.borrowed)
    calls.install()
    guest: Guest | None = ctx and guest_of(ctx)
    if not guest:
        context.scope.lend()  # First, since moderngl changes some state as it makes a context.
        context.flush()
        context.backend.activate()
        if not (borrowed or guests_in(canvas._handle)):
            _start_afresh(canvas)
        guest = Guest(ctx or new_context(_Loader()), canvas._handle, outlives=borrowed and ctx is not None)
    for each in neighbors:
        guest.join(each)
    if not (borrowed or guest.screen):
        guest.screen = guest.ctx.fbo
        calls.visit(guest, canvas, lambda: calls.aim(guest, screen_of(guest, canvas, context)))
    return guest


def check_desktop(call: str, canvas: Home) -> None:
    if canvas._backend.capabilities.embedded:
        raise UnsupportedError(
            f"{call}: moderngl needs desktop OpenGL 3.3, and this canvas draws with OpenGL ES; "
            "unset IMMEDIATE_API, or use OpenGL 3 calls from immediate.gl"
        )


def check_place(context: Context) -> None:
    if context.recorder.inside:
        raise CanvasError("modern: a block cannot start between glBegin and glEnd; end the primitive first")
    if context.compiling is not None:
        raise CanvasError(
            "modern: a display list or a cached function cannot record a `with canvas.modern()` block; "
            "move the block outside it"
        )
    if context.backend.diverted:
        raise CanvasError("modern: capture cannot see moderngl's draws; capture only the old code")
    if not context.in_mode(gl.GL_RENDER):
        raise CanvasError(
            "modern: selection and feedback cannot see moderngl's draws; open the block in GL_RENDER mode"
        )


def _open(guest: Guest, canvas: Home, undo: contextlib.ExitStack) -> None:
    ctx, context = guest.ctx, canvas._take()
    scope, old = context.scope, context.draw_framebuffer
    bound = guest.driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING)
    earlier = None if ctx.fbo is guest.screen and not (guest.outlives or len(guest.blocks) > 1) else ctx.fbo
    if scope.borrowed:  # Its toolkit may have bound a framebuffer that moderngl has not heard of.
        undo.callback(guest.driver.glBindFramebuffer, gl.GL_FRAMEBUFFER, bound)
    undo.callback(_go_back, guest, earlier, guest.screen if len(guest.blocks) > 1 else None)
    screen = screen_of(guest, canvas, context)
    if scope.follows_host:  # Within the block, old draws stay on the canvas whatever moderngl uses.
        scope.follows_host, scope.host_framebuffer = False, scope.driver.integer(gl.GL_DRAW_FRAMEBUFFER_BINDING)
    calls.aim(guest, screen)
    if ctx._screen is None:  # A standalone context has none.
        ctx._screen = screen
        undo.callback(setattr, ctx, "_screen", None)
    target = modern_framebuffer(guest, context, old, as_drawn=True) if old.name else screen
    undo.callback(setattr, target.mglo, "viewport", target.viewport)
    target.viewport = tuple(map(int, context.state.get(gl.GL_VIEWPORT)))
    guest.use(target)
    if watcher := context.backend.watcher:
        watcher.modern_ran(False)


def _go_back(guest: Guest, framebuffer: Any, screen: Any) -> None:
    if not is_released(screen):
        calls.aim(guest, screen)
    if usable := next((each for each in (framebuffer, guest.screen) if not is_released(each)), None):
        guest.use(usable)


@contextlib.contextmanager
def block(guest: Guest, canvas: Home) -> Iterator[Any]:
    undo, scope = contextlib.ExitStack(), canvas._backend.framebuffer.scope
    follows_host = scope.follows_host
    guest.blocks.append(canvas)
    try:
        calls.visit(guest, canvas, _open, guest, canvas, undo)
        yield guest.ctx
    finally:
        try:
            if guest.canvases:
                calls.visit(guest, guest.home(), undo.close)
        finally:
            scope.follows_host = follows_host
            guest.blocks.pop()
