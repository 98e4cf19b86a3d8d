"""Arrays of generic vertex attributes (OpenGL 2.1, sections 2.8 and 6.1.14). glVertexAttrib is in core."""

from __future__ import annotations

from typing import Any

from immediate import constants as gl
from immediate.arguments import DTYPES, Boolean, Data, GLenum, Integer, Unsigned, deliver_address
from immediate.backend.layout import GENERIC, GENERIC_ATTRIBUTES
from immediate.core.context import current
from immediate.errors import invalid_operation, invalid_value
from immediate.gl.array_pointers import describe
from immediate.gl.commands import one_of, unlisted
from immediate.gl.families import Parameters
from immediate.state.arrays import ClientArray

_FIELDS = {
    getattr(gl, f"GL_VERTEX_ATTRIB_ARRAY_{field.upper()}"): field
    for field in ("enabled", "size", "stride", "type", "normalized", "buffer_binding")
}
VERTEX_ATTRIB = Parameters("a vertex attribute parameter", dict.fromkeys(_FIELDS, 1) | {gl.GL_CURRENT_VERTEX_ATTRIB: 4})


def generic_slot(index: int) -> int:
    if index >= GENERIC_ATTRIBUTES:
        raise invalid_value(f"there are {GENERIC_ATTRIBUTES} vertex attributes, numbered from 0")
    return GENERIC + index


@unlisted
def glVertexAttribPointer(
    index: Unsigned, size: Integer, type: GLenum, normalized: Boolean, stride: Integer, pointer: Data
) -> None:
    """Describe the array of a generic attribute. That of attribute 0 takes the place of the positions."""
    describe(
        generic_slot(index), ClientArray(size, type, stride, normalized=bool(normalized)), range(1, 5), DTYPES, pointer
    )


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


@unlisted
def glGetVertexAttribPointerv(index: Unsigned, pname: GLenum, pointer: Data = None) -> Any:
    """Return the address of a generic attribute's array."""
    array = current().vertex_array.arrays[generic_slot(index)]
    one_of(pname, (gl.GL_VERTEX_ATTRIB_ARRAY_POINTER,), "GL_VERTEX_ATTRIB_ARRAY_POINTER")
    return deliver_address(array.address, pointer)
