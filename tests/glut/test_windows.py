import io
import time

import pytest
from desktop import wait_for
from softpipe import multisampled
from toolkit_programs import BLUE, GREEN, RED

import immediate
from immediate import CanvasError, UnsupportedError
from immediate.canvas import pacing
from immediate.gl import *
from immediate.glut import *

BLACK, WHITE = (0, 0, 0), (255, 255, 255)


def filled(colour):
    def display():
        glClearColor(*(part / 255 for part in colour), 1)
        glClear(GL_COLOR_BUFFER_BIT)
        glutSwapBuffers()

    glutDisplayFunc(display)


@pytest.fixture
def opened(desktop, until):
    def open_window(mode=GLUT_DOUBLE, x=0):
        glutInit()
        glutInitDisplayMode(mode)
        glutInitWindowPosition(x, 0)
        glutInitWindowSize(100, 80)
        glutCreateWindow(b"caf\xe9")
        return until(lambda: [window for window in desktop.windows() if window.get_geometry().x == x])[0]

    return open_window


def test_a_single_buffer_keeps_what_is_drawn_even_while_covered(opened, desktop, until):
    window = opened(GLUT_SINGLE)
    glutMouseFunc(lambda button, state, x, y: (glRectf(x / 50 - 1, -1, x / 50 - 0.8, 1), glFlush()))
    for x in (10, 60):
        desktop.click(window, x, 5)
        until(lambda x=x: desktop.colour(window, x + 5, 40) == WHITE)
    cover = desktop.root.create_window(0, 0, 100, 80, 0, 0, background_pixel=0xFF)
    cover.map()
    desktop.display.sync()
    cover.destroy()
    until(lambda: [desktop.colour(window, x, 40) for x in (15, 40, 65)] == [WHITE, BLACK, WHITE])
    assert glGetIntegerv(GL_DRAW_BUFFER) == GL_FRONT


def test_a_storm_of_flushes_is_shown_seldom_and_whole_in_the_end(opened, desktop, monkeypatch):
    window, screen, repaints = opened(GLUT_SINGLE), immediate.current_canvas().screen, []
    plain = screen.repaint
    monkeypatch.setattr(screen, "repaint", lambda: repaints.append(plain()))
    monkeypatch.setattr(pacing, "monotonic", lambda: start + len(repaints) * 0.011)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    start = time.monotonic() + 1
    for colour, show in [(RED, glFinish), (GREEN, input), (BLUE, glutMainLoopEvent)]:
        glColor3ub(*colour)
        for step in range(20):
            glRectf(step / 10 - 1, -1, step / 10 - 0.9, 1)
            glFlush()
        show()
        wait_for(lambda colour=colour: (desktop.picture(window) == colour).all())
    assert len(repaints) < 10


def test_a_double_buffer_shows_nothing_until_it_is_swapped(opened, desktop, until):
    window = opened()
    filled(RED)
    glutPostRedisplay()
    until(lambda: desktop.colour(window, 5, 5) == RED)
    glRectf(-1, -1, 1, 1)
    glFinish()
    glutMainLoopEvent()
    assert desktop.colour(window, 5, 5) == RED
    glutSwapBuffers()
    until(lambda: desktop.colour(window, 5, 5) == WHITE)


@pytest.mark.parametrize(
    ("mode", "words", "expected"),
    [
        (GLUT_RGB, "rgb single", [0, 0, 0, 0, 0]),
        (GLUT_DOUBLE | GLUT_DEPTH | GLUT_ALPHA, "rgba double depth>=16", [1, 24, 0, 8, 0]),
        pytest.param(
            GLUT_STENCIL | GLUT_MULTISAMPLE, "rgb stencil samples=4 alpha=0", [0, 24, 8, 0, 4], marks=multisampled
        ),
    ],
)
def test_a_window_has_the_buffers_of_its_display_mode(mode, words, expected, opened):
    opened(mode)
    names = (GLUT_WINDOW_DOUBLEBUFFER, GLUT_WINDOW_DEPTH_SIZE, GLUT_WINDOW_STENCIL_SIZE, GLUT_WINDOW_ALPHA_SIZE)
    assert [glutGet(name) for name in (*names, GLUT_WINDOW_NUM_SAMPLES)] == expected
    names = (GL_DOUBLEBUFFER, GL_DEPTH_BITS, GL_STENCIL_BITS, GL_ALPHA_BITS, GL_SAMPLES)
    assert [glGetIntegerv(name) for name in names] == expected
    glutInitDisplayString(words)
    assert glutGet(GLUT_INIT_DISPLAY_MODE) == mode


def test_each_window_has_its_own_state_and_picture(opened, desktop, until):
    first, second = opened(), opened(x=200)
    closed = []
    for number, colour in ((1, RED), (2, GREEN)):
        glutSetWindow(number)
        glLineWidth(number + 1)
        filled(colour)
        glutCloseFunc(lambda: closed.append(glutGetWindow()))
        glutPostWindowRedisplay(number)
    until(lambda: (desktop.colour(first, 5, 5), desktop.colour(second, 5, 5)) == (RED, GREEN))
    glutSetWindow(1)
    assert (glGetFloatv(GL_LINE_WIDTH), first.get_wm_name()) == (2, "café")
    glutDestroyWindow(2)
    until(lambda: desktop.windows() == [first])
    assert (closed, glutGetWindow()) == ([2], 1)


def test_subwindows_are_placed_stacked_clipped_and_hidden(opened, desktop, until):
    window = opened()
    filled(RED)
    glutPostRedisplay()
    lower = glutCreateSubWindow(1, 10, 10, 40, 40)
    filled(GREEN)
    glutCreateSubWindow(lower, 30, 0, 60, 10)
    filled(WHITE)
    upper = glutCreateSubWindow(1, 30, 30, 40, 40)
    filled(BLUE)

    def shows(*colours):
        places = [(15, 15), (45, 15), (55, 15), (40, 40), (90, 75)]
        until(lambda: tuple(desktop.colour(window, *place) for place in places) == colours)

    shows(GREEN, WHITE, RED, BLUE, RED)
    glutSetWindow(lower)
    assert [glutGet(name) for name in (GLUT_WINDOW_PARENT, GLUT_WINDOW_NUM_CHILDREN, GLUT_WINDOW_X)] == [1, 1, 10]
    glutPopWindow()
    shows(GREEN, WHITE, RED, GREEN, RED)
    glutHideWindow()
    shows(RED, RED, RED, BLUE, RED)
    glutSetWindow(upper)
    glutPositionWindow(50, 0)
    glutReshapeWindow(50, 80)
    shows(RED, RED, BLUE, RED, BLUE)
    assert glGetIntegerv(GL_VIEWPORT).tolist() == [0, 0, 50, 80]
    glutDestroyWindow(upper)
    shows(RED, RED, RED, RED, RED)


def test_a_window_hears_of_its_size_place_visibility_and_pointer(opened, desktop, until):
    window, heard = opened(), []
    for register in (glutReshapeFunc, glutPositionFunc, glutVisibilityFunc, glutEntryFunc, glutPassiveMotionFunc):
        register(lambda *arguments, name=register.__name__: heard.append((name[4:-4], *arguments)))
    for act, event in [
        (lambda: glutReshapeWindow(120, 90), ("Reshape", 120, 90)),
        (lambda: glutPositionWindow(30, 40), ("Position", 30, 40)),
        (lambda: desktop.point(window, 5, 5), ("Entry", GLUT_ENTERED)),
        (lambda: glutWarpPointer(7, 9), ("PassiveMotion", 7, 9)),
        (lambda: desktop.point(window, 500, 500), ("Entry", GLUT_LEFT)),
        (glutHideWindow, ("Visibility", GLUT_NOT_VISIBLE)),
        (glutShowWindow, ("Visibility", GLUT_VISIBLE)),
    ]:
        heard.clear()
        act()
        until(lambda event=event: event in heard)
    place = window.get_geometry()
    assert (place.x, place.y, place.width, place.height) == (30, 40, 120, 90)


def test_full_screen_and_game_mode_fill_the_screen_and_give_it_back(opened, desktop, until):
    def size():
        return glutGet(GLUT_WINDOW_WIDTH), glutGet(GLUT_WINDOW_HEIGHT)

    window = opened()
    screen = glutGet(GLUT_SCREEN_WIDTH), glutGet(GLUT_SCREEN_HEIGHT)
    glutFullScreen()
    until(lambda: size() == screen == (1280, 1024) and glutGet(GLUT_FULL_SCREEN))
    glutFullScreenToggle()
    until(lambda: size() == (100, 80))
    glutGameModeString("123x45:32")
    assert not glutGameModeGet(GLUT_GAME_MODE_POSSIBLE)
    glutGameModeString("1280x1024:32@60")
    assert glutGameModeGet(GLUT_GAME_MODE_POSSIBLE)
    glutEnterGameMode()
    filled(GREEN)
    until(lambda: size() == screen and desktop.colour(desktop.root, 1270, 1000) == GREEN)
    assert glutGameModeGet(GLUT_GAME_MODE_ACTIVE)
    glutLeaveGameMode()
    until(lambda: desktop.windows() == [window])


def test_cursors_change_the_real_pointer(opened, desktop, until):
    def cursor():
        return tuple(desktop.display.xfixes_get_cursor_image(desktop.root).cursor_image)

    window = opened()
    desktop.display.xfixes_query_version()
    desktop.point(window, 5, 5)
    seen = [cursor()]
    for shape in (GLUT_CURSOR_CROSSHAIR, GLUT_CURSOR_TEXT, GLUT_CURSOR_NONE):
        glutSetCursor(shape)
        seen.append(until(lambda: cursor() not in seen and cursor()))
    assert not any(pixel >> 24 for pixel in seen[-1])
    assert glutGet(GLUT_WINDOW_CURSOR) == GLUT_CURSOR_NONE


def test_glut_init_takes_its_options_out_of_the_command_line(until):
    assert glutInit(["demo", "-geometry", "320x200+4+5", "file"]) == [b"demo", b"file"]
    assert [glutGet(name) for name in (GLUT_INIT_WINDOW_WIDTH, GLUT_INIT_WINDOW_Y)] == [320, 5]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (glutSwapBuffers, CanvasError, "glutSwapBuffers: there is no current window"),
        (glutMainLoop, CanvasError, "glutMainLoop: there is no window"),
        (lambda: glutCreateSubWindow(3, 0, 0, 1, 1), CanvasError, "there is no window 3"),
        (lambda: glutCreateWindow(None), TypeError, "glutCreateWindow: expected str or bytes"),
        (lambda: glutIdleFunc(3), TypeError, "glutIdleFunc: expected a function"),
        (lambda: glutInitWindowSize("wide", 1), TypeError, "glutInitWindowSize"),
        (lambda: glutAddMenuEntry("a", 1), ValueError, "no current menu"),
        (lambda: glutGet(-5), RuntimeWarning, "glutGet"),
        (lambda: (glutInitDisplayMode(GLUT_INDEX), glutCreateWindow("")), UnsupportedError, "colour-index"),
        (glutEstablishOverlay, UnsupportedError, "overlay"),
    ],
)
def test_a_faulty_call_names_itself_and_the_cause(call, error, words, until):
    with pytest.raises(error, match=words):
        call()


def test_a_warp_waits_until_its_window_has_the_focus(opened, desktop, until):
    window, heard = opened(), []
    glutPassiveMotionFunc(lambda *place: heard.append(place))
    first = glutGetWindow()
    opened(x=200)
    glutSetWindow(first)
    glutWarpPointer(7, 9)
    glutMainLoopEvent()
    assert heard == []
    desktop.tap(window, "a")
    until(lambda: heard)
    pointer = window.query_pointer()
    assert heard == [(7, 9)] == [(pointer.win_x, pointer.win_y)]
