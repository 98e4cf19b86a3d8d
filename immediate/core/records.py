"""Calls written down for later, as a display list and the queue of calls from C hold them.

A record is a header (see rows.py) and the payload of numbers that the command's body takes.
"""

from typing import Any

import cython

from immediate.core.rows import CELLS_MASK, CELLS_SHIFT, NARROW, OPCODE_MASK
from immediate.memory import doubles_from, doubles_of, floats_from, floats_of, words_of

NARROW_LENGTH = 7  # The most numbers in a narrow record.


@cython.cclass
class RecordedCalls:
    length: cython.Py_ssize_t  # In cells, as is each place `at`.
    cells: Any
    # Three views of them.
    words: cython.p_uint
    singles: cython.p_float
    doubles: cython.p_double


@cython.cfunc
def use_cells(calls: RecordedCalls, cells: Any) -> None:
    calls.cells, calls.words, calls.singles, calls.doubles = cells, words_of(cells), floats_of(cells), doubles_of(cells)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def cells_in(header: cython.uint) -> cython.Py_ssize_t:
    return header >> CELLS_SHIFT & CELLS_MASK


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def numbers_in(header: cython.uint) -> cython.Py_ssize_t:
    return 2 * cells_in(header) - 1 if header & NARROW else cells_in(header) - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def write_record(calls: RecordedCalls, header: cython.uint, payload: cython.p_double) -> cython.void:
    """Add a record. The caller has made room."""
    at: cython.Py_ssize_t = calls.length
    i: cython.Py_ssize_t
    calls.words[2 * at] = header
    if header & NARROW:
        for i in range(numbers_in(header)):
            calls.singles[2 * at + 1 + i] = payload[i]
    else:
        for i in range(numbers_in(header)):
            calls.doubles[at + 1 + i] = payload[i]
    calls.length = at + cells_in(header)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def opcode_at(calls: RecordedCalls, at: cython.Py_ssize_t) -> cython.int:
    return calls.words[2 * at] & OPCODE_MASK


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def record_after(calls: RecordedCalls, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
    return at + cells_in(calls.words[2 * at])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def narrow_payload(calls: RecordedCalls, at: cython.Py_ssize_t) -> cython.p_float:
    return floats_from(calls.singles, 2 * at + 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def wide_payload(calls: RecordedCalls, at: cython.Py_ssize_t) -> cython.p_double:
    return doubles_from(calls.doubles, at + 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def payload_at(calls: RecordedCalls, at: cython.Py_ssize_t, spare: cython.p_double) -> cython.p_double:
    """Return any record's payload. A narrow one is widened in `spare`."""
    header: cython.uint = calls.words[2 * at]
    i: cython.Py_ssize_t
    if not header & NARROW:
        return wide_payload(calls, at)
    for i in range(numbers_in(header)):
        spare[i] = calls.singles[2 * at + 1 + i]
    return spare
