"""Interleave streams of attributes, leaving out the components that OpenGL would fill in by itself."""

import ctypes
from typing import Any

import cython
import numpy as np

from immediate.glsl.layout import GENERIC, SLOTS, WIDTHS
from immediate.memory import floats_of

if cython.compiled:
    from cython.cimports.libc.string import memcpy

ONE_IN_BITS = 0x3F800000
SCANNED_VERTICES = 512  # Between looks at whether the answer is known.
STAGED_FLOATS = 4096  # Small enough for the fastest cache.


@cython.cfunc
def width_needed(slot: cython.int, stream: Any, count: cython.Py_ssize_t) -> cython.int:
    """Return how many components must be sent. A missing third is 0, and a missing fourth is 1."""
    width: cython.int = WIDTHS[slot]
    if width < 4 or slot >= GENERIC:  # A generic attribute may hold integers.
        return width
    third: cython.uint = 0
    fourth: cython.uint = 0
    differences = cython.declare(cython.uint[4], [0, 0, 0, 0])
    usual = cython.declare(cython.uint[4], [0, 0, 0, ONE_IN_BITS])
    if cython.compiled:
        bits: cython.p_uint = cython.cast(cython.p_uint, floats_of(stream))
        vertex: cython.Py_ssize_t
        done: cython.Py_ssize_t = 0
        i: cython.Py_ssize_t
        while done < count and not differences[3]:
            for vertex in range(done, min(done + SCANNED_VERTICES, count)):
                for i in range(4):
                    differences[i] |= bits[4 * vertex + i] ^ usual[i]
            done += SCANNED_VERTICES
        third, fourth = differences[2], differences[3]
    else:
        rows = stream.view(np.uint32).reshape(count, 4)
        third, fourth = rows[:, 2].any(), (rows[:, 3] != ONE_IN_BITS).any()
    return 4 if fourth else 3 if third else 2


@cython.cfunc
def interleave(
    address: cython.size_t,
    streams: dict[int, Any],
    layout: tuple[Any, ...],
    stride: cython.int,
    count: cython.Py_ssize_t,
) -> None:
    """Write whole vertices of `stride` floats, from the slots and widths in `layout`."""
    if not cython.compiled:
        vertices = np.hstack([streams[slot].reshape(count, -1)[:, :width] for slot, width in layout])
        ctypes.memmove(address, vertices.ctypes.data, vertices.nbytes)
        return
    # Mapped memory may be the GPU's own, which takes long sequential writes best. So vertices are staged first.
    staged = cython.declare(cython.float[STAGED_FLOATS])
    step: cython.Py_ssize_t = STAGED_FLOATS // stride
    done: cython.Py_ssize_t = 0
    sources = cython.declare(cython.p_float[SLOTS])
    widths = cython.declare(cython.int[SLOTS])
    spacings = cython.declare(cython.int[SLOTS])
    i: cython.int
    for i in range(len(layout)):
        slot, widths[i] = layout[i]
        sources[i], spacings[i] = floats_of(streams[slot]), WIDTHS[slot]
    while done < count:
        length: cython.Py_ssize_t = min(step, count - done)
        offset: cython.int = 0
        for i in range(len(layout)):
            source: cython.p_float = cython.address(sources[i][done * spacings[i]])
            spread(cython.address(staged[offset]), stride, source, spacings[i], widths[i], length)
            offset += widths[i]
        memcpy(cython.cast(cython.p_void, address + 4 * stride * done), staged, 4 * stride * length)
        done += length


@cython.cfunc
@cython.exceptval(check=False)
def spread(
    target: cython.p_float,
    stride: cython.Py_ssize_t,
    source: cython.p_float,
    spacing: cython.Py_ssize_t,
    width: cython.int,
    count: cython.Py_ssize_t,
) -> cython.void:
    """Copy `width` floats for each vertex. Each width has its own loop, in which the copy is a move or two."""
    i: cython.Py_ssize_t
    if width == 1:
        for i in range(count):
            memcpy(cython.address(target[i * stride]), cython.address(source[i * spacing]), 4)
    elif width == 2:
        for i in range(count):
            memcpy(cython.address(target[i * stride]), cython.address(source[i * spacing]), 8)
    elif width == 3:
        for i in range(count):
            memcpy(cython.address(target[i * stride]), cython.address(source[i * spacing]), 12)
    else:
        for i in range(count):
            memcpy(cython.address(target[i * stride]), cython.address(source[i * spacing]), 16)
