"""Tell the driver where a variant's attributes lie."""

from typing import Any

import cython

from immediate.binding.numbers import LOW_WORD
from immediate.core.device.driver_objects import DriverObjects, Lease
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import longs_of, slot_bit

MOST_LOCATIONS = 64  # No variant has more attributes.
# A pointer is a row of numbers, with these places.
POINTER_SLOT = 0
POINTER_BUFFER = 1  # Its name in the low word. A serial above that tells it from a deleted one of the same name.
POINTER_OFFSET = 2
POINTER_LAYOUT = 3  # See `packed_layout`.
POINTER_DIVISOR = 4
POINTER_LENGTH = 5


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def packed_layout(
    size: cython.longlong, kind: cython.longlong, stride: cython.longlong, normalized: cython.longlong
) -> cython.longlong:
    return size | normalized << 3 | kind << 4 | stride << 20


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def stride_in(layout: cython.longlong) -> cython.longlong:
    return layout >> 20


@cython.cfunc
def point_attribute(
    functions: Functions, location: cython.int, layout: cython.longlong, integers: cython.int, offset: cython.size_t
) -> None:
    """Feed an attribute from the bound buffer. One that takes a type of `integers` reads the bits of floats."""
    kind: cython.int = layout >> 4 & 0xFFFF
    if integers:
        kind = integers if kind == gl.GL_FLOAT else gl.GL_UNSIGNED_SHORT if kind == gl.GL_HALF_FLOAT else kind
        functions.glVertexAttribIPointer(location, layout & 7, kind, stride_in(layout), offset)
    else:
        functions.glVertexAttribPointer(location, layout & 7, kind, layout >> 3 & 1, stride_in(layout), offset)


@cython.final
@cython.cclass
class DriverArrays:
    """A vertex array object of the driver's, which is told only what differs from the draw before."""

    lease: Lease
    held_array: Any
    held: cython.p_longlong  # The pointer of each location. In place of its slot, it has its type of integers.
    enabled: cython.longlong  # A mask of locations.
    index_buffer: cython.longlong

    def __init__(self, objects: DriverObjects, garbage: list[Any]) -> None:
        self.lease = Lease("VertexArrays", objects.generate("VertexArrays"), garbage)
        self.held_array = bytearray(8 * POINTER_LENGTH * MOST_LOCATIONS)
        self.held = longs_of(self.held_array)
        self.enabled = self.index_buffer = 0

    @cython.cfunc
    def feed(
        self,
        functions: Functions,
        variant: VariantBinding,
        slots: cython.longlong,
        pointers: cython.p_longlong,
        index_buffer: cython.longlong,
    ) -> None:
        """Bind it, with a pointer for each slot in a mask."""
        wanted: cython.longlong = 0
        location: cython.int
        i: cython.int
        functions.glBindVertexArray(self.lease.name)
        if index_buffer and index_buffer != self.index_buffer:
            functions.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, index_buffer & LOW_WORD)
            self.index_buffer = index_buffer
        for i in range(0, 3 * variant.input_count, 3):
            if slots >> variant.inputs[i + 1] & 1:
                at: cython.int = 0
                while pointers[at + POINTER_SLOT] != variant.inputs[i + 1]:
                    at += POINTER_LENGTH
                self.point(functions, variant.inputs[i], variant.inputs[i + 2], pointers, at)
                wanted |= slot_bit(variant.inputs[i])
        for location in range(MOST_LOCATIONS if wanted != self.enabled else 0):
            if (wanted & ~self.enabled) >> location & 1:
                functions.glEnableVertexAttribArray(location)
            elif (self.enabled & ~wanted) >> location & 1:
                functions.glDisableVertexAttribArray(location)
        self.enabled = wanted

    @cython.cfunc
    @cython.inline
    def point(
        self,
        functions: Functions,
        location: cython.int,
        integers: cython.int,
        pointers: cython.p_longlong,
        at: cython.int,
    ) -> None:
        held: cython.p_longlong = self.held
        own: cython.int = POINTER_LENGTH * location
        same: cython.bint = held[own + POINTER_SLOT] == integers
        i: cython.int
        for i in range(POINTER_BUFFER, POINTER_DIVISOR):
            same &= held[own + i] == pointers[at + i]
            held[own + i] = pointers[at + i]
        if not same:
            held[own + POINTER_SLOT] = integers
            functions.glBindBuffer(gl.GL_ARRAY_BUFFER, held[own + POINTER_BUFFER] & LOW_WORD)
            point_attribute(functions, location, held[own + POINTER_LAYOUT], integers, held[own + POINTER_OFFSET])
        if held[own + POINTER_DIVISOR] != pointers[at + POINTER_DIVISOR]:
            held[own + POINTER_DIVISOR] = pointers[at + POINTER_DIVISOR]
            functions.glVertexAttribDivisor(location, held[own + POINTER_DIVISOR])
