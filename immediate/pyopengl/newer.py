"""Decide what `OpenGL.GL` is in a core context above 3.3: the driver, with all that it has, or a canvas.

It cannot be both, as their objects and state are separate. Old functions need the canvas, and OpenGL 4 the driver, so
the program's source tells which it needs.
"""

from __future__ import annotations

import contextlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from immediate.generated.facts import REMOVED_COMMANDS
from immediate.generated.registry import MODULES

_USES_STAND_IN = re.compile(r"^\s*(from|import)\s+OpenGL\b", re.MULTILINE)
_USES_CANVASES = re.compile(r"\bimmediate(\.(?!install\b)\w|\s+import\s+(?!install\b))")
_SERVED_ANYWAY = {"glClearDepthf", "glDepthRangef"}


def _sources() -> Iterator[str]:
    """Yield the text of each loaded module that imports the stand-in."""
    for name, module in list(sys.modules.items()):
        package, path = name.partition(".")[0], getattr(module, "__dict__", {}).get("__file__") or ""
        if package not in ("immediate", "OpenGL", *sys.stdlib_module_names) and str(path).endswith((".py", ".pyw")):
            with contextlib.suppress(OSError):
                text = Path(path).read_text(encoding="latin-1")
                if "OpenGL" in text and _USES_STAND_IN.search(text):
                    yield text


def program_needs_the_driver() -> bool:
    text = re.sub("#.*", "", "\n".join(_sources()))
    called = set(re.findall(r"\b(glu?[A-Z]\w+)\s*\(", text))
    if called & REMOVED_COMMANDS or any(name.startswith("glu") for name in called) or _USES_CANVASES.search(text):
        return False
    versions = (entry for name, entry in MODULES.items() if name.startswith("VERSION.GL_4"))
    return bool(called & {word.partition("=")[0] for entry in versions for word in entry.split()} - _SERVED_ANYWAY)
