"""A canvas in a glfw window."""

from __future__ import annotations

import itertools
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

from immediate.canvas import native
from immediate.canvas.base import ErrorMode, check_options
from immediate.canvas.events import Event, Input
from immediate.canvas.owned import OwnedCanvas
from immediate.constants import GL_VIEWPORT
from immediate.errors import CanvasError

_NO_DISPLAY = (
    "set DISPLAY or WAYLAND_DISPLAY, or install a virtual display (`apt install xvfb`) and start the program "
    "with `xvfb-run`, or draw without a window through immediate.headless(width, height)"
)
_NO_DRIVER = "install a driver with OpenGL 3.3, such as Mesa: `apt install libgl1 libgl1-mesa-dri` on Debian or Ubuntu"


def _attempt(glfw: Any, action: Callable[[], Any], failure: str, advice: str) -> Any:
    """Run a glfw call, and turn its failure into a CanvasError that carries glfw's own words."""
    causes: list[str] = []
    earlier = glfw.set_error_callback(lambda code, text: causes.append(text.decode(errors="replace")))
    try:
        result = action()
    finally:
        glfw.set_error_callback(earlier)
    if not result:
        raise CanvasError(f"{failure} ({'; '.join(causes)}); {advice}")
    return result


def _create(glfw: Any, width: int, height: int, title: str, resizable: bool, visible: bool) -> Any:
    _attempt(glfw, glfw.init, "there is no display to open a window on", _NO_DISPLAY)
    hints = {
        glfw.CONTEXT_VERSION_MAJOR: 3,
        glfw.CONTEXT_VERSION_MINOR: 3,
        glfw.OPENGL_PROFILE: glfw.OPENGL_CORE_PROFILE,
        glfw.OPENGL_FORWARD_COMPAT: True,
        glfw.SCALE_TO_MONITOR: True,
        glfw.DEPTH_BITS: 0,  # The canvas's own target has these.
        glfw.STENCIL_BITS: 0,
        glfw.RESIZABLE: resizable,
        glfw.VISIBLE: visible,
    }
    glfw.default_window_hints()
    for hint, value in hints.items():
        glfw.window_hint(hint, int(value))
    native.release_current()
    glfw.make_context_current(None)  # Or glfw would bind its last window again when it is done.
    try:
        return _attempt(
            glfw,
            lambda: glfw.create_window(width, height, title, None, None),
            "the window could not be opened",
            _NO_DRIVER,
        )
    finally:
        glfw.default_window_hints()


class Window(OwnedCanvas):
    """Iterate over it to draw frames. Each turn gives the frame's number, with new events and the time."""

    def __init__(
        self,
        width: int,
        height: int,
        title: str,
        errors: ErrorMode,
        samples: int,
        vsync: bool,
        resizable: bool,
        visible: bool,
    ) -> None:
        try:
            import glfw  # Loads a native library, which headless programs should not need.
        except ImportError as error:
            raise CanvasError(f"glfw could not be loaded ({error}); install it with `apt install libglfw3`") from None
        self._glfw = glfw
        self._samples = samples
        self._thread = threading.get_ident()
        self._binding: native.Binding | None = None
        with ExitStack() as undo:
            self.handle: Any = _create(glfw, width, height, title, resizable, visible)
            """The glfw window, for whatever this class does not offer."""
            undo.callback(glfw.destroy_window, self.handle)
            self._activate()
            self._binding = native.current_binding()
            self._input = Input(glfw, self.handle)
            glfw.swap_interval(int(vsync))
            width, height = (max(side, 1) for side in glfw.get_framebuffer_size(self.handle))
            super().__init__(undo, glfw.get_proc_address, self._activate, (width, height), errors, samples)
        self._backend.framebuffer.add_front()
        self._backend.framebuffer.show = lambda: glfw.swap_buffers(self.handle)
        self._vsync = vsync
        self._opened = time.perf_counter()
        self.events: list[Event] = []
        """What happened since the frame before."""
        self.time = 0.0
        """Seconds from the window's opening to this frame."""
        self.delta = 0.0
        """Seconds from the frame before to this one."""

    def _activate(self) -> None:
        if self._binding:
            if self._binding.is_current():
                return
            if threading.get_ident() != self._thread:  # GLX would end the process.
                raise CanvasError("a window can be drawn on only by the thread that opened it")
            native.release_current()
        self._glfw.make_context_current(self.handle)

    @property
    def keys(self) -> frozenset[str]:
        """The keys that are held down, named as in `Event`."""
        return frozenset(self._input.keys)

    @property
    def buttons(self) -> frozenset[str]:
        """The mouse buttons that are held down."""
        return frozenset(self._input.buttons)

    @property
    def mouse(self) -> tuple[float, float]:
        """The pointer's place, in pixels from the top left."""
        return self._input.mouse

    @property
    def scale(self) -> float:
        """Pixels for each unit of the size that was asked for: 2 on a typical HiDPI screen."""
        self._live()
        return float(self._glfw.get_window_content_scale(self.handle)[0])

    @property
    def vsync(self) -> bool:
        """Whether `swap` waits for the screen's refresh."""
        return self._vsync

    @vsync.setter
    def vsync(self, on: bool) -> None:
        self._live()
        self._activate()
        self._glfw.swap_interval(int(on))
        self._vsync = on

    @property
    def should_close(self) -> bool:
        """Whether the user, or the program, has asked to end the frame loop."""
        return self.closed or bool(self._glfw.window_should_close(self.handle))

    @should_close.setter
    def should_close(self, value: bool) -> None:
        self._live()
        self._glfw.set_window_should_close(self.handle, value)

    def poll(self) -> list[Event]:
        """Take in what has happened, follow a change of size, and return `events`."""
        self._live()
        self._glfw.poll_events()
        self._follow_size()
        self.events, self._input.pending = self._input.pending, []
        now = time.perf_counter() - self._opened
        self.time, self.delta = now, now - self.time
        return self.events

    def _follow_size(self) -> None:
        width, height = self._glfw.get_framebuffer_size(self.handle)
        if (width, height) == self._size or not width or not height:  # A minimised window has no pixels.
            return
        self.flush()
        self._backend.framebuffer.allocate(width, height, self._samples)
        state = self._live().state
        if state.get(GL_VIEWPORT) == [0, 0, *self._size]:
            state.set(GL_VIEWPORT, 0, 0, width, height)
        self._size = (width, height)
        self._input.pending.append(Event("resize", "", width, height))

    def swap(self) -> None:
        """Show what has been drawn. The canvas keeps its pixels."""
        self.flush()
        self._backend.framebuffer.swap()

    def __iter__(self) -> Iterator[int]:
        for frame in itertools.count():
            self.poll()
            if self.should_close:
                return
            self.make_current()
            yield frame
            if self.closed:
                return
            self.swap()


def window(
    width: int,
    height: int,
    title: str = "immediate",
    errors: ErrorMode = "raise",
    samples: int = 0,
    *,
    vsync: bool = True,
    resizable: bool = True,
    visible: bool = True,
) -> Window:
    """Open a window with a 3.3 forward-compatible core context.

    On a HiDPI screen it has more pixels than `width` and `height`: see `Window.size` and `Window.scale`.
    """
    check_options("window", errors, width=width, height=height, samples=samples)
    return Window(int(width), int(height), title, errors, int(samples), vsync, resizable, visible)
