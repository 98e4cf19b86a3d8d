"""Which native context is current on this thread: EGL's or GLX's, WGL's on Windows, or CGL's on macOS.

EGL and GLX can meet in one process. A thread may hold a context of only one of the two, so switching canvases must
release the other's first.
"""

from __future__ import annotations

import contextlib
import ctypes
import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from immediate.canvas import apis
from immediate.errors import CanvasError
from immediate.generated.constants import GL_VERSION

CORE_VERSION = apis.VERSIONS[apis.DESKTOP]
# The name without a version exists only where development packages are installed.
EGL_LIBRARY = os.environ.get("IMMEDIATE_EGL_LIBRARY") or "libEGL.so.1"

# This system's APIs, by the prefix of their functions, and the libraries that may have each.
_LIBRARIES = {
    "win32": {"wgl": ["opengl32.dll"]},
    "darwin": {"CGL": ["/System/Library/Frameworks/OpenGL.framework/OpenGL"]},
}.get(sys.platform, {"egl": [EGL_LIBRARY], "glX": ["libGLX.so.0", "libGL.so.1"]})
_QUERIES = {
    "egl": ("Context", "Display", "Surface"),
    "glX": ("Context", "Display", "Drawable", "ReadDrawable"),
    "wgl": ("Context", "DC"),
    "CGL": ("Context",),
}
_WGL_FAILURES = (None, 1, 2, 3, ctypes.c_void_p(-1).value)  # Drivers differ in what wglGetProcAddress gives.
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


def _open_if_loaded(name: str) -> ctypes.CDLL | None:
    """On Windows, loading opengl32.dll first would keep a program from loading its own. macOS has only the one."""
    if sys.platform == "win32":
        find = ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_wchar_p)(("GetModuleHandleW", ctypes.windll.kernel32))
        return ctypes.CDLL(name, use_last_error=True) if find(name) else None
    try:
        return ctypes.CDLL(name, 0 if sys.platform == "darwin" else os.RTLD_NOLOAD)
    except OSError:
        return None


def _library(api: str) -> ctypes.CDLL | None:
    """Return an API's library if the process has loaded it. Otherwise none of its contexts can exist."""
    if api not in _loaded and (library := next(filter(None, map(_open_if_loaded, _LIBRARIES[api])), None)):
        for query in _QUERIES[api]:
            getattr(library, f"{api}GetCurrent{query}").restype = ctypes.c_void_p
        if api != "CGL":
            getattr(library, f"{api}GetProcAddress").restype = ctypes.c_void_p
        _loaded[api] = library
    return _loaded.get(api)


def load_library(api: str) -> ctypes.CDLL:
    """Return an API's library, in order to make a context."""
    if not _library(api):
        try:
            ctypes.CDLL(_LIBRARIES[api][0])
        except OSError as error:
            raise CanvasError(f"{_LIBRARIES[api][0]} could not be loaded ({error})") from None
    return _library(api) or _loaded[api]


def load_function(api: str, name: str) -> int | None:
    """Find a function of the current context, which is this API's."""
    library = _loaded[api]
    if api != "CGL":
        address: int | None = getattr(library, f"{api}GetProcAddress")(name.encode())
        if api != "wgl" or address not in _WGL_FAILURES:
            return address
    # The library itself exports all of them on macOS, and those of OpenGL 1.1 on Windows.
    return address_of_function(getattr(library, name)) if hasattr(library, name) else None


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
        behind_libglvnd = self.api in ("egl", "glX") and self.is_current()
        return (behind_libglvnd and _mesa_probe()) or (address_of_function(asking), self.context or 0)

    def bind(self) -> bool:
        library, (display, draw, read, context) = _loaded[self.api], map(ctypes.c_void_p, self[1:])
        if self.api == "wgl":
            return bool(library.wglMakeCurrent(draw, context))
        if self.api == "CGL":
            if library.CGLGetCurrentContext():
                library.glFlush()  # The other APIs do this for the context that a thread leaves.
            return not library.CGLSetCurrentContext(context)
        function = library.eglMakeCurrent if self.api == "egl" else library.glXMakeContextCurrent
        with for_library():
            return bool(function(display, draw, read, context))


# The contexts of attached canvases, and whether another canvas took the thread from each. Only then is it safe
# to bind one again: if its owner let go of it, it may be gone, and binding a dead GLX context ends the process.
displaced: dict[Binding, bool] = {}


def _places(api: str, library: ctypes.CDLL) -> tuple[int | None, int | None, int | None]:
    """Return the current context's display, and what it draws into and reads from."""
    if api == "egl":
        surface = library.eglGetCurrentSurface
        return library.eglGetCurrentDisplay(), surface(_EGL_DRAW), surface(_EGL_READ)
    if api == "glX":
        return library.glXGetCurrentDisplay(), library.glXGetCurrentDrawable(), library.glXGetCurrentReadDrawable()
    return None, library.wglGetCurrentDC() if api == "wgl" else None, None


def current_binding() -> Binding | None:
    for api in _LIBRARIES:
        if (library := _library(api)) and (context := getattr(library, f"{api}GetCurrentContext")()):
            return Binding(api, *_places(api, library), context)
    return None


def required_binding() -> Binding:
    """Return the binding of a context that the program has just made current, for a canvas to draw in."""
    if binding := current_binding():
        return binding
    names = " or ".join(map(str.upper, _LIBRARIES))
    raise CanvasError(f"no {names} context is current on this thread; make the window's or moderngl's current first")


def current_loader() -> Loader:
    """Return what finds the functions of the context that is current, whoever made it."""
    return untranslated(functools.partial(load_function, required_binding().api))


def release_current() -> None:
    """Leave this thread with no context."""
    if binding := current_binding():
        binding._replace(draw=None, read=None, context=None).bind()
        if binding in displaced:
            displaced[binding] = True
