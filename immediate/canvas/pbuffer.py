"""An EGL context that has a framebuffer 0, as a window's has, and needs no display."""

from __future__ import annotations

from ctypes import byref, c_int, c_void_p

from immediate.canvas import native
from immediate.canvas.egl import attribute_list
from immediate.core.device.target import Visual
from immediate.errors import CanvasError

_ALPHA_SIZE, _RED_SIZE, _DEPTH_SIZE, _STENCIL_SIZE, _SAMPLES = 0x3021, 0x3024, 0x3025, 0x3026, 0x3031
_WIDTH, _HEIGHT = 0x3057, 0x3056
_OPENGL_API = 0x30A2
_FOR_OPENGL_PBUFFERS = (0x3033, 0x1, 0x3040, 0x8)
_VERSION_3_3, _FORWARD_COMPATIBLE = (0x3098, 3, 0x30FB, 3), (0x30FC, 0x2)  # The profile is core unless one is named.
_MOST_SAMPLES, _MOST_CONFIGS = 32, 1024


class Pbuffer:
    """A core context of desktop OpenGL on an EGL display. Making one makes it current."""

    def __init__(self, display: int, size: tuple[int, int], visual: Visual, forward: bool) -> None:
        egl, self._display = native.load_library("egl"), c_void_p(display)
        egl.eglCreatePbufferSurface.restype = egl.eglCreateContext.restype = c_void_p
        self._egl, self._surface = egl, c_void_p()
        self._config = self._choose(visual)
        egl.eglBindAPI(_OPENGL_API)
        wanted = attribute_list(*_VERSION_3_3, *_FORWARD_COMPATIBLE * forward)
        with native.for_library():
            self._context = c_void_p(egl.eglCreateContext(self._display, self._config, None, wanted))
        if not self._context:
            raise CanvasError(
                "moderngl needs OpenGL 3.3, and this device lacks it; set IMMEDIATE_DEVICE to choose another device"
            )
        self.resize(size)

    def _choose(self, visual: Visual) -> c_void_p:
        """As a toolkit does, settle for fewer samples than were asked for."""
        buffers = (_ALPHA_SIZE, 8 * visual.alpha, _DEPTH_SIZE, 24 * visual.depth, _STENCIL_SIZE, 8 * visual.stencil)
        found, count, red_bits = (c_void_p * _MOST_CONFIGS)(), c_int(), c_int()
        for samples in range(min(visual.samples, _MOST_SAMPLES), -1, -1):
            wanted = attribute_list(*_FOR_OPENGL_PBUFFERS, *buffers, _SAMPLES, samples)
            self._egl.eglChooseConfig(self._display, wanted, found, _MOST_CONFIGS, byref(count))
            for config in map(c_void_p, found[: count.value]):  # Asking for 8 bits would put those with more first.
                self._egl.eglGetConfigAttrib(self._display, config, _RED_SIZE, byref(red_bits))
                if red_bits.value == 8:
                    return config
        raise CanvasError(
            "this device has no pbuffer for desktop OpenGL; set IMMEDIATE_DEVICE to choose another device"
        )

    def resize(self, size: tuple[int, int]) -> None:
        """The picture is lost, as a window's is."""
        wanted = attribute_list(_WIDTH, size[0], _HEIGHT, size[1])
        if not (surface := self._egl.eglCreatePbufferSurface(self._display, self._config, wanted)):
            raise CanvasError(f"the driver could not allocate {size[0]} x {size[1]} pixels; open a smaller window")
        earlier, self._surface, self.size = self._surface, c_void_p(surface), size
        self.activate()
        if earlier:
            self._egl.eglDestroySurface(self._display, earlier)

    def activate(self) -> None:
        native.release_current()
        self._egl.eglBindAPI(_OPENGL_API)  # Each thread has its own choice.
        surface = self._surface.value
        if not native.Binding("egl", self._display.value, surface, surface, self._context.value).bind():
            raise CanvasError("the window's context could not be made current; is another thread using it?")

    def release(self) -> None:
        if self._egl.eglGetCurrentContext() == self._context.value:
            native.release_current()
        self._egl.eglDestroySurface(self._display, self._surface)
        self._egl.eglDestroyContext(self._display, self._context)
