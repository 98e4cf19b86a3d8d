"""A canvas in a glfw window."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from immediate.canvas.base import Canvas, ErrorMode, check_options, group_to_join, trying_contexts
from immediate.canvas.events import Event, Input
from immediate.canvas.glfw_library import on_wayland
from immediate.canvas.launch import Director, end_frame, launch
from immediate.canvas.owned import OwnedCanvas
from immediate.canvas.surface import Surface, start_glfw
from immediate.core.device.driver import Driver
from immediate.core.device.target import Visual
from immediate.generated.constants import GL_COLOR_BUFFER_BIT, GL_VIEWPORT

_SCALE_PATIENCE = 0.5  # Seconds. The window may have opened on a monitor with a scale of 1.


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
    """Iterate over it to draw frames. Each turn gives the frame's number, with new events and the time."""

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
            self._input = Input(glfw, self.handle)
            surface.set_vsync(vsync)
            if visible and on_wayland(glfw):
                _wait_for_scale(surface)
            width, height = (max(side, 1) for side in surface.size)
            super().__init__(undo, surface.load, surface.activate, (width, height), errors, Visual(samples), group)
        surface.lend_to(self)
        self._backend.framebuffer.add_front()
        self._backend.framebuffer.show = None if launch.headless else self._show
        self._vsync = vsync
        self._opened = time.perf_counter()
        self.events: list[Event] = []
        """What happened since the frame before."""
        self.time = 0.0
        """Seconds from the window's opening to this frame."""
        self.delta = 0.0
        """Seconds from the frame before to this one."""

    def _show(self) -> None:
        self._backend.framebuffer.copy_to_window((0, 0, *self._size), (0, 0, *self._size))
        with self._backend.framebuffer.window_bound():
            self._surface.swap()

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
        """Take in what has happened, follow a change of size, and return `events`."""
        self._live()
        self._glfw.poll_events()
        self._follow_size()
        self.events, self._input.pending = self._input.pending, []
        now = time.perf_counter() - self._opened
        self.time, self.delta = now, now - self.time
        return self.events

    def _follow_size(self) -> None:
        width, height = self._surface.size
        if (width, height) == self._size or not width or not height:  # A minimised window has no pixels.
            return
        state = self._live().state
        if state.get(GL_VIEWPORT) == [0, 0, *self._size]:
            state.set(GL_VIEWPORT, 0, 0, width, height)
        self._resize(width, height)
        self._input.pending.append(Event("resize", "", width, height))

    def swap(self) -> None:
        """Show what has been drawn. The canvas keeps its pixels."""
        self.flush()
        self._backend.framebuffer.swap()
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
) -> Window:
    """Open a window with a 3.3 forward-compatible core context.

    On a HiDPI screen it has more pixels than `width` and `height`: see `Window.size` and `Window.scale`.
    With `share`, it has the same textures, lists, buffers and programs as that window.
    """
    check_options("window", errors, width=width, height=height, samples=samples)
    if not isinstance(title, str):
        raise TypeError(f"window: title must be a string, not {title!r}")
    with trying_contexts():
        return Window(
            int(width), int(height), title, errors, int(samples), bool(vsync), bool(resizable), bool(visible), share
        )
