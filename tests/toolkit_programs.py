"""One small old program, written for each toolkit. G turns its square green, and a click moves it."""

import os
import sys
from pathlib import Path

import pytest

from immediate.vendor.setup import missing

# The routes by which a toolkit's window gets its canvas. The last is for --headless.
VENDOR, HOOKS, PRETENDED = "vendor", "hooks", "pretended"
# Without the override Mesa would give an old context to a program that asks for one.
ANY_CONTEXT = {"MESA_GL_VERSION_OVERRIDE": None, "MESA_GLSL_VERSION_OVERRIDE": None, "GALLIUM_DRIVER": None}
IS_CORE = """
import immediate
def is_core():
    return "Core Profile" in immediate.current_canvas().driver_version
"""
SHARED_OBJECTS = """
from OpenGL.GL import *
def make_objects():
    glBindTexture(GL_TEXTURE_2D, 7)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes([0, 255, 0, 255]))
    glNewList(7, GL_COMPILE)
    glRectf(-1, -1, 1, 1)
    glEndList()
    glFinish()
def use_objects():
    if glIsList(7):
        glEnable(GL_TEXTURE_2D)
        glBindTexture(GL_TEXTURE_2D, 7)
        glCallList(7)
        return bytes(glReadPixels(5, 5, 1, 1, GL_RGB, GL_UNSIGNED_BYTE)).hex()
"""

SCENE = """
import sys
from OpenGL.GL import *
colour, corner = (1, 0, 0), (20, 20)

def draw(width, height):
    glClearColor(0, 0, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glLoadIdentity()
    glOrtho(0, width, height, 0, -1, 1)
    glColor3fv(colour)
    glRecti(*corner, corner[0] + 30, corner[1] + 30)
    glLineWidth(9)
    glBegin(GL_LINES)
    glColor3f(1, 1, 0)
    glVertex2f(0, height - 10)
    glVertex2f(width, height - 10)
    glEnd()

def press():
    global colour
    colour = (0, 1, 0)

def click(x, y):
    global corner
    corner = (int(x), int(y))
"""

GLUT = """
from OpenGL.GLUT import *
def display():
    draw(glutGet(GLUT_WINDOW_WIDTH), glutGet(GLUT_WINDOW_HEIGHT))
    glutSwapBuffers()
glutInit()
glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH)
glutInitWindowSize(160, 120)
glutCreateWindow("demo")
glutDisplayFunc(display)
glutIdleFunc(glutPostRedisplay)
glutKeyboardFunc(lambda key, x, y: key == b"g" and press())
glutMouseFunc(lambda button, state, x, y: click(x, y))
glutSetOption(GLUT_ACTION_ON_WINDOW_CLOSE, GLUT_ACTION_GLUTMAINLOOP_RETURNS)
glutMainLoop()
sys.exit(7)
"""

PYGAME = """
import pygame
from pygame.locals import *
pygame.init()
pygame.display.set_mode((160, 120), DOUBLEBUF | OPENGL | RESIZABLE)
clock = pygame.time.Clock()
while True:
    for event in pygame.event.get():
        if event.type == QUIT:
            pygame.quit()
            sys.exit(7)
        if event.type == KEYDOWN and event.key == K_g:
            press()
        if event.type == MOUSEBUTTONDOWN:
            click(*event.pos)
    draw(*pygame.display.get_window_size())
    pygame.display.flip()
    clock.tick(60)
"""

PYGAME_WINDOW = """
import pygame
pygame.init()
window = pygame.Window("demo", (160, 120), opengl=True, resizable=True)
while True:
    for event in pygame.event.get():
        if event.type == pygame.WINDOWCLOSE:
            window.destroy()
            sys.exit(7)
        if event.type == pygame.KEYDOWN and event.key == pygame.K_g:
            press()
        if event.type == pygame.MOUSEBUTTONDOWN:
            click(*event.pos)
    glViewport(0, 0, *window.size)
    draw(*window.size)
    window.flip()
    pygame.time.wait(10)
"""

GLFW = """
import glfw
glfw.init()
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 2)
window = glfw.create_window(160, 120, "demo", None, None)
glfw.make_context_current(window)
glfw.swap_interval(1)
glfw.set_key_callback(window, lambda window, key, *rest: key == glfw.KEY_G and press())
glfw.set_mouse_button_callback(window, lambda *any: click(*glfw.get_cursor_pos(window)))
glfw.set_framebuffer_size_callback(window, lambda window, width, height: glViewport(0, 0, width, height))
while not glfw.window_should_close(window):
    draw(*glfw.get_framebuffer_size(window))
    glfw.swap_buffers(window)
    glfw.wait_events_timeout(0.01)
glfw.terminate()
sys.exit(7)
"""

SDL2 = """
import sdl2, sdl2.ext
sdl2.ext.init()
window = sdl2.ext.Window("demo", (160, 120), flags=sdl2.SDL_WINDOW_OPENGL | sdl2.SDL_WINDOW_RESIZABLE)
context = sdl2.SDL_GL_CreateContext(window.window)
while True:
    for event in sdl2.ext.get_events():
        if event.type == sdl2.SDL_QUIT:
            sdl2.SDL_GL_DeleteContext(context)
            window.close()
            sdl2.ext.quit()
            sys.exit(7)
        if event.type == sdl2.SDL_KEYDOWN and event.key.keysym.sym == sdl2.SDLK_g:
            press()
        if event.type == sdl2.SDL_MOUSEBUTTONDOWN:
            click(event.button.x, event.button.y)
    sdl2.SDL_GL_MakeCurrent(window.window, context)
    glViewport(0, 0, *window.size)
    draw(*window.size)
    sdl2.SDL_GL_SwapWindow(window.window)
    sdl2.SDL_Delay(10)
"""

QT = """
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication
class View(QOpenGLWidget):
    def paintGL(self):
        draw(self.width(), self.height())
    def timerEvent(self, event):
        self.update()
    def keyPressEvent(self, event):
        if event.text() == "g":
            press()
    def mousePressEvent(self, event):
        click(event.position().x(), event.position().y())
application = QApplication([])
view = View()
view.resize(160, 120)
view.startTimer(15)
view.show()
sys.exit(application.exec() + 7)
"""
QT_WINDOW = QT.replace("QtOpenGLWidgets", "QtOpenGL").replace("QOpenGLWidget", "QOpenGLWindow")

RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
PROGRAMS = {
    "glut": GLUT,
    "pygame": PYGAME,
    "pygame-ce": PYGAME,
    "pygame-ce window": PYGAME_WINDOW,
    "glfw": GLFW,
    "sdl2": SDL2,
    "qt": QT,
    "qt window": QT_WINDOW,
}


def settings(toolkit):
    """pygame-ce takes pygame's name, so `tools/dev.py test` installs it in a folder of its own."""
    if not toolkit.startswith("pygame-ce"):
        return {}
    folder = Path(sys.prefix, "pygame-ce")
    if not folder.exists():
        pytest.skip("pygame-ce is not installed")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))}


def route_settings(route):
    if route == VENDOR and (why := missing()):
        pytest.skip(why)
    return {"IMMEDIATE_VENDOR": "0" if route == HOOKS else None}


def assert_first_picture(picture):
    assert picture.shape == (120, 160, 3)
    counts = {colour: int((picture == colour).all(axis=2).sum()) for colour in (RED, YELLOW, BLUE)}
    assert counts == {RED: 30 * 30, YELLOW: 160 * 9, BLUE: 160 * 111 - 30 * 30}
    assert tuple(picture[20, 20]) == RED
