"""Describing vertex arrays (OpenGL 2.1, section 2.8)."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Integer
from immediate.binding.arguments import Data, buffer_offset, deliver_address, memory_of, record_memory
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.draw.columns import AS_FRACTIONS, AS_NUMBERS
from immediate.core.objects.arrays import ARRAYS, ELEMENT_TYPES, ClientArray, is_packed, new_array
from immediate.core.state.context import Context, binding_number
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import as_key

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


@cython.cfunc
def _locate(context: Context, array: ClientArray, pointer: Data, records: cython.bint) -> None:
    """Put an array into the bound buffer object, or else into the program's memory."""
    array.buffer = context.buffer_bindings[binding_number(gl.GL_ARRAY_BUFFER)]
    if array.buffer is not None:
        array.start = buffer_offset(pointer)
    elif pointer is not None:
        dtype = ELEMENT_TYPES[as_key(array.type)]
        array.memory = record_memory(pointer, dtype) if records else memory_of(pointer, dtype)


@cython.cfunc
def check_array(stride: Integer, type: GLenum, takes_type: cython.bint, takes_size: cython.bint, sizes: str) -> None:
    not_negative(stride, "stride")
    if not takes_type:
        raise invalid_enum(type, "a type that this array can hold")
    if not takes_size:
        raise invalid_value(f"the size must be {sizes}")


@cython.cfunc
def describe_array(
    context: Context, slot: cython.int, size: Integer, type: GLenum, stride: Integer, manner: cython.int, pointer: Data
) -> None:
    if size == gl.GL_BGRA and not (manner == AS_FRACTIONS and (is_packed(type) or type == gl.GL_UNSIGNED_BYTE)):
        raise invalid_operation(
            "the size GL_BGRA needs normalized values of type GL_UNSIGNED_BYTE or GL_*_2_10_10_10_REV"
        )
    if is_packed(type) and size < 4 and slot not in (layout.NORMAL, layout.SECONDARY_COLOR):
        raise invalid_operation("a GL_*_2_10_10_10_REV type needs the size 4 or GL_BGRA")
    array: ClientArray = new_array(size, type, stride, manner)
    _locate(context, array, pointer, False)
    context.vertex_array.describe(slot, array)


@cython.cfunc
@cython.exceptval(check=False)
def _holds_floats(type: GLenum) -> cython.bint:
    return type in (gl.GL_HALF_FLOAT, gl.GL_FLOAT, gl.GL_DOUBLE)


@cython.cfunc
@cython.exceptval(check=False)
def _holds_coordinates(type: GLenum) -> cython.bint:
    return _holds_floats(type) or type in (gl.GL_SHORT, gl.GL_INT) or is_packed(type)


@cython.cfunc
@cython.exceptval(check=False)
def holds_numbers(type: GLenum) -> cython.bint:
    return _holds_coordinates(type) or gl.GL_BYTE <= type <= gl.GL_UNSIGNED_INT


@command(listed=False)
def glEnableClientState(context: Context, array: GLenum) -> None:
    """Let array draws read this array."""
    context.vertex_array.enable(context.array_slot(array), True)


@command(listed=False)
def glDisableClientState(context: Context, array: GLenum) -> None:
    """Let array draws use the current value in place of this array."""
    context.vertex_array.enable(context.array_slot(array), False)


@command(listed=False)
def glClientActiveTexture(context: Context, texture: GLenum) -> None:
    """Choose the unit whose texture coordinate array later calls describe."""
    if not gl.GL_TEXTURE0 <= texture < gl.GL_TEXTURE0 + layout.TEXTURE_UNITS:
        raise invalid_enum(texture, "one of GL_TEXTURE0 to GL_TEXTURE7")
    context.state.store(gl.GL_CLIENT_ACTIVE_TEXTURE, texture)


@command("glVertexPointer glVertexPointerEXT", listed=False)
def glVertexPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of positions."""
    check_array(stride, type, _holds_coordinates(type), 2 <= size <= 4, "2, 3 or 4")
    describe_array(context, layout.POSITION, size, type, stride, AS_NUMBERS, pointer)


@command("glNormalPointer glNormalPointerEXT", listed=False)
def glNormalPointer(context: Context, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of normals."""
    check_array(stride, type, _holds_coordinates(type) or type == gl.GL_BYTE, True, "")
    describe_array(context, layout.NORMAL, 3, type, stride, AS_FRACTIONS, pointer)


@command("glColorPointer glColorPointerEXT", listed=False)
def glColorPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of colours."""
    check_array(stride, type, holds_numbers(type), size in (3, 4, gl.GL_BGRA), "3, 4 or GL_BGRA")
    describe_array(context, layout.COLOR, size, type, stride, AS_FRACTIONS, pointer)


@command(listed=False)
def glSecondaryColorPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of secondary colours."""
    check_array(stride, type, holds_numbers(type), size in (3, gl.GL_BGRA), "3 or GL_BGRA")
    describe_array(context, layout.SECONDARY_COLOR, size, type, stride, AS_FRACTIONS, pointer)


@command("glTexCoordPointer glTexCoordPointerEXT", listed=False)
def glTexCoordPointer(context: Context, size: Integer, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of texture coordinates, for the unit that glClientActiveTexture chose."""
    check_array(stride, type, _holds_coordinates(type), 1 <= size <= 4, "1, 2, 3 or 4")
    describe_array(context, context.array_slot(gl.GL_TEXTURE_COORD_ARRAY), size, type, stride, AS_NUMBERS, pointer)


@command(listed=False)
def glFogCoordPointer(context: Context, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of fog coordinates."""
    check_array(stride, type, _holds_floats(type), True, "")
    describe_array(context, layout.FOG_COORDINATE, 1, type, stride, AS_NUMBERS, pointer)


@command("glIndexPointer glIndexPointerEXT", listed=False)
def glIndexPointer(context: Context, type: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe the array of colour indices."""
    check_array(
        stride, type, type in (gl.GL_UNSIGNED_BYTE, gl.GL_SHORT, gl.GL_INT, gl.GL_FLOAT, gl.GL_DOUBLE), True, ""
    )
    describe_array(context, layout.COLOR_INDEX, 1, type, stride, AS_NUMBERS, pointer)


@command("glEdgeFlagPointer glEdgeFlagPointerEXT", listed=False)
def glEdgeFlagPointer(context: Context, stride: Integer, pointer: Data) -> None:
    """Describe the array of edge flags."""
    not_negative(stride, "stride")
    describe_array(context, layout.EDGE_FLAG, 1, gl.GL_UNSIGNED_BYTE, stride, AS_NUMBERS, pointer)


@command(listed=False)
def glInterleavedArrays(context: Context, format: GLenum, stride: Integer, pointer: Data) -> None:
    """Describe and enable the arrays that one block of records holds, and disable the others."""
    not_negative(stride, "stride")
    parts = _INTERLEAVED[one_of(format, _INTERLEAVED, "an interleaved format, such as GL_N3F_V3F")]
    block: ClientArray = new_array(1, gl.GL_FLOAT, 0, AS_NUMBERS)
    _locate(context, block, pointer, True)
    lengths = [4 if part == "C4UB" else 4 * int(part[1]) for part in parts]
    for name in ARRAYS:
        glDisableClientState(context, name)
    for place, part in enumerate(parts):
        kind: cython.int = gl.GL_UNSIGNED_BYTE if part == "C4UB" else gl.GL_FLOAT
        manner: cython.int = AS_FRACTIONS if part[0] in "CN" else AS_NUMBERS
        array: ClientArray = new_array(int(part[1]), kind, stride or sum(lengths), manner)
        array.memory, array.buffer, array.start = block.memory, block.buffer, int(block.start) + sum(lengths[:place])
        context.vertex_array.describe(context.array_slot(_PARTS[part[0]]), array)
        glEnableClientState(context, _PARTS[part[0]])


@command(listed=False)
def glGetPointerv(context: Context, pname: GLenum, params: Data = None) -> Any:
    """Return the address of an array, of the selection or feedback buffer, or of the debug callback or its argument."""
    if pname in (gl.GL_DEBUG_CALLBACK_FUNCTION, gl.GL_DEBUG_CALLBACK_USER_PARAM):
        address = context.debug.callback if pname == gl.GL_DEBUG_CALLBACK_FUNCTION else context.debug.user_parameter
        return deliver_address(address, params, bool(context.called_from_c))
    outputs = {gl.GL_SELECTION_BUFFER_POINTER: context.selection, gl.GL_FEEDBACK_BUFFER_POINTER: context.feedback}
    if pname in outputs:
        values = outputs[pname].values
        return deliver_address(0 if values is None else values.ctypes.data, params, bool(context.called_from_c))
    array = _POINTER_NAMES[one_of(pname, _POINTER_NAMES, "an array pointer, such as GL_VERTEX_ARRAY_POINTER")]
    return deliver_address(
        context.vertex_array.arrays[context.array_slot(array)].address, params, bool(context.called_from_c)
    )


@command(listed=False)
def glLockArraysEXT(context: Context, first: Integer, count: Integer) -> None:
    """Promise not to change these elements. It is a hint: draws read the arrays all the same."""
    if first < 0 or count <= 0:
        raise invalid_value("first must not be negative, and count must be positive")
    if context.locked_arrays[1]:
        raise invalid_operation("the arrays are locked already; call glUnlockArraysEXT first")
    context.locked_arrays = (first, count)


@command(listed=False)
def glUnlockArraysEXT(context: Context) -> None:
    """End the promise of glLockArraysEXT."""
    if not context.locked_arrays[1]:
        raise invalid_operation("glUnlockArraysEXT needs an earlier glLockArraysEXT")
    context.locked_arrays = (0, 0)
