import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl

compiled_only = pytest.mark.skipif(not immediate.COMPILED, reason="only the compiled path merges spans")
CORNERS = {GL_POINTS: 1, GL_LINES: 2, GL_TRIANGLES: 3, GL_LINE_LOOP: 4, GL_QUADS: 4}


def scatter(seed, after_each, change):
    """Small translucent shapes, whose order shows wherever they overlap. Many are traced again in other modes."""
    random = np.random.default_rng(seed)
    glEnable(GL_BLEND)
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
    for _ in range(250):
        glPushMatrix()
        change(random)
        mode, centre = int(random.choice(list(CORNERS))), random.uniform(-1.1, 1.1, 3)
        corners = centre + random.uniform(-0.06, 0.06, (CORNERS[mode], 3))
        for each in [mode, *random.choice(list(CORNERS), random.integers(3)).tolist()]:
            glColor4f(*random.random(3), 0.7)
            glBegin(each)
            for corner in corners:
                glVertex3dv(corner)
            glEnd()
            after_each()
            if random.random() < 0.2:
                glTranslatef(0.3, 0, 0)  # The same positions then lie elsewhere.
        glPopMatrix()


def plain(random):
    pass


def sizes(random):
    glPointSize(random.uniform(1, 30))
    glLineWidth(random.choice([1, 17]))


def viewports(random):
    glViewport(*[(0, 0, 192, 128), (50, 30, 90, 60), (-100, -20, 500, 300)][random.integers(3)])


def perspective(random):
    glMatrixMode(GL_PROJECTION)
    glLoadIdentity()
    glFrustum(-0.02, 0.02, -0.02, 0.02, 0.01, 9)
    glMatrixMode(GL_MODELVIEW)
    glTranslatef(0, 0, -0.9)  # Some shapes reach behind the eye.
    glRotatef(random.uniform(0, 360), *random.uniform(-1, 1, 3))


def polygon_modes(random):
    glPointSize(15)
    glLineWidth(9)
    glPolygonMode(GL_FRONT_AND_BACK, random.choice([GL_POINT, GL_LINE, GL_FILL]))


def attenuation(random):
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (0, 0, 0.003))


def lists_and_bitmaps(random):
    if not glIsList(1):
        glNewList(1, GL_COMPILE)
        glScalef(0.3, 0.3, 0.3)
        ball(gl)
        glEndList()
    if random.random() < 0.03:
        glCallList(1)
    elif random.random() < 0.05:
        glRasterPos2f(*random.uniform(-1, 1, 2))
        glBitmap(32, 16, 0, 0, 0, 0, b"\xf7" * 64)


@compiled_only
@pytest.mark.parametrize(
    "change", [plain, sizes, viewports, perspective, polygon_modes, attenuation, lists_and_bitmaps]
)
def test_merged_spans_give_the_picture_of_the_program_s_own_order(change):
    for seed in range(3):
        with immediate.headless(192, 128) as one_by_one:
            scatter(seed, one_by_one.flush, change)
            expected = one_by_one.read()
        with immediate.headless(192, 128) as canvas:
            scatter(seed, lambda: None, change)
            assert expected.any()
            np.testing.assert_array_equal(canvas.read(), expected)


def outlined_squares(places):
    for x, y in places:
        for mode, color in ((GL_QUADS, RED), (GL_LINE_LOOP, GREEN)):
            glColor4ubv(color)
            glBegin(mode)
            for right, up in ((0, 0), (8, 0), (8, 8), (0, 8)):
                glVertex2f(x + right + 0.5, y + up + 0.5)
            glEnd()


@compiled_only
def test_outlined_shapes_that_lie_apart_take_two_draw_calls():
    canvas = immediate.headless(256, 256)
    pixel_space(gl, 256)
    outlined_squares([(x, y) for x in range(0, 240, 24) for y in range(0, 240, 24)])
    pixels = canvas.read()
    assert (pixels[16:, :240] == np.tile(pixels[-24:, :24], (10, 10, 1))).all()
    assert (tuple(pixels[-5, 4]), tuple(pixels[-5, 0])) == (RED, GREEN)
    assert canvas.stats.draw_calls == 2


def test_outlined_shapes_on_one_spot_keep_a_draw_call_each(canvas):
    pixel_space(gl)
    outlined_squares([(20 + step % 2, 20) for step in range(20)])
    canvas.flush()
    assert canvas.stats.draw_calls == 40
