"""Mapping buffer objects (OpenGL 3.3, section 2.9.3). Their bytes are in our memory, so no mapping waits."""

from typing import Any

import cython

from immediate.binding.annotations import GLenum, Unsigned
from immediate.binding.arguments import Data, byte_count, deliver_address
from immediate.core.commands.buffers import bound_buffer, note_change, part_of
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.objects.arrays import Buffer
from immediate.core.state.context import Context
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl

_READ, _WRITE = gl.GL_MAP_READ_BIT, gl.GL_MAP_WRITE_BIT
_ACCESS_BITS = {gl.GL_READ_ONLY: _READ, gl.GL_WRITE_ONLY: _WRITE, gl.GL_READ_WRITE: _READ | _WRITE}
_ACCESSES = {bits: access for access, bits in _ACCESS_BITS.items()}
_NOT_FOR_READING = gl.GL_MAP_INVALIDATE_RANGE_BIT | gl.GL_MAP_INVALIDATE_BUFFER_BIT | gl.GL_MAP_UNSYNCHRONIZED_BIT


@cython.cfunc
def _map(context: Context, buffer: Buffer, offset: int, length: int, bits: int) -> int:
    part_of(buffer, offset, length)
    context.last_mapped = buffer.data
    buffer.mapped, buffer.mapping = True, (offset, length, bits)
    buffer.access = _ACCESSES[bits & (_READ | _WRITE)]
    return buffer.address + offset


@cython.cfunc
def _mapped(target: int) -> Buffer:
    buffer = bound_buffer(target)
    if not buffer.mapped:
        raise invalid_operation(f"buffer {buffer.name} is not mapped; call glMapBuffer or glMapBufferRange first")
    return buffer


@command(listed=False)
def glMapBuffer(context: Context, target: GLenum, access: GLenum) -> Any:
    """Return the address of the bound buffer's bytes, which holds until glUnmapBuffer."""
    bits = _ACCESS_BITS[one_of(access, _ACCESS_BITS, "GL_READ_ONLY, GL_WRITE_ONLY or GL_READ_WRITE")]
    return _map(context, bound_buffer(target), 0, bound_buffer(target).size, bits)


@command(listed=False)
def glMapBufferRange(context: Context, target: GLenum, offset: Data, length: Data, access: Unsigned) -> Any:
    """As glMapBuffer, for part of the buffer."""
    if access & ~(_READ | _WRITE | _NOT_FOR_READING | gl.GL_MAP_FLUSH_EXPLICIT_BIT):
        raise invalid_value("the access may hold only the GL_MAP_*_BIT flags of OpenGL 3.0")
    offset, length = byte_count(offset), byte_count(length)
    if not access & (_READ | _WRITE) or not len(part_of(bound_buffer(target), offset, length)):
        raise invalid_operation("a mapping needs GL_MAP_READ_BIT or GL_MAP_WRITE_BIT, and at least one byte")
    if access & _READ and access & _NOT_FOR_READING:
        raise invalid_operation(
            "GL_MAP_READ_BIT cannot be combined with GL_MAP_INVALIDATE_*_BIT or GL_MAP_UNSYNCHRONIZED_BIT"
        )
    if access & gl.GL_MAP_FLUSH_EXPLICIT_BIT and not access & _WRITE:
        raise invalid_operation("GL_MAP_FLUSH_EXPLICIT_BIT needs GL_MAP_WRITE_BIT")
    return _map(context, bound_buffer(target), offset, length, access)


@command(listed=False)
def glFlushMappedBufferRange(context: Context, target: GLenum, offset: Data, length: Data) -> None:
    """Say that part of a mapping has changed. Whatever was written is kept, flushed or not."""
    (_, mapped, bits), offset, length = _mapped(target).mapping, byte_count(offset), byte_count(length)
    not_negative(offset, "offset")
    not_negative(length, "length")
    if not bits & gl.GL_MAP_FLUSH_EXPLICIT_BIT:
        raise invalid_operation("the buffer was not mapped with GL_MAP_FLUSH_EXPLICIT_BIT")
    if offset + length > mapped:
        raise invalid_value(f"offset + length is too large: the mapping has only {mapped} bytes")


@command(listed=False)
def glUnmapBuffer(context: Context, target: GLenum) -> int:
    """End the mapping of the bound buffer, and return true: its contents are never lost."""
    buffer = _mapped(target)
    buffer.mapped = False
    if buffer.mapping[2] & _WRITE:
        note_change(buffer, buffer.mapping[0], buffer.mapping[1])
    return gl.GL_TRUE


@command(listed=False)
def glGetBufferPointerv(context: Context, target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return the address at which the bound buffer is mapped, or 0."""
    one_of(pname, (gl.GL_BUFFER_MAP_POINTER,), "GL_BUFFER_MAP_POINTER")
    buffer = bound_buffer(target)
    return deliver_address(
        buffer.address + buffer.mapping[0] if buffer.mapped else 0, params, bool(context.called_from_c)
    )
