"""The row that makes a function a command's body, and the checks that the chapters share."""

from collections.abc import Callable, Container
from typing import Any, TypeVar

import cython
import numpy as np

from immediate.binding.answers import Answer, deliver_answer
from immediate.binding.arguments import Data, deliver, object_namers, read_numbers
from immediate.binding.numbers import as_enum, as_signed, as_unsigned
from immediate.core.commands.capacity import MOST_NAMES, check_capacity
from immediate.core.objects.names import Names
from immediate.errors import invalid_enum, invalid_value
from immediate.generated import constants as gl

Body = TypeVar("Body")
_NAME_TYPE = cython.declare(object, np.uint32)
_ONE_NAME = cython.declare(Answer, Answer())


def command(names: str = "", **marks: Any) -> Callable[[Body], Body]:
    """Give a body a row in the table of commands. tools/generate.py reads it from the source, and makes the entries.

    `names` are the commands that the body serves, with braces as in a shell, if it is not named after its one command.
    The body takes the context, and then the command's parameters: see binding/annotations.py. The marks are:

    - `listed=False`: it runs at once, even while a display list is being compiled.
    - `anywhere=True`: it is allowed between glBegin and glEnd.
    - `normalized=True`: its integers stand for 0..1 or -1..1.
    - `family=FOG`: its last parameter holds the values of the one that the enum before it names.
    - `counts=(2, 4)`: it is one of PyOpenGL's forms that take this many numbers, one by one or as a vector.
    - `queued=False`: a call from C does not wait in the queue, although it takes only numbers.
    - Any other gives a value to the body's parameter of that name.
    """
    return lambda body: body


@cython.ccall
def one_of(value: cython.double, allowed: Container[int], expected: str) -> cython.longlong:
    """Return an enum, or give GL_INVALID_ENUM."""
    enum = as_enum(value)
    if enum not in allowed:
        raise invalid_enum(enum, expected)
    return enum


@cython.ccall
@cython.inline
def check_face(face: cython.longlong) -> None:
    if face not in (gl.GL_FRONT, gl.GL_BACK, gl.GL_FRONT_AND_BACK):
        raise invalid_enum(face, "GL_FRONT, GL_BACK or GL_FRONT_AND_BACK")


@cython.ccall
@cython.inline
def check_comparison(function: cython.longlong) -> None:
    if not gl.GL_NEVER <= function <= gl.GL_ALWAYS:
        raise invalid_enum(function, "a comparison, such as GL_LESS")


@cython.ccall
@cython.inline
def not_negative(value: cython.double, name: str) -> None:
    if value < 0:
        raise invalid_value(f"the {name} must not be negative")


@cython.ccall
@cython.inline
def check_index(index: cython.longlong, count: cython.longlong, noun: str) -> None:
    if not 0 <= index < count:
        raise invalid_value(f"{index} is out of range: the {noun} are numbered from 0, and their count is {count}")


@cython.ccall
def generate_names(names: Names, count: cython.longlong, output: Data, most: Any = MOST_NAMES) -> Any:
    """Serve the glGen* commands: an array of unused names, or the name itself when one is asked for."""
    not_negative(count, "count")
    check_capacity(count, most, "names")
    reserved = names.reserve(count)
    if cython.compiled and count == 1 and output is None:
        return deliver_answer(_ONE_NAME.of_one(reserved.start), gl.GL_UNSIGNED_INT, None)
    return deliver(np.arange(reserved.start, reserved.stop, dtype=_NAME_TYPE), output)


@cython.ccall
def read_names(first: Data, second: Data) -> list[int]:
    """Serve the glDelete* commands, which take a count and names, or the names alone."""
    names = first if second is None else second
    if type(names) is int or type(names) is _NAME_TYPE or type(names) in object_namers:
        names = [names]
    is_flat: cython.bint = type(names) is list or type(names) is tuple
    for name in names if is_flat else ():
        is_flat &= type(name) is int or type(name) is _NAME_TYPE
    count = as_signed(first) if second is not None else len(names) if is_flat else np.asarray(names).size
    not_negative(count, "count")
    names = names[:count] if is_flat and count <= len(names) else read_numbers(names, count, _NAME_TYPE)
    return [as_unsigned(name) for name in names]
