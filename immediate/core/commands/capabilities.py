"""Turning capabilities on and off, and hints (OpenGL 2.1, sections 5.6 and 6.1.1)."""

import cython

from immediate.binding.annotations import GLenum
from immediate.core.commands.rules import command
from immediate.core.objects.arrays import ARRAYS
from immediate.core.state.context import Context
from immediate.core.state.places import is_switch, place_of
from immediate.core.state.table import HINTS, offset
from immediate.errors import invalid_enum
from immediate.generated import constants as gl
from immediate.memory import likely

BLEND_EXCEPTIONS_OFFSET = cython.declare(cython.int, offset("blend exceptions"))
_FIRST_HINT = cython.declare(cython.int, offset(HINTS[0]))
_LAST_HINT = cython.declare(cython.int, offset(HINTS[-1]))


@cython.cfunc
@cython.inline
def _switch_place(context: Context, capability: GLenum) -> cython.int:
    """Return 0 for an array. EXT_vertex_array made those capabilities, and drivers still allow it."""
    place: cython.int = context.state.find(capability)
    if not likely(is_switch(place)):
        _check_array(capability)
    return place


@cython.cfunc
def _check_array(capability: GLenum) -> None:
    if capability not in ARRAYS:
        raise invalid_enum(capability, "a capability that glEnable knows")


@cython.cfunc
@cython.inline
def _set_switch(context: Context, capability: GLenum, on: cython.bint) -> None:
    place: cython.int = _switch_place(context, capability)
    if not likely(place != 0):
        context.vertex_array.enable(context.array_slot(capability), on)
        return
    if capability == gl.GL_COLOR_MATERIAL:
        context.settle_material()
    elif capability == gl.GL_BLEND:
        context.state.put(BLEND_EXCEPTIONS_OFFSET, 0)
    context.state.put(place, on)


@command()
def glEnable(context: Context, cap: GLenum) -> None:
    """Turn a capability on."""
    context.require(cap)
    _set_switch(context, cap, True)


@command()
def glDisable(context: Context, cap: GLenum) -> None:
    """Turn a capability off."""
    _set_switch(context, cap, False)


@command(listed=False)
def glIsEnabled(context: Context, cap: GLenum) -> int:
    """Say whether a capability or an array is enabled."""
    place: cython.int = _switch_place(context, cap)
    if likely(place != 0):
        return 1 if context.state.values[place] else 0
    return context.vertex_array.enabled >> context.array_slot(cap) & 1


@command()
def glHint(context: Context, target: GLenum, mode: GLenum) -> None:
    """Record a preference. As the specification allows, none changes the picture."""
    if mode not in (gl.GL_FASTEST, gl.GL_NICEST, gl.GL_DONT_CARE):
        raise invalid_enum(mode, "GL_FASTEST, GL_NICEST or GL_DONT_CARE")
    if not _FIRST_HINT <= place_of(target) <= _LAST_HINT:
        raise invalid_enum(target, "a hint target, such as GL_FOG_HINT")
    context.state.store(target, mode)
