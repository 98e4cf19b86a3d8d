"""The one window that all off-screen contexts are bound to on Windows. Nothing is drawn in it, and it is never shown.

It is not glfw's: a headless run has glfw on its null platform, and a program may end glfw at any time.
"""

from __future__ import annotations

import ctypes
import queue
import threading
from ctypes import byref, c_int, c_ubyte, c_uint, c_ushort, c_void_p, c_wchar_p

from immediate.errors import CanvasError

_CLASS_NAME = "immediate hidden window"
_OWN_DEVICE_CONTEXT = 0x20
_POPUP, _CLIP_SIBLINGS, _CLIP_CHILDREN = 0x80000000, 0x04000000, 0x02000000
_DOUBLE_BUFFER, _DRAW_TO_WINDOW, _SUPPORT_OPENGL = 0x1, 0x4, 0x20
_MESSAGE_WORDS = 8  # Room for a MSG.


class _WindowClass(ctypes.Structure):
    """WNDCLASSW."""

    _fields_ = (
        *(("style", c_uint), ("procedure", c_void_p), ("extra_bytes", c_int * 2), ("instance", c_void_p)),
        *(("icon_cursor_and_brush", c_void_p * 3), ("menu", c_wchar_p), ("name", c_wchar_p)),
    )


class _PixelFormat(ctypes.Structure):
    """PIXELFORMATDESCRIPTOR."""

    _fields_ = (
        *(("size", c_ushort), ("version", c_ushort), ("flags", c_uint)),
        *(("pixel_type", c_ubyte), ("color_bits", c_ubyte), ("other_buffers", c_ubyte * 30)),
    )


def check(succeeded: object, cause: str) -> None:
    """Raise if the last call to a library that was opened with `use_last_error` failed."""
    if not succeeded:
        code = ctypes.get_last_error()  # type: ignore[attr-defined,unused-ignore]
        raise CanvasError(f"{cause} (Windows error {code & 0xFFFFFFFF:#x})")


def _open(user: ctypes.CDLL) -> int:
    kernel, gdi = ctypes.CDLL("kernel32"), ctypes.CDLL("gdi32", use_last_error=True)
    kernel.GetModuleHandleW.restype = user.CreateWindowExW.restype = user.GetDC.restype = c_void_p
    instance = c_void_p(kernel.GetModuleHandleW(None))
    procedure = ctypes.cast(user.DefWindowProcW, c_void_p)
    # This fails harmlessly where an earlier attempt has registered the class.
    user.RegisterClassW(byref(_WindowClass(_OWN_DEVICE_CONTEXT, procedure, instance=instance, name=_CLASS_NAME)))
    style = c_uint(_POPUP | _CLIP_SIBLINGS | _CLIP_CHILDREN)
    window = user.CreateWindowExW(0, _CLASS_NAME, "", style, 0, 0, 1, 1, None, None, instance, None)
    check(window, "a hidden window could not be opened")
    found = c_void_p(user.GetDC(c_void_p(window)))
    flags = _DOUBLE_BUFFER | _DRAW_TO_WINDOW | _SUPPORT_OPENGL
    wanted = byref(_PixelFormat(ctypes.sizeof(_PixelFormat), 1, flags, color_bits=24))
    check(gdi.SetPixelFormat(found, gdi.ChoosePixelFormat(found, wanted), wanted), "the driver has no OpenGL")
    return found.value or 0


def _keep(result: queue.SimpleQueue[int | Exception]) -> None:
    """A window ends with the thread that opened it, and other programs wait for it to answer their broadcasts."""
    try:
        user = ctypes.CDLL("user32", use_last_error=True)
        result.put(_open(user))
    except Exception as error:
        result.put(error)
        return
    message = (c_void_p * _MESSAGE_WORDS)()
    while user.GetMessageW(message, None, 0, 0) > 0:
        pass  # It has answered what was sent. What was posted, such as a request to close, is dropped.


def open_hidden_window() -> int:
    """Return the device context of a new window, which lasts as long as the process."""
    result: queue.SimpleQueue[int | Exception] = queue.SimpleQueue()
    threading.Thread(target=_keep, args=[result], name=_CLASS_NAME, daemon=True).start()
    if isinstance(opened := result.get(), Exception):
        raise opened
    return opened
