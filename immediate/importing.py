"""Keep a program's modules apart from the standard ones that this library imports late.

A program may sit beside a select.py or a queue.py. Under PyOpenGL that does no harm, so it must do none here.
"""

from __future__ import annotations

import contextlib
import importlib
import os
import sys
from collections.abc import Callable, Collection, Iterator
from importlib.machinery import PathFinder
from types import ModuleType

_AT_START = "abc codecs encodings genericpath importlib io os posixpath site stat zipimport"
_ALWAYS_LOADED = {*sys.builtin_module_names, *_AT_START.split()}
_LIBRARY = os.path.dirname(os.__file__)
_set_aside: dict[str, ModuleType] = {}  # Standard modules whose names the program has.


def _hidden_by(folders: list[str]) -> dict[str, str]:
    """Return the standard names that modules in some folders take, each with its file."""
    entries = set()
    for folder in folders:
        with contextlib.suppress(OSError):
            entries |= {entry.partition(".")[0] for entry in os.listdir(folder or ".")}
    specs = (PathFinder.find_spec(name, folders) for name in (entries & sys.stdlib_module_names) - _ALWAYS_LOADED)
    return {spec.name: spec.origin for spec in specs if spec and spec.origin}  # A mere folder hides nothing.


def _take(modules: dict[str, ModuleType], names: Collection[str]) -> dict[str, ModuleType]:
    return {name: modules.pop(name) for name in list(modules) if name.partition(".")[0] in names}


def give_way_to(folder: str) -> None:
    """Let the modules in a program's folder win over standard ones that only this library has imported."""
    _set_aside.update(_take(sys.modules, _hidden_by([folder])))


@contextlib.contextmanager
def standard_modules_first() -> Iterator[None]:
    """Let the imports within find the standard modules, and give the program its own back afterwards."""
    ahead = sys.path[: sys.path.index(_LIBRARY)] if _LIBRARY in sys.path else []
    if not (hidden := _hidden_by(ahead)):
        yield
        return
    # A name under which the standard module is loaded already stays as it is.
    names = {
        name
        for name, file in hidden.items()
        if name not in sys.modules or getattr(sys.modules[name], "__file__", None) == file
    }
    theirs = _take(sys.modules, names)
    sys.modules.update(_take(_set_aside, names))
    sys.path[:] = sys.path[len(ahead) :] + ahead
    try:
        yield
    finally:
        sys.path[:] = ahead + [folder for folder in sys.path if folder not in ahead]
        _set_aside.update(_take(sys.modules, names))
        sys.modules.update(theirs)


def loaded_at_first_use(package: str, *modules: str) -> Callable[[str], ModuleType]:
    """Return a `__getattr__` for a package, which imports each of these modules of it when it is first named."""

    def load(name: str) -> ModuleType:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        with standard_modules_first():
            return importlib.import_module(f"{package}.{name}")

    return load
