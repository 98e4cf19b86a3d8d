"""Read a call's numbers into its payload, as values of a C type such as GL_SHORT."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, byte_count, clamp, converted, read_numbers
from immediate.binding.array_heads import C_ORDER, packed_count, start_of
from immediate.binding.numbers import (
    ELEMENT_DTYPES,
    EXACT_INTEGERS,
    INT64,
    SINGLES,
    as_number,
    as_unsigned,
    from_integer,
    other_plain_number,
    output_address,
    plain_matrix,
    plain_number,
    plain_vector,
    pointed_to,
    store_element,
)
from immediate.generated.constants import GL_BOOL, GL_DOUBLE, GL_FLOAT, GL_INT, GL_UNSIGNED_BYTE, GL_UNSIGNED_INT
from immediate.memory import bytes_of, copy_doubles, likely, whole

if cython.compiled:
    from cython.cimports.cpython.buffer import PyBUF_READ
    from cython.cimports.cpython.memoryview import PyMemoryView_FromMemory
    from cython.cimports.cpython.object import Py_SIZE
    from cython.cimports.immediate.native import is_small_int, items_of_sequence, small_int
    from cython.cimports.libc.math import NAN


@cython.cfunc
@cython.inline
def read_number(value: Any, kind: cython.int, normalized: cython.bint) -> cython.double:
    if kind in (GL_FLOAT, GL_DOUBLE):
        return as_number(value)
    if kind == GL_BOOL:
        return as_number(value) != 0
    if kind == INT64:
        return clamp(byte_count(value), -EXACT_INTEGERS, EXACT_INTEGERS)
    return from_integer(as_unsigned(value), kind, normalized)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def take_plain_number(value: Any, kind: cython.int, normalized: cython.bint, numbers: cython.p_double) -> cython.bint:
    """As `read_number`, if the value is plain: see numbers.py. Say whether it is."""
    if kind in (GL_FLOAT, GL_DOUBLE):
        numbers[0] = plain_number(value)
        return likely(numbers[0] == numbers[0])
    integer: cython.longlong
    if likely(isinstance(value, int) and is_small_int(value)):
        integer = small_int(value)
    else:  # It may be large, such as a mask of all bits.
        large: cython.double = other_plain_number(value) if isinstance(value, int) else NAN
        if large != large or kind in (GL_BOOL, INT64):
            return False
        integer = whole(large)
    # A double holds 32 bits exactly, so the C compiler can hand these straight to a body that takes integers.
    if likely(kind == GL_UNSIGNED_INT and not normalized):
        numbers[0] = cython.cast(cython.uint, integer)
    elif kind == GL_INT and not normalized:
        numbers[0] = cython.cast(cython.int, integer)
    elif kind == INT64 and not normalized:
        numbers[0] = integer
    else:
        numbers[0] = integer != 0 if kind == GL_BOOL else from_integer(integer, kind, normalized)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _take_item(
    items: cython.p_void, place: cython.int, kind: cython.int, normalized: cython.bint, numbers: cython.p_double
) -> cython.bint:
    item: cython.p_void = cython.cast(cython.pointer[cython.p_void], items)[place]
    return take_plain_number(cython.cast(object, item), kind, normalized, cython.address(numbers[place]))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def take_plain_vector(
    vector: Any, kind: cython.int, normalized: cython.bint, size: cython.int, numbers: cython.p_double
) -> cython.bint:
    """The same, for `size` numbers."""
    i: cython.int
    if likely(type(vector) is tuple or type(vector) is list) and likely(size <= Py_SIZE(vector) and size <= 4):
        items: cython.p_void = items_of_sequence(vector)
        if likely(  # Written out, since the C compiler keeps numbers that a loop writes in memory.
            _take_item(items, 0, kind, normalized, numbers)
            and (size < 2 or _take_item(items, 1, kind, normalized, numbers))
            and (size < 3 or _take_item(items, 2, kind, normalized, numbers))
            and (size < 4 or _take_item(items, 3, kind, normalized, numbers))
        ):
            return True
    found = cython.declare(cython.double[16])
    if (plain_matrix(vector, found) if size == 16 else plain_vector(vector, size, found)) < size or kind == GL_BOOL:
        return False
    plain: cython.bint = True
    for i in range(size):
        if kind in (GL_FLOAT, GL_DOUBLE):
            plain &= found[i] == found[i]
        else:
            plain = plain and -EXACT_INTEGERS < found[i] < EXACT_INTEGERS
            found[i] = from_integer(cython.cast(cython.longlong, found[i] if plain else 0), kind, normalized)
    if size > 4:
        copy_doubles(numbers, found, size)
        return plain
    numbers[0], numbers[size - 1] = found[0], found[size - 1]
    numbers[min(1, size - 1)], numbers[min(2, size - 1)] = found[min(1, size - 1)], found[min(2, size - 1)]
    return plain


@cython.cfunc
def read_vector(
    vector: Any,
    kind: cython.int,
    normalized: cython.bint,
    fewest: cython.int,
    most: cython.int,
    numbers: cython.p_double,
) -> cython.int:
    """Return how many numbers were read."""
    if cython.compiled:
        spare = cython.declare(cython.double[16])
        if take_plain_vector(vector, kind, normalized, most, numbers):
            return most
        count: cython.int = plain_vector(vector, most, spare) if fewest < most else 0
        if max(fewest, 1) <= count < most and take_plain_vector(vector, kind, normalized, count, numbers):
            return count
    return _read_any_vector(vector, kind, normalized, fewest, most, numbers)


@cython.cfunc
def _read_any_vector(
    vector: Any,
    kind: cython.int,
    normalized: cython.bint,
    fewest: cython.int,
    most: cython.int,
    numbers: cython.p_double,
) -> cython.int:
    values: list[Any] = read_numbers(vector, most, DTYPES[GL_UNSIGNED_BYTE if kind == GL_BOOL else kind], fewest)
    i: cython.int
    for i in range(len(values)):
        numbers[i] = read_number(values[i], kind, normalized)
    return len(values)


@cython.cfunc
def read_values(data: Any, count: cython.Py_ssize_t, kind: cython.int) -> Any:
    """Return the bytes of `count` values of a type that has 32 bits."""
    dtype = ELEMENT_DTYPES[SINGLES] if kind == GL_FLOAT else DTYPES[kind]
    i: cython.Py_ssize_t
    if cython.compiled:
        numbers = cython.declare(cython.double[16])
        packed = cython.declare(cython.char[64])
        address: cython.size_t = start_of(data) if packed_count(data, dtype, C_ORDER) >= count else pointed_to(data)
        if address:
            return bytes_of(cython.cast(cython.p_float, address), count)
        if 0 < count <= 16:
            read_vector(data, kind, False, count, count, numbers)
            for i in range(count):
                store_element(cython.address(packed[4 * i]), kind, numbers[i])
            return bytes_of(cython.cast(cython.p_float, packed), count)
    if type(data) is np.ndarray and data.dtype == dtype and data.size >= count:
        return data.reshape(-1)[:count].tobytes()
    values = [read_number(value, kind, False) for value in read_numbers(data, count, dtype)]
    return converted(np.array(values, np.float64), dtype).tobytes()


@cython.cfunc
def plain_memory(data: Any, dtype: Any, count: cython.Py_ssize_t) -> Any:
    """Return an object whose memory starts with `count` values of the data, or None if only `Memory` can tell."""
    item_size: cython.int = dtype.itemsize
    if type(data) is bytes:
        return data[: count * item_size] if len(data) >= count * item_size else None
    if cython.compiled:
        address: cython.size_t = output_address(data, dtype, count, item_size)
        if address:
            return PyMemoryView_FromMemory(cython.cast(cython.p_char, address), count * item_size, PyBUF_READ)
    return None
