"""A draw whose vertices stay out of the batch. The driver reads buffer objects in place, and the rest in a ring."""

from typing import Any

import cython
import numpy as np

from immediate.binding.array_heads import start_of
from immediate.core.device.array_store import ArrayStore, BoundArrays
from immediate.core.device.playback.vertex_arrays import (
    POINTER_BUFFER,
    POINTER_DIVISOR,
    POINTER_LAYOUT,
    POINTER_LENGTH,
    POINTER_OFFSET,
    POINTER_SLOT,
    DriverArrays,
    packed_layout,
    stride_in,
)
from immediate.core.draw.batch import UNSENT_SLOTS, Batch
from immediate.core.draw.columns import AS_FRACTIONS
from immediate.core.draw.converter import Converter
from immediate.core.draw.elements import Elements, consecutive
from immediate.core.draw.fetch import checked_address, column_of, implied_column, implied_slots
from immediate.core.draw.index_lists import IndexLister
from immediate.core.draw.mirrors import Mirror, converted_mirror, is_mirrored, mirror_of
from immediate.core.draw.spans import Span
from immediate.core.objects.arrays import Buffer, ClientArray, VertexArrays
from immediate.core.state.context import Context
from immediate.generated import constants as gl
from immediate.glsl.layout import EDGE_FLAG, SLOTS, WIDTHS
from immediate.memory import bytes_of, floats_of, longs_of, lowest_slot, move_bytes, same_floats, short_lived

_ALIGNMENT = 16
_SMALL_CACHE = 4194304  # Bytes. Until it holds this many, the cache of index lists takes one at its first call.


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def driver_takes(converter: Converter, mode: cython.int) -> cython.bint:
    """Say whether a core driver has a mode, and draws it as the converter's indices would."""
    return converter.primitive(mode) == mode or mode <= (gl.GL_LINE_STRIP if converter.outlined else gl.GL_TRIANGLE_FAN)


@cython.cfunc
def is_worth_keeping(context: Context, key: Any, count: cython.longlong) -> cython.bint:
    """Say whether to keep the Elements that a key stands for, with the lists that are made of their indices."""
    return context.repeats.admits(key, 16 * count) or context.repeats.size < _SMALL_CACHE


@cython.cfunc
def keep_elements(context: Context, key: Any, elements: Elements) -> None:
    if context.repeats.add(key, elements, 16 * elements.count):
        elements.converted = {}


@cython.final
@short_lived
@cython.cclass
class Piece:
    """Bytes on their way into the ring."""

    owner: Any  # Keeps them alive.
    address: cython.size_t
    size: cython.Py_ssize_t
    place: cython.Py_ssize_t  # Where they go.


@cython.final
@cython.cclass
class Binder:
    """Puts one draw together at a time."""

    pointers_array: Any
    pointers: cython.p_longlong  # See playback/vertex_arrays.py. One whose buffer is 0 has an address for its offset.
    words: cython.p_float  # The same memory.
    length: cython.int
    pieces: list[Any]
    lister: IndexLister | None
    # The indices.
    listed: Any  # The array, if the CPU has one of 32-bit indices.
    is_kept: cython.bint  # That array is, for later draws.
    index_buffer: cython.longlong
    index_start: cython.size_t
    index_size: cython.int  # Or 0, for none.
    count: cython.Py_ssize_t

    def __init__(self) -> None:
        self.pointers_array = bytearray(8 * POINTER_LENGTH * SLOTS)
        self.pointers, self.words = longs_of(self.pointers_array), floats_of(self.pointers_array)
        self.pieces, self.lister = [], None

    @cython.cfunc
    def draw(
        self,
        context: Context,
        arrays: VertexArrays,
        slots: cython.longlong,
        mode: cython.int,
        drawn_as: cython.int,
        elements: Elements,
        instances: cython.longlong,
        streamed: cython.bint,
    ) -> None:
        """The pipeline is up to date. `drawn_as` is the mode, unless that has neighbours which no shader sees."""
        batch: Batch = context.recorder.batch
        sent: cython.longlong = _sent_slots(context, slots)
        primitive: cython.int = batch.converter.primitive(drawn_as)
        # Strokes and read-backs need the indices of whole points, lines or triangles.
        listed: cython.bint = context.backend.watcher is not None or context.recorder.pipeline.observed is not None
        if primitive == gl.GL_LINES:
            listed |= context.recorder.pipeline.stroked_lines
        elif primitive == gl.GL_TRIANGLES_ADJACENCY:
            listed |= batch.converter.outlined
        plain: cython.bint = mode == drawn_as and elements.restarts is None and driver_takes(batch.converter, mode)
        plain = plain and not listed
        self.listed = None
        if self.pieces:
            self.pieces = []
        shift: cython.longlong = elements.lowest if streamed else 0
        self.take_arrays(context, arrays, slots, sent, shift, elements.end, instances)
        base: cython.longlong = elements.base - shift
        if base > 0 and context.scope.embedded:
            self.skip_elements(base)
            base = 0
        rebased: cython.bint = base != 0 and context.scope.embedded  # It has no base vertex.
        if not plain:
            self.list_indices(context, arrays, slots, mode, drawn_as, elements, base if rebased else 0)
        elif rebased and elements.size:
            self.stream_list(_moved(elements.widened(), base))
        else:
            self.take_indices(context, arrays, elements)
        if rebased and self.index_size:
            base = 0
        if not self.count:
            return
        if self.pieces:
            self.stream(context)
        context.prepare()
        own_mode: cython.int = mode if plain and mode != primitive else 0
        geometry: BoundArrays = self.geometry(context, arrays, sent, own_mode, base, instances)
        first: cython.Py_ssize_t = self.index_start // self.index_size if self.index_size else 0
        if listed:
            geometry.indices, geometry.index_start, first = self.listed.view(np.uint32), self.index_start, 0
            geometry.lasting = self.listed if self.is_kept else None
        span: Span = batch.add_static(context.recorder.pipeline, geometry, primitive, first, self.count)
        span.counts_up_from = -1 if self.index_size else 0
        span.number_from(0, drawn_as)
        span.static_vertices = min(elements.count, elements.end - elements.lowest) * instances
        batch.bound_draws += 1

    @cython.cfunc
    @cython.inline
    @cython.cdivision(True)
    def take_arrays(
        self,
        context: Context,
        arrays: VertexArrays,
        slots: cython.longlong,
        sent: cython.longlong,
        shift: cython.longlong,
        end: cython.longlong,
        instances: cython.longlong,
    ) -> None:
        """Make a pointer for each slot that is sent, to the elements from `shift` up to `end`."""
        self.length = 0
        while sent:
            slot: cython.int = lowest_slot(sent)
            sent &= sent - 1
            if not slots >> slot & 1:
                self.add_column(slot, implied_column(context, slot, consecutive(shift, end - shift)), 0)
            else:
                divisor: cython.longlong = arrays.divisor_for(slot)
                first: cython.longlong = 0 if divisor else shift
                last: cython.longlong = (instances + divisor - 1) // divisor if divisor else end
                self.add_array(context, slot, arrays.array_for(slot), first, last, divisor)

    @cython.cfunc
    def skip_elements(self, count: cython.longlong) -> None:
        """Move each pointer that advances with the vertex. These all lie in buffers, since a copy skips by itself."""
        at: cython.int
        for at in range(0, self.length, POINTER_LENGTH):
            if not self.pointers[at + POINTER_DIVISOR]:
                self.pointers[at + POINTER_OFFSET] += count * stride_in(self.pointers[at + POINTER_LAYOUT])

    @cython.cfunc
    @cython.inline
    @cython.cdivision(True)
    def add_array(
        self,
        context: Context,
        slot: cython.int,
        array: ClientArray,
        first: cython.longlong,
        end: cython.longlong,
        divisor: cython.longlong,
    ) -> None:
        address: cython.size_t = checked_address(array, end)
        layout: cython.longlong = packed_layout(array.size, array.type, array.spacing, array.manner == AS_FRACTIONS)
        mirror: Mirror
        if address and is_mirrored(array.buffer) and array.suits_driver(array.start):
            mirror = mirror_of(context, cython.cast(Buffer, array.buffer))
            self.add_pointer(slot, mirror.handle, array.start + first * array.spacing, layout, divisor)
        elif address and is_mirrored(array.buffer):
            mirror = converted_mirror(context, array, slot, end)
            width: cython.int = WIDTHS[slot]
            first += array.start // array.spacing - mirror.low
            layout = packed_layout(width, gl.GL_FLOAT, 4 * width, 0)
            self.add_pointer(slot, mirror.handle, 4 * width * first, layout, divisor)
        elif address and array.suits_driver(address) and array.spacing <= 8 * array.length + 64:
            address += first * array.spacing
            owner = array.memory if array.buffer is None else array.buffer.data
            self.add_piece(owner, address, (end - 1 - first) * array.spacing + array.length)
            self.add_pointer(slot, 0, address, layout, divisor)
        else:
            self.add_column(slot, column_of(array, slot, consecutive(first, end - first)), divisor)

    @cython.cfunc
    def add_column(self, slot: cython.int, column: Any, divisor: cython.longlong) -> None:
        self.add_piece(column, start_of(column), column.nbytes)
        self.add_pointer(slot, 0, start_of(column), packed_layout(WIDTHS[slot], gl.GL_FLOAT, 0, 0), divisor)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add_pointer(
        self,
        slot: cython.int,
        buffer: cython.longlong,
        offset: cython.longlong,
        layout: cython.longlong,
        divisor: cython.longlong,
    ) -> cython.void:
        pointers: cython.p_longlong = self.pointers
        at: cython.int = self.length
        pointers[at + POINTER_SLOT], pointers[at + POINTER_BUFFER], pointers[at + POINTER_OFFSET] = slot, buffer, offset
        pointers[at + POINTER_LAYOUT], pointers[at + POINTER_DIVISOR] = layout, divisor
        self.length += POINTER_LENGTH

    @cython.cfunc
    def add_piece(self, owner: Any, address: cython.size_t, size: cython.Py_ssize_t) -> None:
        """Interleaved arrays overlap, and are sent once."""
        piece: Piece
        for piece in self.pieces:
            if address < piece.address + piece.size and piece.address < address + size:
                end: cython.size_t = max(address + size, piece.address + piece.size)
                piece.address = min(address, piece.address)
                piece.size, piece.owner = end - piece.address, (piece.owner, owner)
                return
        piece = Piece.__new__(Piece)
        piece.owner, piece.address, piece.size = owner, address, size
        self.pieces.append(piece)

    @cython.cfunc
    @cython.inline
    def take_indices(self, context: Context, arrays: VertexArrays, elements: Elements) -> None:
        self.count, self.index_size, self.index_buffer, self.index_start = elements.count, elements.size, 0, 0
        if elements.start >= 0 and is_mirrored(arrays.elements) and not elements.start & elements.size - 1:
            self.index_buffer = mirror_of(context, cython.cast(Buffer, arrays.elements)).handle
            self.index_start = elements.start
        elif elements.converted is not None and elements.size:
            if 0 not in elements.converted:
                elements.converted[0] = Buffer(0, elements.widened().view(np.uint8))
            self.take_list(context, elements.converted[0])
        elif elements.size and not elements.address & elements.size - 1:
            self.index_start = elements.address
            self.add_piece(elements.stored, elements.address, elements.size * elements.count)
        elif elements.size:
            self.stream_list(elements.widened())

    @cython.cfunc
    def list_indices(
        self,
        context: Context,
        arrays: VertexArrays,
        slots: cython.longlong,
        mode: cython.int,
        drawn_as: cython.int,
        elements: Elements,
        base: cython.longlong,
    ) -> None:
        """`base` is added to each. A list that may be wanted again goes into a buffer, which its elements keep."""
        converter: Converter = context.recorder.batch.converter
        flag: cython.bint = converter.outlined and context.streams.current[4 * EDGE_FLAG] != 0
        flags = None
        kept: dict[int, Any] | None = elements.converted
        if converter.outlined and slots >> EDGE_FLAG & 1:
            named: Elements = consecutive(elements.lowest, elements.end - elements.lowest)
            flags, kept = column_of(arrays.array_for(EDGE_FLAG), EDGE_FLAG, named), None
        elif not elements.size:
            kept = _lists_for(context, elements.count)
        if base:
            kept = None
        way = 1 + (mode << 7 | drawn_as << 3 | converter.outlined << 2 | converter.first_provokes << 1 | flag)
        if kept is None or way not in kept:
            if self.lister is None:
                self.lister = IndexLister()
            listed = self.lister.list_indices(converter, mode, drawn_as, elements, flags, flag)
            if kept is None:
                self.stream_list(_moved(listed, base) if base else listed)
                return
            kept[way] = Buffer(0, listed.view(np.uint8))
        self.take_list(context, kept[way])

    @cython.cfunc
    def take_list(self, context: Context, buffer: Buffer) -> None:
        self.listed, self.count, self.index_size, self.index_start = buffer.data, buffer.size // 4, 4, 0
        self.is_kept = True
        self.index_buffer = 0
        if self.count:  # Cython 3.1 refuses this as a conditional expression.
            self.index_buffer = mirror_of(context, buffer).handle

    @cython.cfunc
    def stream_list(self, listed: Any) -> None:
        self.listed, self.count, self.index_size, self.is_kept = listed, len(listed), 4, False
        self.index_buffer, self.index_start = 0, start_of(listed)
        self.add_piece(listed, self.index_start, 4 * self.count)

    @cython.cfunc
    def stream(self, context: Context) -> None:
        """Copy the pieces into the ring, and point at them there."""
        store: ArrayStore = context.backend.arrays
        pieces: list[Any] = self.pieces
        size: cython.Py_ssize_t = 0
        piece: Piece
        at: cython.int
        self.pieces = []
        for piece in pieces:  # Each keeps its alignment.
            piece.place = size + (piece.address - size & _ALIGNMENT - 1)
            size = piece.place + piece.size
        if not store.ring.has_room(size, _ALIGNMENT) and store.last_streamed >= context.recorder.batch.first_pending:
            context.recorder.flush()  # A new lap gives up what those draws read.
        store.scope.enter()
        try:
            address: cython.size_t = store.ring.append(size, _ALIGNMENT)
            for piece in pieces:
                move_bytes(address + piece.place, piece.address, piece.size)
            store.ring.close()
        finally:
            store.scope.leave()
        store.counters.bytes_uploaded += size
        store.last_streamed = context.recorder.batch.bound_draws
        for at in range(0, self.length, POINTER_LENGTH):
            if not self.pointers[at + POINTER_BUFFER]:
                self.pointers[at + POINTER_BUFFER] = store.ring.name
                self.pointers[at + POINTER_OFFSET] = store.ring.start + _place(
                    pieces, self.pointers[at + POINTER_OFFSET]
                )
        if self.index_size and not self.index_buffer:
            self.index_buffer, self.index_start = store.ring.name, store.ring.start + _place(pieces, self.index_start)

    @cython.cfunc
    @cython.inline
    def geometry(
        self,
        context: Context,
        arrays: VertexArrays,
        sent: cython.longlong,
        mode: cython.int,
        base: cython.int,
        instances: cython.longlong,
    ) -> BoundArrays:
        """Return that of the draw before, if it is the same."""
        last: Span | None = context.recorder.batch.last
        bound: BoundArrays
        if last is not None and type(last.geometry) is BoundArrays and self.listed is None:
            bound = cython.cast(BoundArrays, last.geometry)
            same: cython.bint = bound.slots == sent and bound.mode == mode and bound.base_vertex == base
            same = same and bound.index_buffer == self.index_buffer and bound.index_size == self.index_size
            same = same and bound.instances == instances and bound.indices is None
            if same and same_floats(floats_of(bound.pointers), self.words, 2 * self.length):
                return bound
        bound = BoundArrays.__new__(BoundArrays)
        bound.target, bound.pointers = _driver_arrays(context, arrays), bytes_of(self.words, 2 * self.length)
        bound.slots, bound.mode, bound.base_vertex, bound.instances = sent, mode, base, instances
        bound.index_buffer, bound.index_size, bound.index_start = self.index_buffer, self.index_size, 0
        if not cython.compiled:  # A compiled object starts with these.
            bound.indices = bound.positions = bound.entries = bound.lasting = None
            bound.resumed = False
        return bound


@cython.cfunc
@cython.inline
def _sent_slots(context: Context, slots: cython.longlong) -> cython.longlong:
    return (slots | implied_slots(context, slots)) & ~UNSENT_SLOTS


@cython.cfunc
@cython.inline
def is_streamed(context: Context, arrays: VertexArrays, slots: cython.longlong, end: cython.longlong) -> cython.bint:
    """Say whether a draw must copy any of the streams that advance with the vertex."""
    wanted: cython.longlong = _sent_slots(context, slots) & ~(slots & arrays.divided_slots())
    while wanted:
        slot: cython.int = lowest_slot(wanted)
        array: ClientArray = arrays.array_for(slot)
        wanted &= wanted - 1
        if not slots >> slot & 1 or not is_mirrored(array.buffer) or not checked_address(array, end):
            return True
    return False


@cython.cfunc
def _moved(indices: Any, base: cython.longlong) -> Any:
    return (indices.astype(np.int64) + base).astype(np.uint32)


@cython.cfunc
def _place(pieces: list[Any], address: cython.size_t) -> cython.Py_ssize_t:
    """Return where an array went. If two pieces hold its start, it is whole in the one that goes on further."""
    found: Piece | None = None
    piece: Piece
    for piece in pieces:
        if piece.address <= address and (found is None or piece.address + piece.size > found.address + found.size):
            found = piece
    return cython.cast(Piece, found).place + (address - cython.cast(Piece, found).address)


@cython.cfunc
def _lists_for(context: Context, count: cython.Py_ssize_t) -> dict[int, Any] | None:
    """The indices of consecutive elements depend only on how many there are."""
    elements: Elements | None = context.repeats.get(count)
    if elements is None:
        elements = consecutive(0, count)
        if is_worth_keeping(context, count, count):
            keep_elements(context, count, elements)
    return elements.converted


@cython.cfunc
@cython.inline
def _driver_arrays(context: Context, arrays: VertexArrays) -> DriverArrays:
    store: ArrayStore = context.backend.arrays
    if not arrays.name:
        return store.default
    if arrays.in_driver is None:
        with store.scope:
            arrays.in_driver = DriverArrays(store.scope.objects, store.garbage)
    return cython.cast(DriverArrays, arrays.in_driver)
