"""Make a core context on Windows, on a hidden window."""

from __future__ import annotations

import ctypes
import functools
import threading
from collections.abc import Iterator
from ctypes import c_int, c_void_p
from typing import Any

from immediate.canvas import apis, native
from immediate.canvas.bound_context import BoundContext
from immediate.canvas.hidden_window import check, open_hidden_window
from immediate.errors import CanvasError

_MAJOR_VERSION, _MINOR_VERSION = 0x2091, 0x2092
_FLAGS, _FORWARD_BIT = 0x2094, 0x2
_PROFILE_MASK, _CORE_PROFILE_BIT = 0x9126, 0x1

_lock = threading.RLock()


def displays() -> Iterator[int]:
    """WGL has no way to choose a GPU, so the one device is the one that Windows gives to this program."""
    yield 0


@functools.cache
def _device_context() -> int:
    native.load_library("wgl")  # The window's pixel format comes from the library that is loaded.
    return open_hidden_window()


@functools.cache
def _creator() -> Any:
    """Return wglCreateContextAttribsARB, which only an old kind of context can find."""
    wgl, device = native.load_library("wgl"), _device_context()
    wgl.wglCreateContext.restype = c_void_p
    old = native.Binding("wgl", None, device, None, wgl.wglCreateContext(c_void_p(device)))
    check(old.context, "the driver has no OpenGL")
    native.release_current()
    address = old.bind() and native.load_function("wgl", "wglCreateContextAttribsARB")
    native.release_current()
    wgl.wglDeleteContext(c_void_p(old.context))
    if not address:
        raise CanvasError("the driver has no core profile")
    return ctypes.CFUNCTYPE(c_void_p, c_void_p, c_void_p, c_void_p, use_last_error=True)(address)


def _create(share: int | None) -> int:
    major, minor = native.CORE_VERSION
    core = (_MAJOR_VERSION, major, _MINOR_VERSION, minor, _PROFILE_MASK, _CORE_PROFILE_BIT, _FLAGS, _FORWARD_BIT, 0)
    handle: int = _creator()(_device_context(), share, (c_int * len(core))(*core))
    check(handle, apis.SHARING_REFUSED if share else f"the driver has no {apis.NAMES[apis.DESKTOP]}")
    return handle


def _delete(handle: int | None) -> None:
    native.load_library("wgl").wglDeleteContext(c_void_p(handle))


class _Anchor:
    """A context that is never current, for a group to share with. Drivers refuse one that another thread is using."""

    def __init__(self) -> None:
        self._handle, self._members = _create(None), 0

    def add_member(self) -> int:
        self._members += 1
        try:
            return _create(self._handle)
        except CanvasError:
            self.drop_member()
            raise

    def drop_member(self) -> None:
        self._members -= 1
        if not self._members:
            _delete(self._handle)


class WGLContext(BoundContext):
    """A 3.3 forward-compatible core context. It has the objects of `share`, which must not have been released."""

    def __init__(self, display: int, share: WGLContext | None = None) -> None:
        with _lock:
            self._anchor: _Anchor = share._anchor if share else _Anchor()
            super().__init__(display, native.Binding("wgl", None, _device_context(), None, self._anchor.add_member()))

    def _destroy(self) -> None:
        with _lock:
            _delete(self._binding.context)
            self._anchor.drop_member()
