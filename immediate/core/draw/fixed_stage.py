"""The fixed vertex stage on the CPU, as shaders/fixed_vertex.glsl has it (OpenGL 2.1, section 2.11).

It serves what the program gets back: the raster position, selection and feedback. Nothing is drawn from its results.
"""

from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import clamp
from immediate.core.device.vertex_rows import (
    BACK_COLOR,
    EYE_DISTANCE,
    FIRST_COORDINATES,
    FIRST_PLANES,
    FRONT_COLOR,
    FRONT_SECONDARY,
)
from immediate.core.draw.palette import Palette
from immediate.core.draw.vertex_lighting import dot_product, light_face, write_direction
from immediate.core.state.matrices import invert, row_times
from immediate.core.state.places import FIRST_PLANE_OFFSET, GENERATION_PLACES, UNIT_PLACES, place_of
from immediate.core.state.table import GENERATORS, UNIT_NAMES
from immediate.core.state.values import COORDINATES_CHANGED, State
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.memory import copy_floats, doubles_from, doubles_of, floats_from, local_doubles, local_floats, quotient

if cython.compiled:
    from cython.cimports.libc.math import sqrt
else:
    from math import sqrt


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _plane_times(plane: cython.p_double, point: cython.p_double) -> cython.double:
    return dot_product(plane, point) + plane[3] * point[3]


@cython.final
@cython.cclass
class FixedStage:
    """It reads the present state, so a vertex must pass it before that can change. `start` follows any change."""

    state: State
    palette: Palette  # It has the material of each vertex.
    modelview: cython.p_double
    projection: cython.p_double
    planes: cython.int  # A bit for each enabled clip plane.
    changing_units: cython.int  # A bit for each texture unit that does not pass its coordinates on as they are.
    numbers_array: Any
    normal_matrix: cython.p_double  # Each row of its upper left part starts at a multiple of 4.
    has_normal_matrix: cython.bint
    # The vertex that was last placed.
    given: cython.p_double
    eye: cython.p_double

    def __init__(self, state: State, palette: Palette) -> None:
        self.state, self.palette = state, palette
        self.modelview = doubles_from(state.values, place_of(gl.GL_MODELVIEW_MATRIX))
        self.projection = doubles_from(state.values, place_of(gl.GL_PROJECTION_MATRIX))
        keys = [(unit, name) for unit in UNIT_NAMES for name in (gl.GL_TEXTURE_MATRIX, *GENERATORS)]
        state.watch(keys, COORDINATES_CHANGED)
        self.numbers_array = np.zeros(24)
        self.normal_matrix = doubles_of(self.numbers_array)
        self.given, self.eye = doubles_from(self.normal_matrix, 16), doubles_from(self.normal_matrix, 20)

    @cython.cfunc
    @cython.exceptval(check=False)
    def start(self) -> cython.void:
        switches: cython.p_double = doubles_from(self.state.values, place_of(gl.GL_CLIP_PLANE0))
        plane: cython.int
        self.planes, self.has_normal_matrix = 0, False
        for plane in range(layout.CLIP_PLANES):
            self.planes |= (switches[plane] != 0) << plane

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def place(self, position: cython.p_float, rows: cython.p_float) -> cython.void:
        """Write all that clipping needs of a vertex."""
        given, eye = self.given, self.eye
        i: cython.int
        for i in range(4):
            given[i] = position[i]
            eye[i] = row_times(self.modelview, i, position[0], position[1], position[2], position[3])
        for i in range(4):
            rows[i] = row_times(self.projection, i, eye[0], eye[1], eye[2], eye[3])
        for i in range(layout.CLIP_PLANES):
            rows[4 * FIRST_PLANES + i] = 1
        for i in range(layout.CLIP_PLANES if self.planes else 0):
            if self.planes >> i & 1:
                plane: cython.p_double = doubles_from(self.state.values, FIRST_PLANE_OFFSET + 4 * i)
                rows[4 * FIRST_PLANES + i] = _plane_times(plane, eye)

    @cython.cfunc
    def shade(self, attributes: cython.p_float, rows: cython.p_float, units: cython.int) -> None:
        """Write the other rows of the vertex that was last placed, up to some texture unit.

        It has four floats of `attributes` for each slot.
        """
        i: cython.int
        from_coordinate: cython.bint = self.state.number(gl.GL_FOG_COORD_SRC) == gl.GL_FOG_COORD
        distance: cython.double = sqrt(dot_product(self.eye, self.eye))
        rows[4 * EYE_DISTANCE] = attributes[4 * layout.FOG_COORDINATE] if from_coordinate else distance
        if self.state.number(gl.GL_LIGHTING):
            self.light(attributes, rows)
        else:
            for i in range(4):
                rows[4 * FRONT_COLOR + i] = rows[4 * BACK_COLOR + i] = clamp(attributes[4 * layout.COLOR + i])
                rows[4 * FRONT_SECONDARY + i] = clamp(attributes[4 * layout.SECONDARY_COLOR + i])
        if self.state.dirty & COORDINATES_CHANGED:
            self.find_changing_units()
        for i in range(units):
            row: cython.p_float = floats_from(rows, 4 * (FIRST_COORDINATES + i))
            if self.changing_units >> i & 1:
                self.write_coordinates(i, attributes, row)
            else:
                copy_floats(row, floats_from(attributes, 4 * (layout.TEXTURE_COORDINATE + i)), 4)

    @cython.cfunc
    def find_changing_units(self) -> None:
        values: cython.p_double = self.state.values
        unit: cython.int
        i: cython.int
        self.state.dirty &= ~COORDINATES_CHANGED
        self.changing_units = 0
        for unit in range(layout.TEXTURE_UNITS):
            for i in range(4):
                self.changing_units |= (values[UNIT_PLACES.find(gl.GL_TEXTURE_GEN_S, unit) + i] != 0) << unit
            for i in range(16):
                self.changing_units |= (values[UNIT_PLACES.find(gl.GL_TEXTURE_MATRIX, unit) + i] != (not i % 5)) << unit

    @cython.cfunc
    def find_normal_matrix(self) -> None:
        """Drivers invert the whole modelview matrix. If it has no inverse, Mesa leaves normals alone."""
        matrix: cython.p_double = self.normal_matrix
        i: cython.int
        self.has_normal_matrix = True
        if not invert(self.modelview, matrix):
            for i in range(12):
                matrix[i] = 0.0 if i % 5 else 1.0
        elif self.state.number(gl.GL_RESCALE_NORMAL):
            length: cython.double = sqrt(matrix[2] * matrix[2] + matrix[6] * matrix[6] + matrix[10] * matrix[10])
            for i in range(12):
                matrix[i] = quotient(matrix[i], length or 1)

    @cython.cfunc
    def write_normal(self, attributes: cython.p_float, normal: cython.p_double) -> None:
        """Section 2.11.3."""
        if not self.has_normal_matrix:
            self.find_normal_matrix()
        given: cython.p_float = floats_from(attributes, 4 * layout.NORMAL)
        i: cython.int
        for i in range(3):
            row: cython.p_double = doubles_from(self.normal_matrix, 4 * i)
            normal[i] = row[0] * given[0] + row[1] * given[1] + row[2] * given[2]
        if self.state.number(gl.GL_NORMALIZE):
            write_direction(normal, normal[0], normal[1], normal[2])

    @cython.cfunc
    def light(self, attributes: cython.p_float, rows: cython.p_float) -> None:
        position = local_doubles(3)
        normal = local_doubles(3)
        unused = local_floats(4)
        i: cython.int
        for i in range(3):
            # As in drivers, a projection in the modelview matrix does not divide the position that is lit.
            position[i] = quotient(self.eye[i], self.given[3] or 1)
        self.write_normal(attributes, normal)
        material: cython.p_float = self.palette.entry_at(attributes[4 * layout.MATERIAL])
        color: cython.p_float = floats_from(attributes, 4 * layout.COLOR)
        front, back = floats_from(rows, 4 * FRONT_COLOR), floats_from(rows, 4 * BACK_COLOR)
        secondary: cython.p_float = floats_from(rows, 4 * FRONT_SECONDARY)
        light_face(self.state, gl.GL_FRONT, material, color, position, normal, front, secondary)
        if self.state.number(gl.GL_LIGHT_MODEL_TWO_SIDE):
            normal[0], normal[1], normal[2] = -normal[0], -normal[1], -normal[2]
            light_face(self.state, gl.GL_BACK, material, color, position, normal, back, unused)
        else:
            copy_floats(back, front, 4)

    @cython.cfunc
    def generated(self, unit: cython.int, coordinate: cython.int, attributes: cython.p_float) -> cython.double:
        """Return one texture coordinate (section 2.11.4). Each mode is allowed only for the coordinates that it has."""
        values: cython.p_double = self.state.values
        owner: cython.int = coordinate * layout.IMAGE_UNITS + unit
        mode: cython.double = values[GENERATION_PLACES.find(gl.GL_TEXTURE_GEN_MODE, owner)]
        if mode == gl.GL_OBJECT_LINEAR:
            return _plane_times(doubles_from(values, GENERATION_PLACES.find(gl.GL_OBJECT_PLANE, owner)), self.given)
        if mode == gl.GL_EYE_LINEAR:
            return _plane_times(doubles_from(values, GENERATION_PLACES.find(gl.GL_EYE_PLANE, owner)), self.eye)
        normal = local_doubles(4)
        ray = local_doubles(4)
        i: cython.int
        self.write_normal(attributes, normal)
        if mode == gl.GL_NORMAL_MAP:
            return normal[coordinate]
        write_direction(ray, self.eye[0], self.eye[1], self.eye[2])
        along: cython.double = dot_product(normal, ray)
        for i in range(3):
            ray[i] -= 2 * along * normal[i]
        if mode == gl.GL_SPHERE_MAP:
            write_direction(ray, ray[0], ray[1], ray[2] + 1)
            return 0.5 * ray[coordinate] + 0.5
        return ray[coordinate]

    @cython.cfunc
    def write_coordinates(self, unit: cython.int, attributes: cython.p_float, row: cython.p_float) -> None:
        values: cython.p_double = self.state.values
        switches: cython.p_double = doubles_from(values, UNIT_PLACES.find(gl.GL_TEXTURE_GEN_S, unit))
        matrix: cython.p_double = doubles_from(values, UNIT_PLACES.find(gl.GL_TEXTURE_MATRIX, unit))
        given: cython.p_float = floats_from(attributes, 4 * (layout.TEXTURE_COORDINATE + unit))
        chosen = local_doubles(4)
        i: cython.int
        for i in range(4):
            chosen[i] = self.generated(unit, i, attributes) if switches[i] else given[i]
        for i in range(4):
            row[i] = row_times(matrix, i, chosen[0], chosen[1], chosen[2], chosen[3])
