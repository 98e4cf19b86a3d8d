"""Vertex arrays and buffer objects, and reading vertices out of them (OpenGL 2.1, sections 2.8 and 2.9)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from immediate.binding.arguments import DTYPES, Array, Memory, normalize
from immediate.errors import invalid_operation
from immediate.generated import constants as gl
from immediate.glsl import layout

MISSING_COMPONENTS = np.array((0, 0, 0, 1), np.float32)
PACKED_TYPES = (gl.GL_INT_2_10_10_10_REV, gl.GL_UNSIGNED_INT_2_10_10_10_REV)
ELEMENT_TYPES = DTYPES | {gl.GL_HALF_FLOAT: np.dtype("f2")} | dict.fromkeys(PACKED_TYPES, DTYPES[gl.GL_UNSIGNED_INT])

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


def packed_field(word: Any, place: Any, type: int, normalized: object) -> Any:
    """Return one of the four numbers in a word of one of the PACKED_TYPES. Arrays serve as well."""
    span = 1023 - 1020 * (place == 3)
    field = word >> 10 * place & span
    if type == gl.GL_UNSIGNED_INT_2_10_10_10_REV:
        return field / span if normalized else field
    field = field - (span + 1) * (field > span // 2)
    return (2 * field + 1) / span if normalized else field


@dataclass(eq=False, repr=False)
class Buffer:
    """Its bytes stay in our memory: draws copy what they need, so no change has to wait for the GPU."""

    name: int
    data: Array = field(default_factory=lambda: np.zeros(0, np.uint8))
    usage: int = gl.GL_STATIC_DRAW
    access: int = gl.GL_READ_WRITE
    mapped: bool = False
    mapping: tuple[int, int, int] = (0, 0, 0)  # The offset, length and access bits, while it is mapped.
    sampled: bool = False  # Shaders may read it, as uniforms or as a texture.
    generation: int = 0  # Counts its changes.
    _snapshot: bytes | None = None

    def snapshot(self) -> bytes:
        """Return the contents, as a draw holds on to them: the same object until `changed`."""
        if self._snapshot is None:
            self._snapshot = self.data.tobytes()
        return self._snapshot

    def changed(self) -> int:
        """Forget the snapshot, and return its size."""
        self.generation += 1
        size, self._snapshot = len(self._snapshot or b""), None
        return size

    def view(self, start: int, size: int) -> Array:
        """Return bytes for a draw or a transfer of pixels."""
        if self.mapped:
            raise invalid_operation(f"buffer {self.name} is mapped; call glUnmapBuffer first")
        if size and start + size > len(self.data):
            raise invalid_operation(f"buffer {self.name} holds {len(self.data)} bytes, but {start + size} are needed")
        return self.data[start : start + size]


class BufferRange(NamedTuple):
    """What an indexed binding point holds. A size of 0 stands for the whole buffer."""

    buffer: Buffer
    start: int = 0
    size: int = 0

    @property
    def data(self) -> Array:
        return self.buffer.data[self.start : self.start + self.size if self.size else None]


class ClientArray(NamedTuple):
    size: int  # Or GL_BGRA.
    type: int = gl.GL_FLOAT
    stride: int = 0
    memory: Memory = Memory(None, np.uint8)
    start: int = 0  # Bytes into the memory.
    enabled: bool = False
    normalized: bool = False
    buffer: Buffer | None = None  # If there is one, it stands in for the memory.
    integer: bool = False
    divisor: int = 0

    @property
    def address(self) -> int:
        return self.memory.address + self.start

    @property
    def buffer_binding(self) -> int:
        return self.buffer.name if self.buffer else 0

    def read(self, slot: int, rows: slice | Array, end: int) -> Array:
        """Return some elements, all below `end`, as float32 rows of the slot's width. Integers keep their bits."""
        dtype, size, packed = ELEMENT_TYPES[self.type], min(self.size, 4), self.type in PACKED_TYPES
        stored = 1 if packed else size
        stride = self.stride or stored * dtype.itemsize
        needed = self.start + (end - 1) * stride + stored * dtype.itemsize
        if self.memory.has_moved():
            raise ValueError("an array has been resized since its pointer was set; set the pointer again")
        data = self.buffer.view(0, needed) if self.buffer else self.memory.view(needed)
        values = np.ndarray((end, stored), dtype, data, self.start, (stride, dtype.itemsize))[rows]
        width = layout.WIDTHS[slot]
        if packed:
            values = packed_field(values.astype(np.int64), np.arange(4), self.type, self.normalized)[:, :size]
        elif self.normalized:
            values = normalize(values)
        result = np.empty((len(values), width), np.int32 if self.integer else np.float32)
        if self.type == gl.GL_DOUBLE:
            with np.errstate(all="ignore"):  # One that is too large becomes infinite.
                result[:, :size] = values
        else:
            result[:, :size] = values[:, [2, 1, 0, 3]][:, :width] if self.size == gl.GL_BGRA else values
        result[:, size:] = MISSING_COMPONENTS[size:width]
        return result.view(np.float32) if self.integer else result


class Arrays(dict[int, ClientArray]):
    """Arrays by slot."""

    plan: Any = None  # What core/sources.py has made of them, until one is set.

    def __setitem__(self, slot: int, array: ClientArray) -> None:
        dict.__setitem__(self, slot, array)
        self.plan = None


def initial_arrays() -> Arrays:
    """Return the arrays of a new context."""
    arrays = Arrays(
        {slot: ClientArray(width) for slot, width in enumerate(layout.WIDTHS) if slot not in layout.OWN_SLOTS}
    )
    arrays[layout.EDGE_FLAG] = ClientArray(1, gl.GL_UNSIGNED_BYTE)
    return arrays


@dataclass(eq=False, repr=False)
class VertexArrays:
    """A vertex array object."""

    name: int
    arrays: Arrays = field(default_factory=initial_arrays)
    elements: Buffer | None = None
    used: bool = False  # It has been bound.
