import ctypes
import re

import numpy as np
import pytest
from pyglm import glm
from scenes import *

import immediate.gl as gl

SUFFIXES = {"b": "i1", "ub": "u1", "s": "i2", "us": "u2", "i": "i4", "ui": "u4", "f": "f4", "d": "f8"}
CURRENT = {
    "Color": GL_CURRENT_COLOR,
    "SecondaryColor": GL_CURRENT_SECONDARY_COLOR,
    "Normal": GL_CURRENT_NORMAL,
    "TexCoord": GL_CURRENT_TEXTURE_COORDS,
    "MultiTexCoord": GL_CURRENT_TEXTURE_COORDS,
    "FogCoord": GL_CURRENT_FOG_COORD,
    "Index": GL_CURRENT_INDEX,
}


def variants(stems):
    matches = (re.fullmatch(rf"gl({'|'.join(stems)})(\d?)({'|'.join(SUFFIXES)})(v?)", name) for name in gl.__all__)
    return [(m[0], m[1], int(m[2] or 1), np.dtype(SUFFIXES[m[3]]), bool(m[4])) for m in matches if m]


def test_every_attribute_variant_converts_as_the_specification_says(canvas):
    assert len(variants(CURRENT)) == 32 + 16 + 10 + 32 + 32 + 4 + 10
    for name, stem, size, dtype, packed in variants(CURRENT):
        if dtype.kind == "f":
            given = expected = [0.25, -3.5, 7, 0.5][:size]
        else:
            low, high = int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)
            given = expected = [high, low, 1, 100][:size]
            if stem in ("Color", "SecondaryColor", "Normal"):
                expected = [(2 * value + 1 if low else value) / (high - low) for value in given]
        unit = GL_TEXTURE3 if stem == "MultiTexCoord" else GL_TEXTURE0
        glActiveTexture(unit)
        getattr(gl, name)(*[unit][: stem == "MultiTexCoord"], *([np.array(given, dtype)] if packed else given))
        actual = np.atleast_1d(glGetDoublev(CURRENT[stem]))
        assert actual == pytest.approx([*expected, *[0, 0, 0, 1][size : len(actual)]], rel=1e-6), name


def test_every_vertex_variant_lands_on_its_pixel(canvas):
    assert len(variants(["Vertex"])) == 24
    glOrtho(-0.5, 63.5, -0.5, 63.5, -9, 9)
    glBegin(GL_POINTS)
    for place, (name, _, size, dtype, packed) in enumerate(variants(["Vertex"])):
        given = [2 * place, 10, 4, 2] if size == 4 else [place, 5, 3][:size]
        getattr(gl, name)(*([np.array(given, dtype).tobytes()] if packed else given))
    glEnd()
    assert np.argwhere(canvas.read()[::-1, :, 0]).tolist() == [[5, place] for place in range(24)]


@pytest.mark.parametrize("name", ["glRects", "glRecti", "glRectf", "glRectd"])
def test_rectangles_take_numbers_or_corners(canvas, name):
    getattr(gl, name)(-1, -1, 0, 0)
    getattr(gl, name + "v")((0, 0), (1, 1))
    assert [at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5), at(canvas, -0.5, 0.5)] == [WHITE, WHITE, NOTHING]


def test_integers_wrap_as_they_do_in_c(canvas):
    glColor4ub(256, -1, 510, 255.9)
    assert glGetFloatv(GL_CURRENT_COLOR) == pytest.approx([0, 1, 254 / 255, 1])


def test_integer_materials_map_colours_but_not_shininess(both):
    both.glMaterialiv(GL_BACK, GL_AMBIENT_AND_DIFFUSE, [2**31 - 1, 2**30, 0, -(2**31)])
    both.glMateriali(GL_FRONT_AND_BACK, GL_SHININESS, 17)
    both.glMaterialiv(GL_FRONT, GL_COLOR_INDEXES, [3, 4, 5])
    for face in (GL_FRONT, GL_BACK):
        for name in (GL_AMBIENT, GL_DIFFUSE, GL_SHININESS, GL_COLOR_INDEXES):
            both.assert_same("glGetMaterialfv", face, name)


FLOATS = (ctypes.c_float * 3)(0.25, 0.5, 1)


@pytest.mark.parametrize(
    "vector",
    [
        (0.25, 0.5, 1),
        [0.25, 0.5, 1, 9],
        [np.float32(0.25), ctypes.c_double(0.5), True],
        np.array([0.25, 0.5, 1]),
        np.array([[0.25], [0.5], [1]], np.float16),
        np.array([1, 9, 0.5, 9, 0.25])[::-2],
        glm.vec3(0.25, 0.5, 1),
        glm.dvec4(0.25, 0.5, 1, 9),
        FLOATS,
        bytes(FLOATS),
        memoryview(np.array([0.25, 0.5, 1])),
        ctypes.cast(FLOATS, ctypes.POINTER(ctypes.c_float)),
        ctypes.cast(FLOATS, ctypes.c_void_p),
        ctypes.byref(FLOATS),
    ],
    ids=lambda vector: type(vector).__name__,
)
def test_a_vector_may_come_in_any_form(canvas, vector):
    glNormal3fv(vector)
    glLightfv(GL_LIGHT2, GL_SPOT_DIRECTION, vector)
    assert glGetFloatv(GL_CURRENT_NORMAL).tolist() == [0.25, 0.5, 1]
    assert glGetLightfv(GL_LIGHT2, GL_SPOT_DIRECTION).tolist() == [0.25, 0.5, 1]


@pytest.mark.parametrize("arguments", [(0, 1, 0), [(0, 1, 0)], [glm.vec4(0, 1, 0, 1)], [np.array([0.0, 1, 0])]])
def test_the_forms_without_a_suffix_count_their_numbers(canvas, arguments):
    glColor(*arguments)
    glBegin(GL_TRIANGLES)
    glVertex((-1, -1))
    glVertex(3, -1, 0)
    glVertex(glm.vec4(-2, 6, 0, 2))
    glEnd()
    assert (canvas.read() == GREEN).all()


def test_arguments_may_be_named(canvas):
    glColor3f(blue=1, red=0, green=0)
    glViewport(x=1, y=2, height=4, width=3)
    assert glGetFloatv(GL_CURRENT_COLOR).tolist() == [0, 0, 1, 1]
    assert glGetIntegerv(pname=GL_VIEWPORT).tolist() == [1, 2, 3, 4]


def test_a_colour_of_three_numbers_is_opaque(canvas):
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (1, 0.5, 0))
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (1, 0.5, 0))
    assert (
        glGetMaterialfv(GL_FRONT, GL_DIFFUSE).tolist() == glGetLightfv(GL_LIGHT1, GL_DIFFUSE).tolist() == [1, 0.5, 0, 1]
    )
