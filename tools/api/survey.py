"""Describe each public name in a few words that are the same on every Python, compiled or interpreted."""

from __future__ import annotations

import argparse
import ast
import ctypes
import dataclasses
import inspect
import textwrap
from collections.abc import Iterator
from types import ModuleType, SimpleNamespace
from typing import Any, TypeAlias, cast

import numpy as np

import immediate
from immediate import caching, errors, gl, glu, glut
from immediate.cli import make_parser
from immediate.testing import pictures, plugin, program_fixture, running_program, snapshots

Entries: TypeAlias = Iterator[tuple[str, str]]

PROTOCOLS = ("__add__", "__bool__", "__call__", "__enter__", "__exit__", "__getitem__", "__iter__", "__sub__")
# `visual` is for the canvases' own use.
INTERNAL = ("self", "visual")


class _Bare(str):
    def __repr__(self) -> str:
        return str(self)


def _default(value: object) -> object:
    if isinstance(value, type) and value is not inspect.Parameter.empty:
        return _Bare(value.__name__)
    return value if " at 0x" not in repr(value) else _Bare("...")


def signature(function: Any) -> str:
    parameters = [
        each.replace(annotation=each.empty, default=_default(each.default))
        for each in inspect.signature(function).parameters.values()
        if each.name not in INTERNAL
    ]
    return str(inspect.Signature(parameters))


def _value(value: Any) -> str:
    if isinstance(value, int):
        return f"0x{value:04X}" if value > 9 else str(value)
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, type):
        if issubclass(value, ctypes.c_void_p | ctypes._Pointer):
            return "C pointer"
        return f"C {np.dtype(value).name}" if issubclass(value, ctypes._SimpleCData) else "class"
    return signature(value) if callable(value) else "object"


def _module(module: ModuleType) -> Entries:
    for name in module.__all__:
        yield name, "object" if name in ("COMPILED", "__version__") else _value(getattr(module, name))


def _attributes(kind: type) -> Iterator[str]:
    """What a class declares, or sets on its instances."""
    yield from inspect.get_annotations(kind)
    for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(kind)))):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            yield node.attr


def _members(kind: type) -> Entries:
    found: dict[str, str] = {}
    for owner in reversed([each for each in kind.__mro__ if each.__module__.startswith("immediate.")]):
        found |= dict.fromkeys(_attributes(owner), "attribute")
        for name, member in vars(owner).items():
            if isinstance(member, property):
                found[name] = "attribute" if member.fset else "read-only"
            elif inspect.isfunction(member):
                found[name] = signature(member)
    for name, description in found.items():
        if name in PROTOCOLS or not (name.startswith("_") or name in INTERNAL):
            yield f"{kind.__name__}.{name}", description
    for base in kind.__mro__[1:-1]:
        if base.__module__ == "builtins" or base.__name__ in immediate.__all__:
            yield f"{kind.__name__}:{base.__name__}", "base class"


def _library() -> Entries:
    yield from _module(immediate)
    yield "errors.SloppyCallWarning", _value(errors.SloppyCallWarning)
    exported = [value for name in immediate.__all__ if isinstance(value := getattr(immediate, name), type)]
    for kind in (*exported, caching.CachedFunction, caching.CacheInfo, errors.SloppyCallWarning):
        yield from _members(kind)
        if dataclasses.is_dataclass(kind) or issubclass(kind, tuple | errors.GLError):  # Programs may make these.
            yield f"{kind.__name__}.__init__", signature(kind)


def _testing() -> Entries:
    yield "pictures.compare", signature(pictures.compare)
    yield from _members(pictures.Comparison)
    yield "assert_picture.__call__", signature(snapshots.AssertPicture.__call__)
    yield "program.__call__", signature(program_fixture.StartProgram.__call__)
    yield from _members(running_program.RunningProgram)
    yield from ((name, "fixture") for name, value in vars(plugin).items() if "Fixture" in type(value).__name__)
    options, settings = argparse.ArgumentParser(add_help=False), {}
    parser = SimpleNamespace(
        getgroup=lambda *_: SimpleNamespace(addoption=options.add_argument),
        addini=lambda name, _, **keywords: settings.update({name: f"setting, by default {keywords['default']}"}),
    )
    plugin.pytest_addoption(cast(Any, parser))
    yield from settings.items()
    yield from _options("pytest", options)


def _options(command: str, parser: argparse.ArgumentParser) -> Entries:
    needed = sum(action.required and action.nargs != argparse.ZERO_OR_MORE for action in parser._actions)
    yield command, f"command, with {needed} required"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from _options(f"{command}/{name}", subparser)
        elif not isinstance(action, argparse._HelpAction):
            for flag in action.option_strings:
                yield f"{command}/{flag}", "flag" if action.nargs == 0 else f"option, by default {action.default}"
                yield from ((f"{command}/{flag}={choice}", "choice") for choice in action.choices or ())


def survey() -> dict[str, dict[str, str]]:
    """Return the descriptions by name, for each part of the API."""
    parts = {
        "immediate": _library(),
        "gl": _module(gl),
        "glu": _module(glu),
        "glut": _module(glut),
        "testing": _testing(),
        "command": _options("immediate", make_parser()),
    }
    return {part: dict(entries) for part, entries in parts.items()}
