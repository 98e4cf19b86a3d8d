"""Filters and wraps live in sampler objects, so changing one needs no flush."""

import ctypes

import cython

from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.glsl.shading import Sampler
from immediate.memory import address_of, copy_doubles, doubles_of, local_doubles

MOST_SAMPLERS = 1 << 8

# A Sampler has a double for each of these parameters. Then come the border colour, whether that is of integers, and
# the kind of texel if OpenGL ES may be unable to filter it.
SAMPLER_PARAMETERS = (
    *(gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER),
    *(gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T, gl.GL_TEXTURE_WRAP_R),
    *(gl.GL_TEXTURE_MIN_LOD, gl.GL_TEXTURE_MAX_LOD, gl.GL_TEXTURE_LOD_BIAS),
    *(gl.GL_TEXTURE_COMPARE_MODE, gl.GL_TEXTURE_COMPARE_FUNC, gl.GL_TEXTURE_MAX_ANISOTROPY_EXT),
)
MIN_FILTER_AT = 0
MAG_FILTER_AT = 1
WRAPS_AT = 2
LOD_BIAS_AT = 7
COMPARE_MODE_AT = 8
COMPARE_FUNC_AT = 9
ANISOTROPY_AT = 10
BORDER_AT = 11
INTEGER_BORDER_AT = 15
KIND_AT = 16
SAMPLER_LENGTH = 17
DEPTH_TEXELS = 1
FLOAT_TEXELS = 2  # Of 32 bits.


@cython.cfunc
def without_comparison(sampler: Sampler) -> Sampler:
    return sampler[: 8 * COMPARE_MODE_AT] + bytes(8) + sampler[8 * COMPARE_MODE_AT + 8 :]  # GL_NONE is zero.


@cython.final
@cython.cclass
class Samplers:
    scope: DriverScope
    most: cython.Py_ssize_t
    names: dict[Sampler, int]

    def __init__(self, scope: DriverScope) -> None:
        self.scope, self.most, self.names = scope, MOST_SAMPLERS, {}

    @cython.cfunc
    def name(self, sampler: Sampler) -> cython.uint:
        return self.names.get(sampler) or self.create(sampler)

    @cython.cfunc
    def create(self, sampler: Sampler) -> int:
        name: cython.uint = self.scope.objects.generate("Samplers", self.scope.driver.owned)
        values = local_doubles(SAMPLER_LENGTH)
        i: cython.int
        self.names[sampler] = name
        copy_doubles(values, doubles_of(sampler), SAMPLER_LENGTH)
        if self.scope.embedded:
            self.adapt(values)
        for i in range(ANISOTROPY_AT + (values[ANISOTROPY_AT] > 1)):  # A driver may lack that one.
            if i != LOD_BIAS_AT or not self.scope.embedded:
                self.scope.functions.glSamplerParameterf(name, SAMPLER_PARAMETERS[i], values[i])
        if not self.scope.capabilities.border_clamp:
            return name
        color = [values[BORDER_AT + i] for i in range(4)]
        if values[INTEGER_BORDER_AT] and not self.scope.embedded:
            border = bytes((ctypes.c_int * 4)(*map(int, color)))
            self.scope.functions.glSamplerParameterIiv(name, gl.GL_TEXTURE_BORDER_COLOR, address_of(border))
        else:
            border = bytes((ctypes.c_float * 4)(*color))
            self.scope.functions.glSamplerParameterfv(name, gl.GL_TEXTURE_BORDER_COLOR, address_of(border))
        return name

    @cython.cfunc
    def adapt(self, values: cython.p_double) -> None:
        """Leave what OpenGL ES takes. A texture that it cannot filter would be incomplete."""
        i: cython.int
        for i in range(WRAPS_AT, WRAPS_AT + 3):
            if values[i] == gl.GL_CLAMP_TO_BORDER and not self.scope.capabilities.border_clamp:
                values[i] = gl.GL_CLAMP_TO_EDGE
        floats: cython.bint = values[KIND_AT] == FLOAT_TEXELS and not self.scope.capabilities.float_filtering
        if floats or (values[KIND_AT] == DEPTH_TEXELS and not values[COMPARE_MODE_AT]):
            values[MIN_FILTER_AT] = (
                gl.GL_NEAREST_MIPMAP_NEAREST if values[MIN_FILTER_AT] > gl.GL_LINEAR else gl.GL_NEAREST
            )
            values[MAG_FILTER_AT] = gl.GL_NEAREST

    @cython.cfunc
    def trim(self) -> cython.bint:
        """Drop the oldest beyond the limit, and say whether there were any."""
        surplus: cython.bint = len(self.names) > self.most
        while len(self.names) > self.most:
            self.scope.objects.delete("Samplers", self.names.pop(next(iter(self.names))))
        return surplus
