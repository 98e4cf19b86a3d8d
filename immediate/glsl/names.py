"""The names that the translator gives to a program's own, and the way back."""

from __future__ import annotations

import re

WORD_PREFIX = "im_Word_"  # For a program's own names that 3.30, or our shaders, have taken since.


def _is_false_alarm(line: str) -> bool:
    """The driver cannot see that the frame sets the built-in variables before the shader runs."""
    return "warning" in line and "uninitialized" in line and bool(re.search(r"\bim_(?!Word_)", line))


def original_names(text: str) -> str:
    """Undo the renaming in what the driver says."""
    text = "".join(line for line in text.splitlines(keepends=True) if not _is_false_alarm(line))
    text = text.replace("im_Main", "main").replace("im_FixedTransform", "ftransform").replace("im_Emit", "Emit")
    return re.sub(rf"\b{WORD_PREFIX}|\bim_(?=[A-Z])", lambda match: "" if match[0] == WORD_PREFIX else "gl_", text)
