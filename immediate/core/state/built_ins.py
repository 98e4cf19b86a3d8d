"""The built-in uniforms of old GLSL, as the std140 blocks of shaders/built_in_state.glsl."""

from typing import Any

import cython

from immediate.core.device.draws import UniformBlock
from immediate.core.state.matrices import invert
from immediate.core.state.table import COORDINATES, PLANE_NAMES, UNIT_NAMES
from immediate.core.state.uniforms import LIGHT_KEYS
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import doubles_from, doubles_of

if cython.compiled:
    from cython.cimports.libc.math import cos, sqrt
else:
    from math import cos, sqrt

_HALF_TURN = 3.141592653589793
# Sizes in doubles, and places among a light's values in uniforms.py.
_LIGHT_SIZE = 24
_MATERIAL_SIZE = 17
_POSITION = 12
_DIRECTION = 16
_CUTOFF = 19
_ATTENUATIONS = 20
_EXPONENT = 23


@cython.final
@cython.cclass
class BlockWriter:
    """Fills a new block from its start."""

    block: UniformBlock
    floats: cython.p_float
    length: cython.int
    work_array: Any
    product: cython.p_double  # Room for a matrix.
    inverse: cython.p_double

    def __init__(self, floats: cython.int) -> None:
        self.block = UniformBlock(bytearray(4 * floats))
        self.floats, self.length = self.block.floats, 0
        self.work_array = bytearray(8 * 32)
        self.product = doubles_of(self.work_array)
        self.inverse = doubles_from(self.product, 16)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def number(self, value: cython.double) -> cython.void:
        self.floats[self.length] = value
        self.length += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def numbers(self, values: cython.p_double, first: cython.int, count: cython.int) -> cython.void:
        i: cython.int
        for i in range(first, first + count):
            self.number(values[i])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def end_vector(self) -> cython.void:
        self.length += -self.length & 3

    @cython.cfunc
    @cython.exceptval(check=False)
    def matrix(self, matrix: cython.p_double, transposed: cython.bint) -> cython.void:
        i: cython.int
        for i in range(16):
            self.number(matrix[(i & 3) << 2 | i >> 2 if transposed else i])

    @cython.cfunc
    @cython.exceptval(check=False)
    def multiply(self, left: cython.p_double, right: cython.p_double) -> cython.p_double:
        i: cython.int
        for i in range(16):
            row: cython.int = i & 3
            column: cython.int = i - row
            first: cython.double = left[row] * right[column] + left[row + 4] * right[column + 1]
            self.product[i] = first + left[row + 8] * right[column + 2] + left[row + 12] * right[column + 3]
        return self.product

    @cython.cfunc
    def invert(self, matrix: cython.p_double) -> cython.p_double:
        """A singular matrix has no defined inverse, and drivers give the identity."""
        i: cython.int
        for i in range(0 if invert(matrix, self.inverse) else 16):
            self.inverse[i] = 0.0 if i % 5 else 1.0
        return self.inverse


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _length_or_one(x: cython.double, y: cython.double, z: cython.double) -> cython.double:
    return sqrt(x * x + y * y + z * z) or 1.0


def _matrices(data: Any) -> UniformBlock:
    modelview: cython.p_double = doubles_of(data)
    out: BlockWriter = BlockWriter(64)
    i: cython.int
    out.numbers(modelview, 0, 32)
    out.matrix(out.multiply(doubles_from(modelview, 16), modelview), False)
    # As drivers have it. For an affine matrix, this is the inverse transpose of the 3 x 3 part.
    inverse: cython.p_double = out.invert(modelview)
    for i in range(3):
        out.number(inverse[i])
        out.number(inverse[i + 4])
        out.number(inverse[i + 8])
        out.end_vector()
    out.number(1 / _length_or_one(inverse[2], inverse[6], inverse[10]))
    return out.block


def _inverses(data: Any) -> UniformBlock:
    modelview: cython.p_double = doubles_of(data)
    out: BlockWriter = BlockWriter(144)
    product: cython.p_double = out.multiply(doubles_from(modelview, 16), modelview)
    i: cython.int
    for i in range(3):
        matrix: cython.p_double = doubles_from(modelview, 16 * i) if i < 2 else product
        out.matrix(out.invert(matrix), False)
        out.matrix(matrix, True)
        out.matrix(out.inverse, True)
    return out.block


@cython.cfunc
def _write_light(out: BlockWriter, light: cython.p_double) -> None:
    length: cython.double = _length_or_one(light[_POSITION], light[_POSITION + 1], light[_POSITION + 2])
    x: cython.double = light[_POSITION] / length
    y: cython.double = light[_POSITION + 1] / length
    z: cython.double = light[_POSITION + 2] / length + 1
    length = _length_or_one(x, y, z)
    out.numbers(light, 0, _DIRECTION)
    out.number(x / length)
    out.number(y / length)
    out.number(z / length)
    out.number(1)
    out.numbers(light, _DIRECTION, 3)
    out.number(light[_EXPONENT])
    out.number(light[_CUTOFF])
    out.number(cos(light[_CUTOFF] * (_HALF_TURN / 180)))
    out.numbers(light, _ATTENUATIONS, 3)
    out.end_vector()


def _lighting(data: Any) -> UniformBlock:
    """A material has its emission, and then the three colours that a light also has."""
    materials: cython.p_double = doubles_of(data)
    ambient: cython.p_double = doubles_from(materials, 2 * _MATERIAL_SIZE)
    lights: cython.p_double = doubles_from(ambient, 4)
    out: BlockWriter = BlockWriter(52 + 56 * layout.LIGHTS)
    face: cython.int
    light: cython.int
    i: cython.int
    for face in range(0, 2 * _MATERIAL_SIZE, _MATERIAL_SIZE):
        out.numbers(materials, face, _MATERIAL_SIZE)
        out.end_vector()
    for light in range(layout.LIGHTS):
        _write_light(out, doubles_from(lights, _LIGHT_SIZE * light))
    out.numbers(ambient, 0, 4)
    for face in range(0, 2 * _MATERIAL_SIZE, _MATERIAL_SIZE):
        for i in range(3):
            out.number(materials[face + i] + materials[face + 4 + i] * ambient[i])
        out.number(materials[face + 11])  # The diffuse alpha.
    for face in range(0, 2 * _MATERIAL_SIZE, _MATERIAL_SIZE):
        for light in range(layout.LIGHTS):
            for i in range(12):
                out.number(lights[_LIGHT_SIZE * light + i] * materials[face + 4 + i])
    return out.block


def _parameters(data: Any) -> UniformBlock:
    values: cython.p_double = doubles_of(data)
    count: cython.int = len(data) // 8
    matrices: cython.int = 16 * layout.TEXTURE_UNITS
    fog: cython.int = count - 7
    out: BlockWriter = BlockWriter(count + 3 * matrices + 2)
    form: cython.int
    at: cython.int
    for form in range(4):  # As they are, inverted, transposed, and both.
        for at in range(0, matrices, 16):
            out.matrix(out.invert(doubles_from(values, at)) if form & 1 else doubles_from(values, at), form > 1)
    out.numbers(values, matrices, fog - matrices)
    out.end_vector()
    out.numbers(values, fog, 7)
    out.number(1 / (values[count - 1] - values[count - 2] or 1.0))
    return out.block


_MATRIX_KEYS = (gl.GL_MODELVIEW_MATRIX, gl.GL_PROJECTION_MATRIX)
_MATERIAL_NAMES = (gl.GL_EMISSION, gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_SPECULAR, gl.GL_SHININESS)
_LIGHTING_KEYS = (*[(face, name) for face in (gl.GL_FRONT, gl.GL_BACK) for name in _MATERIAL_NAMES], *LIGHT_KEYS)
_PARAMETER_KEYS = (
    *[(unit, gl.GL_TEXTURE_MATRIX) for unit in UNIT_NAMES],
    *[(plane, "equation") for plane in PLANE_NAMES],
    *[(unit, gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_COLOR) for unit in UNIT_NAMES],
    *[
        (unit, coordinate, plane)
        for plane in (gl.GL_EYE_PLANE, gl.GL_OBJECT_PLANE)
        for coordinate in COORDINATES
        for unit in UNIT_NAMES
    ],
    *(gl.GL_POINT_SIZE, gl.GL_POINT_SIZE_MIN, gl.GL_POINT_SIZE_MAX),
    *(gl.GL_POINT_FADE_THRESHOLD_SIZE, gl.GL_POINT_DISTANCE_ATTENUATION),
    *(gl.GL_FOG_COLOR, gl.GL_FOG_DENSITY, gl.GL_FOG_START, gl.GL_FOG_END),
)
# In the order of layout.BUILT_IN_BLOCKS: the state in each, and what lays it out.
BUILT_INS = (
    (_MATRIX_KEYS, _matrices),
    (_MATRIX_KEYS, _inverses),
    (_LIGHTING_KEYS, _lighting),
    (_PARAMETER_KEYS, _parameters),
)
