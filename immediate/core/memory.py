"""Pointers into numpy arrays: C pointers when compiled, and memoryviews when interpreted.

A pointer does not keep its array alive, so each class holds the array beside it.
"""

from typing import Any

import cython

_ONE_FLOAT = memoryview(bytearray(4)).cast("f")


@cython.cfunc
def address_of(array: Any) -> cython.size_t:
    address: cython.size_t = array.ctypes.data
    return address


@cython.cfunc
def floats_of(array: Any) -> cython.p_float:
    if cython.compiled:
        return cython.cast(cython.p_float, address_of(array))
    else:
        return memoryview(array).cast("B").cast("f")


@cython.cfunc
def doubles_of(array: Any) -> cython.p_double:
    if cython.compiled:
        return cython.cast(cython.p_double, address_of(array))
    else:
        return memoryview(array).cast("B").cast("d")


@cython.cfunc
def shorts_of(array: Any) -> cython.p_ushort:
    if cython.compiled:
        return cython.cast(cython.p_ushort, address_of(array))
    else:
        return memoryview(array)


@cython.cfunc
def longs_of(array: Any) -> cython.p_longlong:
    if cython.compiled:
        return cython.cast(cython.p_longlong, address_of(array))
    else:
        return memoryview(array)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def single(value: cython.double) -> cython.double:
    """Round to a 32-bit float, the precision of OpenGL's matrices and attributes."""
    if cython.compiled:
        return cython.cast(cython.float, value)
    else:
        _ONE_FLOAT[0] = value
        return _ONE_FLOAT[0]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def slot_bit(slot: cython.longlong) -> cython.longlong:
    """Return a slot's bit in a mask. There are more slots than a C int has bits."""
    one: cython.longlong = 1
    return one << slot
