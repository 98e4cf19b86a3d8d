"""What the manual takes for granted: the names that fragments use, and the programs behind the output that it shows.

Each function takes pytest's `request`.
"""

import moderngl
import numpy as np
import pytest
from scenes import primitive

import immediate
from immediate.canvas import native
from immediate.gl import *
from immediate.testing.files import read_picture

VERTEX = "#version 330 core\nvoid main() { gl_Position = vec4(gl_VertexID % 2, gl_VertexID % 3, 0, 1); }"
FRAGMENT = "#version 330 core\nout vec4 color; void main() { color = vec4(1); }"


def _context(request):
    """A program's own moderngl context, with a framebuffer in use."""
    if not hasattr(request.node, "context"):
        immediate.current_canvas().close()
        native.release_current()
        context = moderngl.create_context(standalone=True, backend="egl", libgl="libGL.so.1", libegl="libEGL.so.1")
        context.simple_framebuffer((16, 16)).use()
        request.node.context = context
        request.addfinalizer(context.release)
        request.addfinalizer(lambda: immediate.current_canvas() and immediate.current_canvas().close())
    return request.node.context


def _vertex_array(request):
    context = _context(request)
    array = context.vertex_array(context.program(vertex_shader=VERTEX, fragment_shader=FRAGMENT), [])
    array.vertices = 3
    return array


def _moderngl_in_a_toolkits_window(request):
    _window(request)
    return moderngl


def _window(request):
    request.getfixturevalue("display")
    return immediate.window(16, 16, visible=False)


def _program(request):
    program = glCreateProgram()
    for kind, source in ((GL_VERTEX_SHADER, VERTEX), (GL_FRAGMENT_SHADER, FRAGMENT)):
        glShaderSource(shader := glCreateShader(kind), source)
        glCompileShader(shader)
        glAttachShader(program, shader)
    glLinkProgram(program)
    return program


def _draw_with_names():
    glPushName(1)
    glRectf(0, 0, 1, 1)


NAMES = {
    **dict.fromkeys(("positions", "colors", "normals", "texcoords"), lambda request: np.eye(3)),
    "camera": lambda request: immediate.OrbitCamera(_window(request)),
    "ctx": _context,
    "draw_old_code": lambda request: lambda: glRectf(0, 0, 1, 1),
    "draw_with_names": lambda request: _draw_with_names,
    "forest": lambda request: glGenVertexArrays(1),
    "moderngl": _moderngl_in_a_toolkits_window,
    "primitive": lambda request: primitive,
    "program": _program,
    "vertex_array": _vertex_array,
    "window": _window,
}


def _an_error(request):
    glBegin(GL_POINTS)
    with pytest.raises(immediate.GLError) as caught:
        glEnable(GL_BLEND)
    return f"GLError: {caught.value}\n"


def _a_shader_log(request):
    glShaderSource(shader := glCreateShader(GL_FRAGMENT_SHADER), "#version 460\n\nvoid main() { dvec2 wide; }")
    glCompileShader(shader)
    return glGetShaderInfoLog(shader).decode().rstrip() + "\n"


def _a_failed_snapshot(request):
    shell = request.getfixturevalue("shell")
    shell.run("pytest --update-pictures test_dial.py")
    dial = shell.folder / "test_dial.py"
    dial.write_text(dial.read_text().replace("range(12)", "range(11)"))
    lines = shell.run("GALLIUM_DRIVER=softpipe pytest test_dial.py", status=1).splitlines()
    difference = read_picture(shell.folder / "picture-failures/test_dial/test_dial.difference.png")
    assert (difference[24:40, 127:129, :3] == (220, 0, 0)).all(axis=2).sum() in (12, 13), "the missing line is not red"
    return "".join(f"{line[1:].removeprefix('       ')}\n" for line in lines if line.startswith("E "))


# By the first word of a block that has no language.
OUTPUTS = {"GLError:": _an_error, "0:3(18):": _a_shader_log, "AssertionError:": _a_failed_snapshot}
