"""GLUT on a Wayland screen with a scale of 2, in a process that has only WAYLAND_DISPLAY to go by."""

import pytest
from compositor import SCREEN, weston
from desktop import wait_for
from toolkit_programs import GREEN, RED

compositor = pytest.fixture(weston)

START = """
import sys, time, warnings
from OpenGL.GL import *
from OpenGL.GLUT import *
warnings.simplefilter("always")
warnings.showwarning = lambda message, *others: print("warning", message)
def paint(*colour):
    glClearColor(*colour, 0)
    glClear(GL_COLOR_BUFFER_BIT)
    glutSwapBuffers()
def open_window(*colour):
    glutInitDisplayMode(GLUT_DOUBLE | GLUT_ALPHA)
    glutInitWindowSize(101, 81)
    number = glutCreateWindow("demo")
    glutDisplayFunc(lambda: paint(*colour))
    return number
def until(condition):
    while not (glutMainLoopEvent() or condition()):
        time.sleep(0.005)
def turn(seconds=0.2):
    end = time.monotonic() + seconds
    until(lambda: time.monotonic() > end)
keys = []
def wait_for_a_key():
    glutKeyboardFunc(lambda key, x, y: keys.append(key))
    print("waiting")
    until(lambda: keys)
    return keys.pop()
"""


@pytest.fixture
def start(compositor, command):
    def start(program):
        running = command.start(START + "print('started')\n" + program + "\nprint('done')", **compositor.settings)
        running.until("started")
        return running

    return start


def said(running, last="done"):
    """Without a plugin for window frames, libdecor says so."""
    return [line for line in running.until(last) if "plugin" not in line]


def warners(lines):
    """Return the calls that warned, and all else that was printed."""
    warnings = [line for line in lines if line.startswith("warning ")]
    assert all("Wayland" in line and "XDG_SESSION_TYPE=x11" in line for line in warnings), warnings
    return [line.split()[1].rstrip(":") for line in warnings], [line for line in lines if line not in warnings]


def test_a_window_is_opaque_and_hears_input_in_its_own_pixels(start, compositor):
    running = start("""
open_window(1, 0, 0)
glutMouseFunc(lambda *event: print(*event))
print(wait_for_a_key(), glutGet(GLUT_WINDOW_WIDTH), glutGet(GLUT_WINDOW_HEIGHT))
""")
    running.until("waiting")
    left, top = compositor.wait_for(RED, (202, 162))
    compositor.point(left + 2, top + 2)
    compositor.click(left + 61, top + 41)
    compositor.tap("Control_L", "a")
    assert said(running) == ["0 0 30 20", "0 1 30 20", "b'\\x01' 101 81"]


def test_the_screen_has_the_size_of_a_window_that_fills_it(start):
    running = start("""
print(glutGet(GLUT_SCREEN_WIDTH), glutGet(GLUT_SCREEN_HEIGHT))
open_window(1, 0, 0)
turn()
for change in (glutFullScreen, glutLeaveFullScreen):
    width = glutGet(GLUT_WINDOW_WIDTH)
    change()
    until(lambda: glutGet(GLUT_WINDOW_WIDTH) != width)
    print(glutGet(GLUT_WINDOW_WIDTH), glutGet(GLUT_WINDOW_HEIGHT))
""")
    assert said(running) == ["{} {}".format(*SCREEN)] * 2 + ["101 81"]


def test_game_mode_has_only_the_present_video_mode(start):
    running = start("""
for mode in ("600x480", "1200x960"):
    glutGameModeString(mode)
    possible = glutGameModeGet(GLUT_GAME_MODE_POSSIBLE)
    glutEnterGameMode()
    until(lambda: glutGet(GLUT_WINDOW_WIDTH) != 300)
    queries = GLUT_GAME_MODE_WIDTH, GLUT_GAME_MODE_HEIGHT, GLUT_GAME_MODE_DISPLAY_CHANGED
    print(possible, *map(glutGameModeGet, queries), glutGet(GLUT_WINDOW_WIDTH))
    glutLeaveGameMode()
""")
    lines = said(running)
    assert warners(lines) == (["glutEnterGameMode"], ["1 600 480 0 600", "0 600 480 0 600"])
    assert lines[1].startswith("warning")


def test_each_call_that_wayland_refuses_warns_once_and_subwindows_have_places(start):
    running = start("""
glutInit(["demo", "-iconic"])
glutInitWindowPosition(10, 10)
first = open_window(1, 0, 0)
glutPositionFunc(lambda *place: print("moved", *place))
turn()
open_window(0, 1, 0)
turn()
glutSetWindow(first)
for _ in range(2):
    glutPopWindow()
    glutPositionWindow(30, 40)
    print(glutGet(GLUT_WINDOW_X), glutGet(GLUT_WINDOW_Y))
glutCreateSubWindow(first, 0, 0, 10, 10)
glutPositionFunc(lambda *place: print("moved", *place))
glutPositionWindow(5, 6)
turn()
print(glutGet(GLUT_WINDOW_X), glutGet(GLUT_WINDOW_Y))
""")
    calls = "glutInitWindowPosition glutInit glutPositionFunc glutPopWindow glutPositionWindow glutGet".split()
    assert warners(said(running)) == (calls, ["0 0", "0 0", "moved 5 6", "5 6"])


def test_a_visible_pointer_cannot_be_warped_and_no_motion_is_reported(start, compositor):
    running = start("""
open_window(1, 0, 0)
wait_for_a_key()
glutPassiveMotionFunc(lambda *place: print(*place))
glutWarpPointer(7, 9)
glutWarpPointer(8, 9)
turn()
""")
    running.until("waiting")
    compositor.wait_for(RED, (202, 162))
    compositor.tap("a")
    assert warners(said(running)) == (["glutWarpPointer"], [])


def test_a_hidden_pointer_is_warped_so_that_a_program_can_steer_by_it(start, compositor):
    running = start("""
open_window(1, 0, 0)
wait_for_a_key()
def steer(x, y):
    print(x, y)
    glutWarpPointer(50, 40)
glutPassiveMotionFunc(steer)
glutSetCursor(GLUT_CURSOR_NONE)
glutWarpPointer(50, 40)
glutMainLoop()
""")
    running.until("waiting")
    left, top = compositor.wait_for(RED, (202, 162))
    compositor.point(left + 2, top + 2)
    compositor.click(left + 20, top + 20)
    compositor.tap("a")
    assert said(running, "50 40") == []
    for step in (1, 2, 3):
        compositor.point(left + 20 + 10 * step, top + 20 + 4 * step)
        assert said(running, "50 40") == ["55 42"]


def test_a_warped_pointer_is_let_go_when_it_leaves_the_window(start, compositor):
    running = start("""
from immediate.glut.session import session
open_window(1, 0, 0)
wait_for_a_key()
glutSetCursor(GLUT_CURSOR_NONE)
glutWarpPointer(90, 40)
glfw, handle = session.window.glfw, session.window.handle
turn()
print(glfw.get_input_mode(handle, glfw.CURSOR) == glfw.CURSOR_DISABLED)
until(lambda: glfw.get_input_mode(handle, glfw.CURSOR) == glfw.CURSOR_HIDDEN)
""")
    running.until("waiting")
    left, top = compositor.wait_for(RED, (202, 162))
    compositor.click(left + 20, top + 20)
    compositor.tap("a")
    assert said(running, "True") == []
    compositor.point(left + 60, top + 20)
    assert said(running) == []


def test_an_iconified_window_says_so_holds_nothing_up_and_can_be_shown_again(start, compositor):
    running = start("""
open_window(1, 0, 0)
states = []
glutVisibilityFunc(states.append)
wait_for_a_key()
glutIconifyWindow()
until(lambda: len(states) == 2)
for _ in range(10):
    paint(1, 0, 0)
glutDisplayFunc(lambda: paint(0, 1, 0))
glutShowWindow()
until(lambda: len(states) == 3)
print(*states)
wait_for_a_key()
""")
    running.until("waiting")
    compositor.wait_for(RED, (202, 162))
    compositor.tap("a")
    assert said(running, "waiting") == ["1 0 1"]
    compositor.wait_for(GREEN, (202, 162))


def test_the_display_option_names_an_x_server_even_in_a_wayland_session(compositor, command, desktop, display):
    program = START + f"glutInit(['demo', '-display', '{display}'])\nopen_window(1, 0, 0)\nwait_for_a_key()"
    command.start(program, **compositor.settings | {"XDG_SESSION_TYPE": "wayland"}).until("waiting")
    assert wait_for(desktop.windows, 5)[0].get_geometry().width == 101
