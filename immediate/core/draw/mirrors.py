"""A buffer object's copies in the driver. Each context makes its own, when a draw first needs it."""

from typing import Any

import cython

from immediate.binding.array_heads import start_of
from immediate.core.device.array_store import ArrayStore
from immediate.core.device.driver_objects import Lease
from immediate.core.draw.elements import consecutive
from immediate.core.draw.fetch import column_of
from immediate.core.objects.arrays import Buffer, ClientArray
from immediate.core.state.context import Context
from immediate.generated import constants as gl
from immediate.glsl.layout import WIDTHS

_MOST_UNCOLLECTED = 67108864  # Bytes. A loop that makes and deletes buffers must not pile them up.
_LARGEST_MIRROR = 1073741824
_MOST_MIRRORS = 64  # Of one buffer.


@cython.final
@cython.cclass
class Mirror:
    """The bytes as they are; or one array's elements as floats, where the driver could not read them."""

    garbage: list[Any]  # Its context's, which tells whose it is.
    lease: Lease
    handle: cython.longlong  # As a pointer names its buffer. It is 0 until there is a lease.
    generation: cython.longlong  # The buffer's, when this was last brought up to date.
    last_draw: cython.longlong  # See Batch.bound_draws.
    # The elements that a converted one holds, counting from the buffer's start.
    low: cython.longlong
    high: cython.longlong


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_mirrored(buffer: Buffer | None) -> cython.bint:
    """A driver may refuse a huge buffer, so draws treat one as they treat the program's memory."""
    return buffer is not None and buffer.size <= _LARGEST_MIRROR


@cython.cfunc
def _new_mirror(store: ArrayStore) -> Mirror:
    mirror: Mirror = Mirror()
    mirror.garbage, mirror.handle, mirror.generation, mirror.last_draw = store.garbage, 0, -1, -1
    mirror.low = mirror.high = 0
    return mirror


@cython.cfunc
def _find(store: ArrayStore, buffer: Buffer, key: Any) -> Mirror:
    mirror: Mirror | None = buffer.mirrors.get(key)
    if mirror is None or mirror.garbage is not store.garbage:
        if len(buffer.mirrors) >= _MOST_MIRRORS:
            buffer.mirrors.pop(next(iter(buffer.mirrors)))
        mirror = buffer.mirrors[key] = _new_mirror(store)
    return mirror


@cython.cfunc
def _flush_users(context: Context, mirror: Mirror) -> None:
    """Submit the draws that must have a mirror as it is."""
    if mirror.last_draw >= context.recorder.batch.first_pending or context.backend.arrays.filled > _MOST_UNCOLLECTED:
        context.recorder.flush()


@cython.cfunc
def _edits_for(store: ArrayStore, mirror: Mirror, buffer: Buffer) -> list[Any] | None:
    """Return the edits that a mirror lacks, or None if it needs everything."""
    if not mirror.handle:
        mirror.lease = store.new_buffer()
        mirror.handle = store.serials << 32 | mirror.lease.name
    if mirror.generation < buffer.edited_since:
        return None
    first: cython.Py_ssize_t = len(buffer.edits)
    while first and buffer.edits[first - 1][0] > mirror.generation:
        first -= 1
    return buffer.edits[first:]


@cython.cfunc
def _note_update(mirror: Mirror, buffer: Buffer, generation: cython.longlong) -> None:
    other: Mirror
    mirror.generation = generation
    for other in buffer.mirrors.values():
        if buffer.edited_since <= other.generation != buffer.generation:
            return
    buffer.forget_edits()


@cython.cfunc
@cython.inline
def mirror_of(context: Context, buffer: Buffer) -> Mirror:
    """Return a buffer's bytes in the driver, for the draw that is being made."""
    store: ArrayStore = context.backend.arrays
    mirror: Mirror | None = cython.cast(Mirror, buffer.mirror)
    if mirror is None or mirror.garbage is not store.garbage:
        mirror = buffer.mirror = _find(store, buffer, id(store.garbage))
    if mirror.generation != buffer.generation:
        _update(context, mirror, buffer)
    mirror.last_draw = context.recorder.batch.bound_draws
    return mirror


def updated_mirror(context: Context, buffer: Buffer, chosen: Mirror | None = None) -> Mirror:
    """Return a buffer's bytes in the driver, for moderngl. A `chosen` mirror takes the place of this context's."""
    if chosen is not None:
        buffer.mirrors[id(chosen.garbage)] = buffer.mirror = chosen
    return mirror_of(context, buffer)


def mirror_in(store: ArrayStore, name: cython.uint) -> Mirror:
    """Return a mirror that is one of moderngl's buffers, and never deletes that."""
    mirror: Mirror = _new_mirror(store)
    store.serials += 1
    mirror.lease, mirror.handle = Lease("Buffers", name, []), store.serials << 32 | name
    return mirror


@cython.cfunc
def _update(context: Context, mirror: Mirror, buffer: Buffer) -> None:
    store: ArrayStore = context.backend.arrays
    start: cython.size_t
    end: cython.size_t
    _flush_users(context, mirror)
    store.scope.enter()
    try:
        generation: cython.longlong = buffer.generation
        edits: list[Any] | None = _edits_for(store, mirror, buffer)
        if edits is None:
            usage: cython.uint = buffer.usage & ~3  # Its frequency, for drawing.
            store.fill(mirror.lease, buffer.address, buffer.size, usage)
        for _, start, end in edits or ():
            store.patch(mirror.lease, start, buffer.address + start, end - start)
    finally:
        store.scope.leave()
    _note_update(mirror, buffer, generation)


@cython.cfunc
@cython.cdivision(True)
def converted_mirror(context: Context, array: ClientArray, slot: cython.int, end: cython.longlong) -> Mirror:
    """Return the floats of an array's elements below `end`, which its buffer has.

    The arrays of many meshes in one buffer share a mirror, if they start a whole number of elements apart.
    """
    store: ArrayStore = context.backend.arrays
    buffer: Buffer = cython.cast(Buffer, array.buffer)
    first: cython.longlong = array.start // array.spacing
    phase: cython.longlong = array.start % array.spacing
    key = (id(store.garbage), phase, array.spacing, array.size, array.type, array.manner, WIDTHS[slot])
    mirror: Mirror = _find(store, buffer, key)
    covered: cython.bint = mirror.low <= first and first + end <= mirror.high
    if mirror.generation != buffer.generation or not covered:
        whole: ClientArray = array.copy()
        whole.start = phase
        _flush_users(context, mirror)
        store.scope.enter()
        try:
            generation: cython.longlong = buffer.generation
            edits: list[Any] | None = _edits_for(store, mirror, buffer)
            if edits is None or not covered:
                _convert_anew(store, mirror, whole, slot, first, first + end)
            else:
                _convert_edits(store, mirror, whole, slot, edits)
        finally:
            store.scope.leave()
        _note_update(mirror, buffer, generation)
    mirror.last_draw = context.recorder.batch.bound_draws
    return mirror


@cython.cfunc
def _convert_anew(
    store: ArrayStore, mirror: Mirror, whole: ClientArray, slot: cython.int, low: cython.longlong, high: cython.longlong
) -> None:
    buffer: Buffer = cython.cast(Buffer, whole.buffer)
    held: cython.longlong = mirror.high - mirror.low
    if held and mirror.generation >= buffer.edited_since:  # It at least doubles, so that growing it takes linear time.
        room: cython.longlong = buffer.size - whole.start - whole.length
        low = max(min(low, mirror.low - held), 0) if low < mirror.low else mirror.low
        high = min(max(high, mirror.high + held), room // whole.spacing + 1) if high > mirror.high else mirror.high
    rows = column_of(whole, slot, consecutive(low, high - low))
    store.fill(mirror.lease, start_of(rows), rows.nbytes, gl.GL_STATIC_DRAW)
    mirror.low, mirror.high = low, high


@cython.cfunc
def _convert_edits(store: ArrayStore, mirror: Mirror, whole: ClientArray, slot: cython.int, edits: list[Any]) -> None:
    start: cython.longlong
    end: cython.longlong
    phase: cython.longlong = whole.start
    for _, start, end in edits:
        low: cython.longlong = max((start - phase - whole.length) // whole.spacing + 1, mirror.low)
        high: cython.longlong = min((end - 1 - phase) // whole.spacing + 1, mirror.high)
        if low < high:
            rows = column_of(whole, slot, consecutive(low, high - low))
            store.patch(mirror.lease, 4 * WIDTHS[slot] * (low - mirror.low), start_of(rows), rows.nbytes)
