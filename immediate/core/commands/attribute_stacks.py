"""Saving and restoring groups of state (OpenGL 2.1, section 6.1.15)."""

from __future__ import annotations

import contextlib
from typing import Any

from immediate.binding.arguments import Unsigned
from immediate.core.commands.color_buffers import choose_draw_buffers, choose_read_buffer
from immediate.core.commands.rules import command, shortcut, unlisted
from immediate.core.commands.texture_objects import set_parameters
from immediate.core.groups import ATTRIBUTE_STACK_DEPTH, PROGRAM_SLOTS, PopNumbers, PushNumbers
from immediate.core.objects.arrays import Arrays, Buffer
from immediate.core.objects.references import TEXTURE_PLACES
from immediate.core.state.context import Context, current
from immediate.core.state.table import BINDINGS, CLIENT_SHIFT, group_offsets
from immediate.errors import CommandError
from immediate.generated import constants as gl

_DEFAULT_TEXTURES = [-target for target in BINDINGS]
_PIXEL_BUFFERS = (gl.GL_PIXEL_PACK_BUFFER, gl.GL_PIXEL_UNPACK_BUFFER)


def _push(context: Context, stack: list[Any], groups: int, *more: object) -> None:
    """This must not look the context up again, which may rebind the textures that `more` describes."""
    if len(stack) == ATTRIBUTE_STACK_DEPTH:
        raise CommandError(
            gl.GL_STACK_OVERFLOW, f"the stack is full at {len(stack)} entries; each push needs a later pop"
        )
    places = group_offsets(groups)
    stack.append((places, context.state.gather(places), *more))


def _pop(stack: list[Any]) -> list[Any]:
    if not stack:
        raise CommandError(gl.GL_STACK_UNDERFLOW, "the stack is empty; each pop needs an earlier push")
    places, values, *more = stack.pop()
    current().state.restore(places, values)
    return list(more)


@shortcut(PushNumbers())
@command
def glPushAttrib(mask: Unsigned) -> None:
    """Save the groups of state in `mask`."""
    context = current()
    context.settle_material()
    attributes = context.streams.constants() if mask & gl.GL_CURRENT_BIT else None
    textures = []
    if mask & gl.GL_TEXTURE_BIT:
        bound = context.state.array.take(TEXTURE_PLACES)
        names = {*map(int, bound[bound.nonzero()].tolist()), *_DEFAULT_TEXTURES}
        textures = [(name, context.textures[name], context.textures[name].parameters) for name in names]
    draw_buffers = context.draw_framebuffer.draw_buffers if mask & gl.GL_COLOR_BUFFER_BIT else None
    read_buffer = context.read_framebuffer.read_buffer if mask & gl.GL_PIXEL_MODE_BIT else None
    _push(context, context.attribute_stack, mask, attributes, textures, draw_buffers, read_buffer)
    context.state.causes.note_push(gl.GL_ATTRIB_STACK_DEPTH, len(context.attribute_stack))


@shortcut(PopNumbers())
@command
def glPopAttrib() -> None:
    """Restore what the last glPushAttrib saved."""
    context = current()
    context.settle_material()
    attributes, textures, draw_buffers, read_buffer = _pop(context.attribute_stack)
    if attributes is not None:
        context.streams.assign_all(attributes, PROGRAM_SLOTS)
    for name, texture, parameters in textures:
        if name in context.textures and context.textures[name] is texture:
            if parameters is not texture.parameters:
                set_parameters(texture, parameters)
        else:  # It was deleted in the meantime.
            context.references.textures.rebind(name, 0)
    # Buffers that were saved under another framebuffer may not fit this one, which then keeps its own.
    if draw_buffers is not None:
        with contextlib.suppress(CommandError):
            choose_draw_buffers(draw_buffers)
    if read_buffer is not None:
        with contextlib.suppress(CommandError):
            choose_read_buffer(read_buffer)


@unlisted
def glPushClientAttrib(mask: Unsigned) -> None:
    """Save the pixel store, the vertex arrays, or both, with their buffer bindings."""
    context, bound = current(), current().vertex_array
    targets = [*_PIXEL_BUFFERS] if mask & gl.GL_CLIENT_PIXEL_STORE_BIT else []
    arrays = None
    if mask & gl.GL_CLIENT_VERTEX_ARRAY_BIT:
        targets.append(gl.GL_ARRAY_BUFFER)
        arrays = (bound, Arrays(bound.arrays), bound.elements)
    bindings = {target: context.buffer_bindings[target] for target in targets}
    _push(context, context.client_attribute_stack, mask << CLIENT_SHIFT, bindings, arrays)
    context.state.causes.note_push(gl.GL_CLIENT_ATTRIB_STACK_DEPTH, len(context.client_attribute_stack))


@unlisted
def glPopClientAttrib() -> None:
    """Restore what the last glPushClientAttrib saved. What has been deleted since stays unbound."""
    context = current()

    def living(buffer: Buffer | None) -> Buffer | None:
        return buffer if buffer and context.group.buffers.get(buffer.name) is buffer else None

    bindings, arrays = _pop(context.client_attribute_stack)
    context.buffer_bindings |= {target: living(buffer) for target, buffer in bindings.items()}
    if arrays and arrays[0] in context.vertex_arrays.values():
        context.vertex_array = bound = arrays[0]
        bound.arrays, bound.elements = arrays[1], living(arrays[2])
