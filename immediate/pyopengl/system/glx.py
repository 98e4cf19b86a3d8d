"""The types of GLX, and those of Xlib that it uses."""

from __future__ import annotations

import ctypes
import functools
from ctypes import POINTER, c_int, c_int64, c_uint, c_ulong, c_void_p
from typing import Any

from immediate.binding.arguments import read_attributes
from immediate.generated.glx_names import MODULES, SIGNATURES
from immediate.pyopengl import c_types
from immediate.pyopengl.system.functions import Api
from immediate.pyopengl.system.loader import loadLibrary

_VERSION, _PROFILE_MASK, _ES_BIT = 2, 0x9126, 0x4
_IDS = (
    "XID VisualID Colormap Font Pixmap Window GLXPixmap GLXDrawable GLXFBConfigID GLXContextID GLXWindow GLXPbuffer "
    "GLXPbufferSGIX GLXVideoSourceSGIX GLXVideoCaptureDeviceNV"
)


def _structure(name: str, *groups: tuple[str, Any], base: type = ctypes.Structure) -> Any:
    return type(name, (base,), {"_fields_": [(field, kind) for fields, kind in groups for field in fields.split()]})


Display, _Context, _Config = (_structure(name, ("_opaque", c_int)) for name in ("Display", "GLXContext", "GLXFBConfig"))
_COLORS = ("class", c_int), ("red_mask green_mask blue_mask", c_ulong)
_EVENT = ("serial", c_ulong), ("send_event", c_int), ("display", POINTER(Display)), ("drawable", c_ulong)
_Visual = _structure(
    "Visual", ("ext_data", c_void_p), ("visualid", c_ulong), *_COLORS, ("bits_per_rgb map_entries", c_int)
)
XVisualInfo = _structure(
    "XVisualInfo",
    *(("visual", POINTER(_Visual)), ("visualid", c_ulong), ("screen depth", c_int)),
    *(*_COLORS, ("colormap_size bits_per_rgb", c_int)),
)
_Clobber = _structure(
    "GLXPbufferClobberEvent",
    *(("event_type draw_type", c_int), *_EVENT),
    *(("buffer_mask aux_buffer", c_uint), ("x y width height count", c_int)),
)
_Swapped = _structure(
    "GLXBufferSwapComplete", ("type", c_int), *_EVENT, ("event_type", c_int), ("ust msc sbc", c_int64)
)
_Event = _structure(
    "GLXEvent",
    *(("glxpbufferclobber", _Clobber), ("glxbufferswapcomplete", _Swapped), ("pad", ctypes.c_long * 24)),
    base=ctypes.Union,
)
_Hyperpipe = _structure(
    "GLXHyperpipeConfigSGIX",
    *(("pipeName", ctypes.c_char * 80), ("channel", c_int), ("participationType", c_uint), ("timeSlice", c_int)),
)

TYPES: dict[str, Any] = {
    **{name: value for name, value in vars(ctypes).items() if not name.startswith("_")},  # They leak from PyOpenGL's.
    **c_types.TYPES,
    **dict.fromkeys(_IDS.split(), c_ulong),
    **{kind.__name__: kind for kind in (Display, _Visual, XVisualInfo, _Clobber, _Swapped, _Event, _Hyperpipe)},
    **{"struct__XDisplay": Display, "struct___GLXcontextRec": _Context, "struct___GLXFBConfigRec": _Config},
    **{"GLXContext": POINTER(_Context), "GLXFBConfig": POINTER(_Config), "GLXFBConfigSGIX": POINTER(_Config)},
    **{"Bool": c_uint, "Status": c_int, "GLXVideoDeviceNV": c_uint, "XPointer": ctypes.c_char_p, "c_void": None},
    "__GLXextFuncPtr": ctypes.CFUNCTYPE(None),
}


def _makes_desktop_context(name: str, given: dict[str, Any]) -> bool:
    if name != "glXCreateContextAttribsARB":
        return name.startswith("glXCreate") and "Context" in name
    return not read_attributes(given["attrib_list"]).get(_PROFILE_MASK, 0) & _ES_BIT


API = Api(("GLX",), MODULES, SIGNATURES, TYPES, None, _makes_desktop_context, list_end=0)


@functools.cache
def _xlib() -> Any:
    if xlib := loadLibrary(ctypes.CDLL, "X11"):
        xlib.XOpenDisplay.restype = POINTER(Display)
    return xlib


@functools.cache
def _default_display() -> Any:
    return _xlib() and _xlib().XOpenDisplay(None)


def offered() -> tuple[bytes, list[bytes]]:
    """Return the version and the extensions of the current display, or else the default one."""
    current = API.function("glXGetCurrentDisplay")
    if not (display := current and (current() or _default_display())):
        return b"", []
    extensions = API.function("glXQueryExtensionsString")(display, _xlib().XDefaultScreen(display))
    return API.function("glXGetClientString")(display, _VERSION) or b"", (extensions or b"").split()
