"""Turn the rows of an array into a stream of floats, as that many attribute calls would (OpenGL 2.1, section 2.8).

Each kernel here has a numpy twin, which gives the same floats and serves the interpreted run.
"""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array, normalize
from immediate.binding.array_heads import after_head
from immediate.binding.numbers import BYTES, DOUBLES, SINGLES, element_at, element_type, from_integer, packed_field
from immediate.generated import constants as gl

if cython.compiled:
    from cython.cimports.immediate.native import ArrayHead
    from cython.cimports.libc.math import INFINITY, NAN, ldexp
    from cython.cimports.libc.string import memcpy

# What becomes of an array's integers.
AS_NUMBERS = 0
AS_FRACTIONS = 1  # They are normalised.
AS_BITS = 2  # They travel in the place of floats.
_FIXED_ONE = 65536.0
MISSING_COMPONENTS = np.array((0, 0, 0, 1), np.float32)


@cython.cfunc
def copy_rows(
    stream: Any, at: cython.Py_ssize_t, width: cython.int, rows: Any, first: cython.Py_ssize_t, count: cython.Py_ssize_t
) -> None:
    """Fill `count` vertices of `width` floats, from the float numbered `at`. Unsigned bytes stand for 0 to 1."""
    if cython.compiled and 0 <= element_type(rows) <= BYTES and element_type(stream) == SINGLES:
        head = cython.cast(cython.pointer[ArrayHead], after_head(rows))
        if head.axes == 2 and head.shape[1] <= width and first + count <= head.shape[0]:
            floats = cython.cast(cython.p_float, cython.cast(cython.pointer[ArrayHead], after_head(stream)).data)
            element: cython.int = element_type(rows)
            kind: cython.int = gl.GL_UNSIGNED_BYTE if element == BYTES else gl.GL_DOUBLE if element else gl.GL_FLOAT
            source: cython.p_char = head.data + first * head.strides[0]
            target: cython.p_float = cython.address(floats[at])
            stride, step, size = head.strides[0], head.strides[1], head.shape[1]
            convert_rows(target, width, source, stride, step, kind, size, AS_FRACTIONS, cython.NULL, count)
            return
    fill_rows(stream[at : at + count * width].reshape(count, width), rows[first : first + count])


@cython.cfunc
def fill_rows(target: Any, rows: Any) -> None:
    """The same, from one array of rows into another."""
    with np.errstate(all="ignore"):
        target[:, : rows.shape[1]] = normalize(rows) if rows.dtype == np.uint8 else rows
    target[:, rows.shape[1] :] = MISSING_COMPONENTS[rows.shape[1] : target.shape[1]]


def converted_rows(values: Array, width: int, kind: int, size: int, manner: int) -> Array:
    """The twin of `convert_rows`, for the values as they are stored. A packed row has one."""
    if kind in (gl.GL_INT_2_10_10_10_REV, gl.GL_UNSIGNED_INT_2_10_10_10_REV):
        words = values[:, 0].tolist()
        values = np.array([[packed_field(word, i, kind, manner == AS_FRACTIONS) for i in range(4)] for word in words])
        values = values.reshape(-1, 4)[:, :size]
    elif kind == gl.GL_FIXED:
        values = values / _FIXED_ONE
    elif manner == AS_FRACTIONS:
        values = normalize(values)
    result = np.empty((len(values), width), np.int32 if manner == AS_BITS else np.float32)
    with np.errstate(all="ignore"):  # A double that is too large becomes infinite.
        result[:, :size] = values[:, [2, 1, 0, 3]][:, :width] if size == gl.GL_BGRA else values
    result[:, size:] = MISSING_COMPONENTS[size:width]
    return result.view(np.float32)


@cython.cfunc
@cython.exceptval(check=False)
def convert_rows(
    target: cython.p_float,
    width: cython.Py_ssize_t,
    source: cython.p_char,
    stride: cython.Py_ssize_t,
    step: cython.Py_ssize_t,
    kind: cython.int,
    size: cython.int,
    manner: cython.int,
    rows: cython.p_uint,
    count: cython.Py_ssize_t,
) -> cython.void:
    """Convert the first `count` rows, or those that `rows` numbers. Their values lie `step` bytes apart.

    Each write is four floats wide, as in Streams. The commonest types have a loop of their own.
    """
    i: cython.Py_ssize_t
    row: cython.p_char
    if kind == gl.GL_FLOAT and size == width and step == 4 and stride == 4 * width and not rows:
        memcpy(target, source, stride * count)
    elif kind == gl.GL_FLOAT:
        for i in range(count):
            row = source + (rows[i] if rows else i) * stride
            _convert_row(cython.address(target[i * width]), row, step, SINGLES, size, False)
    elif kind == gl.GL_DOUBLE:
        for i in range(count):
            row = source + (rows[i] if rows else i) * stride
            _convert_row(cython.address(target[i * width]), row, step, DOUBLES, size, False)
    elif kind == gl.GL_UNSIGNED_BYTE and manner == AS_FRACTIONS and size <= 4:
        for i in range(count):
            row = source + (rows[i] if rows else i) * stride
            _convert_row(cython.address(target[i * width]), row, step, BYTES, size, True)
    else:
        for i in range(count):
            row = source + (rows[i] if rows else i) * stride
            _convert_any_row(cython.address(target[i * width]), row, step, kind, size, manner)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _common_value(address: cython.p_char, element: cython.int, scaled: cython.bint) -> cython.double:
    if scaled:
        return from_integer(cython.cast(cython.p_uchar, address)[0], gl.GL_UNSIGNED_BYTE, True)
    return element_at(address, element)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _convert_row(
    target: cython.p_float,
    row: cython.p_char,
    step: cython.Py_ssize_t,
    element: cython.int,
    size: cython.int,
    scaled: cython.bint,
) -> cython.void:
    target[0] = _common_value(row, element, scaled)
    target[1] = _common_value(row + step, element, scaled) if size > 1 else 0
    target[2] = _common_value(row + 2 * step, element, scaled) if size > 2 else 0
    target[3] = _common_value(row + 3 * step, element, scaled) if size > 3 else 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _stored_bits(address: cython.p_char, kind: cython.int) -> cython.uint:
    short: cython.ushort = 0
    word: cython.uint = 0
    if kind in (gl.GL_BYTE, gl.GL_UNSIGNED_BYTE):
        return cython.cast(cython.p_uchar, address)[0]
    if kind in (gl.GL_SHORT, gl.GL_UNSIGNED_SHORT, gl.GL_HALF_FLOAT):
        memcpy(cython.address(short), address, 2)
        return short
    memcpy(cython.address(word), address, 4)
    return word


@cython.cfunc
@cython.exceptval(check=False)
def _from_half(bits: cython.int) -> cython.double:
    exponent: cython.int = bits >> 10 & 31
    value: cython.double = ldexp((bits & 1023) + 1024 * (exponent > 0), max(exponent, 1) - 25)
    if exponent == 31:
        value = NAN if bits & 1023 else INFINITY
    return -value if bits >> 15 else value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _convert_any_row(
    target: cython.p_float,
    row: cython.p_char,
    step: cython.Py_ssize_t,
    kind: cython.int,
    size: cython.int,
    manner: cython.int,
) -> cython.void:
    i: cython.int
    for i in range(4):
        place: cython.int = 2 - i if size == gl.GL_BGRA and i < 3 else i
        value: cython.double = i == 3
        if i < size and kind in (gl.GL_INT_2_10_10_10_REV, gl.GL_UNSIGNED_INT_2_10_10_10_REV):
            value = packed_field(_stored_bits(row, kind), place, kind, manner == AS_FRACTIONS)
        elif i < size and kind == gl.GL_HALF_FLOAT:
            value = _from_half(_stored_bits(row + place * step, kind))
        elif i < size and kind == gl.GL_FIXED:
            value = from_integer(_stored_bits(row + place * step, kind), gl.GL_INT, False) / _FIXED_ONE
        elif i < size:
            value = from_integer(_stored_bits(row + place * step, kind), kind, manner == AS_FRACTIONS)
        if manner == AS_BITS:
            cython.cast(cython.p_uint, target)[i] = cython.cast(cython.longlong, value)
        else:
            target[i] = value
