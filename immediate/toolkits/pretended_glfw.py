"""glfw in a headless run: windows on its null platform, and the virtual clock."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from typing import Any

from immediate.canvas import native
from immediate.canvas.base import make_debug_canvas
from immediate.canvas.glfw_library import ask_for_no_display
from immediate.canvas.hosted import ToolkitCanvas
from immediate.canvas.launch import launch
from immediate.toolkits import bare_windows
from immediate.toolkits.event_loops import GLFW_POLLS
from immediate.toolkits.glfw_windows import GlfwWindow, GlfwWindows
from immediate.toolkits.patching import Function, before, wrap
from immediate.toolkits.pretence import pretence


class _PretendedWindows(GlfwWindows):
    def __init__(self, glfw: Any) -> None:
        library = glfw.library.glfw
        self._time_zero = 0.0
        # These stand in for the library's own functions, so they come before the hooks that call those.
        wrap(library, GLFW_POLLS, lambda real, timeout=0: launch.director.pass_time(timeout))
        wrap(library, "glfwSwapBuffers", lambda real, handle: None if self._find(handle) else real(handle))
        wrap(library, "glfwExtensionSupported", lambda real, name: 0 if self._current else real(name))
        wrap(library, "glfwGetCurrentContext", lambda real: self._current.handle if self._current else real())
        wrap(library, "glfwSwapInterval", lambda real, interval: None if self._current else real(interval))
        wrap(library, "glfwGetTime", lambda real: launch.director.now() - self._time_zero)
        wrap(library, "glfwSetTime", self._set_time)
        wrap(library, "glfwInit", before(lambda: ask_for_no_display(glfw)))
        wrap(library, "glfwSetWindowSize glfwSetWindowMonitor", self._resize)
        wrap(library, "glfwGetProcAddress", self._find_function)
        super().__init__(glfw)

    def _open(self, create: Callable[[Any], Any], share: Any) -> Any:
        return self._with_hints({self._glfw.CLIENT_API: self._glfw.NO_API}, lambda: create(None))

    def _enter(self, window: GlfwWindow, share: ToolkitCanvas | None = None) -> None:
        if not window.canvas:
            window.canvas = pretence.canvas(functools.partial(self._measure, window), window.visual, share)
            if window.debug:
                make_debug_canvas(window.canvas)
            bare_windows.offer(window.canvas, window.forward, functools.partial(setattr, window, "canvas"))
        window.canvas.make_current()

    def _find_function(self, real: Function, name: bytes) -> Any:
        """The driver's functions would work behind the back of a canvas that has the context to itself."""
        if self._current and "OpenGL.GL" not in sys.modules:
            bare_windows.hand_over()
        if self._current and isinstance(self._current.canvas, bare_windows.Bare):
            return native.current_loader()(name.decode(errors="replace"))
        return real(name)

    def _leave(self, handle: Any) -> None:
        super()._leave(handle)
        if not handle:
            native.release_current()

    def _resize(self, real: Function, handle: Any, *arguments: Any) -> None:
        real(handle, *arguments)
        if (window := self._find(handle)) and window.canvas:
            window.canvas.follow_window()

    def _set_time(self, real: Function, seconds: float) -> None:
        self._time_zero = launch.director.now() - seconds


def hook(glfw: Any) -> None:
    _PretendedWindows(glfw)
