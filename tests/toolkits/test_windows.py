import contextlib

import pytest
from desktop import wait_for
from toolkit_programs import (
    ANY_CONTEXT,
    BLUE,
    GREEN,
    HOOKS,
    IS_CORE,
    PROGRAMS,
    RED,
    SCENE,
    VENDOR,
    YELLOW,
    assert_first_picture,
    route_settings,
    settings,
)
from Xlib.error import BadDrawable

TELL_PROFILE = """
plain_press = press
def press():
    plain_press()
    print(is_core())
"""
# pygame-ce's display and Qt's window differ from their neighbours only in what the hooks must do.
ROUTES = [(toolkit, HOOKS) for toolkit in PROGRAMS] + [
    (toolkit, VENDOR) for toolkit in ("pygame", "glfw", "sdl2", "qt")
]


def shown_window(desktop, program):
    def found():
        assert program.process.poll() is None, program.until("anything")
        with contextlib.suppress(BadDrawable):
            return [window for window in desktop.windows() if window.get_geometry().width >= 160]

    return wait_for(found)[0]


@pytest.mark.parametrize(("toolkit", "route"), ROUTES)
def test_a_toolkits_window_is_core_shows_old_drawing_and_hears_real_events(toolkit, route, command, desktop):
    source = IS_CORE + SCENE + TELL_PROFILE + PROGRAMS[toolkit]
    program = command.start(source, **settings(toolkit), **route_settings(route), **ANY_CONTEXT)
    window = shown_window(desktop, program)
    wait_for(lambda: desktop.colour(window, 30, 30) == RED)
    assert_first_picture(desktop.picture(window))

    desktop.click(window, 100, 50)
    wait_for(lambda: desktop.colour(window, 110, 60) == RED)
    assert desktop.colour(window, 30, 30) == BLUE
    desktop.tap(window, "g")
    program.until("True")
    wait_for(lambda: desktop.colour(window, 110, 60) == GREEN)

    desktop.resize(window, 300, 200)
    wait_for(lambda: desktop.colour(window, 295, 190) == YELLOW and desktop.colour(window, 110, 60) == GREEN)
    desktop.ask_to_close(window)
    assert program.process.wait(60) == 7


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
@pytest.mark.parametrize("toolkit", ["glut", "pygame", "glfw", "sdl2", "qt", "qt window"])
def test_a_windows_frames_are_counted_once_and_saved_on_a_strict_driver(toolkit, route, command, display):
    program = command.write(
        SCENE.replace("    glClearColor", "    print('drawn')\n    glClearColor") + PROGRAMS[toolkit]
    )
    done = command.run("--frames=3", "--screenshot=out.png", "--stats", program, **route_settings(route))
    # Qt may swap again, with no new painting, when the window is exposed.
    paintings = (1, 2, 3) if (toolkit, route) == ("qt", VENDOR) else (3,)
    assert done.returncode == 0 and done.stdout.count("drawn") in paintings, done.stderr
    assert "3 frames" in done.stderr
    assert_first_picture(command.picture())


@pytest.mark.parametrize("toolkit", ["pygame", "glfw", "sdl2", "qt"])
@pytest.mark.parametrize("other", ["headless(8, 8)", "window(8, 8, visible=False)"])
def test_a_window_draws_rightly_after_another_canvas_was_used(other, toolkit, command, display):
    aside = f"    with immediate.{other} as other:\n        glRectf(-1, -1, 1, 1)\n        assert other.read().all()\n"
    scene = "import immediate\n" + SCENE.replace("    glLineWidth", aside + "    glLineWidth")
    done = command.run(
        "--frames=2", "--screenshot=out.png", command.write(scene + PROGRAMS[toolkit]), **route_settings(HOOKS)
    )
    assert done.returncode == 0 and "Error" not in done.stderr, done.stderr
    assert_first_picture(command.picture())


@pytest.mark.parametrize("toolkit", ["glut", "pygame", "pygame-ce", "pygame-ce window", "glfw"])
def test_a_program_runs_with_no_display(toolkit, command):
    command.headless(SCENE + PROGRAMS[toolkit], "--frames=3", "--screenshot=out.png", **settings(toolkit))
    assert_first_picture(command.picture())


@pytest.mark.parametrize(("toolkit", "route"), [("sdl2", HOOKS), ("qt", VENDOR)])
def test_a_toolkit_whose_windows_are_not_pretended_runs_headless_on_a_private_display(toolkit, route, command):
    command.headless(SCENE + PROGRAMS[toolkit], "--frames=3", "--screenshot=out.png", **route_settings(route))
    assert_first_picture(command.picture())


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_install_serves_toolkits_that_were_imported_before_it(route, command, desktop):
    start = "import pygame, immediate\nimmediate.install()\nimmediate.install()\n"
    program = command.start(start + SCENE + PROGRAMS["pygame"], launcher=(), **route_settings(route))
    window = shown_window(desktop, program)
    wait_for(lambda: desktop.colour(window, 30, 30) == RED)
    assert_first_picture(desktop.picture(window))


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_pygame_goes_from_a_plain_menu_to_opengl_and_back_on_a_strict_driver(route, command, desktop):
    source = """
        import pygame
        from OpenGL.GL import *
        def show_until_a_click(name, draw):
            print(name)
            while not any(event.type == pygame.MOUSEBUTTONUP for event in pygame.event.get()):
                draw()
                pygame.display.flip()
                pygame.time.wait(10)
        menu = pygame.display.set_mode((160, 120))
        show_until_a_click("menu", lambda: menu.fill((255, 0, 0)))
        pygame.display.set_mode((160, 120), pygame.OPENGL | pygame.DOUBLEBUF)
        glColor3f(0, 1, 0)
        show_until_a_click("game", lambda: glRectf(-1, -1, 1, 1))
        scores = pygame.display.set_mode((160, 120))
        show_until_a_click("scores", lambda: scores.fill((0, 0, 255)))
    """
    program = command.start(source, **route_settings(route))
    for name, colour in (("menu", RED), ("game", GREEN), ("scores", BLUE)):
        program.until(name)
        window = shown_window(desktop, program)
        wait_for(lambda: desktop.colour(window, 30, 30) == colour)  # noqa: B023
        desktop.click(window, 30, 30)
    assert program.process.wait(60) == 0
