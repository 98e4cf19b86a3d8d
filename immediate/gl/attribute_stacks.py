"""Saving and restoring groups of state (OpenGL 2.1, section 6.1.15)."""

from __future__ import annotations

import functools
from typing import Any

from immediate import constants as gl
from immediate.arguments import Array, Unsigned
from immediate.backend.layout import MATERIAL, TRANSFORM
from immediate.core.context import current
from immediate.errors import Fault
from immediate.gl.commands import command, unlisted
from immediate.gl.texture_objects import set_parameters
from immediate.state.table import CLIENT_SHIFT, UNIT_NAMES, VARIABLES, offsets

ATTRIBUTE_STACK_DEPTH = 16
_PROGRAM_SLOTS = ~(1 << TRANSFORM | 1 << MATERIAL)
_BINDINGS = [(unit, gl.GL_TEXTURE_BINDING_2D) for unit in UNIT_NAMES]


@functools.lru_cache(maxsize=64)
def _offsets(groups: int) -> Array:
    return offsets(variable for variable in VARIABLES.values() if variable.groups & groups)


def _push(stack: list[Any], groups: int, *more: object) -> None:
    if len(stack) == ATTRIBUTE_STACK_DEPTH:
        raise Fault(gl.GL_STACK_OVERFLOW, f"the stack is full at {len(stack)} entries; each push needs a later pop")
    stack.append((_offsets(groups), current().state.array[_offsets(groups)], *more))


def _pop(stack: list[Any]) -> list[Any]:
    if not stack:
        raise Fault(gl.GL_STACK_UNDERFLOW, "the stack is empty; each pop needs an earlier push")
    places, values, *more = stack.pop()
    current().state.restore(places, values)
    return list(more)


@command
def glPushAttrib(mask: Unsigned) -> None:
    """Save the groups of state in `mask`."""
    context = current()
    context.settle_material()
    attributes = context.streams.current_array.copy() if mask & gl.GL_CURRENT_BIT else None
    names = {context.state.integer(binding) for binding in _BINDINGS} if mask & gl.GL_TEXTURE_BIT else ()
    textures = [(name, context.textures[name], context.textures[name].parameters) for name in names]
    _push(context.attribute_stack, mask, attributes, textures)


@command
def glPopAttrib() -> None:
    """Restore what the last glPushAttrib saved."""
    context = current()
    context.settle_material()
    attributes, textures = _pop(context.attribute_stack)
    if attributes is not None:
        context.streams.assign_all(attributes, _PROGRAM_SLOTS)
    for name, texture, parameters in textures:
        if context.textures.get(name) is texture:
            set_parameters(context.textures[name], parameters)
    for binding in _BINDINGS if textures else ():
        if context.state.integer(binding) not in context.textures:
            context.state.set(binding, 0)  # It was deleted in the meantime.


@unlisted
def glPushClientAttrib(mask: Unsigned) -> None:
    """Save the pixel store, the vertex arrays, or both."""
    arrays = dict(current().arrays) if mask & gl.GL_CLIENT_VERTEX_ARRAY_BIT else {}
    _push(current().client_attribute_stack, mask << CLIENT_SHIFT, arrays)


@unlisted
def glPopClientAttrib() -> None:
    """Restore what the last glPushClientAttrib saved."""
    current().arrays.update(*_pop(current().client_attribute_stack))
