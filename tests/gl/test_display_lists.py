import numpy as np
import pytest
from scenes import *
from systems import needs_linux

import immediate
import immediate.gl as gl


def compiled(name, draw, mode=GL_COMPILE):
    glNewList(name, mode)
    draw()
    glEndList()


def test_compiling_changes_nothing_unless_it_also_executes(canvas):
    compiled(1, lambda: (glColor4ubv(RED), glEnable(GL_BLEND), glDepthFunc(GL_EQUAL), square(gl)))
    assert (at(canvas), glIsEnabled(GL_BLEND), glGetIntegerv(GL_DEPTH_FUNC)) == (NOTHING, 0, GL_LESS)
    compiled(2, lambda: glCallList(1), GL_COMPILE_AND_EXECUTE)
    assert (at(canvas), glIsEnabled(GL_BLEND), glGetIntegerv(GL_DEPTH_FUNC)) == (RED, 1, GL_EQUAL)


@pytest.mark.parametrize("rows", [4, 30], ids=["batched", "static"])
def test_a_list_inherits_what_it_does_not_set(both, rows):
    both.glNewList(1, GL_COMPILE)
    ball(both, rows)
    both.glEndList()
    camera(both)
    both.glScalef(0.3, 0.3, 0.3)
    both.glEnable(GL_NORMALIZE)
    for step, call in enumerate(
        [
            ("glColor3f", 1, 0, 0),
            ("glColor3f", 0, 1, 0),
            ("glEnable", GL_LIGHTING),
            ("glEnable", GL_LIGHT0),
            ("glMaterialfv", GL_FRONT, GL_DIFFUSE, (0, 0, 1, 1)),
            ("glShadeModel", GL_FLAT),
            ("glEnable", GL_COLOR_MATERIAL),
        ]
    ):
        both.pair(*call)
        both.glPushMatrix()
        both.glTranslatef(3.3 * RING[step][0], 3.3 * RING[step][1], 0)
        both.glCallList(1)
        both.glPopMatrix()
    both.assert_same("glGetFloatv", GL_CURRENT_NORMAL)
    both.assert_same_picture()


def test_a_large_list_is_uploaded_once_and_freed_with_its_name(canvas):
    compiled(1, lambda: ball(gl, 100, 50, colored=True))
    glCallList(1)
    first, before = canvas.read(), canvas.stats
    glClear(GL_COLOR_BUFFER_BIT)
    glCallList(1)
    glDeleteLists(1, 1)
    assert np.array_equal(canvas.read(), first) and first.any()
    spent = canvas.stats - before
    assert (spent.draw_calls, spent.vertices) == (1, 10200)
    assert spent.bytes_uploaded < 1000 < 100_000 < before.bytes_uploaded
    assert not canvas._backend._static


def test_a_large_list_follows_the_callers_colour_and_polygon_mode_from_call_to_call(canvas):
    def draw():
        square(gl, -0.9, -0.6)  # In the caller's colour, though the list sets its own later.
        for _ in range(200):
            glColor4ubv(BLUE)
            square(gl, 0.1, 0.8)

    compiled(1, draw)
    for color, mode in [(RED, GL_FILL), *[(GREEN, GL_FILL)] * 3, (RED, GL_FILL), *[(RED, GL_LINE)] * 3]:
        pictures = []
        for way in (draw, lambda: glCallList(1)):
            glClear(GL_COLOR_BUFFER_BIT)
            glColor4ubv(color)
            glPolygonMode(GL_FRONT, mode)
            way()
            square(gl, -0.3, -0.1)
            pictures.append(canvas.read())
        assert np.array_equal(*pictures)


def test_a_static_list_may_be_longer_than_a_batch(canvas):
    def draw():
        glBegin(GL_QUAD_STRIP)
        for step in range(40_001):
            glColor4ubv(RED if step < 20_000 else GREEN)
            glVertex2f(step / 20_000 - 1, 1)
            glVertex2f(step / 20_000 - 1, -1)
        glEnd()

    compiled(1, draw)
    glCallList(1)
    pixels = canvas.read()
    assert (pixels[:, :32] == RED).all() and (pixels[:, 32:] == GREEN).all()


@pytest.mark.parametrize("repeats", [1, 400], ids=["batched", "static"])
def test_a_list_copies_the_programs_memory_when_it_is_compiled(canvas, repeats):
    vertices, matrix = np.array([(-1, -1), (3, -1), (-1, 3)] * repeats, "f4"), np.eye(4)
    pixels = np.array([[GREEN]], np.uint8)
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, vertices)
    glNewList(1, GL_COMPILE)
    glLoadMatrixd(matrix)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels)
    glDrawArrays(GL_TRIANGLES, 0, len(vertices))
    glEndList()
    vertices[:] = matrix[:] = pixels[:] = 0
    glEnable(GL_TEXTURE_2D)
    glCallList(1)
    assert (canvas.read() == GREEN).all()


def test_a_primitive_in_a_list_takes_the_colour_that_the_one_before_it_left(canvas):
    """Mesa draws the second one red."""
    glNewList(1, GL_COMPILE)
    glColor4ubv(RED)
    glBegin(GL_POINTS)
    glColor4ubv(GREEN)
    glVertex2f(0.9, 0.9)
    glEnd()
    glEdgeFlag(True)
    glRectf(-0.5, -0.5, 0.5, 0.5)
    glEndList()
    glCallList(1)
    assert at(canvas) == GREEN


def test_lists_may_hold_parts_of_a_primitive(canvas):
    compiled(1, lambda: (glBegin(GL_TRIANGLES), glVertex2f(-1, -1)))
    compiled(2, lambda: glVertex2f(3, -1))
    compiled(3, lambda: (glVertex2f(-1, 3), glEnd()))
    glCallList(1)
    glCallLists([2, 3])
    assert (canvas.read() == WHITE).all()


def test_names_are_resolved_when_the_list_runs_and_nest_to_64(canvas):
    compiled(1, lambda: (glTranslatef(1, 0, 0), glCallList(2)))
    compiled(2, lambda: glCallList(1))
    glCallList(1)
    assert glGetFloatv(GL_MODELVIEW_MATRIX)[3, 0] == 32


@pytest.mark.parametrize(
    "arguments",
    [[b"\1\2"], ["\1\2"], [[1, 2]], [2, GL_SHORT, [1, 2]], [2, GL_3_BYTES, b"\0\0\1\0\0\2"], [2, GL_FLOAT, [1, 2]]],
)
def test_glcalllists_adds_the_base(canvas, arguments):
    compiled(301, lambda: glScalef(2, 1, 1))
    compiled(302, lambda: glTranslatef(3, 0, 0))
    glListBase(300)
    glCallLists(*arguments)
    assert glGetFloatv(GL_MODELVIEW_MATRIX)[3, 0] == 6


def test_a_fault_waits_until_the_list_runs_and_the_rest_is_still_drawn(canvas):
    compiled(7, lambda: (glLightfv(GL_LIGHT0, GL_BLEND, (1, 1, 1, 1)), glPopMatrix(), square(gl)))
    with pytest.raises(immediate.GLError, match=r"glCallList\(7\): GL_INVALID_ENUM: glLightfv in list 7: GL_BLEND"):
        glCallList(7)
    assert at(canvas) == WHITE


def test_generated_names_avoid_those_in_use(canvas):
    compiled(3, lambda: None)
    assert [glGenLists(1), glGenLists(2), glGenLists(0)] == [1, 4, 0]
    glDeleteLists(4, 2**31 - 1)
    assert [glIsList(name) for name in range(6)] == [0, 1, 0, 1, 0, 0]


def test_a_list_that_calls_itself_twice_is_cut_short_and_each_level_finishes(canvas):
    compiled(1, lambda: (glTranslatef(1, 0, 0), glCallList(1), glCallList(1), glTranslatef(-1, 0, 0)))
    compiled(2, lambda: (glCallList(1), square(gl)))
    for _ in range(2):
        glClear(GL_COLOR_BUFFER_BIT)
        cause = (
            "GL_STACK_OVERFLOW: glCallList in list 2: glCallList in list 1: display lists call each other without end"
        )
        with pytest.raises(immediate.GLError, match=cause):
            glCallList(2)
        assert at(canvas) == WHITE


def test_calls_that_are_ignored_do_not_add_up_from_one_recursion_to_the_next(canvas):
    for name in range(1, 64):
        compiled(name, lambda name=name: glCallList(name + 1))
    compiled(64, lambda: (glTranslatef(1, 0, 0), glCallLists([64] * 4096)))
    glCallLists([1] * 3)
    assert glGetFloatv(GL_MODELVIEW_MATRIX)[3, 0] == 3


@needs_linux("SIGALRM")
def test_a_signal_stops_lists_that_would_take_for_ever_within_the_nesting_limit(python):
    assert (
        python("""
        import signal, immediate
        from immediate.gl import *

        canvas = immediate.headless(4, 4)
        for name in range(1, 61):
            glNewList(name, GL_COMPILE), glCallList(name + 1), glCallList(name + 1), glEndList()
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            glCallList(1)
        except KeyboardInterrupt:
            glNewList(1, GL_COMPILE), glRectf(-1, -1, 1, 1), glEndList(), glCallList(1)
            print("stopped" if canvas.read().all() else "blank")
    """)
        == "stopped"
    )


@pytest.mark.parametrize(
    "call",
    [
        ("glDrawArraysInstanced", GL_POINTS, 0, 1, 2),
        ("glDrawElementsInstanced", GL_POINTS, 1, GL_UNSIGNED_BYTE, b"\0", 2),
        ("glDrawElementsInstancedBaseVertex", GL_POINTS, 1, GL_UNSIGNED_BYTE, b"\0", 2, 0),
    ],
)
def test_an_instanced_draw_is_an_error_while_a_list_is_compiled_and_is_not_stored(both, call):
    both.glNewList(1, GL_COMPILE)
    both.pair(*call)
    assert both.pair("glGetError") == (GL_INVALID_OPERATION,) * 2
    both.glEndList()
    both.glCallList(1)
    assert both.pair("glGetError") == (0, 0)
