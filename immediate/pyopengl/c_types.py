"""`OpenGL.raw.GL._types`: the C types beyond those of immediate.gl, and the other names that come with them."""

from __future__ import annotations

import ctypes
from typing import Any

from immediate import gl
from immediate.pyopengl.constant import Constant, named

_ALIASES: dict[str, Any] = {
    "GLvoid void": None,
    "GLcharARB": ctypes.c_char,
    "GLhalf GLhalfARB GLhalfNV": ctypes.c_ushort,
    "GLfixed GLclampx int32_t c_int": ctypes.c_int32,
    "GLhandle GLhandleARB": ctypes.c_uint,
    "GLulong": ctypes.c_ulong,
    "GLint64 GLint64EXT int64_t": ctypes.c_int64,
    "GLuint64 GLuint64EXT": ctypes.c_uint64,
    "GLintptrARB GLsizeiptrARB GLvdpauSurfaceNV": ctypes.c_ssize_t,
    "size_t": ctypes.c_size_t,
    "GLsync GLeglImageOES c_void_p": ctypes.c_void_p,
    "c_char_p": ctypes.c_char_p,
    "GLubyte_3": ctypes.c_ubyte * 3,
    "GLDEBUGPROC GLDEBUGPROCARB GLDEBUGPROCKHR": gl.GLDEBUGPROC,
    "GLDEBUGPROCAMD": ctypes.CFUNCTYPE(None, *[ctypes.c_uint] * 3, ctypes.c_int, ctypes.c_char_p, ctypes.c_void_p),
}
_TYPE_CONSTANTS = "FALSE TRUE BYTE UNSIGNED_BYTE SHORT UNSIGNED_SHORT INT UNSIGNED_INT FLOAT DOUBLE HALF_FLOAT"


def as_8_bit(text: Any, encoding: str = "utf-8") -> bytes:
    return text if isinstance(text, bytes) else str(text).encode(encoding)


# PyOpenGL's names for Python 2's types. They leak, so programs that use `long` or `unicode` run by luck.
OLD_NAMES = {"bytes": bytes, "unicode": str, "long": int, "integer_types": (int,), "as_8_bit": as_8_bit}
TYPES: dict[str, Any] = {
    **{name: kind for names, kind in _ALIASES.items() for name in names.split()},
    **{f"{name}_{count}": getattr(gl, name) * count for name in ("GLfloat", "GLdouble") for count in (2, 3, 4)},
    **{name: getattr(gl, name) for name in gl.__all__ if name.startswith("GL") and name[2].islower()},
    **named({f"GL_{name}": getattr(gl, f"GL_{name}") for name in _TYPE_CONSTANTS.split()}),
    **named({"GL_FIXED": 0x140C, "GL_UNSIGNED_INT64": 0x8BC2, "GL_HALF_NV": 0x1401}),
    **{"GL_CHAR": bytes, "GL_VOID_P": object()},
    **OLD_NAMES,
    **{"Constant": Constant, "ctypes": ctypes, "sizeof": ctypes.sizeof},
}
