"""Bad arguments, callbacks that pull the rug away, and what is left of a window afterwards."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from systems import needs_linux

import immediate
from immediate.gl import *
from immediate.glut import *
from immediate.glut.events import events_of
from immediate.glut.session import session


@pytest.fixture
def window(until):
    glutInitWindowPosition(0, 0)
    glutInitWindowSize(40, 30)
    return glutCreateWindow("first")


class Data:
    pass


def test_a_bad_argument_names_the_call(window):
    queries = glutGet, glutDeviceGet, glutGameModeGet
    for function in (*queries, glutSetCursor, glutSetKeyRepeat, glutIgnoreKeyRepeat, glutIdleFunc, glutCreateMenu):
        with pytest.raises(TypeError, match=f"^{function.__name__}: "):
            function(np.array([1, 2]))
    assert glutCreateMenu(print) == 1


@needs_linux("a window narrower than a title bar")
def test_a_window_is_refused_past_its_limits(window):
    glutInitWindowSize(70_000, 10)
    for function, *arguments in [
        (glutCreateWindow, "wide"),
        (glutReshapeWindow, 10, 2**32),
        (glutCreateSubWindow, window, 0, 0, 16_385, 1),
    ]:
        with pytest.raises(ValueError, match=f"^{function.__name__}: .* at most 16384 pixels a side"):
            function(*arguments)
    glutMainLoopEvent()
    assert (glutGetWindow(), glutGet(GLUT_WINDOW_WIDTH)) == (window, 40)


def test_subwindows_are_nested_only_so_deep(window, monkeypatch):
    monkeypatch.setattr("immediate.glut.windows.DEEPEST", 1)
    inner = glutCreateSubWindow(window, 0, 0, 8, 8)
    with pytest.raises(ValueError, match="glutCreateSubWindow: subwindows can be nested only 1 deep"):
        glutCreateSubWindow(inner, 0, 0, 8, 8)


def test_any_text_makes_a_title(window, desktop, until):
    for title, shown in [("x" * 2**25, "x" * 4096), ("a\ud800b\0c", "a?b")]:
        glutSetWindowTitle(title)
        until(lambda shown=shown: [each.get_wm_name() for each in desktop.windows()] == [shown])


def test_a_menu_may_destroy_itself_again(window):
    menu = glutCreateMenu(print)
    glutMenuDestroyFunc(lambda: glutDestroyMenu(menu))
    glutDestroyMenu(menu)
    assert glutGetMenu() == 0


def test_a_window_that_a_close_callback_makes_does_not_outlive_its_parent_or_glut(window):
    glutCloseFunc(lambda: (glutCreateSubWindow(window, 0, 0, 8, 8), glutCreateWindow("late")))
    glutExit()
    assert (immediate.current_canvas(), events_of) == (None, {})


def test_a_callback_may_end_glut_in_the_midst_of_a_turn(window):
    heard = []
    glutReshapeFunc(lambda *size: glutExit())
    glutPositionFunc(lambda *place: heard.append(place))
    glutCreateWindow("second")
    glutMainLoopEvent()
    assert (glutGetWindow(), heard) == (0, [])


def test_closing_a_windows_canvas_destroys_the_window(window):
    immediate.current_canvas().close()
    with pytest.raises(immediate.CanvasError, match=r"^glutSwapBuffers: .*closed"):
        glutSwapBuffers()
    glutMainLoopEvent()
    assert (glutGetWindow(), events_of) == (0, {})


def test_nothing_is_kept_of_a_destroyed_window(window, desktop, until):
    entered, gone = [], []
    for make in (lambda: glutCreateSubWindow(window, 0, 0, 40, 30), glutEnterGameMode):
        number = make()
        glutSetWindowData(Data())
        gone += [weakref.ref(glutGetWindowData()), weakref.ref(immediate.current_canvas())]
        if not entered:
            glutEntryFunc(entered.append)
            desktop.point(desktop.root, 5, 5)
            until(lambda: entered)
        glutDestroyWindow(number)
    glutSetWindow(window)
    gc.collect()
    assert [each() for each in gone] == [None] * 4


def test_warps_do_not_pile_up_while_the_loop_stands_still(window):
    heard = []
    glutPassiveMotionFunc(lambda *place: heard.append(place))
    for step in range(2000):
        glutWarpPointer(1 + step % 20, 7)
    [events] = events_of.values()
    assert len(events.queue) <= 1024
    events.deliver()
    assert heard[-1] == (20, 7)


def test_a_menu_keeps_its_font_when_given_a_stroke_font(window):
    with pytest.warns(RuntimeWarning, match="not a font for this call"):
        glutSetMenuFont(glutCreateMenu(print), GLUT_STROKE_ROMAN)
    assert session.menu.font is GLUT_BITMAP_HELVETICA_18


def test_another_thread_may_post_a_redisplay_and_set_a_timer(window, until):
    heard = []
    glutDisplayFunc(lambda: heard.append("display"))
    until(lambda: heard)
    heard.clear()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(lambda: (glutPostRedisplay(), glutTimerFunc(0, heard.append, "timer"))).result()
    glutMainLoopEvent()
    assert heard == ["timer", "display"]
