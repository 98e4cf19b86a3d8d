"""The built-in uniforms of old GLSL, as the std140 blocks of shaders/built_in_state.glsl."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from immediate.binding.arguments import Array
from immediate.core.state.table import COORDINATES, LIGHT_NAMES, PLANE_NAMES, UNIT_NAMES, Key, Values
from immediate.core.state.uniforms import LIGHTS, PLANES, TRANSFORMS
from immediate.generated import constants as gl

_MATRICES = (gl.GL_MODELVIEW_MATRIX, gl.GL_PROJECTION_MATRIX)
_FACES = (gl.GL_FRONT, gl.GL_BACK)
_COLORS = (gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR)
_MATERIAL = (gl.GL_EMISSION, *_COLORS, gl.GL_SHININESS)
_ATTENUATIONS = (gl.GL_CONSTANT_ATTENUATION, gl.GL_LINEAR_ATTENUATION, gl.GL_QUADRATIC_ATTENUATION)
_POINT = (
    *(gl.GL_POINT_SIZE, gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE_MAX),
    *(gl.GL_POINT_FADE_THRESHOLD_SIZE, gl.GL_POINT_DISTANCE_ATTENUATION),
)
_FOG = (gl.GL_FOG_COLOR, gl.GL_FOG_DENSITY, gl.GL_FOG_START, gl.GL_FOG_END)


def _block(members: Iterable[ArrayLike]) -> bytes:
    """Each member is padded to whole vectors."""
    with np.errstate(all="ignore"):
        parts = [np.asarray(member, np.float32).tobytes() for member in members]
    return b"".join(part + bytes(-len(part) % 16) for part in parts)


def _joined(values: Values, keys: Iterable[Key]) -> list[float]:
    return [value for key in keys for value in values[key]]


def _inverse(matrix: Array) -> Array:
    """A singular matrix has no defined inverse. Drivers give the identity."""
    try:
        return np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return np.identity(len(matrix))


def _derived(matrix: Array) -> tuple[Array, ...]:
    inverse = _inverse(matrix)
    return inverse, matrix.T, inverse.T


def _transforms(values: Values) -> tuple[Array, ...]:
    """Each row of these holds a column of OpenGL's, so products go the other way round."""
    modelview, projection = (np.reshape(values[key], (4, 4)) for key in _MATRICES)
    with np.errstate(all="ignore"):
        return modelview, projection, modelview @ projection


def _matrices(values: Values) -> bytes:
    transforms = _transforms(values)
    normal = _inverse(transforms[0]).T[:3, :3]  # As drivers have it. For an affine matrix, that of the 3 x 3 part.
    return _block([*transforms, *normal, 1 / (math.hypot(*normal[2]) or 1)])


def _inverses(values: Values) -> bytes:
    return _block(derived for matrix in _transforms(values) for derived in _derived(matrix))


def _unit(vector: Sequence[float]) -> list[float]:
    length = math.hypot(*vector) or 1
    return [value / length for value in vector]


def _light_source(values: Values, light: int) -> list[float]:
    x, y, z = _unit(values[light, gl.GL_POSITION][:3])
    [cutoff] = values[light, gl.GL_SPOT_CUTOFF]
    return [
        *_joined(values, ((light, name) for name in (*_COLORS, gl.GL_POSITION))),
        *(*_unit((x, y, z + 1)), 1),
        *_joined(values, ((light, name) for name in (gl.GL_SPOT_DIRECTION, gl.GL_SPOT_EXPONENT))),
        *(cutoff, math.cos(math.radians(cutoff))),
        *_joined(values, ((light, name) for name in _ATTENUATIONS)),
    ]


def _scene_color(values: Values, face: int) -> list[float]:
    rows = zip(
        values[face, gl.GL_EMISSION], values[face, gl.GL_AMBIENT], values[gl.GL_LIGHT_MODEL_AMBIENT], strict=True
    )
    return [*[emission + ambient * scene for emission, ambient, scene in rows][:3], values[face, gl.GL_DIFFUSE][3]]


def _lighting(values: Values) -> bytes:
    lights = np.array([_joined(values, ((light, name) for name in _COLORS)) for light in LIGHT_NAMES])
    with np.errstate(all="ignore"):
        products = [lights * _joined(values, ((face, name) for name in _COLORS)) for face in _FACES]
    return _block(
        [
            *(_joined(values, ((face, name) for name in _MATERIAL)) for face in _FACES),
            *(_light_source(values, light) for light in LIGHT_NAMES),
            values[gl.GL_LIGHT_MODEL_AMBIENT],
            *(_scene_color(values, face) for face in _FACES),
            *products,
        ]
    )


def _parameters(values: Values) -> bytes:
    matrices = [np.reshape(values[unit, gl.GL_TEXTURE_MATRIX], (4, 4)) for unit in UNIT_NAMES]
    fog = _joined(values, _FOG)
    return _block(
        [
            matrices,
            *zip(*map(_derived, matrices), strict=True),
            *(values[plane, "equation"] for plane in PLANE_NAMES),
            *(values[unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_COLOR] for unit in UNIT_NAMES),
            *(
                values[unit, coordinate, plane]
                for plane in (gl.GL_EYE_PLANE, gl.GL_OBJECT_PLANE)
                for coordinate in COORDINATES
                for unit in UNIT_NAMES
            ),
            _joined(values, _POINT),
            [*fog, 1 / (fog[-1] - fog[-2] or 1)],
        ]
    )


# In the order of backend.draws.BUILT_IN_BLOCKS: the state in each, and what lays it out.
BUILT_INS: tuple[tuple[Sequence[Key], Callable[[Values], bytes]], ...] = (
    (_MATRICES, _matrices),
    (_MATRICES, _inverses),
    ((*LIGHTS, *((face, name) for face in _FACES for name in _MATERIAL)), _lighting),
    ((*TRANSFORMS[1:], *PLANES, *_POINT, *_FOG), _parameters),
)
