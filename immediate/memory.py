"""Pointers into numpy arrays: C pointers when compiled, and memoryviews when interpreted.

A pointer does not keep its array alive, so each class holds the array beside it.
"""

import ctypes
from array import array as plain_array
from typing import Any, TypeVar

import cython
import numpy as np

if cython.compiled:
    from cython.cimports.cpython.buffer import PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
    from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_CheckExact
    from cython.cimports.cpython.bytes import PyBytes_AS_STRING, PyBytes_CheckExact, PyBytes_FromStringAndSize
    from cython.cimports.cpython.list import PyList_SetSlice
    from cython.cimports.cpython.ref import Py_INCREF
    from cython.cimports.cpython.tuple import PyTuple_New, PyTuple_SET_ITEM
    from cython.cimports.immediate.native import items_of_sequence, lowest_bit, small_int, usually
    from cython.cimports.libc.string import memcmp, memcpy, memmove, memset

_INFINITY = cython.declare(cython.double, float("inf"))
_ONE_FLOAT = memoryview(bytearray(4)).cast("f")  # Threads can share it: they change only at a call or a loop.
_NO_ITEMS = cython.declare(tuple, ())
KEY_PLACES = 4096
_KEYS = cython.declare(list, [0] * KEY_PLACES)  # The last integer that `as_key` gave for each place.
Class = TypeVar("Class")


def short_lived(kind: Class) -> Class:
    """Mark an extension type that is made for single draws, and can be in no cycle of references.

    tools/link.py then hides it from the garbage collector, and has its memory used again.
    """
    return kind


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def likely(condition: cython.bint) -> cython.bint:
    """Have the C compiler lay out the code so that a true condition takes no jump."""
    if cython.compiled:
        return usually(condition)
    else:
        return condition


@cython.cfunc
@cython.inline
def address_of(array: Any) -> cython.size_t:
    """Return where contiguous memory starts."""
    if cython.compiled and PyBytes_CheckExact(array):
        return cython.cast(cython.size_t, PyBytes_AS_STRING(array))
    return _address_of_other(array)


@cython.cfunc
def _address_of_other(array: Any) -> cython.size_t:
    if cython.compiled:
        if PyByteArray_CheckExact(array):
            return cython.cast(cython.size_t, PyByteArray_AS_STRING(array))
        view = cython.declare(Py_buffer)  # type: ignore[name-defined]  # noqa: F821
        PyObject_GetBuffer(array, cython.address(view), PyBUF_SIMPLE)
        address: cython.size_t = cython.cast(cython.size_t, view.buf)
        PyBuffer_Release(cython.address(view))
        return address
    else:
        return int((np.frombuffer(array, np.uint8) if isinstance(array, bytes | bytearray) else array).ctypes.data)


def _viewed_as(array: Any, format: Any) -> Any:
    return memoryview(array if isinstance(array, bytes | bytearray) else array.reshape(-1)).cast("B").cast(format)


@cython.cfunc
@cython.inline
def floats_of(array: Any) -> cython.p_float:
    if cython.compiled:
        return cython.cast(cython.p_float, address_of(array))
    else:
        return _viewed_as(array, "f")


@cython.cfunc
def doubles_of(array: Any) -> cython.p_double:
    if cython.compiled:
        return cython.cast(cython.p_double, address_of(array))
    else:
        return _viewed_as(array, "d")


@cython.cfunc
def octets_of(array: Any) -> cython.p_uchar:
    if cython.compiled:
        return cython.cast(cython.p_uchar, address_of(array))
    else:
        return _viewed_as(array, "B")


@cython.cfunc
@cython.inline
def octets_at(address: cython.size_t, count: cython.Py_ssize_t) -> cython.p_uchar:
    if cython.compiled:
        return cython.cast(cython.p_uchar, address)
    else:
        return memoryview((ctypes.c_char * count).from_address(address)).cast("B")


@cython.cfunc
def bytes_at(address: cython.size_t, count: cython.Py_ssize_t) -> Any:
    """Return a copy."""
    if cython.compiled:
        return PyBytes_FromStringAndSize(cython.cast(cython.p_char, address), count)
    else:
        return ctypes.string_at(address, count)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def move_bytes(target: cython.size_t, source: cython.size_t, count: cython.size_t) -> cython.void:
    if cython.compiled:
        memmove(cython.cast(cython.p_char, target), cython.cast(cython.p_char, source), count)
    else:
        ctypes.memmove(target, source, count)


@cython.cfunc
def holds_bytes(address: cython.size_t, data: Any) -> cython.bint:
    if cython.compiled:
        return not memcmp(cython.cast(cython.p_char, address), PyBytes_AS_STRING(data), len(data))
    else:
        return ctypes.string_at(address, len(data)) == data


@cython.cfunc
def words_of(array: Any) -> cython.p_uint:
    if cython.compiled:
        return cython.cast(cython.p_uint, address_of(array))
    else:
        return _viewed_as(array, "I")


@cython.cfunc
def shorts_of(array: Any) -> cython.p_ushort:
    if cython.compiled:
        return cython.cast(cython.p_ushort, address_of(array))
    else:
        return memoryview(array)


@cython.cfunc
def signed_shorts_of(array: Any) -> cython.p_short:
    if cython.compiled:
        return cython.cast(cython.p_short, address_of(array))
    else:
        return memoryview(array)


@cython.cfunc
def longs_of(array: Any) -> cython.p_longlong:
    if cython.compiled:
        return cython.cast(cython.p_longlong, address_of(array))
    else:
        return _viewed_as(array, "q")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def floats_from(floats: cython.p_float, first: cython.Py_ssize_t) -> cython.p_float:
    if cython.compiled:
        return cython.address(floats[first])
    else:
        return floats[first:]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def doubles_from(doubles: cython.p_double, first: cython.Py_ssize_t) -> cython.p_double:
    if cython.compiled:
        return cython.address(doubles[first])
    else:
        return doubles[first:]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def copy_floats(target: cython.p_float, source: cython.p_float, count: cython.Py_ssize_t) -> cython.void:
    if cython.compiled:
        memcpy(target, source, 4 * count)
    else:
        target[:count] = source[:count]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def copy_doubles(target: cython.p_double, source: cython.p_double, count: cython.Py_ssize_t) -> cython.void:
    if cython.compiled:
        memcpy(target, source, 8 * count)
    else:
        target[:count] = source[:count]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def same_floats(some: cython.p_float, others: cython.p_float, count: cython.Py_ssize_t) -> cython.bint:
    """Compare their bits."""
    if cython.compiled:
        return not memcmp(some, others, 4 * count)
    else:
        return some[:count].tobytes() == others[:count].tobytes()


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def same_four(some: cython.p_float, others: cython.p_float, first: cython.Py_ssize_t) -> cython.bint:
    """The same for four floats. The C compiler makes no call for these, and reads them as they were just written."""
    return same_floats(floats_from(some, first), floats_from(others, first), 4)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def same_attributes(some: cython.p_float, others: cython.p_float, slots: cython.longlong) -> cython.bint:
    """Compare the bits of four floats for each slot in a mask."""
    while slots:
        if not same_four(some, others, 4 * lowest_slot(slots)):
            return False
        slots &= slots - 1
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def next_other(items: tuple[Any, ...], earlier: tuple[Any, ...], place: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Return the first place from this one on at which two tuples do not hold the same object."""
    shared: cython.Py_ssize_t = min(len(items), len(earlier))
    if items is earlier:
        return shared
    if cython.compiled:
        while place < shared and items_of_sequence(items)[place] == items_of_sequence(earlier)[place]:
            place += 1
    else:
        while place < shared and items[place] is earlier[place]:
            place += 1
    return place


@cython.cfunc
@cython.inline
def bytes_of(floats: cython.p_float, count: cython.Py_ssize_t) -> Any:
    if cython.compiled:
        return PyBytes_FromStringAndSize(cython.cast(cython.p_char, floats), 4 * count)
    else:
        return floats[:count].tobytes()


@cython.cfunc
@cython.inline
def bytes_of_doubles(doubles: cython.p_double, count: cython.Py_ssize_t) -> Any:
    if cython.compiled:
        return bytes_of(cython.cast(cython.p_float, doubles), 2 * count)
    else:
        return doubles[:count].tobytes()


@cython.cfunc
@cython.inline
def fresh_zeros(size: cython.Py_ssize_t) -> Any:
    """Return bytes that may be written to until anything else sees them."""
    if cython.compiled:
        zeros = PyBytes_FromStringAndSize(cython.NULL, size)
        memset(PyBytes_AS_STRING(zeros), 0, size)
        return zeros
    else:
        return bytearray(size)


@cython.cfunc
@cython.inline
def fresh_copy(words: Any) -> Any:
    """Likewise, for a copy."""
    return bytes_of(floats_of(words), len(words) // 4) if cython.compiled else bytearray(words)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def identity(thing: Any) -> cython.size_t:
    """As `id`, but for the low bits, which are the same in every object."""
    if cython.compiled:
        return cython.cast(cython.size_t, cython.cast(cython.p_void, thing)) >> 4
    else:
        return id(thing) >> 4


@cython.cfunc
@cython.inline
@cython.boundscheck(False)
@cython.wraparound(False)
def as_key(number: cython.longlong) -> Any:
    """Return an enum or a name as an object. Making a new one takes as long as finding it in a dictionary."""
    if not cython.compiled or not likely(-268435456 < number < 268435456):
        return number
    keys = items_of_sequence(_KEYS)
    if not likely(small_int(cython.cast(object, keys[number & KEY_PLACES - 1])) == number):
        _KEYS[number & KEY_PLACES - 1] = number
    return cython.cast(object, keys[number & KEY_PLACES - 1])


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
@cython.cdivision(True)
@cython.exceptval(check=False)
def quotient(dividend: cython.double, divisor: cython.double) -> cython.double:
    """Divide. Where Python would raise, the result is infinite or NaN."""
    return dividend / divisor if divisor else dividend * _INFINITY


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def whole(value: cython.double) -> cython.longlong:
    """Return an integer that has travelled as a float."""
    if cython.compiled:
        return cython.cast(cython.longlong, value)
    else:
        return int(value)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def words_in(floats: cython.p_float) -> cython.p_uint:
    """Return the same memory, as the bits of each float."""
    if cython.compiled:
        return cython.cast(cython.p_uint, floats)
    else:
        return floats.cast("B").cast("I")


def local_doubles(count: int, values: Any = None) -> Any:
    """Return room for one call of a function. In compiled code, tools/link.py makes this a C array on the stack."""
    return memoryview(plain_array("d", values or bytes(8 * count)))


def fixed_shorts(count: int) -> Any:
    """Return zeros for a module's table. In compiled code this is a C array, which is read without a pointer."""
    return memoryview(plain_array("h", bytes(2 * count)))


def local_floats(count: int) -> Any:
    return memoryview(plain_array("f", bytes(4 * count)))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def items_of(items: tuple[Any, ...]) -> cython.p_void:
    """Return an array of objects, as the interpreter passes a call's arguments."""
    if cython.compiled:
        return items_of_sequence(items)
    else:
        return items


@cython.cfunc
@cython.inline
def room_for_items(count: cython.Py_ssize_t) -> Any:
    """Return a tuple that `set_item` fills, once for each place, before it is read. Interpreted, it is a list."""
    return PyTuple_New(count) if cython.compiled else [None] * count


@cython.cfunc
@cython.inline
def set_item(items: Any, place: cython.Py_ssize_t, item: Any) -> None:
    if cython.compiled:
        Py_INCREF(item)
        PyTuple_SET_ITEM(items, place, item)
    else:
        items[place] = item


@cython.cfunc
@cython.inline
def item_at(items: cython.p_void, place: cython.Py_ssize_t) -> Any:
    if cython.compiled:
        return cython.cast(object, cython.cast(cython.pointer[cython.p_void], items)[place])
    else:
        return items[place]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def slot_bit(slot: cython.longlong) -> cython.longlong:
    """Return a slot's bit in a mask. There are more slots than a C int has bits."""
    one: cython.longlong = 1
    return one << slot


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def lowest_slot(slots: cython.longlong) -> cython.int:
    """Return the first slot in a mask that has one. `slots & slots - 1` is the mask without it."""
    if cython.compiled:
        return lowest_bit(slots)
    else:
        return (slots & -slots).bit_length() - 1


@cython.cfunc
@cython.inline
def clear_list(items: list[Any]) -> None:
    """Cython would look up the method, or make a slice."""
    if not cython.compiled:
        items.clear()
    elif items:
        PyList_SetSlice(items, 0, len(items), _NO_ITEMS)
