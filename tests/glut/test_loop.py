import pytest
from softpipe import multisampled
from steps import assert_in_proportion, steps
from Xlib import X

from immediate.glut import *


@pytest.fixture
def window(desktop, until):
    glutInit()
    glutInitWindowPosition(0, 0)
    glutCreateWindow("demo")
    return until(desktop.windows)[0]


def test_timers_run_once_in_order_and_many_posts_make_one_display(window):
    heard = []
    glutSetOption(GLUT_ACTION_ON_WINDOW_CLOSE, GLUT_ACTION_GLUTMAINLOOP_RETURNS)
    glutDisplayFunc(lambda: heard.append("display"))
    glutCloseFunc(lambda: heard.append("close"))
    glutIdleFunc(lambda: (heard.append("idle"), glutIdleFunc(None)))
    glutTimerFunc(150, lambda value: (heard.append(glutGet(GLUT_ELAPSED_TIME) >= 150), glutLeaveMainLoop()), 0)
    for value in ("first", "second"):
        glutTimerFunc(0, lambda value: (heard.append(value), glutPostRedisplay()), value)
    glutMainLoop()
    assert heard == ["first", "second", "display", "idle", True, "close"]
    assert glutGetWindow() == glutGet(GLUT_INIT_STATE) == 0


def test_a_turn_of_the_loop_costs_nothing_for_timers_that_are_not_due(window):
    heard = []
    glutMainLoopEvent()
    alone = steps(glutMainLoopEvent)
    for value in range(10_000):
        glutTimerFunc(3_600_000, heard.append, value)
    glutTimerFunc(0, heard.append, "due")
    assert steps(glutMainLoopEvent) < alone + 5000  # The X server's events may come in either turn.
    assert heard == ["due"]


def test_closing_subwindows_costs_in_proportion_to_their_number(window):
    def prepare(count):
        parent = glutCreateSubWindow(1, 0, 0, 100, 100)
        for place in range(count):
            glutCreateSubWindow(parent, place, 0, 2, 2)
        return lambda: glutDestroyWindow(parent)

    assert_in_proportion(prepare, 3)
    glutSetWindow(1)
    assert glutGet(GLUT_WINDOW_NUM_CHILDREN) == 0


def test_a_new_window_is_reshaped_before_any_timer(window):
    heard = []
    glutCreateWindow("new")
    glutTimerFunc(0, heard.append, "timer")
    glutReshapeFunc(lambda width, height: heard.append("reshape"))
    glutMainLoopEvent()
    assert heard == ["reshape", "timer"]


@multisampled
def test_a_window_settles_for_the_samples_that_the_driver_has(window):
    glutSetOption(GLUT_MULTISAMPLE, 1024)
    glutInitDisplayMode(GLUT_MULTISAMPLE)
    glutCreateWindow("smooth")
    assert 4 <= glutGet(GLUT_WINDOW_NUM_SAMPLES) < 1024


def test_leaving_the_loop_exits_by_default(window):
    glutIdleFunc(glutLeaveMainLoop)
    with pytest.raises(SystemExit) as ending:
        glutMainLoop()
    assert ending.value.code == 0


def test_the_loop_can_outlive_a_closed_window(window, desktop):
    heard = []
    glutSetOption(GLUT_ACTION_ON_WINDOW_CLOSE, GLUT_ACTION_CONTINUE_EXECUTION)
    glutCloseFunc(lambda: glutTimerFunc(20, lambda value: (heard.append(value), glutDestroyWindow(2)), "later"))
    glutCreateWindow("other")
    desktop.ask_to_close(window)
    glutMainLoop()
    assert heard == ["later"]


def test_an_input_callbacks_exception_is_printed_and_a_displays_ends_the_loop(window, desktop, until, capsys):
    glutKeyboardFunc(lambda key, x, y: {}[key])
    desktop.tap(window, "a")
    until(lambda: "KeyError: b'a'" in capsys.readouterr().err)
    glutDisplayFunc(lambda: 1 / 0)
    glutPostRedisplay()
    with pytest.raises(ZeroDivisionError):
        glutMainLoop()


@pytest.mark.parametrize("ignore", [False, True])
def test_a_held_key_repeats_unless_that_is_ignored(ignore, window, desktop, until):
    heard = []
    glutIgnoreKeyRepeat(ignore)
    glutKeyboardFunc(lambda key, x, y: heard.append("down"))
    glutKeyboardUpFunc(lambda key, x, y: heard.append("up"))
    desktop.key(window, "a", X.KeyPress)
    glutTimerFunc(900, lambda value: desktop.key(window, "a", X.KeyRelease), 0)
    until(lambda: "up" in heard)
    assert (heard.count("down") == 1, heard.count("up")) == (ignore, 1)


def test_a_joystick_is_polled(window, until, monkeypatch):
    heard = []
    monkeypatch.setattr("glfw.joystick_present", lambda number: True)
    monkeypatch.setattr("glfw.get_joystick_axes", lambda number: ([0.5, -1.0], 2))
    monkeypatch.setattr("glfw.get_joystick_buttons", lambda number: ([1, 0, 1], 3))
    glutJoystickFunc(lambda *reading: heard.append(reading), 5)
    until(lambda: len(heard) > 1)
    assert (heard[0], glutDeviceGet(GLUT_JOYSTICK_BUTTONS)) == ((0b101, 500, -1000, 0), 3)
