import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl


def necklace(beads=40):
    """Matrix and material changes between small primitives, with one push and one turn left over."""
    for bead in range(beads):
        glRotatef(360 / beads, 0, 0, 1)
        glPushMatrix()
        glTranslatef(0.7, 0, bead / beads / 3)
        glScalef(0.12, 0.12, 0.12)
        if bead % 3:
            glMaterialfv(GL_FRONT, GL_DIFFUSE, (*HUES[bead % 9], 1))
        glColor3fv(HUES[bead % 7])
        ball(gl, 2, 3)
        if bead < beads - 1:
            glPopMatrix()


def outcome(draw, prepare):
    with immediate.headless(64, 64, errors="flag") as canvas:
        glNewList(1, GL_COMPILE)
        necklace()
        glEndList()
        camera(gl)
        prepare()
        for shift in (0, 2):
            square(gl, -0.1, 0.1)
            glTranslatef(shift, 0, 0)
            draw()
        square(gl)
        queries = (GL_MODELVIEW_MATRIX, GL_PROJECTION_MATRIX, GL_MODELVIEW_STACK_DEPTH, GL_CURRENT_COLOR)
        state = [*map(glGetFloatv, queries), glGetMaterialfv(GL_FRONT, GL_DIFFUSE), glGetError()]
        return canvas.read(), glReadPixels(0, 0, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT), *state


@pytest.mark.parametrize(
    "prepare",
    [
        lambda: None,
        lambda: (glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glEnable(GL_NORMALIZE)),
        lambda: (glEnable(GL_LIGHTING), glEnable(GL_COLOR_MATERIAL)),
        lambda: (glPolygonMode(GL_FRONT_AND_BACK, GL_LINE), glEnable(GL_LINE_STIPPLE), glLineStipple(1, 0x3333)),
        lambda: glMatrixMode(GL_PROJECTION),
        lambda: [glPushMatrix() for _ in range(30)],
        lambda: use_program(gl, "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }"),
    ],
    ids=["plain", "lit", "tracked", "stippled", "projection", "overflow", "program"],
)
def test_a_list_with_joints_gives_the_pixels_depths_and_state_of_its_calls(prepare):
    expected = outcome(necklace, prepare)
    assert expected[0].any()
    np.testing.assert_equal(outcome(lambda: glCallList(1), prepare), expected)


def test_a_list_with_joints_is_one_draw_call_that_uploads_only_matrices(canvas):
    glNewList(1, GL_COMPILE)
    necklace()
    glEndList()
    for _ in range(2):
        before = canvas.stats
        glCallList(1)
        canvas.flush()
    assert (canvas.stats - before) == immediate.Stats(1, 40 * 16, 1, 40 * 64)


def test_a_list_with_more_joints_than_the_palette_holds_is_drawn_whole():
    canvas = immediate.headless(128, 128)
    pixel_space(gl, 128)
    glEnable(GL_LIGHTING)
    glNewList(1, GL_COMPILE)
    for place in range(128 * 128):
        glLoadIdentity()
        glTranslatef(place % 128 + 0.5, place // 128 + 0.5, 0)
        glMaterialfv(GL_FRONT, GL_EMISSION, (place % 2, 1, 1, 1))
        glBegin(GL_POINTS)
        glVertex2f(0, 0)
        glEnd()
    glEndList()
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0, 0, 0, 1))
    glCallList(1)
    pixels = canvas.read()
    assert (pixels[:, ::2] == (0, 255, 255, 255)).all() and (pixels[:, 1::2] == WHITE).all()


def test_a_list_with_joints_is_selected_where_it_lies(canvas):
    glNewList(1, GL_COMPILE)
    necklace()
    glEndList()

    def depths(draw):
        glLoadIdentity()
        glSelectBuffer(16)
        glRenderMode(GL_SELECT)
        glBegin(GL_POINTS)
        glVertex2f(5, 5)  # Outside the view, but it takes the first place in the palette.
        glEnd()
        draw()
        return [(record.near, record.far) for record in glRenderMode(GL_RENDER)]

    assert depths(lambda: glCallList(1)) == depths(necklace) != []
