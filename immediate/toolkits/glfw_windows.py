"""The windows of the `glfw` package, real or pretended, and their canvases.

Its C library is hooked, so both spellings of each function are covered, however imported.
"""

from __future__ import annotations

import abc
import ctypes
import threading
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from immediate import gl
from immediate.canvas import native
from immediate.canvas.base import roster
from immediate.canvas.hosted import ToolkitCanvas, flush_current
from immediate.core.device.target import Visual
from immediate.toolkits.event_loops import GLFW_POLLS
from immediate.toolkits.patching import Function, before, wrap
from immediate.toolkits.pretence import pretence


@dataclass
class GlfwWindow:
    handle: Any
    visual: Visual
    debug: bool  # The program asked for a debug context.
    forward: bool  # Or for a forward-compatible one.
    canvas: ToolkitCanvas | None = None  # Made when the context is first current, or is shared.


def address_of(handle: Any) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


class GlfwWindows(abc.ABC):
    def __init__(self, glfw: Any) -> None:
        self._glfw = glfw
        library = self._library = glfw.library.glfw
        self._hints: dict[int, int] = {}  # The program's.
        self._windows: dict[int, GlfwWindow] = {}
        self._thread = threading.local()
        self._set_hint = library.glfwWindowHint
        self._real_make_current = library.glfwMakeContextCurrent
        wrap(library, "glfwWindowHint", self._hint)
        wrap(library, "glfwDefaultWindowHints", before(self._hints.clear))
        wrap(library, "glfwCreateWindow", self._create)
        wrap(library, "glfwMakeContextCurrent", self._make_current)
        wrap(library, "glfwSwapBuffers", self._swap)
        wrap(library, "glfwDestroyWindow", self._destroy)
        wrap(library, "glfwTerminate", before(self._close_all))
        wrap(library, GLFW_POLLS, before(self._end_single_buffered_frames))
        wrap(library, "glfwExtensionSupported", self._has_extension)

    @abc.abstractmethod
    def _open(self, create: Callable[[Any], Any], share: Any) -> Any:
        """Return the handle of a new window. `create` takes the window to share with."""

    @abc.abstractmethod
    def _enter(self, window: GlfwWindow, share: ToolkitCanvas | None = None) -> None:
        """Make a window's context and canvas current. If it has no canvas, make one."""

    def _find(self, handle: Any) -> GlfwWindow | None:
        return self._windows.get(address_of(handle))

    def _measure(self, window: GlfwWindow) -> tuple[int, int]:
        width, height = self._glfw.get_framebuffer_size(window.handle)
        return width, height

    @property
    def _current(self) -> GlfwWindow | None:
        """The window whose context is current on this thread, until any thread destroys it."""
        return self._thread.current() if hasattr(self._thread, "current") else None

    def _hint(self, real: Function, hint: int, value: int) -> None:
        real(hint, value)
        self._hints[hint] = value

    def _with_hints(self, hints: Mapping[int, int], create: Callable[[], Any]) -> Any:
        defaults = {self._glfw.CLIENT_API: self._glfw.OPENGL_API, self._glfw.CONTEXT_VERSION_MAJOR: 1}
        defaults[self._glfw.CONTEXT_CREATION_API] = self._glfw.NATIVE_CONTEXT_API
        for hint, value in hints.items():
            self._set_hint(hint, value)
        try:
            return create()
        finally:
            for hint in hints:
                self._set_hint(hint, self._hints.get(hint, defaults.get(hint, 0)))

    def _visual(self) -> Visual:
        glfw = self._glfw
        parts = (glfw.DOUBLEBUFFER, glfw.DEPTH_BITS, glfw.STENCIL_BITS, glfw.ALPHA_BITS)
        return Visual(max(self._hints.get(glfw.SAMPLES, 0), 0), *(self._hints.get(part) != 0 for part in parts))

    def _create(self, real: Function, width: int, height: int, title: bytes, monitor: Any, share: Any) -> Any:
        glfw = self._glfw
        if native.acting.for_library or self._hints.get(glfw.CLIENT_API, glfw.OPENGL_API) != glfw.OPENGL_API:
            return real(width, height, title, monitor, share)
        flush_current()
        native.release_current()
        if handle := self._open(lambda share: real(width, height, title, monitor, share), share):
            debug, forward = (bool(self._hints.get(h)) for h in (glfw.OPENGL_DEBUG_CONTEXT, glfw.OPENGL_FORWARD_COMPAT))
            window = self._windows[address_of(handle)] = GlfwWindow(handle, self._visual(), debug, forward)
            if partner := self._find(share):
                self._join(window, partner)
        return handle

    def _join(self, window: GlfwWindow, partner: GlfwWindow) -> None:
        """Make the canvas now, since it must keep the shared objects if its partner is destroyed first."""
        earlier = self._library.glfwGetCurrentContext()
        if partner.canvas is None:
            self._enter(partner)
        self._enter(window, partner.canvas)
        self._make_current(self._real_make_current, None)
        self._make_current(self._real_make_current, earlier)

    def _make_current(self, real: Function, handle: Any) -> None:
        if window := self._find(handle):
            if window is not self._current:
                flush_current()  # A window that shares its objects must see what was done to them.
            self._enter(window)
            self._thread.current = weakref.ref(window)
        else:
            self._leave(handle)

    def _leave(self, handle: Any) -> None:
        """Change to no context, or to one that has no canvas."""
        if self._current:  # Another thread may take the context next.
            flush_current()
        vars(self._thread).clear()
        self._real_make_current(handle)

    def _swap(self, real: Function, handle: Any) -> None:
        if (window := self._find(handle)) and window.canvas:
            window.canvas.end_frame()
        real(handle)

    def _end_single_buffered_frames(self) -> None:
        """They have no swap. A window that another thread draws on is left to that thread."""
        for window in list(self._windows.values()):
            if window.canvas and not (window.visual.double or roster.is_current_elsewhere(window.canvas)):
                window.canvas.end_frame()

    def _has_extension(self, real: Function, name: bytes) -> int:
        if self._current is None or not name.startswith(b"GL_"):
            return int(real(name))
        return int(name in pretence.gl.glGetString(gl.GL_EXTENSIONS).split())

    def _close(self, address: int) -> None:
        window = self._windows.pop(address, None)
        if window and window.canvas:
            window.canvas.close()

    def _destroy(self, real: Function, handle: Any) -> None:
        self._close(address_of(handle))
        real(handle)

    def _close_all(self) -> None:
        for address in list(self._windows):
            self._close(address)
        self._hints.clear()
