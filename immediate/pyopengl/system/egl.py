"""EGL's types and errors."""

from __future__ import annotations

import contextlib
import ctypes
import functools
from typing import Any

from immediate.errors import describe_call
from immediate.generated.egl_names import MODULES, SIGNATURES
from immediate.pyopengl.error import EGLError
from immediate.pyopengl.system.functions import Api
from immediate.pyopengl.system.handles import opaque_pointer_cls

_SUCCESS, _NONE, _OPENGL_API = 0x3000, 0x3038, 0x30A2
_VERSION, _EXTENSIONS = 0x3054, 0x3055
_HANDLES = (
    "EGLConfig, EGLContext, EGLDisplay, EGLSurface, EGLClientBuffer, EGLImage EGLImageKHR, EGLDeviceEXT, EGLStreamKHR, "
    "EGLOutputLayerEXT, EGLOutputPortEXT, EGLSync EGLSyncKHR EGLSyncNV, EGLNativeDisplayType NativeDisplayType, "
    "EGLNativePixmapType NativePixmapType, EGLNativeWindowType NativeWindowType"
)
_POINTER, _SIZE, _INT = ctypes.c_void_p, ctypes.c_ssize_t, ctypes.c_int32
_ALIASES: dict[str, Any] = {
    **{names: opaque_pointer_cls(names.split()[0]) for names in _HANDLES.split(", ")},
    "EGLBoolean EGLenum": ctypes.c_uint32,
    "EGLint c_int EGLNativeFileDescriptorKHR": _INT,
    "EGLTime EGLTimeKHR EGLTimeNV EGLuint64KHR EGLuint64NV": ctypes.c_uint64,
    "EGLnsecsANDROID": ctypes.c_int64,
    "EGLAttrib EGLAttribKHR EGLsizeiANDROID": _SIZE,
    "EGLScreenMESA EGLModeMESA": ctypes.c_ulong,
    "EGLLabelKHR EGLObjectKHR": _POINTER,
    "EGLSetBlobFuncANDROID": ctypes.CFUNCTYPE(None, _POINTER, _SIZE, _POINTER, _SIZE),
    "EGLGetBlobFuncANDROID": ctypes.CFUNCTYPE(_SIZE, _POINTER, _SIZE, _POINTER, _SIZE),
    "EGLDEBUGPROCKHR": ctypes.CFUNCTYPE(
        None, ctypes.c_uint, ctypes.c_char_p, _INT, _POINTER, _POINTER, ctypes.c_char_p
    ),
}


class EGLClientPixmapHI(ctypes.Structure):
    _fields_ = [("pData", _POINTER), ("iWidth", _INT), ("iHeight", _INT), ("iStride", _INT)]


class wl_display(ctypes.Structure):
    pass


TYPES = {name: kind for names, kind in _ALIASES.items() for name in names.split()}
TYPES |= {"EGLClientPixmapHI": EGLClientPixmapHI, "wl_display": wl_display}


@functools.cache
def _error_names() -> dict[int, Any]:
    words = (word.partition("=") for entry in MODULES.values() for word in entry.split())
    kinds = ("EGL_SUCCESS", "EGL_BAD_", "EGL_NOT_INITIALIZED", "EGL_CONTEXT_LOST")
    return {int(value, 16): API.constant(name, value) for name, _, value in words if name.startswith(kinds)}


def eglErrorName(value: int) -> Any:
    """Return an error code as a constant that prints by name."""
    return _error_names().get(value, value)


def _check(name: str, arguments: tuple[Any, ...], result: Any) -> None:
    if (code := API.function("eglGetError")()) != _SUCCESS:
        raise EGLError(eglErrorName(code), name, arguments, shown=describe_call(name, arguments, ""), result=result)


def _makes_desktop_context(name: str, given: dict[str, Any]) -> bool:
    return name == "eglCreateContext" and API.function("eglQueryAPI")() == _OPENGL_API


API = Api(("EGL",), MODULES, SIGNATURES, TYPES, _check, _makes_desktop_context, _NONE)


def egl_get_devices(max_count: int = 10) -> list[Any]:
    devices, count = (TYPES["EGLDeviceEXT"] * max_count)(), _INT()
    API.function("eglQueryDevicesEXT")(max_count, devices, count)
    return list(devices[: count.value])


def offered() -> tuple[bytes, list[bytes]]:
    """Return the version and the extensions of the current display, or else the default one, and of the library."""
    if not (query := API.function("eglQueryString")):
        return b"", []
    display = API.function("eglGetCurrentDisplay")() or API.function("eglGetDisplay")(None)
    version, extensions = b"", list[bytes]()
    for each in (None, display):
        with contextlib.suppress(EGLError):  # The display is not initialised.
            extensions += (query(each, _EXTENSIONS) or b"").split()
            version = query(each, _VERSION) or version
    return version, extensions
