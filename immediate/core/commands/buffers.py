"""Buffer objects (OpenGL 3.3, sections 2.9 and 6.1.8)."""

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.answers import convert_answer
from immediate.binding.arguments import Array, Data, Memory, byte_count, deliver, raw_memory, writable
from immediate.binding.numbers import as_unsigned
from immediate.core.commands.buffer_bindings import bind_buffer, buffer_binding
from immediate.core.commands.capacity import MOST_BUFFER_BYTES, check_capacity
from immediate.core.commands.rules import command, generate_names, not_negative, one_of, read_names
from immediate.core.objects.arrays import Buffer
from immediate.core.objects.objects import BUFFER_BINDINGS
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.memory import move_bytes

_TARGETS = (gl.GL_ELEMENT_ARRAY_BUFFER, *BUFFER_BINDINGS)
_LARGEST_KEPT = 1 << 16  # Bytes of an old buffer texture that pending draws may hold on to.
_USAGES = [getattr(gl, f"GL_{a}_{b}") for a in ("STREAM", "STATIC", "DYNAMIC") for b in ("DRAW", "READ", "COPY")]


@cython.ccall
def bound_buffer(target: GLenum) -> Buffer:
    buffer: Buffer | None = buffer_binding(current(), target)
    if buffer is None:
        raise invalid_operation("no buffer is bound to this target; call glBindBuffer first")
    return buffer


@cython.ccall
def note_change(buffer: Buffer, start: cython.size_t = 0, size: cython.Py_ssize_t = -1) -> None:
    """Let later draws see a change to some of a buffer's bytes, or to all. Earlier ones have their own copy."""
    snapshot_size: cython.size_t = buffer.changed(start, buffer.size if size < 0 else start + size)
    if buffer.sampled:
        if snapshot_size > _LARGEST_KEPT:
            current().flush()
        current().objects_changed()


@cython.cfunc
def part_of(buffer: Buffer, offset: Any, size: Any) -> Array:
    not_negative(offset, "offset")
    not_negative(size, "size")
    if offset + size > buffer.size:
        raise invalid_value(f"offset + size is too large: buffer {buffer.name} holds only {buffer.size} bytes")
    return buffer.view(offset, size)


@cython.cfunc
def _sized(size: Data, data: Data) -> tuple[int, Memory]:
    """Return the size in bytes and the memory. With no size, the data must have one."""
    memory = raw_memory(data)
    if type(size) is not int:
        size = memory.size if size is None else getattr(size, "value", size)
    if size is None:
        raise TypeError("the data has no length of its own, as with a pointer or None; pass the size in bytes too")
    return byte_count(size), memory


@command(listed=False)
def glGenBuffers(context: Context, n: Integer, buffers: Data = None) -> Any:
    """Return `n` unused names for buffers."""
    return generate_names(context.group.buffers.names, n, buffers)


@command(listed=False)
def glDeleteBuffers(context: Context, n: Data, buffers: Data = None) -> None:
    """Delete buffers, and unbind them from the targets and from the arrays of the bound vertex array object."""
    for name in read_names(n, buffers):
        buffer: Buffer | None = context.group.unname_buffer(name)
        if buffer is not None:
            context.group.buffers.labels.pop(name, None)
            buffer.mapped = False
            for target in _TARGETS:
                if buffer_binding(context, target) is buffer:
                    bind_buffer(context, target, None)
            for ranges in (context.uniform_ranges, context.feedback_ranges):
                ranges[:] = [None if bound and bound.buffer is buffer else bound for bound in ranges]
            note_change(buffer)
            context.vertex_array.detach(buffer)
            buffer.mirrors, buffer.mirror = {}, None  # Another vertex array object that has it can make them again.
    if context.backend.arrays.garbage and not context.has_pending_draws():
        with context.backend.arrays.scope:
            context.backend.arrays.collect()


@command(listed=False)
def glIsBuffer(context: Context, buffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(buffer in context.group.buffers)


@command(listed=False)
def glBufferData(context: Context, target: GLenum, size: Data, data: Data = None, usage: Data = None) -> None:
    """Give the bound buffer new contents. The size may be left out: `glBufferData(target, data, usage)`."""
    if usage is None:
        size, data, usage = None, size, data
    buffer: Buffer = bound_buffer(target)
    size, memory = _sized(size, data)
    not_negative(size, "size")
    usage = one_of(as_unsigned(usage), _USAGES, "a usage, such as GL_STATIC_DRAW")
    check_capacity(size, MOST_BUFFER_BYTES, "bytes")
    try:
        buffer.take(np.zeros(size, np.uint8) if Memory.is_null(data) else memory.view(size).copy())
    except MemoryError:
        raise CommandError(gl.GL_OUT_OF_MEMORY, f"there is no room for {size} bytes") from None
    buffer.usage, buffer.access, buffer.mapped = usage, gl.GL_READ_WRITE, False
    note_change(buffer)


@command(listed=False)
def glBufferSubData(context: Context, target: GLenum, offset: Data, size: Data = None, data: Data = None) -> None:
    """Replace part of the bound buffer. The size may be left out: `glBufferSubData(target, offset, data)`."""
    if data is None and not isinstance(size, int | np.integer):
        size, data = None, size
    memory: Memory
    size, memory = _sized(size, data)
    buffer: Buffer = bound_buffer(target)
    start = byte_count(offset)
    destination: cython.size_t = buffer.reach(start, size) if start >= 0 and 0 <= size <= buffer.size - start else 0
    source: cython.size_t = memory.reach(0, size) if destination else 0
    if source:
        move_bytes(destination, source, size)
    else:
        part = part_of(buffer, start, size)
        part[:] = memory.view(size)
    note_change(buffer, start, size)


@command(listed=False)
def glCopyBufferSubData(
    context: Context, readTarget: GLenum, writeTarget: GLenum, readOffset: Data, writeOffset: Data, size: Data
) -> None:
    """Copy bytes from the buffer of one target to that of another."""
    start, size = byte_count(writeOffset), byte_count(size)
    source = part_of(bound_buffer(readTarget), byte_count(readOffset), size)
    destination = part_of(bound_buffer(writeTarget), start, size)
    if np.may_share_memory(source, destination):
        raise invalid_value("the source and destination ranges overlap in the same buffer")
    destination[:] = source
    note_change(bound_buffer(writeTarget), start, size)


@command(listed=False)
def glGetBufferSubData(context: Context, target: GLenum, offset: Data, size: Data, data: Data = None) -> Any:
    """Read part of the bound buffer, as an array of bytes."""
    part = part_of(bound_buffer(target), byte_count(offset), byte_count(size))
    if data is None:
        return part.copy()
    writable(data, np.uint8).view(len(part))[:] = part
    return data


@cython.cfunc
def _parameter(target: int, name: int) -> int:
    buffer = bound_buffer(target)
    mapping = (gl.GL_BUFFER_MAP_OFFSET, gl.GL_BUFFER_MAP_LENGTH, gl.GL_BUFFER_ACCESS_FLAGS)
    table = {
        gl.GL_BUFFER_SIZE: len(buffer.data),
        gl.GL_BUFFER_USAGE: buffer.usage,
        gl.GL_BUFFER_ACCESS: buffer.access,
        gl.GL_BUFFER_MAPPED: buffer.mapped,
        **{key: value * buffer.mapped for key, value in zip(mapping, buffer.mapping, strict=True)},
    }
    return table[one_of(name, table, "a buffer parameter")]


@command(listed=False)
def glGetBufferParameteriv(context: Context, target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of the bound buffer."""
    return deliver(convert_answer([_parameter(target, pname)], gl.GL_INT), params)


@command(listed=False)
def glGetBufferParameteri64v(context: Context, target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """As glGetBufferParameteriv, in 64 bits."""
    return deliver(np.array([_parameter(target, pname)], np.int64), params)
