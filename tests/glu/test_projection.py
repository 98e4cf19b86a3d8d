import pytest

from immediate.gl import *
from immediate.glu import gluLookAt


@pytest.mark.parametrize(
    "call",
    [
        ("gluOrtho2D", -1, 5, 7, 2),
        ("gluPerspective", 50, 1.3, 0.2, 40),
        ("gluPerspective", 45, 1, 0, 100),
        ("gluPerspective", 45, 0, 1, 100),
        ("gluLookAt", 1, 2, 3, -2, 0.5, 1, 0.2, 3, 0),
        ("gluLookAt", 0, 5, 0, 0, 0, 0, 0, 1, 0),
        ("gluLookAt", 1, 1, 1, 1, 1, 1, 0, 1, 0),
    ],
)
def test_the_matrices_are_those_of_libglu(both, call):
    both.glRotatef(20, 1, 2, 3)
    both.pair(*call)
    both.assert_same("glGetFloatv", GL_MODELVIEW_MATRIX)


def test_a_bad_argument_names_the_call(canvas):
    with pytest.raises(TypeError, match="gluLookAt: expected a number, not tuple"):
        gluLookAt((0, 0, 1), 0, 0, 0, 0, 0, 0, 1, 0)
