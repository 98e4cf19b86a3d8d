"""QOpenGLWidget, QOpenGLWindow and Qt 5's QGLWidget, whose contexts Qt makes current before it calls the program."""

from __future__ import annotations

import functools
import weakref
from types import ModuleType
from typing import Any

from immediate.canvas.hosted import flush_current
from immediate.toolkits.patching import Function, before, wrap_methods
from immediate.toolkits.pretence import pretence
from immediate.toolkits.qt import contexts
from immediate.toolkits.qt.bindings import sibling
from immediate.toolkits.qt.formats import choice, core_format, with_core_format

_METHODS = ("initializeGL", "resizeGL", "paintUnderGL", "paintGL", "paintOverGL", "paintEvent")
_CLASSES = ("QOpenGLWidget", "QOpenGLWindow", "QGLWidget")


class _Surface:
    """What the hooks know of one widget or window."""

    def __init__(self, owner: Any, base: Any) -> None:
        self._gui = sibling(base, "QtGui")
        self._owner, self._base = weakref.ref(owner), base  # The canvas must not keep the widget alive.
        self._is_qgl = base.__name__ == "QGLWidget"
        self._depth = 0  # Of the program's methods that are running, paintEvent apart.
        self._frames = 0
        self._device: Any = None  # What a QPainter has painted on in a QGLWidget's place.

    def _measure(self) -> tuple[int, int]:
        owner = self._owner()
        if owner is None:
            return 1, 1
        ratio = self._base.devicePixelRatioF(owner)
        return round(self._base.width(owner) * ratio), round(self._base.height(owner) * ratio)

    def _enter(self) -> None:
        if (owner := self._owner()) is not None:
            self._base.makeCurrent(owner)

    def take_over(self) -> contexts.QtCanvas | None:
        """Send OpenGL calls to the canvas, if Qt has made its context current."""
        context = self._base.context(self._owner())
        if context is None or context is not context.currentContext():
            return None
        return contexts.take_over(self._gui, self._measure, self._enter)

    def begin_painting(self, painter: Any, begin: Function) -> Any:
        """QGLWidget's own paint engine draws nothing in a core context, so Qt's newer one takes its place."""
        owner: Any = self._owner()
        if not self._is_qgl:
            result = begin(painter, owner)
            self.take_over()
            return result
        owner.makeCurrent()
        self._device = self._gui.QOpenGLPaintDevice(*self._measure())
        self._device.setDevicePixelRatio(owner.devicePixelRatioF())
        result = begin(painter, self._device)
        painter.setFont(owner.font())
        painter.setPen(owner.palette().color(owner.foregroundRole()))
        if owner.autoFillBackground():
            painter.fillRect(owner.rect(), owner.palette().color(owner.backgroundRole()))
        return result

    def end_frame(self) -> None:
        self._frames += 1
        if canvas := self.take_over():
            contexts.end_frame(self._gui, canvas)

    def _is_followed_by_swap(self, name: str) -> bool:
        owner: Any = self._owner()
        if self._is_qgl:
            return name == "paintGL" and owner.autoBufferSwap()
        return name == ("paintOverGL" if hasattr(getattr(owner, "paintOverGL", None), "__wrapped__") else "paintGL")

    def run(self, name: str, method: Function, *arguments: Any) -> Any:
        """Run one of the program's methods, and submit what it drew."""
        outermost, frames, device = not self._depth, self._frames, self._device
        canvas = self.take_over() if outermost else None
        if canvas and name in ("paintGL", "paintUnderGL") and not self._is_qgl:
            canvas.fill_viewport()
        self._depth += name != "paintEvent"  # Qt's own paintEvent calls paintGL.
        try:
            result = method(*arguments)
        finally:
            self._depth -= name != "paintEvent"
            flush_current()
        painted_alone = name == "paintEvent" and frames == self._frames
        if painted_alone and self._is_qgl:
            if device is not self._device and (owner := self._owner()) is not None and owner.autoBufferSwap():
                owner.swapBuffers()  # As its own paint engine would have.
        elif outermost and (painted_alone or self._is_followed_by_swap(name)):
            self.end_frame()
        return result


def _bracketed(name: str, method: Function) -> Function:
    @functools.wraps(method)
    def bracketed(self: Any, *arguments: Any) -> Any:
        return self._immediate.run(name, method, self, *arguments)

    return bracketed


def _qgl_arguments(module: Any, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """A QGLWidget takes its format only when it is made, or with a QGLContext, which has been seen to."""
    if arguments and isinstance(arguments[0], module.QGLContext):
        return arguments
    given = bool(arguments) and isinstance(arguments[0], module.QGLFormat)
    return core_format(arguments[0] if given else module.QGLFormat.defaultFormat()), *arguments[given:]


def _make_current(real: Function, owner: Any) -> None:
    flush_current()
    real(owner)
    owner._immediate.take_over()


def _swap(real: Function, owner: Any) -> None:
    flush_current()
    owner._immediate.end_frame()
    real(owner)


def _hooked_class(module: ModuleType, base: Any) -> Any:
    class Hooked(base):  # type: ignore[misc]
        def __init_subclass__(cls, **keywords: Any) -> None:
            super().__init_subclass__(**keywords)
            for name in _METHODS:
                if hasattr(getattr(cls, name, None), "__code__"):  # Written in Python, here or in a mixin.
                    setattr(cls, name, _bracketed(name, getattr(cls, name)))

        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            pretence.refuse("Qt")
            choice.is_embedded(sibling(base, "QtGui"))  # Which may change the default format.
            self.__dict__["_immediate"] = _Surface(self, base)
            super().__init__(
                *(_qgl_arguments(module, arguments) if base.__name__ == "QGLWidget" else arguments), **keywords
            )

        def __setattr__(self, name: str, value: Any) -> None:
            if name in _METHODS:  # As in `ui.widget.paintGL = self.draw`, which Qt Designer's users write.
                value = functools.wraps(value)(functools.partial(self._immediate.run, name, value))
            super().__setattr__(name, value)

    wrap_methods(Hooked, "setFormat", with_core_format)
    wrap_methods(Hooked, "makeCurrent", _make_current)
    wrap_methods(Hooked, "swapBuffers", _swap)
    wrap_methods(Hooked, "doneCurrent grabFramebuffer", before(flush_current))
    # To the program's OpenGL calls, the widget's framebuffer is number 0.
    wrap_methods(Hooked, "defaultFramebufferObject", lambda real, owner: 0)
    Hooked.__name__ = Hooked.__qualname__ = base.__name__
    return Hooked


def hook(module: ModuleType) -> None:
    for name in _CLASSES:
        if hasattr(module, name):
            setattr(module, name, _hooked_class(module, getattr(module, name)))
