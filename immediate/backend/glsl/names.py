"""The names that the translator gives to a program's own, and the way back."""

from __future__ import annotations

import re

WORD_PREFIX = "im_Word_"  # For a program's own names that 3.30, or our shaders, have taken since.


def original_names(text: str) -> str:
    """Undo the renaming in what the driver says."""
    # The driver cannot see that the frame sets the built-in variables before the shader runs.
    text = re.sub(r"(?m)^.*warning.*\bim_(?!Word_)\w+.*uninitialized.*\n", "", text)
    text = text.replace("im_Main", "main").replace("im_FixedTransform", "ftransform").replace("im_Emit", "Emit")
    return re.sub(rf"\b{WORD_PREFIX}|\bim_(?=[A-Z])", lambda match: "" if match[0] == WORD_PREFIX else "gl_", text)
