import numpy as np
import pytest
from scenes import *

import immediate.gl as gl


def uploaded(canvas, mode, **arrays):
    for _ in range(2):  # The first also sends the uniform blocks.
        before = canvas.stats
        glBegin(mode)
        glVertices(**arrays)
        glEnd()
        canvas.flush()
    return (canvas.stats - before).bytes_uploaded


@pytest.mark.parametrize(("last", "floats"), [((0, 0, 0, 1), 2), ((0, 0, 0.5, 1), 3), ((0, 0, 0, 2), 4)])
def test_only_the_components_in_use_are_sent(canvas, last, floats):
    assert uploaded(canvas, GL_TRIANGLES, positions=[(0, 0, 0, 1)] * 1199 + [last]) == 1200 * 4 * floats


def test_an_attribute_that_no_stage_reads_is_not_sent(canvas):
    rows = np.random.default_rng(0).random((100, 3))
    assert uploaded(canvas, GL_POINTS, positions=rows, normals=rows, texcoords=rows) == 100 * 12


def test_shared_vertices_are_sent_once_with_indices(canvas):
    assert uploaded(canvas, GL_QUADS, positions=np.zeros((400, 2))) == 400 * 8 + 600 * 2


def test_a_vertex_has_the_same_depth_with_its_matrix_in_a_uniform_or_in_the_palette(canvas):
    camera(gl)
    ball(gl)
    covered = canvas.read()[..., 3] > 0
    glDepthFunc(GL_EQUAL)
    glColor4ubv(GREEN)
    glPushMatrix()
    glTranslatef(50, 0, 0)
    square(gl)  # A second matrix in the draw, out of sight.
    glPopMatrix()
    ball(gl)
    assert covered.sum() > 500 and (canvas.read()[covered] == GREEN).all()


def test_a_long_draw_of_points_is_drawn_whole(canvas):
    pixel_space(gl)
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    glColor4ub(1, 1, 1, 1)
    glBegin(GL_POINTS)
    glVertices(np.indices((5, 64, 64))[1:].transpose(1, 2, 3, 0) + 0.5)
    glEnd()
    assert (canvas.read() == 5).all()
    assert [each.draw_calls for each in canvas.stats.breaks] == [canvas.stats.draw_calls]
