import numpy as np
import pytest
from scenes import *

import immediate.gl as gl
from immediate.core.draw.welding import first_equal_rows, first_equal_rows_in_numpy


@pytest.mark.parametrize("shape", [(1, 4), (7, 1), (5000, 7)])
def test_the_kernel_and_its_numpy_twin_find_the_same_rows(shape):
    rows = np.random.default_rng(0).choice(np.array([0.0, -0.0, np.nan], "f4"), shape)
    assert np.array_equal(first_equal_rows(rows), first_equal_rows_in_numpy(rows))


def test_a_list_uploads_a_repeated_vertex_once(canvas):
    glNewList(1, GL_COMPILE)
    for _ in range(1000):
        square(gl)
    glEndList()
    glCallList(1)
    assert at(canvas) == WHITE
    assert canvas.stats.vertices == 4000
    assert canvas.stats.bytes_uploaded < 2 * 6000 + 4000


def test_separate_lines_of_a_list_that_meet_each_restart_the_stipple(canvas):
    def draw():
        glBegin(GL_LINES)
        for step in range(100):
            glVertex2f(step % 10 / 6 - 0.9, step // 10 / 6 - 0.9)
            glVertex2f((step % 10 + 1) / 6 - 0.9, step // 10 / 6 - 0.9)
        glEnd()

    glEnable(GL_LINE_STIPPLE)
    glLineStipple(1, 0x0007)
    glNewList(1, GL_COMPILE)
    draw()
    glEndList()
    draw()
    expected = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    glCallList(1)
    assert np.array_equal(canvas.read(), expected)
