"""The state in each uniform block, in the order of shaders/uniforms.glsl and of glsl.layout.FIXED_BLOCKS."""

from __future__ import annotations

from immediate.core.state.table import COORDINATES, LIGHT_NAMES, PLANE_NAMES, UNIT_NAMES, Key
from immediate.generated import constants as gl

_LIGHT = (
    *(gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR, gl.GL_POSITION, gl.GL_SPOT_DIRECTION, gl.GL_SPOT_CUTOFF),
    *(gl.GL_CONSTANT_ATTENUATION, gl.GL_LINEAR_ATTENUATION, gl.GL_QUADRATIC_ATTENUATION, gl.GL_SPOT_EXPONENT),
)


def _unit(unit: int) -> list[Key]:
    planes = [(unit, name, plane) for plane in (gl.GL_OBJECT_PLANE, gl.GL_EYE_PLANE) for name in COORDINATES]
    return [(unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_COLOR), *planes]


TEXTURE_MATRICES = tuple((unit, gl.GL_TEXTURE_MATRIX) for unit in UNIT_NAMES)
LIGHT_KEYS = (gl.GL_LIGHT_MODEL_AMBIENT, *((light, name) for light in LIGHT_NAMES for name in _LIGHT))
BLOCK_LIGHTS = (*LIGHT_KEYS, *LIGHT_NAMES)  # state/lights.py lays these out.
SCENE = (
    *(gl.GL_FOG_COLOR, gl.GL_FOG_START, gl.GL_FOG_END, gl.GL_FOG_DENSITY, gl.GL_ALPHA_TEST_REF),
    *(gl.GL_DEPTH_RANGE, gl.GL_POLYGON_OFFSET_FACTOR, gl.GL_POLYGON_OFFSET_UNITS, gl.GL_LINE_WIDTH, gl.GL_POINT_SIZE),
    *(gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE_MAX, gl.GL_POINT_DISTANCE_ATTENUATION, gl.GL_POINT_FADE_THRESHOLD_SIZE),
    *(gl.GL_LINE_STIPPLE_PATTERN, gl.GL_LINE_STIPPLE_REPEAT),
)
PLANES = (
    *((plane, "equation") for plane in PLANE_NAMES),
    *(key for unit in UNIT_NAMES for key in _unit(unit)),
    "polygon stipple",
)
