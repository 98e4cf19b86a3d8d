"""Let a compiled extension stand in for the typed modules that it was built from (see tools/link.py).

Three rules follow for a package that has one:

- module-level names are unique across the whole package;
- a module imports only from those listed before it, and by `from immediate.package.module import name`;
- what other packages call is `def` or `@cython.ccall`, never `@cython.cfunc`.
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
        sys.modules[f"{package}.{module}"] = compiled
        setattr(sys.modules[package], module, compiled)
    return True
