"""A glfw window and its context. In a headless run the window is only pretended, and the context off-screen."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from immediate.advice import INSTALL_DRIVER
from immediate.canvas import apis, native, offscreen
from immediate.canvas.base import Canvas
from immediate.canvas.frame_callbacks import FrameCallbacks
from immediate.canvas.glfw_library import ask_for_no_display, load_glfw, on_wayland, wrong_build
from immediate.canvas.headless import open_device
from immediate.canvas.launch import launch
from immediate.core.device.software import ask_for_a_spare_thread
from immediate.errors import CanvasError

_NO_DISPLAY = (
    "set DISPLAY or WAYLAND_DISPLAY, or install a virtual display (`apt install xvfb`) and start the program "
    "with `xvfb-run`, or draw without a window through `immediate run --headless` or immediate.headless(width, height)"
)
LONGEST_SIDE = 32767  # X11 counts in 16 bits, and wraps a larger size round.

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


def context_hints(glfw: Any) -> list[dict[int, int]]:
    """Return each set of window hints that may give a context which a canvas can draw with, the best first."""
    if launch.headless:
        return [{glfw.CLIENT_API: glfw.NO_API}]
    choices: list[dict[int, int]] = []
    for api in apis.wanted():
        desktop = api == apis.DESKTOP
        hints = dict(zip((glfw.CONTEXT_VERSION_MAJOR, glfw.CONTEXT_VERSION_MINOR), apis.VERSIONS[api], strict=True))
        hints[glfw.CLIENT_API] = glfw.OPENGL_API if desktop else glfw.OPENGL_ES_API
        hints[glfw.OPENGL_PROFILE] = glfw.OPENGL_CORE_PROFILE if desktop else glfw.OPENGL_ANY_PROFILE
        hints[glfw.OPENGL_FORWARD_COMPAT] = desktop
        # A driver that has only OpenGL ES has no GLX.
        choices += [hints] if desktop else [hints, hints | {glfw.CONTEXT_CREATION_API: glfw.EGL_CONTEXT_API}]
    return choices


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
    ask_for_a_spare_thread()
    try:
        _attempt(glfw, glfw.init, "there is no display to open a window on", _NO_DISPLAY)
    except CanvasError:
        if cause := wrong_build(glfw):
            raise CanvasError(f"no window can be opened: {cause}") from None
        raise
    if not launch.headless:
        _connected.add(os.getpid())
    return glfw


def pixels_per_unit(glfw: Any, handle: Any) -> float:
    """glfw counts places and sizes in screen units, which on macOS and Wayland are larger than pixels."""
    units = glfw.get_window_size(handle)[0]
    return float(glfw.get_framebuffer_size(handle)[0] / units) if units else 1


def size_in_units(width: float, height: float, scale: float) -> tuple[int, int]:
    """Return the window size that is nearest to so many pixels."""
    return max(round(width / scale), 1), max(round(height / scale), 1)


def _encodable(title: str) -> str:
    return title.encode(errors="replace").decode()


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
        self._windowed = (0, 0, width, height)  # The place and the size to go back to from full screen.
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
        if max(width, height) > LONGEST_SIDE:
            raise CanvasError(f"{width} x {height} is too large: a window has at most {LONGEST_SIDE} pixels a side")
        glfw = self.glfw

        def create(context: Mapping[int, int]) -> Any:
            glfw.default_window_hints()
            for hint, value in {**hints, **context}.items():
                glfw.window_hint(hint, int(value))
            return glfw.create_window(width, height, _encodable(title), None, share)

        native.release_current()
        try:
            with native.for_library():
                with catching_errors(glfw):  # WGL calls it an error to let go of no context.
                    glfw.make_context_current(None)  # Or glfw would bind its last window again when it is done.
                return _attempt(
                    glfw,
                    lambda: next(filter(None, map(create, context_hints(glfw))), None),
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

    def set_size(self, width: int, height: int) -> None:
        """Ask for the size in screen units that is nearest to so many pixels."""
        size = size_in_units(width, height, pixels_per_unit(self.glfw, self.handle))
        if self.is_fullscreen:  # There, glfw would change the video mode.
            self._windowed = (*self._windowed[:2], *size)
            self.set_fullscreen(False)
        else:
            self.glfw.set_window_size(self.handle, *size)

    def set_title(self, title: str) -> None:
        self.glfw.set_window_title(self.handle, _encodable(title))

    @property
    def is_fullscreen(self) -> bool:
        return bool(self.glfw.get_window_monitor(self.handle))

    def set_fullscreen(self, on: bool, size: tuple[int, int] | None = None, rate: int | None = None) -> None:
        """Fill the window's monitor, or go back. With a size or a rate, it is the primary one, in the nearest mode."""
        glfw, handle = self.glfw, self.handle
        if on:
            if not self.is_fullscreen:
                place = (0, 0) if on_wayland(glfw) else glfw.get_window_pos(handle)
                self._windowed = (*place, *glfw.get_window_size(handle))
            left, top, width, height = self._windowed
            monitor = self._monitor_at(None if size or rate else (left + width // 2, top + height // 2))
            mode = glfw.get_video_mode(monitor)
            glfw.set_window_monitor(handle, monitor, 0, 0, *(size or mode.size), rate or glfw.DONT_CARE)
        elif self.is_fullscreen:
            glfw.set_window_monitor(handle, None, *self._windowed, glfw.DONT_CARE)

    def _monitor_at(self, place: tuple[int, int] | None) -> Any:
        """Off every monitor, and on Wayland, where a window has no known place, it is the primary one."""
        glfw = self.glfw
        for monitor in glfw.get_monitors() if place and not on_wayland(glfw) else ():
            (left, top), (width, height) = glfw.get_monitor_pos(monitor), glfw.get_video_mode(monitor).size
            if place and 0 <= place[0] - left < width and 0 <= place[1] - top < height:
                return monitor
        if not (monitor := glfw.get_primary_monitor()):
            raise CanvasError("fullscreen: the display has no monitor to fill")
        return monitor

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
