"""Make a core context on macOS, with no window.

Only the main thread may make a window there, even a hidden one. Any thread may make a CGL context.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from ctypes import byref, c_int, c_void_p

from immediate.canvas import apis, native
from immediate.canvas.bound_context import BoundContext
from immediate.errors import CanvasError

_RENDERER_ID, _ACCELERATED, _ALLOW_OFFLINE_RENDERERS, _PROFILE = 70, 73, 96, 99
_CORE = 0x3200  # kCGLOGLPVersion_3_2_Core, which gives the newest core profile that the renderer has.
_SOFTWARE_RENDERER = 0x20400
# What asks for each device: the GPU that macOS prefers, even with no screen on it, and Apple's software renderer.
_DEVICES = ((_ACCELERATED, _ALLOW_OFFLINE_RENDERERS), (_RENDERER_ID, _SOFTWARE_RENDERER))

_users: set[int] = set()  # The process that has made a context.


def displays() -> Iterator[int]:
    if _users - {os.getpid()}:
        raise CanvasError(
            "this process was forked from one that had used the driver, which macOS does not allow; "
            'start workers with multiprocessing.get_context("spawn")'
        )
    return iter(range(len(_DEVICES)))


class CGLContext(BoundContext):
    """It has the objects of `share`, which must be of the same display and not yet released."""

    def __init__(self, display: int, share: CGLContext | None = None) -> None:
        cgl = self._cgl = native.load_library("CGL")
        _users.add(os.getpid())
        wanted = (_PROFILE, _CORE, *_DEVICES[display], 0)
        pixel_format, context = c_void_p(), c_void_p()
        error = cgl.CGLChoosePixelFormat((c_int * len(wanted))(*wanted), byref(pixel_format), byref(c_int()))
        if not pixel_format:
            raise CanvasError(f"the driver has no core profile (CGL error {error})")
        error = cgl.CGLCreateContext(pixel_format, c_void_p(share._binding.context if share else None), byref(context))
        cgl.CGLReleasePixelFormat(pixel_format)
        if error:
            cause = apis.SHARING_REFUSED if share else "the driver could not make a context"
            raise CanvasError(f"{cause} (CGL error {error})")
        super().__init__(display, native.Binding("CGL", None, None, None, context.value))

    def _destroy(self) -> None:
        self._cgl.CGLReleaseContext(c_void_p(self._binding.context))
