"""Buffer objects (OpenGL 2.1, sections 2.9 and 6.1.13)."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

from immediate import constants as gl
from immediate.arguments import (
    Array,
    Data,
    GLenum,
    Integer,
    Memory,
    Unsigned,
    deliver_address,
    raw_memory,
    writable,
)
from immediate.core.context import current
from immediate.core.dispatch import as_unsigned
from immediate.errors import Fault, invalid_operation, invalid_value
from immediate.gl.commands import generate_names, not_negative, one_of, read_names, unlisted
from immediate.gl.families import answer
from immediate.state.arrays import Buffer

_TARGETS = (gl.GL_ARRAY_BUFFER, gl.GL_ELEMENT_ARRAY_BUFFER, gl.GL_PIXEL_PACK_BUFFER, gl.GL_PIXEL_UNPACK_BUFFER)
_USAGES = [getattr(gl, f"GL_{a}_{b}") for a in ("STREAM", "STATIC", "DYNAMIC") for b in ("DRAW", "READ", "COPY")]


def binding(target: int) -> Buffer | None:
    if one_of(target, _TARGETS, "a buffer target, such as GL_ARRAY_BUFFER") == gl.GL_ELEMENT_ARRAY_BUFFER:
        return current().vertex_array.elements
    return current().stores.buffer_bindings[target]


def _bind(target: int, buffer: Buffer | None) -> None:
    if target == gl.GL_ELEMENT_ARRAY_BUFFER:
        current().vertex_array.elements = buffer
    else:
        current().stores.buffer_bindings[target] = buffer


def _bound(target: int) -> Buffer:
    if not (buffer := binding(target)):
        raise invalid_operation("no buffer is bound to this target")
    return buffer


def _part(target: int, offset: Data, size: int) -> Array:
    buffer, offset = _bound(target), operator.index(offset)
    not_negative(offset=offset, size=size)
    if offset + size > len(buffer.data):
        raise invalid_value(f"buffer {buffer.name} holds only {len(buffer.data)} bytes")
    return buffer.view(offset, size)


def _sized(size: Data, data: Data) -> tuple[int, Memory]:
    """Return the size in bytes and the memory. With no size, the data must have one."""
    memory = raw_memory(data)
    size = memory.size if size is None else getattr(size, "value", size)
    if size is None:
        raise TypeError("the data has no length of its own, so the size in bytes is needed")
    return operator.index(size), memory


@unlisted
def glGenBuffers(n: Integer, buffers: Data = None) -> Any:
    """Return `n` unused names for buffers."""
    return generate_names(current().stores.buffers.names, n, buffers)


@unlisted
def glBindBuffer(target: GLenum, buffer: Unsigned) -> None:
    """Choose the buffer that a target's pointers are offsets into. A new name makes a new buffer."""
    binding(target)
    buffers = current().stores.buffers
    _bind(target, buffers.setdefault(buffer, Buffer(buffer)) if buffer else None)


@unlisted
def glDeleteBuffers(n: Data, buffers: Data = None) -> None:
    """Delete buffers, and unbind them from the targets and from the arrays of the bound vertex array object."""
    arrays = current().vertex_array.arrays
    for name in read_names(n, buffers):
        if buffer := current().stores.buffers.pop(name, None):
            buffer.mapped = False
            for target in _TARGETS:
                if binding(target) is buffer:
                    _bind(target, None)
            arrays |= {slot: array._replace(buffer=None) for slot, array in arrays.items() if array.buffer is buffer}


@unlisted
def glIsBuffer(buffer: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(buffer in current().stores.buffers)


@unlisted
def glBufferData(target: GLenum, size: Data, data: Data = None, usage: Data = None) -> None:
    """Give the bound buffer new contents. The size may be left out: `glBufferData(target, data, usage)`."""
    if usage is None:
        size, data, usage = None, size, data
    buffer, (size, memory) = _bound(target), _sized(size, data)
    not_negative(size=size)
    usage = one_of(as_unsigned(usage), _USAGES, "a usage, such as GL_STATIC_DRAW")
    try:
        buffer.data = np.zeros(size, np.uint8) if Memory.is_null(data) else memory.view(size).copy()
    except MemoryError:
        raise Fault(gl.GL_OUT_OF_MEMORY, f"there is no room for {size} bytes") from None
    buffer.usage, buffer.access, buffer.mapped = usage, gl.GL_READ_WRITE, False


@unlisted
def glBufferSubData(target: GLenum, offset: Data, size: Data = None, data: Data = None) -> None:
    """Replace part of the bound buffer. The size may be left out: `glBufferSubData(target, offset, data)`."""
    if data is None and not isinstance(size, int | np.integer):
        size, data = None, size
    size, memory = _sized(size, data)
    part = _part(target, offset, size)
    part[:] = memory.view(size)


@unlisted
def glGetBufferSubData(target: GLenum, offset: Data, size: Data, data: Data = None) -> Any:
    """Read part of the bound buffer, as an array of bytes."""
    part = _part(target, offset, operator.index(size))
    if data is None:
        return part.copy()
    writable(data, np.uint8).view(len(part))[:] = part
    return data


@unlisted
def glMapBuffer(target: GLenum, access: GLenum) -> Any:
    """Return the address of the bound buffer's bytes, which holds until glUnmapBuffer."""
    one_of(
        access, (gl.GL_READ_ONLY, gl.GL_WRITE_ONLY, gl.GL_READ_WRITE), "GL_READ_ONLY, GL_WRITE_ONLY or GL_READ_WRITE"
    )
    buffer = _bound(target)
    address = buffer.view(0, len(buffer.data)).ctypes.data
    buffer.mapped, buffer.access = True, access
    return address


@unlisted
def glUnmapBuffer(target: GLenum) -> int:
    """End the mapping of the bound buffer, and return true: its contents are never lost."""
    buffer = _bound(target)
    if not buffer.mapped:
        raise invalid_operation(f"buffer {buffer.name} is not mapped")
    buffer.mapped = False
    return gl.GL_TRUE


@unlisted
def glGetBufferParameteriv(target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return a parameter of the bound buffer."""
    buffer = _bound(target)
    table = {
        gl.GL_BUFFER_SIZE: lambda: len(buffer.data),
        gl.GL_BUFFER_USAGE: lambda: buffer.usage,
        gl.GL_BUFFER_ACCESS: lambda: buffer.access,
        gl.GL_BUFFER_MAPPED: lambda: buffer.mapped,
    }
    return answer(table, pname, "a buffer parameter", params)


@unlisted
def glGetBufferPointerv(target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return the address at which the bound buffer is mapped, or 0."""
    one_of(pname, (gl.GL_BUFFER_MAP_POINTER,), "GL_BUFFER_MAP_POINTER")
    buffer = _bound(target)
    return deliver_address(buffer.data.ctypes.data if buffer.mapped else 0, params)
