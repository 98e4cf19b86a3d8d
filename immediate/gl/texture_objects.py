"""Texture names, units and parameters (OpenGL 2.1, sections 3.8.4 and 3.8.12). glBindTexture is in core."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate import constants as gl
from immediate.arguments import Data, GLenum, Integer, Unsigned, clamp, deliver, read_numbers
from immediate.core.context import current
from immediate.core.operations import check_texture_target
from immediate.errors import invalid_enum
from immediate.gl.commands import COMPARISONS, command, not_negative, one_of, unlisted
from immediate.gl.families import Parameters
from immediate.state.table import UNIT_NAMES
from immediate.state.textures import DEFAULT_PARAMETERS, Texture

_WRAPS = (gl.GL_REPEAT, gl.GL_CLAMP, gl.GL_CLAMP_TO_EDGE, gl.GL_CLAMP_TO_BORDER, gl.GL_MIRRORED_REPEAT)
_CHOICES: dict[int, Sequence[int]] = {
    gl.GL_TEXTURE_MAG_FILTER: (gl.GL_NEAREST, gl.GL_LINEAR),
    gl.GL_TEXTURE_MIN_FILTER: (
        *(gl.GL_NEAREST, gl.GL_LINEAR),
        *range(gl.GL_NEAREST_MIPMAP_NEAREST, gl.GL_LINEAR_MIPMAP_LINEAR + 1),
    ),
    **dict.fromkeys((gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T, gl.GL_TEXTURE_WRAP_R), _WRAPS),
    gl.GL_DEPTH_TEXTURE_MODE: (gl.GL_LUMINANCE, gl.GL_INTENSITY, gl.GL_ALPHA),
    gl.GL_TEXTURE_COMPARE_MODE: (gl.GL_NONE, gl.GL_COMPARE_R_TO_TEXTURE),
    gl.GL_TEXTURE_COMPARE_FUNC: COMPARISONS,
}

TEX_PARAMETER = Parameters(
    "a texture parameter",
    {name: len(default) for name, default in DEFAULT_PARAMETERS.items()} | {gl.GL_TEXTURE_RESIDENT: 1},
    (gl.GL_TEXTURE_BORDER_COLOR, gl.GL_TEXTURE_PRIORITY),
)


def bound_texture(target: int) -> Texture:
    check_texture_target(target)
    state = current().state
    return current().textures[state.integer((state.active_unit(), gl.GL_TEXTURE_BINDING_2D))]


def set_parameters(texture: Texture, parameters: dict[int, tuple[float, ...]]) -> None:
    if parameters != texture.parameters:
        if texture.storage:
            current().flush()
        texture.parameters = parameters
        announce(texture)


def announce(texture: Texture) -> None:
    """Tell the driver and the pipeline of a change to a texture's parameters or images."""
    if texture.storage:
        current().backend.textures.configure(texture.storage, texture.driver_parameters())
        current().textures_changed()


def set_tex_parameter(target: int, name: int, values: list[float]) -> None:
    texture = bound_texture(target)
    if name in _CHOICES:
        values = [one_of(values[0], _CHOICES[name], "a value of this parameter")]
    elif name in (gl.GL_TEXTURE_BORDER_COLOR, gl.GL_TEXTURE_PRIORITY):
        values = [clamp(value) for value in values]
    elif name in (gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL):
        values = [round(min(values[0], 1 << 30))]
        not_negative(level=values[0])
    elif name == gl.GL_GENERATE_MIPMAP:
        values = [values[0] != 0]
    elif name == gl.GL_TEXTURE_RESIDENT:
        raise invalid_enum(name, "a parameter that can be set")
    set_parameters(texture, texture.parameters | {name: tuple(values)})


def get_tex_parameter(target: int, name: int) -> Sequence[float]:
    texture = bound_texture(target)
    return (1,) if name == gl.GL_TEXTURE_RESIDENT else texture.parameters[name]


def unit_of(texture: int) -> int:
    return one_of(texture, UNIT_NAMES, "one of GL_TEXTURE0 to GL_TEXTURE7")


@command
def glActiveTexture(texture: GLenum) -> None:
    """Choose the texture unit that later texture calls affect."""
    current().state.set(gl.GL_ACTIVE_TEXTURE, unit_of(texture))


@unlisted
def glGenTextures(n: Integer, textures: Data = None) -> Any:
    """Return `n` unused texture names: an array, or the name itself when `n` is 1."""
    not_negative(count=n)
    return deliver(np.array(current().texture_names.reserve(n), np.uint32), textures)


@unlisted
def glDeleteTextures(n: Data, textures: Data = None) -> None:
    """Delete textures, given as a count and names, or as the names alone. Units that held one get texture 0."""
    if textures is None:
        names = read_numbers(n, np.size(n), np.uint32)
    else:
        not_negative(count=int(n))
        names = read_numbers(textures, int(n), np.uint32)
    context = current()
    for name in map(int, names):
        if name and name in context.textures:
            for unit in UNIT_NAMES:
                if context.state.integer((unit, gl.GL_TEXTURE_BINDING_2D)) == name:
                    context.state.set((unit, gl.GL_TEXTURE_BINDING_2D), 0)
            if storage := context.textures.pop(name).storage:
                context.flush()
                context.backend.textures.delete(storage)
                context.textures_changed()


@unlisted
def glIsTexture(texture: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(texture != 0 and texture in current().textures)
