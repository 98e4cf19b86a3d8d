"""Lay out the Lights block of shaders/uniforms.glsl, with all that is the same for every vertex worked out.

It lists the enabled lights by kind. So a shader variant depends on how many there are of each, whatever their numbers.
"""

from typing import Any

import cython

from immediate.core.device.draws import UniformBlock
from immediate.glsl.layout import LIGHTS
from immediate.memory import doubles_from, doubles_of, floats_from

if cython.compiled:
    from cython.cimports.libc.math import cos, sqrt
else:
    from math import cos, sqrt

# A light's kind is the sum of these.
_POSITIONAL = 1
_SPOT = 2
_KINDS = 4

# The values of state.uniforms.LIGHT_KEYS are the scene's ambient colour, and then this many for each light.
_LIGHT_SIZE = 24
_DIFFUSE = 4
_SPECULAR = 8
_POSITION = 12
_SPOT_DIRECTION = 16
_SPOT_CUTOFF = 19
_ATTENUATION = 20
_SPOT_EXPONENT = 23
_SWITCHES = 4 + LIGHTS * _LIGHT_SIZE  # Whether each is enabled.
_HALFWAY = 20  # In the block, where the attenuation is beside the colours.
_DEGREE = 0.017453292519943295


@cython.cfunc
@cython.exceptval(check=False)
def _write_unit_vector(target: cython.p_float, x: cython.double, y: cython.double, z: cython.double) -> cython.void:
    length: cython.double = sqrt(x * x + y * y + z * z) or 1
    target[0], target[1], target[2] = x / length, y / length, z / length


@cython.cfunc
@cython.exceptval(check=False)
def _write_light(target: cython.p_float, light: cython.p_double, kind: cython.int) -> cython.void:
    i: cython.int
    for i in range(3):
        target[i], target[_DIFFUSE + i], target[_SPECULAR + i] = light[i], light[_DIFFUSE + i], light[_SPECULAR + i]
        target[4 * i + 3] = light[_ATTENUATION + i]
    place: cython.p_float = floats_from(target, _POSITION)
    if kind & _POSITIONAL:
        for i in range(3):
            place[i] = light[_POSITION + i] / light[_POSITION + 3]
    else:
        _write_unit_vector(place, light[_POSITION], light[_POSITION + 1], light[_POSITION + 2])
        z: cython.double = place[2]
        _write_unit_vector(floats_from(target, _HALFWAY), place[0], place[1], z + 1)
    if kind & _SPOT:
        aim: cython.p_double = doubles_from(light, _SPOT_DIRECTION)
        _write_unit_vector(floats_from(target, _SPOT_DIRECTION), aim[0], aim[1], aim[2])
        place[3], target[_SPOT_CUTOFF] = light[_SPOT_EXPONENT], cos(_DEGREE * light[_SPOT_CUTOFF])


def lights_block(data: Any) -> UniformBlock:
    """Build the block from the values of state.uniforms.BLOCK_LIGHTS."""
    built: UniformBlock = UniformBlock(bytearray(4 * _SWITCHES))
    block, values = built.floats, doubles_of(data)
    at: cython.int = 4
    kind: cython.int
    number: cython.int
    i: cython.int
    for i in range(3):
        block[i] = values[i]
    for kind in range(_KINDS):
        for number in range(LIGHTS):
            light: cython.p_double = doubles_from(values, 4 + number * _LIGHT_SIZE)
            own_kind: cython.int = _POSITIONAL * (light[_POSITION + 3] != 0) + _SPOT * (light[_SPOT_CUTOFF] != 180)
            if values[_SWITCHES + number] and own_kind == kind:
                _write_light(floats_from(block, at), light, kind)
                at += _LIGHT_SIZE
                if not kind:  # Its ambient light is the same everywhere.
                    for i in range(3):
                        block[i] += light[i]
    return built
