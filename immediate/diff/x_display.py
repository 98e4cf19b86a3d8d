"""The X display on which the old side makes its pbuffers."""

from __future__ import annotations

import ctypes
import functools
import os
from ctypes import POINTER, c_int, c_ubyte, c_ulong, c_void_p
from typing import Any

from immediate.vendor.xlib import xlib

USERS_DISPLAY = "IMMEDIATE_USERS_DISPLAY"  # Set for a side, if the user has one that answers.
_BAD_MATCH, _PUT_IMAGE, _SHARED_PUT_IMAGE = 8, 72, 3


class _Error(ctypes.Structure):
    _fields_ = (
        ("type", c_int),
        ("display", c_void_p),
        ("resource", c_ulong),
        ("serial", c_ulong),
        ("code", c_ubyte),
        ("request", c_ubyte),
        ("minor", c_ubyte),
    )


_Handler = ctypes.CFUNCTYPE(c_int, c_void_p, POINTER(_Error))


def open_display(name: str) -> int:
    """Connect to an X server. Return 0 if there is none."""
    try:
        return xlib().XOpenDisplay(os.fsencode(name)) or 0
    except OSError:
        return 0


def display_for_pbuffers() -> str:
    """The user's display may have a GPU, which the run's private one has not. No window is opened on it."""
    return os.environ.get(USERS_DISPLAY) or os.environ["DISPLAY"]


@functools.cache  # Which also keeps the handler alive.
def forgive_mismatched_images() -> object:
    """Software Mesa sends a pbuffer's front buffer to the server, with the wrong depth if it has alpha.

    Nothing reads the server's copy, but Xlib would end the process.
    """

    def handle(display: int, event: Any) -> int:
        error = event.contents
        harmless = error.code == _BAD_MATCH and (error.request == _PUT_IMAGE or error.minor == _SHARED_PUT_IMAGE)
        return 0 if harmless else int(earlier(display, event))

    handler = _Handler(handle)
    earlier = _Handler(xlib().XSetErrorHandler(handler))
    return handler
