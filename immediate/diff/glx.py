"""The machine's own compatibility context, on a GLX pbuffer.

A pbuffer has a window's buffers, but no window manager can resize it and nothing can cover it. All is done with
ctypes, because importing PyOpenGL would fix its flags, such as ERROR_CHECKING, before the program has set them.
"""

from __future__ import annotations

import contextlib
import ctypes
import functools
from collections.abc import Iterator
from ctypes import POINTER, byref, c_char_p, c_int, c_ulong, c_void_p
from typing import Any

import numpy as np

from immediate.binding.arguments import Array
from immediate.canvas import native
from immediate.core.device.target import Visual
from immediate.diff.x_display import display_for_pbuffers, forgive_mismatched_images, open_display
from immediate.errors import CanvasError
from immediate.generated import constants as gl

_INSTALL = "install a driver that has it, such as Mesa: `apt install libgl1 libglx-mesa0 libgl1-mesa-dri`"
_DOUBLE, _RED, _GREEN, _BLUE, _ALPHA, _DEPTH, _STENCIL, _ACCUM_RED = 5, 8, 9, 10, 11, 12, 13, 14
_DRAWABLE_TYPE, _PBUFFER_BIT, _RGBA_TYPE, _SAMPLES = 0x8010, 4, 0x8014, 100001
_HEIGHT, _WIDTH = 0x8040, 0x8041
_RESULTS = {
    "glXChooseFBConfig": POINTER(c_void_p),
    "glXCreateNewContext": c_void_p,
    "glXGetCurrentContext": c_void_p,
    "glXCreatePbuffer": c_ulong,
    "glGetString": c_char_p,
}


@functools.cache
def _connection() -> tuple[Any, c_void_p]:
    try:
        library = ctypes.CDLL("libGL.so.1", ctypes.RTLD_GLOBAL)
    except OSError:
        raise CanvasError(f"this machine has no old OpenGL, as libGL.so.1 was not found; {_INSTALL}") from None
    for name, result in _RESULTS.items():
        getattr(library, name).restype = result
    if not (display := open_display(display_for_pbuffers())):
        raise CanvasError("the X display could not be opened; unset DISPLAY, and diff starts a virtual display itself")
    forgive_mismatched_images()
    return library, c_void_p(display)


class Calls:
    """The driver's functions, for the few calls that GLUT and the toolkit hooks make."""

    def __getattr__(self, name: str) -> Any:
        return getattr(_connection()[0], name)

    def glGetIntegerv(self, name: int) -> int:
        value = c_int()
        _connection()[0].glGetIntegerv(name, byref(value))
        return value.value


driver = Calls()


def _attributes(values: dict[int, int]) -> Any:
    return (c_int * (2 * len(values) + 1))(*(number for pair in values.items() for number in pair))


def _choose_config(visual: Visual) -> c_void_p:
    display = _connection()[1]
    wanted = {_DRAWABLE_TYPE: _PBUFFER_BIT, _DOUBLE: int(visual.double), _RED: 8, _GREEN: 8, _BLUE: 8}
    wanted |= {_ALPHA: 8 * visual.alpha, _DEPTH: 24 * visual.depth, _STENCIL: 8 * visual.stencil}

    def distance(config: c_void_p) -> list[int]:
        """GLX puts the deepest buffers first, where a window gets 8 bits of colour and 24 of depth."""
        distances, value = [], c_int()
        for name in (_RED, _ALPHA, _DEPTH):
            driver.glXGetFBConfigAttrib(display, config, name, byref(value))
            distances.append(abs(value.value - wanted[name]))
        return distances

    # As a canvas does, it settles for fewer samples, and has an accumulation buffer unasked.
    for samples in range(visual.samples, -1, -1):
        for accumulation in (1, 0):
            attributes, count = _attributes(wanted | {_SAMPLES: samples, _ACCUM_RED: accumulation}), c_int()
            if (found := driver.glXChooseFBConfig(display, 0, attributes, byref(count))) and count.value:
                return min(map(c_void_p, found[: count.value]), key=distance)
    raise CanvasError(f"the X display offers no old OpenGL with the buffers that the program asks for; {_INSTALL}")


class OldContext:
    """Making one makes it current."""

    def __init__(self, size: tuple[int, int], visual: Visual, share: OldContext | None = None) -> None:
        self._display, self._config, self._double = _connection()[1], _choose_config(visual), visual.double
        # The second is for reading and copying, so the program's state neither disturbs that nor is disturbed.
        self._context: c_void_p
        self._context, self._private = self._new_context(share), self._new_context()
        self._pbuffer = c_ulong()
        self._allocate((1, 1))
        self._longest_side = driver.glGetIntegerv(gl.GL_MAX_RENDERBUFFER_SIZE)
        self.resize(size)
        for box in (driver.glViewport, driver.glScissor):  # A context takes these from its first drawable.
            box(0, 0, *self.size)

    def _new_context(self, share: OldContext | None = None) -> c_void_p:
        partner = share._context if share else None
        with native.for_library():  # So the vendor library leaves the counting of its frames to us.
            context = driver.glXCreateNewContext(self._display, self._config, _RGBA_TYPE, partner, True)
        if not context:
            raise CanvasError(f"the X display gave no compatibility context; {_INSTALL}")
        return c_void_p(context)

    def _bind(self, context: c_void_p) -> None:
        if not driver.glXMakeContextCurrent(self._display, self._pbuffer, self._pbuffer, context):
            raise CanvasError("the compatibility context could not be made current")

    def activate(self) -> None:
        if driver.glXGetCurrentContext() != self._context.value:
            self._bind(self._context)

    @contextlib.contextmanager
    def _privately(self) -> Iterator[None]:
        earlier = native.current_binding()
        self._bind(self._private)
        try:
            yield
            driver.glFinish()
        finally:
            (earlier.bind if earlier else native.release_current)()

    def resize(self, size: tuple[int, int]) -> None:
        """Draw into new, cleared buffers from now on."""
        if max(size) > self._longest_side:  # Mesa would try, and fill the memory.
            raise CanvasError(f"the window is too large: this driver allows {self._longest_side} pixels a side")
        self._allocate((max(size[0], 1), max(size[1], 1)))

    def _allocate(self, size: tuple[int, int]) -> None:
        earlier, self.size = self._pbuffer, size
        attributes = _attributes({_WIDTH: self.size[0], _HEIGHT: self.size[1]})
        self._pbuffer = c_ulong(driver.glXCreatePbuffer(self._display, self._config, attributes))
        self._bind(self._context)
        with self._privately():
            driver.glDrawBuffer(gl.GL_FRONT_AND_BACK)
            driver.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT)
        if earlier:
            driver.glXDestroyPbuffer(self._display, earlier)

    def swap(self) -> None:
        """Copy the back buffer to the front. Some drivers ignore glXSwapBuffers for a pbuffer."""
        if self._double:
            with self._privately():
                driver.glReadBuffer(gl.GL_BACK)
                driver.glDrawBuffer(gl.GL_FRONT)
                whole = (0, 0, *self.size)
                driver.glBlitFramebuffer(*whole, *whole, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)

    def read(self, front: bool) -> Array:
        """Return RGBA bytes, with the top row first."""
        pixels = np.zeros((*self.size[::-1], 4), np.uint8)
        with self._privately():
            driver.glReadBuffer(gl.GL_BACK if self._double and not front else gl.GL_FRONT)
            driver.glReadPixels(0, 0, *self.size, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, c_void_p(pixels.ctypes.data))
        return pixels[::-1]

    def release(self) -> None:
        if driver.glXGetCurrentContext() == self._context.value:
            native.release_current()
        for context in (self._context, self._private):
            driver.glXDestroyContext(self._display, context)
        driver.glXDestroyPbuffer(self._display, self._pbuffer)  # Last, or softpipe crashes.
