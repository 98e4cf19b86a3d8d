"""Texture environments and coordinate generation (OpenGL 2.1, sections 3.8.13 and 2.11.4)."""

from __future__ import annotations

from immediate.binding.arguments import clamp
from immediate.core.commands.families import Parameters
from immediate.core.commands.rules import one_of
from immediate.core.commands.transformation import plane_to_eye
from immediate.core.state.context import current
from immediate.core.state.table import COORDINATES, ENVIRONMENT, UNIT_NAMES, VARIABLES, Key
from immediate.errors import enum_name, image_unit_only, invalid_enum, invalid_value
from immediate.generated import constants as gl

_ALPHA_FUNCTIONS = (gl.GL_REPLACE, gl.GL_MODULATE, gl.GL_ADD, gl.GL_ADD_SIGNED, gl.GL_INTERPOLATE, gl.GL_SUBTRACT)
_SOURCES = (gl.GL_TEXTURE, gl.GL_CONSTANT, gl.GL_PRIMARY_COLOR, gl.GL_PREVIOUS, *UNIT_NAMES)
_ALPHAS = (gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA)
_CHOICES: dict[int, tuple[int, ...]] = {
    gl.GL_TEXTURE_ENV_MODE: (gl.GL_REPLACE, gl.GL_MODULATE, gl.GL_DECAL, gl.GL_BLEND, gl.GL_ADD, gl.GL_COMBINE),
    gl.GL_COMBINE_RGB: (*_ALPHA_FUNCTIONS, gl.GL_DOT3_RGB, gl.GL_DOT3_RGBA),
    gl.GL_COMBINE_ALPHA: _ALPHA_FUNCTIONS,
    **{first + n: _SOURCES for first in (gl.GL_SRC0_RGB, gl.GL_SRC0_ALPHA) for n in range(3)},
    **{gl.GL_OPERAND0_RGB + n: (gl.GL_SRC_COLOR, gl.GL_ONE_MINUS_SRC_COLOR, *_ALPHAS) for n in range(3)},
    **{gl.GL_OPERAND0_ALPHA + n: _ALPHAS for n in range(3)},
}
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
    dict.fromkeys((*ENVIRONMENT, gl.GL_TEXTURE_LOD_BIAS, gl.GL_COORD_REPLACE), 1) | {gl.GL_TEXTURE_ENV_COLOR: 4},
    colors=(gl.GL_TEXTURE_ENV_COLOR,),
)
TEX_GEN = Parameters(
    "a coordinate generation parameter", {gl.GL_TEXTURE_GEN_MODE: 1, gl.GL_OBJECT_PLANE: 4, gl.GL_EYE_PLANE: 4}
)


def _on_active_unit(selector: int, name: int) -> Key:
    key = (current().state.active_unit(), selector, name)
    if key not in VARIABLES:
        raise image_unit_only()
    return key


def _environment(target: int, name: int) -> Key:
    if (gl.GL_TEXTURE0, target, name) not in VARIABLES:
        raise invalid_enum(target, f"the target that has {enum_name(name)}")
    return _on_active_unit(target, name)


def set_tex_env(target: int, name: int, values: list[float]) -> None:
    key = _environment(target, name)
    if name in _CHOICES:
        values = [one_of(values[0], _CHOICES[name], f"a value of {enum_name(name)}")]
    elif name == gl.GL_TEXTURE_ENV_COLOR:
        values = [clamp(value) for value in values]
    elif name == gl.GL_COORD_REPLACE and values[0] not in (0, 1):
        raise invalid_value("GL_COORD_REPLACE must be GL_TRUE or GL_FALSE")
    elif name in (gl.GL_RGB_SCALE, gl.GL_ALPHA_SCALE) and values[0] not in (1, 2, 4):
        raise invalid_value("the scale must be 1, 2 or 4")
    current().state.set(key, *values)


def get_tex_env(target: int, name: int) -> list[float]:
    return current().state.get(_environment(target, name))


def _generator(coordinate: int, name: int) -> Key:
    return _on_active_unit(one_of(coordinate, COORDINATES, "GL_S, GL_T, GL_R or GL_Q"), name)


def set_tex_gen(coordinate: int, name: int, values: list[float]) -> None:
    key = _generator(coordinate, name)
    if name == gl.GL_TEXTURE_GEN_MODE:
        values = [one_of(values[0], _GENERATION_MODES[coordinate], "a mode that can generate this coordinate")]
    elif name == gl.GL_EYE_PLANE:
        values = plane_to_eye(values)
    current().state.set(key, *values)


def get_tex_gen(coordinate: int, name: int) -> list[float]:
    return current().state.get(_generator(coordinate, name))
