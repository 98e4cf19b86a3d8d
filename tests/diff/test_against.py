"""`immediate diff OLD --against NEW`."""

import json

import pytest

OLD = """
import sys
from OpenGL.GL import *
from OpenGL.GLUT import *
def display():
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glColor3f(1, 0, 0)
    glRectf(-1, 0, 0, 1)
    glutSwapBuffers()
print(sys.argv[1:])
glutInit()
glutInitDisplayMode(GLUT_DOUBLE)
glutInitWindowSize(80, 60)
glutCreateWindow(b"old")
glutDisplayFunc(display)
glutMainLoop()
"""
SCENE = """
import sys, moderngl
print(sys.argv[1:])
def corner(ctx):
    program = ctx.program(
        "#version 330\\nvoid main() { gl_Position = vec4(-(gl_VertexID & 1), gl_VertexID >> 1, 0, 1); }",
        "#version 330\\nout vec4 color; void main() { color = vec4(1, 0, 0, 1); }",
    )
    return ctx.vertex_array(program, [])
def draw(ctx, target, shape):
    target.use()
    ctx.clear(0, 0, 1)
    shape.render(moderngl.TRIANGLE_STRIP, vertices=4)
"""
GLFW = """
import ctypes, glfw
glfw.init()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
glfw.window_hint(glfw.SAMPLES, 4)
window = glfw.create_window(40, 40, "new", None, None)
glfw.make_context_current(window)
mask = ctypes.CFUNCTYPE(None, *[ctypes.c_ubyte] * 4)(glfw.get_proc_address("glColorMask"))
ctx = moderngl.create_context()
shape = corner(ctx)
glfw.set_window_size(window, 80, 60)
while not glfw.window_should_close(window):
    ctx.screen.viewport = ctx.screen.scissor = (0, 0, *glfw.get_framebuffer_size(window))
    draw(ctx, ctx.screen, shape)
    mask(1, 1, 1, 1)
    assert ctx.error == "GL_NO_ERROR"
    glfw.swap_buffers(window)
    glfw.poll_events()
"""
PYGAME = """
import pygame
pygame.init()
pygame.display.set_mode((80, 60), pygame.OPENGL | pygame.DOUBLEBUF)
ctx = moderngl.create_context()
shape = corner(ctx)
while True:
    draw(ctx, ctx.screen, shape)
    pygame.display.flip()
"""
STANDALONE = """
ctx = moderngl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")
target = ctx.simple_framebuffer((80, 60))
draw(ctx, target, corner(ctx))
"""
ATTACHED = "import immediate\ncanvas = immediate.attach(ctx)\ncanvas.read()\nctx.release()"
CLOSED = """
import immediate
from immediate.gl import *
immediate.headless(10, 10)
glRectf(-1, -1, 1, 1)
with immediate.headless(80, 60):
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glColor3f(1, 0, 0)
    glRectf(-1, 0, 0, 1)
"""


@pytest.fixture
def against(command, read_page):
    def run(new, *words, old=OLD, **settings):
        programs = command.write(old, "old.py"), "--against", command.write(new, "port/main.py")
        done = command.python("-m", "immediate", "diff", *programs, *words, DISPLAY=None, **settings)
        done.page = read_page((command.folder / "diff.html").read_text("utf-8"))
        return done

    return run


@pytest.mark.parametrize(("new", "vendor"), [(GLFW, None), (GLFW, "0"), (PYGAME, None)], ids=["glfw", "bare", "pygame"])
def test_a_still_program_matches_its_port_that_loops(against, new, vendor):
    done = against(SCENE + new, "--frames", "3", "--", "x.py", IMMEDIATE_VENDOR=vendor)
    assert done.stdout.startswith("Same. Frame 1 of old.py against frame 3 of port/main.py:"), done.page.text
    assert done.returncode == 0
    assert done.page.pictures[1][[0, -1], 0].tolist() == [[255, 0, 0], [0, 0, 255]]
    assert [run["stdout"] for run in done.page.runs] == ["['x.py']\n"] * 2


def test_a_ported_project_is_compared_at_its_own_frame_and_gets_no_arguments(against, command):
    command.write(json.dumps({"version": 1, "frame": 4, "files": {}}), "port/.port.json")
    done = against(SCENE.replace("vec4(1, 0,", "vec4(1, 1,") + GLFW, "--", "wide")
    assert done.stdout.startswith("Different. Frame 1 of old.py against frame 4 of port/main.py:")
    assert done.returncode == 1
    assert [run["stdout"] for run in done.page.runs] == ["['wide']\n", "[]\n"]


@pytest.mark.parametrize("ending", ["target.read()", ATTACHED], ids=["moderngl", "attached"])
def test_a_program_that_shows_no_frame_is_compared_by_its_last_picture(against, ending):
    done = against(SCENE + STANDALONE + ending, old=CLOSED)
    assert done.stdout.startswith("Same. The last picture of old.py against the last picture of port"), done.page.text
    assert done.page.pictures[0].shape == (60, 80, 3)


def test_trouble_names_the_program_that_has_it(against):
    done = against("print('nothing')")
    assert done.stdout.startswith("Trouble. port/main.py: The program ended without showing a frame.")
    assert done.returncode == 2


@pytest.mark.parametrize("between", [[], ["--frames", "3"]])
def test_a_second_python_file_gets_a_hint(command, between):
    done = command.python("-m", "immediate", "diff", command.write(OLD), *between, "broken.py", "--", "x")
    assert (done.returncode, done.stdout) == (2, "")
    assert "`immediate diff demo.py --against broken.py`" in done.stderr
