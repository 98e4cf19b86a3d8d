"""The package `OpenGL` itself, which holds the configuration flags."""

from __future__ import annotations

import os
import sys
from types import ModuleType
from typing import Any

from immediate.canvas.launch import launch
from immediate.errors import leniency

VERSION = "3.1.10"  # The PyOpenGL that this follows.
_ON = (
    "ERROR_CHECKING ARRAY_SIZE_CHECKING STORE_POINTERS SIZE_1_ARRAY_UNPACK USE_ACCELERATE "
    "UNSIGNED_BYTE_IMAGES_AS_STRING"
)
_OFF = (
    "ERROR_LOGGING ERROR_ON_COPY WARN_ON_FORMAT_UNAVAILABLE FORWARD_COMPATIBLE_ONLY CONTEXT_CHECKING FULL_LOGGING "
    "ALLOW_NUMPY_SCALARS MODULE_ANNOTATIONS TYPE_ANNOTATIONS"
)
DEFAULTS = dict.fromkeys(_ON.split(), True) | dict.fromkeys(_OFF.split(), False)


class Root(ModuleType):
    """Acts on a flag when it is set."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        # PyOpenGL reads its flags once, so one that comes late must not make a program stricter than it is there.
        early = "OpenGL.GL" not in sys.modules
        if name == "ERROR_CHECKING" and (early or not value):
            launch.errors = "raise" if value else "flag"
        elif name == "CONTEXT_CHECKING" and (early or not value):
            leniency.needs_canvas = bool(value)


def set_up(root: ModuleType) -> None:
    vars(root).update(DEFAULTS, __version__=VERSION, os=os, sys=sys, setPlatform=_set_platform)
    for name in DEFAULTS:
        if (setting := os.environ.get(f"PYOPENGL_{name}")) is not None:
            setattr(root, name, setting.lower() in ("1", "true"))


def _set_platform(key: str) -> None:
    os.environ["PYOPENGL_PLATFORM"] = key


def flag(name: str) -> bool:
    return bool(getattr(sys.modules.get("OpenGL"), name, DEFAULTS[name]))
