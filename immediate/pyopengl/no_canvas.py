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


def direct_if_current() -> Any:
    """Return the module of direct calls, if the current context has no canvas because it needs none."""
    if current_canvas() or not current_binding():
        return None
    return _direct() if _direct().version() else None


def driver_function(name: str) -> Callable[..., Any] | None:
    """Return the driver's own function, if the current context is of that kind."""
    direct = direct_if_current()
    function: Callable[..., Any] | None = direct and direct.function_named(name)
    return function


def call(name: str, arguments: tuple[Any, ...]) -> Any:
    if function := driver_function(name):
        return function(*arguments)
    if direct_if_current():
        kind = "OpenGL ES" if b" ES" in direct_if_current().version() else "the core profile"
        leniency.warn(kind, f"the current context is one of {kind}, which lacks it; the call is ignored", name)
    elif current_binding():
        cause = f"the current context is not translated, so the call is ignored: {why_untranslated()}"
        leniency.warn("no canvas", cause, name)
    else:
        leniency.ignore(name, arguments)
    return None
