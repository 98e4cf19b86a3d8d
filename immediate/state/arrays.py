"""Client vertex arrays, and reading vertices out of them (OpenGL 2.1, section 2.8)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from immediate import constants as gl
from immediate.arguments import DTYPES, Array, Memory, normalize
from immediate.backend import layout

_NORMALIZED = (layout.NORMAL, layout.COLOR, layout.SECONDARY_COLOR)
_MISSING_COMPONENTS = np.array((0, 0, 0, 1), np.float32)

# By the name that glEnableClientState takes: the slot, and the part of the enums' names that glGet takes.
ARRAYS = {
    gl.GL_VERTEX_ARRAY: (layout.POSITION, "VERTEX"),
    gl.GL_NORMAL_ARRAY: (layout.NORMAL, "NORMAL"),
    gl.GL_COLOR_ARRAY: (layout.COLOR, "COLOR"),
    gl.GL_SECONDARY_COLOR_ARRAY: (layout.SECONDARY_COLOR, "SECONDARY_COLOR"),
    gl.GL_FOG_COORD_ARRAY: (layout.FOG_COORDINATE, "FOG_COORD"),
    gl.GL_TEXTURE_COORD_ARRAY: (layout.TEXTURE_COORDINATE, "TEXTURE_COORD"),
    gl.GL_EDGE_FLAG_ARRAY: (layout.EDGE_FLAG, "EDGE_FLAG"),
    gl.GL_INDEX_ARRAY: (layout.COLOR_INDEX, "INDEX"),
}


class ClientArray(NamedTuple):
    size: int
    type: int = gl.GL_FLOAT
    stride: int = 0
    memory: Memory = Memory(None, np.uint8)
    start: int = 0  # Bytes into the memory.
    enabled: bool = False

    @property
    def address(self) -> int:
        return self.memory.address + self.start

    def read(self, slot: int, rows: slice | Array, end: int) -> Array:
        """Return some elements, all below `end`, as float32 rows of the slot's width."""
        dtype = DTYPES[self.type]
        element = self.size * dtype.itemsize
        stride = self.stride or element
        data = self.memory.view(self.start + (end - 1) * stride + element)
        values = np.ndarray((end, self.size), dtype, data, self.start, (stride, dtype.itemsize))[rows]
        result = np.empty((len(values), layout.WIDTHS[slot]), np.float32)
        result[:, : self.size] = normalize(values) if slot in _NORMALIZED else values
        result[:, self.size :] = _MISSING_COMPONENTS[self.size : layout.WIDTHS[slot]]
        return result


def initial_arrays() -> dict[int, ClientArray]:
    """Return the arrays of a new context, by slot."""
    slots = (slot for slot in range(layout.SLOTS) if slot not in (layout.TRANSFORM, layout.MATERIAL))
    arrays = {slot: ClientArray(layout.WIDTHS[slot]) for slot in slots}
    arrays[layout.EDGE_FLAG] = ClientArray(1, gl.GL_UNSIGNED_BYTE)
    return arrays
