"""Each toolkit on a Wayland screen with a scale of 2."""

import pytest
from compositor import weston
from toolkit_programs import BLUE, GREEN, HOOKS, PROGRAMS, RED, SCENE, VENDOR, route_settings, settings

compositor = pytest.fixture(weston)

SESSION = {"XDG_SESSION_TYPE": "wayland"}  # A program that imports glfw itself gets the build that glfw chooses.
# glfw's program draws in pixels. The others draw in points.
UNITS = {"glfw": 1}


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
@pytest.mark.parametrize("toolkit", PROGRAMS)
def test_a_toolkits_window_shows_old_drawing_at_its_scale_and_hears_keys(toolkit, route, compositor, command):
    environment = compositor.settings | SESSION | settings(toolkit) | route_settings(route)
    command.start(SCENE + PROGRAMS[toolkit], **environment)
    unit = UNITS.get(toolkit, 2)
    left, top = compositor.wait_for(BLUE, (320, 240))
    assert compositor.wait_for(RED, (30 * unit, 30 * unit)) == (left + 20 * unit, top + 20 * unit)
    compositor.tap("g")
    compositor.wait_for(GREEN, (30 * unit, 30 * unit))


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_a_window_of_pygame_ce_with_high_dpi_is_measured_in_pixels(route, compositor, command):
    program = """
        import pygame
        from OpenGL.GL import *
        window = pygame.Window(size=(140, 130), opengl=True, allow_high_dpi=True)
        glRectf(-1, -1, 1, 1)
        window.flip()
    """
    environment = compositor.settings | settings("pygame-ce") | route_settings(route)
    done = command.run("--frames=1", "--screenshot=out.png", command.write(program), **environment)
    assert done.returncode == 0, done.stderr
    assert command.picture().shape == (260, 280, 3) and command.picture().min() == 255


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_a_single_buffered_glfw_window_warns_once_and_libegl_outlasts_glfw(route, compositor, command):
    program = """
        import glfw
        glfw.init()
        glfw.window_hint(glfw.DOUBLEBUFFER, False)
        glfw.make_context_current(glfw.create_window(40, 30, "demo", None, None))
        glfw.poll_events()
        glfw.poll_events()
        glfw.terminate()
        print("libEGL.so.1" in open("/proc/self/maps").read())
    """
    done = command.run(command.write(program), **compositor.settings | SESSION | route_settings(route))
    assert (done.stdout, done.stderr.count("no single-buffered windows")) == ("True\n", 1)
