"""The textures that the fixed stages sample. These functions take the values of TEXTURING_KEYS, as doubles."""

from typing import Any

import cython

from immediate.core.device.samplers import MAG_FILTER_AT, MIN_FILTER_AT
from immediate.core.objects.parameterized import SamplerObject
from immediate.core.objects.textures import Texture
from immediate.core.state.table import FIXED_BINDINGS, UNIT_NAMES
from immediate.core.state.texturing import unit_macros
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.shading import Binding, Texturing
from immediate.memory import doubles_of, whole

# For each unit: whether each target is enabled, in the order of precedence; their bindings; the sampler; the bias.
TEXTURING_KEYS = tuple(
    [
        (unit, *key)
        for unit in UNIT_NAMES
        for key in [
            *[(name,) for name in (*FIXED_BINDINGS, *FIXED_BINDINGS.values(), gl.GL_SAMPLER_BINDING)],
            (gl.GL_TEXTURE_FILTER_CONTROL, gl.GL_TEXTURE_LOD_BIAS),
        ]
    ]
)
_TARGETS = cython.declare(tuple, tuple(FIXED_BINDINGS))
_TARGET_COUNT = 5
_UNIT_SAMPLER = 10
_UNIT_BIAS = 11
_UNIT_VALUES = 12


@cython.cfunc
def new_texturing(macros: str, units: tuple[int, ...], bindings: tuple[Binding, ...]) -> Texturing:
    return tuple.__new__(Texturing, (macros, units, bindings))  # Its own constructor is a Python function.


@cython.final
@cython.cclass
class SampledTextures:
    textures: dict[int, Texture]
    samplers: dict[int, SamplerObject]

    def __init__(self, textures: dict[int, Texture], samplers: dict[int, SamplerObject]) -> None:
        self.textures, self.samplers = textures, samplers

    @cython.cfunc
    def texture_on(self, values: cython.p_double, unit: cython.int) -> Texture | None:
        """Return the texture of the enabled target that takes precedence."""
        i: cython.int
        for i in range(_TARGET_COUNT):
            if values[_UNIT_VALUES * unit + i]:
                return self.textures[whole(values[_UNIT_VALUES * unit + _TARGET_COUNT + i]) or -_TARGETS[i]]
        return None

    @cython.cfunc
    def sampler_on(self, values: cython.p_double, unit: cython.int) -> SamplerObject | None:
        return self.samplers.get(whole(values[_UNIT_VALUES * unit + _UNIT_SAMPLER])) if self.samplers else None

    def objects(self, data: Any) -> list[Texture | SamplerObject]:
        """Return the objects that `texturing` reads."""
        values: cython.p_double = doubles_of(data)
        found: list[Any] = []
        unit: cython.int
        for unit in range(layout.TEXTURE_UNITS):
            texture: Texture | None = self.texture_on(values, unit)
            if texture is not None:
                sampler: SamplerObject | None = self.sampler_on(values, unit)
                found += (texture,) if sampler is None else (texture, sampler)
        return found

    def texturing(self, data: Any) -> Texturing:
        """Describe the units in use. An incomplete texture turns its unit off."""
        values: cython.p_double = doubles_of(data)
        rows: list[Any] = []
        bindings: list[Any] = []
        unit: cython.int
        for unit in range(layout.TEXTURE_UNITS):
            texture: Texture | None = self.texture_on(values, unit)
            if texture is not None:
                texture = texture.through(self.sampler_on(values, unit))
            if texture is None or not texture.is_complete():
                continue
            clamped: cython.int = texture.clamped_in_shader()
            graded: cython.bint = clamped != 0 and texture.values[MIN_FILTER_AT] != texture.values[MAG_FILTER_AT]
            rows.append((unit, texture.target, texture.compares(), texture.sampled_format(), clamped, graded))
            sampler = texture.sampler(values[_UNIT_VALUES * unit + _UNIT_BIAS], True)
            bindings.append((unit, texture.target, texture.storage, sampler))
        macros, units = unit_macros(tuple(rows))
        return new_texturing(macros, units, tuple(bindings))
