"""Qt's QOpenGLWidget and QOpenGLWindow, and Qt 5's QGLWidget, in PySide and PyQt.

Qt draws in the same context, so the canvas only borrows it, and flushes before Qt gets its turn.
"""

from __future__ import annotations

import functools
import sys
import weakref
from types import ModuleType
from typing import Any

from immediate.canvas.hosted import Hosted, flush_current
from immediate.toolkits.patching import Function, before, wrap
from immediate.toolkits.pretence import pretence

_METHODS = ("initializeGL", "resizeGL", "paintGL", "paintEvent")
_CLASSES = ("QOpenGLWidget", "QOpenGLWindow", "QGLWidget")


def _core_format(wanted: Any) -> Any:
    """Return a copy of a QSurfaceFormat or a QGLFormat that asks for a core context."""
    format = type(wanted)(wanted)
    format.setVersion(3, 3)
    format.setProfile(format.OpenGLContextProfile.CoreProfile)
    if hasattr(format, "FormatOption"):
        format.setOption(format.FormatOption.DeprecatedFunctions, False)
    return format


class _Surface:
    """The canvas of one widget or window."""

    def __init__(self, owner: Any, base: Any) -> None:
        binding = base.__module__.partition(".")[0]
        self._gui, self._core = (sys.modules[f"{binding}.{module}"] for module in ("QtGui", "QtCore"))
        self._owner, self._base = weakref.ref(owner), base  # The canvas must not keep the widget alive.
        self._canvas: Hosted | None = None
        self._depth = 0  # Of the program's methods that are running.

    def _measure(self) -> tuple[int, int]:
        owner = self._owner()
        if owner is None:
            return 1, 1
        ratio = self._base.devicePixelRatioF(owner)
        return round(self._base.width(owner) * ratio), round(self._base.height(owner) * ratio)

    def _enter(self) -> None:
        if (owner := self._owner()) is not None:
            self._base.makeCurrent(owner)

    def take_over(self) -> Hosted | None:
        """Send OpenGL calls to the canvas, if Qt has made its context current."""
        context = self._base.context(self._owner())
        if context is None or context is not context.currentContext():
            return None
        if self._canvas and not self._canvas.closed:
            self._canvas.take_over()
        else:
            canvas = self._canvas = Hosted(self._measure, self._enter, borrowed=True)
            self._gui.QOpenGLContext.currentContext().aboutToBeDestroyed.connect(lambda: canvas.abandon())
        return self._canvas

    def run(self, name: str, method: Function, *arguments: Any) -> Any:
        """Run one of the program's methods, and submit what it drew."""
        canvas = None if self._depth else self.take_over()
        if canvas and name == "paintGL" and self._base.__name__ != "QGLWidget":
            canvas.fill_viewport()
        self._depth += name != "paintEvent"  # Qt's own paintEvent calls paintGL.
        try:
            result = method(*arguments)
        finally:
            self._depth -= name != "paintEvent"
            flush_current()
        if canvas and name == "paintGL" and not canvas.closed:
            try:
                canvas.end_frame()
            except SystemExit:  # The run's last frame. An exception cannot pass through Qt.
                self._core.QCoreApplication.exit()
        return result


def _bracketed(name: str, method: Function) -> Function:
    @functools.wraps(method)
    def bracketed(self: Any, *arguments: Any) -> Any:
        return self._immediate.run(name, method, self, *arguments)

    return bracketed


def _hooked_class(base: Any) -> Any:
    class Hooked(base):  # type: ignore[misc]
        def __init_subclass__(cls, **keywords: Any) -> None:
            super().__init_subclass__(**keywords)
            for name in _METHODS:
                if hasattr(method := getattr(cls, name), "__code__"):  # Written in Python, here or in a mixin.
                    setattr(cls, name, _bracketed(name, method))

        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            pretence.refuse("Qt")
            if base.__name__ == "QGLWidget":  # It takes its format only when it is made.
                kind = sys.modules[base.__module__].QGLFormat
                given = bool(arguments) and isinstance(arguments[0], kind)
                arguments = (_core_format(arguments[0] if given else kind.defaultFormat()), *arguments[given:])
            super().__init__(*arguments, **keywords)
            self._immediate = _Surface(self, base)
            if base.__name__ != "QGLWidget":
                self.setFormat(self.requestedFormat() if base.__name__ == "QOpenGLWindow" else self.format())

        def __setattr__(self, name: str, value: Any) -> None:
            if name in _METHODS:  # As in `ui.widget.paintGL = self.draw`, which Qt Designer's users write.
                value = functools.partial(self._immediate.run, name, value)
            super().__setattr__(name, value)

        def setFormat(self, format: Any) -> None:
            super().setFormat(_core_format(format))

        def makeCurrent(self) -> None:
            flush_current()
            super().makeCurrent()
            self._immediate.take_over()

        def doneCurrent(self) -> None:
            flush_current()
            super().doneCurrent()

        def defaultFramebufferObject(self) -> int:
            """To the program's OpenGL calls, the widget's framebuffer is number 0."""
            return 0

    Hooked.__name__ = Hooked.__qualname__ = base.__name__
    return Hooked


def hook(module: ModuleType) -> None:
    if module.__name__.endswith(".QtGui"):
        # A widget's context shares objects with its window's, and on macOS both must be of one kind.
        formats = module.QSurfaceFormat
        formats.setDefaultFormat(_core_format(formats.defaultFormat()))
        wrap(module.QPainter, "__init__ begin endNativePainting end", before(flush_current))
    for name in _CLASSES:
        if hasattr(module, name):
            setattr(module, name, _hooked_class(getattr(module, name)))
