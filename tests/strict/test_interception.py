"""`immediate run --strict-core`, as a user runs it."""

import platform
import re
import shutil
import subprocess

import pytest
from systems import needs_linux

from immediate.vendor import setup

OLD = """
from OpenGL.GL import *
from OpenGL.GLU import *
from OpenGL.GLUT import *
from OpenGL.GL.APPLE.vertex_array_object import *
from OpenGL.GL.ARB.vertex_buffer_object import *
def display():
    glCallList(1)
    gluSphere(quadric, 1, 4, 4)
    glutSolidCube(1); glutStrokeCharacter(GLUT_STROKE_ROMAN, 65)
    glutSwapBuffers()
glutInit()
glutInitDisplayMode(GLUT_DOUBLE)
glutCreateWindow(b"old")
quadric, tess = gluNewQuadric(), gluNewTess()
glNewList(1, GL_COMPILE); glEnable(GL_FOG); glEnable(GL_BLEND); glEndList()
glGenBuffersARB(1); glGenBuffers(1); glGenVertexArraysAPPLE(1); glInitVertexBufferObjectARB()
gluTessCallback(tess, GLU_TESS_VERTEX, glColor3dv)
gluTessBeginPolygon(tess, None); gluTessBeginContour(tess)
for corner in (0, 0, 0), (1, 0, 0), (0, 1, 0): gluTessVertex(tess, corner, corner)
gluTessEndContour(tess); gluTessEndPolygon(tess)
glutDisplayFunc(display)
glutIdleFunc(glutPostRedisplay)
glutMainLoop()
"""
WINDOW = """
import glfw
glfw.init()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
window = glfw.create_window(16, 16, "", None, None)
glfw.make_context_current(window)
VERTEX = "#version 330\\nlayout(location = 0) in vec2 at; void main() { gl_Position = vec4(at, 0, 1); }"
FRAGMENT = "#version 330\\nout vec4 color; void main() { color = vec4(1); }"
"""
CORE_STYLE = """
import numpy
from OpenGL.GL import *
from OpenGL.GL.shaders import compileProgram, compileShader
from OpenGL.arrays.vbo import VBO
glBindVertexArray(glGenVertexArrays(1))
glUseProgram(compileProgram(compileShader(VERTEX, GL_VERTEX_SHADER), compileShader(FRAGMENT, GL_FRAGMENT_SHADER)))
corners, order = VBO(numpy.zeros(6, "f")), VBO(numpy.arange(3, dtype="I"), target=GL_ELEMENT_ARRAY_BUFFER)
corners.bind(); order.bind()
glVertexAttribPointer(0, 2, GL_FLOAT, False, 0, corners)
glEnableVertexAttribArray(0)
glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, None)
glfw.swap_buffers(window)
"""
MODERNGL = """
import moderngl
ctx = moderngl.create_context()
ctx.info, ctx.extensions
ctx.texture((2, 2), 4, bytes(16)).use()
ctx.clear()
ctx.vertex_array(ctx.program(VERTEX, FRAGMENT), [(ctx.buffer(bytes(24)), "2f", "at")]).render()
ctx.screen.read()
glfw.swap_buffers(window)
"""
QT = """
from OpenGL.GL import *
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication
class View(QOpenGLWidget):
    def paintGL(self):
        glClear(GL_COLOR_BUFFER_BIT)
application, view = QApplication(), View()
view.show()
application.exec()
"""
C = """
#include <GL/glut.h>
#include <stdlib.h>
static void shapes(void) {
    gluLookAt(0, 0, 1, 0, 0, 0, 0, 1, 0);
    glutSolidSphere(1, 4, 4);
    for (int i = 0; i < 3; i++) glutBitmapCharacter(GLUT_BITMAP_8_BY_13, 'a');
}
static void display(void) {
    static int frames;
    GLint wrap = GL_CLAMP;
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, &wrap);
    if (frames++ == 2) exit(0);
    glColor3f(1, 0, 0);
    shapes();
    glutSwapBuffers();
}
int main(int count, char **words) {
    glutInit(&count, words);
    glutInitDisplayMode(GLUT_DOUBLE);
    glutCreateWindow("old");
    glutDisplayFunc(display);
    glutIdleFunc(glutPostRedisplay);
    glutMainLoop();
}
"""


def rows(done):
    return [" ".join(row) for row in re.findall(r"^(\S+): (\d+) x ([\w ]+):", done.stderr, re.MULTILINE)]


@pytest.mark.parametrize("interpreted", [None, "1"])
def test_each_use_is_counted_once_by_the_name_and_line_that_the_program_has(command, interpreted):
    options = "--headless", "--strict-core", "--explain", "--frames", "20", "--screenshot", "out.png"
    done = command.run(*options, command.write(OLD), IMMEDIATE_INTERPRETED=interpreted)
    assert rows(done) == [
        "demo.py:7 20 glCallList in display",
        "demo.py:8 20 gluSphere in display",
        "demo.py:9 20 glutSolidCube in display",
        "demo.py:9 20 glutStrokeCharacter in display",
        *(f"demo.py:15 1 {name}" for name in ("glEnable", "glEndList", "glNewList")),
        *(f"demo.py:16 1 {name}" for name in ("glGenBuffersARB", "glGenVertexArraysAPPLE")),
        "demo.py:20 3 glColor3dv",
    ], done.stderr
    assert "\n  20  glCallList\n" in done.stderr
    assert done.stderr.endswith("immediate: 88 uses of features that a core profile lacks, in 20 frames\n")
    assert (done.returncode, command.picture().shape) == (1, (300, 300, 3))


@pytest.mark.parametrize("source", [CORE_STYLE, MODERNGL], ids=["pyopengl", "moderngl"])
def test_a_core_program_in_a_real_window_passes(command, display, source):
    done = command.run("--strict-core", command.write(WINDOW + source))
    assert done.stderr == "immediate: found no use of features that a core profile lacks, in 1 frame\n"
    assert done.returncode == 0


@needs_linux("a private display")
def test_what_qt_draws_for_itself_is_not_the_programs(command):
    done = command.run("--headless", "--strict-core", "--frames", "1", command.write(QT))
    assert done.stderr.endswith("immediate: found no use of features that a core profile lacks, in 1 frame\n"), (
        done.stderr
    )


def test_a_core_program_fails_without_its_vertex_array_object(command):
    source = WINDOW + CORE_STYLE.replace("glBindVertexArray", "")
    done = command.run("--headless", "--strict-core", command.write(source))
    assert "1 x glDrawElements: no vertex array object is bound" in done.stderr
    assert done.returncode == 1


@needs_linux("a supervisor that outlives the program")
@pytest.mark.parametrize(
    ("ending", "status", "count"), [("os._exit(0)", 1, 2), ("sys.exit(3)", 3, 2), ("os.kill(os.getpid(), 9)", -9, 1)]
)
def test_the_list_is_printed_however_the_program_ends(command, ending, status, count):
    source = "import os, sys, immediate\nimmediate.headless(8, 8)\nfor _ in 'ab': immediate.gl.glLoadIdentity()\n"
    done = command.run("--strict-core", command.write(source + ending))
    assert (rows(done), done.returncode) == ([f"demo.py:3 {count} glLoadIdentity"], status)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it reads machine code to name the shapes")
def test_an_executable_has_its_functions_named(command):
    if why := setup.missing(embedding=True) or ("" if shutil.which("cc") else "there is no C compiler"):
        pytest.skip(why)
    subprocess.run(["cc", command.write(C, "old.c"), "-lglut", "-lGLU", "-lGL"], cwd=command.folder, check=True)
    done = command.run("--headless", "--strict-core", "./a.out")
    assert rows(done) == [
        "display 2 glColor3f",
        "display 3 glTexParameteriv",
        "shapes 2 gluLookAt",
        "shapes 6 glutBitmapCharacter",
        "shapes 2 glutSolidSphere",
    ], done.stderr
    assert done.returncode == 1
