"""The textures that the fixed stages sample.

Their part of the pipeline is remembered by a description of each lookup, and not by the names that are bound. So it is
found again after a parameter has been changed back, and no change to a texture outdates it.
"""

from typing import Any

import cython
import numpy as np

from immediate.core.device.samplers import BORDER_AT, LOD_BIAS_AT, SAMPLER_LENGTH, WRAPS_AT
from immediate.core.device.texture_targets import dimensions_of
from immediate.core.objects.parameterized import SamplerObject
from immediate.core.objects.textures import Texture
from immediate.core.state.table import FIXED_BINDINGS, UNIT_NAMES
from immediate.core.state.texturing import unit_macros
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.layout import GRADED
from immediate.glsl.shading import Binding, Texturing
from immediate.memory import bytes_of_doubles, doubles_from, doubles_of, floats_of, longs_of, whole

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
# A lookup has the numbers that `unit_macros` takes, the driver's name for the texture, and a Sampler.
_EMULATED = 6
_STORAGE = 7
_SAMPLER = 8
_LOOKUP_LENGTH = 25


@cython.cfunc
def new_texturing(macros: str, units: tuple[int, ...], bindings: tuple[Binding, ...]) -> Texturing:
    return tuple.__new__(Texturing, (macros, units, bindings))  # Its own constructor is a Python function.


@cython.final
@cython.cclass
class SampledTextures:
    textures: dict[int, Texture]
    samplers: dict[int, SamplerObject]
    lacks_bias: cython.bint  # The driver does, so shaders/emulated_sampling.glsl stands in.
    lacks_border: cython.bint
    lookups_array: Any
    lookups: cython.p_double
    bits: cython.p_longlong  # These two are the same memory.
    halves: cython.p_float

    def __init__(
        self,
        textures: dict[int, Texture],
        samplers: dict[int, SamplerObject],
        lacks_bias: cython.bint,
        lacks_border: cython.bint,
    ) -> None:
        self.textures, self.samplers = textures, samplers
        self.lacks_bias, self.lacks_border = lacks_bias, lacks_border
        self.lookups_array = np.zeros(layout.TEXTURE_UNITS * _LOOKUP_LENGTH)
        self.lookups = doubles_of(self.lookups_array)
        self.bits, self.halves = longs_of(self.lookups_array), floats_of(self.lookups_array)

    @cython.cfunc
    def describe(self, values: cython.p_double) -> cython.int:
        """Fill `lookups` for the values of TEXTURING_KEYS, and return how many numbers that takes."""
        length: cython.int = 0
        unit: cython.int
        i: cython.int
        for unit in range(layout.TEXTURE_UNITS):
            for i in range(_TARGET_COUNT):
                if values[_UNIT_VALUES * unit + i]:
                    length += self.describe_unit(unit, i, doubles_from(values, _UNIT_VALUES * unit), length)
                    break
        return length

    @cython.cfunc
    def describe_unit(
        self, unit: cython.int, target: cython.int, values: cython.p_double, at: cython.int
    ) -> cython.int:
        """An incomplete texture turns its unit off."""
        texture: Texture = self.textures[whole(values[_TARGET_COUNT + target]) or -_TARGETS[target]]
        if values[_UNIT_SAMPLER]:
            texture = texture.through(self.samplers.get(whole(values[_UNIT_SAMPLER])))
        if not texture.is_complete():
            return 0
        lookup: cython.p_double = doubles_from(self.lookups, at)
        clamped: cython.int = texture.clamped_in_shader()
        lookup[0], lookup[1], lookup[2], lookup[3] = unit, texture.target, texture.compares(), texture.sampled_format()
        lookup[4], lookup[5] = clamped & ~GRADED, clamped & GRADED != 0
        lookup[_STORAGE] = texture.storage
        texture.describe_sampler(doubles_from(lookup, _SAMPLER), values[_UNIT_BIAS], clamped)
        lookup[_EMULATED] = self.lacks_bias and lookup[_SAMPLER + LOD_BIAS_AT] != 0
        if self.lacks_border and _find_border(texture, doubles_from(lookup, _SAMPLER)):
            lookup[_EMULATED] = True
        return _LOOKUP_LENGTH


@cython.cfunc
def _find_border(texture: Texture, sampler: cython.p_double) -> cython.bint:
    """Leave a border only on the axes that a texture has, in the colour that a lookup finds. Say if any has one."""
    axes: cython.int = 0 if texture.target == gl.GL_TEXTURE_CUBE_MAP else dimensions_of(texture.target)
    found: cython.bint = False
    i: cython.int
    for i in range(3):
        if sampler[WRAPS_AT + i] == gl.GL_CLAMP_TO_BORDER and i >= axes:
            sampler[WRAPS_AT + i] = gl.GL_CLAMP_TO_EDGE
        found |= sampler[WRAPS_AT + i] == gl.GL_CLAMP_TO_BORDER
    if found and not texture.compares():
        stored = [sampler[BORDER_AT + i] for i in range(4)]
        for i, name in enumerate(texture.settings()[:4]):
            sampler[BORDER_AT + i] = stored[name - gl.GL_RED] if name > gl.GL_ONE else name
    return found


def texturing_of(data: Any) -> Texturing:
    """Build it from the bytes of the lookups."""
    rows: list[Any] = []
    bindings: list[Any] = []
    at: cython.int
    for at in range(0, len(data) // 8, _LOOKUP_LENGTH):
        lookup: cython.p_double = doubles_from(doubles_of(data), at)
        rows.append(tuple([whole(lookup[i]) for i in range(_STORAGE)]))
        sampler = bytes_of_doubles(doubles_from(lookup, _SAMPLER), SAMPLER_LENGTH)
        bindings.append((whole(lookup[0]), whole(lookup[1]), whole(lookup[_STORAGE]), sampler))
    macros, units = unit_macros(tuple(rows))
    return new_texturing(macros, units, tuple(bindings))
