"""Sampler objects, which stand in for the filters and wraps of a unit's textures (OpenGL 3.3, section 3.8.2)."""

from __future__ import annotations

from typing import Any

from immediate.binding.annotations import GLenum, Integer, Numbers, Unsigned
from immediate.binding.answers import Answer
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.capacity import MOST_OBJECTS
from immediate.core.commands.rules import command, generate_names, read_names
from immediate.core.commands.texture_objects import parameter_of, sampler_named, set_parameter
from immediate.core.families import Family
from immediate.core.objects.parameterized import SAMPLER_DEFAULTS, SamplerObject
from immediate.core.state.context import Context
from immediate.generated import constants as gl

_SIZES = {name: len(default) for name, default in SAMPLER_DEFAULTS.items()}
SAMPLER_PARAMETER = Family("a sampler parameter", _SIZES, (gl.GL_TEXTURE_BORDER_COLOR,))
SAMPLER_PARAMETER_I = Family("a sampler parameter", _SIZES)


@command("glSamplerParameter{f,i}{,v}", family=SAMPLER_PARAMETER, queued=False)
@command("glSamplerParameterI{i,ui}v", family=SAMPLER_PARAMETER_I, queued=False)
def sampler_parameter(context: Context, sampler: Unsigned, pname: GLenum, params: Numbers) -> None:
    """Set a parameter of a sampler object."""
    found: SamplerObject = sampler_named(context, sampler)
    if set_parameter(context, found, pname, params, False):
        found.changed()
        context.objects_changed()


@command("glGetSamplerParameter{f,i}v", listed=False, family=SAMPLER_PARAMETER)
@command("glGetSamplerParameterI{i,ui}v", listed=False, family=SAMPLER_PARAMETER_I)
def get_sampler_parameter(context: Context, sampler: Unsigned, pname: GLenum) -> Answer:
    """Return a parameter of a sampler object."""
    return parameter_of(context, sampler_named(context, sampler), pname)


@command(listed=False)
def glGenSamplers(context: Context, count: Integer, samplers: Data = None) -> Any:
    """Make `count` sampler objects, and return their names."""
    objects = context.group.samplers
    names = generate_names(objects.names, count, None, MOST_OBJECTS).reshape(-1)
    objects.update({name: SamplerObject() for name in names.tolist()})
    return deliver(names, samplers)


@command(listed=False)
def glDeleteSamplers(context: Context, count: Data, samplers: Data = None) -> None:
    """Delete sampler objects. Units that held one go back to their textures' own parameters."""
    for name in read_names(count, samplers):
        if name in context.group.samplers:
            context.references.samplers.rebind(None, name, 0)
            context.group.delete(context.group.samplers, name)


@command(listed=False)
def glIsSampler(context: Context, sampler: Unsigned) -> int:
    """Say whether the name is a sampler object's."""
    return int(sampler in context.group.samplers)
