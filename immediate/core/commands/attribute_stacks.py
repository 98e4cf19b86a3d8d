"""Saving and restoring groups of state (OpenGL 2.1, section 6.1.15)."""

import contextlib
from typing import Any

import cython

from immediate.binding.annotations import Unsigned
from immediate.core.commands.color_buffers import choose_draw_buffers, choose_read_buffer
from immediate.core.commands.rules import command
from immediate.core.commands.texture_objects import restore_parameters
from immediate.core.objects.arrays import Buffer, VertexArrays
from immediate.core.objects.references import TEXTURE_PLACES
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context
from immediate.core.state.journal import ATTRIBUTE_STACK_DEPTH, Journal
from immediate.core.state.table import BINDINGS, CLIENT_SHIFT
from immediate.core.state.values import TEXTURES_CHANGED
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import floats_of, longs_of, same_floats, short_lived, whole

_SAVED_SLOTS = cython.declare(cython.longlong, ~sum([1 << slot for slot in layout.OWN_SLOTS]))
_CLIENT_GROUPS = cython.declare(cython.int, gl.GL_CLIENT_PIXEL_STORE_BIT | gl.GL_CLIENT_VERTEX_ARRAY_BIT)
_DEFAULT_TEXTURES = cython.declare(list, [-target for target in BINDINGS])


@cython.final
@short_lived
@cython.cclass
class SavedGroups:
    """An entry of either stack: its groups, and what they have outside the state table."""

    groups: cython.longlong
    attributes: Any  # The current ones.
    textures: list[tuple[int, Any, Any]]  # Context.bound_textures.
    draw_buffers: Any
    read_buffer: Any
    pack_buffer: Buffer | None
    unpack_buffer: Buffer | None
    array_buffer: Buffer | None
    bound: VertexArrays
    arrays: VertexArrays  # A copy of that.


@cython.cfunc
def _push(
    context: Context, stack: list[Any], journal: Journal, depth_name: Any, groups: cython.longlong
) -> SavedGroups:
    if len(stack) == ATTRIBUTE_STACK_DEPTH:
        cause = f"the stack is full at {len(stack)} entries; each push needs a later pop"
        raise CommandError(gl.GL_STACK_OVERFLOW, cause)
    saved: SavedGroups = SavedGroups.__new__(SavedGroups)
    saved.groups = groups
    stack.append(saved)
    context.state.push(journal)
    context.state.causes.note_push(depth_name, len(stack))
    return saved


@cython.cfunc
def _pop(context: Context, stack: list[Any], journal: Journal) -> SavedGroups:
    if not stack:
        raise CommandError(gl.GL_STACK_UNDERFLOW, "the stack is empty; each pop needs an earlier push")
    saved: SavedGroups = stack.pop()
    context.state.pop(journal, saved.groups)
    return saved


@cython.cfunc
def _bound_textures(context: Context) -> list[Any]:
    i: cython.int
    if context.state.dirty & TEXTURES_CHANGED:
        context.state.dirty &= ~TEXTURES_CHANGED
        names: list[int] = _DEFAULT_TEXTURES.copy()
        places: cython.p_longlong = longs_of(TEXTURE_PLACES)
        for i in range(len(TEXTURE_PLACES)):
            if context.state.values[places[i]]:
                names.append(whole(context.state.values[places[i]]))
        context.bound_textures = []
        for name in names:
            texture: Texture = context.textures[name]
            context.bound_textures.append((name, texture, texture.snapshot()))
    return context.bound_textures


@cython.cfunc
def _restore_textures(context: Context, textures: list[Any]) -> None:
    if textures is context.bound_textures and not context.state.dirty & TEXTURES_CHANGED:
        return
    texture: Texture
    for name, texture, snapshot in textures:
        if name not in context.textures or context.textures[name] is not texture:  # It was deleted in the meantime.
            context.references.textures.rebind(texture, name, 0)
        elif snapshot is not texture.saved:
            restore_parameters(context, texture, snapshot)


@command()
def glPushAttrib(context: Context, mask: Unsigned) -> None:
    """Save the groups of state in `mask`."""
    context.settle_material()
    saved: SavedGroups = _push(context, context.attribute_stack, context.state.journal, gl.GL_ATTRIB_STACK_DEPTH, mask)
    if mask & gl.GL_CURRENT_BIT:
        saved.attributes = context.streams.constants()
    if mask & gl.GL_TEXTURE_BIT:
        saved.textures = _bound_textures(context)
    if mask & gl.GL_COLOR_BUFFER_BIT:
        saved.draw_buffers = context.draw_framebuffer.draw_buffers
    if mask & gl.GL_PIXEL_MODE_BIT:
        saved.read_buffer = context.read_framebuffer.read_buffer


@command(queued=False)
def glPopAttrib(context: Context) -> None:
    """Restore what the last glPushAttrib saved."""
    context.settle_material()
    saved: SavedGroups = _pop(context, context.attribute_stack, context.state.journal)
    if saved.groups & gl.GL_CURRENT_BIT and not same_floats(
        floats_of(saved.attributes), context.streams.current, 4 * layout.SLOTS
    ):
        context.streams.assign_all(saved.attributes, _SAVED_SLOTS)
    if saved.groups & gl.GL_TEXTURE_BIT:
        _restore_textures(context, saved.textures)
    # Buffers that were saved under another framebuffer may not fit this one, which then keeps its own.
    if saved.groups & gl.GL_COLOR_BUFFER_BIT and saved.draw_buffers != context.draw_framebuffer.draw_buffers:
        with contextlib.suppress(CommandError):
            choose_draw_buffers(saved.draw_buffers)
    if saved.groups & gl.GL_PIXEL_MODE_BIT and saved.read_buffer != context.read_framebuffer.read_buffer:
        with contextlib.suppress(CommandError):
            choose_read_buffer(saved.read_buffer)


@command(listed=False)
def glPushClientAttrib(context: Context, mask: Unsigned) -> None:
    """Save the pixel store, the vertex arrays, or both, with their buffer bindings."""
    groups: cython.longlong = (mask & _CLIENT_GROUPS) << CLIENT_SHIFT
    stack, journal = context.client_attribute_stack, context.state.client_journal
    saved: SavedGroups = _push(context, stack, journal, gl.GL_CLIENT_ATTRIB_STACK_DEPTH, groups)
    if mask & gl.GL_CLIENT_PIXEL_STORE_BIT:
        saved.pack_buffer = context.buffer_bindings[gl.GL_PIXEL_PACK_BUFFER]
        saved.unpack_buffer = context.buffer_bindings[gl.GL_PIXEL_UNPACK_BUFFER]
    if mask & gl.GL_CLIENT_VERTEX_ARRAY_BIT:
        saved.array_buffer = context.buffer_bindings[gl.GL_ARRAY_BUFFER]
        saved.bound, saved.arrays = context.vertex_array, VertexArrays.__new__(VertexArrays)
        saved.arrays.take_from(context.vertex_array)


@cython.cfunc
def _living(context: Context, buffer: Buffer | None) -> Buffer | None:
    return (
        buffer if buffer is not None and cython.cast(dict, context.group.buffers).get(buffer.name) is buffer else None
    )


@command(listed=False)
def glPopClientAttrib(context: Context) -> None:
    """Restore what the last glPushClientAttrib saved. What has been deleted since stays unbound."""
    saved: SavedGroups = _pop(context, context.client_attribute_stack, context.state.client_journal)
    if saved.groups >> CLIENT_SHIFT & gl.GL_CLIENT_PIXEL_STORE_BIT:
        context.buffer_bindings[gl.GL_PIXEL_PACK_BUFFER] = _living(context, saved.pack_buffer)
        context.buffer_bindings[gl.GL_PIXEL_UNPACK_BUFFER] = _living(context, saved.unpack_buffer)
    if saved.groups >> CLIENT_SHIFT & gl.GL_CLIENT_VERTEX_ARRAY_BIT:
        context.buffer_bindings[gl.GL_ARRAY_BUFFER] = _living(context, saved.array_buffer)
        if context.vertex_array is saved.bound or context.vertex_arrays.get(saved.bound.name) is saved.bound:
            context.vertex_array = saved.bound
            saved.bound.take_from(saved.arrays)
            saved.bound.elements = _living(context, saved.bound.elements)
