import array
import collections
import ctypes

import numpy as np
import pytest
from pyglm import glm
from scenes import *

import immediate.gl as gl

Point = collections.namedtuple("Point", "x y z")
VECTORS = {
    "strided row": np.array([[1.5, 9], [-2, 9], [3, 9]], np.float32)[:, 0],
    "reversed row": np.array([3, -2, 1.5])[::-1],
    "swapped bytes": np.array([1.5, -2, 3], ">f4"),
    "unaligned row": np.frombuffer(b"\0" + np.array([1.5, -2, 3]).tobytes(), np.float64, offset=1),
    "longer row": np.array([1.5, -2, 3, 4, 5], np.float32),
    "half floats": np.array([1.5, -2, 3], np.float16),
    "numpy scalars": (np.float32(1.5), np.int64(-2), np.float64(3)),
    "named tuple": Point(1.5, -2, 3),
    "array": array.array("d", [1.5, -2, 3]),
    "ctypes": (ctypes.c_double * 3)(1.5, -2, 3),
    "glm": glm.vec3(1.5, -2, 3),
}


@pytest.mark.parametrize("vector", VECTORS.values(), ids=VECTORS)
def test_every_layout_of_a_vector_gives_the_same_numbers(canvas, vector):
    glNormal3fv(vector)
    assert glGetFloatv(GL_CURRENT_NORMAL).tolist() == [1.5, -2, 3]
    glLightfv(GL_LIGHT1, GL_SPOT_DIRECTION, vector)
    assert glGetLightfv(GL_LIGHT1, GL_SPOT_DIRECTION).tolist() == [1.5, -2, 3]


@pytest.mark.parametrize(
    "number", [0, -1, True, 255, 256, 2.9, -2.9, 40_000, 2**30, 2**31, -(2**40), 2**70, np.uint8(7)]
)
@pytest.mark.parametrize(
    ("name", "query"),
    [("glColor3ub", GL_CURRENT_COLOR), ("glColor3f", GL_CURRENT_COLOR), ("glTexCoord2i", GL_CURRENT_TEXTURE_COORDS)],
)
def test_a_direct_call_reads_a_number_as_a_list_does(canvas, name, query, number):
    numbers = [number, 1, 0][: int(name.rstrip("ubfi")[-1])]
    glNewList(1, GL_COMPILE_AND_EXECUTE)
    getattr(gl, name)(*numbers)
    glEndList()
    expected = glGetFloatv(query).tolist()
    for call in (lambda: getattr(gl, name)(*numbers), lambda: getattr(gl, name + "v")(numbers)):
        getattr(gl, name)(*[9] * len(numbers))
        call()
        assert glGetFloatv(query).tolist() == expected


def test_keywords_and_nan_reach_the_body(canvas):
    glColor3f(blue=0.25, red=0.5, green=float("nan"))
    np.testing.assert_array_equal(glGetFloatv(GL_CURRENT_COLOR), [0.5, np.nan, 0.25, 1])


def test_glend_takes_no_argument(canvas):
    glBegin(GL_POINTS)
    with pytest.raises(TypeError, match="glEnd"):
        glEnd(None)
    glEnd()
