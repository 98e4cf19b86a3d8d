"""Saving and restoring groups of state (OpenGL 2.1, section 6.1.15)."""

import contextlib
from typing import Any

import cython

from immediate.binding.annotations import GLenum, Unsigned
from immediate.core.commands.color_buffers import choose_draw_buffers, choose_read_buffer
from immediate.core.commands.rules import command
from immediate.core.commands.texture_objects import set_parameters
from immediate.core.objects.arrays import Buffer, VertexArrays
from immediate.core.objects.references import TEXTURE_PLACES
from immediate.core.state.context import Context
from immediate.core.state.table import BINDINGS, CLIENT_SHIFT, group_stretches
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import longs_of, whole

ATTRIBUTE_STACK_DEPTH = 16
_SAVED_SLOTS = cython.declare(cython.longlong, ~sum([1 << slot for slot in layout.OWN_SLOTS]))
_DEFAULT_TEXTURES = cython.declare(list, [-target for target in BINDINGS])


@cython.final
@cython.cclass
class SavedGroups:
    """An entry of either stack. What its mask left out is None."""

    stretches: Any
    values: Any
    attributes: Any  # The current ones.
    textures: list[tuple[int, Any, Any]] | None  # The name, the object and the parameters of each that is bound.
    draw_buffers: Any
    read_buffer: Any
    buffer_bindings: dict[int, Any] | None
    bound: VertexArrays | None
    arrays: VertexArrays  # A copy of that.

    def __init__(self) -> None:
        self.attributes = self.textures = self.draw_buffers = self.read_buffer = self.bound = None


@cython.cfunc
def _push(context: Context, stack: list[Any], depth_name: GLenum, groups: Any) -> SavedGroups:
    if len(stack) == ATTRIBUTE_STACK_DEPTH:
        cause = f"the stack is full at {len(stack)} entries; each push needs a later pop"
        raise CommandError(gl.GL_STACK_OVERFLOW, cause)
    saved: SavedGroups = SavedGroups()
    saved.stretches = group_stretches(groups)
    saved.values = context.state.save(saved.stretches)
    stack.append(saved)
    context.state.causes.note_push(depth_name, len(stack))
    return saved


@cython.cfunc
def _pop(context: Context, stack: list[Any]) -> SavedGroups:
    if not stack:
        raise CommandError(gl.GL_STACK_UNDERFLOW, "the stack is empty; each pop needs an earlier push")
    saved: SavedGroups = stack.pop()
    context.state.restore(saved.stretches, saved.values)
    return saved


@command()
def glPushAttrib(context: Context, mask: Unsigned) -> None:
    """Save the groups of state in `mask`."""
    context.settle_material()
    saved: SavedGroups = _push(context, context.attribute_stack, gl.GL_ATTRIB_STACK_DEPTH, mask)
    i: cython.int
    if mask & gl.GL_CURRENT_BIT:
        saved.attributes = context.streams.constants()
    if mask & gl.GL_TEXTURE_BIT:
        names: list[int] = _DEFAULT_TEXTURES.copy()
        places: cython.p_longlong = longs_of(TEXTURE_PLACES)
        for i in range(len(TEXTURE_PLACES)):
            if context.state.values[places[i]]:
                names.append(whole(context.state.values[places[i]]))
        saved.textures = [(name, context.textures[name], context.textures[name].parameters) for name in names]
    if mask & gl.GL_COLOR_BUFFER_BIT:
        saved.draw_buffers = context.draw_framebuffer.draw_buffers
    if mask & gl.GL_PIXEL_MODE_BIT:
        saved.read_buffer = context.read_framebuffer.read_buffer


@command(queued=False)
def glPopAttrib(context: Context) -> None:
    """Restore what the last glPushAttrib saved."""
    context.settle_material()
    saved: SavedGroups = _pop(context, context.attribute_stack)
    if saved.attributes is not None:
        context.streams.assign_all(saved.attributes, _SAVED_SLOTS)
    for name, texture, parameters in saved.textures or ():
        if name not in context.textures or context.textures[name] is not texture:  # It was deleted in the meantime.
            context.references.textures.rebind(name, 0)
        elif parameters is not texture.parameters:
            set_parameters(context, texture, dict(parameters.items() - texture.parameters.items()))
    # Buffers that were saved under another framebuffer may not fit this one, which then keeps its own.
    if saved.draw_buffers is not None and saved.draw_buffers != context.draw_framebuffer.draw_buffers:
        with contextlib.suppress(CommandError):
            choose_draw_buffers(saved.draw_buffers)
    if saved.read_buffer is not None and saved.read_buffer != context.read_framebuffer.read_buffer:
        with contextlib.suppress(CommandError):
            choose_read_buffer(saved.read_buffer)


@command(listed=False)
def glPushClientAttrib(context: Context, mask: Unsigned) -> None:
    """Save the pixel store, the vertex arrays, or both, with their buffer bindings."""
    groups: cython.ulonglong = mask
    stack = context.client_attribute_stack
    saved: SavedGroups = _push(context, stack, gl.GL_CLIENT_ATTRIB_STACK_DEPTH, groups << CLIENT_SHIFT)
    targets = [gl.GL_PIXEL_PACK_BUFFER, gl.GL_PIXEL_UNPACK_BUFFER] if mask & gl.GL_CLIENT_PIXEL_STORE_BIT else []
    if mask & gl.GL_CLIENT_VERTEX_ARRAY_BIT:
        targets.append(gl.GL_ARRAY_BUFFER)
        saved.bound, saved.arrays = context.vertex_array, VertexArrays(0)
        saved.arrays.take_from(context.vertex_array)
    saved.buffer_bindings = {target: context.buffer_bindings[target] for target in targets}


@cython.cfunc
def _living(context: Context, buffer: Buffer | None) -> Buffer | None:
    return buffer if buffer is not None and context.group.buffers.get(buffer.name) is buffer else None


@command(listed=False)
def glPopClientAttrib(context: Context) -> None:
    """Restore what the last glPushClientAttrib saved. What has been deleted since stays unbound."""
    saved: SavedGroups = _pop(context, context.client_attribute_stack)
    for target, buffer in (saved.buffer_bindings or {}).items():
        context.buffer_bindings[target] = _living(context, buffer)
    if saved.bound is not None and context.vertex_arrays.get(saved.bound.name) is saved.bound:
        context.vertex_array = saved.bound
        saved.bound.take_from(saved.arrays)
        saved.bound.elements = _living(context, saved.bound.elements)
