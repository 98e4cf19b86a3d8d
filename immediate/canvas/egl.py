"""Find EGL's devices and make a core context on one, with no display and no surface."""

from __future__ import annotations

import ctypes
import functools
import os
from collections.abc import Iterator
from ctypes import byref, c_char_p, c_int, c_void_p
from typing import Any

from immediate.canvas import native
from immediate.core.device.software import is_software
from immediate.errors import CanvasError
from immediate.generated.constants import GL_RENDERER

LIBRARY = "libEGL.so.1"  # The name without a version exists only where development packages are installed.
INSTALL = (
    "install EGL and a driver, such as Mesa's software renderer: `apt install libegl1 libgl1-mesa-dri` on Debian "
    "or Ubuntu, `dnf install mesa-libEGL mesa-dri-drivers` on Fedora. macOS and Windows have no EGL: "
    "use immediate.window(width, height, visible=False) there"
)

_NONE, _OPENGL_API = 0x3038, 0x30A2
_PLATFORM_DEVICE, _PLATFORM_SURFACELESS = 0x313F, 0x31DD
_SURFACE_TYPE, _RENDERABLE_TYPE, _OPENGL_BIT = 0x3033, 0x3040, 0x8
_MAJOR_VERSION, _MINOR_VERSION = 0x3098, 0x30FB
_PROFILE_MASK, _CORE_PROFILE_BIT = 0x30FD, 0x1
_FLAGS, _FORWARD_BIT = 0x30FC, 0x2
_MOST_DEVICES = 64

_handles: set[int] = set()  # Of the contexts that were made here and still exist.
started: dict[int, tuple[int, str]] = {}  # By display: the process that has used it, and its renderer.


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(LIBRARY)
    except OSError:
        raise CanvasError(f"{LIBRARY} was not found; {INSTALL}") from None
    library.eglGetProcAddress.argtypes = [c_char_p]
    for name in ("eglGetProcAddress", "eglGetDisplay", "eglCreateContext", "eglGetCurrentContext"):
        getattr(library, name).restype = c_void_p
    return library


@native.untranslated
def load_function(name: str) -> int:
    return _library().eglGetProcAddress(name.encode()) or 0


def _extension(name: str, *types: Any) -> Any:
    address = load_function(name)
    return ctypes.CFUNCTYPE(*types)(address) if address else None


def _attributes(*values: int) -> Any:
    return (c_int * (len(values) + 1))(*values, _NONE)


def _display_after_fork(spare: int | None, inherited: dict[int, str]) -> int:
    """A display that a forked child inherits waits for ever on its parent's threads. Mesa's software has a spare."""
    if not spare or spare in inherited or not all(map(is_software, inherited.values())):
        raise CanvasError(
            "this process was forked from one that had used the driver, which cannot be shared; "
            'start workers with multiprocessing.get_context("spawn"), or before the first canvas'
        )
    return spare


def leave_thread() -> None:
    """Let go of this thread's context if it was made here. EGL would keep it for the thread even after its end."""
    if _handles and _library().eglGetCurrentContext() in _handles:
        native.release_current()
        _library().eglReleaseThread()


def displays() -> Iterator[int]:
    """Yield a display for each device, in EGL's order; where EGL lists none, the ones it offers unasked."""
    query = _extension("eglQueryDevicesEXT", c_int, c_int, c_void_p, c_void_p)
    get_display = _extension("eglGetPlatformDisplayEXT", c_void_p, c_int, c_void_p, c_void_p)
    found, count = (c_void_p * _MOST_DEVICES)(), c_int()
    if inherited := {display: name for display, (process, name) in started.copy().items() if process != os.getpid()}:
        yield _display_after_fork(get_display and get_display(_PLATFORM_SURFACELESS, None, None), inherited)
    elif query and get_display and query(_MOST_DEVICES, found, byref(count)) and count.value:
        for device in found[: count.value]:
            yield get_display(_PLATFORM_DEVICE, device, None) or 0
    else:
        surfaceless = get_display and get_display(_PLATFORM_SURFACELESS, None, None)
        yield surfaceless or _library().eglGetDisplay(None) or 0


class EGLContext:
    """A 3.3 forward-compatible core context. Making one makes it current.

    It has the objects of `share`, which must be of the same display and not yet released.
    """

    _handle: int

    def __init__(self, display: int, share: EGLContext | None = None) -> None:
        egl, self._display = _library(), c_void_p(display)
        self.display = display
        # The display is never terminated: it is one per device and process, and others may be using it.
        self._check(egl.eglInitialize(self._display, None, None), "it could not be initialised")
        config, count = c_void_p(), c_int()
        wanted = _attributes(_SURFACE_TYPE, 0, _RENDERABLE_TYPE, _OPENGL_BIT)
        egl.eglChooseConfig(self._display, wanted, byref(config), 1, byref(count))
        self._check(count.value and egl.eglBindAPI(_OPENGL_API), "it has no desktop OpenGL")
        core = _attributes(_MAJOR_VERSION, 3, _MINOR_VERSION, 3, _PROFILE_MASK, _CORE_PROFILE_BIT, _FLAGS, _FORWARD_BIT)
        with native.for_library():
            self._handle = egl.eglCreateContext(self._display, config, c_void_p(share._handle if share else None), core)
        self._check(
            self._handle,
            "it refused to share the objects of another context" if share else "it has no OpenGL 3.3 core profile",
        )
        try:
            self.activate()
        except CanvasError:
            self.release()
            raise
        self.renderer: str = _extension("glGetString", c_char_p, c_int)(GL_RENDERER).decode(errors="replace")
        _handles.add(self._handle)
        started[display] = os.getpid(), self.renderer

    @staticmethod
    def _check(succeeded: object, cause: str) -> None:
        if not succeeded:
            raise CanvasError(f"{cause} (EGL error {_library().eglGetError():#x})")

    def _is_current(self) -> bool:
        return bool(_library().eglGetCurrentContext() == self._handle)

    def activate(self) -> None:
        if not self._is_current():
            native.release_current()
            _library().eglBindAPI(_OPENGL_API)  # Each thread starts with OpenGL ES.
            made = _library().eglMakeCurrent(self._display, None, None, c_void_p(self._handle))
            self._check(made, "the canvas's context could not be made current; is another thread using it?")

    def release(self) -> None:
        if self._is_current():
            native.release_current()
        _handles.discard(self._handle)
        _library().eglDestroyContext(self._display, c_void_p(self._handle))
