"""Whole programs, each in a process of its own."""

import pytest
from systems import needs_linux
from toolkit_programs import HOOKS, PRETENDED, PROGRAMS, VENDOR, route_settings

pytestmark = needs_linux("`immediate run` on a private display")

MODERN = """
import immediate, moderngl
from OpenGL.GL import *
VERTEX = '''#version 330
    uniform mat4 mvp;
    void main() { gl_Position = mvp * vec4(gl_VertexID % 2 * 2 - 1, gl_VertexID / 2 * 2 - 1, 0, 1); }'''
FRAGMENT = "#version 330\\nuniform sampler2D image; out vec4 color; void main() { color = texture(image, vec2(0)); }"
made = {}
def cover(canvas, color):
    with canvas.modern() as ctx:
        if ctx not in made:
            made[ctx] = ctx.vertex_array(ctx.program(VERTEX, FRAGMENT), [])
            ctx.enable(moderngl.DEPTH_TEST)
        ctx.texture((1, 1), 3, bytes(color)).use()
        made[ctx].program["mvp"].write(canvas.mvp)
        made[ctx].render(moderngl.TRIANGLE_STRIP, vertices=4)
        assert ctx.screen.size == canvas.size and ctx.error == "GL_NO_ERROR"
        return ctx
def rectangle(left, right, z):
    glPushMatrix(); glTranslatef(0, 0, z); glRectf(left, -1, right, 1); glPopMatrix()
"""
SCENE = """
import sys
def draw(width, height):
    glEnable(GL_DEPTH_TEST)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glColor3f(1, 0, 0)
    rectangle(-1, -0.5, -0.5)
    ctx = cover(immediate.current_canvas(), (0, 255, 0))
    glColor3f(1, 1, 1)
    rectangle(-1, 1, 0.5)
    glEnable(GL_TEXTURE_2D)
    glBindTexture(GL_TEXTURE_2D, ctx.texture((1, 1), 3, bytes((0, 0, 255))))
    rectangle(0.5, 1, -0.5)
    glDisable(GL_TEXTURE_2D)
"""
GLUT = """
from OpenGL.GLUT import *
glutInit()
glutInitDisplayMode(MODE | GLUT_DEPTH)
glutInitWindowSize(40, 20)
top = glutCreateWindow("demo")
glutIdleFunc(glutPostRedisplay)
"""
RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]


@pytest.fixture
def row(command, display):
    """Run a program for some frames, and return the colours at the left, the middle and the right of the last."""

    def run(source, route=PRETENDED, *options):
        options = ["--frames=3", "--screenshot=out.png", *options] + ["--headless"] * (route == PRETENDED)
        done = command.run(*options, command.write(MODERN + source), **route_settings(route))
        assert done.returncode == 0 and "Error" not in done.stderr, done.stderr
        picture, run.stderr = command.picture(), done.stderr
        return picture[10, [2, picture.shape[1] // 2, -2]].tolist()

    return run


@pytest.mark.parametrize(
    ("toolkit", "route"),
    [
        *(("glut", PRETENDED), ("pygame", VENDOR), ("pygame", PRETENDED), ("glfw", HOOKS)),
        *(("qt", VENDOR), ("qt", HOOKS)),
    ],
)
def test_a_block_works_in_each_toolkits_window(row, toolkit, route):
    assert row(SCENE + PROGRAMS[toolkit], route) == [RED, GREEN, BLUE]


def test_subwindows_have_one_context_and_a_screen_each(row):
    program = """
def display(color):
    glClear(GL_DEPTH_BUFFER_BIT)
    cover(immediate.current_canvas(), color)
    assert len(made) == 1
    glutSwapBuffers()
glutDisplayFunc(lambda: display((0, 255, 0)))
cover(immediate.current_canvas(), (9, 9, 9))
for left, color in ((0, (255, 0, 0)), (30, (0, 0, 255))):
    glutCreateSubWindow(top, left, 0, 10, 20)
    glutDisplayFunc(lambda color=color: display(color))
glutMainLoop()
"""
    assert row(GLUT.replace("MODE", "GLUT_DOUBLE | GLUT_MULTISAMPLE") + program, HOOKS) == [RED, GREEN, BLUE]


@pytest.mark.parametrize(("mode", "end"), [("GLUT_SINGLE", "glFlush()"), ("GLUT_DOUBLE", "glutSwapBuffers()")])
def test_a_frame_that_moderngl_draws_is_shown_and_explained_as_sound(row, mode, end):
    program = f"""
def display():
    glEnable(GL_DEPTH_TEST)
    glClear(GL_COLOR_BUFFER_BIT)
    with immediate.current_canvas().modern() as ctx:
        ctx.clear()
    rectangle(5, 6, 0)
    cover(immediate.current_canvas(), (0, 255, 0))
    {end}
glutDisplayFunc(display)
glutMainLoop()
"""
    assert row(GLUT.replace("MODE", mode) + program, PRETENDED, "--explain") == [GREEN] * 3
    assert "found nothing wrong" in row.stderr


@pytest.mark.parametrize("route", [HOOKS, PRETENDED])
def test_attach_in_a_glut_window_keeps_the_old_scene_through_the_loop(row, route):
    program = """
glNewList(1, GL_COMPILE); glRectf(-1, -1, -0.5, 1); glEndList()
ctx = moderngl.create_context()
canvas = immediate.attach(ctx)
glColor3f(1, 0, 0)
def display():
    assert immediate.current_canvas() is canvas
    ctx.clear(0, 1, 0)
    glCallList(1)
    canvas.flush()
    ctx.clear(0, 0, 1, viewport=(30, 0, 10, 20))
    glutSwapBuffers()
glutDisplayFunc(display)
glutMainLoop()
"""
    assert row(GLUT.replace("MODE", "GLUT_DOUBLE") + program, route) == [RED, GREEN, BLUE]


@pytest.mark.parametrize("route", [VENDOR, PRETENDED])
def test_a_context_that_a_glut_program_attaches_has_state_of_its_own(row, route):
    program = """
ctx = moderngl.create_context()
strip, green = ctx.vertex_array(ctx.program(VERTEX, FRAGMENT), []), ctx.texture((1, 1), 3, bytes((0, 255, 0)))
def start():
    return immediate.attach(ctx)
canvas, blue = start(), ctx.texture((1, 1), 3, bytes((0, 0, 255)))
def display():
    green.use(0)
    strip.program["mvp"].write(canvas.mvp)
    strip.render(moderngl.TRIANGLE_STRIP, vertices=4)
    glColor3f(1, 0, 0); rectangle(-1, -0.5, 0)
    glColor3f(1, 1, 1); glEnable(GL_TEXTURE_2D); glBindTexture(GL_TEXTURE_2D, blue.glo)
    rectangle(0.5, 1, 0); glDisable(GL_TEXTURE_2D)
    glutSwapBuffers()
glutDisplayFunc(display)
glutMainLoop()
"""
    assert row(GLUT.replace("MODE", "GLUT_DOUBLE") + program, route) == [RED, GREEN, BLUE]
    assert "Warning" not in row.stderr


def test_attaching_a_context_that_shares_its_state_warns(row):
    program = """
getattr(immediate, "attach")(moderngl.create_context())
glutDisplayFunc(glutSwapBuffers)
glutMainLoop()
"""
    row(GLUT.replace("MODE", "GLUT_DOUBLE") + program, VENDOR)
    assert "demo.py:" in row.stderr and "shares its state with the old OpenGL calls" in row.stderr
