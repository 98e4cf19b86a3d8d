"""Sampler objects, which stand in for the filters and wraps of a unit's textures (OpenGL 3.3, section 3.8.2)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Numbers, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.capacity import MOST_OBJECTS
from immediate.core.commands.rules import check_index, command, generate_names, read_names
from immediate.core.commands.texture_objects import checked_parameter
from immediate.core.families import Family
from immediate.core.objects.textures import SAMPLER_DEFAULTS, SamplerObject
from immediate.core.state.context import Context, current
from immediate.core.state.table import IMAGE_UNIT_NAMES
from immediate.errors import invalid_operation
from immediate.generated import constants as gl

_SIZES = {name: len(default) for name, default in SAMPLER_DEFAULTS.items()}
SAMPLER_PARAMETER = Family("a sampler parameter", _SIZES, (gl.GL_TEXTURE_BORDER_COLOR,))
SAMPLER_PARAMETER_I = Family("a sampler parameter", _SIZES)


def _sampler(name: int) -> SamplerObject:
    if not (sampler := current().references.samplers.fetch(name)):
        raise invalid_operation(f"{name} is not a name from glGenSamplers")
    return sampler


@command("glSamplerParameter{f,i}{,v}", family=SAMPLER_PARAMETER)
@command("glSamplerParameterI{i,ui}v", family=SAMPLER_PARAMETER_I)
def sampler_parameter(context: Context, sampler: Unsigned, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of a sampler object."""
    found = _sampler(sampler)
    found.parameters.update(checked_parameter(context, pname, list(params[: _SIZES[pname]]), False))
    found.generation += 1
    context.objects_changed()


@command("glGetSamplerParameter{f,i}v", listed=False, family=SAMPLER_PARAMETER)
@command("glGetSamplerParameterI{i,ui}v", listed=False, family=SAMPLER_PARAMETER_I)
def get_sampler_parameter(context: Context, sampler: Unsigned, pname: GLenum) -> Answer:
    """Return a parameter of a sampler object."""
    return context.answer.of(_sampler(sampler).parameters[pname])


@command(listed=False)
def glGenSamplers(context: Context, count: Integer, samplers: Data = None) -> Any:
    """Make `count` sampler objects, and return their names."""
    objects = context.group.samplers
    names = np.ravel(generate_names(objects.names, count, None, MOST_OBJECTS))
    objects.update({name: SamplerObject() for name in names.tolist()})
    return deliver(names, samplers)


@command(listed=False)
def glDeleteSamplers(context: Context, count: Data, samplers: Data = None) -> None:
    """Delete sampler objects. Units that held one go back to their textures' own parameters."""
    for name in read_names(count, samplers):
        if name in context.group.samplers:
            context.references.samplers.rebind(name, 0)
            context.group.delete(context.group.samplers, name)


@command(listed=False)
def glIsSampler(context: Context, sampler: Unsigned) -> int:
    """Say whether the name is a sampler object's."""
    return int(sampler in context.group.samplers)


@command()
def glBindSampler(context: Context, unit: Unsigned, sampler: Unsigned) -> None:
    """Choose a unit's sampler object, or with 0, its textures' own parameters."""
    check_index(unit, len(IMAGE_UNIT_NAMES), "texture units")
    if sampler:
        _sampler(sampler)
    context.state.set((IMAGE_UNIT_NAMES[unit], gl.GL_SAMPLER_BINDING), sampler)
