"""The decorators that make a plain function an entry point, and the checks that the chapters share."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Any, NoReturn, ParamSpec, TypeAlias, TypeVar, cast

import numpy as np

from immediate.binding.arguments import Data, deliver, read_numbers
from immediate.binding.numbers import as_signed, as_unsigned
from immediate.core import COMPILED
from immediate.core.commands.capacity import MOST_NAMES, check_capacity
from immediate.core.dispatch import CAPTURING, LISTED, UNLISTED, Command
from immediate.core.objects.names import Names
from immediate.core.shortcuts import Setting, Shortcut
from immediate.errors import UnsupportedError, invalid_enum, invalid_value
from immediate.generated import constants as gl

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
Action: TypeAlias = Callable[[], None]

FACES = (gl.GL_FRONT, gl.GL_BACK, gl.GL_FRONT_AND_BACK)
COMPARISONS = range(gl.GL_NEVER, gl.GL_ALWAYS + 1)


def command(function: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """A command that a display list stores with its arguments."""
    return Command(function, LISTED, False)


def command_anywhere(function: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """The same, and allowed between glBegin and glEnd."""
    return Command(function, LISTED, True)


def capturing(function: Callable[Parameters, Action]) -> Callable[Parameters, None]:
    """A command that reads the program's memory at once, and returns the action that a display list stores."""
    return Command(function, CAPTURING, False)


def capturing_anywhere(function: Callable[Parameters, Action]) -> Callable[Parameters, None]:
    """The same, and allowed between glBegin and glEnd."""
    return Command(function, CAPTURING, True)


def unlisted(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """A command that runs at once, even while a display list is being compiled."""
    return cast("Callable[Parameters, Result]", Command(function, UNLISTED, False))


def unlisted_anywhere(function: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """The same, and allowed between glBegin and glEnd."""
    return Command(function, UNLISTED, True)


def shortcut(quick: Shortcut) -> Callable[[Callable[Parameters, None]], Callable[Parameters, None]]:
    """Give a command a compiled way round its body. This goes above one of the decorators before it."""

    def attach(entry_point: Callable[Parameters, None]) -> Callable[Parameters, None]:
        if COMPILED:
            cast("Command", entry_point).shortcut = quick
        return entry_point

    return attach


def setting(function: Callable[Parameters, None]) -> Callable[Parameters, None]:
    """A `command` that has no effect but through `State.set`, and so need not run again for the same arguments."""
    return shortcut(Setting())(command(function))


def vector_setting(function: Callable[Parameters, Action]) -> Callable[Parameters, None]:
    """The same for one that is `capturing`, whose last argument is a vector of at most four numbers."""
    return shortcut(Setting())(capturing(function))


def nothing() -> None:
    """The action of a command that has none left to do."""


def not_supported(name: str, reason: str) -> Callable[..., NoReturn]:
    def refuse(*arguments: Any, **keywords: Any) -> NoReturn:
        raise UnsupportedError(f"{name}: immediate does not support this function. {reason}")

    refuse.__name__ = refuse.__qualname__ = name
    refuse.__doc__ = "Not supported: raises immediate.UnsupportedError."
    return refuse


def one_of(value: float, allowed: Container[int], expected: str) -> int:
    """Return an enum, or give GL_INVALID_ENUM. Enums also arrive as floats, through calls such as glFogf."""
    enum = int(value) if abs(value) < 1 << 32 else -1
    if enum not in allowed:
        raise invalid_enum(enum, expected)
    return enum


def face_of(value: int) -> int:
    return one_of(value, FACES, "GL_FRONT, GL_BACK or GL_FRONT_AND_BACK")


def comparison_of(value: float) -> int:
    return one_of(value, COMPARISONS, "a comparison, such as GL_LESS")


def not_negative(**values: float) -> None:
    for name, value in values.items():
        if value < 0:
            raise invalid_value(f"the {name} must not be negative")


def generate_names(names: Names, count: int, output: Data, most: int = MOST_NAMES) -> Any:
    """Serve glGenTextures and its kin: an array of unused names, or the name itself when one is asked for."""
    not_negative(count=count)
    check_capacity(count, most, "names")
    reserved = names.reserve(count)
    return deliver(np.arange(reserved.start, reserved.stop, dtype=np.uint32), output)


def read_names(first: Data, second: Data) -> list[int]:
    """Serve glDeleteTextures and its kin, which take a count and names, or the names alone."""
    count = np.size(first) if second is None else as_signed(first)
    not_negative(count=count)
    return [as_unsigned(name) for name in read_numbers(first if second is None else second, count, np.uint32)]
