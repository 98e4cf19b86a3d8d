"""The entries of GLU's quadrics. They take the calls that a frame repeats, and glu/quadrics.py the rest."""

from collections.abc import Callable, Hashable
from typing import Any

import cython
import numpy as np

from immediate.core.draw.causes import calling, lasting_name
from immediate.core.redrawing import redraw
from immediate.core.state.context import Context, current_or_none

_CONSTANT_TYPES = frozenset((int, float, np.int32, np.int64, np.float32, np.float64))


@cython.ccall
def quadric_key(call: str, style: Hashable, values: tuple[Any, ...]) -> Any:
    """Arguments that cannot change are the key as they stand, so a repeated call need not read them."""
    for value in values:
        if type(value) not in _CONSTANT_TYPES:
            return None
    return call, style, values


@cython.cclass
class QuadricCall:
    """One of GLU's functions for quadrics of the class `kind`. `general` takes each call that `quickly` does not."""

    __dict__: dict[str, Any]
    general: Any
    kind: Any
    name: str

    def __init__(self, general: Callable[..., Any], kind: type) -> None:
        self.general, self.kind, self.name = general, kind, general.__name__

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        if keywords or not arguments or type(arguments[0]) is not self.kind or not self.quickly(arguments):
            return self.general(*arguments, **keywords)

    @cython.cfunc
    def quickly(self, arguments: tuple[Any, ...]) -> cython.bint:
        """Carry out a call whose first argument is a quadric, or return False."""
        return False

    def __repr__(self) -> str:
        return f"<GLU function {self.name}>"

    def __reduce__(self) -> Any:
        return self.name


@cython.final
@cython.cclass
class QuadricMaker(QuadricCall):
    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return self.general(*arguments, **keywords) if arguments or keywords else self.kind()


@cython.final
@cython.cclass
class QuadricDeleter(QuadricCall):
    @cython.cfunc
    def quickly(self, arguments: tuple[Any, ...]) -> cython.bint:
        return len(arguments) == 1 and arguments[0].on_error is None


@cython.final
@cython.cclass
class QuadricSetter(QuadricCall):
    """`general` notes each change that it makes from one style to another in the quadric's `changes`."""

    @cython.cfunc
    def quickly(self, arguments: tuple[Any, ...]) -> cython.bint:
        quadric = arguments[0]
        if len(arguments) != 2 or not isinstance(arguments[1], int):
            return False
        style = quadric.changes.get((self.name, quadric.style, arguments[1]))
        if style is not None:
            quadric.style = style
        return style is not None


@cython.final
@cython.cclass
class QuadricDrawer(QuadricCall):
    @cython.cfunc
    def quickly(self, arguments: tuple[Any, ...]) -> cython.bint:
        context: Context | None = current_or_none()
        key = quadric_key(self.name, arguments[0].style, arguments[1:])
        calling.held = lasting_name(self.name)
        return context is not None and key is not None and redraw(context, key)
