"""The texture state of a draw: macros for the environments and lookups of the fixed stages."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Mapping, Sequence

from immediate.core.objects.parameterized import SamplerObject
from immediate.core.objects.textures import Texture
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
from immediate.glsl.sources import call, each, macro

_Getter = Callable[[Key], Sequence[float]]
_SAMPLERS = dict(
    zip(FIXED_BINDINGS, ("samplerCube", "sampler3D", "sampler2DRect", "sampler2D", "sampler1D"), strict=True)
)
_IDENTITY = [row == column for row in range(4) for column in range(4)]
_ARGUMENTS = {gl.GL_REPLACE: 1, gl.GL_INTERPOLATE: 3}

ENVIRONMENT_KEYS: tuple[Key, ...] = (
    *((unit, gl.GL_TEXTURE_ENV, name) for unit in UNIT_NAMES for name in ENVIRONMENT),
    *((unit, name) for unit in UNIT_NAMES for name in GENERATORS),
    *((unit, name, gl.GL_TEXTURE_GEN_MODE) for unit in UNIT_NAMES for name in COORDINATES),
)
COARSE_ENVIRONMENT_KEYS = tuple((unit, gl.GL_TEXTURE_MATRIX) for unit in UNIT_NAMES)
SAMPLING_KEYS = (
    *((unit, gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS) for unit in IMAGE_UNIT_NAMES),
    *((unit, name) for unit in IMAGE_UNIT_NAMES for name in (gl.GL_SAMPLER_BINDING, *BINDINGS.values())),
)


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


def sampled(
    unit: int, target: int, get: _Getter, textures: Mapping[int, Texture], samplers: Mapping[int, SamplerObject]
) -> Texture:
    texture = textures[int(get((unit, BINDINGS[target]))[0]) or -target]
    return texture.through(samplers.get(int(get((unit, gl.GL_SAMPLER_BINDING))[0])))


@functools.lru_cache(maxsize=4096)
def unit_macros(lookups: tuple[tuple[int, ...], ...]) -> tuple[str, tuple[int, ...]]:
    """Return the macros for the lookups that sampled_textures.py has found, and the numbers of their units."""
    rows = []
    for number, target, compares, format, axes, graded, _ in lookups:
        sampler, clamped = _SAMPLERS[target] + "Shadow" * compares, [bool(axes >> axis & 1) for axis in range(3)]
        format = gl.GL_RGB if format == gl.GL_RG else format
        rows.append((number, sampler, format, call("bvec3", clamped), str(bool(graded)).lower()))
    units = tuple(lookup[0] for lookup in lookups)
    macros = each("EACH_UNIT", rows) + macro("TEXTURED", sum(1 << n for n in units))
    macros += macro("EMULATES_SAMPLING", any(lookup[-1] for lookup in lookups))
    return sys.intern(macros), units  # The backend finds a variant by identity.
