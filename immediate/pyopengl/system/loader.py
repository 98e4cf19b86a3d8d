"""`OpenGL.platform.ctypesloader`: open the system's libraries, and find functions in them."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import sys
from typing import Any

from immediate.errors import CanvasError
from immediate.importing import standard_modules_first
from immediate.vendor import setup

__all__ = ["buildFunction", "loadLibrary"]

# By PyOpenGL's name for a library: the files to try, and Debian's package.
LIBRARIES = {
    "GL": ("GL OpenGL", "libgl1"),
    "EGL": ("EGL", "libegl1"),
    "GLX": ("GLX GL", "libglx0"),
    "GLES1": ("GLESv1_CM", "libgles1"),
    "GLES2": ("GLESv2", "libgles2"),
    "GLES3": ("GLESv2", "libgles2"),
}


def loadLibrary(dllType: Any, name: str, mode: int = ctypes.RTLD_GLOBAL) -> Any:
    """Open a library by a short name such as "GL". If there is none, return None on Linux, and elsewhere raise."""
    kind = dllType._dlltype if isinstance(dllType, ctypes.LibraryLoader) else dllType
    if not sys.platform.startswith("linux"):
        with standard_modules_first():
            from ctypes.util import find_library

        return kind(find_library(name) or name, mode)
    for suffix in ("", *(f".{version}" for version in range(9, -1, -1))):
        with contextlib.suppress(OSError):
            return kind(f"lib{name}.so{suffix}", mode)
    return None


def buildFunction(functionType: Any, name: str, dll: ctypes.CDLL) -> Any:
    return functionType((name, dll))


@functools.cache
def library(name: str) -> ctypes.CDLL | None:
    """Open one of LIBRARIES. It is global, since C extensions such as MuJoCo's look for its symbols in the process."""
    for stem in LIBRARIES[name][0].split():
        with contextlib.suppress(OSError):
            if found := loadLibrary(ctypes.CDLL, stem):
                assert isinstance(found, ctypes.CDLL)
                return found
    return None


def address_of(function: str, *libraries: str) -> int | None:
    """Find a function in the first library that exports it, or that knows it as an extension's."""
    for found in filter(None, map(library, libraries)):
        with contextlib.suppress(AttributeError):
            return ctypes.cast(found[function], ctypes.c_void_p).value
        for finder in ("eglGetProcAddress", "glXGetProcAddressARB"):
            if hasattr(found, finder):
                find = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p)((finder, found))
                if address := find(function.encode()):
                    return int(address)
    return None


def why_untranslated() -> str:
    return setup.missing() or "call immediate.install() before anything loads OpenGL, or use `immediate run`"


def check_translated(call: str) -> None:
    """A desktop context is about to be made. Only the vendor library can give that a canvas."""
    if not setup.active():
        others = "immediate.headless and OpenGL.osmesa need no vendor library"
        raise CanvasError(f"{call}: OpenGL.GL could not draw in this context: {why_untranslated()}. {others}")
