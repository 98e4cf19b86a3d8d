"""Describing vertex arrays (OpenGL 2.1, section 2.8)."""

from collections.abc import Callable, Container, Sequence
from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.arguments import DTYPES, Data, Memory, buffer_offset, deliver_address, record_memory
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.objects.arrays import ARRAYS, ELEMENT_TYPES, PACKED_TYPES, ClientArray
from immediate.core.state.context import Context, current
from immediate.core.state.table import UNIT_NAMES
from immediate.errors import enum_name, invalid_operation, invalid_value
from immediate.generated import constants as gl

_COORDINATE_TYPES = (gl.GL_SHORT, gl.GL_INT, gl.GL_HALF_FLOAT, gl.GL_FLOAT, gl.GL_DOUBLE, *PACKED_TYPES)
_INDEX_TYPES = (gl.GL_UNSIGNED_BYTE, gl.GL_SHORT, gl.GL_INT, gl.GL_FLOAT, gl.GL_DOUBLE)
_NORMALIZED = (gl.GL_NORMAL_ARRAY, gl.GL_COLOR_ARRAY, gl.GL_SECONDARY_COLOR_ARRAY)
_POINTER_NAMES = {getattr(gl, f"GL_{stem}_ARRAY_POINTER"): array for array, (_, stem) in ARRAYS.items()}
# A format's name lists its parts, such as T2F, C4UB and V3F.
_INTERLEAVED = {
    getattr(gl, f"GL_{name}"): name.split("_")
    for name in (
        "V2F V3F C4UB_V2F C4UB_V3F C3F_V3F N3F_V3F C4F_N3F_V3F T2F_V3F T4F_V4F T2F_C4UB_V3F T2F_C3F_V3F "
        "T2F_N3F_V3F T2F_C4F_N3F_V3F T4F_C4F_N3F_V4F"
    ).split()
}
_PARTS = {"T": gl.GL_TEXTURE_COORD_ARRAY, "C": gl.GL_COLOR_ARRAY, "N": gl.GL_NORMAL_ARRAY, "V": gl.GL_VERTEX_ARRAY}


def _located(array: ClientArray, pointer: Data, memory: Callable[[], Memory]) -> ClientArray:
    """Put an array into the bound buffer object, or else into the program's memory."""
    if buffer := current().buffer_bindings[gl.GL_ARRAY_BUFFER]:
        return array._replace(buffer=buffer, start=array.start + buffer_offset(pointer))
    return array._replace(memory=memory())


def describe(slot: int, array: ClientArray, sizes: Sequence[int], types: Container[int], pointer: Data) -> None:
    not_negative(array.stride, "stride")
    one_of(array.type, types, "a type that this array can hold")
    if array.size not in sizes:
        raise invalid_value(f"the size must be {' or '.join(map(enum_name, sizes))}")
    packed = array.type in PACKED_TYPES
    if array.size == gl.GL_BGRA and not (array.normalized and (packed or array.type == gl.GL_UNSIGNED_BYTE)):
        raise invalid_operation("GL_BGRA goes with normalized unsigned bytes, or a normalized packed type")
    if packed and array.size < 4 and 4 in sizes:
        raise invalid_operation("a packed type has four components")
    arrays = current().vertex_array.arrays
    array = array._replace(enabled=arrays[slot].enabled, divisor=arrays[slot].divisor)
    arrays[slot] = _located(array, pointer, lambda: Memory(pointer, ELEMENT_TYPES[array.type]))


def _point(
    array: int, size: int, sizes: Sequence[int], type: int, types: Container[int], stride: int, data: Data
) -> None:
    described = ClientArray(size, type, stride, normalized=array in _NORMALIZED)
    describe(current().array_slot(array), described, sizes, types, data)


@command(listed=False)
def glEnableClientState(context: Context, array: GLenum) -> None:
    """Let array draws read this array."""
    context.enable_array(array, True)


@command(listed=False)
def glDisableClientState(context: Context, array: GLenum) -> None:
    """Let array draws use the current value in place of this array."""
    context.enable_array(array, False)


@command(listed=False)
def glClientActiveTexture(context: Context, texture: GLenum) -> None:
    """Choose the unit whose texture coordinate array later calls describe."""
    context.state.set(gl.GL_CLIENT_ACTIVE_TEXTURE, one_of(texture, UNIT_NAMES, "one of GL_TEXTURE0 to GL_TEXTURE7"))


@command("glVertexPointer glVertexPointerEXT", listed=False)
def glVertexPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of positions."""
    _point(gl.GL_VERTEX_ARRAY, size, range(2, 5), type, _COORDINATE_TYPES, stride, pointer)


@command("glNormalPointer glNormalPointerEXT", listed=False)
def glNormalPointer(context: Context, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of normals."""
    _point(gl.GL_NORMAL_ARRAY, 3, range(3, 4), type, (gl.GL_BYTE, *_COORDINATE_TYPES), stride, pointer)


@command("glColorPointer glColorPointerEXT", listed=False)
def glColorPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of colours."""
    _point(gl.GL_COLOR_ARRAY, size, (3, 4, gl.GL_BGRA), type, ELEMENT_TYPES, stride, pointer)


@command(listed=False)
def glSecondaryColorPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of secondary colours."""
    _point(gl.GL_SECONDARY_COLOR_ARRAY, size, (3, gl.GL_BGRA), type, ELEMENT_TYPES, stride, pointer)


@command("glTexCoordPointer glTexCoordPointerEXT", listed=False)
def glTexCoordPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of texture coordinates, for the unit that glClientActiveTexture chose."""
    _point(gl.GL_TEXTURE_COORD_ARRAY, size, range(1, 5), type, _COORDINATE_TYPES, stride, pointer)


@command(listed=False)
def glFogCoordPointer(context: Context, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of fog coordinates."""
    _point(gl.GL_FOG_COORD_ARRAY, 1, range(1, 2), type, (gl.GL_HALF_FLOAT, gl.GL_FLOAT, gl.GL_DOUBLE), stride, pointer)


@command("glIndexPointer glIndexPointerEXT", listed=False)
def glIndexPointer(context: Context, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of colour indices."""
    _point(gl.GL_INDEX_ARRAY, 1, range(1, 2), type, _INDEX_TYPES, stride, pointer)


@command("glEdgeFlagPointer glEdgeFlagPointerEXT", listed=False)
def glEdgeFlagPointer(context: Context, stride: Integer, pointer: Data) -> None:
    """Describe the array of edge flags."""
    _point(gl.GL_EDGE_FLAG_ARRAY, 1, range(1, 2), gl.GL_UNSIGNED_BYTE, DTYPES, stride, pointer)


@command(listed=False)
def glInterleavedArrays(context: Context, format: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe and enable the arrays that one block of records holds, and disable the others."""
    not_negative(stride, "stride")
    parts = _INTERLEAVED[one_of(format, _INTERLEAVED, "an interleaved format, such as GL_N3F_V3F")]
    whole = _located(ClientArray(0, enabled=True), pointer, lambda: record_memory(pointer, np.float32))
    lengths = [4 if part == "C4UB" else 4 * int(part[1]) for part in parts]
    for array in ARRAYS:
        context.enable_array(array, False)
    for place, part in enumerate(parts):
        context.vertex_array.arrays[context.array_slot(_PARTS[part[0]])] = whole._replace(
            size=int(part[1]),
            type=gl.GL_UNSIGNED_BYTE if part == "C4UB" else gl.GL_FLOAT,
            stride=stride or sum(lengths),
            start=whole.start + sum(lengths[:place]),
            normalized=_PARTS[part[0]] in _NORMALIZED,
        )


@command(listed=False)
def glGetPointerv(context: Context, pname: GLenum, params: Data = None) -> Any:
    """Return the address of an array, or of the selection or feedback buffer."""
    outputs = {gl.GL_SELECTION_BUFFER_POINTER: context.selection, gl.GL_FEEDBACK_BUFFER_POINTER: context.feedback}
    if pname in outputs:
        values = outputs[pname].values
        return deliver_address(0 if values is None else values.ctypes.data, params)
    array = _POINTER_NAMES[one_of(pname, _POINTER_NAMES, "an array pointer, such as GL_VERTEX_ARRAY_POINTER")]
    return deliver_address(context.vertex_array.arrays[context.array_slot(array)].address, params)
