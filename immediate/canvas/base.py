"""What every canvas does."""

from __future__ import annotations

import contextlib
import functools
import io
import operator
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

import moderngl
import numpy as np
from numpy.typing import NDArray

from immediate.canvas import filming, native, offscreen
from immediate.canvas.captions.caption import Color, read_caption
from immediate.canvas.captions.scribe import Scribe
from immediate.canvas.modern import blocks
from immediate.canvas.modern.buffers import modern_buffer
from immediate.canvas.modern.calls import visit
from immediate.canvas.modern.framebuffers import modern_framebuffer
from immediate.canvas.modern.guests import Guest, guests, guests_in, is_translated
from immediate.canvas.modern.textures import modern_texture
from immediate.canvas.saving import save_picture
from immediate.canvas.threads import Member, Roster
from immediate.core.device.backend import Backend
from immediate.core.device.stats import Stats, ranked
from immediate.core.finalizers import run_postponed
from immediate.core.objects.share_group import ShareGroup
from immediate.core.state.context import Context
from immediate.errors import CanvasError
from immediate.generated.constants import (
    GL_FRONT,
    GL_MODELVIEW_MATRIX,
    GL_PROJECTION_MATRIX,
    GL_SCISSOR_BOX,
    GL_SCISSOR_TEST,
)
from immediate.importing import standard_modules_first

if TYPE_CHECKING:
    from PIL import Image
    from pyglm import glm

ErrorMode: TypeAlias = Literal["raise", "flag"]
SomeCanvas = TypeVar("SomeCanvas", bound="Canvas")

roster: Roster[Canvas] = Roster()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=roster.disown)
_retired = Stats()  # Of the canvases that are closed.
on_open: list[Callable[[Canvas, Context], None]] = []  # Each hears of every new canvas.


def current_canvas() -> Canvas | None:
    """Return the canvas that OpenGL calls draw on, from this thread."""
    canvas = roster.current()
    return canvas and (canvas._attachment or canvas)


def total_stats() -> Stats:
    """Return the sum of the counters of every canvas that the process has had."""
    return sum((canvas.stats for canvas in roster.open[:]), _retired)


def _resume() -> bool:
    """Give the thread back to the current canvas's native context, and say whether there is such a canvas."""
    if canvas := roster.current():
        with contextlib.suppress(CanvasError):  # Its next use will say what is wrong.
            canvas._backend.activate()
            canvas._follow_group()
    return canvas is not None


def _hand_over(canvas: Canvas | None) -> None:
    """Flush a canvas that this thread is leaving, if it shares its objects, so that the others see its work."""
    if canvas is None or canvas._context is None or canvas._private or canvas._user != threading.get_ident():
        return
    if canvas._context.has_pending_draws() or canvas._backend.has_unpublished_work:
        with contextlib.suppress(CanvasError):  # Its next use will say what is wrong.
            canvas.flush()


@contextlib.contextmanager
def trying_contexts() -> Iterator[None]:
    """Unless a new canvas comes of it, the program's modern code finds its native context current afterwards."""
    canvas, binding = roster.current(), native.current_binding()
    try:
        _hand_over(canvas)
        yield
    finally:
        if roster.current() is canvas and not _resume() and binding:
            binding.bind()


@functools.cache
def _matrix_class() -> type[glm.mat4]:
    with standard_modules_first():
        from pyglm import glm  # Slow to import, and only needed here.
    return glm.mat4  # type: ignore[no-any-return]


def check_options(call: str, errors: str, **counts: int) -> None:
    """Check what a canvas is asked for, before anything is made."""
    if errors not in ("raise", "flag"):
        raise ValueError(f'{call}: errors must be "raise" or "flag", not {errors!r}')
    for name, value in counts.items():
        if not hasattr(value, "__index__"):
            raise TypeError(f"{call}: {name} must be an integer, not {value!r}")
        if operator.index(value) < (least := 0 if name == "samples" else 1):
            raise ValueError(f"{call}: {name} must be at least {least}, not {value}")


def group_to_join(call: str, share: object, on_screen: bool) -> ShareGroup | None:
    """Check that a new canvas can have the objects of `share`, and return their group. None asks for no sharing."""
    if share is None:
        return None
    if not isinstance(share, Canvas):
        raise TypeError(f"{call}: share must be a canvas or None, not {share!r}")
    if share.closed:
        raise CanvasError(f"{call}: share must be an open canvas, but this one {share._fate}")
    if not (share._offscreen or share._glfw_window):
        raise CanvasError(
            f"{call}: cannot share with a canvas whose context was made by the program or by a toolkit; "
            "share one from immediate.headless or immediate.window"
        )
    if on_screen != bool(share._glfw_window):
        raise CanvasError(
            f"{call}: the driver cannot share objects between a window and a headless canvas; "
            "use immediate.window(width, height, visible=False) in place of the headless one"
        )
    group = share._group
    _hand_over(share)
    return group


class Canvas(Member):
    """Something to draw on, with OpenGL state of its own. A new canvas is current; leaving `with` closes it."""

    _follows_host = False  # Its native context is the program's, which may move it to another thread at any time.
    # Its native context, if the library made that, for a new one to share with.
    _offscreen: offscreen.OffscreenContext | None = None
    _glfw_window: Any = None
    _handle: int | None = None  # The window system's, for its native context.
    _is_asked_for = False  # The program made it through this library's own API, and not GLUT's or a toolkit's.
    _has_loop = False  # A loop of the library's makes it current before each frame.
    _has_swaps = True  # The library hears of it when a frame is shown.
    _attachment: Any = None  # What `attach` has returned for it: see attached.py.
    _guest: Guest | None = None  # That of `modern`.

    def __init__(
        self, backend: Backend, width: int, height: int, errors: ErrorMode, group: ShareGroup | None = None
    ) -> None:
        """The native context must share with those of the `group`'s other members. None makes a group of its own."""
        self._backend = backend
        self._share_group, self._private = group or ShareGroup(), group is None
        self._size = (width, height)
        self._context = Context(backend, lambda: self.size, errors == "raise", self._share_group)
        self._causes = self._context.state.causes
        self._scribe = Scribe()
        if not backend.framebuffer.double:
            self._context.default_framebuffer.draw_buffers = [GL_FRONT]
            self._context.default_framebuffer.read_buffer = GL_FRONT
        self._user = threading.get_ident()
        with roster.lock:
            roster.open.append(self)
            roster.push(self)
        for guest in guests_in(self._handle):
            guest.join(self)
        for listener in on_open:
            listener(self, self._context)

    def _live(self) -> Context:
        if self._context is None:
            raise CanvasError(f"the canvas {self._fate}")
        return self._context

    @property
    def _group(self) -> ShareGroup:
        """The share group, for another canvas to join. From now on its objects outlive this canvas."""
        self._private = False
        return self._share_group

    def _check_thread(self) -> None:
        if not self._follows_host and roster.is_current_elsewhere(self):
            raise CanvasError("the canvas is current on another thread; use it there, or wait until that thread ends")

    def _take(self) -> Context:
        """Return the context, for this thread alone to use."""
        context = self._live()
        if self._user != threading.get_ident():
            with roster.lock:
                self._check_thread()
                self._backend.activate()  # The driver refuses if another thread holds the native context.
                roster.remove(self)
                roster.watch_thread()
                self._user = threading.get_ident()
        return context

    @property
    def size(self) -> tuple[int, int]:
        """The width and height in pixels."""
        return self._size

    @property
    def scale(self) -> float:
        """Pixels per point, the unit in which `text` measures positions and sizes."""
        return 1.0

    @property
    def renderer(self) -> str:
        """The driver's name for the device that draws."""
        return self._backend.renderer_name

    @property
    def driver_version(self) -> str:
        """The driver's own GL_VERSION string."""
        return self._backend.driver_version

    @property
    def stats(self) -> Stats:
        """The counts of draw calls, vertices and uploads so far. Call `flush` first to include the pending draws."""
        reading = self._backend.stats
        reading.breaks = ranked(self._causes.counts())
        return reading

    @property
    def _has_drawn(self) -> bool:
        context = self._context
        return bool(context and (self._backend.stats.draw_calls or context.recorder.batch.span_count))

    @property
    def closed(self) -> bool:
        return self._context is None

    def make_current(self) -> None:
        """Send this thread's OpenGL calls to this canvas from now on."""
        if (left := roster.current()) is not self:
            _hand_over(left)
        with roster.lock:
            self._take()
            self._backend.activate()
            roster.push(self)
        self._follow_group()

    def _follow_group(self) -> None:
        """Take in what other canvases have done to the objects that this one has bound. It must be current."""
        if self._share_group.shared and self._live().postponed:
            run_postponed(self._live())

    def flush(self) -> None:
        """Send the pending draws to the driver."""
        self._take().flush()
        if self._share_group.shared:
            self._backend.publish()

    def text(
        self,
        string: str,
        x: float,
        y: float,
        size: float = 16,
        *,
        color: Color = (1, 1, 1),
        font: str | os.PathLike[str] | None = None,
    ) -> None:
        """Draw text over the picture, with its top left corner at `x` and `y` from the top left of the canvas.

        Positions and sizes are in points, and one point is `scale` pixels.

        `color` is three or four numbers from 0 to 1, or a name such as "gold" or "#ffd700". `font` is a TrueType or
        OpenType file. The text neither depends on OpenGL state nor changes it.
        """
        if self.closed:
            raise CanvasError("text: the canvas is closed")
        caption = read_caption(string, x, y, size, color, font)

        def write() -> None:
            self._scribe.write(self._take(), caption, self.size, self.scale)

        write()
        if (recording := self._live().compiling) and not recording.name:  # That of a cached function.
            recording.append_call("text", write)

    def read(self) -> NDArray[np.uint8]:
        """Return the pixels as (height, width, 4) RGBA bytes, with the top row first."""
        self.flush()
        return np.ascontiguousarray(self._backend.framebuffer.picture(*self.size)[::-1])

    def image(self, alpha: bool = False) -> Image.Image:
        """Return the picture as a PIL image. It is RGB, as a window shows it, or RGBA if `alpha` is set."""
        pixels = self.read()
        with standard_modules_first():
            from PIL import Image  # Slow to import, and only needed here.

        return Image.fromarray(pixels).convert("RGBA" if alpha else "RGB")

    def save(self, path: str | os.PathLike[str] | IO[bytes], alpha: bool = False, *, format: str | None = None) -> None:
        """Save the picture to a path or an open binary file. `format` or the suffix sets the format, by default PNG."""
        save_picture(self.image(alpha), path, format)

    def _repr_png_(self) -> bytes | None:
        """What a notebook shows. With None, it shows the canvas's name."""
        if self.closed:
            return None
        self.save(file := io.BytesIO())
        return file.getvalue()

    def record(self, path: str | os.PathLike[str], *, fps: float | None = None) -> filming.Filming:
        """Record to a .gif or an .mp4 file, until the returned recording or the canvas is closed, or the process ends.

        In a window, each swap adds a frame, which keeps its real duration unless `fps` is given. On a canvas with no
        swaps, clearing the whole picture ends a frame, and the default is 30 frames a second. To choose the frames
        yourself, call the recording's `add_frame`.
        """
        if self._context is None:
            raise CanvasError(f"record: the canvas {self._fate}")
        self.flush()
        window = self._shown_in() if self._has_swaps else None
        film = filming.Filming(self, window, path, fps, lambda: self._backend.stats.draw_calls)
        if not window:
            self._backend.framebuffer.before_clear = self._before_clear
        return film

    def _shown_in(self) -> object:
        """Return the window whose frames show this canvas."""
        return self

    def _before_clear(self) -> None:
        state, (width, height) = self._live().state, self.size
        x, y, across, up = state.get(GL_SCISSOR_BOX)
        if not filming.films_of(self):
            self._backend.framebuffer.before_clear = None
        elif not state.integer(GL_SCISSOR_TEST) or (max(x, y) <= 0 and x + across >= width and y + up >= height):
            filming.note_clear(self)

    def _close_films(self) -> None:
        with contextlib.ExitStack() as films:  # One that fails must not keep the others open.
            for film in filming.films_of(self):
                films.callback(film.close)

    @contextlib.contextmanager
    def modern(self) -> Iterator[moderngl.Context]:
        """Draw with moderngl, into the canvas's colour and depth buffers: `with canvas.modern() as ctx:`.

        Every block gets the same moderngl context, whose own state lasts from block to block. A block starts with the
        framebuffer and the viewport that the old OpenGL calls are using. The canvas is current inside the block.
        """
        if self._context is None:
            raise CanvasError(f"modern: the canvas {self._fate}")
        earlier = roster.current()
        self.make_current()
        try:
            self._live().catch_up()
            blocks.check_place(self._live())
            with blocks.block(self._own_guest("modern"), self) as ctx:
                yield ctx
        finally:
            if earlier and earlier is not self:
                with contextlib.suppress(CanvasError):  # It has been closed, or another thread has it.
                    earlier.make_current()

    def texture(self, name: int) -> Any:
        """Return a texture name as a moderngl Texture, TextureCube, Texture3D or TextureArray, with no copy."""
        return self._as_modern("texture", name, self._share_group.textures, modern_texture)

    def buffer(self, name: int) -> moderngl.Buffer:
        """Return a buffer name as a moderngl Buffer. OpenGL calls and moderngl each see what the other writes."""
        return self._as_modern("buffer", name, self._share_group.buffers, modern_buffer)  # type: ignore[no-any-return]

    def framebuffer(self, name: int) -> moderngl.Framebuffer:
        """Return a framebuffer name as a moderngl Framebuffer with the same attachments. Name 0 is the canvas."""
        named = {0: self._context.default_framebuffer, **self._context.framebuffers} if self._context else {}
        return self._as_modern("framebuffer", name, named, modern_framebuffer)  # type: ignore[no-any-return]

    def _as_modern(self, kind: str, name: int, named: Mapping[int, Any], convert: Callable[..., Any]) -> Any:
        if not hasattr(name, "__index__"):
            raise TypeError(f"{kind}: the name must be an integer, not {name!r}")
        if self._context is None:
            raise CanvasError(f"{kind}: the canvas {self._fate}")
        context, guest, name = self._take(), self._own_guest(kind), operator.index(name)
        context.catch_up()
        if name not in named:
            raise ValueError(
                f"{kind}: {name} is not the name of a {kind}; it must have been bound once, and not deleted"
            )
        return visit(guest, self, convert, guest, context, named[name])

    def _matrix(self, key: int) -> glm.mat4:
        context = self._live()
        if self._user == threading.get_ident():
            context.catch_up()
        return _matrix_class()(*context.state.get(key))

    @property
    def modelview(self) -> glm.mat4:
        """A copy of the modelview matrix."""
        return self._matrix(GL_MODELVIEW_MATRIX)

    @property
    def projection(self) -> glm.mat4:
        """A copy of the projection matrix."""
        return self._matrix(GL_PROJECTION_MATRIX)

    @property
    def mvp(self) -> glm.mat4:
        """The projection times the modelview matrix, which takes a vertex to clip coordinates."""
        return self.projection * self.modelview

    def _is_current(self) -> bool:
        return roster.current() is self

    def _visiting(self) -> contextlib.AbstractContextManager[None]:
        """Afterwards, the thread has the native context that it had."""
        return trying_contexts()

    def _neighbors(self) -> list[Canvas]:
        """Return the canvases that draw in the same native context, with this one."""
        return [each for each in roster.open[:] if each._handle == self._handle]

    def _own_guest(self, call: str) -> Guest:
        if not self._guest or self._guest.ended:
            blocks.check_desktop(call, self)
            with self._visiting():
                self._guest = self._welcome()
        return self._guest

    def _welcome(self) -> Guest:
        known = next((each for each in guests_in(self._handle) if not is_translated(each.ctx)), None)
        return known or blocks.welcome(self, self._neighbors())

    def _guest_for(self, ctx: Any) -> Guest | None:
        """Return the guest of a context of the program's, if its calls reach the driver in this native context."""
        if getattr(ctx, "_handle", 0) != self._handle or is_translated(ctx) or self._backend.capabilities.embedded:
            return None
        return blocks.welcome(self, self._neighbors(), ctx)

    def close(self) -> None:
        """Release all that the canvas owns. The canvas that was current before it is current again."""
        if self._context is None:
            return
        with roster.lock:
            self._check_thread()
        try:
            self._close_films()
        finally:
            self._release_and_retire()

    def _release_and_retire(self) -> None:
        try:
            if self._backend.watcher:
                self._backend.watcher.closing()
            _hand_over(self)
            self._release()
        finally:
            self._retire()
            _resume()

    def _abandon(self) -> None:
        """Close a canvas whose native context is destroyed or cannot be made current. Its pending draws are lost.

        This makes no driver call. What it leaves in the native share group is deleted by another member.
        """
        if self._context is not None:
            self._backend.watcher = None
            self._retire()
            self._close_films()

    def _retire(self) -> None:
        global _retired
        with roster.lock:
            self._live().leave_group()
            self._context = None
            for guest in guests[:]:
                if self in guest.canvases:
                    guest.leave(self)
            roster.open.remove(self)
            roster.remove(self)
            _retired += self.stats

    def _release(self) -> None:
        if self._private:
            self._backend.delete_shared(*self._share_group.storage.owned)
        self._backend.release()

    def __enter__(self: SomeCanvas) -> SomeCanvas:
        self.make_current()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def make_debug_canvas(canvas: object) -> None:
    """Serve a program that asked for a debug context, where the driver was not asked. `diff` has other canvases."""
    if isinstance(canvas, Canvas):
        canvas._live().debug.make_debug_context()
