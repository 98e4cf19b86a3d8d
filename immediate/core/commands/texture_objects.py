"""Texture names, units and parameters (OpenGL 2.1, sections 3.8.4 and 3.8.12). glBindTexture is in core."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import Data, GLenum, Integer, Unsigned, clamp, read_numbers
from immediate.core.commands.families import Parameters
from immediate.core.commands.framebuffer_state import as_clamped, detach
from immediate.core.commands.rules import (
    COMPARISONS,
    Action,
    capturing,
    generate_names,
    not_negative,
    one_of,
    read_names,
    setting,
    unlisted,
)
from immediate.core.objects.textures import CHANNEL_NAMES, DEFAULT_PARAMETERS, SWIZZLES, UNFILTERED, WRAPS, Texture
from immediate.core.state.context import current
from immediate.core.state.table import BINDINGS, IMAGE_UNIT_NAMES
from immediate.errors import invalid_enum, invalid_operation, invalid_value
from immediate.generated import constants as gl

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
    gl.GL_TEXTURE_COMPARE_FUNC: COMPARISONS,
    **dict.fromkeys((*SWIZZLES, gl.GL_TEXTURE_SWIZZLE_RGBA), CHANNEL_NAMES),
}
_RECTANGLE_CHOICES = {
    **_CHOICES,
    **dict.fromkeys(WRAPS, _CLAMPS),
    gl.GL_TEXTURE_MIN_FILTER: (gl.GL_NEAREST, gl.GL_LINEAR),
}

TEX_PARAMETER = Parameters(
    "a texture parameter",
    {name: len(default) for name, default in DEFAULT_PARAMETERS.items()}
    | {gl.GL_TEXTURE_RESIDENT: 1, gl.GL_TEXTURE_SWIZZLE_RGBA: 4},
    (gl.GL_TEXTURE_BORDER_COLOR, gl.GL_TEXTURE_PRIORITY),
)
TEX_PARAMETER_I = dataclasses.replace(TEX_PARAMETER, colors=(gl.GL_TEXTURE_PRIORITY,))


def bound_texture(target: int) -> Texture:
    state = current().state
    binding = BINDINGS[one_of(target, BINDINGS, "a texture target")]
    return current().textures[state.integer((state.active_unit(), binding)) or -target]


def set_parameters(texture: Texture, parameters: dict[int, tuple[float, ...]]) -> None:
    if parameters != texture.parameters:
        before = texture.driver_parameters()
        texture.parameters = parameters
        invalidate(texture, before)


def invalidate(texture: Texture, before: object = None) -> None:
    """Tell the driver and the pipeline of a change to a texture. `before` is what the driver had of it."""
    texture.changed()
    if texture.storage:
        if (parameters := texture.driver_parameters()) != before:
            current().flush()
            current().backend.textures.configure(texture.storage, texture.target, parameters)
        current().objects_changed()


def most_anisotropy() -> float:
    """A driver that lacks the extension filters as if its limit were 1."""
    backend = current().backend
    if "GL_EXT_texture_filter_anisotropic" not in backend.extensions:
        return 1
    return backend.query(gl.GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT)[0]


def checked_parameter(name: int, values: list[float], rectangle: bool = False) -> dict[int, tuple[float, ...]]:
    """Return the entries that setting a parameter makes."""
    if name in _CHOICES:
        choices = (_RECTANGLE_CHOICES if rectangle else _CHOICES)[name]
        values = [one_of(value, choices, "a value of this parameter") for value in values]
    elif name == gl.GL_TEXTURE_PRIORITY:
        values = [clamp(value) for value in values]
    elif name in (gl.GL_TEXTURE_BASE_LEVEL, gl.GL_TEXTURE_MAX_LEVEL):
        values = [round(clamp(values[0], -1, 1 << 30))]
        not_negative(level=values[0])
        if rectangle and name == gl.GL_TEXTURE_BASE_LEVEL and values[0]:
            raise invalid_operation("a rectangle texture has only level 0")
    elif name == gl.GL_TEXTURE_MAX_ANISOTROPY_EXT:
        if not values[0] >= 1:
            raise invalid_value("the anisotropy must be at least 1")
        values = [min(values[0], most_anisotropy())]
    elif name == gl.GL_GENERATE_MIPMAP:
        values = [values[0] != 0]
    elif name == gl.GL_TEXTURE_RESIDENT:
        raise invalid_enum(name, "a parameter that can be set")
    if name == gl.GL_TEXTURE_SWIZZLE_RGBA:
        return {each: (value,) for each, value in zip(SWIZZLES, values, strict=True)}
    return {name: tuple(values)}


def set_tex_parameter(target: int, name: int, values: list[float]) -> None:
    if target in UNFILTERED:
        raise invalid_enum(target, "a target that has parameters")
    texture = bound_texture(target)
    set_parameters(texture, texture.parameters | checked_parameter(name, values, target == gl.GL_TEXTURE_RECTANGLE))


def get_tex_parameter_i(target: int, name: int) -> Sequence[float]:
    parameters = bound_texture(target).parameters
    if name == gl.GL_TEXTURE_SWIZZLE_RGBA:
        return [parameters[each][0] for each in SWIZZLES]
    return (1,) if name == gl.GL_TEXTURE_RESIDENT else parameters[name]


def get_tex_parameter(target: int, name: int) -> Sequence[float]:
    values = get_tex_parameter_i(target, name)
    return as_clamped(values) if name == gl.GL_TEXTURE_BORDER_COLOR else values


@setting
def glActiveTexture(texture: GLenum) -> None:
    """Choose the texture unit that later texture calls affect."""
    current().state.set(gl.GL_ACTIVE_TEXTURE, one_of(texture, IMAGE_UNIT_NAMES, "one of the texture units"))


@unlisted
def glGenTextures(n: Integer, textures: Data = None) -> Any:
    """Return `n` unused texture names: an array, or the name itself when `n` is 1."""
    return generate_names(current().group.textures.names, n, textures)


@unlisted
def glDeleteTextures(n: Data, textures: Data = None) -> None:
    """Delete textures, given as a count and names, or as the names alone. Units that held one get texture 0."""
    context = current()
    for name in read_names(n, textures):
        if name in context.group.textures:
            context.references.textures.rebind(name, 0)
        if (texture := context.group.delete(context.group.textures, name)) and texture.storage:
            context.flush()
            detach(texture)
            context.group.collect(texture)
            context.backend.delete_shared()


@unlisted
def glIsTexture(texture: Unsigned) -> int:
    """Say whether the name has been bound, and not deleted since."""
    return int(texture in current().group.textures)


@capturing
def glPrioritizeTextures(n: Integer, textures: Data, priorities: Data) -> Action:
    """Record how much each texture should be kept in fast memory. The driver decides that for itself."""
    pairs = list(zip(read_names(n, textures), read_numbers(priorities, n, np.float32), strict=True))

    def prioritize() -> None:
        for name, priority in pairs:
            if texture := current().group.textures.get(name):
                texture.parameters = texture.parameters | {gl.GL_TEXTURE_PRIORITY: (clamp(priority),)}

    return prioritize


@unlisted
def glAreTexturesResident(n: Data, textures: Data = None, residences: Data = None) -> Any:
    """Say that each texture is resident. Given `residences`, return true and leave it alone, as C does."""
    names = read_names(n, textures)
    if not all(name in current().group.textures for name in names):
        raise invalid_value("one of the names is not a texture's")
    return np.ones(len(names), np.uint8) if residences is None else gl.GL_TRUE
