"""What no vendor library can know: when an event loop comes round, and which frames a program means to show."""

from __future__ import annotations

import os
import threading
from typing import Any

from immediate import gl
from immediate.binding.arguments import Array
from immediate.binding.boundary import say_once
from immediate.canvas.base import current_canvas
from immediate.canvas.glfw_library import USE_XWAYLAND, is_current_version, on_wayland
from immediate.canvas.launch import launch
from immediate.toolkits.patching import Function, before, wrap
from immediate.vendor.vendor_canvas import VendorCanvas

PYGAME_POLLS = "get poll wait pump peek clear"
GLFW_POLLS = "glfwPollEvents glfwWaitEvents glfwWaitEventsTimeout"


def _turn() -> None:
    launch.director.turn()


def _showing_no_frame(real: Function, *arguments: Any, **keywords: Any) -> Any:
    """pygame and glfw swap once as they open a window. The vendor library reports that like any other swap."""
    director, thread = launch.director, threading.get_ident()
    end_frame = director.end_frame
    vars(director)["end_frame"] = lambda window: None if threading.get_ident() == thread else end_frame(window)
    try:
        return real(*arguments, **keywords)
    finally:
        vars(director)["end_frame"] = end_frame


class _PlainDisplay:
    """pygame's display while it has no OpenGL, as in a game's menu."""

    def __init__(self, pygame: Any) -> None:
        self._pygame, self._opengl = pygame, False
        self._canvas: VendorCanvas | None = None  # The vendor library's, while the display has OpenGL.
        wrap(pygame.display, "set_mode", self._set_mode)
        wrap(pygame.display, "flip update", before(self._end_frame))

    def _set_mode(self, real: Function, size: Any = (0, 0), flags: int = 0, *others: Any, **keywords: Any) -> Any:
        display, self._opengl = self._pygame.display, bool(flags & self._pygame.OPENGL)
        if not self._opengl:
            display.init()
            if display.get_driver() == "x11":  # Or SDL shows a plain surface with old OpenGL of its own.
                os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        if self._canvas and not self._canvas.closed:  # A canvas of the library's may have taken the thread.
            self._canvas.make_current()
        earlier = current_canvas()
        surface = _showing_no_frame(real, size, flags, *others, **keywords)
        if self._opengl and (canvas := current_canvas()) is not earlier and isinstance(canvas, VendorCanvas):
            self._canvas = canvas
        elif self._canvas and not self._opengl:  # pygame has destroyed the window, but never destroys its context.
            self._canvas._abandon()
            self._canvas = None
        return surface

    def _end_frame(self) -> None:
        if not self.closed:
            launch.director.end_frame(self)

    @property
    def closed(self) -> bool:
        return self._opengl or self._pygame.display.get_surface() is None

    @property
    def size(self) -> tuple[int, int]:
        width, height = self._pygame.display.get_surface().get_size()
        return width, height

    def read(self) -> Array:
        pixels: Array = self._pygame.surfarray.array3d(self._pygame.display.get_surface())
        return pixels.swapaxes(0, 1)


def hook_pygame(pygame: Any) -> None:
    _PlainDisplay(pygame)
    wrap(pygame.event, PYGAME_POLLS, before(_turn))


def _show_single_buffer() -> None:
    """A program may leave out glFlush, which is where the vendor library ends a single buffer's frame."""
    if isinstance(canvas := current_canvas(), VendorCanvas) and not canvas._backend.framebuffer.double:
        gl.glFlush()


def _warn_of_single_buffer(glfw: Any) -> None:
    window = is_current_version(glfw) and on_wayland(glfw) and glfw.get_current_context()
    if window and not glfw.get_window_attrib(window, glfw.DOUBLEBUFFER):
        cause = "Wayland has no single-buffered windows, and shows a frame only at glfw.swap_buffers"
        say_once("single buffer", f"glfw.DOUBLEBUFFER is off, but {cause}; {USE_XWAYLAND}")


def hook_glfw(glfw: Any) -> None:
    if not launch.headless:  # There, passing time is a turn.
        wrap(glfw.library.glfw, GLFW_POLLS, before(_turn))
        wrap(glfw.library.glfw, GLFW_POLLS, before(_show_single_buffer))
        wrap(glfw.library.glfw, GLFW_POLLS, before(lambda: _warn_of_single_buffer(glfw)))
        wrap(glfw.library.glfw, "glfwCreateWindow", _showing_no_frame)
