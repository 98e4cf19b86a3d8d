"""A canvas for each QOpenGLContext, and a share group for each of Qt's."""

from __future__ import annotations

import functools
import itertools
import sys
import warnings
import weakref
from collections.abc import Callable
from types import ModuleType
from typing import Any, Generic, TypeVar

from immediate.canvas.hosted import Hosted, Measure, flush_current
from immediate.core.objects.share_group import ShareGroup
from immediate.toolkits.patching import Function, before, wrap, wrap_methods
from immediate.toolkits.qt.bindings import sibling
from immediate.toolkits.qt.formats import choice

_Companion = TypeVar("_Companion")
_PROPERTY = "_immediate"
# Qt makes these objects in the driver, where a canvas does not see them.
_UNSEEN = {
    "bind": "QOpenGLShaderProgram QGLShaderProgram QOpenGLBuffer QGLBuffer QOpenGLTexture QOpenGLVertexArrayObject",
    "texture": "QOpenGLFramebufferObject QGLFramebufferObject",
}


class _Companions(Generic[_Companion]):
    """Values that live as long as a QObject does. Its Python wrapper is no key, since that may come and go."""

    def __init__(self, end: Callable[[_Companion], object] = lambda value: None) -> None:
        self._values: dict[int, _Companion] = {}
        self._numbers, self._end = itertools.count(1), end

    def find(self, owner: Any) -> _Companion | None:
        return self._values.get(owner.property(_PROPERTY))

    def add(self, gui: Any, owner: Any, value: _Companion) -> _Companion:
        number = next(self._numbers)
        self._values[number] = value
        owner.setProperty(_PROPERTY, number)
        direct = sibling(gui.QOpenGLContext, "QtCore").Qt.ConnectionType.DirectConnection
        owner.destroyed.connect(lambda *_: self._drop(number), direct)
        return value

    def discard(self, owner: Any) -> None:
        self._drop(owner.property(_PROPERTY))

    def _drop(self, number: int) -> None:
        if number in self._values:
            self._end(self._values.pop(number))


class QtCanvas(Hosted):
    """Draws in the current context, into whichever framebuffer Qt has bound."""

    def __init__(
        self, is_current: Callable[[], bool], measure: Measure, enter: Callable[[], object], group: ShareGroup
    ):
        self.bound_size: tuple[int, int] | None = None  # Of the framebuffer object that the program has had Qt bind.
        self.image_textures: dict[object, int] = {}  # Those that `bindTexture` has made.
        # Qt would bind another framebuffer if it were asked to make its current context current.
        super().__init__(lambda: self.bound_size or measure(), lambda: is_current() or enter(), True, group)


# The program may clean up when it hears `aboutToBeDestroyed`, so a canvas lasts until the QObject itself goes.
_canvases: _Companions[QtCanvas] = _Companions(QtCanvas.abandon)
_groups: _Companions[ShareGroup] = _Companions()


def take_over(gui: Any, measure: Measure, enter: Callable[[], object]) -> QtCanvas | None:
    """Send this thread's OpenGL calls to the canvas of Qt's current context. The arguments serve a new canvas."""
    context = gui.QOpenGLContext.currentContext()
    if context is None or (context.isOpenGLES() and not choice.is_embedded(gui)):
        return None
    if (canvas := _canvases.find(context)) and not canvas.closed:
        canvas.take_over()
        return canvas

    def is_current() -> bool:
        current = gui.QOpenGLContext.currentContext()
        return current is not None and _canvases.find(current) in (canvas, None)

    group = _groups.find(context.shareGroup()) or _groups.add(gui, context.shareGroup(), ShareGroup())
    canvas = _canvases.add(gui, context, QtCanvas(is_current, measure, enter, group))
    return canvas


def end_frame(gui: Any, canvas: QtCanvas) -> None:
    try:
        canvas.end_frame()
    except SystemExit:  # The run's last frame. An exception cannot pass through Qt.
        gui.QGuiApplication.exit()


class _ContextHooks:
    """For a program that makes a context current itself, on a QWindow or a QOffscreenSurface."""

    def __init__(self, gui: Any) -> None:
        self._gui, kind = gui, gui.QOpenGLContext
        self._surfaces: weakref.WeakKeyDictionary[Any, Callable[[], Any]] = weakref.WeakKeyDictionary()
        wrap_methods(kind, "create", self._create)
        wrap_methods(kind, "makeCurrent", self._make_current)
        wrap_methods(kind, "doneCurrent", before(flush_current))
        wrap_methods(kind, "swapBuffers", self._swap)
        wrap_methods(
            kind, "defaultFramebufferObject", lambda real, context: 0 if _canvases.find(context) else real(context)
        )

    def _create(self, real: Function, context: Any) -> bool:
        made = real(context)  # Destroys an earlier context, which the program may clean up first.
        _canvases.discard(context)
        return bool(made)

    def _make_current(self, real: Function, context: Any, surface: Any) -> bool:
        flush_current()
        if not real(context, surface):
            return False
        self._surfaces[context], owner = weakref.ref(surface), weakref.ref(context)

        def last_surface() -> Any:
            return self._surfaces[alive]() if (alive := owner()) else None

        def measure() -> tuple[int, int]:
            if (surface := last_surface()) is None:
                return 1, 1
            size = surface.size() * (surface.devicePixelRatio() if isinstance(surface, self._gui.QWindow) else 1)
            return size.width(), size.height()

        take_over(self._gui, measure, lambda: last_surface() and real(owner(), last_surface()))
        return True

    def _swap(self, real: Function, context: Any, surface: Any) -> None:
        if canvas := _canvases.find(context):
            end_frame(self._gui, canvas)
        real(context, surface)


def current(gui: Any) -> QtCanvas | None:
    context = gui.QOpenGLContext.currentContext()
    return None if context is None else _canvases.find(context)


def _hook_framebuffer_objects(kind: Any) -> None:
    gui = sibling(kind, "QtGui")

    def rebind(real: Function, framebuffer: Any = None, binds: bool = False) -> bool:
        flush_current()
        if canvas := current(gui):
            canvas.bound_size = (framebuffer.width(), framebuffer.height()) if binds else None
        return bool(real() if framebuffer is None else real(framebuffer))

    wrap_methods(kind, "__init__ toImage takeTexture", before(flush_current))
    wrap_methods(kind, "bind", functools.partial(rebind, binds=True))
    wrap_methods(kind, "release", rebind)
    wrap(kind, "bindDefault", rebind)
    wrap(kind, "blitFramebuffer", before(flush_current))


def _warn_of_unseen(call: str, real: Function, *arguments: Any, **keywords: Any) -> Any:
    """PyQt ends the process at an exception in a paint method, and a program that draws only through Qt is sound."""
    if "OpenGL.GL" in sys.modules:
        warnings.warn(
            f"{call}: calls through OpenGL.GL do not see this object, as immediate's vendor library is not in use "
            "(`immediate info` says why); make the object with OpenGL.GL instead",
            RuntimeWarning,
            stacklevel=3,
        )
    return real(*arguments, **keywords)


def hook(module: ModuleType) -> None:
    if hasattr(module, "QOpenGLContext"):
        _ContextHooks(module)
    for name in _UNSEEN["texture"].split():
        if hasattr(module, name):
            _hook_framebuffer_objects(getattr(module, name))
    for method, names in _UNSEEN.items():
        for name in filter(functools.partial(hasattr, module), names.split()):
            wrap_methods(getattr(module, name), method, functools.partial(_warn_of_unseen, f"{name}.{method}"))
