"""The shapes of call that the generated entry points share: read the arguments, submit, and report.

`kind` is the type of a call's numbers, such as GL_SHORT, and `size` how many it takes.
"""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, as_first_of, read_numbers
from immediate.binding.numbers import as_number, as_unsigned
from immediate.binding.quick import quick_any_count, quick_material, quick_vector
from immediate.core.dispatch import fail, raise_deferred, report, submit, submit_action
from immediate.core.draw.causes import calling
from immediate.core.objects.lists import (
    OP_ATTRIBUTE,
    OP_BEGIN,
    OP_BIND_TEXTURE,
    OP_CALL_LIST,
    OP_END,
    OP_MATERIAL,
    OP_RECT,
    OP_VERTEX,
)
from immediate.core.state.materials import material_size
from immediate.errors import invalid_enum, invalid_value, leniency
from immediate.generated.constants import (
    GL_BYTE,
    GL_DOUBLE,
    GL_FLOAT,
    GL_INT,
    GL_SHORT,
    GL_TEXTURE0,
    GL_UNSIGNED_BYTE,
    GL_UNSIGNED_SHORT,
)
from immediate.glsl.layout import (
    COLOR,
    EDGE_FLAG,
    GENERIC,
    GENERIC_ATTRIBUTES,
    NORMAL,
    SECONDARY_COLOR,
    TEXTURE_COORDINATE,
    TEXTURE_UNITS,
)

NDARRAY = cython.declare(object, np.ndarray)


@cython.cfunc
@cython.inline
def component(value: Any, kind: cython.int, normalized: cython.bint) -> cython.double:
    if kind in (GL_FLOAT, GL_DOUBLE):
        return as_number(value)
    return integer_component(value, kind, normalized)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def span_of(kind: cython.int) -> cython.longlong:
    """Return the difference between the largest and the smallest value of an integer type."""
    bits: cython.int = 8 if kind in (GL_BYTE, GL_UNSIGNED_BYTE) else 16 if kind in (GL_SHORT, GL_UNSIGNED_SHORT) else 32
    one: cython.longlong = 1
    return (one << bits) - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.cdivision(True)
@cython.exceptval(check=False)
def normalized_integer(whole: cython.longlong, kind: cython.int) -> cython.double:
    """Map a colour or a normal as table 2.9 of the specification does."""
    return (2.0 * whole + 1 if kind in (GL_BYTE, GL_SHORT, GL_INT) else 1.0 * whole) / span_of(kind)


@cython.cfunc
def integer_component(value: Any, kind: cython.int, normalized: cython.bint) -> cython.double:
    """Wrap to the C type first."""
    span: cython.longlong = span_of(kind)
    whole: cython.longlong = as_unsigned(value) & span
    if kind in (GL_BYTE, GL_SHORT, GL_INT) and whole > span >> 1:
        whole -= span + 1
    return normalized_integer(whole, kind) if normalized else whole


@cython.cfunc
@cython.inline
def items_of(vector: Any, size: cython.int, fewest: cython.int, kind: cython.int) -> Any:
    """Return a tuple or list that starts with the vector's numbers.

    It may be the program's own, which converting a number can change. So take them all out before that.
    """
    if (type(vector) is tuple or type(vector) is list) and len(vector) >= size:
        return vector
    if type(vector) is NDARRAY and vector.ndim == 1 and len(vector) == size:
        return vector.tolist()
    return read_numbers(vector, size, DTYPES[kind], fewest)


@cython.cfunc
@cython.inline
def submit_numbers(
    operation: cython.int, slot: cython.int, size: cython.int, kind: cython.int, a: Any, b: Any, c: Any, d: Any
) -> None:
    normalized: cython.bint = slot in (COLOR, SECONDARY_COLOR, NORMAL)
    x: cython.double = component(a, kind, normalized)
    y: cython.double = component(b, kind, normalized) if size > 1 else 0.0
    z: cython.double = component(c, kind, normalized) if size > 2 else 0.0
    w: cython.double = component(d, kind, normalized) if size > 3 else 1.0
    submit(operation, slot, 1.0 if slot == EDGE_FLAG and x else x, y, z, w)


@cython.cfunc
@cython.inline
def submit_vector(operation: cython.int, slot: cython.int, size: cython.int, kind: cython.int, vector: Any) -> None:
    items = items_of(vector, size, size, kind)
    b, c, d = items[1] if size > 1 else None, items[2] if size > 2 else None, items[3] if size > 3 else None
    submit_numbers(operation, slot, size, kind, items[0], b, c, d)


@cython.cfunc
def with_numbers(
    name: str,
    operation: cython.int,
    slot: cython.int,
    size: cython.int,
    kind: cython.int,
    a: Any,
    b: Any,
    c: Any,
    d: Any,
) -> None:
    calling.name = name
    try:
        submit_numbers(operation, slot, size, kind, a, b, c, d)
    except Exception as error:
        report(error, name, (a, b, c, d)[:size], "")


@cython.cfunc
def with_vector(
    name: str, operation: cython.int, slot: cython.int, size: cython.int, kind: cython.int, vector: Any
) -> None:
    calling.name = name
    try:
        submit_vector(operation, slot, size, kind, vector)
    except Exception as error:
        report(error, name, (vector,), "")


@cython.cfunc
def with_any_count(
    name: str,
    operation: cython.int,
    slot: cython.int,
    fewest: cython.int,
    most: cython.int,
    arguments: tuple[Any, ...],
) -> None:
    """Serve a form such as glVertex, which takes its numbers one by one or as a vector."""
    if cython.compiled and quick_any_count(slot, fewest, most, arguments[0] if len(arguments) == 1 else arguments):
        return
    calling.name = name
    try:
        items: Any = arguments
        if len(arguments) == 1 and hasattr(arguments[0], "__len__"):
            items = arguments[0]
            if type(items) is not tuple and type(items) is not list:
                items = read_numbers(items, most + 1, np.float64, 0)
        if not fewest <= len(items) <= most:
            raise TypeError(f"expected {fewest} to {most} numbers, but got {len(items)}")
        submit_vector(operation, slot, len(items), GL_DOUBLE, items)
    except Exception as error:
        report(error, name, arguments, "")


@cython.cfunc
def with_unit(name: str, size: cython.int, kind: cython.int, arguments: tuple[Any, ...], packed: cython.bint) -> None:
    """Serve glMultiTexCoord: a texture unit, then numbers, or a vector if `packed`."""
    calling.name = name
    try:
        target: cython.longlong = as_unsigned(arguments[0])
        if GL_TEXTURE0 <= target < GL_TEXTURE0 + TEXTURE_UNITS:
            slot: cython.int = TEXTURE_COORDINATE + target - GL_TEXTURE0
            vector = arguments[1] if packed else arguments[1:]
            if not (cython.compiled and quick_vector(slot, size, kind, vector)):
                submit_vector(OP_ATTRIBUTE, slot, size, kind, vector)
        else:
            submit_action(name, True, functools.partial(fail, invalid_enum(target, "one of the texture units")))
    except Exception as error:
        report(error, name, arguments, "e")


@cython.cfunc
def with_index(
    name: str,
    size: cython.int,
    kind: cython.int,
    normalized: cython.bint,
    arguments: tuple[Any, ...],
    packed: cython.bint,
) -> None:
    """Serve glVertexAttrib: an attribute's index, then numbers, or a vector if `packed`. Attribute 0 is a vertex."""
    calling.name = name
    try:
        index: cython.longlong = as_unsigned(arguments[0])
        if index >= GENERIC_ATTRIBUTES:
            fault = invalid_value(f"there are {GENERIC_ATTRIBUTES} vertex attributes, numbered from 0")
            submit_action(name, True, functools.partial(fail, fault))
            return
        items = items_of(arguments[1], size, size, kind)[:size] if packed else arguments[1:]
        x: cython.double = component(items[0], kind, normalized)
        y: cython.double = component(items[1], kind, normalized) if size > 1 else 0.0
        z: cython.double = component(items[2], kind, normalized) if size > 2 else 0.0
        w: cython.double = component(items[3], kind, normalized) if size > 3 else 1.0
        submit(OP_ATTRIBUTE if index else OP_VERTEX, GENERIC + index, x, y, z, w)
    except Exception as error:
        report(error, name, arguments, "")


@cython.cfunc
def with_corners(name: str, kind: cython.int, first: Any, second: Any) -> None:
    calling.name = name
    try:
        start, end = items_of(first, 2, 2, kind)[:2], items_of(second, 2, 2, kind)
        submit_numbers(OP_RECT, 0, 4, kind, start[0], start[1], end[0], end[1])
    except Exception as error:
        report(error, name, (first, second), "")


@cython.cfunc
def with_nothing(name: str, operation: cython.int) -> None:
    calling.name = name
    try:
        submit(operation, 0, 0, 0, 0, 0)
    except Exception as error:
        report(error, name, (), "")
    if operation == OP_END:
        raise_deferred()


@cython.cfunc
def with_integer(name: str, operation: cython.int, value: Any) -> None:
    calling.name = name
    try:
        submit(operation, as_unsigned(value), 0, 0, 0, 0)
    except Exception as error:
        report(error, name, (value,), "m" if operation == OP_BEGIN else "" if operation == OP_CALL_LIST else "e")


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def pair(enum: cython.longlong, other: cython.longlong) -> cython.longlong:
    """Pack two integers into an operation's one. No valid enum has more than 16 bits."""
    return min(enum, 0xFFFF) << 32 | other


@cython.cfunc
def with_texture(name: str, target: Any, texture: Any) -> None:
    calling.name = name
    try:
        submit(OP_BIND_TEXTURE, pair(as_unsigned(target), as_unsigned(texture)), 0, 0, 0, 0)
    except Exception as error:
        report(error, name, (target, texture), "e")


@cython.cfunc
def with_material(name: str, kind: cython.int, face: Any, pname: Any, value: Any, packed: cython.bint) -> None:
    calling.name = name
    try:
        enum: cython.longlong = as_unsigned(pname)
        face_and_name: cython.longlong = pair(as_unsigned(face), enum)
        size: cython.int = material_size(enum)
        if cython.compiled and packed and kind == GL_FLOAT and quick_material(face_and_name, size, value):
            return
        if size > 1 and not packed:
            if not leniency.on:
                fault = invalid_enum(enum, f"a single number; use {name}v")
                submit_action(name, True, functools.partial(fail, fault))
                return
            value, packed = as_first_of(size, value, name), True
        items: Any = (0,) if size == 0 else items_of(value, size, min(size, 3), kind)[:size] if packed else (value,)
        color: cython.bint = size == 4
        a: cython.double = component(items[0], kind, color)
        b: cython.double = component(items[1], kind, color) if size > 1 else 0.0
        c: cython.double = component(items[2], kind, color) if size > 1 else 0.0
        # Many programs give a colour three numbers, and PyOpenGL lets them.
        d: cython.double = component(items[3], kind, color) if color and len(items) > 3 else 1.0
        submit(OP_MATERIAL, face_and_name, a, b, c, d)
    except Exception as error:
        report(error, name, (face, pname, value), "ee")
