"""Read a draw's vertices from the enabled arrays. Every read is checked against its buffer or its memory."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.binding.array_heads import start_of
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.columns import convert_rows, converted_rows, copy_rows
from immediate.core.draw.elements import Elements, consecutive, padded
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import STREAM_LENGTH, VERTEX_CAPACITY, Streams
from immediate.core.objects.arrays import ELEMENT_TYPES, ClientArray
from immediate.core.state.context import Context, current
from immediate.core.state.places import VERTEX_SHADER_OFFSET
from immediate.errors import CommandError, leniency
from immediate.glsl.layout import GENERIC, POSITION, SLOTS, VERTEX_INDEX, WIDTHS
from immediate.memory import slot_bit


@cython.final
@cython.cclass
class Source:
    """The values of one slot: at an address that has been checked, or else converted already, as a `column`."""

    slot: cython.int
    array: ClientArray
    address: cython.size_t  # Of the array's element 0.
    owner: Any  # Keeps that alive, while another thread gives the buffer new contents.
    column: Any

    @cython.cfunc
    def copy(
        self,
        stream: Any,
        at: cython.Py_ssize_t,
        width: cython.int,
        elements: Elements,
        done: cython.Py_ssize_t,
        count: cython.Py_ssize_t,
    ) -> None:
        """Write `count` vertices, after the first `done`, into an array of floats that has three to spare."""
        if self.column is not None:
            copy_rows(stream, at, width, self.column, done, count)
            return
        array: ClientArray = self.array
        rows: cython.p_uint = cython.NULL
        first: cython.longlong = elements.base + done
        if elements.indices is not None:
            rows, first = cython.cast(cython.p_uint, start_of(elements.indices) + 4 * done), elements.base
        source: cython.p_char = cython.cast(cython.p_char, self.address + first * array.spacing)
        target: cython.p_float = cython.cast(cython.p_float, start_of(stream) + 4 * at)
        convert_rows(
            target, width, source, array.spacing, array.step, array.type, array.size, array.manner, rows, count
        )

    @cython.cfunc
    def as_column(self, elements: Elements) -> Array:
        if self.column is not None:
            return self.column
        width: cython.int = WIDTHS[self.slot]
        floats = np.empty(width * elements.count + 3, np.float32)
        self.copy(floats, 0, width, elements, 0, elements.count)
        return floats[: width * elements.count].reshape(elements.count, width)


@cython.cfunc
def _given(slot: cython.int, column: Any) -> Source:
    source: Source = Source.__new__(Source)
    source.slot, source.column = slot, column
    return source


@cython.cfunc
@cython.inline
def _address_of(array: ClientArray, end: cython.longlong) -> cython.size_t:
    """Return where an array starts if compiled code can read the elements below `end`, and else 0."""
    if not cython.compiled or end > 1 << 31:
        return 0
    needed: cython.size_t = (end - 1) * array.spacing + array.length
    return array.memory.reach(array.start, needed) if array.buffer is None else array.buffer.reach(array.start, needed)


@cython.cfunc
def source_of(array: ClientArray, slot: cython.int, elements: Elements) -> Source:
    source: Source = _given(slot, None)
    source.array, source.address = array, _address_of(array, elements.end)
    source.owner = None if array.buffer is None else array.buffer.data
    if not source.address:
        source.column = read_with_numpy(array, slot, elements)
    return source


@cython.cfunc
def read_element(array: ClientArray, slot: cython.int, element: cython.longlong, target: cython.p_float) -> None:
    """Write one element as four floats."""
    address: cython.size_t = _address_of(array, element + 1)
    i: cython.int
    if address:
        row: cython.p_char = cython.cast(cython.p_char, address + element * array.spacing)
        convert_rows(target, 4, row, 0, array.step, array.type, array.size, array.manner, cython.NULL, 1)
    else:
        values = read_with_numpy(array, slot, consecutive(element, 1))[0].tolist()
        for i in range(4):
            target[i] = values[i] if i < len(values) else i == 3


def read_with_numpy(array: ClientArray, slot: int, elements: Elements) -> Array:
    """The twin of `Source.copy`. It also says why an array cannot be read, or under the stand-in, adds zeros to it."""
    rows: Any = slice(elements.base, None) if elements.indices is None else elements.numbers()
    end, start, spacing, length = int(elements.end), int(array.start), int(array.spacing), int(array.length)
    if array.buffer is not None:
        try:
            data = array.buffer.view(0, start + (end - 1) * spacing + length)
        except CommandError:
            if not leniency.on:
                raise
            beyond = len(array.buffer.data) // spacing + 1  # This element is all zeros, and stands for any later one.
            if end > beyond and elements.indices is not None:
                rows, end = np.minimum(rows, beyond), beyond + 1
            needed = start + (end - 1) * spacing + length
            data = padded(array.buffer, needed).view(0, needed)
    elif array.memory.has_moved():
        raise ValueError("an array has been resized since its pointer was set; set the pointer again")
    else:
        data = array.memory.view(start + (end - 1) * spacing + length)
    dtype = ELEMENT_TYPES[array.type]
    values = np.ndarray((end, length // dtype.itemsize), dtype, data, start, (spacing, dtype.itemsize))[rows]
    return converted_rows(values, WIDTHS[slot], array.type, array.size, array.manner)


@cython.cfunc
def slots_to_read(context: Context, everything: cython.bint) -> cython.longlong:
    """Return a mask of the enabled arrays. One that no stage uses is left alone, since it may be stale."""
    slots: cython.longlong = context.vertex_array.enabled
    used: cython.longlong = slot_bit(GENERIC) - 1
    slot: cython.int
    if slots >> GENERIC & 1:
        slots = slots & ~slot_bit(GENERIC) | slot_bit(POSITION)
    if slots > used and has_vertex_shader(context):
        for slot in context.pipelines.executable.slots:
            used |= slot_bit(slot)
    return slots if everything else slots & used


@cython.cfunc
@cython.inline
def has_vertex_shader(context: Context) -> cython.bint:
    return context.pipelines.executable is not None and context.state.values[VERTEX_SHADER_OFFSET] != 0


@cython.cfunc
@cython.inline
def array_for(context: Context, slot: cython.int) -> ClientArray:
    """The array of generic attribute 0 takes the place of the positions."""
    stands_in: cython.bint = slot == POSITION and context.vertex_array.enabled >> GENERIC & 1
    return context.vertex_array.arrays[GENERIC if stands_in else slot]


@cython.cfunc
def sources_of(context: Context, slots: cython.longlong, elements: Elements) -> list[Any]:
    """Return a source for each slot in a mask, and for what a shader gets with no array."""
    sources: list[Any] = []
    slot: cython.int
    for slot in range(SLOTS):
        if not slots >> slot:
            break
        if slots >> slot & 1:
            sources.append(source_of(array_for(context, slot), slot, elements))
    if not slots >> POSITION & 1:
        sources.append(_given(POSITION, context.streams.current_array[GENERIC : GENERIC + 1].repeat(elements.count, 0)))
    if context.pipelines.executable is not None and VERTEX_INDEX in context.pipelines.executable.slots:
        sources.append(_given(VERTEX_INDEX, elements.numbers()[:, None].astype(np.float32)))
    return sources


@cython.cfunc
def columns_of(sources: list[Any], elements: Elements) -> dict[int, Any]:
    source: Source
    columns: dict[int, Any] = {}
    for source in sources:
        columns[source.slot] = source.as_column(elements)
    return columns


@cython.cfunc
def record_sources(recorder: Recorder, mode: cython.int, sources: list[Any], elements: Elements) -> None:
    """Copy one primitive into the batch. The current attributes stay as they are."""
    streams: Streams = recorder.streams
    source: Source
    done: cython.Py_ssize_t = 0
    recorder.begin(mode)
    try:
        while done < elements.count:
            if streams.count == VERTEX_CAPACITY:
                recorder.submit(BATCH_FULL)
            count: cython.int = min(elements.count - done, VERTEX_CAPACITY - streams.count)
            given: cython.longlong = 0
            for source in sources:
                width: cython.int = streams.widths[source.slot]
                streams.start_stream(source.slot)
                given |= slot_bit(source.slot)
                at: cython.Py_ssize_t = source.slot * STREAM_LENGTH + streams.count * width
                source.copy(streams.data_array, at, width, elements, done, count)
            streams.complete(given, count)
            done += count
    finally:
        recorder.end()


def draw_columns(mode: cython.int, columns: dict[int, Array]) -> None:
    """Draw one primitive from arrays of attributes, by slot."""
    context: Context = current()
    context.check_mode(mode)
    context.prepare()
    context.recorder.draw_columns(mode, columns)
