import numpy as np
import pytest
from scenes import *
from softpipe import judged_by_llvmpipe

import immediate
import immediate.gl as gl
from immediate.core.state.context import current


def triangle(*corners):
    glBegin(GL_TRIANGLES)
    for corner in corners:
        glVertex(corner)
    glEnd()


def test_hits_have_their_names_and_clipped_depths_and_draw_nothing(canvas):
    buffer = glSelectBuffer(32)
    assert glRenderMode(GL_SELECT) == 0
    glInitNames()
    glPushName(1)
    square(gl, z=0.5)
    glLoadName(2)
    square(gl, 2, 3)
    glLoadName(3)
    glPushName(4)
    triangle((0, 0, -0.5), (4, 0, 0.5), (0, 0.1, -0.5))
    glClearColor(1, 1, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    hits = glRenderMode(GL_RENDER)
    assert [(round(near, 4), round(far, 4), names) for near, far, names in hits] == [
        (0.75, 0.75, [1]),
        (0.25, 0.375, [3, 4]),
    ]
    assert (int(hits), hits[1].names, buffer[[0, 3, 4, 7, 8]].tolist()) == (2, [3, 4], [1, 1, 2, 3, 4])
    assert not canvas.read().any()


def test_what_is_culled_clipped_or_only_outlined_around_the_view_is_no_hit(canvas):
    glSelectBuffer(32)
    glRenderMode(GL_SELECT)
    glPolygonMode(GL_FRONT, GL_LINE)
    square(gl, -2, 2)
    triangle((0.5, 3, 0), (3, 0.5, 0), (3, 3, 0))
    glEnable(GL_CULL_FACE)
    triangle((0, 0), (0, 1), (1, 0))
    glClipPlane(GL_CLIP_PLANE3, (0, 0, 1, -0.5))
    glEnable(GL_CLIP_PLANE3)
    square(gl)
    assert glRenderMode(GL_RENDER) == []


def test_a_static_list_a_shader_and_the_raster_position_can_be_hit(canvas):
    glNewList(1, GL_COMPILE)
    ball(gl, 40)
    glEndList()
    glSelectBuffer(32)
    glRenderMode(GL_SELECT)
    glPushName(1)
    glRasterPos3f(0, 0, 0.5)
    glLoadName(2)
    use_program(gl, "void main() { gl_Position = vec4(gl_Vertex.xy, 0.0, 1.0); }")
    glCallList(1)
    assert [tuple(hit) for hit in glRenderMode(GL_RENDER)] == [
        (pytest.approx(0.75), pytest.approx(0.75), [1]),
        (pytest.approx(0.5), pytest.approx(0.5), [2]),
    ]


def test_a_refused_change_of_name_does_not_end_the_record(flagging):
    glSelectBuffer(32)
    glRenderMode(GL_SELECT)
    square(gl)
    glPopName()
    square(gl)
    assert (len(glRenderMode(GL_RENDER)), glGetError()) == (1, GL_STACK_UNDERFLOW)


@pytest.mark.parametrize("errors", ["raise", "flag"])
def test_a_full_buffer_is_reported_and_not_overrun(errors):
    immediate.headless(4, 4, errors)
    buffer = np.zeros(4, "u4")
    glSelectBuffer(2, buffer)
    glRenderMode(GL_SELECT)
    square(gl)
    if errors == "raise":
        with pytest.raises(immediate.GLError, match="GL_STACK_OVERFLOW"):
            glRenderMode(GL_RENDER)
    else:
        assert glRenderMode(GL_RENDER) == -1
    assert buffer[1] and not buffer[2:].any() and glGetIntegerv(GL_RENDER_MODE) == GL_RENDER


@pytest.mark.parametrize("type", [GL_2D, GL_3D, GL_3D_COLOR, GL_3D_COLOR_TEXTURE])
@judged_by_llvmpipe
def test_feedback_matches_old_opengl(both, type):
    camera(both)
    both.glEnable(GL_LIGHTING)
    both.glEnable(GL_LIGHT0)
    texture(both)
    both.glTexCoord2f(0.25, 0.5)
    both.glFeedbackBuffer(1000, type)
    both.glRenderMode(GL_FEEDBACK)
    primitive(both, GL_POINTS)
    both.glPassThrough(7)
    primitive(both, GL_TRIANGLES)
    ours, theirs = both.pair("glRenderMode", GL_RENDER)
    assert [record[0] for record in ours] == [record[0] for record in theirs]
    assert ours.pop(9) == theirs.pop(9)
    for one, other in zip((v for r in ours for v in r[1:]), (v for r in theirs for v in r[1:]), strict=True):
        for part in ("vertex", "color", "texture"):
            assert getattr(one, part) == pytest.approx(getattr(other, part), abs=1e-3)


def test_feedback_clips_lines_and_marks_strips_and_images(canvas):
    glFeedbackBuffer(100, GL_2D)
    glRenderMode(GL_FEEDBACK)
    glBegin(GL_LINE_STRIP)
    for point in ((-3, 0), (0, 0), (0, 0.5)):
        glVertex(point)
    glEnd()
    glWindowPos2i(3, 4)
    glBitmap(0, 0, 0, 0, 1, 0, None)
    glCopyPixels(0, 0, 1, 1, GL_COLOR)
    assert [(token, *(v.vertex.tolist() for v in vertices)) for token, *vertices in glRenderMode(GL_RENDER)] == [
        (GL_LINE_RESET_TOKEN, [0, 32], [32, 32]),
        (GL_LINE_TOKEN, [32, 32], [32, 48]),
        (GL_BITMAP_TOKEN, [3, 4]),
        (GL_COPY_PIXEL_TOKEN, [4, 4]),
    ]


def test_feedback_stops_once_its_buffer_has_overflowed(flagging):
    buffer = glFeedbackBuffer(6, GL_2D)
    glRenderMode(GL_FEEDBACK)
    glBegin(GL_POINTS)
    glVertices(np.zeros((100_000, 2)))
    glEnd()
    glFlush()
    assert current().feedback.count == 9
    assert (glRenderMode(GL_RENDER), buffer.tolist()) == (-1, [GL_POINT_TOKEN, 32, 32] * 2)


def test_under_a_vertex_shader_all_names_share_one_read_back(canvas):
    use_program(gl, "void main() { gl_Position = ftransform(); }")
    glSelectBuffer(64)
    glRenderMode(GL_SELECT)
    glPushName(0)
    for name in range(8):
        glLoadName(99)
        glLoadName(name)
        if name == 4:
            glTranslatef(0, 0, -1)
        square(gl, *((2, 3) if name % 3 == 1 else (0, 1)), z=name / 8)
    hits = [(hit.names, round(16 * hit.near)) for hit in glRenderMode(GL_RENDER)]
    assert hits == [([0], 8), ([2], 10), ([3], 11), ([5], 5), ([6], 6)]
    assert canvas.stats.flushes == 1
