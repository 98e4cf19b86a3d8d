import numpy as np
import pytest
from pyglm import glm
from scenes import *

STACKS = [
    (GL_MODELVIEW, GL_MODELVIEW_MATRIX, GL_MODELVIEW_STACK_DEPTH),
    (GL_PROJECTION, GL_PROJECTION_MATRIX, GL_PROJECTION_STACK_DEPTH),
    (GL_TEXTURE, GL_TEXTURE_MATRIX, GL_TEXTURE_STACK_DEPTH),
]
MATRIX = np.random.default_rng(1).uniform(-1, 1, (4, 4))


@pytest.mark.parametrize(("mode", "matrix", "depth"), STACKS)
def test_each_stack_computes_what_old_opengl_does(both, mode, matrix, depth):
    both.glMatrixMode(mode)
    for name, *arguments in [
        ("glLoadMatrixd", MATRIX),
        ("glTranslatef", 1, -2, 0.5),
        ("glPushMatrix",),
        ("glRotated", 33, 1, 2, -3),
        ("glRotatef", 33, 0, 0, 0),
        ("glScalef", 2, -1, 0.5),
        ("glMultMatrixf", MATRIX),
        ("glMultTransposeMatrixd", MATRIX),
        ("glOrtho", -1, 3, -2, 5, 1, 9),
        ("glFrustum", -1, 3, -2, 5, 1, 9),
        ("glPopMatrix",),
        ("glLoadTransposeMatrixf", MATRIX),
        ("glLoadIdentity",),
    ]:
        both.pair(name, *arguments)
        both.assert_same("glGetFloatv", matrix, tolerance=1e-5)
        both.assert_same("glGetIntegerv", depth)


@pytest.mark.parametrize(("mode", "matrix", "depth"), STACKS)
def test_a_full_stack_overflows_and_stays_whole(flagging, mode, matrix, depth):
    glMatrixMode(mode)
    for _ in range(32):
        glTranslatef(1, 0, 0)
        glPushMatrix()
    assert (glGetError(), glGetIntegerv(depth)) == (GL_STACK_OVERFLOW, 32)
    for _ in range(31):
        glPopMatrix()
    assert (glGetError(), glGetFloatv(matrix)[3, 0]) == (GL_NO_ERROR, 1)


@pytest.mark.parametrize("form", [lambda m: m, glm.dmat4, glm.value_ptr, lambda m: np.array(m.to_list()), bytes])
def test_a_pyglm_matrix_keeps_its_meaning(canvas, form):
    matrix = glm.translate(glm.vec3(1, 2, 3))
    glLoadMatrixf(matrix.to_bytes() if form is bytes else form(matrix))
    assert glGetFloatv(GL_MODELVIEW_MATRIX)[3].tolist() == [1, 2, 3, 1]
    assert glGetFloatv(GL_TRANSPOSE_MODELVIEW_MATRIX)[:, 3].tolist() == [1, 2, 3, 1]
    assert glGetFloatv(GL_MODELVIEW_MATRIX, glm.mat4()) == matrix


def test_viewports_and_projections_change_within_a_batch(both):
    for viewport in ((0, 0, 32, 32), (30, 20, 34, 44)):
        both.glViewport(*viewport)
        both.glMatrixMode(GL_PROJECTION)
        both.glRotatef(25, 0, 0, 1)
        primitive(both, GL_POLYGON)
    both.assert_same_picture()


@pytest.mark.parametrize("plane", [GL_CLIP_PLANE0, GL_CLIP_PLANE5])
def test_a_clip_plane_stays_where_the_modelview_put_it(both, plane):
    camera(both)
    both.glClipPlane(plane, (1, 0.5, -0.4, 0.2))
    both.glEnable(plane)
    both.glRotatef(70, 0, 1, 0)
    ball(both, colored=True)
    both.assert_same("glGetClipPlane", plane)
    both.assert_same_picture()
