"""Vertex arrays and buffer objects (OpenGL 2.1, sections 2.8 and 2.9)."""

import itertools
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, Array, Memory
from immediate.binding.array_heads import start_of
from immediate.core.draw.columns import AS_BITS, AS_FRACTIONS, AS_NUMBERS
from immediate.errors import invalid_operation
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import short_lived, slot_bit, words_of

PACKED_TYPES = (gl.GL_INT_2_10_10_10_REV, gl.GL_UNSIGNED_INT_2_10_10_10_REV)
ELEMENT_TYPES = DTYPES | {gl.GL_HALF_FLOAT: np.dtype("f2"), gl.GL_FIXED: DTYPES[gl.GL_INT]}
ELEMENT_TYPES |= dict.fromkeys(PACKED_TYPES, DTYPES[gl.GL_UNSIGNED_INT])

ARRAY_FIELDS = ("enabled", "size", "stride", "type", "buffer_binding", "normalized", "integer", "divisor")
_NO_BYTES = np.zeros(0, np.uint8)
_EDIT_BYTES = 256  # Sending an edit by itself costs at least as much as this many more bytes.
_LONGEST_STRIDE = 2048  # That every driver takes.
_GENERATIONS = itertools.count(1)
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


@cython.final
@cython.cclass
class Buffer:
    """Its bytes stay in our memory, so every read can be checked and no change waits for the GPU."""

    __weakref__: Any
    name: cython.longlong
    data: Array
    address: cython.size_t
    size: cython.size_t
    usage: cython.int
    access: cython.int
    deleted: cython.bint  # It has lost its name, but may still be bound in another context.
    mapped: cython.bint
    mapping: tuple[int, int, int]  # The offset, length and access bits, while it is mapped.
    sampled: cython.bint  # Shaders may read it, as uniforms or as a texture.
    generation: cython.longlong  # Grows with each change, to a number that no buffer has had.
    mirrors: dict[Any, Any]  # Its copies in the driver: see draw/mirrors.py.
    mirror: Any  # The last unconverted one to be used.
    # What a mirror of generation `edited_since` or later must catch up with: a generation, start and end for each.
    edits: list[Any]
    edited_since: cython.longlong
    edited_bytes: cython.size_t
    index_ranges: dict[Any, Any] | None  # What draws have found in it: see draw/elements.py.
    last_range: Any
    indices_in_ranges: cython.size_t
    twins: list[Any] | None  # Each hears of its changes, for moderngl: see canvas/modern/twins.py.
    _snapshot: Any

    def __init__(self, name: int, data: Array = _NO_BYTES) -> None:
        self.name, self.usage, self.access = name, gl.GL_STATIC_DRAW, gl.GL_READ_WRITE
        self.deleted = self.mapped = self.sampled = False
        self.mapping, self._snapshot = (0, 0, 0), None
        self.mirrors, self.mirror, self.edits, self.twins = {}, None, [], None
        self.take(data)
        self.changed(0, self.size)

    @cython.ccall
    def take(self, data: Array) -> None:
        self.data, self.address, self.size = data, start_of(data), len(data)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def reach(self, start: cython.size_t, size: cython.size_t) -> cython.size_t:
        """Return the address of some bytes, or 0 if `view` must say why they cannot be read."""
        return self.address + start if start <= self.size and size <= self.size - start and not self.mapped else 0

    def snapshot(self) -> bytes:
        """Return the contents, as a draw holds on to them: the same object until `changed`."""
        if self._snapshot is None:
            self._snapshot = self.data.tobytes()
        return self._snapshot

    @cython.ccall
    def changed(self, start: cython.size_t, end: cython.size_t) -> cython.size_t:
        """Forget all that came from some bytes. Return the size of the snapshot, which is forgotten too."""
        self.generation, self.index_ranges, self.last_range = next(_GENERATIONS), None, None
        if self.mirrors and self.edited_bytes + end - start + _EDIT_BYTES < self.size:
            self.edited_bytes += end - start + _EDIT_BYTES
            self.edits.append((self.generation, start, end))
        else:
            self.forget_edits()
        size: cython.size_t = 0 if self._snapshot is None else len(self._snapshot)
        self._snapshot = None
        if self.twins is not None:
            for twin in self.twins:
                twin.outdate(self)
        return size

    @cython.cfunc
    def forget_edits(self) -> None:
        self.edits.clear()
        self.edited_since, self.edited_bytes = self.generation, 0

    def view(self, start: int, size: int) -> Array:
        """Return bytes for a draw or a transfer of pixels."""
        if self.mapped:
            raise invalid_operation(f"buffer {self.name} is mapped; call glUnmapBuffer first")
        if size and start + size > len(self.data):
            raise invalid_operation(f"buffer {self.name} holds {len(self.data)} bytes, but {start + size} are needed")
        return self.data[start : start + size]


@cython.final
@cython.cclass
class BufferRange:
    """What an indexed binding point holds. A size of 0 stands for the whole buffer."""

    buffer: Buffer
    start: cython.longlong
    size: cython.longlong

    def __init__(self, buffer: Buffer, start: cython.longlong, size: cython.longlong) -> None:
        self.buffer, self.start, self.size = buffer, start, size

    @property
    def data(self) -> Array:
        return self.buffer.data[self.start :][: self.size or None]


@cython.final
@short_lived
@cython.cclass
class ClientArray:
    """How a vertex array's values lie, and where. Once a VertexArrays has it, it never changes."""

    size: cython.int  # Or GL_BGRA.
    type: cython.int
    stride: cython.int
    manner: cython.int  # See draw/columns.py.
    memory: Memory
    buffer: Buffer | None  # If there is one, it stands in for the memory.
    start: cython.size_t  # Bytes into either.
    # In bytes: one value, one element, and from one element to the next.
    step: cython.int
    length: cython.int
    spacing: cython.longlong

    @cython.ccall
    def copy(self) -> "ClientArray":
        array: ClientArray = new_array(self.size, self.type, self.stride, self.manner)
        array.memory, array.buffer, array.start = self.memory, self.buffer, self.start
        return array

    @cython.cfunc
    @cython.inline
    @cython.cdivision(True)
    @cython.exceptval(check=False)
    def suits_driver(self, start: cython.size_t) -> cython.bint:
        """Say whether any core driver reads these values as old OpenGL does, if they start at this offset."""
        if self.size > 4 or self.spacing > _LONGEST_STRIDE or (start | self.spacing) & self.step - 1:
            return False
        if self.type in (gl.GL_BYTE, gl.GL_SHORT, gl.GL_INT, gl.GL_UNSIGNED_INT):
            return self.manner != AS_FRACTIONS  # Core has another rule for the signed ones.
        return self.type in (gl.GL_FLOAT, gl.GL_HALF_FLOAT, gl.GL_UNSIGNED_BYTE, gl.GL_UNSIGNED_SHORT)

    @property
    def address(self) -> int:
        return int(self.memory.address) + int(self.start)


@cython.cfunc
def new_array(size: cython.int, kind: cython.int, stride: cython.int, manner: cython.int) -> ClientArray:
    """Return an array that has no memory yet."""
    array: ClientArray = ClientArray.__new__(ClientArray)
    array.size, array.type, array.stride, array.manner = size, kind, stride, manner
    array.memory, array.buffer, array.start = _NO_MEMORY, None, 0
    array.step = 1 if kind <= gl.GL_UNSIGNED_BYTE else 8 if kind == gl.GL_DOUBLE else 4
    if kind in (gl.GL_SHORT, gl.GL_UNSIGNED_SHORT, gl.GL_HALF_FLOAT):
        array.step = 2
    array.length = 4 if is_packed(kind) else min(size, 4) * array.step
    array.spacing = stride or array.length
    return array


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_packed(kind: cython.longlong) -> cython.bint:
    return kind in (gl.GL_INT_2_10_10_10_REV, gl.GL_UNSIGNED_INT_2_10_10_10_REV)


_NO_MEMORY = cython.declare(Memory, Memory(None, np.uint8))
_INITIAL_ARRAYS = [new_array(width, gl.GL_FLOAT, 0, AS_NUMBERS) for width in layout.WIDTHS]
_INITIAL_ARRAYS[layout.EDGE_FLAG] = new_array(1, gl.GL_UNSIGNED_BYTE, 0, AS_NUMBERS)


@cython.final
@cython.cclass
class VertexArrays:
    """A vertex array object."""

    name: cython.longlong
    arrays: list[ClientArray]  # By slot. Only `describe` changes it.
    shares_arrays: cython.bint  # Another object has the same list.
    enabled: cython.longlong  # A mask of slots.
    divided: cython.longlong  # A mask of those that have a divisor.
    divisors_array: Any  # Made when it is first needed.
    divisors: cython.p_uint  # By slot. Only those in the mask count.
    elements: Buffer | None
    used: cython.bint  # It has been bound.
    in_driver: Any  # Its DriverArrays, once a draw has needed them.

    def __init__(self, name: int) -> None:
        self.name, self.arrays, self.elements = name, _INITIAL_ARRAYS, None
        self.enabled = self.divided = 0
        self.divisors_array = None
        self.used, self.shares_arrays, self.in_driver = False, True, None

    @cython.cfunc
    def take_from(self, other: "VertexArrays") -> None:
        if self.arrays is not other.arrays or self.elements is not other.elements:
            self.arrays, self.elements = other.arrays, other.elements
        self.enabled, self.divided = other.enabled, 0
        self.shares_arrays = other.shares_arrays = True
        slot: cython.int
        for slot in range(layout.SLOTS if other.divided else 0):
            self.divide(slot, other.divisor(slot))

    @cython.cfunc
    @cython.inline
    def divide(self, slot: cython.int, divisor: cython.longlong) -> None:
        if self.divisors_array is None:
            self.divisors_array = bytearray(4 * layout.SLOTS)
            self.divisors = words_of(self.divisors_array)
        self.divisors[slot] = divisor
        self.divided = self.divided | slot_bit(slot) if divisor else self.divided & ~slot_bit(slot)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def divisor(self, slot: cython.int) -> cython.longlong:
        return self.divisors[slot] if self.divided >> slot & 1 else 0

    @cython.cfunc
    def describe(self, slot: cython.int, array: ClientArray) -> None:
        if self.shares_arrays:
            self.arrays, self.shares_arrays = self.arrays.copy(), False
        self.arrays[slot] = array

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def enable(self, slot: cython.int, enabled: cython.bint) -> cython.void:
        self.enabled = self.enabled | slot_bit(slot) if enabled else self.enabled & ~slot_bit(slot)

    @cython.cfunc
    @cython.inline
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def array_for(self, slot: cython.int) -> ClientArray:
        return cython.cast(ClientArray, self.arrays[self.source_of(slot)])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def divisor_for(self, slot: cython.int) -> cython.longlong:
        return self.divisor(self.source_of(slot))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def source_of(self, slot: cython.int) -> cython.int:
        """The array of generic attribute 0 takes the place of the positions."""
        return layout.GENERIC if slot == layout.POSITION and self.enabled >> layout.GENERIC & 1 else slot

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def divided_slots(self) -> cython.longlong:
        """Return a mask of those for which `array_for` advances with the instance."""
        if self.enabled >> layout.GENERIC & 1:
            return self.divided & ~slot_bit(layout.POSITION) | self.divided >> layout.GENERIC & 1
        return self.divided

    @cython.ccall
    def setting(self, slot: cython.int, field: str) -> cython.longlong:
        """Return one of ARRAY_FIELDS, as a query gives it."""
        array: ClientArray = self.arrays[slot]
        if field == "enabled":
            return self.enabled >> slot & 1
        if field == "divisor":
            return self.divisor(slot)
        if field == "buffer_binding":
            return 0 if array.buffer is None else array.buffer.name
        if field in ("normalized", "integer"):
            return array.manner == (AS_BITS if field == "integer" else AS_FRACTIONS)
        return getattr(array, field)

    def detach(self, buffer: Buffer) -> None:
        """Take a buffer that is being deleted out of the arrays."""
        for slot, array in enumerate(self.arrays):
            if array.buffer is buffer:
                self.describe(slot, array.copy())
                self.arrays[slot].buffer = None
