"""Qt is slow to start, so one process plays all the scenes for a binding and a route, and each test reads one."""

import importlib.util

import pytest
from processes import Command
from systems import needs_linux
from toolkit_programs import ANY_CONTEXT, HOOKS, IS_CORE, SHARED_OBJECTS, VENDOR, route_settings

IMPORTS = {
    "PySide6": """
from PySide6.QtGui import *
from PySide6.QtCore import QRectF, Qt
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLVersionFunctionsFactory, QOpenGLVersionProfile
from PySide6.QtOpenGL import QOpenGLShaderProgram
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QHBoxLayout, QWidget
def version_functions(context, profile):
    return QOpenGLVersionFunctionsFactory.get(profile, context)
""",
    "PyQt5": """
from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import *
from PyQt5.QtOpenGL import *
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication, QHBoxLayout, QOpenGLWidget, QWidget
def version_functions(context, profile):
    return context.versionFunctions(profile)
""",
}

START = """
from OpenGL.GL import *

def scene(play):
    print(play.__name__, *play(), flush=True)

def shown(widget):
    widget.setFixedSize(60, 60)
    widget.show()
    QTest.qWaitForWindowExposed(widget)
    return widget

def colours(image, *points):
    return [image.pixelColor(*point).name() for point in points or [(30, 30)]]

def painted(paint, *points):
    class View(QOpenGLWidget):
        paintGL = paint
    return colours(shown(View()).grabFramebuffer(), *points)

def offscreen(format=None, share=None):
    context, surface = QOpenGLContext(), QOffscreenSurface()
    if format:
        context.setFormat(format)
    if share:
        context.setShareContext(share)
    assert context.create()
    surface.setFormat(context.format())
    surface.create()
    assert context.makeCurrent(surface)
    return context, surface

old = QSurfaceFormat()
old.setVersion(2, 1)
old.setProfile(QSurfaceFormat.CompatibilityProfile)
QSurfaceFormat.setDefaultFormat(old)
QApplication.setAttribute(Qt.AA_ShareOpenGLContexts)
application = QApplication([])
"""

SCENES = """
@scene
def plain_painter():
    image = QImage(60, 60, QImage.Format_RGB32)
    painter = QPainter(image)
    painter.fillRect(image.rect(), QColor("red"))
    return painter.end(), painter.begin(image), painter.end(), *colours(image)

@scene
def own_state():
    class Drawing:
        def initializeGL(self):
            glColor3f(1, 0, 0)
        def paintGL(self):
            glBindFramebuffer(GL_FRAMEBUFFER, self.defaultFramebufferObject())
            glRectf(-1, -1, 1, 1)
    class Mixed(Drawing, QOpenGLWidget):
        pass
    window, other, mixed, plain = QWidget(), QWidget(), Mixed(), QOpenGLWidget()
    plain.paintGL = lambda: glRectf(-1, -1, 1, 1)
    row = QHBoxLayout(window)
    for widget in (mixed, plain):
        widget.setFixedSize(60, 60)
        row.addWidget(widget)
    window.show()
    QTest.qWaitForWindowExposed(window)
    yield from colours(mixed.grabFramebuffer()) + colours(plain.grabFramebuffer())
    plain.makeCurrent()
    glColor3f(0, 1, 0)
    plain.doneCurrent()
    yield from colours(plain.grabFramebuffer())
    QHBoxLayout(other).addWidget(mixed)
    other.show()
    QTest.qWaitForWindowExposed(other)
    yield from colours(mixed.grabFramebuffer())

@scene
def native_painting():
    def paint(self):
        glLoadIdentity()
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("blue"))
        painter.translate(10, 10)
        painter.beginNativePainting()
        glColor3f(1, 0, 0)
        glRectf(0, 0, 30, 20)
        painter.endNativePainting()
        painter.fillRect(10, 10, 5, 5, QColor("lime"))
        painter.end()
    return painted(paint, (5, 5), (15, 15), (22, 22), (15, 35))

@scene
def old_functions():
    def paint(self):
        profile = QOpenGLVersionProfile()
        profile.setVersion(2, 1)
        functions = version_functions(self.context(), profile)
        functions.initializeOpenGLFunctions()
        functions.glColor3f(1, 0, 0)
        functions.glRectf(-1, -1, 1, 1)
    return painted(paint)

@scene
def framebuffer_object():
    context, surface = offscreen()
    target = QOpenGLFramebufferObject(60, 60)
    target.bind()
    glViewport(0, 0, 60, 60)
    glColor3f(1, 0, 0)
    glRectf(-1, -1, 1, 1)
    yield bytes(glReadPixels(50, 50, 1, 1, GL_RGB, GL_UNSIGNED_BYTE)).hex()
    glColor3f(0, 1, 0)
    glRectf(0, -1, 1, 1)
    target.release()
    yield from colours(target.toImage(), (10, 30), (50, 30))

@scene
def sharing():
    class Maker(QOpenGLWidget):
        def initializeGL(self):
            make_objects()
    shown(Maker()).grabFramebuffer()  # It is gone before the next is made.
    def paint(self):
        use_objects()
    yield from painted(paint)
    for share in (QOpenGLContext.globalShareContext(), None):
        kept = offscreen(share=share)
        yield bool(glIsList(7))

@scene
def cleaning_up():
    seen = []
    context, surface = offscreen()
    glColor3f(0, 1, 0)
    def clean_up():
        context.makeCurrent(surface)
        seen.append(glGetFloatv(GL_CURRENT_COLOR)[0])
    context.aboutToBeDestroyed.connect(clean_up)
    context.create()
    context.makeCurrent(surface)
    yield from (*seen, glGetFloatv(GL_CURRENT_COLOR)[0])
    context.aboutToBeDestroyed.disconnect()
"""

QT_5_SCENES = """
def painted_in_qgl(paint, *points, make=lambda kind: kind()):
    class View(QGLWidget):
        def paintGL(self):
            glViewport(0, 0, 60, 60)
            self.qglClearColor(Qt.blue)
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
            paint(self)
            self.image = self.grabFrameBuffer()
    view = shown(make(View))
    view.updateGL()
    return colours(view.image, *points)

@scene
def qgl_formats():
    def paint(self):
        self.qglColor(QColor("red"))
        glRectf(0, -1, 1, 1)
    QGLFormat.setDefaultFormat(QGLFormat())
    for make in (lambda kind: kind(), lambda kind: kind(QGLFormat()), lambda kind: kind(QGLContext(QGLFormat()))):
        yield from painted_in_qgl(paint, (10, 30), (50, 30), make=make)

@scene
def qgl_text():
    font = QFont()
    font.setPixelSize(20)
    font.setBold(True)
    every = [(x, y) for y in range(60) for x in range(60)]
    for place in [(30, 25), (0.0, 1 / 6, 0.0)]:
        def paint(self):
            glColor3f(0, 1, 0)
            self.renderText(*place, "H", font)
            glRectf(-1, -1, -0.9, -0.9)
        inked = [point for point, colour in zip(every, painted_in_qgl(paint, *every)) if colour == "#00ff00"]
        text = [(x, y) for x, y in inked if x >= 30 and y < 25]
        yield len(text) > 20 and len(inked) - len(text)

@scene
def qgl_textures():
    image = QImage(2, 2, QImage.Format_RGB32)
    image.fill(QColor("red"))
    image.setPixelColor(0, 0, QColor("lime"))
    def paint(self):
        name = self.bindTexture(image, GL_TEXTURE_2D, GL_RGBA, QGLContext.InvertedYBindOption)
        assert name == self.bindTexture(image, GL_TEXTURE_2D, GL_RGBA, QGLContext.InvertedYBindOption)
        self.drawTexture(QRectF(-1, 1, 2, -2), name)
        self.deleteTexture(name)
        assert not glIsTexture(name)
    return painted_in_qgl(paint, (10, 10), (10, 50))

@scene
def qgl_manual_swap():
    class View(QGLWidget):
        def paintGL(self):
            glColor3f(1, 0, 0)
            glRectf(-1, -1, 1, 1)
            self.swapBuffers()
    view = View()
    view.setAutoBufferSwap(False)
    shown(view).updateGL()
    glFinish()
    return colours(application.primaryScreen().grabWindow(view.winId()).toImage())

@scene
def qgl_painter():
    class View(QGLWidget):
        def paintEvent(self, event):
            self.makeCurrent()
            glViewport(0, 0, 60, 60)
            glColor3f(1, 0, 0)
            glRectf(-1, -1, 1, 1)
            painter = QPainter(self)
            painter.fillRect(0, 0, 20, 20, QColor("lime"))
            painter.end()
    view = View()
    view.setAutoFillBackground(False)
    shown(view).repaint()
    glFinish()
    return colours(application.primaryScreen().grabWindow(view.winId()).toImage(), (10, 10), (40, 40))
"""

RED, GREEN, BLUE, WHITE = "#ff0000", "#00ff00", "#0000ff", "#ffffff"


def needs(binding):
    if not importlib.util.find_spec(binding):
        pytest.skip(f"{binding} is not installed")


@pytest.fixture(scope="module", params=[(b, r) for b in IMPORTS for r in (VENDOR, HOOKS)], ids="-".join)
def seen(request, display, tmp_path_factory):
    binding, route = request.param
    needs(binding)
    command = Command(tmp_path_factory.mktemp("qt"))
    program = command.write(IMPORTS[binding] + SHARED_OBJECTS + START + SCENES + QT_5_SCENES * (binding == "PyQt5"))
    done = command.run(program, **route_settings(route))
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stderr and "Warning" not in done.stderr
    return {name: words for name, *words in map(str.split, done.stdout.splitlines())}


in_qt_5 = pytest.mark.parametrize("seen", [("PyQt5", VENDOR), ("PyQt5", HOOKS)], ids="-".join, indirect=True)


def test_a_painter_with_no_opengl_begins_and_ends(seen):
    assert seen["plain_painter"] == ["True", "True", "True", RED]


def test_each_widget_has_its_own_state(seen):
    assert seen["own_state"] == [RED, WHITE, GREEN, RED]


def test_native_painting_has_the_painters_coordinates_and_keeps_its_place_in_the_order(seen):
    assert seen["native_painting"] == [BLUE, RED, GREEN, BLUE]


def test_qts_table_of_old_functions_draws(seen):
    assert seen["old_functions"] == [RED]


def test_a_context_of_the_programs_own_draws_in_qts_framebuffer_object(seen):
    assert seen["framebuffer_object"] == ["ff0000", RED, GREEN]


def test_contexts_share_objects_if_qt_says_so_even_after_their_maker_is_gone(seen):
    assert seen["sharing"] == [GREEN, "True", "False"]


def test_a_context_keeps_its_state_for_cleaning_up_and_loses_it_when_made_anew(seen):
    assert seen["cleaning_up"] == ["0.0", "1.0"]


@in_qt_5
def test_a_qgl_widget_takes_qts_colours_however_it_gets_its_format(seen):
    assert seen["qgl_formats"] == [BLUE, RED] * 3


@in_qt_5
def test_rendered_text_stands_on_its_point_in_the_current_colour_and_drawing_goes_on(seen):
    assert seen["qgl_text"] == ["9", "9"]


@in_qt_5
def test_an_image_is_bound_once_and_drawn_the_right_way_up(seen):
    assert seen["qgl_textures"] == [GREEN, RED]


@in_qt_5
def test_a_manual_swap_shows_what_was_drawn_before_it(seen):
    assert seen["qgl_manual_swap"] == [RED]


@in_qt_5
def test_a_painter_paints_over_a_qgl_widget(seen):
    assert seen["qgl_painter"] == [GREEN, RED]


@needs_linux("OpenGL ES")
def test_the_hooks_grant_es_and_a_newer_core_profile_and_warn_of_what_they_cannot_reach(command, display):
    program = """
def asking(version, profile, kind=QSurfaceFormat.OpenGL):
    format = QSurfaceFormat(old if version else QSurfaceFormat.defaultFormat())
    format.setVersion(*version or format.version())
    format.setProfile(profile)
    format.setRenderableType(kind)
    return offscreen(format)
es, _ = asking(None, QSurfaceFormat.NoProfile, QSurfaceFormat.OpenGLES)
print(es.isOpenGLES(), immediate.current_canvas())
core, surface = asking((4, 1), QSurfaceFormat.CoreProfile)
print(core.format().version() >= (4, 1), is_core())
core.doneCurrent()
print(*painted(lambda self: glRectf(-1, -1, 1, 1)), is_core())
kept = offscreen()
QOpenGLShaderProgram().bind()
"""
    source = IMPORTS["PySide6"] + IS_CORE + START + program
    done = command.run(command.write(source), **route_settings(HOOKS), **ANY_CONTEXT)
    assert done.stdout.splitlines() == ["True None", "True True", f"{WHITE} True"], done.stderr
    assert "QOpenGLShaderProgram.bind: calls through OpenGL.GL do not see this object" in done.stderr


@pytest.mark.parametrize("route", [VENDOR, HOOKS])
def test_the_last_frame_of_a_run_ends_the_main_loop(route, command, display):
    program = """
        from OpenGL.GL import *
        from PySide6.QtOpenGL import QOpenGLWindow
        from PySide6.QtWidgets import QApplication
        class View(QOpenGLWindow):
            def paintGL(self):
                print("paint"); glRectf(0, 0, 1, 1); self.update()
        application = QApplication([]); view = View(); view.resize(50, 40); view.show()
        try: application.exec()
        finally: print("finally")
    """
    done = command.run("--frames=3", command.write(program), **route_settings(route))
    assert (done.returncode, done.stdout.split()) == (0, ["paint"] * 3 + ["finally"]), done.stderr
