"""The texture state of a draw: macros for the fixed stages, and the textures that they sample."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence

from immediate.core.objects.textures import SamplerObject, Texture
from immediate.core.state.table import (
    BINDINGS,
    COORDINATES,
    ENVIRONMENT,
    FIXED_BINDINGS,
    GENERATORS,
    IMAGE_UNIT_NAMES,
    UNIT_NAMES,
    Key,
    Values,
)
from immediate.generated import constants as gl
from immediate.glsl.shading import Texturing
from immediate.glsl.sources import call, each, macro

_Getter = Callable[[Key], Sequence[float]]
_SAMPLERS = dict(
    zip(FIXED_BINDINGS, ("samplerCube", "sampler3D", "sampler2DRect", "sampler2D", "sampler1D"), strict=True)
)
_IDENTITY = [row == column for row in range(4) for column in range(4)]
_ARGUMENTS = {gl.GL_REPLACE: 1, gl.GL_INTERPOLATE: 3}


def _bias(unit: int) -> Key:
    return unit, gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS


def _binding_keys(units: Sequence[int], bindings: Mapping[int, int]) -> list[Key]:
    names = (gl.GL_SAMPLER_BINDING, *bindings.values())
    return [key for unit in units for key in (_bias(unit), *((unit, name) for name in names))]


ENVIRONMENT_KEYS: tuple[Key, ...] = (
    *((unit, gl.GL_TEXTURE_ENV, name) for unit in UNIT_NAMES for name in ENVIRONMENT),
    *((unit, name) for unit in UNIT_NAMES for name in GENERATORS),
    *((unit, name, gl.GL_TEXTURE_GEN_MODE) for unit in UNIT_NAMES for name in COORDINATES),
)
COARSE_ENVIRONMENT_KEYS = tuple((unit, gl.GL_TEXTURE_MATRIX) for unit in UNIT_NAMES)
TEXTURING_KEYS = (
    *((unit, target) for unit in UNIT_NAMES for target in FIXED_BINDINGS),
    *_binding_keys(UNIT_NAMES, FIXED_BINDINGS),
)
SAMPLING_KEYS = _binding_keys(IMAGE_UNIT_NAMES, BINDINGS)


def _texture_function(number: int, settings: Mapping[int, int]) -> str:
    if settings[gl.GL_TEXTURE_ENV_MODE] != gl.GL_COMBINE:
        return call("apply_texture", (number, settings[gl.GL_TEXTURE_ENV_MODE], "format", "color"))
    combiners, needed = [], 0
    for part in ("RGB", "ALPHA"):
        function, scale = (settings[getattr(gl, name)] for name in (f"GL_COMBINE_{part}", f"GL_{part}_SCALE"))
        sources, operands = (
            [settings[getattr(gl, f"GL_{kind}{n}_{part}")] for n in range(3)] for kind in ("SRC", "OPERAND")
        )
        combiners.append(call("Combiner", (function, call("ivec3", sources), call("ivec3", operands), f"{scale}.0")))
        for source in sources[: _ARGUMENTS.get(function, 2)]:
            needed |= 1 << source - gl.GL_TEXTURE0 if source in UNIT_NAMES else 0
    return call("combine", (number, needed, *combiners, "color"))


def environment(values: Values) -> str:
    text = ""
    for number, unit in enumerate(UNIT_NAMES):
        modes = [
            int(values[unit, switch][0] * values[unit, name, gl.GL_TEXTURE_GEN_MODE][0])
            for switch, name in zip(GENERATORS, COORDINATES, strict=True)
        ]
        settings = {name: int(values[unit, gl.GL_TEXTURE_ENV, name][0]) for name in ENVIRONMENT}
        text += macro(f"GENERATION{number}", call("ivec4", modes))
        text += macro(f"TRANSFORMED{number}", str(list(values[unit, gl.GL_TEXTURE_MATRIX]) != _IDENTITY).lower())
        text += macro(f"ENVIRONMENT{number}(format, color)", _texture_function(number, settings))
    return text


def _bound(
    unit: int, target: int, get: _Getter, textures: Mapping[int, Texture], samplers: Mapping[int, SamplerObject]
) -> tuple[Texture, SamplerObject | None]:
    texture = textures[int(get((unit, BINDINGS[target]))[0]) or -target]
    return texture, samplers.get(int(get((unit, gl.GL_SAMPLER_BINDING))[0])) if samplers else None


def sampled(
    unit: int, target: int, get: _Getter, textures: Mapping[int, Texture], samplers: Mapping[int, SamplerObject]
) -> Texture:
    texture, sampler = _bound(unit, target, get, textures, samplers)
    return texture.through(sampler)


def _enabled_targets(values: Values) -> Iterator[tuple[int, int]]:
    """Yield each unit that has a target enabled, with the one that takes precedence."""
    for unit in UNIT_NAMES:
        for target in FIXED_BINDINGS:
            if values[unit, target][0]:
                yield unit, target
                break


def texturing_objects(
    values: Values, textures: Mapping[int, Texture], samplers: Mapping[int, SamplerObject]
) -> list[Texture | SamplerObject]:
    """Return the objects that `texturing` reads."""
    pairs = [_bound(*enabled, values.__getitem__, textures, samplers) for enabled in _enabled_targets(values)]
    return [each for pair in pairs for each in pair if each]


def texturing(values: Values, textures: Mapping[int, Texture], samplers: Mapping[int, SamplerObject]) -> Texturing:
    """Describe the units in use. An incomplete texture turns its unit off."""
    rows, bindings = [], []
    for unit, target in _enabled_targets(values):
        number, texture = unit - gl.GL_TEXTURE0, sampled(unit, target, values.__getitem__, textures, samplers)
        if not texture.complete:
            continue
        clamped = texture.clamped_in_shader()
        graded = any(clamped) and texture.setting(gl.GL_TEXTURE_MIN_FILTER) != texture.setting(gl.GL_TEXTURE_MAG_FILTER)
        sampler = _SAMPLERS[target] + "Shadow" * texture.compares
        format = gl.GL_RGB if texture.sampled_format == gl.GL_RG else texture.sampled_format
        rows.append((number, sampler, format, call("bvec3", clamped), str(graded).lower()))
        bindings.append((number, target, texture.storage, texture.sampler(values[_bias(unit)][0], shader_clamps=True)))
    units = tuple(binding[0] for binding in bindings)
    macros = each("EACH_UNIT", rows) + macro("TEXTURED", sum(1 << n for n in units))
    return Texturing(sys.intern(macros), units, tuple(bindings))  # The backend finds a variant by identity.
