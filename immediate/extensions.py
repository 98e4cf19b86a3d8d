"""Let a compiled extension stand in for the typed modules that it was built from (see tools/link.py).

Three rules follow for the modules of an extension:

- module-level names are unique across all of them;
- a module imports only from those listed before it, and by `from immediate.package.module import name`;
- what other modules call is `def` or `@cython.ccall`, never `@cython.cfunc`.
"""

from __future__ import annotations

import importlib
import os
import sys


def load_extension(package: str, modules: tuple[str, ...]) -> bool:
    """Say whether the package has an extension. If so, importing any of its modules gives the extension."""
    name = f"{package}._compiled"
    if os.environ.get("IMMEDIATE_INTERPRETED", "0") not in ("", "0"):
        return False
    try:
        compiled = importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return False
    for module in modules:
        parent, _, leaf = module.rpartition(".")
        sys.modules[module] = compiled
        setattr(importlib.import_module(parent), leaf, compiled)
    return True
