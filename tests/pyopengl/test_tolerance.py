"""Faults that do not stop a program under PyOpenGL warn under the stand-in, and are errors without it."""

import pytest
from systems import STANDALONE, needs_linux

from immediate import gl


def test_calls_before_any_window_warn_once_and_give_zeros(twins):
    results = twins.ours.run(
        "import immediate; immediate.current_canvas().close()",
        "glClearColor(0, 0, 0, 1); glBegin(GL_QUADS); glVertex2f(0, 0); glEnd()",
        "gluPerspective(45, 1, 1, 9); gluLookAt(0, 0, 1, 0, 0, 0, 0, 1, 0); gluSphere(gluNewQuadric(), 1, 4, 4)",
        "int(glGenTextures(1)), glGenLists(1), glGetIntegerv(GL_VIEWPORT).tolist() == [0] * 4, glGetString(GL_VERSION)",
    )
    assert [outcome for outcome, _, _ in results] == ["ran"] * 4
    assert results[3][1] == ("tuple", [("int", 0), ("int", 0), ("int", 1), ("NoneType", None)])
    warnings = [warning for _, _, warnings in results for warning in warnings]
    assert warnings == ["program.py:1: glClearColor: no window is open, so the call is ignored"]


def test_an_error_between_begin_and_end_is_raised_by_end(twins):
    twins.assert_same("""
        glBegin(GL_POINTS); glPointSize(3); glVertex2f(0, 0)
        glEnd()
        glBegin(GL_LINE); glVertex2f(0, 0)
        glEnd()
        glGetError()
    """)


def test_an_error_has_pyopengls_attributes(twins):
    twins.assert_same(
        """
        failure.err, failure.baseOperation.__name__, failure.cArguments, failure.result
        isinstance(failure, OpenGL.error.Error), OpenGL.GL.error.GLError is GLError is GLerror
        GLError(err=1280, description=b"words").err, issubclass(OpenGL.error.NullFunctionError, OpenGL.error.Error)
        """,
        setup="""
        try:
            glEnable(GL_LINES)
        except GLError as caught:
            failure = caught
        """,
    )


@needs_linux("a PyOpenGL that ignores surplus arguments")
def test_the_hot_functions_ignore_surplus_arguments(twins):
    twins.assert_same("""
        glColor3f(1, 0, 1, 0); glGetFloatv(GL_CURRENT_COLOR)
        glEnable(GL_BLEND, GL_FOG); glIsEnabled(GL_BLEND), glIsEnabled(GL_FOG)
        glPushMatrix(GL_MODELVIEW); glTranslate(1, 2, 3, 4); glGetFloatv(GL_MODELVIEW_MATRIX)
        glLoadIdentity(0); glBegin(GL_QUADS); [glVertex2f(x, y, 9) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]
        glEnd(); glFlush(1); picture()
    """)
    [(_, _, warnings)] = twins.ours.run("for _ in range(3): glNormal3f(0, 0, 1, 1)")
    assert warnings == ["program.py:1: glNormal3f: the call has 1 too many arguments, which are ignored"]


def test_one_number_for_a_vector_is_followed_by_zeros(twins):
    twins.assert_same("""
        glMaterialf(GL_FRONT, GL_SPECULAR, 0.5); glGetMaterialfv(GL_FRONT, GL_SPECULAR)[0]
        glLightf(GL_LIGHT0, GL_AMBIENT, 0.5); glGetLightfv(GL_LIGHT0, GL_AMBIENT)
        glLighti(GL_LIGHT0, GL_POSITION, 1); glGetLightfv(GL_LIGHT0, GL_POSITION)
        glLightModelf(GL_LIGHT_MODEL_AMBIENT, 0.5); glGetFloatv(GL_LIGHT_MODEL_AMBIENT)
        glFogf(GL_FOG_COLOR, 0.5); glGetFloatv(GL_FOG_COLOR)
    """)


def test_a_draw_reads_zeros_past_the_end_of_a_buffer(twins):
    twins.assert_same(
        """
        glDrawArrays(GL_TRIANGLES, 0, corners.size); shown()
        glDrawArrays(GL_TRIANGLES, 0, corners.nbytes); shown()
        indices(0, 1, 2); glDrawElements(GL_TRIANGLES, 12, GL_UNSIGNED_INT, None); shown()
        indices(0, 1, 2, 0, 1 << 30, 1 << 29); glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_INT, None); shown()
        """,
        setup="""
        corners = np.array([[-1, -1], [3, -1], [-1, 0]], "f")
        kept = vbo.VBO(corners); kept.bind()
        glEnableClientState(GL_VERTEX_ARRAY); glVertexPointer(2, GL_FLOAT, 0, None)
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, glGenBuffers(1))
        indices = lambda *values: glBufferData(GL_ELEMENT_ARRAY_BUFFER, np.array(values, "I"), GL_STATIC_DRAW)
        shown = lambda: (picture(), glClear(GL_COLOR_BUFFER_BIT))
        """,
    )


@needs_linux("a PyOpenGL that ignores surplus arguments")
def test_glu_and_glut_ignore_surplus_arguments(twins):
    twins.assert_same("gluOrtho2D(0, 4, 0, 2, -1, 1); glGetFloatv(GL_MODELVIEW_MATRIX)")
    setup = "from OpenGL.GLUT import glutSolidCube"
    usual, surplus = (twins.ours.run(f"glutSolidCube({text}); picture()", setup=setup)[0] for text in ("1", "1, 9, 9"))
    assert surplus[:2] == usual[:2]
    assert any(usual[1][1])
    assert surplus[2] == ["program.py:1: glutSolidCube: the call has 2 too many arguments, which are ignored"]


def test_a_c_string_draws_as_bytes_do(twins):
    setup = "from OpenGL.GLUT import *; glRasterPos2f(-1, 0)"
    texts = ("b'Hi'", "ctypes.c_char_p(b'Hi')")
    usual, pointed = (
        twins.ours.run(f"glutBitmapString(GLUT_BITMAP_9_BY_15, {t}); picture()", setup=setup) for t in texts
    )
    assert pointed == usual
    assert any(usual[0][1][1])


def test_the_library_itself_stays_strict(canvas):
    with pytest.raises(TypeError, match="cannot write into list"):
        gl.glGenTextures(2, [0, 0])
    with pytest.raises(ValueError, match="expected 3 numbers"):
        gl.glVertex3fv((1, 2))
    with pytest.raises(TypeError, match=r"glColor3f\(1, 0, 0, 1\): the call has 1 too many"):
        gl.glColor3f(1, 0, 0, 1)
    with pytest.raises(gl.GLError, match="use glLightfv"):
        gl.glLightf(gl.GL_LIGHT0, gl.GL_AMBIENT, 0.5)


def test_a_call_in_a_context_that_has_no_canvas_is_ignored_with_a_warning(installed):
    printed = installed(f"""
        import moderngl, warnings
        from OpenGL.GL import *
        context = moderngl.create_context(**{STANDALONE})
        with warnings.catch_warnings(record=True) as caught:
            glLoadIdentity()
        print(caught[0].message)
    """)
    assert "glLoadIdentity" in printed and "the call is ignored" in printed
