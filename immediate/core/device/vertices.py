"""Vertices on their way to the driver."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np

from immediate.glsl.layout import SLOTS, WIDTHS
from immediate.memory import address_of, longs_of, slot_bit


@cython.final
@cython.cclass
class Vertices:
    """The arrays may be longer than what is in use, so that a batch can hand over the same ones at each flush."""

    streams: dict[int, Any]  # By slot: floats for an attribute.
    addresses_array: Any
    addresses: cython.p_longlong  # Of the streams, by slot.
    slots: cython.longlong  # A mask of the streams in use.
    count: cython.Py_ssize_t
    indices: Any  # Of 16 bits each.
    index_address: cython.size_t
    index_count: cython.Py_ssize_t
    resumed: cython.bint  # The first line carries on a strip from the batch before.
    palette: Any  # The texels of the matrices, materials and bitmaps that the vertices and their draws name.
    palette_address: cython.size_t
    palette_texels: cython.Py_ssize_t
    matte: cython.bint  # No material in the palette has a specular colour.

    def __init__(self, streams: dict[int, Any], indices: Any, palette: Any = None) -> None:
        self.streams = streams
        self.addresses_array = np.zeros(SLOTS, np.int64)
        self.addresses = longs_of(self.addresses_array)
        slot: cython.int = min(streams)
        self.count, self.slots = streams[slot].size // WIDTHS[slot], 0
        for slot in streams:
            if streams[slot].nbytes != 4 * WIDTHS[slot] * self.count:
                raise ValueError(f"the stream in slot {slot} does not hold {self.count} vertices")
            self.addresses[slot] = address_of(streams[slot])
            self.slots |= slot_bit(slot)
        self.indices, self.index_address = indices, address_of(indices)
        self.index_count = len(indices)
        self.resumed = self.matte = False
        self.palette = np.empty((0, 4), np.float32) if palette is None else palette
        self.palette_address, self.palette_texels = address_of(self.palette), len(self.palette)

    def streams_in_use(self) -> dict[int, Any]:
        slots = [slot for slot in range(SLOTS) if self.slots & slot_bit(slot)]
        return {slot: self.streams[slot].reshape(-1)[: self.count * WIDTHS[slot]] for slot in slots}
