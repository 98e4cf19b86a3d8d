"""A glfw window with a core context. In a headless run the window is only pretended, and the context off-screen."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from immediate.advice import INSTALL_DRIVER
from immediate.canvas import native, offscreen
from immediate.canvas.base import Canvas
from immediate.canvas.frame_callbacks import FrameCallbacks
from immediate.canvas.glfw_library import ask_for_no_display, load_glfw, on_wayland, wrong_build
from immediate.canvas.headless import open_device
from immediate.canvas.launch import launch
from immediate.errors import CanvasError

_NO_DISPLAY = (
    "set DISPLAY or WAYLAND_DISPLAY, or install a virtual display (`apt install xvfb`) and start the program "
    "with `xvfb-run`, or draw without a window through `immediate run --headless` or immediate.headless(width, height)"
)
_LONGEST_SIDE = 32767  # X11 counts in 16 bits, and wraps a larger size round.

_connected: set[int] = set()  # The process in which glfw has reached the display.


@contextmanager
def catching_errors(glfw: Any) -> Iterator[list[tuple[int, str]]]:
    """Collect the code and the text of each of glfw's errors, and keep them from the program's callback."""
    errors: list[tuple[int, str]] = []
    earlier = glfw.set_error_callback(lambda code, text: errors.append((code, text.decode(errors="replace"))))
    try:
        yield errors
    finally:
        glfw.set_error_callback(earlier)


def _attempt(glfw: Any, action: Callable[[], Any], failure: str, advice: str) -> Any:
    """Run a glfw call, and turn its failure into a CanvasError that carries glfw's own words."""
    with catching_errors(glfw) as errors:
        result = action()
    if not result:
        raise CanvasError(f"{failure} ({'; '.join(text for _, text in errors)}); {advice}")
    return result


def core_hints(glfw: Any) -> dict[int, int]:
    """Return the window hints that give the context which a canvas needs."""
    if launch.headless:
        return {glfw.CLIENT_API: glfw.NO_API}
    return {
        glfw.CONTEXT_VERSION_MAJOR: 3,
        glfw.CONTEXT_VERSION_MINOR: 3,
        glfw.OPENGL_PROFILE: glfw.OPENGL_CORE_PROFILE,
        glfw.OPENGL_FORWARD_COMPAT: True,
    }


def start_glfw() -> Any:
    """Return the glfw module, ready for use."""
    glfw = load_glfw()
    if _connected - {os.getpid()}:  # Two processes would talk over one connection.
        raise CanvasError(
            "this process was forked from one that had opened a window, and cannot open another; "
            'start it with multiprocessing.get_context("spawn")'
        )
    if launch.headless:
        ask_for_no_display(glfw)
    try:
        _attempt(glfw, glfw.init, "there is no display to open a window on", _NO_DISPLAY)
    except CanvasError:
        if cause := wrong_build(glfw):
            raise CanvasError(f"no window can be opened: {cause}") from None
        raise
    if not launch.headless:
        _connected.add(os.getpid())
    return glfw


class Surface:
    """Making one makes its context current. `undo` is given what destroys it. It has the objects of `share`."""

    def __init__(
        self,
        undo: ExitStack,
        width: int,
        height: int,
        title: str,
        hints: Mapping[int, int],
        share: Canvas | None = None,
    ) -> None:
        glfw = self.glfw = start_glfw()
        self._thread = threading.get_ident()
        self._binding: native.Binding | None = None
        self._offscreen: offscreen.OffscreenContext | None = None
        # The canvas's own target has depth and stencil.
        hints = {glfw.DEPTH_BITS: 0, glfw.STENCIL_BITS: 0, **hints}
        self.handle = self._create(width, height, title, hints, share._glfw_window if share else None)
        undo.callback(glfw.destroy_window, self.handle)
        if launch.headless:
            self._offscreen = open_device(share=share._offscreen if share else None)
            undo.callback(self._offscreen.release)
        self.load = offscreen.kind.load_function if self._offscreen else native.untranslated(glfw.get_proc_address)
        self.activate()
        self._binding = native.required_binding()
        self._frame_callbacks = FrameCallbacks(undo, glfw, self.handle) if on_wayland(glfw) else None

    def _create(self, width: int, height: int, title: str, hints: Mapping[int, int], share: Any = None) -> Any:
        if max(width, height) > _LONGEST_SIDE:
            raise CanvasError(f"{width} x {height} is too large: a window has at most {_LONGEST_SIDE} pixels a side")
        glfw = self.glfw
        title = title.encode(errors="replace").decode()
        glfw.default_window_hints()
        for hint, value in {**hints, **core_hints(glfw)}.items():
            glfw.window_hint(hint, int(value))
        native.release_current()
        try:
            with native.for_library():
                with catching_errors(glfw):  # WGL calls it an error to let go of no context.
                    glfw.make_context_current(None)  # Or glfw would bind its last window again when it is done.
                return _attempt(
                    glfw,
                    lambda: glfw.create_window(width, height, title, None, share),
                    "the window could not be opened",
                    INSTALL_DRIVER,
                )
        finally:
            glfw.default_window_hints()

    def lend_to(self, canvas: Canvas) -> None:
        """Let later canvases share with one that draws with this context."""
        canvas._offscreen, canvas._glfw_window = self._offscreen, None if self._offscreen else self.handle

    def activate(self) -> None:
        if self._binding and self._binding.is_current():
            return
        if threading.get_ident() != self._thread:  # GLX would end the process, and macOS would let both threads draw.
            raise CanvasError("a window can be drawn on only by the thread that opened it")
        if self._binding:
            native.release_current()
        if self._offscreen:
            self._offscreen.activate()
        else:
            self.glfw.make_context_current(self.handle)

    @property
    def size(self) -> tuple[int, int]:
        """The size in pixels. A minimised window has none."""
        width, height = self.glfw.get_framebuffer_size(self.handle)
        return width, height

    def set_vsync(self, on: bool) -> None:
        if not self._offscreen:
            self.activate()
            self.glfw.swap_interval(int(on and not self._frame_callbacks))
        if self._frame_callbacks:
            self._frame_callbacks.wanted = on

    def swap(self) -> None:
        if self._frame_callbacks:
            self._frame_callbacks.wait()
        if not self._offscreen:
            self.glfw.swap_buffers(self.handle)
