"""Read the numbers that a program passes.

The `plain` functions serve only the compiled path. They know the commonest types, run no Python code and raise
nothing. What they do not know goes the general way, which gives the same numbers.
"""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import unusual_number
from immediate.memory import address_of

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
    from cython.cimports.immediate.native import OBJECT_HEAD_SIZE, ArrayHead, is_small_int, items_of_sequence, small_int
    from cython.cimports.libc.math import NAN
    from cython.cimports.libc.string import memcpy

LOW_WORD = cython.declare(cython.longlong, 0xFFFFFFFF)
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
PLAIN_ARRAY = cython.declare(object, None)  # numpy's array type, once its layout has been checked.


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


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def plain_number(value: Any) -> cython.double:
    """Return a number, or NaN if it is not plain."""
    if type(value) is float:
        return PyFloat_AS_DOUBLE(value)
    if isinstance(value, int) and is_small_int(value):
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
def plain_count(value: Any, most: cython.int) -> cython.int:
    """Return a number from 0 to `most`, or -1."""
    number: cython.double = plain_number(value)
    return cython.cast(cython.int, number) if 0 <= number <= most else -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_head(thing: Any) -> cython.p_char:
    return cython.cast(cython.p_char, cython.cast(cython.p_void, thing)) + OBJECT_HEAD_SIZE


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
        dtype = cython.cast(object, cython.cast(cython.pointer[ArrayHead], after_head(array)).dtype)
        for element in range(LONGS + 1):
            if dtype is ELEMENT_DTYPES[element]:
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
@cython.exceptval(check=False)
def other_plain_vector(vector: Any, most: cython.int, numbers: cython.p_double) -> cython.int:
    element: cython.int = element_type(vector)
    if element < 0:
        return 0 if type(vector) is PLAIN_ARRAY or not PyObject_CheckBuffer(vector) else buffered(vector, most, numbers)
    head = cython.cast(cython.pointer[ArrayHead], after_head(vector))
    count: cython.int = min(head.shape[0], most) if head.axes == 1 else 0
    i: cython.int
    for i in range(count):
        numbers[i] = element_at(head.data + i * head.strides[0], element)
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
def plain_matrix(matrix: Any, numbers: cython.p_double) -> cython.bint:
    """Read 16 numbers, given in a row or as four rows, and say whether they were all plain."""
    i: cython.int
    element: cython.int = element_type(matrix)
    head = cython.cast(cython.pointer[ArrayHead], after_head(matrix))
    if element >= 0 and head.axes == 2 and head.shape[0] == head.shape[1] == 4:
        for i in range(16):
            numbers[i] = element_at(head.data + (i >> 2) * head.strides[0] + (i & 3) * head.strides[1], element)
    elif isinstance(matrix, (tuple, list)) and Py_SIZE(matrix) == 4:
        for i in range(4):
            row = cython.cast(object, items_of_sequence(matrix)[i])
            if not isinstance(row, (tuple, list)) or Py_SIZE(row) != 4:
                return False
            plain_vector(row, 4, cython.address(numbers[4 * i]))
    elif plain_vector(matrix, 16, numbers) != 16:
        return False
    for i in range(16):  # noqa: SIM110
        if numbers[i] != numbers[i]:
            return False
    return True


@cython.cfunc
def numpy_is_as_declared() -> cython.bint:
    probe, scalar = np.zeros((3, 5), np.float32), np.float32(1.5)
    head = cython.cast(cython.pointer[ArrayHead], after_head(probe))
    if cython.cast(cython.size_t, head.data) != address_of(probe) or head.axes != 2:
        return False
    same: cython.bint = head.shape[1] == 5 and head.strides[0] == 20 and element_at(after_head(scalar), SINGLES) == 1.5
    return same and cython.cast(object, head.dtype) is probe.dtype


if cython.compiled and numpy_is_as_declared():
    PLAIN_ARRAY = np.ndarray
