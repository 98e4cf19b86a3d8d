"""Warnings about calls that libGLU or freeglut would ignore."""

from __future__ import annotations

import sys
import warnings
from typing import Any

REMEMBERED = 1024
_LONGEST = 300  # A message may quote what the program passed.
# Python keeps each text that it has shown, in the program's module and for ever. These texts may differ in every frame.
_shown: dict[Any, Any] = {}


def complain(call: str, cause: str) -> None:
    """Give a RuntimeWarning at the program's own line."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("immediate.", "contextlib")):
        frame = frame.f_back
    if len(_shown) > REMEMBERED:
        _shown.clear()
    message, file = (f"{call}: {cause}" if call else cause)[:_LONGEST], frame.f_code.co_filename
    warnings.warn_explicit(message, RuntimeWarning, file, frame.f_lineno, frame.f_globals.get("__name__", file), _shown)
