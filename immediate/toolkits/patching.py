"""Change another library's module as soon as it is imported."""

from __future__ import annotations

import functools
import pkgutil
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from types import BuiltinFunctionType, ModuleType
from typing import Any, TypeAlias

Hook: TypeAlias = Callable[[ModuleType], None]
Function: TypeAlias = Callable[..., Any]


def _named_as(original: Function) -> Callable[[Function], Function]:
    """Copy only a method's name. PySide would parse signatures to give the rest, and may warn as it does."""
    return functools.wraps(original, ["__name__"], [])


class _Unbound(staticmethod):  # type: ignore[type-arg]
    """Like a C function, it gets no `self` as a class's attribute, and it is pickled by name for a worker process."""

    def __reduce__(self) -> tuple[Function, tuple[str]]:
        return pkgutil.resolve_name, (f"{self.__module__}:{self.__func__.__qualname__}",)


def wrap(owner: object, names: str, wrapper: Function) -> None:
    """Replace each of the named functions with one that calls `wrapper(original, *arguments)`."""

    def wrapped(original: Function) -> Function:
        like = _named_as(original) if isinstance(owner, type) else functools.wraps(original)

        @like
        def replacement(*arguments: Any, **keywords: Any) -> Any:
            return wrapper(original, *arguments, **keywords)

        return _Unbound(replacement) if isinstance(original, BuiltinFunctionType) else replacement

    for name in names.split():
        setattr(owner, name, wrapped(getattr(owner, name)))


def wrap_methods(kind: type, names: str, wrapper: Function) -> None:
    """Do the same for those of the named methods that a class has, which may be written in C."""

    def wrapped(original: Function) -> Function:
        @_named_as(original)
        def replacement(self: object, /, *arguments: Any, **keywords: Any) -> Any:
            return wrapper(original, self, *arguments, **keywords)

        return replacement

    for name in names.split():
        if hasattr(kind, name):
            setattr(kind, name, wrapped(getattr(kind, name)))


def before(action: Callable[[], object]) -> Function:
    """Return a wrapper that does something before the original."""

    def wrapper(original: Function, *arguments: Any, **keywords: Any) -> Any:
        action()
        return original(*arguments, **keywords)

    return wrapper


class _HookingLoader:
    def __init__(self, loader: Any, hook: Hook) -> None:
        self._loader, self._hook = loader, hook

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        package, _, name = module.__name__.rpartition(".")
        if package in sys.modules:  # Python does this only afterwards, and PySide finds its own classes that way.
            setattr(sys.modules[package], name, module)
        self._hook(module)


class _Watcher:
    def __init__(self) -> None:
        self.hooks: dict[str, Hook] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self.hooks or name in sys.modules:  # A reload must not hook twice.
            return None
        for finder in sys.meta_path:
            if finder is not self and (spec := finder.find_spec(name, path, target)):
                if spec.has_location:  # A mere folder of that name is not the library.
                    spec.loader = _HookingLoader(spec.loader, self.hooks[name])  # type: ignore[assignment]
                return spec
        return None


_watcher = _Watcher()


def when_imported(name: str, hook: Hook) -> None:
    """Call `hook(module)` once a module has run, before its importer goes on; or now, if it has run already."""
    if module := sys.modules.get(name):
        hook(module)
        return
    _watcher.hooks[name] = hook
    if _watcher not in sys.meta_path:
        sys.meta_path.insert(0, _watcher)
