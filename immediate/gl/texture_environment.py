"""Texture environments and coordinate generation (OpenGL 2.1, sections 3.8.13 and 2.11.4)."""

from __future__ import annotations

from immediate import constants as gl
from immediate.arguments import clamp
from immediate.core.context import current
from immediate.errors import invalid_enum, unsupported
from immediate.gl.commands import one_of
from immediate.gl.families import Parameters
from immediate.gl.transformation import plane_to_eye
from immediate.state.table import COORDINATES, Key

_FUNCTIONS = (gl.GL_REPLACE, gl.GL_MODULATE, gl.GL_DECAL, gl.GL_BLEND, gl.GL_ADD)
_COMBINER = (
    *(gl.GL_COMBINE_RGB, gl.GL_COMBINE_ALPHA, gl.GL_RGB_SCALE, gl.GL_ALPHA_SCALE),
    *(
        first + n
        for first in (gl.GL_SRC0_RGB, gl.GL_SRC0_ALPHA, gl.GL_OPERAND0_RGB, gl.GL_OPERAND0_ALPHA)
        for n in range(3)
    ),
)
_LINEAR = (gl.GL_OBJECT_LINEAR, gl.GL_EYE_LINEAR)
_DIRECTIONS = (*_LINEAR, gl.GL_REFLECTION_MAP, gl.GL_NORMAL_MAP)
_GENERATION_MODES = {
    gl.GL_S: (*_DIRECTIONS, gl.GL_SPHERE_MAP),
    gl.GL_T: (*_DIRECTIONS, gl.GL_SPHERE_MAP),
    gl.GL_R: _DIRECTIONS,
    gl.GL_Q: _LINEAR,
}

TEX_ENV = Parameters(
    "a texture environment parameter",
    {gl.GL_TEXTURE_ENV_MODE: 1, gl.GL_TEXTURE_ENV_COLOR: 4},
    colors=(gl.GL_TEXTURE_ENV_COLOR,),
    unsupported=(*_COMBINER, gl.GL_TEXTURE_LOD_BIAS, gl.GL_COORD_REPLACE),
)
TEX_GEN = Parameters(
    "a coordinate generation parameter", {gl.GL_TEXTURE_GEN_MODE: 1, gl.GL_OBJECT_PLANE: 4, gl.GL_EYE_PLANE: 4}
)


def _environment(target: int, name: int) -> Key:
    if target != gl.GL_TEXTURE_ENV:
        raise invalid_enum(target, "GL_TEXTURE_ENV")
    return current().state.active_unit(), target, name


def set_tex_env(target: int, name: int, values: list[float]) -> None:
    key = _environment(target, name)
    if name == gl.GL_TEXTURE_ENV_COLOR:
        current().state.set(key, *map(clamp, values))
    elif values[0] == gl.GL_COMBINE:
        raise unsupported("GL_COMBINE")
    else:
        current().state.set(key, one_of(values[0], _FUNCTIONS, "a texture function, such as GL_MODULATE"))


def get_tex_env(target: int, name: int) -> list[float]:
    return current().state.get(_environment(target, name))


def _generator(coordinate: int, name: int) -> Key:
    return current().state.active_unit(), one_of(coordinate, COORDINATES, "GL_S, GL_T, GL_R or GL_Q"), name


def set_tex_gen(coordinate: int, name: int, values: list[float]) -> None:
    key = _generator(coordinate, name)
    if name == gl.GL_TEXTURE_GEN_MODE:
        values = [one_of(values[0], _GENERATION_MODES[coordinate], "a mode that can generate this coordinate")]
    elif name == gl.GL_EYE_PLANE:
        values = plane_to_eye(values)
    current().state.set(key, *values)


def get_tex_gen(coordinate: int, name: int) -> list[float]:
    return current().state.get(_generator(coordinate, name))
