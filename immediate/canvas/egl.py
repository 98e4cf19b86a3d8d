"""Find EGL's devices and make a context on one, with no display and no surface."""

from __future__ import annotations

import ctypes
import functools
import os
from collections.abc import Iterator
from ctypes import byref, c_char_p, c_int, c_void_p
from typing import Any

from immediate.canvas import apis, native
from immediate.core.device.capabilities import uses_extensions
from immediate.core.device.software import ask_for_a_spare_thread, is_software
from immediate.errors import CanvasError
from immediate.generated.constants import GL_RENDERER

LIBRARY = native.EGL_LIBRARY
INSTALL = (
    "install EGL and a driver, such as Mesa's software renderer: `apt install libegl1 libgl1-mesa-dri` on Debian "
    "or Ubuntu, `dnf install mesa-libEGL mesa-dri-drivers` on Fedora"
)

_NONE, _EXTENSIONS = 0x3038, 0x3055
_PLATFORM_DEVICE, _PLATFORM_SURFACELESS = 0x313F, 0x31DD
_SURFACE_TYPE, _RENDERABLE_TYPE = 0x3033, 0x3040
_MAJOR_VERSION, _MINOR_VERSION = 0x3098, 0x30FB
_PROFILE_MASK, _CORE_PROFILE_BIT = 0x30FD, 0x1
_FLAGS, _FORWARD_BIT = 0x30FC, 0x2
_MOST_DEVICES = 64
# For each API: EGL's name for it, its bit in a config, and what a context needs beside its version.
_APIS = {
    apis.DESKTOP: (0x30A2, 0x8, (_PROFILE_MASK, _CORE_PROFILE_BIT, _FLAGS, _FORWARD_BIT)),
    apis.EMBEDDED: (0x30A0, 0x40, ()),
}
# ANGLE lists no devices. It is asked for Vulkan with no surface, on a GPU and then on SwiftShader.
_PLATFORM_ANGLE = 0x3202
_ANGLE_DISPLAYS = [(0x3203, 0x3450, 0x3209, device, 0x348F, _PLATFORM_SURFACELESS) for device in (0x320A, 0x3487)]
_ANGLE_BARE = (0x3483, 0, 0x345F, 0)  # Exactly the version that is asked for, with no extensions.

_handles: set[int] = set()  # Of the contexts that were made here and still exist.
started: dict[int, tuple[int, str]] = {}  # By display: the process that has used it, and its renderer.


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(LIBRARY)
    except OSError:
        raise CanvasError(f"{LIBRARY} was not found; {INSTALL}") from None
    library.eglGetProcAddress.argtypes = [c_char_p]
    library.eglQueryString.argtypes, library.eglQueryString.restype = [c_void_p, c_int], c_char_p
    for name in ("eglGetProcAddress", "eglGetDisplay", "eglCreateContext", "eglGetCurrentContext"):
        getattr(library, name).restype = c_void_p
    return library


@native.untranslated
def load_function(name: str) -> int:
    return _library().eglGetProcAddress(name.encode()) or 0


def _extension(name: str, *types: Any) -> Any:
    address = load_function(name)
    return ctypes.CFUNCTYPE(*types)(address) if address else None


def attribute_list(*values: int) -> Any:
    return (c_int * (len(values) + 1))(*values, _NONE)


def _is_angle() -> bool:
    return b"EGL_ANGLE_platform_angle" in (_library().eglQueryString(None, _EXTENSIONS) or b"")


def _display_after_fork(spare: int | None, inherited: dict[int, str]) -> int:
    """A display that a forked child inherits waits for ever on its parent's threads. Mesa's software has a spare."""
    if not spare or spare in inherited or not all(map(is_software, inherited.values())):
        raise CanvasError(
            "this process was forked from one that had used the driver, and a driver does not survive a fork; "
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
    elif get_display and _is_angle():
        for attributes in _ANGLE_DISPLAYS:
            yield get_display(_PLATFORM_ANGLE, None, attribute_list(*attributes)) or 0
    elif query and get_display and query(_MOST_DEVICES, found, byref(count)) and count.value:
        for device in found[: count.value]:
            yield get_display(_PLATFORM_DEVICE, device, None) or 0
    else:
        surfaceless = get_display and get_display(_PLATFORM_SURFACELESS, None, None)
        yield surfaceless or _library().eglGetDisplay(None) or 0


class EGLContext:
    """A context of the first of `apis.wanted()` that the display has. Making one makes it current.

    It has the objects of `share`, which must be of the same display and not yet released.
    """

    api: str
    _handle: int

    def __init__(self, display: int, share: EGLContext | None = None) -> None:
        egl, self._display = _library(), c_void_p(display)
        self.display = display
        ask_for_a_spare_thread()
        # The display is never terminated: it is one per device and process, and others may be using it.
        self._check(egl.eglInitialize(self._display, None, None), "the driver could not be initialised")
        for api in (share.api,) if share else apis.wanted():
            self.api = api
            self._handle = self._create(share)
            if self._handle:
                break
        self._check(self._handle, apis.SHARING_REFUSED if share else f"the driver has no {apis.lacked()}")
        try:
            self.activate()
        except CanvasError:
            self.release()
            raise
        self.renderer: str = _extension("glGetString", c_char_p, c_int)(GL_RENDERER).decode(errors="replace")
        _handles.add(self._handle)
        started[display] = os.getpid(), self.renderer

    def _create(self, share: EGLContext | None) -> int:
        egl, (name, bit, attributes), (major, minor) = _library(), _APIS[self.api], apis.VERSIONS[self.api]
        config, count = c_void_p(), c_int()
        wanted = attribute_list(_SURFACE_TYPE, 0, _RENDERABLE_TYPE, bit)
        egl.eglChooseConfig(self._display, wanted, byref(config), 1, byref(count))
        if not (count.value and egl.eglBindAPI(name)):
            return 0
        bare = _ANGLE_BARE if _is_angle() and not uses_extensions() else ()
        wanted = attribute_list(_MAJOR_VERSION, major, _MINOR_VERSION, minor, *attributes, *bare)
        with native.for_library():
            return egl.eglCreateContext(self._display, config, c_void_p(share._handle if share else None), wanted) or 0

    @staticmethod
    def _check(succeeded: object, cause: str) -> None:
        if not succeeded:
            raise CanvasError(f"{cause} (EGL error {_library().eglGetError():#x})")

    def _is_current(self) -> bool:
        return bool(_library().eglGetCurrentContext() == self._handle)

    def activate(self) -> None:
        if not self._is_current():
            native.release_current()
            _library().eglBindAPI(_APIS[self.api][0])  # Each thread has its own choice.
            made = _library().eglMakeCurrent(self._display, None, None, c_void_p(self._handle))
            self._check(made, "the canvas's context could not be made current; is another thread using it?")

    def release(self) -> None:
        if self._is_current():
            native.release_current()
        _handles.discard(self._handle)
        _library().eglDestroyContext(self._display, c_void_p(self._handle))
