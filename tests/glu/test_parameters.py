import math

import numpy as np
import pytest

import immediate
from immediate.gl import *
from immediate.glu import *

PAIR = np.array([1, 2])


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ((gluPerspective, math.inf, 1, 1, 2), ValueError),
        ((gluProject, 0, 0, 0, ["a"] * 16), TypeError),
        ((gluErrorString, []), TypeError),
        ((gluSphere, None, np.array(1), 4, 4), TypeError),
        ((gluQuadricCallback, gluNewQuadric(), PAIR), TypeError),
        ((gluTessCallback, gluNewTess(), PAIR, print), TypeError),
        ((gluNurbsCallback, gluNewNurbsRenderer(), PAIR, print), TypeError),
    ],
)
def test_a_bad_argument_names_the_call(canvas, call, error):
    with pytest.raises(error, match=f"^{call[0].__name__}: "):
        call[0](*call[1:])


def test_a_missing_canvas_names_the_call():
    with pytest.raises(immediate.CanvasError, match=r"^gluOrtho2D: .*no canvas"):
        gluOrtho2D(0, 1, 0, 1)


def test_a_tessellator_whose_callback_raises_ends_its_primitive(canvas):
    tess = gluNewTess()
    for which, function in {GLU_TESS_BEGIN: glBegin, GLU_TESS_VERTEX: glVertex3dv, GLU_TESS_END: glEnd}.items():
        gluTessCallback(tess, which, function)
    gluBeginPolygon(tess)
    for corner in np.eye(3):
        gluTessVertex(tess, corner, "no vertex")
    with pytest.raises(TypeError):
        gluEndPolygon(tess)
    glRectf(-1, -1, 1, 1)
    assert canvas.read().all()
