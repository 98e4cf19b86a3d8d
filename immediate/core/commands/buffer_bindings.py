"""Binding buffer objects and vertex array objects (OpenGL 3.3, sections 2.9.1 and 2.10)."""

import cython

from immediate.binding.annotations import GLenum, Unsigned
from immediate.core.commands.rules import command
from immediate.core.objects.arrays import Buffer, VertexArrays
from immediate.core.state.context import Context, binding_number
from immediate.errors import invalid_enum, invalid_operation
from immediate.generated import constants as gl
from immediate.memory import as_key, likely


@cython.ccall
def buffer_binding(context: Context, target: GLenum) -> Buffer | None:
    if target == gl.GL_ELEMENT_ARRAY_BUFFER:
        return context.vertex_array.elements
    if binding_number(target) < 0:
        raise invalid_enum(target, "a buffer target, such as GL_ARRAY_BUFFER")
    return context.buffer_bindings[binding_number(target)]


@cython.ccall
def bind_buffer(context: Context, target: GLenum, buffer: Buffer | None) -> None:
    if target == gl.GL_ELEMENT_ARRAY_BUFFER:
        context.vertex_array.elements = buffer
    else:
        context.buffer_bindings[binding_number(target)] = buffer


@cython.ccall
@cython.inline
def buffer_named(context: Context, name: Unsigned) -> Buffer | None:
    """A new name makes a new buffer."""
    buffers: dict[int, Buffer] = cython.cast(dict, context.group.buffers)
    found: Buffer | None = buffers.get(as_key(name)) if name else None
    return found if likely(found is not None) or not name else buffers.setdefault(name, Buffer(name))


@command(listed=False)
def glBindBuffer(context: Context, target: GLenum, buffer: Unsigned) -> None:
    """Choose the buffer that a target's pointers are offsets into. A new name makes a new buffer."""
    buffer_binding(context, target)
    bind_buffer(context, target, buffer_named(context, buffer))


@command(listed=False)
def glBindVertexArray(context: Context, array: Unsigned) -> None:
    """Choose the object that holds the descriptions of all arrays, and the element buffer."""
    found: VertexArrays | None = cython.cast(dict, context.vertex_arrays).get(as_key(array))
    if found is None:
        raise invalid_operation(f"{array} is not a name from glGenVertexArrays")
    found.used, context.vertex_array = True, found
