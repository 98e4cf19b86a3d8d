"""The driver's current attributes, which stand in for those that a draw has no stream for."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.playback.vertex_arrays import MOST_LOCATIONS
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.memory import address_of, slot_bit, words_of


@cython.final
@cython.cclass
class ConstantAttributes:
    scope: DriverScope
    held_array: Any
    held: cython.p_uint  # The bits of four floats for each location.
    address: cython.size_t
    known: cython.longlong  # A mask of the locations for which the driver has those.

    def __init__(self, scope: DriverScope) -> None:
        self.scope = scope
        self.held_array = np.zeros(4 * MOST_LOCATIONS, np.uint32)
        self.held, self.address = words_of(self.held_array), address_of(self.held_array)
        self.known = 0

    @cython.cfunc
    def send(self, variant: VariantBinding, streamed: cython.longlong, constants: cython.p_uint) -> None:
        """Give a variant the constants of the slots that are not in the mask `streamed`."""
        i: cython.int
        for i in range(0, 3 * variant.input_count, 3):
            location: cython.int = variant.inputs[i]
            slot: cython.int = variant.inputs[i + 1]
            integers: cython.int = variant.inputs[i + 2]
            address: cython.size_t = self.address + 16 * location
            if self.scope.host is not None:
                self.scope.host.borrow_attribute(location)
            if streamed >> slot & 1:
                self.known &= ~slot_bit(location)  # Drawing from an array leaves the constant undefined.
            elif integers:
                self.hold(location, constants, slot)
                self.known &= ~slot_bit(location)
                if integers == gl.GL_INT:
                    self.scope.functions.glVertexAttribI4iv(location, address)
                else:
                    self.scope.functions.glVertexAttribI4uiv(location, address)
            elif self.hold(location, constants, slot):
                self.scope.functions.glVertexAttrib4fv(location, address)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def hold(self, location: cython.int, constants: cython.p_uint, slot: cython.int) -> cython.bint:
        """Note that the driver will have a constant from now on, and say whether it must be told."""
        differences: cython.uint = not self.known >> location & 1
        i: cython.int
        for i in range(4):
            differences |= self.held[4 * location + i] ^ constants[4 * slot + i]
            self.held[4 * location + i] = constants[4 * slot + i]
        self.known |= slot_bit(location)
        return differences != 0
