"""Contexts that need no visible window, of the kind that this system has: EGL's, WGL's or CGL's."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

from immediate import advice
from immediate.canvas import bound_context, cgl, egl, native, wgl


class OffscreenContext(Protocol):
    display: int
    renderer: str

    def activate(self) -> None:
        """Make it current on this thread."""

    def release(self) -> None:
        """Destroy it."""


class Kind(NamedTuple):
    name: str
    displays: Callable[[], Iterable[int]]  # A handle for each device.
    # Make a context on a display, with the objects of another or None, and make it current. Raises CanvasError.
    open: Callable[[int, Any], OffscreenContext]
    load_function: native.Loader
    leave_thread: Callable[[], None]  # Lets go of a context of this kind, when a thread ends.
    install: str  # The advice for a machine on which no device can draw.


def _bound_kind(api: str, displays: Callable[[], Iterable[int]], open: Callable[[int, Any], OffscreenContext]) -> Kind:
    load = functools.partial(native.load_function, api)
    return Kind(api.upper(), displays, open, load, bound_context.leave_thread, advice.INSTALL_DRIVER)


kind = {
    "win32": _bound_kind("wgl", wgl.displays, wgl.WGLContext),
    "darwin": _bound_kind("CGL", cgl.displays, cgl.CGLContext),
}.get(sys.platform, Kind("EGL", egl.displays, egl.EGLContext, egl.load_function, egl.leave_thread, egl.INSTALL))
