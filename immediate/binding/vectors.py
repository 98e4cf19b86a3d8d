"""Read a call's numbers into its payload, as values of a C type such as GL_SHORT."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, converted, read_numbers
from immediate.binding.numbers import (
    EXACT_INTEGERS,
    as_number,
    as_unsigned,
    from_integer,
    output_address,
    plain_matrix,
    plain_vector,
    pointed_to,
    store_element,
)
from immediate.generated.constants import GL_BOOL, GL_DOUBLE, GL_FLOAT, GL_UNSIGNED_BYTE
from immediate.memory import bytes_of

if cython.compiled:
    from cython.cimports.cpython.buffer import PyBUF_READ
    from cython.cimports.cpython.memoryview import PyMemoryView_FromMemory


@cython.cfunc
@cython.inline
def read_number(value: Any, kind: cython.int, normalized: cython.bint) -> cython.double:
    if kind in (GL_FLOAT, GL_DOUBLE):
        return as_number(value)
    if kind == GL_BOOL:
        return as_number(value) != 0
    return from_integer(as_unsigned(value), kind, normalized)


@cython.cfunc
@cython.inline
def read_vector(
    vector: Any,
    kind: cython.int,
    normalized: cython.bint,
    fewest: cython.int,
    most: cython.int,
    numbers: cython.p_double,
) -> cython.int:
    """Return how many numbers were read."""
    i: cython.int
    count: cython.int
    if cython.compiled:
        # Other functions see only this, so the C compiler can keep the payload in registers.
        found = cython.declare(cython.double[16])
        count = plain_matrix(vector, found) if most == 16 else plain_vector(vector, most, found)
        plain: cython.bint = count >= fewest and count > 0 and kind != GL_BOOL
        for i in range(most):
            if i < count and kind in (GL_FLOAT, GL_DOUBLE):
                plain &= found[i] == found[i]
            elif i < count:
                plain = plain and -EXACT_INTEGERS < found[i] < EXACT_INTEGERS
                found[i] = from_integer(cython.cast(cython.longlong, found[i] if plain else 0), kind, normalized)
        if not plain:
            count = _read_any_vector(vector, kind, normalized, fewest, most, found)
        for i in range(most):
            if i < count:
                numbers[i] = found[i]
        return count
    else:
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
    dtype = DTYPES[kind]
    i: cython.Py_ssize_t
    if cython.compiled:
        numbers = cython.declare(cython.double[16])
        packed = cython.declare(cython.char[64])
        if address := pointed_to(data):
            return bytes_of(cython.cast(cython.p_float, cython.cast(cython.size_t, address)), count)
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
