"""Vertices on their way to the driver."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cython
import numpy as np

from immediate.glsl.layout import POSITION, SLOTS, WIDTHS
from immediate.memory import address_of, longs_of, slot_bit


@cython.final
@cython.cclass
class Vertices:
    """The arrays may be longer than what is in use, so that a batch can hand over the same ones at each flush."""

    streams: dict[int, Any]  # By slot: floats for an attribute.
    addresses_array: Any
    addresses: cython.p_longlong  # Of the streams, by slot.
    slots: cython.longlong  # A mask of the streams that advance with the vertex.
    count: cython.Py_ssize_t
    divisors: Any  # By slot: the streams that advance with the instance, and how slowly.
    instances: cython.longlong
    indices: Any
    index_address: cython.size_t
    index_count: cython.Py_ssize_t
    index_size: cython.int  # In bytes: 2, or 4 for whole arrays.
    resumed: cython.bint  # The first line carries on a strip from the batch before.
    palette: Any  # The texels of the matrices, materials and bitmaps that the vertices and their draws name.
    palette_address: cython.size_t
    palette_texels: cython.Py_ssize_t
    matte: cython.bint  # No material in the palette has a specular colour.

    def __init__(
        self,
        streams: dict[int, Any],
        indices: Any,
        palette: Any = None,
        instances: cython.longlong = 1,
        divisors: Mapping[int, int] | None = None,
    ) -> None:
        self.streams, self.instances, self.divisors = streams, instances, divisors or {}
        self.addresses_array = np.zeros(SLOTS, np.int64)
        self.addresses = longs_of(self.addresses_array)
        slot: cython.int = min(streams.keys() - self.divisors.keys(), default=POSITION)
        self.count, self.slots = streams[slot].size // WIDTHS[slot], 0
        for slot in streams.keys() - self.divisors.keys():
            if streams[slot].nbytes != 4 * WIDTHS[slot] * self.count:
                raise ValueError(f"the stream in slot {slot} does not hold {self.count} vertices")
            self.addresses[slot] = address_of(streams[slot])
            self.slots |= slot_bit(slot)
        self.indices, self.index_address = indices, address_of(indices)
        self.index_count, self.index_size = len(indices), indices.itemsize
        self.resumed = self.matte = False
        self.palette = np.empty((0, 4), np.float32) if palette is None else palette
        self.palette_address, self.palette_texels = address_of(self.palette), len(self.palette)

    def streams_in_use(self) -> dict[int, Any]:
        slots = [slot for slot in range(SLOTS) if self.slots & slot_bit(slot)]
        return {slot: self.streams[slot].reshape(-1)[: self.count * WIDTHS[slot]] for slot in slots}

    def with_indices(self, indices: Any) -> Vertices:
        return Vertices(self.streams, indices, self.palette, self.instances, self.divisors)
