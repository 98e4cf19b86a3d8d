"""What becomes of a call of `OpenGL.GL` when no canvas is current."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from typing import Any

from immediate.canvas.base import current_canvas
from immediate.canvas.native import current_binding
from immediate.errors import leniency
from immediate.importing import standard_modules_first
from immediate.pyopengl.system.loader import why_untranslated


@functools.cache
def _direct() -> Any:
    with standard_modules_first():
        return importlib.import_module("immediate.pyopengl.system.direct")


def direct_version() -> bytes:
    """Return the version of the current context, if that has no canvas because it needs none, and else nothing."""
    return b"" if current_canvas() or not current_binding() else _direct().version()


def driver_function(name: str) -> Callable[..., Any] | None:
    """Return the driver's own function, if the current context is of that kind."""
    return _direct().function_named(name, version) if (version := direct_version()) else None


def call(name: str, arguments: tuple[Any, ...]) -> Any:
    if function := driver_function(name):
        return function(*arguments)
    if version := direct_version():
        kind = "an OpenGL ES" if b" ES" in version else "a core-profile"
        leniency.warn(
            kind, f"the current context is {kind} context, which lacks this function; the call is ignored", name
        )
    elif current_binding():
        cause = f"immediate does not translate the current context, so the call is ignored: {why_untranslated()}"
        leniency.warn("no canvas", cause, name)
    else:
        leniency.ignore(name, arguments)
    return None
