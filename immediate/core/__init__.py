"""The hot path: typed Python in Cython's pure-Python mode, which runs compiled or interpreted.

The build joins the modules below into one extension, `_compiled`, so that the C compiler can inline across
them (see tools/link.py). Where it exists, it stands in for each of them. Three rules follow:

- module-level names are unique across the whole package;
- a module imports only from those listed before it, and by `from immediate.core.x import name`;
- what the other layers call is `def` or `@cython.ccall`, never `@cython.cfunc`.
"""

import importlib
import os
import sys

MODULES = (
    "memory",
    "values",
    "matrices",
    "materials",
    "pipelines",
    "streams",
    "palette",
    "converter",
    "batch",
    "recorder",
    "meshes",
    "lists",
    "context",
    "images",
    "operations",
    "dispatch",
    "calls",
    "entry_points",
)


def _load_compiled() -> bool:
    name = f"{__name__}._compiled"
    if os.environ.get("IMMEDIATE_INTERPRETED", "0") not in ("", "0"):
        return False
    try:
        compiled = importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return False
    for module in MODULES:
        sys.modules[f"{__name__}.{module}"] = globals()[module] = compiled
    return True


COMPILED = _load_compiled()
