"""Derived state follows the state's log of changes, and looks at everything when the log has run over."""

import pytest
from scenes import *

import immediate.gl as gl
from immediate.core.state.values import LOGGED_CHANGES


@pytest.mark.parametrize("later_changes", range(LOGGED_CHANGES - 2, LOGGED_CHANGES + 3))
def test_a_change_counts_however_many_follow_it(canvas, later_changes):
    square(gl)
    glColorMask(0, 1, 1, 1)
    for step in range(later_changes):
        glFogf(GL_FOG_START, step + 1)
    glClear(GL_COLOR_BUFFER_BIT)
    assert at(canvas) == (255, 0, 0, 0)


def test_a_point_size_ends_no_draw_even_when_the_log_runs_over(canvas):
    for size in (1, 2, 3):
        glPointSize(size)
        for step in range(LOGGED_CHANGES + 1, -1, -1):
            glFogf(GL_FOG_START, step)
        primitive(gl, GL_POINTS)
    canvas.flush()
    assert canvas.stats.draw_calls == 1
