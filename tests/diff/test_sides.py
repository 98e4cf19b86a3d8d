"""Both sides must live through the same run, and only one of them may be this library."""

import os

import numpy as np
import pytest
from softpipe import reads_front_buffer

from immediate.testing.pictures import compare

SCENE = """
import random, sys, time
import numpy
from OpenGL.GL import *
from OpenGL.GLU import *
def draw(ticks):
    print(ticks, repr(time.time()), random.random(), numpy.random.rand(), *{"a", "b", "c", "d"})
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glColor3f(1, 0, 0)
    glRectf(-1, 0, ticks / 200 - 1, 1)
"""
GLUT = """
import OpenGL
from OpenGL.GLUT import *
def display():
    draw(glutGet(GLUT_ELAPSED_TIME))
    glutWireSphere(0.3, 5, 5)
    glRasterPos2f(-1, -1)
    glutBitmapString(GLUT_BITMAP_8_BY_13, b"old")
    glPixelTransferf(GL_RED_SCALE, 0)  # Neither may reach the reading of the picture.
    glPixelStorei(GL_PACK_SKIP_ROWS, 3)
    glutSwapBuffers()
    glPixelTransferf(GL_RED_SCALE, 1)
def inset():
    glClearColor(0, 1, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glutSwapBuffers()
def tick(value):
    print("timer", value)
    glutPostWindowRedisplay(top)
    glutTimerFunc(25, tick, value + 1)
print(glutInit(sys.argv))
glutInitDisplayMode(GLUT_DOUBLE | GLUT_ALPHA)
top = glutCreateWindow(b"<b>caf\\xe9</b>")
glutReshapeWindow(80, 60)
glutDisplayFunc(display)
glutVisibilityFunc(lambda state: print("visible", state, glutExtensionSupported("GL_ARB_multitexture")))
glutIdleFunc(lambda: print("idle", glutGet(GLUT_ELAPSED_TIME)))
glutTimerFunc(25, tick, 0)
glutCreateSubWindow(top, 60, 40, 10, 10)
glutDisplayFunc(inset)
libraries = open("/proc/self/maps").read()
print("site-packages" in OpenGL.__file__, "libglut" in libraries, "libGLU" in libraries, file=sys.stderr)
print(*("immediate" in each.__module__ for each in (glutWireSphere, glutBitmapString, gluSphere)), file=sys.stderr)
glutMainLoop()
"""
TOOLKITS = {
    "pygame": """
import pygame
pygame.init()
pygame.display.set_mode((20, 20), pygame.OPENGL | pygame.DOUBLEBUF)
pygame.display.set_mode((80, 60), pygame.OPENGL | pygame.DOUBLEBUF | pygame.RESIZABLE)
pygame.display.set_caption("demo")
clock = pygame.time.Clock()
while True:
    print([event.type for event in pygame.event.get()])
    draw(pygame.time.get_ticks())
    pygame.display.flip()
    clock.tick(20)
""",
    "glfw": """
import glfw, immediate
immediate.install()
glfw.init()
window = glfw.create_window(80, 60, "demo", None, None)
while True:
    glfw.make_context_current(window)
    draw(int(1000 * glfw.get_time()))
    glfw.swap_buffers(window)
    glfw.wait_events_timeout(0.05)
""",
    "sdl2": """
import sdl2, sdl2.ext
sdl2.ext.init()
window = sdl2.ext.Window("demo", (80, 60), flags=sdl2.SDL_WINDOW_OPENGL)
context = sdl2.SDL_GL_CreateContext(window.window)
while True:
    print([event.type for event in sdl2.ext.get_events()])
    sdl2.SDL_GL_MakeCurrent(window.window, context)
    draw(sdl2.SDL_GetTicks())
    sdl2.SDL_GL_SwapWindow(window.window)
    sdl2.SDL_Delay(50)
""",
}
SINGLE = """
from OpenGL.GLUT import *
glutInit()
glutInitWindowSize(80, 60)
glutCreateWindow(b"single")
"""
RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]


@reads_front_buffer
def test_a_glut_program_lives_through_the_same_run_on_pyopengl_as_under_immediate_run(diff, command):
    name = command.write(SCENE + GLUT, os.fsdecode(b"<i>\xff.py"))
    done = diff(name, "--frames=4", "--", "--frames", "<u>", DISPLAY=None, PYTHONHASHSEED=None)
    assert done.returncode == 0, done.page.text
    assert done.stdout.startswith("Same. Frame 4: ")
    old, new = done.page.runs
    command.run("--headless", "--frames=4", "--screenshot=out.png", name, "--frames", "<u>")
    assert old["stdout"] == new["stdout"]
    assert old["stdout"].startswith("[b'<i>\\xff.py', b'--frames', b'<u>']\nvisible 1 1\n")
    assert "timer 2" in old["stdout"]
    assert old["stderr"] == "True True True\nFalse False False\n"
    assert new["stderr"] == "False False False\nTrue True True\n"
    assert ("Compatibility" in old["Context"], "Core" in new["Context"]) == (True, True)
    assert old["Window title"] == new["Window title"] == "<b>café</b>"
    assert done.page.text.count("Frames timed: 3.") == 2
    assert np.array_equal(done.page.pictures[1], command.picture())
    assert done.page.pictures[0][[5, 5, 45], [5, 75, 65]].tolist() == [RED, BLUE, GREEN]


@pytest.mark.parametrize("toolkit", TOOLKITS)
def test_a_toolkits_clock_gives_the_same_frame_on_both_sides(toolkit, diff, command):
    command.write(SCENE + TOOLKITS[toolkit], "package/__main__.py")
    done = diff("--frames=5", "-m", "package")
    assert done.returncode == 0, done.page.text
    old, new = done.page.runs
    assert old["stdout"] == new["stdout"]
    assert ("Compatibility" in old["Context"], old["Window title"]) == (True, "demo")
    ticks = int(old["stdout"].splitlines()[-1].split()[0])
    assert 200 <= ticks < 225
    for picture in done.page.pictures[:2]:
        assert picture.shape == (60, 80, 3)
        assert (picture[0] == RED).all(axis=1).sum() == round(ticks / 5)
        assert picture[-1, 0].tolist() == BLUE


def test_a_single_buffer_has_frames_with_no_main_loop_under_the_programs_own_flags(diff, command):
    flags = "import os; os.environ['PYOPENGL_PLATFORM'] = 'osmesa'; import OpenGL; OpenGL.ERROR_CHECKING = False"
    frames = "glEnable(0)\nfor ticks in (50, 100, 200): draw(ticks); glFlush()"
    done = diff(command.write(flags + SCENE + SINGLE + frames))
    assert done.stdout.startswith("Same. Frame 3: "), done.page.text
    assert done.page.runs[0]["Library"].endswith("error checks off")
    assert (done.page.pictures[0][0] == RED).all(axis=1).sum() == 40


def test_a_program_that_draws_once_is_timed_by_redraws_and_judged_by_its_own_picture(diff, command):
    source = """
widths = iter([200 if "OpenGL.plugins" in sys.modules else 100])
glutDisplayFunc(lambda: draw(next(widths, 400)))
glutMainLoop()
"""
    done = diff("--frames=6", command.write(SCENE + SINGLE + source))
    assert done.returncode == 1
    assert done.stdout.startswith("Different. Frame 1: ")
    old, new, difference = done.page.pictures
    assert [(picture[0] == RED).all(axis=1).sum() for picture in (old, new)] == [40, 20]
    assert np.array_equal(difference, compare(old, new).image())
    assert done.page.text.count("Frames timed: 5.") == done.page.text.count("asked to redraw") == 2


def test_the_old_side_runs_on_softpipe(command):
    source = "from OpenGL.GLUT import *\nglutInit(); glutCreateWindow(b'demo'); glutWireCube(1); glutSwapBuffers()"
    done = command.python("-m", "immediate", "diff", "--frames=1", command.write(source), GALLIUM_DRIVER="softpipe")
    assert done.stdout.startswith("Same."), done.stdout
