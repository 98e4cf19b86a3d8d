"""Texture units, bindings and parameters (OpenGL 2.1, sections 3.8.4 and 3.8.12)."""

from typing import Any

import cython

from immediate.binding.annotations import Given, GLenum, Number, Numbers, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import clamp
from immediate.binding.numbers import as_enum
from immediate.core.commands.framebuffer import as_clamped
from immediate.core.commands.rules import check_index, command, not_negative
from immediate.core.device.samplers import COMPARE_MODE_AT
from immediate.core.families import Family
from immediate.core.objects.parameterized import (
    BASE_LEVEL_AT,
    DEFAULT_PARAMETERS,
    PARAMETER_VALUES,
    Parameterized,
    SamplerObject,
    parameter_place,
)
from immediate.core.objects.textures import Texture, has_no_parameters
from immediate.core.state.context import Context
from immediate.core.state.places import UNIT_PLACES
from immediate.core.state.table import BINDINGS
from immediate.errors import enum_name, invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.memory import as_key, copy_doubles, doubles_from, doubles_of, likely, local_doubles, whole

if cython.compiled:
    from cython.cimports.libc.math import rint
else:
    from numpy import rint

_SIZES = {name: len(default) for name, default in DEFAULT_PARAMETERS.items()}
_SIZES |= dict.fromkeys((gl.GL_TEXTURE_RESIDENT, *range(gl.GL_TEXTURE_SWIZZLE_R, gl.GL_TEXTURE_SWIZZLE_A + 1)), 1)
_SIZES[gl.GL_TEXTURE_IMMUTABLE_FORMAT] = 1
TEX_PARAMETER = Family("a texture parameter", _SIZES, (gl.GL_TEXTURE_BORDER_COLOR, gl.GL_TEXTURE_PRIORITY))
TEX_PARAMETER_I = Family("a texture parameter", _SIZES, (gl.GL_TEXTURE_PRIORITY,))
_BINDING_NAMES = cython.declare(dict, BINDINGS)


@command()
def glActiveTexture(context: Context, texture: GLenum) -> None:
    """Choose the texture unit that later texture calls affect."""
    if not gl.GL_TEXTURE0 <= texture < gl.GL_TEXTURE0 + context.scope.image_units:
        raise invalid_enum(texture, "a texture unit, such as GL_TEXTURE0")
    context.state.store(gl.GL_ACTIVE_TEXTURE, texture)


@cython.cfunc
@cython.inline
def _binding_place(context: Context, target: GLenum) -> cython.int:
    name: GLenum = gl.GL_TEXTURE_BINDING_2D if target == gl.GL_TEXTURE_2D else _BINDING_NAMES.get(as_key(target), 0)
    if not name:
        raise invalid_enum(target, "a texture target, such as GL_TEXTURE_2D")
    return UNIT_PLACES.find(name, context.state.active_unit() - gl.GL_TEXTURE0)


@command()
def glBindTexture(context: Context, target: GLenum, texture: Unsigned) -> None:
    """Choose the active unit's texture. A new name makes a new texture."""
    place: cython.int = _binding_place(context, target)
    if texture and texture != context.state.values[place]:
        found: Texture | None = context.textures.get(as_key(texture))
        if found is None:
            found = context.references.textures.fetch(texture, Texture(target, texture))
        if found.target != target:
            raise invalid_operation(
                f"texture {texture} was first bound to {enum_name(found.target)}, and cannot change its target"
            )
    context.state.put(place, texture)


@cython.ccall
def sampler_named(context: Context, name: Unsigned) -> SamplerObject:
    found = context.samplers.get(as_key(name))
    if found is None:
        found = context.references.samplers.fetch(name)
    if found is None:
        raise invalid_operation(f"{name} is not a name from glGenSamplers")
    return found


@command(queued=False)
def glBindSampler(context: Context, unit: Unsigned, sampler: Unsigned) -> None:
    """Choose a unit's sampler object, or with 0, its textures' own parameters."""
    check_index(unit, context.scope.image_units, "texture units")
    if sampler:
        sampler_named(context, sampler)
    context.state.put(UNIT_PLACES.find(gl.GL_SAMPLER_BINDING, unit), sampler)


@cython.ccall
@cython.inline
def bound_texture(context: Context, target: GLenum) -> Texture:
    return context.references.textures.look_up(whole(context.state.values[_binding_place(context, target)]) or -target)


@cython.ccall
def prepare_change(context: Context, texture: Texture) -> None:
    """Submit the pending draws, if any samples a texture that is about to change in the driver, or draws into it."""
    if context.pending_textures.include(texture.storage) or context.draw_framebuffer.holds(texture):
        context.flush()


@cython.ccall
def texture_changed(context: Context, texture: Texture) -> None:
    """Tell the driver and the pipeline of a change to a texture's images, or to any of its parameters."""
    texture.survey()
    settings: tuple[int, ...] = texture.settings()
    if texture.storage and settings != texture.held_settings:
        prepare_change(context, texture)
        context.backend.textures.configure(texture.storage, texture.target, settings, texture.held_settings)
        texture.held_settings = settings
    texture.changed()
    context.objects_changed()


@cython.cfunc
def restore_parameters(context: Context, texture: Texture, snapshot: Any) -> None:
    if texture.snapshot() != snapshot:
        copy_doubles(texture.values, doubles_of(snapshot), PARAMETER_VALUES)
        texture_changed(context, texture)


@cython.ccall
def most_anisotropy(context: Context) -> cython.double:
    """A driver that lacks the extension filters as if its limit were 1."""
    if "GL_EXT_texture_filter_anisotropic" not in context.backend.capabilities.extensions:
        return 1
    return context.backend.limit(gl.GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_choice(pname: GLenum, value: GLenum, rectangle: cython.bint) -> cython.bint:
    if pname in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER):
        if gl.GL_NEAREST_MIPMAP_NEAREST <= value <= gl.GL_LINEAR_MIPMAP_LINEAR:
            return pname == gl.GL_TEXTURE_MIN_FILTER and not rectangle
        return value in (gl.GL_NEAREST, gl.GL_LINEAR)
    if pname in (gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T, gl.GL_TEXTURE_WRAP_R):
        if value in (gl.GL_REPEAT, gl.GL_MIRRORED_REPEAT):
            return not rectangle
        return value in (gl.GL_CLAMP, gl.GL_CLAMP_TO_EDGE, gl.GL_CLAMP_TO_BORDER)
    if pname == gl.GL_DEPTH_TEXTURE_MODE:
        return value in (gl.GL_LUMINANCE, gl.GL_INTENSITY, gl.GL_ALPHA, gl.GL_RED)
    if pname == gl.GL_TEXTURE_COMPARE_MODE:
        return value in (gl.GL_NONE, gl.GL_COMPARE_R_TO_TEXTURE)
    if pname == gl.GL_TEXTURE_COMPARE_FUNC:
        return gl.GL_NEVER <= value <= gl.GL_ALWAYS
    return gl.GL_RED <= value <= gl.GL_ALPHA or value in (gl.GL_ZERO, gl.GL_ONE)


@cython.cfunc
def _checked(context: Context, pname: GLenum, value: Number, rectangle: cython.bint) -> cython.double:
    """Return what one of a parameter's values is set to."""
    if pname in (gl.GL_TEXTURE_MIN_LOD, gl.GL_TEXTURE_MAX_LOD, gl.GL_TEXTURE_LOD_BIAS, gl.GL_TEXTURE_BORDER_COLOR):
        return value
    if pname == gl.GL_TEXTURE_PRIORITY:
        return clamp(value)
    if pname == gl.GL_GENERATE_MIPMAP:
        return value != 0
    if pname in (gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL):
        value = whole(rint(clamp(value, -1, 1073741824)))
        not_negative(value, "level")
        if rectangle and pname == gl.GL_TEXTURE_BASE_LEVEL and value:
            raise invalid_operation("a rectangle texture has only level 0")
        return value
    if pname == gl.GL_TEXTURE_MAX_ANISOTROPY_EXT:
        if not value >= 1:
            raise invalid_value("the anisotropy must be at least 1")
        return min(value, most_anisotropy(context))
    choice: GLenum = as_enum(value)
    if not likely(_is_choice(pname, choice, rectangle)):
        raise invalid_enum(choice, "a value of this parameter")
    return choice


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _size_of(pname: GLenum) -> cython.int:
    return 4 if pname in (gl.GL_TEXTURE_BORDER_COLOR, gl.GL_TEXTURE_SWIZZLE_RGBA) else 1


@cython.cfunc
def set_parameter(
    context: Context, owner: Parameterized, pname: GLenum, params: Numbers, rectangle: cython.bint
) -> cython.bint:
    """Say whether that changes it."""
    place: cython.int = parameter_place(pname)
    values = local_doubles(4)
    changes: cython.bint = False
    i: cython.int
    if place < 0:
        raise invalid_enum(pname, "a parameter that can be set")
    if likely(_size_of(pname) == 1):
        if owner.values[place] == params[0]:
            return False
        values[0] = _checked(context, pname, params[0], rectangle)
        changes, owner.values[place] = owner.values[place] != values[0], values[0]
        return changes
    for i in range(4):
        values[i] = _checked(context, pname, params[i], rectangle)
    for i in range(4):
        changes |= owner.values[place + i] != values[i]
        owner.values[place + i] = values[i]
    return changes


@cython.cfunc
def parameter_of(context: Context, owner: Parameterized, pname: GLenum) -> Answer:
    if pname == gl.GL_TEXTURE_RESIDENT:
        return context.answer.of_one(1)
    return context.answer.holding(doubles_from(owner.values, parameter_place(pname)), _size_of(pname), False)


@command("glTexParameterf glTexParameteri glTexParameterfv glTexParameteriv glTexParameter", family=TEX_PARAMETER)
@command("glTexParameterIiv glTexParameterIuiv", family=TEX_PARAMETER_I)
def tex_parameter(context: Context, target: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of the bound texture."""
    if has_no_parameters(target):
        raise invalid_enum(target, "a target that has parameters")
    texture: Texture = bound_texture(context, target)
    context.note_parameters(texture)
    if not set_parameter(context, texture, pname, params, target == gl.GL_TEXTURE_RECTANGLE):
        return
    place: cython.int = parameter_place(pname)
    if texture.fixed_levels and pname in (gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL):
        texture.values[place] = min(texture.values[place], texture.fixed_levels - 1)
    if place >= BASE_LEVEL_AT or place == COMPARE_MODE_AT:
        texture_changed(context, texture)
    else:  # Only its sampler changes.
        texture.changed()
        context.objects_changed()


@command("glGetTexParameterfv glGetTexParameteriv", listed=False, family=TEX_PARAMETER, integers=False)
@command("glGetTexParameterIiv glGetTexParameterIuiv", listed=False, family=TEX_PARAMETER_I, integers=True)
def get_tex_parameter(context: Context, integers: Given, target: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of the bound texture."""
    texture: Texture = bound_texture(context, target)
    if pname == gl.GL_TEXTURE_IMMUTABLE_FORMAT:
        return context.answer.of_one(texture.fixed_levels != 0)
    answer: Answer = parameter_of(context, texture, pname)
    return as_clamped(context, answer) if pname == gl.GL_TEXTURE_BORDER_COLOR and not integers else answer
