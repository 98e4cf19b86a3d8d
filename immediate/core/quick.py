"""The shortest way through the calls that give a vertex or an attribute, which only the compiled path takes.

Each `quick` function serves a call whose numbers are plain and which needs no error, list or flush, and says whether
it did. Otherwise it changes nothing, and calls.py serves the call in full.
"""

from typing import Any

import cython

from immediate.backend.layout import COLOR, EDGE_FLAG, NORMAL, POSITION, SECONDARY_COLOR
from immediate.constants import GL_DOUBLE, GL_FLOAT, GL_INT, GL_SHORT, GL_UNSIGNED_BYTE
from immediate.core.context import active
from immediate.core.dispatch import submit
from immediate.core.lists import OP_MATERIAL
from immediate.core.numbers import plain_number, plain_vector
from immediate.core.streams import VERTEX_CAPACITY

if cython.compiled:
    from cython.cimports.cpython.ref import PyObject
    from cython.cimports.libc.math import NAN


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
@cython.cdivision(True)
def as_component(number: cython.double, slot: cython.int, kind: cython.int) -> cython.double:
    """Give a number the meaning that it has in a call of one type, or return NaN."""
    if kind in (GL_FLOAT, GL_DOUBLE):
        return number
    normalized: cython.bint = slot in (COLOR, SECONDARY_COLOR, NORMAL)
    if kind == GL_UNSIGNED_BYTE and normalized and 0 <= number <= 255:
        return cython.cast(cython.int, number) / 255.0
    limit: cython.double = 2147483647.0 if kind == GL_INT else 32767.0 if kind == GL_SHORT else -1.0
    return cython.cast(cython.int, number) if not normalized and -limit <= number <= limit else NAN


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_components(
    slot: cython.int, x: cython.double, y: cython.double, z: cython.double, w: cython.double
) -> cython.bint:
    total: cython.double = (x + y) + (z + w)
    if total != total or active.context is None or active.context.compiling is not None or slot == EDGE_FLAG:
        return False
    if slot != POSITION:
        active.context.streams.assign_inline(slot, x, y, z, w)
    elif active.context.recorder.inside and active.context.streams.count < VERTEX_CAPACITY:
        active.context.streams.append(x, y, z, w)
    else:
        return False
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_read(slot: cython.int, size: cython.int, kind: cython.int, numbers: cython.p_double) -> cython.bint:
    x: cython.double = as_component(numbers[0], slot, kind)
    y: cython.double = as_component(numbers[1], slot, kind) if size > 1 else 0.0
    z: cython.double = as_component(numbers[2], slot, kind) if size > 2 else 0.0
    w: cython.double = as_component(numbers[3], slot, kind) if size > 3 else 1.0
    return quick_components(slot, x, y, z, w)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_vector(slot: cython.int, size: cython.int, kind: cython.int, vector: Any) -> cython.bint:
    numbers = cython.declare(cython.double[4])  # type: ignore[valid-type,misc]
    return plain_vector(vector, size, numbers) == size and quick_read(slot, size, kind, numbers)


@cython.cfunc
def quick_any_count(slot: cython.int, fewest: cython.int, most: cython.int, vector: Any) -> cython.bint:
    numbers = cython.declare(cython.double[5])  # type: ignore[valid-type,misc]
    size: cython.int = plain_vector(vector, most + 1, numbers)
    return fewest <= size <= most and quick_read(slot, size, GL_DOUBLE, numbers)


@cython.cfunc
@cython.inline
def quick_material(face_and_name: cython.longlong, size: cython.int, vector: Any) -> cython.bint:
    """Unlike the others, this may raise."""
    numbers = cython.declare(cython.double[4], [0, 0, 0, 1])  # type: ignore[valid-type,misc]
    count: cython.int = plain_vector(vector, size, numbers)
    total: cython.double = numbers[0] + numbers[1] + numbers[2] + numbers[3]
    if not size or count < min(size, 3) or total != total:
        return False
    submit(OP_MATERIAL, face_and_name, numbers[0], numbers[1], numbers[2], numbers[3])
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_call(
    slot: cython.int,
    size: cython.int,
    kind: cython.int,
    packed: cython.bint,
    arguments: cython.p_void,
    count: cython.Py_ssize_t,
    keywords: cython.p_void,
) -> cython.bint:
    """Take the arguments as the interpreter passes them: numbers, or one vector if `packed`."""
    if keywords or count != (1 if packed else size):
        return False
    given = cython.cast(cython.pointer[cython.pointer[PyObject]], arguments)
    if packed:
        return quick_vector(slot, size, kind, cython.cast(object, given[0]))
    numbers = cython.declare(cython.double[4])  # type: ignore[valid-type,misc]
    numbers[0] = plain_number(cython.cast(object, given[0]))
    numbers[1] = plain_number(cython.cast(object, given[1])) if size > 1 else 0
    numbers[2] = plain_number(cython.cast(object, given[2])) if size > 2 else 0
    numbers[3] = plain_number(cython.cast(object, given[3])) if size > 3 else 0
    return quick_read(slot, size, kind, numbers)
