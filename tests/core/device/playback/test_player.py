import numpy as np
import pytest
from scenes import *
from spying import calls_of, spies_on_driver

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


def add_up_each_pixel(mode, layers):
    """Draw a short line or a small triangle on each pixel's centre, so that it gains 1 for each layer."""
    corners = {GL_LINES: [(0, 0.5), (1, 0.5)], GL_TRIANGLES: [(0.1, 0.1), (0.9, 0.1), (0.5, 0.9)]}[mode]
    pixel_space(gl)
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    glColor4ub(1, 1, 1, 1)
    if mode == GL_LINES:  # This makes them strokes.
        glEnable(GL_LINE_STIPPLE)
        glLineStipple(1, 0x7FFF)
    glBegin(mode)
    glVertices((np.indices((layers, 64, 64))[1:].reshape(2, -1).T[:, None] + corners).reshape(-1, 2))
    glEnd()


@pytest.mark.parametrize("mode", [GL_TRIANGLES, GL_LINES])
def test_a_long_draw_is_drawn_whole(canvas, mode):
    add_up_each_pixel(mode, 3)
    assert (canvas.read() == 3).all()


@spies_on_driver
@pytest.mark.parametrize(("layers", "starts"), [(2, 0), (3, 4)])
def test_only_a_large_batch_starts_a_software_renderer_early(canvas, monkeypatch, layers, starts):
    calls = calls_of(canvas, monkeypatch, "glFlush")
    add_up_each_pixel(GL_TRIANGLES, layers)
    glFinish()
    assert len(calls) == starts * canvas._backend.software


@spies_on_driver
def test_small_draws_of_a_list_keep_the_variant_that_reads_the_palette(canvas, monkeypatch):
    def strip(winding):
        glFrontFace(winding)
        glBegin(GL_TRIANGLE_STRIP)
        glVertices([(step / 500, y) for step in range(50) for y in (-1, 1)])
        glEnd()

    glEnable(GL_CULL_FACE)
    glNewList(1, GL_COMPILE)
    glTranslatef(-1, 0, 0)
    for _ in range(10):  # The last of three shares a draw call with the next, which has another matrix.
        strip(GL_CW), strip(GL_CCW), strip(GL_CW)
        glTranslatef(0.2, 0, 0)
    glEndList()
    for _ in range(3):
        calls = calls_of(canvas, monkeypatch, "glUseProgram")
        glClear(GL_COLOR_BUFFER_BIT)
        glLoadIdentity()
        glCallList(1)
        glFinish()
    assert len(calls) <= 2
    assert [at(canvas, x / 10 + 0.05) for x in range(-10, 10)] == [WHITE, NOTHING] * 10
