"""Saving and restoring groups of state (OpenGL 2.1, section 6.1.15)."""

import contextlib
import functools
from typing import Any

import cython

from immediate.binding.annotations import Unsigned
from immediate.core.commands.color_buffers import choose_draw_buffers, choose_read_buffer
from immediate.core.commands.rules import command
from immediate.core.commands.texture_objects import restore_parameters
from immediate.core.objects.arrays import Buffer, VertexArrays
from immediate.core.objects.references import TEXTURE_PLACES, View
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context, binding_number, current
from immediate.core.state.journal import ATTRIBUTE_STACK_DEPTH, GROUPS_ARRAY, Journal
from immediate.core.state.table import BINDINGS, CLIENT_SHIFT
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, floats_of, same_floats, whole

_SAVED_SLOTS = cython.declare(cython.longlong, ~sum([1 << slot for slot in layout.OWN_SLOTS]))
_CLIENT_GROUPS = cython.declare(cython.int, gl.GL_CLIENT_PIXEL_STORE_BIT | gl.GL_CLIENT_VERTEX_ARRAY_BIT)
_NO_ARRAYS = cython.declare(VertexArrays, VertexArrays(0))


@cython.final
@cython.cclass
class SavedGroups:
    """An entry of either stack: its groups, and what they have outside the state table. Each depth keeps its own."""

    groups: cython.longlong
    attributes_array: Any
    attributes: cython.p_float  # The current ones.
    outer_parameters: dict[Any, Any] | None  # Context.earlier_parameters, for the push before.
    lost_names: cython.longlong  # That of the view of textures.
    draw_buffers: Any
    read_buffer: Any
    pack_buffer: Buffer | None
    unpack_buffer: Buffer | None
    array_buffer: Buffer | None
    bound: VertexArrays
    arrays: VertexArrays  # A copy of that.

    def __init__(self) -> None:
        self.attributes_array = bytearray(16 * layout.SLOTS)
        self.attributes, self.arrays = floats_of(self.attributes_array), VertexArrays(0)


@cython.cfunc
@cython.inline
def _push(
    context: Context, stack: list[Any], journal: Journal, depth_name: Any, groups: cython.longlong
) -> SavedGroups:
    if journal.depth == ATTRIBUTE_STACK_DEPTH:
        cause = f"the attribute stack is full at {journal.depth} entries; each push needs a later pop"
        raise CommandError(gl.GL_STACK_OVERFLOW, cause)
    if journal.depth == len(stack):
        stack.append(SavedGroups())
    saved: SavedGroups = cython.cast(SavedGroups, stack[journal.depth])
    saved.groups = groups
    context.state.push(journal)
    context.state.causes.note_push(depth_name, journal.depth)
    return saved


@cython.cfunc
@cython.inline
def _pop(context: Context, stack: list[Any], journal: Journal) -> SavedGroups:
    if not journal.depth:
        raise CommandError(gl.GL_STACK_UNDERFLOW, "the attribute stack is empty; each pop needs an earlier push")
    saved: SavedGroups = cython.cast(SavedGroups, stack[journal.depth - 1])
    context.state.pop(journal, saved.groups)
    return saved


@cython.cfunc
def _unbind_missing_textures(context: Context) -> None:
    """A binding that has been written into the state table may name a texture that is gone."""
    targets: list[int] = list(BINDINGS)
    for number, place in enumerate(TEXTURE_PLACES.tolist()):
        name = whole(context.state.values[place])
        if name:
            texture: Texture | None = context.textures.get(name) or context.references.textures.fetch(name)
            if texture is None or texture.target != targets[number // layout.IMAGE_UNITS]:
                context.state.put(place, 0)


@cython.cfunc
def _restore_textures(context: Context, saved: SavedGroups) -> None:
    """The bindings are those of the push again. Only the textures that it found bound get their parameters back."""
    view: View = context.references.textures
    earlier: dict[Any, Any] | None = context.earlier_parameters
    context.earlier_parameters = saved.outer_parameters
    texture: Texture
    if view.lost_names != saved.lost_names:
        _unbind_missing_textures(context)
    if earlier:
        for texture, snapshot in earlier.items():
            key: cython.longlong = context.references.key_of(texture)
            if view.is_bound(texture, key) if key else not texture.name and view.is_bound(texture, 0):
                restore_parameters(context, texture, snapshot)
            elif context.earlier_parameters is not None:
                context.earlier_parameters.setdefault(texture, snapshot)


@command()
def glPushAttrib(context: Context, mask: Unsigned) -> None:
    """Save the groups of state in `mask`."""
    context.settle_material()
    saved: SavedGroups = _push(context, context.attribute_stack, context.state.journal, gl.GL_ATTRIB_STACK_DEPTH, mask)
    if mask & gl.GL_CURRENT_BIT:
        copy_floats(saved.attributes, context.streams.current, 4 * layout.SLOTS)
    if mask & gl.GL_TEXTURE_BIT:
        saved.outer_parameters, context.earlier_parameters = context.earlier_parameters, {}
        saved.lost_names = context.references.textures.lost_names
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
        saved.attributes, context.streams.current, 4 * layout.SLOTS
    ):
        context.streams.assign_some(saved.attributes, _SAVED_SLOTS)
    if saved.groups & gl.GL_TEXTURE_BIT:
        _restore_textures(context, saved)
    # Buffers that were saved under another framebuffer may not fit this one, which then keeps its own.
    if saved.groups & gl.GL_COLOR_BUFFER_BIT and saved.draw_buffers is not context.draw_framebuffer.draw_buffers:
        with contextlib.suppress(CommandError):
            choose_draw_buffers(saved.draw_buffers)
    if saved.groups & gl.GL_PIXEL_MODE_BIT and saved.read_buffer != context.read_framebuffer.read_buffer:
        with contextlib.suppress(CommandError):
            choose_read_buffer(saved.read_buffer)


def copy_groups(context: Context, mask: int) -> Any:
    """Return a function that gives the current context what this one now has in some groups of state."""
    context.settle_material()
    places = (GROUPS_ARRAY & mask).nonzero()[0]
    attributes = bytes(context.streams.current_bytes) if mask & gl.GL_CURRENT_BIT else None
    return functools.partial(_take_groups, places.tolist(), context.state.array[places].tolist(), attributes)


def _take_groups(places: list[int], values: list[float], attributes: Any) -> None:
    context: Context = current()
    context.settle_material()
    for place, value in zip(places, values, strict=True):
        context.state.put(place, value)
    if attributes is not None:
        context.streams.assign_some(floats_of(attributes), _SAVED_SLOTS)
    _unbind_missing_textures(context)


@command(listed=False)
def glPushClientAttrib(context: Context, mask: Unsigned) -> None:
    """Save the pixel store, the vertex arrays, or both, with their buffer bindings."""
    groups: cython.longlong = (mask & _CLIENT_GROUPS) << CLIENT_SHIFT
    stack, journal = context.client_attribute_stack, context.state.client_journal
    saved: SavedGroups = _push(context, stack, journal, gl.GL_CLIENT_ATTRIB_STACK_DEPTH, groups)
    if mask & gl.GL_CLIENT_PIXEL_STORE_BIT:
        saved.pack_buffer = context.buffer_bindings[binding_number(gl.GL_PIXEL_PACK_BUFFER)]
        saved.unpack_buffer = context.buffer_bindings[binding_number(gl.GL_PIXEL_UNPACK_BUFFER)]
    if mask & gl.GL_CLIENT_VERTEX_ARRAY_BIT:
        saved.array_buffer = context.buffer_bindings[binding_number(gl.GL_ARRAY_BUFFER)]
        saved.bound = context.vertex_array
        saved.arrays.take_from(context.vertex_array)


@cython.cfunc
@cython.inline
def _living(buffer: Buffer | None) -> Buffer | None:
    return None if buffer is None or buffer.deleted else buffer


@cython.cfunc
@cython.inline
def _bind_again(context: Context, target: cython.int, buffer: Buffer | None) -> None:
    if context.buffer_bindings[binding_number(target)] is not buffer or (buffer is not None and buffer.deleted):
        context.buffer_bindings[binding_number(target)] = _living(buffer)


@command(listed=False)
def glPopClientAttrib(context: Context) -> None:
    """Restore what the last glPushClientAttrib saved. What has been deleted since stays unbound."""
    saved: SavedGroups = _pop(context, context.client_attribute_stack, context.state.client_journal)
    if saved.groups >> CLIENT_SHIFT & gl.GL_CLIENT_PIXEL_STORE_BIT:
        _bind_again(context, gl.GL_PIXEL_PACK_BUFFER, saved.pack_buffer)
        _bind_again(context, gl.GL_PIXEL_UNPACK_BUFFER, saved.unpack_buffer)
    if saved.groups >> CLIENT_SHIFT & gl.GL_CLIENT_VERTEX_ARRAY_BIT:
        _bind_again(context, gl.GL_ARRAY_BUFFER, saved.array_buffer)
        if (
            context.vertex_array is saved.bound
            or cython.cast(dict, context.vertex_arrays).get(saved.bound.name) is saved.bound
        ):
            context.vertex_array = saved.bound
            saved.bound.take_from(saved.arrays)
            if saved.bound.elements is not None:
                saved.bound.elements = _living(saved.bound.elements)
        saved.arrays.take_from(_NO_ARRAYS)  # So that it keeps no memory of the program's alive.
