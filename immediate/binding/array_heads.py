"""Look into a numpy array as C does, which takes a fraction of the time that asking it does. Only compiled code can."""

from typing import Any

import cython
import numpy as np

from immediate.memory import address_of

if cython.compiled:
    from cython.cimports.immediate.native import OBJECT_HEAD_SIZE, ArrayHead

PLAIN_ARRAY = cython.declare(object, None)  # numpy's array type, once its layout has been checked.
# Among numpy's flags.
C_ORDER = 1
WRITEABLE = 1024


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def after_head(thing: Any) -> cython.p_char:
    return cython.cast(cython.p_char, cython.cast(cython.p_void, thing)) + OBJECT_HEAD_SIZE


@cython.cfunc
@cython.inline
def start_of(array: Any) -> cython.size_t:
    """As `address_of`."""
    if cython.compiled and type(array) is PLAIN_ARRAY:
        return cython.cast(cython.size_t, cython.cast(cython.pointer[ArrayHead], after_head(array)).data)
    return address_of(array)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def packed_count(array: Any, dtype: Any, flags: cython.int) -> cython.Py_ssize_t:
    """Count the elements of a plain array that has this very dtype and these flags. Return -1 for anything else."""
    if not cython.compiled or type(array) is not PLAIN_ARRAY:
        return -1
    head = cython.cast(cython.pointer[ArrayHead], after_head(array))
    count: cython.Py_ssize_t = 1
    axis: cython.int
    if head.flags & flags != flags or cython.cast(object, head.dtype) is not dtype:
        return -1
    for axis in range(head.axes):
        count *= head.shape[axis]
    return count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def surely_holds(array: Any, address: cython.size_t, length: cython.size_t) -> cython.bint:
    """Say whether some bytes lie in the plain array that owns this one's memory. If that is hard to tell, say no."""
    if not cython.compiled or type(array) is not PLAIN_ARRAY:
        return False
    head = cython.cast(cython.pointer[ArrayHead], after_head(array))
    if head.base:
        if type(cython.cast(object, head.base)) is not PLAIN_ARRAY:
            return False
        head = cython.cast(cython.pointer[ArrayHead], after_head(cython.cast(object, head.base)))
    held: cython.size_t = 0
    axis: cython.int
    for axis in range(head.axes):
        if not head.shape[axis]:
            return False
        if not held and head.shape[axis] > 1:
            held = head.shape[axis] * head.strides[axis]
    start: cython.size_t = cython.cast(cython.size_t, head.data)
    return head.flags & C_ORDER and start <= address and address - start + length <= held


@cython.cfunc
def _numpy_is_as_declared() -> cython.bint:
    probe, scalar = np.zeros((3, 5), np.float32), np.float32(1.5)
    head = cython.cast(cython.pointer[ArrayHead], after_head(probe))
    if cython.cast(cython.size_t, head.data) != address_of(probe) or head.axes != 2:
        return False
    same: cython.bint = head.shape[1] == 5 and head.strides[0] == 20 and head.flags & (C_ORDER | WRITEABLE) == 1025
    same = same and cython.cast(cython.p_float, after_head(scalar))[0] == 1.5
    return same and cython.cast(object, head.dtype) is probe.dtype


if cython.compiled and _numpy_is_as_declared():
    PLAIN_ARRAY = np.ndarray
