"""Vertex arrays and buffer objects, and reading vertices out of them (OpenGL 2.1, sections 2.8 and 2.9)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from immediate import constants as gl
from immediate.arguments import DTYPES, Array, Memory, normalize
from immediate.backend import layout
from immediate.errors import invalid_operation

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


@dataclass(eq=False)
class Buffer:
    """Its bytes stay in our memory: draws copy what they need into the batch, so no change has to wait for one."""

    name: int
    data: Array = field(default_factory=lambda: np.zeros(0, np.uint8))
    usage: int = gl.GL_STATIC_DRAW
    access: int = gl.GL_READ_WRITE
    mapped: bool = False

    def view(self, start: int, size: int) -> Array:
        """Return bytes for a draw or a transfer of pixels."""
        if self.mapped:
            raise invalid_operation(f"buffer {self.name} is mapped; call glUnmapBuffer first")
        if size and start + size > len(self.data):
            raise invalid_operation(f"buffer {self.name} holds {len(self.data)} bytes, but {start + size} are needed")
        return self.data[start : start + size]


class ClientArray(NamedTuple):
    size: int
    type: int = gl.GL_FLOAT
    stride: int = 0
    memory: Memory = Memory(None, np.uint8)
    start: int = 0  # Bytes into the memory.
    enabled: bool = False
    normalized: bool = False
    buffer: Buffer | None = None  # If there is one, it stands in for the memory.

    @property
    def address(self) -> int:
        return self.memory.address + self.start

    @property
    def buffer_binding(self) -> int:
        return self.buffer.name if self.buffer else 0

    def read(self, slot: int, rows: slice | Array, end: int) -> Array:
        """Return some elements, all below `end`, as float32 rows of the slot's width."""
        dtype = DTYPES[self.type]
        element = self.size * dtype.itemsize
        stride = self.stride or element
        needed = self.start + (end - 1) * stride + element
        data = self.buffer.view(0, needed) if self.buffer else self.memory.view(needed)
        values = np.ndarray((end, self.size), dtype, data, self.start, (stride, dtype.itemsize))[rows]
        result = np.empty((len(values), layout.WIDTHS[slot]), np.float32)
        result[:, : self.size] = normalize(values) if self.normalized else values
        result[:, self.size :] = _MISSING_COMPONENTS[self.size : layout.WIDTHS[slot]]
        return result


def initial_arrays() -> dict[int, ClientArray]:
    """Return the arrays of a new context, by slot."""
    slots = (
        slot for slot in range(layout.SLOTS) if slot not in (layout.TRANSFORM, layout.MATERIAL, layout.VERTEX_INDEX)
    )
    arrays = {slot: ClientArray(layout.WIDTHS[slot]) for slot in slots}
    arrays[layout.EDGE_FLAG] = ClientArray(1, gl.GL_UNSIGNED_BYTE)
    return arrays


@dataclass(eq=False)
class VertexArrays:
    """A vertex array object."""

    name: int
    arrays: dict[int, ClientArray] = field(default_factory=initial_arrays)
    elements: Buffer | None = None
    used: bool = False  # It has been bound.
