"""The `glfw` package. Its C library is hooked, so both spellings of each function are covered, however imported."""

from __future__ import annotations

import ctypes
import threading
import weakref
from dataclasses import dataclass
from typing import Any

from immediate import gl
from immediate.canvas import native
from immediate.canvas.base import current_canvas, roster
from immediate.canvas.hosted import Hosted, ToolkitCanvas, flush_current
from immediate.canvas.launch import launch
from immediate.canvas.owned import OwnedCanvas
from immediate.canvas.surface import core_hints
from immediate.core.device.target import Visual
from immediate.errors import unsupported
from immediate.toolkits.patching import Function, before, wrap
from immediate.toolkits.pretence import pretence


@dataclass
class _Window:
    handle: Any
    visual: Visual
    canvas: ToolkitCanvas | None = None  # Made when the context is first current.


def _address(handle: Any) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


class _Hooks:
    def __init__(self, glfw: Any) -> None:
        self._glfw = glfw
        library = glfw.library.glfw
        self._hints: dict[int, int] = {}
        self._windows: dict[int, _Window] = {}
        self._thread = threading.local()
        self._time_zero = 0.0
        self._set_hint = library.glfwWindowHint
        wrap(library, "glfwWindowHint", self._hint)
        wrap(library, "glfwDefaultWindowHints", before(self._hints.clear))
        wrap(library, "glfwCreateWindow", self._create)
        wrap(library, "glfwMakeContextCurrent", self._make_current)
        wrap(library, "glfwSwapBuffers", self._swap)
        wrap(library, "glfwDestroyWindow", self._destroy)
        wrap(library, "glfwTerminate", before(self._close_all))
        wrap(library, "glfwPollEvents glfwWaitEvents glfwWaitEventsTimeout", self._poll)
        wrap(library, "glfwExtensionSupported", self._has_extension)
        if launch.headless:
            wrap(library, "glfwInit", before(lambda: glfw.init_hint(glfw.PLATFORM, glfw.PLATFORM_NULL)))
            wrap(library, "glfwSetWindowSize glfwSetWindowMonitor", self._resize)
            wrap(library, "glfwGetCurrentContext", lambda real: self._current.handle if self._current else real())
            wrap(library, "glfwSwapInterval", lambda real, interval: None if self._current else real(interval))
            wrap(library, "glfwGetTime", lambda real: launch.director.now() - self._time_zero)
            wrap(library, "glfwSetTime", self._set_time)

    @property
    def _current(self) -> _Window | None:
        """The window whose context is current on this thread, until any thread destroys it."""
        return self._thread.current() if hasattr(self._thread, "current") else None

    def _hint(self, real: Function, hint: int, value: int) -> None:
        real(hint, value)
        self._hints[hint] = value

    def _visual(self) -> Visual:
        glfw = self._glfw
        parts = (glfw.DOUBLEBUFFER, glfw.DEPTH_BITS, glfw.STENCIL_BITS, glfw.ALPHA_BITS)
        return Visual(max(self._hints.get(glfw.SAMPLES, 0), 0), *(self._hints.get(part) != 0 for part in parts))

    def _create(self, real: Function, width: int, height: int, title: bytes, monitor: Any, share: Any) -> Any:
        glfw = self._glfw
        if native.acting.for_library or self._hints.get(glfw.CLIENT_API, glfw.OPENGL_API) != glfw.OPENGL_API:
            return real(width, height, title, monitor, share)
        if share:
            raise unsupported("sharing objects between windows, which glfw.create_window asks for with `share`")
        flush_current()
        native.release_current()
        defaults = {glfw.CLIENT_API: glfw.OPENGL_API, glfw.CONTEXT_VERSION_MAJOR: 1}
        for hint, value in core_hints(glfw).items():
            self._set_hint(hint, value)
        try:
            handle = real(width, height, title, monitor, None)
        finally:
            for hint in core_hints(glfw):
                self._set_hint(hint, self._hints.get(hint, defaults.get(hint, 0)))
        if handle:
            self._windows[_address(handle)] = _Window(handle, self._visual())
        return handle

    def _make_current(self, real: Function, handle: Any) -> None:
        window = self._windows.get(_address(handle))
        if window is None:
            if not handle and self._current:  # Another thread may take the context next.
                flush_current()
            vars(self._thread).clear()
            if launch.headless and not handle:
                native.release_current()
            real(handle)
            return
        again, self._thread.current = window is self._current, weakref.ref(window)
        if again and window.canvas and not isinstance(current_canvas(), OwnedCanvas | None):
            real(handle)  # A canvas that the program attached to this context stays current.
            return

        def measure() -> tuple[int, int]:
            width, height = self._glfw.get_framebuffer_size(handle)
            return width, height

        if launch.headless:
            window.canvas = window.canvas or pretence.canvas(measure, window.visual)
            window.canvas.make_current()
            return
        native.release_current()
        real(handle)
        if isinstance(window.canvas, Hosted):
            window.canvas.take_over()
        else:
            window.canvas = Hosted(measure, lambda: real(handle))

    def _swap(self, real: Function, handle: Any) -> None:
        window = self._windows.get(_address(handle))
        if window and window.canvas:
            window.canvas.end_frame()
        if not (window and launch.headless):
            real(handle)

    def _poll(self, real: Function, timeout: float | None = None) -> None:
        for window in list(self._windows.values()):
            # A single buffer has no swap to end its frames. One that another thread draws on is left to that thread.
            if window.canvas and not (window.visual.double or roster.is_current_elsewhere(window.canvas)):
                window.canvas.end_frame()
        if launch.headless:
            launch.director.pass_time(timeout or 0)
        else:
            launch.director.turn()
            real(*([] if timeout is None else [timeout]))

    def _has_extension(self, real: Function, name: bytes) -> int:
        if self._current is None or not (name.startswith(b"GL_") or launch.headless):
            return int(real(name))
        return int(name in pretence.gl.glGetString(gl.GL_EXTENSIONS).split())

    def _resize(self, real: Function, handle: Any, *arguments: Any) -> None:
        real(handle, *arguments)
        if (window := self._windows.get(_address(handle))) and window.canvas:
            window.canvas.follow_window()

    def _set_time(self, real: Function, seconds: float) -> None:
        self._time_zero = launch.director.now() - seconds

    def _close(self, address: int) -> None:
        window = self._windows.pop(address, None)
        if window and window.canvas:
            window.canvas.close()

    def _destroy(self, real: Function, handle: Any) -> None:
        self._close(_address(handle))
        real(handle)

    def _close_all(self) -> None:
        for address in list(self._windows):
            self._close(address)
        self._hints.clear()


def hook(glfw: Any) -> None:
    if hasattr(glfw, "library"):  # Old programs bring a module of their own with this name.
        _Hooks(glfw)
