"""The labels that a program gives its objects (KHR_debug)."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, Memory, buffer_offset, deliver_text
from immediate.core.commands.debug_messages import bounded_text
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.commands.shader_queries import name_and_length
from immediate.core.objects.names import Objects
from immediate.core.objects.objects import Program, Shader
from immediate.core.state.context import Context
from immediate.errors import enum_name, invalid_value
from immediate.generated import constants as gl

LONGEST_LABEL = 256  # In bytes, with the zero that ends it.
_KINDS: dict[int, Callable[[Context], Objects[Any]]] = {
    gl.GL_BUFFER: lambda context: context.group.buffers,
    gl.GL_SHADER: lambda context: context.group.programs,
    gl.GL_PROGRAM: lambda context: context.group.programs,
    gl.GL_VERTEX_ARRAY: lambda context: context.vertex_arrays,
    gl.GL_QUERY: lambda context: context.queries,
    gl.GL_SAMPLER: lambda context: context.group.samplers,
    gl.GL_TEXTURE: lambda context: context.group.textures,
    gl.GL_RENDERBUFFER: lambda context: context.group.renderbuffers,
    gl.GL_FRAMEBUFFER: lambda context: context.framebuffers,
    gl.GL_DISPLAY_LIST: lambda context: context.group.lists,
}
_CLASSES = {gl.GL_SHADER: Shader, gl.GL_PROGRAM: Program}


def _holding(context: Context, identifier: int, name: int) -> Objects[Any]:
    objects = _KINDS[one_of(identifier, _KINDS, "a kind of object, such as GL_TEXTURE")](context)
    if not name or name not in objects or not isinstance(objects[name], _CLASSES.get(identifier, object)):
        raise invalid_value(f"there is no {enum_name(identifier)} {name}; a generated name must be bound first")
    return objects


def _fence_name(context: Context, sync: Data) -> int:
    if (name := buffer_offset(sync)) not in context.group.fences:
        raise invalid_value("this is not a sync object from glFenceSync")
    return name


def _set_label(objects: Objects[Any], name: int, length: int, label: Data) -> None:
    objects.labels[name] = "" if Memory.is_null(label) else bounded_text(label, length, LONGEST_LABEL)
    if len(objects.labels) > 2 * len(objects):  # Where a name never comes back, deleting the object leaves its label.
        objects.labels = {name: text for name, text in list(objects.labels.items()) if name in objects}


def _give_label(context: Context, text: str, size: int, length: Data, output: Data) -> Any:
    not_negative(size, "size")
    if output is None and (context.called_from_c or length is not None):
        return [None, len(deliver_text(text, size, length, None))]
    return name_and_length(text, size, length, output)[::-1]


@command(listed=False)
def glObjectLabel(context: Context, identifier: GLenum, name: Unsigned, length: Integer, label: Data) -> None:
    """Give an object a label, or with None, take it away."""
    _set_label(_holding(context, identifier, name), name, length, label)


@command(listed=False)
def glObjectPtrLabel(context: Context, ptr: Data, length: Integer, label: Data) -> None:
    """As glObjectLabel, for a sync object."""
    _set_label(context.group.fences, _fence_name(context, ptr), length, label)


@command(listed=False)
def glGetObjectLabel(
    context: Context, identifier: GLenum, name: Unsigned, bufSize: Integer, length: Data = None, label: Data = None
) -> Any:
    """Return an object's label, in an array of `bufSize` characters, and its length."""
    return _give_label(context, _holding(context, identifier, name).labels.get(name, ""), bufSize, length, label)


@command(listed=False)
def glGetObjectPtrLabel(context: Context, ptr: Data, bufSize: Integer, length: Data = None, label: Data = None) -> Any:
    """As glGetObjectLabel, for a sync object."""
    return _give_label(context, context.group.fences.labels.get(_fence_name(context, ptr), ""), bufSize, length, label)
