import numpy as np
import pytest
from modern_scenes import *
from scenes import *
from softpipe import not_on_softpipe

import immediate.gl as gl

PRIMITIVES = pytest.param(GL_PRIMITIVES_GENERATED, marks=not_on_softpipe("counts no primitives"))


@pytest.mark.parametrize(
    "target",
    [
        GL_SAMPLES_PASSED,
        GL_ANY_SAMPLES_PASSED,
        PRIMITIVES,
    ],
)
def test_a_query_counts_old_and_new_draws_and_no_others(both, target):
    ring(both)
    program = use_program(both, VERTEX, FRAGMENT)
    old_square(both, -0.75, 0.75)
    both.glBeginQuery(target, query := both.glGenQueries(2)[0])
    assert_same_output(both, "glGetQueryiv", target, GL_CURRENT_QUERY)
    both.glUseProgram(0)
    primitive(both, GL_TRIANGLES)
    both.glUseProgram(program)
    both.glDrawArraysInstanced(GL_TRIANGLES, 0, 9, 2)
    both.glEndQuery(target)
    old_square(both, -0.5, 0.5)
    count = assert_same_output(both, "glGetQueryObjectuiv", query, GL_QUERY_RESULT, dtype="u4")[0]
    assert glGetQueryObjecti64v(query, GL_QUERY_RESULT) == glGetQueryObjectui64v(query, GL_QUERY_RESULT) == count > 0


def test_timestamps_follow_the_order_of_the_calls(canvas):
    before, after, elapsed = glGenQueries(3)
    glQueryCounter(before, GL_TIMESTAMP)
    glBeginQuery(GL_TIME_ELAPSED, elapsed)
    square(gl)
    glFinish()
    glEndQuery(GL_TIME_ELAPSED)
    glQueryCounter(after, GL_TIMESTAMP)
    start, end, span = (glGetQueryObjecti64v(query, GL_QUERY_RESULT) for query in (before, after, elapsed))
    assert 0 < span <= end - start
    assert glGetInteger64v(GL_TIMESTAMP) >= end - 1024  # State passes through a double.


@pytest.mark.parametrize("visible", [False, True])
def test_a_condition_covers_draws_clears_and_pixels_between_its_begin_and_end(both, visible):
    both.glBeginQuery(GL_ANY_SAMPLES_PASSED, query := both.glGenQueries(2)[0])
    old_square(both, *((0.5, 0.9) if visible else (2, 3)))
    both.glEndQuery(GL_ANY_SAMPLES_PASSED)
    old_square(both, -0.9, -0.5)
    settle_mesa(both)
    both.glBeginConditionalRender(query, GL_QUERY_WAIT)
    both.glClearColor(0, 0, 1, 1)
    both.glClear(GL_COLOR_BUFFER_BIT)
    old_square(both, -0.6, 0, (1, 0, 0))
    both.glWindowPos2i(40, 4)
    both.glDrawPixels(8, 8, GL_RGBA, GL_UNSIGNED_BYTE, noise(8, 8, 4))
    both.glEndConditionalRender()
    old_square(both, -0.1, 0.3, (0, 1, 0))
    both.assert_same_picture()


def test_misused_queries_get_mesas_errors(both):
    samples, timer, unused = both.glGenQueries(3)
    both.glQueryCounter(timer, GL_TIMESTAMP)
    both.glBeginQuery(GL_SAMPLES_PASSED, samples)
    assert_same_errors(
        both,
        ("glBeginQuery", GL_TIMESTAMP, unused),
        ("glBeginQuery", GL_ANY_SAMPLES_PASSED, unused),
        ("glBeginQuery", GL_TIME_ELAPSED, samples),
        ("glBeginQuery", GL_PRIMITIVES_GENERATED, timer),
        ("glEndQuery", GL_TIME_ELAPSED),
        ("glQueryCounter", unused, GL_TIME_ELAPSED),
        ("glQueryCounter", samples, GL_TIMESTAMP),
        ("glBeginConditionalRender", samples, GL_QUERY_WAIT),
        ("glBeginConditionalRender", timer, GL_QUERY_WAIT),
        ("glBeginConditionalRender", 99, GL_QUERY_WAIT),
        ("glEndConditionalRender",),
        ("glGetQueryObjectuiv", samples, GL_QUERY_RESULT, np.zeros(1, "u4")),
    )


def test_once_a_query_that_drew_nothing_has_its_result_so_have_the_earlier_ones(canvas):
    *earlier, empty = glGenQueries(4)
    for name in earlier:
        glBeginQuery(GL_SAMPLES_PASSED, name)
        glRectf(-1, -1, 1, 1)
        glEndQuery(GL_SAMPLES_PASSED)
    glBeginQuery(GL_SAMPLES_PASSED, empty)
    glEndQuery(GL_SAMPLES_PASSED)
    assert glGetQueryObjectiv(empty, GL_QUERY_RESULT) == 0
    assert all(glGetQueryObjectiv(name, GL_QUERY_RESULT_AVAILABLE) for name in earlier)
