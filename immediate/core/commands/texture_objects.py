"""Texture units, bindings and parameters (OpenGL 2.1, sections 3.8.4 and 3.8.12)."""

import functools
from collections.abc import Sequence
from typing import Any

import cython

from immediate.binding.annotations import Given, GLenum, Numbers, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import clamp
from immediate.core.commands.framebuffer import as_clamped
from immediate.core.commands.rules import check_index, command, not_negative, one_of
from immediate.core.families import Family
from immediate.core.objects.parameterized import Parameterized
from immediate.core.objects.textures import (
    CHANNEL_NAMES,
    DEFAULT_PARAMETERS,
    IN_DRIVERS_TEXTURE,
    SWIZZLES,
    UNFILTERED,
    WRAPS,
    SamplerObject,
    Texture,
)
from immediate.core.state.context import Context
from immediate.core.state.places import UNIT_PLACES
from immediate.core.state.table import BINDINGS
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import whole

_CLAMPS = (gl.GL_CLAMP, gl.GL_CLAMP_TO_EDGE, gl.GL_CLAMP_TO_BORDER)
_CHOICES: dict[int, Sequence[int]] = {
    gl.GL_TEXTURE_MAG_FILTER: (gl.GL_NEAREST, gl.GL_LINEAR),
    gl.GL_TEXTURE_MIN_FILTER: (
        *(gl.GL_NEAREST, gl.GL_LINEAR),
        *range(gl.GL_NEAREST_MIPMAP_NEAREST, gl.GL_LINEAR_MIPMAP_LINEAR + 1),
    ),
    **dict.fromkeys(WRAPS, (*_CLAMPS, gl.GL_REPEAT, gl.GL_MIRRORED_REPEAT)),
    gl.GL_DEPTH_TEXTURE_MODE: (gl.GL_LUMINANCE, gl.GL_INTENSITY, gl.GL_ALPHA, gl.GL_RED),
    gl.GL_TEXTURE_COMPARE_MODE: (gl.GL_NONE, gl.GL_COMPARE_R_TO_TEXTURE),
    gl.GL_TEXTURE_COMPARE_FUNC: range(gl.GL_NEVER, gl.GL_ALWAYS + 1),
    **dict.fromkeys((*SWIZZLES, gl.GL_TEXTURE_SWIZZLE_RGBA), CHANNEL_NAMES),
}
_RECTANGLE_CHOICES = {
    **_CHOICES,
    **dict.fromkeys(WRAPS, _CLAMPS),
    gl.GL_TEXTURE_MIN_FILTER: (gl.GL_NEAREST, gl.GL_LINEAR),
}

_SIZES = cython.declare(dict, {name: len(default) for name, default in DEFAULT_PARAMETERS.items()})
_SIZES |= {gl.GL_TEXTURE_RESIDENT: 1, gl.GL_TEXTURE_SWIZZLE_RGBA: 4}
TEX_PARAMETER = Family("a texture parameter", _SIZES, (gl.GL_TEXTURE_BORDER_COLOR, gl.GL_TEXTURE_PRIORITY))
TEX_PARAMETER_I = Family("a texture parameter", _SIZES, (gl.GL_TEXTURE_PRIORITY,))
_BINDING_NAMES = cython.declare(dict, BINDINGS)


@command()
def glActiveTexture(context: Context, texture: GLenum) -> None:
    """Choose the texture unit that later texture calls affect."""
    if not gl.GL_TEXTURE0 <= texture < gl.GL_TEXTURE0 + layout.IMAGE_UNITS:
        raise invalid_enum(texture, "one of the texture units")
    context.state.store(gl.GL_ACTIVE_TEXTURE, texture)


@cython.cfunc
@cython.inline
def _binding_place(context: Context, target: GLenum) -> cython.int:
    name: GLenum = gl.GL_TEXTURE_BINDING_2D if target == gl.GL_TEXTURE_2D else _BINDING_NAMES.get(target, 0)
    if not name:
        raise invalid_enum(target, "a texture target")
    return UNIT_PLACES.find(name, context.state.active_unit() - gl.GL_TEXTURE0)


@command()
def glBindTexture(context: Context, target: GLenum, texture: Unsigned) -> None:
    """Choose the active unit's texture. A new name makes a new texture."""
    place: cython.int = _binding_place(context, target)
    if texture and texture != context.state.values[place]:
        found: Any = context.textures.get(texture)
        if found is None:
            found = context.references.textures.fetch(texture, functools.partial(Texture, target, texture))
        if found.target != target:
            raise invalid_operation(f"texture {texture} was first bound to {enum_name(found.target)}")
    context.state.put(place, texture)


@cython.ccall
def sampler_named(context: Context, name: Unsigned) -> SamplerObject:
    found = context.samplers.get(name) or context.references.samplers.fetch(name)
    if found is None:
        raise invalid_operation(f"{name} is not a name from glGenSamplers")
    return found


@command(queued=False)
def glBindSampler(context: Context, unit: Unsigned, sampler: Unsigned) -> None:
    """Choose a unit's sampler object, or with 0, its textures' own parameters."""
    check_index(unit, layout.IMAGE_UNITS, "texture units")
    if sampler:
        sampler_named(context, sampler)
    context.state.put(UNIT_PLACES.find(gl.GL_SAMPLER_BINDING, unit), sampler)


@cython.ccall
def bound_texture(context: Context, target: GLenum) -> Texture:
    return context.textures[whole(context.state.values[_binding_place(context, target)]) or -target]


@cython.ccall
def set_parameters(context: Context, texture: Texture, changes: dict[int, tuple[float, ...]]) -> None:
    changing: Parameterized = texture
    before = None if IN_DRIVERS_TEXTURE.isdisjoint(changes) else texture.driver_parameters()
    changing.parameters = changing.parameters | changes
    if before is not None:
        invalidate(context, texture, before)
    else:
        changing.changed()
        context.objects_changed()


def invalidate(context: Context, texture: Texture, before: object = None) -> None:
    """Tell the driver and the pipeline of a change to a texture. `before` is what the driver had of it."""
    texture.changed()
    if texture.storage and (parameters := texture.driver_parameters()) != before:
        context.flush()
        context.backend.textures.configure(texture.storage, texture.target, parameters)
    context.objects_changed()


def most_anisotropy(context: Context) -> float:
    """A driver that lacks the extension filters as if its limit were 1."""
    backend = context.backend
    if "GL_EXT_texture_filter_anisotropic" not in backend.extensions:
        return 1
    return backend.query(gl.GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT)[0]


@cython.ccall
def checked_parameter(
    context: Context, name: int, values: list[float], rectangle: cython.bint
) -> dict[int, tuple[float, ...]]:
    """Return the entries that setting a parameter makes."""
    if name in _CHOICES:
        choices = (_RECTANGLE_CHOICES if rectangle else _CHOICES)[name]
        values = [one_of(value, choices, "a value of this parameter") for value in values]
    elif name == gl.GL_TEXTURE_PRIORITY:
        values = [clamp(value) for value in values]
    elif name in (gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL):
        values = [round(clamp(values[0], -1, 1 << 30))]
        not_negative(values[0], "level")
        if rectangle and name == gl.GL_TEXTURE_BASE_LEVEL and values[0]:
            raise invalid_operation("a rectangle texture has only level 0")
    elif name == gl.GL_TEXTURE_MAX_ANISOTROPY_EXT:
        if not values[0] >= 1:
            raise invalid_value("the anisotropy must be at least 1")
        values = [min(values[0], most_anisotropy(context))]
    elif name == gl.GL_GENERATE_MIPMAP:
        values = [values[0] != 0]
    elif name == gl.GL_TEXTURE_RESIDENT:
        raise invalid_enum(name, "a parameter that can be set")
    if name == gl.GL_TEXTURE_SWIZZLE_RGBA:
        return {each: (value,) for each, value in zip(SWIZZLES, values, strict=True)}
    return {name: tuple(values)}


@command("glTexParameterf glTexParameteri glTexParameterfv glTexParameteriv glTexParameter", family=TEX_PARAMETER)
@command("glTexParameterIiv glTexParameterIuiv", family=TEX_PARAMETER_I)
def tex_parameter(context: Context, target: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of the bound texture."""
    if target != gl.GL_TEXTURE_2D and target in UNFILTERED:
        raise invalid_enum(target, "a target that has parameters")
    texture = bound_texture(context, target)
    present: tuple[Any, ...] | None = texture.parameters.get(pname)
    if present is not None and len(present) == 1 and cython.cast(cython.double, present[0]) == params[0]:
        return  # Programs repeat them after each glBindTexture.
    values = [params[0], params[1], params[2], params[3]][: _SIZES[pname]]
    changes = checked_parameter(context, pname, values, target == gl.GL_TEXTURE_RECTANGLE)
    if len(values) == 1 or not changes.items() <= texture.parameters.items():
        set_parameters(context, texture, changes)


@command("glGetTexParameterfv glGetTexParameteriv", listed=False, family=TEX_PARAMETER, integers=False)
@command("glGetTexParameterIiv glGetTexParameterIuiv", listed=False, family=TEX_PARAMETER_I, integers=True)
def get_tex_parameter(context: Context, integers: Given, target: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of the bound texture."""
    parameters = bound_texture(context, target).parameters
    if pname == gl.GL_TEXTURE_SWIZZLE_RGBA:
        return context.answer.of([parameters[each][0] for each in SWIZZLES])
    answer: Answer = context.answer.of((1,) if pname == gl.GL_TEXTURE_RESIDENT else parameters[pname])
    return as_clamped(context, answer) if pname == gl.GL_TEXTURE_BORDER_COLOR and not integers else answer
