"""Interleave streams of attributes, leaving out the components that OpenGL would fill in by itself."""

import ctypes
from typing import Any

import cython
import numpy as np

from immediate.core.device.vertices import Vertices
from immediate.glsl.layout import GENERIC, SLOTS, WIDTHS
from immediate.memory import longs_of, slot_bit

if cython.compiled:
    from cython.cimports.libc.string import memcpy

ONE_IN_BITS = 0x3F800000
SCANNED_VERTICES = 512  # Between looks at whether the answer is known.
STAGED_FLOATS = 4096  # Small enough for the fastest cache.
_WIDTHS_ARRAY = np.array(WIDTHS, np.int64)


@cython.cfunc
def width_needed(vertices: Vertices, slot: cython.int, full: cython.int) -> cython.int:
    """Return how many components must be sent. A missing third is 0, and a missing fourth is 1."""
    if full < 4 or slot >= GENERIC:  # A generic attribute may hold integers.
        return full
    count: cython.Py_ssize_t = vertices.count
    third: cython.uint = 0
    fourth: cython.uint = 0
    if cython.compiled:
        # The last two components are compared as one word.
        pair = cython.declare(cython.uint[2], [0, ONE_IN_BITS])
        usual: cython.ulonglong = 0
        bits: cython.ulonglong = 0
        differences: cython.ulonglong = 0
        thirds: cython.p_char = cython.cast(cython.p_char, cython.cast(cython.size_t, vertices.addresses[slot] + 8))
        vertex: cython.Py_ssize_t
        done: cython.Py_ssize_t = 0
        memcpy(cython.address(usual), pair, 8)
        while done < count and not fourth:
            for vertex in range(done, min(done + SCANNED_VERTICES, count)):
                memcpy(cython.address(bits), thirds + 16 * vertex, 8)
                differences |= bits ^ usual
            memcpy(pair, cython.address(differences), 8)
            third, fourth = pair[0], pair[1]
            done += SCANNED_VERTICES
    else:
        rows = vertices.streams[slot].view(np.uint32).reshape(-1, 4)[:count]
        third, fourth = rows[:, 2].any(), (rows[:, 3] != ONE_IN_BITS).any()
    return 4 if fourth else 3 if third else 2


@cython.final
@cython.cclass
class Packing:
    """The parts of a vertex, in the order of their slots."""

    slots: cython.longlong  # A mask.
    narrowing: cython.longlong  # Two bits for each slot: how many of its components are left out.
    stride: cython.int  # In floats.
    full_widths: cython.p_longlong

    def __init__(self) -> None:
        self.slots = self.narrowing = self.stride = 0
        self.full_widths = longs_of(_WIDTHS_ARRAY)

    @cython.cfunc
    def choose(self, vertices: Vertices, slots: cython.longlong) -> cython.bint:
        """Suit the streams in a mask, and say whether that is a change."""
        narrowing: cython.longlong = 0
        slot: cython.int = 0
        self.stride = 0
        while slots >> slot:
            if slots >> slot & 1:
                width: cython.int = width_needed(vertices, slot, self.full_widths[slot])
                if width < self.full_widths[slot]:
                    narrowing |= self.full_widths[slot] - width << 2 * slot
                self.stride += width
            slot += 1
        changed: cython.bint = slots != self.slots or narrowing != self.narrowing
        self.slots, self.narrowing = slots, narrowing
        return changed

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def width(self, slot: cython.int) -> cython.int:
        return self.full_widths[slot] - (self.narrowing >> 2 * slot & 3 if slot < GENERIC else 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def offset(self, slot: cython.int) -> cython.int:
        """Return how many floats of a vertex come before a part."""
        floats: cython.int = 0
        earlier: cython.int
        for earlier in range(slot):
            floats += self.width(earlier) * (self.slots >> earlier & 1)
        return floats

    @cython.cfunc
    def layout(self) -> list[Any]:
        """Return the slot and width of each part."""
        return [(slot, self.width(slot)) for slot in range(SLOTS) if self.slots & slot_bit(slot)]

    @cython.cfunc
    @cython.cdivision(True)
    def interleave(self, address: cython.size_t, vertices: Vertices) -> None:
        count: cython.Py_ssize_t = vertices.count
        if not cython.compiled:
            streams = vertices.streams
            whole = np.hstack([streams[n].reshape(-1, WIDTHS[n])[:count, :width] for n, width in self.layout()])
            ctypes.memmove(address, whole.ctypes.data, whole.nbytes)
            return
        # Mapped memory may be the GPU's own, which takes long sequential writes best. So vertices are staged first.
        staged = cython.declare(cython.float[STAGED_FLOATS])
        stride: cython.int = self.stride
        done: cython.Py_ssize_t = 0
        while done < count:
            length: cython.Py_ssize_t = min(STAGED_FLOATS // stride, count - done)
            offset: cython.int = 0
            slot: cython.int = 0
            while offset < stride:
                if self.slots >> slot & 1:
                    spacing: cython.int = self.full_widths[slot]
                    start: cython.size_t = vertices.addresses[slot] + 4 * spacing * done
                    source: cython.p_float = cython.cast(cython.p_float, start)
                    spread(cython.address(staged[offset]), stride, source, spacing, self.width(slot), length)
                    offset += self.width(slot)
                slot += 1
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
