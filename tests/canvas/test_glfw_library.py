import pytest
from systems import needs_linux

OLD_GLFW = "import glfw\nglfw.get_version = lambda: (3, 3, 9)\n"
WINDOWS = {
    "window": "import immediate\nimmediate.window(8, 8)",
    "glut": "from OpenGL.GLUT import *\nglutCreateWindow('old')",
    "glfw": "glfw.init()",
}


@pytest.mark.parametrize("kind", WINDOWS)
def test_a_headless_run_says_that_glfw_is_too_old(kind, command):
    done = command.run("--headless", command.write(OLD_GLFW + WINDOWS[kind]), DISPLAY=None)
    assert "needs GLFW 3.4" in done.stderr and "GLFW 3.3.9" in done.stderr and "no display" not in done.stderr


def test_glut_places_its_window_without_the_hints_of_glfw_3_4(display, python):
    program = """
del glfw.POSITION_X, glfw.SCALE_FRAMEBUFFER
from immediate.glut import *
glutInitWindowPosition(30, 40)
glutCreateWindow("old")
print(glutGet(GLUT_WINDOW_X), glutGet(GLUT_WINDOW_Y))
"""
    assert python(OLD_GLFW + program, XDG_SESSION_TYPE="x11") == "30 40"


@needs_linux("X11")
def test_an_x_display_serves_in_a_wayland_session_that_names_no_compositor(display, python):
    program = "import immediate, os\nprint(immediate.window(8, 8).size, 'PYGLFW_LIBRARY_VARIANT' in os.environ)"
    assert python(program, XDG_SESSION_TYPE="wayland", XDG_RUNTIME_DIR=None) == "(8, 8) False"
