"""Generic vertex attributes (OpenGL 3.3, sections 2.7, 2.8 and 6.1.10). glVertexAttrib is in core."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from immediate.binding.arguments import (
    DTYPES,
    Array,
    Boolean,
    Data,
    GLenum,
    Integer,
    Unsigned,
    deliver_address,
    read_numbers,
)
from immediate.binding.numbers import as_unsigned
from immediate.core.commands.array_pointers import describe
from immediate.core.commands.families import Parameters
from immediate.core.commands.rules import Action, one_of, unlisted
from immediate.core.objects.arrays import ELEMENT_TYPES, ClientArray
from immediate.core.state.context import current
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import GENERIC, GENERIC_ATTRIBUTES

_FIELDS = {
    getattr(gl, f"GL_VERTEX_ATTRIB_ARRAY_{field.upper()}"): field
    for field in ("enabled", "size", "stride", "type", "normalized", "buffer_binding", "integer", "divisor")
}
VERTEX_ATTRIB = Parameters("a vertex attribute parameter", dict.fromkeys(_FIELDS, 1) | {gl.GL_CURRENT_VERTEX_ATTRIB: 4})
VERTEX_ATTRIB_I = VERTEX_ATTRIB
_INTEGER_TYPES = range(gl.GL_BYTE, gl.GL_UNSIGNED_INT + 1)


def generic_slot(index: int) -> int:
    if index >= GENERIC_ATTRIBUTES:
        raise invalid_value(f"there are {GENERIC_ATTRIBUTES} vertex attributes, numbered from 0")
    return GENERIC + index


@unlisted
def glVertexAttribPointer(
    index: Unsigned, size: Integer, type: GLenum, normalized: Boolean, stride: Integer, pointer: Data
) -> None:
    """Describe the array of a generic attribute. That of attribute 0 takes the place of the positions."""
    array = ClientArray(size, type, stride, normalized=bool(normalized))
    describe(generic_slot(index), array, (1, 2, 3, 4, gl.GL_BGRA), ELEMENT_TYPES, pointer)


@unlisted
def glVertexAttribIPointer(index: Unsigned, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of an attribute that the shader takes as integers."""
    describe(generic_slot(index), ClientArray(size, type, stride, integer=True), range(1, 5), _INTEGER_TYPES, pointer)


@unlisted
def glVertexAttribDivisor(index: Unsigned, divisor: Unsigned) -> None:
    """Let an array advance once in this many instances, or with 0, for each vertex."""
    arrays, slot = current().vertex_array.arrays, generic_slot(index)
    arrays[slot] = arrays[slot]._replace(divisor=divisor)


def _set_bits(index: int, bits: Array) -> None:
    context, slot = current(), generic_slot(index)
    with np.errstate(invalid="ignore"):
        a, b, c, d = bits.view(np.float32).tolist()
    if not index and context.recorder.inside:
        context.recorder.vertex(a, b, c, d)
    elif context.streams.current_array[slot].tobytes() != bits.tobytes():
        # As floats, some integers compare equal and others change on the way. A NaN differs from all.
        context.streams.assign(slot, np.nan, 0, 0, 0)
        context.streams.current_array[slot].view(np.uint32)[:] = bits


def integer_action(index: int, data: Data, count: int, kind: int) -> Action:
    """Serve glVertexAttribI. Integers travel in the place of floats, as their bits."""
    numbers = np.array([*map(as_unsigned, read_numbers(data, count, DTYPES[kind])), *(0, 0, 0, 1)[count:]], np.uint32)
    return functools.partial(_set_bits, index, numbers.astype(DTYPES[kind]).astype(np.uint32))


@unlisted
def glEnableVertexAttribArray(index: Unsigned) -> None:
    """Let array draws read a generic attribute's array."""
    current().enable_slot(generic_slot(index), True)


@unlisted
def glDisableVertexAttribArray(index: Unsigned) -> None:
    """Let array draws use a generic attribute's current value."""
    current().enable_slot(generic_slot(index), False)


def get_vertex_attrib(index: int, name: int) -> list[float]:
    slot = generic_slot(index)
    if name in _FIELDS:
        return [getattr(current().vertex_array.arrays[slot], _FIELDS[name])]
    if not index:
        raise invalid_operation("attribute 0 is the position, which has no current value")
    return current().attribute(slot)


def get_vertex_attrib_i(index: int, name: int) -> list[float]:
    values = get_vertex_attrib(index, name)
    return values if name in _FIELDS else current().streams.current_array[GENERIC + index].view(np.int32).tolist()


@unlisted
def glGetVertexAttribPointerv(index: Unsigned, pname: GLenum, pointer: Data = None) -> Any:
    """Return the address of a generic attribute's array."""
    array = current().vertex_array.arrays[generic_slot(index)]
    one_of(pname, (gl.GL_VERTEX_ATTRIB_ARRAY_POINTER,), "GL_VERTEX_ATTRIB_ARRAY_POINTER")
    return deliver_address(array.address, pointer)
