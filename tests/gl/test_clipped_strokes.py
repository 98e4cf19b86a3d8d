"""Points, lines and outlines are clipped before they are widened (OpenGL 2.1, section 2.12)."""

import numpy as np
import pytest
from scenes import *
from softpipe import not_on_softpipe

import immediate.gl as gl


def draw(gl, mode, *vertices):
    gl.glBegin(mode)
    for number, vertex in enumerate(vertices):
        gl.glColor3f(1, number % 2, number // 2 % 2)
        gl.glVertex2f(*vertex)
    gl.glEnd()


def lit(canvas):
    return canvas.read()[::-1, :, :3].any(axis=2)


@pytest.mark.parametrize("mode", [GL_POINTS, GL_TRIANGLES])
@pytest.mark.parametrize("sprite", [False, True])
def test_a_wide_point_is_whole_if_its_centre_is_in_the_viewport_and_else_absent(canvas, mode, sprite):
    glViewport(16, 16, 32, 32)
    pixel_space(gl, 32)
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT)
    (glEnable if sprite else glDisable)(GL_POINT_SPRITE)
    glPointSize(10)
    draw(gl, mode, (30, 2), (34, 20), (-2, 20))
    expected = np.zeros((64, 64), bool)
    expected[13:23, 41:51] = True
    assert np.array_equal(lit(canvas), expected)


def test_the_scissor_box_still_cuts_a_wide_point_and_a_polygon_still_ends_at_the_viewport(canvas):
    glViewport(16, 16, 32, 32)
    glEnable(GL_SCISSOR_TEST)
    glScissor(0, 0, 50, 64)
    glPointSize(8)
    draw(gl, GL_POINTS, (1, 0))
    glRectf(-3, -3, 0, 3)
    expected = np.zeros((64, 64), bool)
    expected[28:36, 44:50] = expected[16:48, 16:32] = True
    assert np.array_equal(lit(canvas), expected)


def test_a_wide_point_keeps_its_place_in_the_largest_viewport(canvas):
    width, height = (int(side) for side in glGetIntegerv(GL_MAX_VIEWPORT_DIMS))
    glViewport(0, 0, width, height)
    glPointSize(4)
    draw(gl, GL_POINTS, (-1 + 20 / width, -1 + 40 / height))
    assert np.argwhere(lit(canvas))[[0, -1]].tolist() == [[18, 8], [21, 11]]


@not_on_softpipe("draws wide lines by other rules")
@pytest.mark.parametrize("smooth", [False, True])
def test_a_wide_line_ends_where_its_middle_leaves_the_viewport(both, smooth):
    both.glViewport(16, 16, 32, 32)
    both.glEnable(GL_BLEND)
    both.glBlendFunc(GL_SRC_ALPHA, GL_ONE)
    (both.glEnable if smooth else both.glDisable)(GL_LINE_SMOOTH)
    both.glLineWidth(6)
    draw(both, GL_LINES, (-2, 0.8), (2, 1.2), (-0.5, -1.05), (0.5, -1.05), (0.97, -0.75), (0.97, 0.25))
    both.assert_same_picture()


def cut_by_planes(gl):
    for plane, equation in enumerate([(-1, 0.1, 0, 0.4), (0.2, -1, 0, 0.5)]):
        gl.glClipPlane(GL_CLIP_PLANE0 + 2 * plane, equation)
        gl.glEnable(GL_CLIP_PLANE0 + 2 * plane)


CORNERS = ((-0.8, -0.77), (0.9, -0.6), (-0.6, 0.93))


@not_on_softpipe("draws wide lines by other rules")
@pytest.mark.parametrize(("mode", "width"), [(GL_LINE, 1), (GL_LINE, 3), (GL_POINT, 5)])
@pytest.mark.parametrize("shader", [False, True])
def test_a_clip_plane_adds_an_edge_to_an_outline(both, mode, width, shader):
    if shader:
        vertex = """varying vec4 tint;
            void main() { gl_Position = gl_ClipVertex = gl_Vertex; tint = gl_Color.bgra; }"""
        use_program(both, vertex, "varying vec4 tint; void main() { gl_FragColor = tint; }")
    cut_by_planes(both)
    both.glPolygonMode(GL_FRONT_AND_BACK, mode)
    both.glLineWidth(width)
    both.glPointSize(width)
    draw(both, GL_TRIANGLES, *CORNERS)
    both.assert_same_picture(reach=1)


def test_the_edge_that_a_plane_cuts_is_drawn_although_the_others_are_hidden(canvas):
    pixel_space(gl)
    glClipPlane(GL_CLIP_PLANE0, (-1, 0, 0, 32.5))
    glEnable(GL_CLIP_PLANE0)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glEdgeFlag(False)
    draw(gl, GL_QUADS, (8, 8), (56, 8), (56, 56), (8, 56))
    assert np.unique(np.argwhere(lit(canvas))[:, 1]).tolist() == [32]
    assert lit(canvas)[9:55, 32].all()


@pytest.mark.parametrize(("mode", "token", "size"), [(GL_LINE, GL_LINE_TOKEN, 5), (GL_POINT, GL_POINT_TOKEN, 3)])
def test_feedback_has_what_a_plane_adds_to_an_outline(canvas, mode, token, size):
    pixel_space(gl)
    glClipPlane(GL_CLIP_PLANE0, (-1, 0, 0, 32))
    glEnable(GL_CLIP_PLANE0)
    glPolygonMode(GL_FRONT_AND_BACK, mode)
    values = np.zeros(64, np.float32)
    glFeedbackBuffer(len(values), GL_2D, values)
    glRenderMode(GL_FEEDBACK)
    draw(gl, GL_TRIANGLES, (16, 16), (48, 32), (16, 48))
    glRenderMode(GL_RENDER)
    added = [token, 32, 24, 32, 40] if mode == GL_LINE else [token, 32, 24, token, 32, 40]
    start = size * (3 if mode == GL_LINE else 2)
    assert values[start : start + len(added) + 1].tolist() == [*added, 0]
