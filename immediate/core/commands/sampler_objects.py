"""Sampler objects, which stand in for the filters and wraps of a unit's textures (OpenGL 3.3, section 3.8.2)."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import Data, Integer, Unsigned, deliver
from immediate.core.commands.capacity import MOST_OBJECTS
from immediate.core.commands.families import Parameters
from immediate.core.commands.indexed_state import check_index
from immediate.core.commands.rules import command, generate_names, read_names, unlisted
from immediate.core.commands.texture_objects import checked_parameter
from immediate.core.objects.textures import SAMPLER_DEFAULTS, SamplerObject
from immediate.core.state.context import current
from immediate.core.state.table import IMAGE_UNIT_NAMES
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

SAMPLER_PARAMETER = Parameters(
    "a sampler parameter",
    {name: len(default) for name, default in SAMPLER_DEFAULTS.items()},
    (gl.GL_TEXTURE_BORDER_COLOR,),
)
SAMPLER_PARAMETER_I = dataclasses.replace(SAMPLER_PARAMETER, colors=())


def _sampler(name: int) -> SamplerObject:
    if not (sampler := current().references.samplers.fetch(name)):
        raise invalid_operation(f"{name} is not a name from glGenSamplers")
    return sampler


def set_sampler_parameter(sampler: int, name: int, values: list[float]) -> None:
    found = _sampler(sampler)
    found.parameters.update(checked_parameter(name, values))
    found.generation += 1
    current().objects_changed()


def get_sampler_parameter(sampler: int, name: int) -> Sequence[float]:
    return _sampler(sampler).parameters[name]


get_sampler_parameter_i = get_sampler_parameter


@unlisted
def glGenSamplers(count: Integer, samplers: Data = None) -> Any:
    """Make `count` sampler objects, and return their names."""
    objects = current().group.samplers
    names = np.ravel(generate_names(objects.names, count, None, MOST_OBJECTS))
    objects.update({name: SamplerObject() for name in names.tolist()})
    return deliver(names, samplers)


@unlisted
def glDeleteSamplers(count: Data, samplers: Data = None) -> None:
    """Delete sampler objects. Units that held one go back to their textures' own parameters."""
    context = current()
    for name in read_names(count, samplers):
        if name in context.group.samplers:
            context.references.samplers.rebind(name, 0)
            context.group.delete(context.group.samplers, name)


@unlisted
def glIsSampler(sampler: Unsigned) -> int:
    """Say whether the name is a sampler object's."""
    return int(sampler in current().group.samplers)


@command
def glBindSampler(unit: Unsigned, sampler: Unsigned) -> None:
    """Choose a unit's sampler object, or with 0, its textures' own parameters."""
    check_index(unit, len(IMAGE_UNIT_NAMES), "texture units")
    if sampler:
        _sampler(sampler)
    current().state.set((IMAGE_UNIT_NAMES[unit], gl.GL_SAMPLER_BINDING), sampler)
