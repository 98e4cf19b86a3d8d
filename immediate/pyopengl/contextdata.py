"""`OpenGL.contextdata`: values that a program keeps for each context."""

from __future__ import annotations

import itertools
import weakref
from collections.abc import Hashable
from typing import Any

from immediate.canvas.base import current_canvas
from immediate.canvas.native import current_binding
from immediate.core.state.context import Context, current
from immediate.errors import Error
from immediate.glu.parameters import names_itself

__all__ = ["cleanupContext", "delValue", "getContext", "getValue", "setValue"]

# A canvas lets go of its context when it is closed, even if the program, or one of these values, still has the canvas.
_numbers: weakref.WeakKeyDictionary[Context, int] = weakref.WeakKeyDictionary()
_unused_numbers = itertools.count(1)
_values: dict[Hashable, tuple[dict[Hashable, Any], weakref.WeakValueDictionary[Hashable, Any]]] = {}


def current_context() -> int:
    """Return a number that stands for the current context, or 0 if there is none.

    It is the handle that GLX or EGL has for it, unless another canvas lives in that, or lately did.
    """
    handle = (binding := current_binding()) and binding.context
    if not current_canvas():
        return handle or 0
    if (context := current()) not in _numbers:
        _numbers[context] = handle if handle and handle not in _numbers.values() else next(_unused_numbers)
        weakref.finalize(context, cleanupContext, _numbers[context])
    return _numbers[context]


def getContext(context: Hashable = None) -> Hashable:
    if context is None and not (context := current_context()):
        raise Error("there is no context, because no window is open")
    return context


def _stores(context: Hashable) -> tuple[dict[Hashable, Any], weakref.WeakValueDictionary[Hashable, Any]]:
    return _values.get(getContext(context)) or ({}, weakref.WeakValueDictionary())


@names_itself
def setValue(constant: Hashable, value: Any, context: Hashable = None, weak: bool = False) -> Any:
    """Keep a value, or drop it if it is None. Return the one before."""
    store = _values.setdefault(getContext(context), _stores(context))[bool(weak)]
    before = store.pop(constant, None)
    if value is not None:
        store[constant] = value
    return before


@names_itself
def getValue(constant: Hashable, context: Hashable = None) -> Any:
    strong, weak = _stores(context)
    return strong.get(constant, weak.get(constant))


@names_itself
def delValue(constant: Hashable, context: Hashable = None) -> bool:
    found = [store.pop(constant, None) is not None for store in _stores(context)]
    return any(found)


@names_itself
def cleanupContext(context: Hashable = None) -> bool:
    return _values.pop(current_context() if context is None else context, None) is not None
