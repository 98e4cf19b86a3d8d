"""Shortcuts for small draws from vertex arrays of the commonest types, which copy straight into the batch."""

import ctypes
from typing import Any

import cython

from immediate.binding.arguments import DTYPES
from immediate.binding.numbers import BYTES, DOUBLES, PLAIN_ARRAY, SINGLES, after_head, plain_count
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.columns import convert_row, convert_rows
from immediate.core.draw.streams import STREAM_LENGTH, VERTEX_CAPACITY, Streams
from immediate.core.objects.meshes import MESH_VERTICES
from immediate.core.shortcuts import Shortcut
from immediate.core.state.context import Context
from immediate.core.state.table import offset
from immediate.generated.constants import (
    GL_DOUBLE,
    GL_FLOAT,
    GL_POLYGON,
    GL_PRIMITIVE_RESTART,
    GL_UNSIGNED_BYTE,
    GL_UNSIGNED_INT,
    GL_UNSIGNED_SHORT,
)
from immediate.glsl.layout import EDGE_FLAG, POSITION
from immediate.memory import address_of

if cython.compiled:
    from cython.cimports.immediate.native import ArrayHead

SMALL_DRAW = 8192  # Vertices. Beside more, the general way costs little.
RESTART_OFFSET = cython.declare(cython.int, offset(GL_PRIMITIVE_RESTART))
ELEMENTS_BY_TYPE = cython.declare(dict, {GL_FLOAT: (SINGLES, 4), GL_DOUBLE: (DOUBLES, 8), GL_UNSIGNED_BYTE: (BYTES, 1)})
CTYPES_ARRAY = cython.declare(object, ctypes.Array)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def lies_in_base(array: Any) -> cython.bint:
    """Say whether a view of bytes is still within the array that it was taken from, which may have been resized."""
    view = cython.cast(cython.pointer[ArrayHead], after_head(array))
    if not view.base or type(cython.cast(object, view.base)) is not PLAIN_ARRAY:
        return True
    base = cython.cast(cython.pointer[ArrayHead], after_head(cython.cast(object, view.base)))
    extent: cython.Py_ssize_t = 0
    axis: cython.int
    for axis in range(base.axes):
        if not base.shape[axis]:
            return False
        if base.shape[axis] > 1:  # The stride of any other axis means nothing.
            extent = max(extent, base.shape[axis] * base.strides[axis])
    return 0 <= view.data - base.data <= extent - view.shape[0]


@cython.final
@cython.cclass
class Source:
    """One enabled array."""

    slot: cython.int
    element: cython.int
    size: cython.int
    step: cython.Py_ssize_t
    stride: cython.Py_ssize_t
    start: cython.Py_ssize_t
    memory: Any  # An array of bytes, if there is no buffer object.
    buffer: Any
    ctypes_array: Any  # What the memory belongs to, if that is one.
    data: cython.p_char  # Set by `holds`.
    owner: Any  # Keeps `data` alive, while another thread gives the buffer new contents.

    @cython.cfunc
    def holds(self, end: cython.Py_ssize_t) -> cython.bint:
        """Say whether all the elements below `end` can be read."""
        memory = self.memory if self.buffer is None else None if self.buffer.mapped else self.buffer.data
        if type(memory) is not PLAIN_ARRAY:
            return False
        head = cython.cast(cython.pointer[ArrayHead], after_head(memory))
        if head.axes != 1 or head.strides[0] != 1 or self.start > head.shape[0]:
            return False
        if not lies_in_base(memory):
            return False
        if self.ctypes_array is not None and address_of(self.ctypes_array) != cython.cast(cython.size_t, head.data):
            return False
        self.data, self.owner = head.data + self.start, memory
        return (end - 1) * self.stride + self.size * self.step <= head.shape[0] - self.start

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def read(self, index: cython.Py_ssize_t, target: cython.p_float) -> cython.void:
        span: cython.double = 255 if self.element == BYTES else 1
        convert_row(target, self.data + index * self.stride, self.element, self.size, self.step, span)


@cython.cfunc
def plan_sources(arrays: Any) -> list[Any]:
    """Return a source for each enabled array, the positions last. Return none if any array is unusual."""
    sources: list[Any] = []
    for slot, array in cython.cast(dict, arrays).items():
        if not cython.cast(tuple, array)[5]:
            continue
        size, type, stride, memory, start, _, normalized, buffer, integer, divisor = array
        unusual = slot >= EDGE_FLAG or size > 4 or integer or divisor or start >> 62
        if unusual or type not in ELEMENTS_BY_TYPE or (type == GL_UNSIGNED_BYTE and not normalized):
            return []
        source: Source = Source()
        source.element, source.step = ELEMENTS_BY_TYPE[type]
        source.slot, source.size, source.stride, source.start = slot, size, stride or size * source.step, start
        source.memory, source.buffer = memory.bytes, buffer
        source.ctypes_array = memory.owner if isinstance(memory.owner, CTYPES_ARRAY) else None
        sources.insert(0, source)
    return sources if sources and sources[-1].slot == POSITION else []


@cython.cfunc
def readable_sources(context: Context, count: cython.int, end: cython.Py_ssize_t) -> list[Any] | None:
    """Return the sources for `count` vertices, all below `end`; or None if the draw must go the general way."""
    arrays = context.vertex_array.arrays
    if context.pipelines.executable is not None or context.state.values[RESTART_OFFSET] or PLAIN_ARRAY is None:
        return None
    if arrays.plan is None:
        arrays.plan = plan_sources(arrays)
    sources: list[Any] = arrays.plan
    buffered: cython.bint = count >= MESH_VERTICES  # Such a draw is better kept in static buffers.
    source: Source
    for source in sources:
        if not source.holds(end):
            return None
        buffered = buffered and source.buffer is not None
    return sources if sources and not buffered else None


@cython.cfunc
def draw_sources(
    context: Context, mode: cython.int, sources: list[Any], first: cython.int, count: cython.int, indices: cython.p_int
) -> None:
    """Draw consecutive elements, or those that `indices` names."""
    streams: Streams = context.streams
    given: cython.longlong = 0
    source: Source
    i: cython.int
    context.check_mode(mode)
    context.check_drawable()
    if streams.count + count > VERTEX_CAPACITY:
        context.recorder.submit(BATCH_FULL)
    context.prepare()
    context.recorder.begin(mode)
    for source in sources:
        streams.start_stream(source.slot)
        given |= 1 << source.slot
        width: cython.int = streams.widths[source.slot]
        target: cython.p_float = cython.address(streams.data[source.slot * STREAM_LENGTH + streams.count * width])
        if indices:
            for i in range(count):
                source.read(indices[i], cython.address(target[i * width]))
        else:
            data: cython.p_char = source.data + first * source.stride
            convert_rows(target, width, data, source.element, source.size, source.stride, source.step, count)
    streams.complete(given, count)
    context.recorder.end()


@cython.final
@cython.cclass
class SmallArrayDraw(Shortcut):
    """For glDrawArrays."""

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        mode: cython.int = plain_count(arguments[0], GL_POLYGON)
        first: cython.int = plain_count(arguments[1], 1 << 30)
        count: cython.int = plain_count(arguments[2], SMALL_DRAW)
        sources = readable_sources(context, count, first + count) if min(mode, first, count - 1) >= 0 else None
        if sources is not None:
            draw_sources(context, mode, sources, first, count, cython.NULL)
        return sources is not None


@cython.final
@cython.cclass
class SmallElementDraw(Shortcut):
    """For glDrawElements, with the indices in a numpy array of their own type."""

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        mode: cython.int = plain_count(arguments[0], GL_POLYGON)
        count: cython.int = plain_count(arguments[1], SMALL_DRAW)
        kind: cython.int = plain_count(arguments[2], GL_UNSIGNED_INT)
        array = arguments[3]
        if mode < 0 or count < 1 or kind not in (GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT):
            return False
        if type(array) is not PLAIN_ARRAY or array.dtype is not DTYPES[kind] or context.vertex_array.elements:
            return False
        if array.size < count or not array.flags.carray:
            return False
        data: cython.p_char = cython.cast(cython.pointer[ArrayHead], after_head(array)).data
        indices = cython.declare(cython.int[SMALL_DRAW])
        highest: cython.uint = 0
        index: cython.uint
        i: cython.int
        for i in range(count):
            if kind == GL_UNSIGNED_BYTE:
                index = cython.cast(cython.p_uchar, data)[i]
            elif kind == GL_UNSIGNED_SHORT:
                index = cython.cast(cython.p_ushort, data)[i]
            else:
                index = cython.cast(cython.p_uint, data)[i]
            indices[i], highest = index, max(highest, index)
        sources = None if highest >> 30 else readable_sources(context, 0, highest + 1)
        if sources is not None:
            draw_sources(context, mode, sources, 0, count, indices)
        return sources is not None


@cython.final
@cython.cclass
class OneElement(Shortcut):
    """For glArrayElement."""

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        index: cython.int = plain_count(arguments[0], 1 << 30)
        sources = readable_sources(context, 1, index + 1) if index >= 0 and context.recorder.inside else None
        numbers = cython.declare(cython.float[4])
        source: Source
        if sources is None:
            return False
        for source in sources:
            source.read(index, numbers)
            if source.slot == POSITION:
                context.recorder.vertex(numbers[0], numbers[1], numbers[2], numbers[3])
            else:
                context.streams.assign(source.slot, numbers[0], numbers[1], numbers[2], numbers[3])
        return True
