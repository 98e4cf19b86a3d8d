"""Copy the rows of an array into a stream of floats, as that many attribute calls would."""

from typing import Any

import cython
import numpy as np

from immediate.binding.numbers import BYTES, DOUBLES, SINGLES, after_head, element_at, element_type
from immediate.core.objects.arrays import MISSING_COMPONENTS

if cython.compiled:
    from cython.cimports.immediate.native import ArrayHead
    from cython.cimports.libc.string import memcpy


@cython.cfunc
def copy_rows(
    stream: Any, at: cython.Py_ssize_t, width: cython.int, rows: Any, first: cython.Py_ssize_t, count: cython.int
) -> None:
    """Fill `count` vertices of `width` floats, from the float numbered `at`. Unsigned bytes stand for 0 to 1."""
    if cython.compiled and 0 <= element_type(rows) <= BYTES and element_type(stream) == SINGLES:
        head = cython.cast(cython.pointer[ArrayHead], after_head(rows))
        if head.axes == 2 and head.shape[1] <= width and first + count <= head.shape[0]:
            floats = cython.cast(cython.p_float, cython.cast(cython.pointer[ArrayHead], after_head(stream)).data)
            target: cython.p_float = cython.address(floats[at])
            source: cython.p_char = head.data + first * head.strides[0]
            size: cython.int = head.shape[1]
            convert_rows(target, width, source, element_type(rows), size, head.strides[0], head.strides[1], count)
            return
    fill_rows(stream[at : at + count * width].reshape(count, width), rows[first : first + count])


@cython.cfunc
def fill_rows(target: Any, rows: Any) -> None:
    """The same, from one array of rows into another."""
    with np.errstate(all="ignore"):
        target[:, : rows.shape[1]] = rows / 255 if rows.dtype == np.uint8 else rows
    target[:, rows.shape[1] :] = MISSING_COMPONENTS[rows.shape[1] : target.shape[1]]


@cython.cfunc
@cython.exceptval(check=False)
def convert_rows(
    target: cython.p_float,
    width: cython.Py_ssize_t,
    source: cython.p_char,
    element: cython.int,
    size: cython.int,
    stride: cython.Py_ssize_t,
    step: cython.Py_ssize_t,
    count: cython.Py_ssize_t,
) -> cython.void:
    """Each write is four floats wide, as in Streams. The compiler makes a loop of its own for each common type."""
    i: cython.Py_ssize_t
    if element == SINGLES and size == width and step == 4 and stride == 4 * width:
        memcpy(target, source, stride * count)
    elif element == SINGLES:
        for i in range(count):
            convert_row(cython.address(target[i * width]), source + i * stride, SINGLES, size, step, 1)
    elif element == DOUBLES:
        for i in range(count):
            convert_row(cython.address(target[i * width]), source + i * stride, DOUBLES, size, step, 1)
    else:
        for i in range(count):
            convert_row(cython.address(target[i * width]), source + i * stride, BYTES, size, step, 255)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
@cython.cdivision(True)
def convert_row(
    target: cython.p_float,
    source: cython.p_char,
    element: cython.int,
    size: cython.int,
    step: cython.Py_ssize_t,
    span: cython.double,
) -> cython.void:
    target[0] = element_at(source, element) / span
    target[1] = element_at(source + step, element) / span if size > 1 else 0
    target[2] = element_at(source + 2 * step, element) / span if size > 2 else 0
    target[3] = element_at(source + 3 * step, element) / span if size > 3 else 1
