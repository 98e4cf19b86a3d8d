"""Let the compiled extension stand in for the typed modules that it was built from (see tools/link.py).

Three rules follow for those modules:

- their public module-level names are unique across all of them;
- a module imports only from those listed before it, also through a plain module, and by
  `from immediate.package.module import name`;
- what a plain module calls is `def` or `@cython.ccall`, never `@cython.cfunc`.
"""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys


def load_extension(name: str, modules: tuple[str, ...]) -> bool:
    """Say whether there is an extension. If so, importing any of its modules gives the extension."""
    spec = importlib.util.find_spec(name) if os.environ.get("IMMEDIATE_INTERPRETED", "0") in ("", "0") else None
    if spec is None or spec.loader is None:
        return False
    compiled = importlib.util.module_from_spec(spec)
    for module in (name, *modules):  # Before it runs, since the plain modules that it imports may import it.
        parent, _, leaf = module.rpartition(".")
        setattr(importlib.import_module(parent), leaf, compiled)
        sys.modules[module] = compiled
    spec.loader.exec_module(compiled)
    return True
