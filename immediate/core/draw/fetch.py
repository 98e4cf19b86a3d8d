"""Read a draw's vertices from the enabled arrays. Every read is checked against its buffer or its memory."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.executable_state import ExecutableState
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.columns import convert_rows, converted_rows
from immediate.core.draw.elements import Elements, consecutive, padded
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import Streams
from immediate.core.objects.arrays import ELEMENT_TYPES, ClientArray, VertexArrays
from immediate.core.state.context import Context, current
from immediate.core.state.places import VERTEX_SHADER_OFFSET
from immediate.errors import CommandError, leniency
from immediate.glsl.layout import GENERIC, POSITION, SLOTS, VERTEX_INDEX, WIDTHS
from immediate.memory import floats_of, lowest_slot, slot_bit, words_of

_SHORT_DRAW = 2048  # Vertices.


@cython.cfunc
@cython.inline
def checked_address(array: ClientArray, end: cython.longlong) -> cython.size_t:
    """Return where an array starts if it has the elements below `end`. Otherwise, or if that is unsure, return 0."""
    if end > 0x7FFFFFFF:
        return 0
    needed: cython.size_t = (end - 1) * array.spacing + array.length
    return array.memory.reach(array.start, needed) if array.buffer is None else array.buffer.reach(array.start, needed)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _convert(
    target: cython.p_float,
    width: cython.int,
    array: ClientArray,
    row: cython.size_t,
    rows: cython.p_uint,
    count: cython.Py_ssize_t,
) -> cython.void:
    source: cython.p_char = cython.cast(cython.p_char, row)
    convert_rows(target, width, source, array.spacing, array.step, array.type, array.size, array.manner, rows, count)


@cython.cfunc
def column_of(array: ClientArray, slot: cython.int, elements: Elements) -> Array:
    """Return a row of floats for each element that is named."""
    if not (cython.compiled and checked_address(array, elements.end)):
        return read_with_numpy(array, slot, elements)
    width: cython.int = WIDTHS[slot]
    floats = np.empty(width * elements.count + 3, np.float32)
    indices = elements.widened() if elements.size else None
    address: cython.size_t = checked_address(array, elements.end)  # numpy may have let another thread run.
    if not address:
        return read_with_numpy(array, slot, elements)
    rows: cython.p_uint = words_of(indices) if elements.size else cython.NULL
    _convert(floats_of(floats), width, array, address + elements.base * array.spacing, rows, elements.count)
    return floats[: width * elements.count].reshape(elements.count, width)


@cython.cfunc
def read_element(array: ClientArray, slot: cython.int, element: cython.longlong, target: cython.p_float) -> None:
    """Write one element as four floats."""
    address: cython.size_t = checked_address(array, element + 1) if cython.compiled else 0
    i: cython.int
    if address:
        _convert(target, 4, array, address + element * array.spacing, cython.NULL, 1)
    else:
        values = read_with_numpy(array, slot, consecutive(element, 1))[0].tolist()
        for i in range(4):
            target[i] = values[i] if i < len(values) else i == 3


def read_with_numpy(array: ClientArray, slot: int, elements: Elements) -> Array:
    """The twin of `column_of`. It also says why an array cannot be read, or under the stand-in, adds zeros to it."""
    rows: Any = elements.numbers() if elements.size else slice(elements.base, None)
    end, start, spacing, length = int(elements.end), int(array.start), int(array.spacing), int(array.length)
    if array.buffer is not None:
        try:
            data = array.buffer.view(0, start + (end - 1) * spacing + length)
        except CommandError:
            if not leniency.on:
                raise
            beyond = len(array.buffer.data) // spacing + 1  # This element is all zeros, and stands for any later one.
            if end > beyond and elements.size:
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
    context.pipelines.choose_stages(context.state)
    slots: cython.longlong = context.vertex_array.enabled
    used: cython.longlong = slot_bit(GENERIC) - 1
    if slots >> GENERIC & 1:
        slots = slots & ~slot_bit(GENERIC) | slot_bit(POSITION)
    if slots > used and has_vertex_shader(context):
        used |= cython.cast(ExecutableState, context.pipelines.executable).slots
    return slots if everything else slots & used


@cython.cfunc
@cython.inline
def has_vertex_shader(context: Context) -> cython.bint:
    return context.pipelines.executable is not None and context.state.values[VERTEX_SHADER_OFFSET] != 0


@cython.cfunc
@cython.inline
def implied_slots(context: Context, slots: cython.longlong) -> cython.longlong:
    """Return a mask of the streams that a draw needs although it has no array for them."""
    executable: ExecutableState | None = cython.cast(ExecutableState, context.pipelines.executable)
    return (slot_bit(POSITION) | (0 if executable is None else executable.slots & slot_bit(VERTEX_INDEX))) & ~slots


@cython.cfunc
def implied_column(context: Context, slot: cython.int, elements: Elements) -> Array:
    if slot == VERTEX_INDEX:
        return elements.numbers()[:, None].astype(np.float32)
    return context.streams.current_array[GENERIC : GENERIC + 1].repeat(elements.count, 0)


@cython.cfunc
def columns_of(context: Context, arrays: VertexArrays, slots: cython.longlong, elements: Elements) -> dict[int, Any]:
    """Return a column for each slot in a mask, and for each that is implied."""
    columns: dict[int, Any] = {}
    implied: cython.longlong = implied_slots(context, slots)
    slot: cython.int
    for slot in range(SLOTS):
        if slots >> slot & 1:
            columns[slot] = column_of(arrays.array_for(slot), slot, elements)
        elif implied >> slot & 1:
            columns[slot] = implied_column(context, slot, elements)
    return columns


@cython.cfunc
def copy_into_batch(
    context: Context, arrays: VertexArrays, slots: cython.longlong, mode: cython.int, elements: Elements
) -> None:
    """Draw one primitive through the batch. The current attributes stay as they are."""
    context.prepare()
    short: cython.bint = elements.count <= _SHORT_DRAW and not implied_slots(context, slots)
    if cython.compiled and short:
        if not context.recorder.batch.has_room(elements.count):
            context.recorder.submit(BATCH_FULL)
            context.prepare()
        if _copy_in_place(context.recorder, arrays, slots, mode, elements):
            return
    context.recorder.draw_columns(mode, columns_of(context, arrays, slots, elements))


@cython.cfunc
def _copy_in_place(
    recorder: Recorder, arrays: VertexArrays, slots: cython.longlong, mode: cython.int, elements: Elements
) -> cython.bint:
    """Convert the arrays straight into the streams, and say whether they could be read. Nothing else runs meanwhile."""
    addresses = cython.declare(cython.size_t[SLOTS])
    numbers = cython.declare(cython.uint[_SHORT_DRAW])
    streams: Streams = recorder.streams
    slot: cython.int
    i: cython.Py_ssize_t
    left: cython.longlong = slots
    while left:
        slot, left = lowest_slot(left), left & left - 1
        addresses[slot] = checked_address(arrays.array_for(slot), elements.end)
        if not addresses[slot]:
            return False
    first: cython.longlong = elements.lowest
    count: cython.int = elements.count
    rows: cython.p_uint = cython.NULL
    shared: cython.bint = elements.end - first < count and recorder.may_share_vertices()
    for i in range(count if elements.size else 0):
        numbers[i] = elements.index_from_lowest(i)
    if shared:
        count = elements.end - first
    elif elements.size:
        rows = numbers
    recorder.begin(mode)
    left = slots
    while left:
        slot, left = lowest_slot(left), left & left - 1
        array: ClientArray = arrays.array_for(slot)
        start: cython.size_t = addresses[slot] + first * array.spacing
        _convert(streams.room_in(slot), streams.widths[slot], array, start, rows, count)
    streams.complete(slots, count)
    if shared:
        recorder.end_indexed(numbers, elements.count)
    else:
        recorder.end()
    return True


def draw_columns(mode: cython.int, columns: dict[int, Array]) -> None:
    """Draw one primitive from arrays of attributes, by slot."""
    context: Context = current()
    context.check_mode(mode)
    context.prepare()
    context.recorder.draw_columns(mode, columns)
