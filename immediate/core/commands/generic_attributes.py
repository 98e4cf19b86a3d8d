"""The arrays of generic vertex attributes, and their queries (OpenGL 3.3, sections 2.8 and 6.1.10)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Boolean, Given, GLenum, Integer, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data, deliver_address
from immediate.core.commands.array_pointers import check_array, describe_array, holds_numbers
from immediate.core.commands.rules import command, one_of
from immediate.core.commands.vertex_specification import generic_slot
from immediate.core.draw.columns import AS_BITS, AS_FRACTIONS, AS_NUMBERS
from immediate.core.families import Family
from immediate.core.objects.arrays import ARRAY_FIELDS
from immediate.core.state.context import Context
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

_FIELDS = {getattr(gl, f"GL_VERTEX_ATTRIB_ARRAY_{field.upper()}"): field for field in ARRAY_FIELDS}
VERTEX_ATTRIB = Family("a vertex attribute parameter", dict.fromkeys(_FIELDS, 1) | {gl.GL_CURRENT_VERTEX_ATTRIB: 4})


@command(listed=False)
def glVertexAttribPointer(
    context: Context, index: Unsigned, size: Integer, type: GLenum, normalized: Boolean, stride: Integer, pointer: Data
) -> None:
    """Describe the array of a generic attribute. That of attribute 0 takes the place of the positions."""
    slot: cython.int = generic_slot(index)
    takes_type: cython.bint = holds_numbers(type) or type == gl.GL_FIXED
    check_array(stride, type, takes_type, 1 <= size <= 4 or size == gl.GL_BGRA, "1, 2, 3, 4 or GL_BGRA")
    describe_array(context, slot, size, type, stride, AS_FRACTIONS if normalized else AS_NUMBERS, pointer)


@command(listed=False)
def glVertexAttribIPointer(
    context: Context, index: Unsigned, size: Integer, type: GLenum, stride: Integer, pointer: Data
) -> None:
    """Describe the array of an attribute that the shader takes as integers."""
    slot: cython.int = generic_slot(index)
    check_array(stride, type, gl.GL_BYTE <= type <= gl.GL_UNSIGNED_INT, 1 <= size <= 4, "1, 2, 3 or 4")
    describe_array(context, slot, size, type, stride, AS_BITS, pointer)


@command(listed=False)
def glVertexAttribDivisor(context: Context, index: Unsigned, divisor: Unsigned) -> None:
    """Let an array advance once in this many instances, or with 0, for each vertex."""
    context.vertex_array.divide(generic_slot(index), divisor)


@command(listed=False)
def glEnableVertexAttribArray(context: Context, index: Unsigned) -> None:
    """Let array draws read a generic attribute's array."""
    context.vertex_array.enable(generic_slot(index), True)


@command(listed=False)
def glDisableVertexAttribArray(context: Context, index: Unsigned) -> None:
    """Let array draws use a generic attribute's current value."""
    context.vertex_array.enable(generic_slot(index), False)


@command("glGetVertexAttrib{f,d,i}v", listed=False, family=VERTEX_ATTRIB, integers=False)
@command("glGetVertexAttribI{i,ui}v", listed=False, family=VERTEX_ATTRIB, integers=True)
def get_vertex_attrib(context: Context, integers: Given, index: Unsigned, pname: GLenum) -> Answer:
    """Return a parameter of a generic attribute."""
    slot = generic_slot(index)
    if pname in _FIELDS:
        return context.answer.of_one(context.vertex_array.setting(slot, _FIELDS[pname]))
    if not index:
        raise invalid_operation("attribute 0 is the position, which has no current value")
    return context.answer.of(context.streams.current_array[slot].view(np.int32 if integers else np.float32).tolist())


@command(listed=False)
def glGetVertexAttribPointerv(context: Context, index: Unsigned, pname: GLenum, pointer: Data = None) -> Any:
    """Return the address of a generic attribute's array."""
    array = context.vertex_array.arrays[generic_slot(index)]
    one_of(pname, (gl.GL_VERTEX_ATTRIB_ARRAY_POINTER,), "GL_VERTEX_ATTRIB_ARRAY_POINTER")
    return deliver_address(array.address, pointer, bool(context.called_from_c))
