from OpenGL.GL import *
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtOpenGL import QOpenGLWindow

BUTTONS = {Qt.LeftButton: "left", Qt.MiddleButton: "middle", Qt.RightButton: "right"}


class Window(QOpenGLWindow):
    frame, held = 1, False

    def note(self, *words):
        print(self.frame, *words)

    def paintGL(self):
        glClearColor(self.held, self.frame / 255, 0, 1)
        glClear(GL_COLOR_BUFFER_BIT)
        self.frame += 1
        self.update()

    def resizeGL(self, width, height):
        if self.frame > 1:
            self.note("size", width, height)

    def keyPressEvent(self, event):
        self.held = event.key() == Qt.Key_L
        if event.key() == Qt.Key_Left:
            self.note("left", event.modifiers() == Qt.ControlModifier)
        elif event.text():
            self.note("text", event.text())

    def keyReleaseEvent(self, event):
        self.held = False

    def mousePressEvent(self, event):
        self.note("button", BUTTONS[event.button()], *event.position().toPoint().toTuple())

    def mouseReleaseEvent(self, event):
        self.note("release", BUTTONS[event.button()], *event.position().toPoint().toTuple())

    def mouseMoveEvent(self, event):
        if event.buttons():
            self.note("drag", *event.position().toPoint().toTuple())

    def wheelEvent(self, event):
        self.note("scroll", event.angleDelta().y() // 120)

    def closeEvent(self, event):
        self.note("close")


application = QGuiApplication()
window = Window()
window.resize(80, 60)
window.show()
application.exec()
