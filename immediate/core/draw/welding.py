"""Let triangles share the vertices that they repeat, so that the driver shades each of those once."""

from typing import Any

import cython
import numpy as np

from immediate.memory import floats_from, floats_of, longs_of, same_floats


def first_equal_rows_in_numpy(rows: Any) -> Any:
    records = rows.view(np.dtype((np.void, rows.strides[0]))).ravel()
    _, firsts, kinds = np.unique(records, return_index=True, return_inverse=True)
    return firsts[kinds]


def first_equal_rows(rows: Any) -> Any:
    """For each row of a contiguous array of floats, return the number of the first row that has the same bits."""
    if not cython.compiled:
        return first_equal_rows_in_numpy(rows)
    width: cython.Py_ssize_t = rows.shape[1]
    places: cython.size_t = 1
    while places < 2 * rows.shape[0]:  # The hash table is at most half full.
        places *= 2
    table_array, firsts_array = np.full(places, -1, np.int64), np.empty(len(rows), np.int64)
    table, firsts, numbers = longs_of(table_array), longs_of(firsts_array), floats_of(rows)
    odd: cython.ulonglong = 0x2545F4914F6CDD1D
    row: cython.Py_ssize_t
    i: cython.Py_ssize_t
    for row in range(len(rows)):
        own: cython.p_float = floats_from(numbers, row * width)
        mixed: cython.ulonglong = 0
        for i in range(width):
            mixed = (mixed ^ mixed >> 29 ^ cython.cast(cython.p_uint, own)[i]) * odd
        place: cython.size_t = mixed >> 32 & places - 1
        while table[place] >= 0 and not same_floats(own, floats_from(numbers, table[place] * width), width):
            place = place + 1 & places - 1
        if table[place] < 0:
            table[place] = row
        firsts[row] = table[place]
    return firsts_array


def welded(streams: dict[int, Any], count: int, indices: Any, triangles: Any) -> tuple[dict[int, Any], Any]:
    """Return streams of `count` vertices and their indices, with fewer vertices. `triangles` masks the indices.

    Lines and outlines stay as they are: there, equal indices mean that a stipple runs on or that an edge is drawn.
    """
    columns = {slot: stream.reshape(count, -1) for slot, stream in streams.items()}
    indices = np.where(triangles, first_equal_rows(np.hstack(list(columns.values())))[indices], indices)
    used = np.zeros(count, bool)
    used[indices] = True
    renumbered = (np.cumsum(used) - 1).astype(np.uint16)
    return {slot: column[used].ravel() for slot, column in columns.items()}, renumbered[indices]
