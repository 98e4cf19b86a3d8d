"""Shortcuts for glPushAttrib and glPopAttrib, for the groups that hold only numbers and current values."""

from typing import Any

import cython

from immediate.binding.numbers import plain_count
from immediate.core.shortcuts import Shortcut
from immediate.core.state.context import Context
from immediate.core.state.table import group_offsets
from immediate.generated.constants import (
    GL_ATTRIB_STACK_DEPTH,
    GL_COLOR_BUFFER_BIT,
    GL_CURRENT_BIT,
    GL_PIXEL_MODE_BIT,
    GL_TEXTURE_BIT,
)
from immediate.glsl.layout import OWN_SLOTS

ATTRIBUTE_STACK_DEPTH = 16
PROGRAM_SLOTS = ~sum([1 << slot for slot in OWN_SLOTS])  # A mask of the current values that are saved.


@cython.final
@cython.cclass
class PushNumbers(Shortcut):
    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        mask: cython.int = plain_count(arguments[0], 1 << 30)
        if mask < 0 or mask & (GL_TEXTURE_BIT | GL_COLOR_BUFFER_BIT | GL_PIXEL_MODE_BIT):
            return False
        if len(context.attribute_stack) == ATTRIBUTE_STACK_DEPTH:
            return False
        context.settle_material()
        places, attributes = group_offsets(mask), context.streams.constants() if mask & GL_CURRENT_BIT else None
        context.attribute_stack.append((places, context.state.gather(places), attributes, (), None, None))
        context.state.causes.note_push(GL_ATTRIB_STACK_DEPTH, len(context.attribute_stack))
        return True


@cython.final
@cython.cclass
class PopNumbers(Shortcut):
    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        if not context.attribute_stack:
            return False
        places, values, attributes, textures, draw_buffers, read_buffer = context.attribute_stack[-1]
        if textures or draw_buffers is not None or read_buffer is not None:
            return False
        context.settle_material()
        context.attribute_stack.pop()
        context.state.restore(places, values)
        if attributes is not None:
            context.streams.assign_all(attributes, PROGRAM_SLOTS)
        return True
