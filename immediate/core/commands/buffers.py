"""Buffer objects (OpenGL 3.3, sections 2.9 and 6.1.8)."""

from __future__ import annotations

import functools
from typing import Any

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

_TARGETS = (gl.GL_ELEMENT_ARRAY_BUFFER, *BUFFER_BINDINGS)
_LARGEST_KEPT = 1 << 16  # Bytes of an old buffer texture that pending draws may hold on to.
_USAGES = [getattr(gl, f"GL_{a}_{b}") for a in ("STREAM", "STATIC", "DYNAMIC") for b in ("DRAW", "READ", "COPY")]


def bound_buffer(target: int) -> Buffer:
    if not (buffer := buffer_binding(current(), target)):
        raise invalid_operation("no buffer is bound to this target")
    return buffer


def forget_repeats(context: Context, buffer: Buffer) -> None:
    """Free the cached draws of a buffer's earlier generations, which nothing will ask for again."""
    context.repeats.drop_holders(buffer)
    for peer in context.peers() if context.has_had_peers else ():
        if buffer in peer.repeats.holders:
            peer.after_flush.append(functools.partial(peer.repeats.drop_holders, buffer))


def note_change(buffer: Buffer) -> None:
    """Let later draws see a change to a buffer's bytes. Earlier ones have their own copy."""
    context = current()
    snapshot_size = buffer.changed()
    forget_repeats(context, buffer)
    if buffer.sampled:
        if snapshot_size > _LARGEST_KEPT:
            context.flush()
        context.objects_changed()


def part_of(target: int, offset: Data, size: Data) -> Array:
    buffer, offset, size = bound_buffer(target), byte_count(offset), byte_count(size)
    not_negative(offset, "offset")
    not_negative(size, "size")
    if offset + size > len(buffer.data):
        raise invalid_value(f"buffer {buffer.name} holds only {len(buffer.data)} bytes")
    return buffer.view(offset, size)


def _sized(size: Data, data: Data) -> tuple[int, Memory]:
    """Return the size in bytes and the memory. With no size, the data must have one."""
    memory = raw_memory(data)
    size = memory.size if size is None else getattr(size, "value", size)
    if size is None:
        raise TypeError("the data has no length of its own, so the size in bytes is needed")
    return byte_count(size), memory


@command(listed=False)
def glGenBuffers(context: Context, n: Integer, buffers: Data = None) -> Any:
    """Return `n` unused names for buffers."""
    return generate_names(context.group.buffers.names, n, buffers)


@command(listed=False)
def glDeleteBuffers(context: Context, n: Data, buffers: Data = None) -> None:
    """Delete buffers, and unbind them from the targets and from the arrays of the bound vertex array object."""
    for name in read_names(n, buffers):
        if buffer := context.group.buffers.pop(name, None):
            buffer.mapped = False
            for target in _TARGETS:
                if buffer_binding(context, target) is buffer:
                    bind_buffer(context, target, None)
            for ranges in context.buffer_ranges.values():
                ranges[:] = [None if bound and bound.buffer is buffer else bound for bound in ranges]
            note_change(buffer)
            context.vertex_array.detach(buffer)


@command(listed=False)
def glIsBuffer(context: Context, buffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(buffer in context.group.buffers)


@command(listed=False)
def glBufferData(context: Context, target: GLenum, size: Data, data: Data = None, usage: Data = None) -> None:
    """Give the bound buffer new contents. The size may be left out: `glBufferData(target, data, usage)`."""
    if usage is None:
        size, data, usage = None, size, data
    buffer, (size, memory) = bound_buffer(target), _sized(size, data)
    not_negative(size, "size")
    usage = one_of(as_unsigned(usage), _USAGES, "a usage, such as GL_STATIC_DRAW")
    check_capacity(size, MOST_BUFFER_BYTES, "bytes")
    try:
        buffer.data = np.zeros(size, np.uint8) if Memory.is_null(data) else memory.view(size).copy()
    except MemoryError:
        raise CommandError(gl.GL_OUT_OF_MEMORY, f"there is no room for {size} bytes") from None
    buffer.usage, buffer.access, buffer.mapped = usage, gl.GL_READ_WRITE, False
    note_change(buffer)


@command(listed=False)
def glBufferSubData(context: Context, target: GLenum, offset: Data, size: Data = None, data: Data = None) -> None:
    """Replace part of the bound buffer. The size may be left out: `glBufferSubData(target, offset, data)`."""
    if data is None and not isinstance(size, int | np.integer):
        size, data = None, size
    size, memory = _sized(size, data)
    part = part_of(target, offset, size)
    part[:] = memory.view(size)
    note_change(bound_buffer(target))


@command(listed=False)
def glCopyBufferSubData(
    context: Context, readTarget: GLenum, writeTarget: GLenum, readOffset: Data, writeOffset: Data, size: Data
) -> None:
    """Copy bytes from the buffer of one target to that of another."""
    source, destination = part_of(readTarget, readOffset, size), part_of(writeTarget, writeOffset, size)
    if np.may_share_memory(source, destination):
        raise invalid_value("the two ranges overlap")
    destination[:] = source
    note_change(bound_buffer(writeTarget))


@command(listed=False)
def glGetBufferSubData(context: Context, target: GLenum, offset: Data, size: Data, data: Data = None) -> Any:
    """Read part of the bound buffer, as an array of bytes."""
    part = part_of(target, offset, size)
    if data is None:
        return part.copy()
    writable(data, np.uint8).view(len(part))[:] = part
    return data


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
