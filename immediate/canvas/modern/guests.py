"""A moderngl context that lives in the native context of some canvases, and what it has yet to delete."""

from __future__ import annotations

import contextlib
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import moderngl

from immediate.core.device.backend import Backend
from immediate.core.device.driver import Driver
from immediate.core.objects.share_group import ShareGroup
from immediate.core.state.context import Context
from immediate.errors import CanvasError
from immediate.generated import constants as gl


class Home(Protocol):
    """What a guest needs of a canvas."""

    _backend: Backend
    _context: Context | None
    _share_group: ShareGroup
    _handle: int | None
    _attachment: Any

    @property
    def size(self) -> tuple[int, int]: ...

    def _take(self) -> Context: ...

    def _is_current(self) -> bool: ...

    def _visiting(self) -> contextlib.AbstractContextManager[None]: ...


class Guest:
    """`ctx` is the moderngl context. One that `outlives` the canvases is the program's, as its native context is."""

    def __init__(self, ctx: Any, handle: int | None, outlives: bool) -> None:
        self.ctx, self.handle, self.outlives = ctx, handle, outlives
        self.driver = Driver(ctx.mglo._context.load_opengl_function)
        self.ended = False
        self.canvases: list[Home] = []
        self.blocks: list[Home] = []  # The canvas of each open block.
        self.caller: int | None = None  # The thread that is within a call of moderngl's.
        self.screens: dict[Home, Any] = {}  # Each canvas as a moderngl framebuffer, with what that was made for.
        self.screen: Any = None  # The last of those to be used.
        self.outdated: dict[Any, Any] = {}  # The twins whose old objects have changed, each with its object.
        self.bound: dict[tuple[type, str, int], Any] = {}  # The objects that have twins, on units and binding points.
        self.kept: list[object] = []  # Claims that last as long as it does.
        self.reviver: Any = None  # See textures.py.
        self.waiting: list[Callable[[], object]] = []  # Deletions that could not be made yet.
        self.garbage: deque[Callable[[], object]] = deque()
        ctx._handle, ctx._guest, by_native[ctx.mglo] = handle, self, self
        weakref.finalize(ctx, by_native.pop, ctx.mglo, None)

    def join(self, canvas: Home) -> None:
        if canvas not in self.canvases:
            canvas._backend.framebuffer.scope.lend()
            self.canvases.append(canvas)
        if self not in guests:
            guests.append(self)

    def leave(self, canvas: Home) -> None:
        """Hear that a canvas is closed."""
        self.canvases.remove(canvas)
        self.screens.pop(canvas, None)
        if not (group := canvas._share_group).members:
            olds: list[Any] = [*group.textures.values(), *group.buffers.values()]
            for old in olds:
                old.twins = None
        if not self.canvases:
            guests.remove(self)
            if not self.outlives:
                self.end()

    def end(self) -> None:
        """The context is released, or its native context is gone. This makes no driver call."""
        if self in guests:
            guests.remove(self)
        self.ended, self.ctx, self.screen = True, None, None
        for holder in (self.canvases, self.screens, self.outdated, self.bound, self.kept, self.waiting, self.garbage):
            holder.clear()

    def home(self) -> Home:
        """Return the canvas that moderngl's calls go to."""
        if self.blocks and self.blocks[-1]._context is not None:
            return self.blocks[-1]
        for canvas in self.canvases:
            if canvas._is_current():
                return canvas
        return self.canvases[0]

    def check_crossing(self) -> None:
        if is_translated(self.ctx):
            raise CanvasError(
                "under `immediate run` this moderngl context already has a canvas, and an attached canvas cannot "
                "share its objects; use immediate.current_canvas() in place of attach, or run the program with python"
            )

    def context_in(self, group: ShareGroup) -> Context | None:
        return next((each._context for each in self.canvases if each._share_group is group), None)

    def use(self, framebuffer: Any) -> None:
        """As the framebuffer's own method, which only the program calls."""
        self.ctx.fbo = framebuffer
        framebuffer.mglo.use()

    def is_busy(self) -> bool:
        """Say whether one of the canvases is in the middle of using the driver."""
        return any(canvas._backend.framebuffer.scope.depth for canvas in self.canvases)

    def flush(self) -> None:
        for canvas in self.canvases:
            if (context := canvas._context) is not None and context.has_pending_draws():
                context.flush()

    def discard(self, deletion: Callable[[], object]) -> None:
        """Have something deleted at the next call of either side. Any thread may ask, at any time."""
        self.garbage.append(deletion)
        for canvas in self.canvases[:]:
            if (context := canvas._context) is not None:
                context.postpone(self._tidy)

    def _tidy(self) -> None:
        if self.garbage and self.canvases and not self.caller:
            self.flush()
            self.home()._backend.activate()
            self.collect()

    def collect(self) -> None:
        """Delete the garbage. The native context must be current, with no draw pending."""
        if self.is_busy():
            return
        self.garbage += self.waiting
        self.waiting.clear()
        with self.deleting():
            while self.garbage:
                self.garbage.popleft()()

    @contextlib.contextmanager
    def deleting(self) -> Iterator[None]:
        driver = self.driver
        framebuffer, program = map(driver.integer, (gl.GL_DRAW_FRAMEBUFFER_BINDING, gl.GL_CURRENT_PROGRAM))
        driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)  # A bound one would lose the images that are deleted.
        driver.glUseProgram(0)  # A deleted program would last until a canvas chose another, and could not be put back.
        try:
            yield
        finally:
            if framebuffer and driver.glIsFramebuffer(framebuffer):
                driver.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
            if program and driver.glIsProgram(program):
                driver.glUseProgram(program)


guests: list[Guest] = []  # Those that have a canvas.
by_native: dict[object, Guest] = {}  # By the C object within each context, which is all that a uniform knows.


def new_context(loader: object) -> Any:
    """As moderngl.init_context, which would also make it the process's default. It has no screen yet."""
    ctx: Any = moderngl.Context.__new__(moderngl.Context)
    ctx.mglo, ctx.version_code = vars(moderngl)["mgl"].create_context(context=loader)
    ctx._info = ctx._extensions = ctx.extra = ctx._gc_mode = ctx._screen = ctx.fbo = None
    ctx._objects = deque()
    return ctx


def guests_in(handle: int | None) -> list[Guest]:
    """Return those in a native context. A forked child has none of its parent's."""
    return [each for each in guests[:] if each.handle == handle and any(c._context for c in each.canvases)]


def is_translated(ctx: Any) -> bool:
    """Say whether a moderngl context's calls go through the vendor library, and so to a canvas."""
    return getattr(ctx, "_translated", False)


def guest_of(modern: Any) -> Guest | None:
    """Return the guest of a moderngl context, or of an object that it made."""
    ctx = getattr(modern, "ctx", modern)
    return getattr(ctx, "_guest", None) or by_native.get(ctx)
