import dataclasses
import inspect
import pickle

import numpy as np
from scenes import *

import immediate
import immediate.gl as gl
from immediate.glu import gluOrtho2D
from immediate.glut import GLUT_BITMAP_8_BY_13, glutBitmapString


def next_line():
    return inspect.currentframe().f_back.f_lineno + 1


def causes(canvas):
    canvas.flush()
    assert sum(each.draw_calls for each in canvas.stats.breaks) == canvas.stats.draw_calls
    return [each for each in canvas.stats.breaks if each.reason != "flush"]


def test_the_call_that_changed_the_state_is_named_with_its_line(canvas):
    for function in (GL_LESS, GL_LEQUAL, GL_LESS, GL_GREATER):
        glEnable(GL_BLEND)  # This changes the same part of the state, but is undone.
        line = next_line()
        glDepthFunc(function)
        glDisable(GL_BLEND)
        square(gl)
    assert causes(canvas) == [immediate.Break(3, "glDepthFunc", "state changed", __file__, line)]
    assert str(canvas.stats.breaks[0]) == f"{__file__}:{line}: glDepthFunc: state changed"


def test_another_kind_of_primitive_is_put_down_to_its_glbegin(canvas):
    square(gl)
    line = next_line()
    glBegin(GL_POINTS)
    glVertex2f(0, 0)
    glEnd()
    assert causes(canvas) == [(1, "glBegin", "other primitive", __file__, line)]


def test_a_flush_is_put_down_to_the_call_that_needed_it(canvas):
    for _ in range(2):
        square(gl)
        first = next_line()
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE)
    glFlush()  # Nothing is pending.
    square(gl)
    second = next_line()
    canvas.read()
    assert canvas.stats.breaks == (
        (2, "glReadPixels", "flush", __file__, first),
        (1, "read", "flush", __file__, second),
    )


def test_a_change_within_the_library_or_a_list_is_put_down_to_the_program_s_call(canvas):
    glNewList(1, GL_COMPILE)
    glShadeModel(GL_FLAT)
    ball(gl)
    glEndList()
    square(gl)
    glMatrixMode(GL_PROJECTION)
    first = next_line()
    gluOrtho2D(-2, 2, -2, 2)
    square(gl)
    second = next_line()
    glCallList(1)
    assert causes(canvas) == [
        (1, "glCallList", "static buffers", __file__, second),
        (1, "gluOrtho2D", "state changed", __file__, first),
    ]


def test_text_and_a_cached_function_go_by_the_names_that_the_program_called(canvas):
    @immediate.cached
    def globe():
        ball(gl)

    globe()
    canvas.flush()
    before = canvas.stats
    square(gl)
    glutBitmapString(GLUT_BITMAP_8_BY_13, "text")
    globe()
    canvas.flush()
    assert {each.call for each in (canvas.stats - before).breaks} == {"glutBitmapString", "globe", "flush"}


def test_a_uniform_is_a_cause(canvas):
    program = use_program(gl, fragment="uniform float red; void main() { gl_FragColor = vec4(red); }")
    for red in (0.25, 0.5, 0.75):
        line = next_line()
        glUniform1f(glGetUniformLocation(program, "red"), red)
        square(gl)
    assert causes(canvas) == [(2, "glUniform1f", "state changed", __file__, line)]


def test_a_full_batch_is_a_cause(canvas):
    glBegin(GL_LINES)
    line = next_line()
    glVertices(np.zeros((140_000, 2)))
    glEnd()
    assert causes(canvas) == [(2, "glVertices", "batch full", __file__, line)]


def test_readings_subtract_and_keep_their_four_counters(canvas):
    def frame():
        square(gl)
        glFinish()

    frame()
    square(gl)
    canvas.flush()
    before = canvas.stats
    frame()
    change = canvas.stats - before
    assert [each[:3] for each in change.breaks] == [(1, "glFinish", "flush")]
    assert (
        list(vars(change)) == list(dataclasses.asdict(change)) == "draw_calls vertices flushes bytes_uploaded".split()
    )
    assert pickle.loads(pickle.dumps(change)).breaks == change.breaks
    canvas.close()
    assert len(canvas.stats.breaks) == 2
