"""Each input is past a stated limit of GLU or GLUT. To take it would exhaust the memory that the process is given."""

import os
import sys

import pytest

START = """
import ctypes
import numpy as np
import immediate
from immediate.gl import *
from immediate.glu import *
from immediate.glut import *
from fuzz_bad_input import cap_memory

canvas = immediate.headless(8, 8)
cap_memory()
scattered = np.random.default_rng(0).random((6000, 3)) * (1, 1, 0)
few, knots = np.zeros(16, "f"), np.arange(60_000, dtype="f")

def polygon(points):
    tess, heard = gluNewTess(), []
    gluTessCallback(tess, GLU_TESS_ERROR, heard.append)
    gluBeginPolygon(tess)
    for point in points:
        gluTessVertex(tess, point)
    gluEndPolygon(tess)
    return heard

def surface(*arguments, trim=None):
    nurb, heard = gluNewNurbsRenderer(), []
    gluNurbsCallback(nurb, GLU_NURBS_ERROR, heard.append)
    gluBeginSurface(nurb)
    gluNurbsSurface(nurb, *arguments or ([0, 0, 1, 1], [0, 0, 1, 1], np.ones((2, 2, 3))), GL_MAP2_VERTEX_3)
    if trim:
        gluBeginTrim(nurb)
        gluPwlCurve(nurb, *trim, GLU_MAP1_TRIM_2)
        gluEndTrim(nurb)
    gluEndSurface(nurb)
    return heard

glPixelStorei(GL_UNPACK_ROW_LENGTH, 1)
for call in {calls}:
    try:
        print(eval(call))
    except ValueError as error:
        print(error)
glRectf(-1, -1, 1, 1)
print(canvas.read().all())
"""
OUT_OF_MEMORY = "[100902"  # The first error that is heard.
REFUSALS = {
    "gluBuild2DMipmaps(GL_TEXTURE_2D, 1, 2**16, 2**16, GL_RED, GL_BYTE, bytes(2**20))": "limit is 268,435,456 pixels",
    "gluScaleImage(GL_RED, 2**24, 1, GL_BYTE, bytes(2**24), 1, 1, GL_BYTE, bytearray(4))": "131,072 a side",
    "polygon(scattered)": OUT_OF_MEMORY,
    "polygon([(0, 1, 0), *scattered * (1, 0, 0)])": OUT_OF_MEMORY,
    "surface(60_000, knots, 60_000, knots, 0, 0, few, 2, 2)": OUT_OF_MEMORY,
    "surface(500, knots, 500, knots, 0, 0, few, 24, 24)": OUT_OF_MEMORY,
    "surface(2**31 - 1, few.ctypes.data_as(ctypes.c_void_p), 4, knots, 0, 0, few, 2, 2)": OUT_OF_MEMORY,
    "surface(trim=(2**31 - 1, few, 0))": OUT_OF_MEMORY,
    "surface(trim=(np.vstack([scattered, scattered[0]])[:, :2],))": OUT_OF_MEMORY,
    "glutSolidSphere(1, 2**31 - 1, 2**31 - 1)": "limit is 2,097,152 vertices",
    "glutWireSierpinskiSponge(2**31 - 1, (0, 0, 0), 1)": "limit is 2,097,152 vertices",
    "glutBitmapString(GLUT_BITMAP_9_BY_15, np.arange(2**24, dtype='u1') | 1)": "limit is 1,048,576",
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_what_is_past_a_limit_is_refused_in_little_memory(python, pytestconfig):
    path = os.pathsep.join([str(pytestconfig.rootpath / "tools"), *sys.path])
    *answers, drawn = python(START.format(calls=[*REFUSALS]), PYTHONPATH=path).splitlines()
    assert {call: answer for call, answer in zip(REFUSALS, answers, strict=True) if REFUSALS[call] not in answer} == {}
    assert drawn == "True"
