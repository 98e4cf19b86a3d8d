"""Read the numbers that a program passes.

The `plain` functions serve only the compiled path. They know the commonest types, run no Python code and raise
nothing. What they do not know goes the general way, which gives the same numbers.
"""

import ctypes
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import CTYPES_ARRAY, LOWEST_ADDRESS, VOID_POINTER, pointer_value, unusual_number
from immediate.binding.array_heads import C_ORDER, PLAIN_ARRAY, WRITEABLE, after_head, packed_count, start_of
from immediate.generated import constants as gl
from immediate.memory import address_of, likely, whole

if cython.compiled:
    from cython.cimports.cpython.buffer import (
        PyBUF_RECORDS_RO,
        PyBuffer_Release,
        PyObject_CheckBuffer,
        PyObject_GetBuffer,
    )
    from cython.cimports.cpython.float import PyFloat_AS_DOUBLE
    from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
    from cython.cimports.cpython.object import Py_SIZE
    from cython.cimports.immediate.native import ArrayHead, is_small_int, items_of_sequence, small_int
    from cython.cimports.libc.math import NAN
    from cython.cimports.libc.string import memcpy

LOW_WORD = cython.declare(cython.longlong, 0xFFFFFFFF)
INT64 = 0x140E  # As a type of argument or answer. It is GL_INT64_ARB.
EXACT_INTEGERS = 9007199254740992.0  # A double holds each one below this.

# The types of element that compiled code reads straight from memory.
SINGLES = 0
DOUBLES = 1
BYTES = 2
INTS = 3
LONGS = 4
ELEMENT_DTYPES = cython.declare(tuple, tuple([np.dtype(code) for code in ("f4", "f8", "u1", "i4", "i8")]))

NUMPY_SINGLE = cython.declare(object, np.float32)
ANY_NUMBER = cython.declare(tuple, (float, int, np.floating, np.integer))
_size_of = cython.declare(object, ctypes.sizeof)


@cython.ccall
@cython.inline
def as_number(value: Any) -> cython.double:
    if cython.compiled:
        number: cython.double = plain_number(value)
        if number == number:
            return number
    elif type(value) is float:
        return value
    return as_other_number(value)


@cython.cfunc
def as_other_number(value: Any) -> cython.double:
    if isinstance(value, ANY_NUMBER):
        return float(value)
    return unusual_number(value)


@cython.ccall
@cython.inline
def as_unsigned(value: Any) -> cython.longlong:
    """Convert as C does: cut off a fraction, and wrap to 32 bits."""
    if cython.compiled and isinstance(value, int) and is_small_int(value):
        return small_int(value) & LOW_WORD
    return as_other_unsigned(value)


@cython.cfunc
def as_other_unsigned(value: Any) -> cython.longlong:
    # The stand-in's named constants are of a subclass.
    return (value if isinstance(value, int) else int(as_other_number(value))) & LOW_WORD


@cython.ccall
def as_signed(value: Any) -> cython.longlong:
    whole: cython.longlong = as_unsigned(value)
    return whole - (whole >> 31 << 32)


@cython.ccall
@cython.inline
@cython.exceptval(check=False)
def as_enum(value: cython.double) -> cython.longlong:
    """Enums also arrive as floats, through calls such as glFogf. Return -1 for one that cannot be an enum."""
    return whole(value) if -1 < value <= LOW_WORD else -1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.cdivision(True)
@cython.exceptval(check=False)
def _in_field(
    integer: cython.longlong, span: cython.longlong, has_sign: cython.bint, normalized: cython.bint
) -> cython.double:
    """Wrap to the bits of `span`. Then map a colour or a normal as table 2.9 of the specification does."""
    integer &= span
    if not has_sign:
        return 1.0 * integer / span if normalized else integer
    integer -= (span + 1) * (integer > span >> 1)
    return (2.0 * integer + 1) / span if normalized else integer


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def from_integer(integer: cython.longlong, kind: cython.int, normalized: cython.bint) -> cython.double:
    """Return what an integer stands for as a value of a C type, such as GL_SHORT."""
    span: cython.longlong = 255 if kind <= gl.GL_UNSIGNED_BYTE else 65535
    if kind > gl.GL_UNSIGNED_SHORT:
        span = 4294967295
    return _in_field(integer, span, kind in (gl.GL_BYTE, gl.GL_SHORT, gl.GL_INT), normalized)


@cython.ccall
@cython.inline
@cython.exceptval(check=False)
def packed_field(word: cython.longlong, place: cython.int, kind: cython.int, normalized: cython.bint) -> cython.double:
    """Return one of the four numbers in a word of GL_INT_2_10_10_10_REV, or of its unsigned twin."""
    span: cython.longlong = 3 if place == 3 else 1023
    return _in_field(word >> 10 * place, span, kind == gl.GL_INT_2_10_10_10_REV, normalized)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def plain_number(value: Any) -> cython.double:
    """Return a number, or NaN if it is not plain."""
    if likely(type(value) is float):
        return PyFloat_AS_DOUBLE(value)
    if likely(isinstance(value, int) and is_small_int(value)):
        return small_int(value)
    return other_plain_number(value)


@cython.cfunc
@cython.exceptval(check=False)
def other_plain_number(value: Any) -> cython.double:
    overflow: cython.int = 0
    number: cython.double = NAN
    if type(value) is NUMPY_SINGLE and PLAIN_ARRAY is not None:
        return element_at(after_head(value), SINGLES)
    if isinstance(value, int):
        number = PyLong_AsLongLongAndOverflow(value, cython.address(overflow))
        return NAN if overflow or not -EXACT_INTEGERS < number < EXACT_INTEGERS else number
    return PyFloat_AS_DOUBLE(value) if isinstance(value, float) else number


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def element_at(address: cython.p_char, element: cython.int) -> cython.double:
    """Read memory that need not be aligned."""
    as_single: cython.float = 0
    as_double: cython.double = 0
    as_int: cython.int = 0
    as_long: cython.longlong = 0
    if element == SINGLES:
        memcpy(cython.address(as_single), address, 4)
        return as_single
    if element == DOUBLES:
        memcpy(cython.address(as_double), address, 8)
        return as_double
    if element == INTS:
        memcpy(cython.address(as_int), address, 4)
        return as_int
    if element == LONGS:
        memcpy(cython.address(as_long), address, 8)
        return as_long
    return cython.cast(cython.p_uchar, address)[0]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def element_type(array: Any) -> cython.int:
    """Return the type of a plain array's elements, or -1 if the array or its type is not plain."""
    element: cython.int
    if type(array) is PLAIN_ARRAY:
        dtype: cython.p_void = cython.cast(cython.pointer[ArrayHead], after_head(array)).dtype
        for element in range(LONGS + 1):
            if dtype == items_of_sequence(ELEMENT_DTYPES)[element]:
                return element
    return -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def plain_vector(vector: Any, most: cython.int, numbers: cython.p_double) -> cython.int:
    """Read the first numbers of a vector, any of which may be NaN. Return how many, or 0 if it is not plain."""
    i: cython.int
    if isinstance(vector, (tuple, list)):
        count: cython.int = min(Py_SIZE(vector), most)
        items = items_of_sequence(vector)
        for i in range(count):
            numbers[i] = plain_number(cython.cast(object, items[i]))
        return count
    return other_plain_vector(vector, most, numbers)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _read_row(
    row: cython.p_char, step: cython.Py_ssize_t, element: cython.int, count: cython.int, numbers: cython.p_double
) -> cython.void:
    i: cython.int
    if likely(element == SINGLES):  # This loop need not ask for the type again.
        for i in range(count):
            numbers[i] = element_at(row + i * step, SINGLES)
    else:
        for i in range(count):
            numbers[i] = element_at(row + i * step, element)


@cython.cfunc
@cython.exceptval(check=False)
def other_plain_vector(vector: Any, most: cython.int, numbers: cython.p_double) -> cython.int:
    element: cython.int = element_type(vector)
    if element < 0:
        return 0 if type(vector) is PLAIN_ARRAY or not PyObject_CheckBuffer(vector) else buffered(vector, most, numbers)
    head = cython.cast(cython.pointer[ArrayHead], after_head(vector))
    count: cython.int = min(head.shape[0], most) if head.axes == 1 else 0
    _read_row(head.data, head.strides[0] if count else 0, element, count, numbers)
    return count


@cython.cfunc
@cython.exceptval(check=False)
def buffered(vector: Any, most: cython.int, numbers: cython.p_double) -> cython.int:
    """Serve `plain_vector` for the floats of a ctypes array, a PyGLM vector and the like."""
    view = cython.declare(Py_buffer)  # type: ignore[name-defined]  # noqa: F821
    count: cython.int = 0
    i: cython.int
    try:
        PyObject_GetBuffer(vector, cython.address(view), PyBUF_RECORDS_RO)
    except Exception:
        return 0
    if view.ndim == 1 and view.format and view.shape:
        code: cython.p_char = view.format + 1 if view.format[0] == ord("<") else view.format
        if code[0] in (ord("f"), ord("d")) and not code[1]:
            count = min(view.shape[0], most)
            step: cython.Py_ssize_t = view.strides[0] if view.strides else view.itemsize
            for i in range(count):
                address: cython.p_char = cython.cast(cython.p_char, view.buf) + i * step
                numbers[i] = element_at(address, SINGLES if code[0] == ord("f") else DOUBLES)
    PyBuffer_Release(cython.address(view))
    return count


@cython.cfunc
@cython.exceptval(check=False)
def plain_matrix(matrix: Any, numbers: cython.p_double) -> cython.int:
    """As `plain_vector`, for 16 numbers in a row or as four rows."""
    i: cython.int
    element: cython.int = element_type(matrix)
    head = cython.cast(cython.pointer[ArrayHead], after_head(matrix))
    if element >= 0 and head.axes == 2 and head.shape[0] == head.shape[1] == 4:
        for i in range(4):
            _read_row(head.data + i * head.strides[0], head.strides[1], element, 4, cython.address(numbers[4 * i]))
        return 16
    if isinstance(matrix, (tuple, list)) and Py_SIZE(matrix) == 4:
        for i in range(4):
            row = cython.cast(object, items_of_sequence(matrix)[i])
            if not isinstance(row, (tuple, list)) or Py_SIZE(row) != 4:
                return 0
            plain_vector(row, 4, cython.address(numbers[4 * i]))
        return 16
    return plain_vector(matrix, 16, numbers)


@cython.cfunc
@cython.inline
def pointed_to(pointer: Any) -> cython.size_t:
    """Return the address in a c_void_p, or 0 if this is no sound one."""
    address: cython.size_t = pointer_value(pointer) if type(pointer) is VOID_POINTER else 0
    return address if address >= LOWEST_ADDRESS else 0


@cython.cfunc
def output_address(output: Any, dtype: Any, count: cython.Py_ssize_t, item_size: cython.int) -> cython.size_t:
    """Return where `count` values of a type can be written straight into an output, or 0."""
    if type(output) is PLAIN_ARRAY:
        return start_of(output) if packed_count(output, dtype, C_ORDER | WRITEABLE) >= count else 0
    if type(output) is VOID_POINTER:
        return pointed_to(output)
    return address_of(output) if isinstance(output, CTYPES_ARRAY) and _size_of(output) >= count * item_size else 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def store_element(address: cython.p_char, kind: cython.int, number: cython.double) -> cython.int:
    """Write a number that the type can hold into memory that need not be aligned. Return its size."""
    as_single: cython.float = number
    integer: cython.longlong = 0 if kind in (gl.GL_FLOAT, gl.GL_DOUBLE) else cython.cast(cython.longlong, number)
    word: cython.uint = integer
    if kind == gl.GL_BOOL:
        address[0] = integer
        return 1
    if kind == gl.GL_FLOAT:
        memcpy(address, cython.address(as_single), 4)
    elif kind in (gl.GL_INT, gl.GL_UNSIGNED_INT):
        memcpy(address, cython.address(word), 4)
    elif kind == gl.GL_DOUBLE:
        memcpy(address, cython.address(number), 8)
    else:
        memcpy(address, cython.address(integer), 8)
    return 4 if kind in (gl.GL_FLOAT, gl.GL_INT, gl.GL_UNSIGNED_INT) else 8
