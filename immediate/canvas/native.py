"""Which native context is current on this thread, on systems where EGL and GLX can meet in one process.

A thread may hold a context of only one of the two, so switching canvases must release the other's first.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from immediate.generated.constants import GL_VERSION

CORE_VERSION = (3, 3)

_LIBRARIES = {"egl": ["libEGL.so.1"], "glX": ["libGLX.so.0", "libGL.so.1"]}
_EGL_DRAW, _EGL_READ = 0x3059, 0x305A
_loaded: dict[str, ctypes.CDLL] = {}

Loader = Callable[[str], int | None]  # Finds the address of one of the current context's functions.


class _Acting(threading.local):
    for_library = False


acting = _Acting()
vendor_loaders: list[Loader] = []  # Each finds a function of the real driver, if that is behind the vendor library.


@contextlib.contextmanager
def for_library() -> Iterator[None]:
    """Tell the vendor library that what is made, bound or released within is not the program's doing."""
    earlier, acting.for_library = acting.for_library, True
    try:
        yield
    finally:
        acting.for_library = earlier


def untranslated(load: Loader) -> Loader:
    """Return a loader that gives the driver's own functions, where `load` would give those of the vendor library."""
    return lambda name: next(filter(None, (find(name) for find in vendor_loaders)), None) or load(name)


def is_newer_core(version: tuple[int, int], core: bool) -> bool:
    """Say whether a program asks for a context that a canvas can draw in, with more than it would be given."""
    return core and version > CORE_VERSION


def _library(api: str) -> ctypes.CDLL | None:
    """Return an API's library if the process has loaded it. Otherwise none of its contexts can exist."""
    if api not in _loaded and sys.platform not in ("win32", "darwin"):
        for name in _LIBRARIES[api]:
            try:
                library = _loaded[api] = ctypes.CDLL(name, os.RTLD_NOLOAD)
            except OSError:
                continue
            for query in ("Context", "Display", *(["Surface"] if api == "egl" else ["Drawable", "ReadDrawable"])):
                getattr(library, f"{api}GetCurrent{query}").restype = ctypes.c_void_p
            break
    return _loaded.get(api)


def address_of_function(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def _mesa_probe() -> tuple[int, int] | None:
    """libglvnd makes a system call each time that it is asked for the current context. Mesa's own library does not."""
    try:
        mesa = ctypes.CDLL("libglapi.so.0", os.RTLD_NOLOAD)
        asking, load = mesa._glapi_get_context, mesa._glapi_get_proc_address
    except (OSError, AttributeError):
        return None
    asking.restype = load.restype = ctypes.c_void_p
    if not asking():
        return None
    # Mesa's context may be an OSMesa one, beside another driver's. Each context has its own copy of this string.
    get_string = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_uint)
    versions = {get_string(each or 0)(GL_VERSION) for each in (load(b"glGetString"), current_loader()("glGetString"))}
    return (address_of_function(asking), asking()) if len(versions) == 1 else None


class Binding(NamedTuple):
    api: str
    display: int | None
    draw: int | None
    read: int | None
    context: int | None

    def is_current(self) -> bool:
        return bool(getattr(_loaded[self.api], f"{self.api}GetCurrentContext")() == self.context)

    def probe(self) -> tuple[int, int]:
        """Return the address of a C function, and what it gives while the context is current."""
        asking = getattr(_loaded[self.api], f"{self.api}GetCurrentContext")
        return (self.is_current() and _mesa_probe()) or (address_of_function(asking), self.context or 0)

    def bind(self) -> bool:
        function = "eglMakeCurrent" if self.api == "egl" else "glXMakeContextCurrent"
        with for_library():
            return bool(getattr(_loaded[self.api], function)(*map(ctypes.c_void_p, self[1:])))


# The contexts of attached canvases, and whether another canvas took the thread from each. Only then is it safe
# to bind one again: if its owner let go of it, it may be gone, and binding a dead GLX context ends the process.
displaced: dict[Binding, bool] = {}


def current_binding() -> Binding | None:
    if (egl := _library("egl")) and (context := egl.eglGetCurrentContext()):
        surfaces = egl.eglGetCurrentSurface(_EGL_DRAW), egl.eglGetCurrentSurface(_EGL_READ)
        return Binding("egl", egl.eglGetCurrentDisplay(), *surfaces, context)
    if (glx := _library("glX")) and (context := glx.glXGetCurrentContext()):
        drawables = glx.glXGetCurrentDrawable(), glx.glXGetCurrentReadDrawable()
        return Binding("glX", glx.glXGetCurrentDisplay(), *drawables, context)
    return None


def current_loader() -> Loader:
    """Return what finds the functions of the context that is current, whoever made it."""
    if binding := current_binding():
        find = getattr(_loaded[binding.api], f"{binding.api}GetProcAddress")
        find.argtypes, find.restype = [ctypes.c_char_p], ctypes.c_void_p
        return untranslated(lambda name: find(name.encode()))
    import glcontext

    load: Loader = glcontext.default_backend()(mode="detect", glversion=330).load
    return load


def release_current() -> None:
    """Leave this thread with no context."""
    if binding := current_binding():
        binding._replace(draw=None, read=None, context=None).bind()
        if binding in displaced:
            displaced[binding] = True
