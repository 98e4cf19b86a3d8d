"""The elements of the arrays that a draw names: a stretch of them, or those of its indices."""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import DTYPES, Array, Memory, may_overrun
from immediate.binding.array_heads import start_of
from immediate.core.objects.arrays import Buffer
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

if cython.compiled:
    from cython.cimports.libc.string import memcpy

_NEW_ARRAY = cython.declare(object, np.empty)
_WORD = cython.declare(object, DTYPES[gl.GL_UNSIGNED_INT])


@cython.final
@cython.cclass
class Elements:
    count: cython.Py_ssize_t
    base: cython.longlong  # The first element, or what is added to each index.
    indices: Any  # 32 bits each, or None for consecutive elements.
    lowest: cython.longlong
    end: cython.longlong  # All lie below this.
    restarts: Any  # The places among the indices at which a new primitive starts.

    def numbers(self) -> Array:
        return np.arange(self.base, self.end) if self.indices is None else self.indices.astype(np.int64) + self.base


@cython.cfunc
def consecutive(first: cython.longlong, count: cython.Py_ssize_t) -> Elements:
    elements: Elements = Elements.__new__(Elements)
    elements.count, elements.base, elements.lowest, elements.end = count, first, first, first + count
    elements.indices, elements.restarts = None, ()
    return elements


def padded(buffer: Buffer, needed: int) -> Buffer:
    """Under the stand-in, return a buffer that is too short with zeros after it, which is what a driver reads."""
    held = len(buffer.data)
    if needed <= held or buffer.mapped or not may_overrun(held, needed):
        return buffer
    return Buffer(buffer.name, np.pad(buffer.data, (0, needed - held)))


@cython.cfunc
def indexed(
    holder: Any,
    start: cython.size_t,
    count: cython.Py_ssize_t,
    kind: cython.int,
    restart: cython.longlong,
    base: cython.longlong,
) -> Elements:
    """Read indices from a Memory, or from a Buffer at `start`. `restart` is the index that restarts, or -1."""
    size: cython.int = 1 if kind == gl.GL_UNSIGNED_BYTE else 2 if kind == gl.GL_UNSIGNED_SHORT else 4
    address: cython.size_t
    stored: Any = None
    if isinstance(holder, Buffer):
        address = cython.cast(Buffer, holder).reach(start, size * count)
    else:
        address = cython.cast(Memory, holder).reach(0, size * count)
    if not (cython.compiled and address):
        if isinstance(holder, Buffer):
            stored = padded(holder, int(start) + int(size * count)).view(start, size * count)
        else:
            stored = holder.view(size * count)
        address = start_of(stored)
    elements: Elements = consecutive(base, count)
    if cython.compiled:
        elements.indices = _NEW_ARRAY(count, _WORD)
        _widen(cython.cast(cython.p_uint, start_of(elements.indices)), cython.cast(cython.p_char, address), size, count)
    else:
        elements.indices = np.frombuffer(stored, DTYPES[kind]).astype(np.uint32)
    if restart >= 0:
        places = (elements.indices == restart).nonzero()[0]
        elements.indices = elements.indices[elements.indices != restart]
        elements.count, elements.restarts = len(elements.indices), (places - np.arange(len(places))).tolist()
    _find_limits(elements)
    if elements.count and elements.lowest < 0:
        raise invalid_operation("the base vertex makes an index negative")
    return elements


@cython.cfunc
@cython.exceptval(check=False)
def _widen(target: cython.p_uint, source: cython.p_char, size: cython.int, count: cython.Py_ssize_t) -> cython.void:
    short: cython.ushort = 0
    i: cython.Py_ssize_t
    if size == 4:
        memcpy(target, source, 4 * count)
    elif size == 2:
        for i in range(count):
            memcpy(cython.address(short), source + 2 * i, 2)
            target[i] = short
    else:
        for i in range(count):
            target[i] = cython.cast(cython.p_uchar, source)[i]


@cython.cfunc
def _find_limits(elements: Elements) -> None:
    lowest: cython.uint = 0xFFFFFFFF
    highest: cython.uint = 0
    i: cython.Py_ssize_t
    if cython.compiled:
        indices: cython.p_uint = cython.cast(cython.p_uint, start_of(elements.indices))
        for i in range(elements.count):
            lowest, highest = min(lowest, indices[i]), max(highest, indices[i])
    else:
        lowest, highest = int(elements.indices.min(initial=lowest)), int(elements.indices.max(initial=0))
    elements.lowest, elements.end = elements.base + lowest, elements.base + highest + 1
