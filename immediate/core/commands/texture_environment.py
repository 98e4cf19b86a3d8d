"""Texture environments and coordinate generation (OpenGL 2.1, sections 3.8.13 and 2.11.4)."""

import cython

from immediate.binding.annotations import GLenum, Number, Numbers
from immediate.binding.answers import Answer
from immediate.binding.numbers import as_enum
from immediate.core.commands.rules import command
from immediate.core.families import Family
from immediate.core.state.context import Context
from immediate.core.state.places import ENVIRONMENT_PLACES, FILTER_PLACES, GENERATION_PLACES, SPRITE_PLACES, Places
from immediate.core.state.table import ENVIRONMENT
from immediate.errors import enum_name, image_unit_only, invalid_enum, invalid_value
from immediate.generated import constants as gl
from immediate.glsl import layout

TEX_ENV = Family(
    "a texture environment parameter",
    dict.fromkeys((*ENVIRONMENT, gl.GL_TEXTURE_LOD_BIAS, gl.GL_COORD_REPLACE), 1) | {gl.GL_TEXTURE_ENV_COLOR: 4},
    (gl.GL_TEXTURE_ENV_COLOR,),
)
TEX_GEN = Family(
    "a coordinate generation parameter", {gl.GL_TEXTURE_GEN_MODE: 1, gl.GL_OBJECT_PLANE: 4, gl.GL_EYE_PLANE: 4}
)


@cython.cfunc
def _on_active_unit(context: Context, places: Places, pname: GLenum, first_owner: cython.int) -> cython.int:
    place: cython.int = places.find(pname, first_owner + context.state.active_unit() - gl.GL_TEXTURE0)
    if not place:
        raise image_unit_only()
    return place


@cython.cfunc
def _environment_place(context: Context, target: GLenum, pname: GLenum) -> cython.int:
    if target == gl.GL_TEXTURE_FILTER_CONTROL and pname == gl.GL_TEXTURE_LOD_BIAS:
        return _on_active_unit(context, FILTER_PLACES, pname, 0)
    if target == gl.GL_POINT_SPRITE and pname == gl.GL_COORD_REPLACE:
        return _on_active_unit(context, SPRITE_PLACES, pname, 0)
    if target != gl.GL_TEXTURE_ENV or not ENVIRONMENT_PLACES.find(pname, 0):
        raise invalid_enum(target, f"the right target for {enum_name(pname)}")
    return _on_active_unit(context, ENVIRONMENT_PLACES, pname, 0)


@cython.cfunc
@cython.exceptval(check=False)
def _is_choice(pname: GLenum, value: GLenum) -> cython.bint:
    if pname == gl.GL_TEXTURE_ENV_MODE:
        return value in (gl.GL_REPLACE, gl.GL_MODULATE, gl.GL_DECAL, gl.GL_BLEND, gl.GL_ADD, gl.GL_COMBINE)
    if pname in (gl.GL_COMBINE_RGB, gl.GL_COMBINE_ALPHA):
        if value in (gl.GL_DOT3_RGB, gl.GL_DOT3_RGBA):
            return pname == gl.GL_COMBINE_RGB
        return value in (gl.GL_REPLACE, gl.GL_MODULATE, gl.GL_ADD, gl.GL_ADD_SIGNED, gl.GL_INTERPOLATE, gl.GL_SUBTRACT)
    if gl.GL_SRC0_RGB <= pname <= gl.GL_SRC2_ALPHA:
        is_unit: cython.bint = gl.GL_TEXTURE0 <= value < gl.GL_TEXTURE0 + layout.TEXTURE_UNITS
        return is_unit or value in (gl.GL_TEXTURE, gl.GL_CONSTANT, gl.GL_PRIMARY_COLOR, gl.GL_PREVIOUS)
    if value in (gl.GL_SRC_COLOR, gl.GL_ONE_MINUS_SRC_COLOR):
        return pname <= gl.GL_OPERAND2_RGB
    return value in (gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA)


@command("glTexEnvf glTexEnvi glTexEnvfv glTexEnviv", family=TEX_ENV)
def tex_env(context: Context, target: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of the texture environment."""
    place: cython.int = _environment_place(context, target, pname)
    value: Number = params[0]
    if pname == gl.GL_TEXTURE_ENV_COLOR:
        context.state.put_color(place, params)
        return
    if value == context.state.values[place]:
        return
    if pname == gl.GL_COORD_REPLACE and value not in (0, 1):
        raise invalid_value("GL_COORD_REPLACE must be GL_TRUE or GL_FALSE")
    if pname in (gl.GL_RGB_SCALE, gl.GL_ALPHA_SCALE) and value not in (1, 2, 4):
        raise invalid_value("the scale must be 1, 2 or 4")
    if pname not in (gl.GL_COORD_REPLACE, gl.GL_RGB_SCALE, gl.GL_ALPHA_SCALE, gl.GL_TEXTURE_LOD_BIAS):
        if not _is_choice(pname, as_enum(value)):
            raise invalid_enum(as_enum(value), f"a value of {enum_name(pname)}")
        value = as_enum(value)
    context.state.put(place, value)


@command("glGetTexEnvfv glGetTexEnviv", listed=False, family=TEX_ENV)
def get_tex_env(context: Context, target: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of the texture environment."""
    return context.state_at(_environment_place(context, target, pname))


@cython.cfunc
def _generator_place(context: Context, coord: GLenum, pname: GLenum) -> cython.int:
    if not gl.GL_S <= coord <= gl.GL_Q:
        raise invalid_enum(coord, "GL_S, GL_T, GL_R or GL_Q")
    return _on_active_unit(context, GENERATION_PLACES, pname, layout.IMAGE_UNITS * (coord - gl.GL_S))


@command("glTexGenf glTexGeni glTexGend glTexGenfv glTexGeniv glTexGendv", family=TEX_GEN)
def tex_gen(context: Context, coord: GLenum, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of texture coordinate generation."""
    place: cython.int = _generator_place(context, coord, pname)
    if pname != gl.GL_TEXTURE_GEN_MODE:
        context.state.put_all(place, context.modelview.times_inverse(params) if pname == gl.GL_EYE_PLANE else params)
        return
    mode: GLenum = as_enum(params[0])
    if not (
        mode in (gl.GL_OBJECT_LINEAR, gl.GL_EYE_LINEAR)
        or (mode in (gl.GL_REFLECTION_MAP, gl.GL_NORMAL_MAP) and coord != gl.GL_Q)
        or (mode == gl.GL_SPHERE_MAP and coord in (gl.GL_S, gl.GL_T))
    ):
        raise invalid_enum(mode, "a mode that can generate this coordinate")
    context.state.put(place, mode)


@command("glGetTexGenfv glGetTexGeniv glGetTexGendv", listed=False, family=TEX_GEN)
def get_tex_gen(context: Context, coord: GLenum, pname: GLenum) -> Answer:
    """Return a parameter of texture coordinate generation."""
    return context.state_at(_generator_place(context, coord, pname))
