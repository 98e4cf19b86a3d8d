"""Choosing between a core profile and OpenGL ES, for each way of getting a canvas."""

import pytest
from systems import needs_linux
from toolkit_programs import HOOKS, PROGRAMS, SCENE, VENDOR, assert_first_picture, route_settings, settings

import immediate

pytestmark = needs_linux("OpenGL ES")
WAYS = {
    "asked for": {"IMMEDIATE_API": "gles"},
    # What a Raspberry Pi offers.
    "no core profile": {"IMMEDIATE_API": None, "MESA_GL_VERSION_OVERRIDE": "3.1", "MESA_GLSL_VERSION_OVERRIDE": None},
}
DRAWING = """
import immediate
from immediate.gl import *
first = immediate.{maker}(64, 64)
glNewList(1, GL_COMPILE); glColor3f(0, 1, 0); glRectf(-1, -1, 1, 1); glEndList()
second = immediate.{maker}(64, 64, share=first)
glCallList(1)
print(second.driver_version[:11], *second.read()[9, 9])
"""
TELL_DRIVER = """
import immediate
plain_draw = draw
def draw(width, height):
    plain_draw(width, height)
    print(immediate.current_canvas().driver_version[:11])
"""


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("maker", ["headless", "window"])
def test_our_canvases_draw_and_share_on_opengl_es(python, display, maker, way):
    assert python(DRAWING.format(maker=maker), **WAYS[way]) == "OpenGL ES 3 0 255 0 255"


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("route", [HOOKS, VENDOR])
@pytest.mark.parametrize("toolkit", ["pygame", "glfw", "sdl2", "qt"])
def test_a_toolkits_window_draws_on_opengl_es(command, display, toolkit, route, way):
    program = command.write(SCENE + TELL_DRIVER + PROGRAMS[toolkit])
    options = ("--frames", "1", "--screenshot", "shot.png")
    done = command.run(*options, program, **settings(toolkit), **route_settings(route), **WAYS[way])
    assert (done.returncode, done.stdout.splitlines()[:1]) == (0, ["OpenGL ES 3"]), done.stderr
    assert_first_picture(command.picture("shot.png"))


def test_a_driver_with_neither_says_what_it_lacks(python):
    source = """
    import immediate
    try:
        immediate.headless(8, 8)
    except immediate.CanvasError as error:
        print(error)
    """
    old = WAYS["no core profile"] | {"MESA_GLES_VERSION_OVERRIDE": "2.0"}
    assert "the driver has no OpenGL 3.3 core profile and no OpenGL ES 3.0" in python(source, **old)
    assert "the driver has no OpenGL 3.3 core profile (" in python(source, **old | {"IMMEDIATE_API": "gl"})


def test_an_unknown_api_is_named(monkeypatch):
    monkeypatch.setenv("IMMEDIATE_API", "vulkan")
    with pytest.raises(immediate.CanvasError, match="IMMEDIATE_API is 'vulkan'; set it to gl or gles"):
        immediate.headless(8, 8)
