import itertools

import numpy as np
from scenes import *

import immediate.gl as gl

CORNERS = list(itertools.product((-0.004, 0.004), repeat=3))
CUBE = [CORNERS[i] for i in (0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3)]


def test_ten_thousand_cubes_take_at_most_ten_draw_calls(canvas):
    glEnable(GL_LIGHTING)
    glEnable(GL_COLOR_MATERIAL)
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (1, 1, 1, 1))
    for row, column in itertools.product(range(100), repeat=2):
        glPushMatrix()
        glTranslatef(column / 50 - 0.99, row / 50 - 0.99, 0)
        glScalef(2.6, 2.6, 1)
        glColor3f(row < 50, row >= 50, 0)
        glBegin(GL_QUADS)
        for corner in CUBE:
            glVertex3fv(corner)
        glEnd()
        glPopMatrix()
    pixels = canvas.read()
    assert (pixels[:32] == GREEN).all() and (pixels[32:] == RED).all()
    assert canvas.stats.draw_calls <= 10
    assert canvas.stats.vertices >= 240_000


def test_glend_draws_nothing(canvas):
    square(gl)
    assert canvas.stats.draw_calls == 0
    canvas.flush()
    assert (canvas.stats.draw_calls, canvas.stats.vertices, canvas.stats["flushes"]) == (1, 4, 1)


def test_one_draw_spans_modes_colours_materials_matrices_and_redundant_changes(canvas):
    glEnable(GL_LIGHTING)
    for mode in range(GL_TRIANGLES, GL_POLYGON + 1):
        glMaterialfv(GL_FRONT, GL_DIFFUSE, HUES[mode - 1])
        glRotatef(10, 0, 0, 1)
        glEnable(GL_LIGHTING)
        glEnable(GL_BLEND)
        glDisable(GL_BLEND)
        primitive(gl, mode)
    canvas.flush()
    assert canvas.stats.draw_calls == 1


def test_a_change_of_state_adds_a_draw_but_no_flush(canvas):
    for function in (GL_LESS, GL_LEQUAL, GL_LESS):
        glDepthFunc(function)
        square(gl)
    canvas.flush()
    assert (canvas.stats.draw_calls, canvas.stats.flushes) == (3, 1)


def test_only_attributes_that_vary_are_uploaded(canvas):
    def upload(varying):
        before = canvas.stats
        glBegin(GL_POINTS)
        for step in range(1000):
            glColor3f(step * varying, 0, 1)
            glVertex2f(0, 0)
        glEnd()
        canvas.flush()
        return (canvas.stats - before).bytes_uploaded

    upload(False)
    assert upload(True) - upload(False) == 1000 * 12  # The alpha is 1 throughout.


def test_thousands_of_interleaved_primitives_are_drawn_in_order(both):
    random = np.random.default_rng(3)
    for step in range(4500):
        mode, count = ((GL_QUADS, 4), (GL_LINES, 2), (GL_TRIANGLES, 3))[step % 3]
        x, y = random.uniform(-0.8, 0.6, 2).tolist()
        both.glColor3f(*random.random(3).tolist())
        both.glBegin(mode)
        for dx, dy in ((0, 0), (0.21, 0.02), (0.2, 0.2), (0, 0.2))[:count]:
            both.glVertex2f(x + dx, y + dy)
        both.glEnd()
    both.assert_same_picture(reach=1)


def test_a_vertex_has_the_same_depth_from_begin_end_an_array_and_a_static_list(canvas):
    vertices = np.random.default_rng(2).uniform(-1, 1, (900, 3)).astype(np.float32)

    def immediately():
        glBegin(GL_TRIANGLES)
        for vertex in vertices:
            glVertex3fv(vertex)
        glEnd()

    glNewList(1, GL_COMPILE)
    immediately()
    glEndList()
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(3, GL_FLOAT, 0, vertices)
    camera(gl)
    glEnable(GL_LIGHTING)  # The first pass also uses another shader.
    immediately()
    covered = canvas.read()[..., 3] > 0
    glDisable(GL_LIGHTING)
    glDepthFunc(GL_EQUAL)
    for color, draw in ((RED, lambda: glCallList(1)), (GREEN, lambda: glDrawArrays(GL_TRIANGLES, 0, 900))):
        glColor4ubv(color)
        draw()
        assert (canvas.read()[covered] == color).all()
    assert covered.sum() > 1000


def test_a_clear_between_draws_keeps_its_place_and_its_values_with_no_flush(both, flagging):
    both.glEnable(GL_SCISSOR_TEST)
    both.glEnable(GL_DEPTH_TEST)
    for number, hue in enumerate(HUES * 3):
        both.glScissor(2 * number, 0, 20, 64)
        both.glColor3f(*hue)
        square(both, z=number / 30)
        both.glScissor(2 * number, 2 * number, 9, 9)
        both.glClearColor(*hue[::-1], 1)
        both.glClearDepth(number % 2)
        both.glClear(GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT * (number % 3 > 0))
    both.assert_same_picture()
    assert (flagging.stats.flushes, flagging.stats.draw_calls) == (1, 27)
    assert sum(each.draw_calls for each in flagging.stats.breaks) == 27
