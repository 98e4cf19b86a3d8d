"""A canvas in a glfw window."""

from __future__ import annotations

import difflib
import itertools
import math
import numbers
import time
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from immediate.canvas.base import Canvas, ErrorMode, check_options, group_to_join, trying_contexts
from immediate.canvas.callbacks import reclaim_callbacks
from immediate.canvas.events import ButtonNames, Event, Input, KeyNames
from immediate.canvas.frame_limit import FrameLimit
from immediate.canvas.glfw_library import on_wayland
from immediate.canvas.launch import Director, end_frame, launch
from immediate.canvas.owned import OwnedCanvas
from immediate.canvas.surface import LONGEST_SIDE, Surface, start_glfw
from immediate.core.device.driver import Driver
from immediate.core.device.target import Visual
from immediate.errors import CanvasError
from immediate.generated.constants import GL_COLOR_BUFFER_BIT, GL_MAX_RENDERBUFFER_SIZE, GL_VIEWPORT

_SCALE_PATIENCE = 0.5  # Seconds. The window may have opened on a monitor with a scale of 1.
_SETTINGS = ("title", "size", "fullscreen", "fps", "vsync", "resizable", "visible", "should_close")
# What `window` or another toolkit calls things that can be set, and the way to set them here.
_OTHER_SETTINGS = {
    **dict.fromkeys(("width", "height"), "set size instead"),
    **dict.fromkeys(("errors", "samples", "share"), "give it to immediate.window"),
    "caption": "set title instead",
}


def _checked_title(call: str, title: object) -> str:
    if not isinstance(title, str):
        raise TypeError(f"{call}: title must be a string, not {title!r}")
    return title


def _checked_fps(call: str, fps: float | None) -> float | None:
    if fps is not None and (isinstance(fps, bool) or not isinstance(fps, numbers.Real)):
        raise TypeError(f"{call}: fps must be a number, or None for no limit, not {fps!r}")
    if fps is not None and not 0 < fps < math.inf:
        raise ValueError(f"{call}: fps must be above 0 and finite, or None for no limit, not {fps}")
    return fps


def _warn_if_meant_as_setting(name: str) -> None:
    """Programs keep attributes of their own on a window, so this cannot be an error."""
    near = difflib.get_close_matches(name.lower(), _SETTINGS, 1, 0.8)
    if advice := f"did you mean {near[0]}?" if near else _OTHER_SETTINGS.get(name):
        warnings.warn(f"Window.{name}: setting it does not change the window; {advice}", RuntimeWarning, stacklevel=3)


def _wait_for_scale(surface: Surface) -> None:
    """Wayland gives a window its scale only once it shows a frame. Show a black one, so that `size` starts right."""
    glfw, deadline = surface.glfw, Director.now() + _SCALE_PATIENCE
    if all(glfw.get_monitor_content_scale(monitor)[0] == 1 for monitor in glfw.get_monitors()):
        return
    Driver(surface.load).glClear(GL_COLOR_BUFFER_BIT)
    surface.swap()
    while glfw.get_window_content_scale(surface.handle)[0] == 1 and (left := deadline - Director.now()) > 0:
        glfw.wait_events_timeout(left)
    surface.activate()  # A callback of another window's may have drawn.


class Window(OwnedCanvas):
    """A canvas in a window. `for frame in window:` gives each frame's number, and updates `events` and `time`."""

    _is_asked_for = _has_loop = True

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
        share: Canvas | None = None,
    ) -> None:
        group = group_to_join("window", share, on_screen=not launch.headless)
        glfw = self._glfw = start_glfw()
        hints = {glfw.SCALE_TO_MONITOR: True, glfw.RESIZABLE: resizable, glfw.VISIBLE: visible}
        with ExitStack() as undo:
            surface = self._surface = Surface(undo, width, height, title, hints, share)
            self.handle: Any = surface.handle
            """The glfw window, for whatever this class does not offer."""
            self._input = Input(undo, glfw, self.handle)
            surface.set_vsync(vsync)
            if visible and on_wayland(glfw):
                _wait_for_scale(surface)
            width, height = (max(side, 1) for side in surface.size)
            super().__init__(undo, surface.load, surface.activate, (width, height), errors, Visual(samples), group)
        surface.lend_to(self)
        self._backend.framebuffer.add_front()
        self._backend.framebuffer.show = None if launch.headless else self._show
        self._title, self._vsync = title, vsync
        self._frame_limit: FrameLimit | None = None
        # Each is called with its key, for as long as that lives, before a poll replaces `events`.
        self._readers: weakref.WeakKeyDictionary[Any, Callable[[Any], None]] = weakref.WeakKeyDictionary()
        self._opened, self._time = time.perf_counter(), 0.0
        self.events: list[Event] = []
        """What happened since the frame before."""
        self.delta = 0.0
        """Seconds from the frame before to this one."""

    if not TYPE_CHECKING:  # A type checker would take any name for an attribute's.

        def __setattr__(self, name: str, value: object) -> None:
            if not (name.startswith("_") or hasattr(Window, name) or name in self.__dict__):
                _warn_if_meant_as_setting(name)
            super().__setattr__(name, value)

    def _show(self) -> None:
        self._backend.framebuffer.copy_to_window((0, 0, *self._size), (0, 0, *self._size))
        with self._backend.framebuffer.window_bound():
            self._surface.swap()

    @property
    def keys(self) -> frozenset[str]:
        """The keys that are held down, named as in `immediate.KEYS`. Asking about any other name is a ValueError."""
        return KeyNames(self._input.keys)

    @property
    def buttons(self) -> frozenset[str]:
        """The mouse buttons that are held down."""
        return ButtonNames(self._input.buttons)

    @property
    def mouse(self) -> tuple[float, float]:
        """The pointer's position, in pixels from the top left."""
        return self._input.mouse

    @property
    def scale(self) -> float:
        """Pixels for each unit of the size that was asked for: 2 on a typical HiDPI screen."""
        self._live()
        return float(self._glfw.get_window_content_scale(self.handle)[0])

    @property
    def time(self) -> float:
        """Seconds from the window's opening to this frame. If you set it, it counts on from the new value."""
        return self._time

    @time.setter
    def time(self, seconds: float) -> None:
        self._opened, self._time = self._opened + self._time - seconds, seconds

    @property
    def title(self) -> str:
        return self._title

    @title.setter
    def title(self, title: str) -> None:
        self._live()
        self._surface.set_title(_checked_title("Window.title", title))
        self._title = title

    @property
    def size(self) -> tuple[int, int]:
        """The width and height in pixels. Setting it leaves full screen. The desktop may delay or ignore that."""
        return self._size

    @size.setter
    def size(self, size: tuple[int, int]) -> None:
        try:
            width, height = size
        except (TypeError, ValueError):
            raise TypeError(f"Window.size: expected (width, height), not {size!r}") from None
        check_options("Window.size", "raise", width=width, height=height)
        self._take()
        if max(width, height) > (largest := min(self._backend.limit(GL_MAX_RENDERBUFFER_SIZE), LONGEST_SIDE)):
            raise CanvasError(f"Window.size: {width} x {height} is too large: a side has at most {largest} pixels")
        self._surface.set_size(int(width), int(height))
        self._follow_size()

    @property
    def fullscreen(self) -> bool:
        """Whether the window fills its monitor. Leaving full screen restores its position and size."""
        self._live()
        return self._surface.is_fullscreen

    @fullscreen.setter
    def fullscreen(self, on: bool) -> None:
        self._take()
        self._surface.set_fullscreen(bool(on))
        self._follow_size()

    @property
    def resizable(self) -> bool:
        """Whether the user can change the size."""
        self._live()
        return bool(self._glfw.get_window_attrib(self.handle, self._glfw.RESIZABLE))

    @resizable.setter
    def resizable(self, on: bool) -> None:
        self._live()
        self._glfw.set_window_attrib(self.handle, self._glfw.RESIZABLE, bool(on))

    @property
    def visible(self) -> bool:
        self._live()
        return bool(self._glfw.get_window_attrib(self.handle, self._glfw.VISIBLE))

    @visible.setter
    def visible(self, on: bool) -> None:
        if not on:
            self.fullscreen = False  # glfw does not hide a window that fills the screen.
        self._live()
        (self._glfw.show_window if on else self._glfw.hide_window)(self.handle)

    @property
    def fps(self) -> float | None:
        """The most frames that `swap` shows in a second, or None for no limit."""
        return self._frame_limit.fps if self._frame_limit else None

    @fps.setter
    def fps(self, fps: float | None) -> None:
        if _checked_fps("Window.fps", fps) != self.fps:
            self._frame_limit = FrameLimit(fps) if fps else None

    @property
    def vsync(self) -> bool:
        """Whether `swap` waits for the screen's refresh."""
        return self._vsync

    @vsync.setter
    def vsync(self, on: bool) -> None:
        self._live()
        self._surface.set_vsync(on)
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
        """Read the new input, resize the canvas if the window was resized, and return `events`."""
        self._live()
        reclaim_callbacks()
        for reader, finish in self._readers.items() if self._readers else ():
            finish(reader)
        self._glfw.poll_events()
        self._follow_size()
        self.events, self._input.pending = self._input.pending, []
        now = time.perf_counter() - self._opened
        self._time, self.delta = now, now - self._time
        return self.events

    def _follow_size(self) -> None:
        width, height = self._surface.size
        if (width, height) == self._size or not width or not height:  # A minimised window has no pixels.
            return
        state = self._live().state
        if state.get(GL_VIEWPORT) == [0, 0, *self._size]:
            state.set(GL_VIEWPORT, 0, 0, width, height)
        self._resize(width, height)
        self._input.add("resize", "", width, height)

    def swap(self) -> None:
        """Show what has been drawn, and wait if `fps` limits the frame rate. The canvas keeps its pixels."""
        self.flush()
        self._backend.framebuffer.swap()
        if self._frame_limit:
            self._frame_limit.wait()
        end_frame(self)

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
    share: Canvas | None = None,
    fps: float | None = None,
    fullscreen: bool = False,
) -> Window:
    """Open a window with a 3.3 forward-compatible core context.

    On a HiDPI screen it has more pixels than `width` and `height`: see `Window.size` and `Window.scale`.
    With `share`, it has the same textures, lists, buffers and programs as that window.
    With `fps`, it shows at most that many frames a second, even where vsync has no effect.
    """
    check_options("window", errors, width=width, height=height, samples=samples)
    title, fps = _checked_title("window", title), _checked_fps("window", fps)
    with trying_contexts():
        opened = Window(
            int(width), int(height), title, errors, int(samples), bool(vsync), bool(resizable), bool(visible), share
        )
    with ExitStack() as undo:
        undo.callback(opened.close)
        opened.fullscreen, opened.fps = fullscreen, fps
        undo.pop_all()
    return opened
