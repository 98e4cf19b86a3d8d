"""QPainter between old drawing."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from immediate import gl
from immediate.canvas.hosted import flush_current
from immediate.toolkits.patching import Function, before, wrap_methods
from immediate.toolkits.qt import contexts

_DEPTH = 999_999  # Of Qt's projection, either way.


def _begin(real: Function, painter: Any, *device: Any) -> Any:
    flush_current()
    if device and (surface := getattr(device[0], "_immediate", None)):
        return surface.begin_painting(painter, real)
    return real(painter, *device)


def _set_up_native_painting(painter: Any, size: tuple[int, int]) -> None:
    """Leave the state that Qt leaves in an old context, where coordinates are the painter's."""
    for switch in (gl.GL_DEPTH_TEST, gl.GL_STENCIL_TEST, gl.GL_SCISSOR_TEST, gl.GL_BLEND):
        gl.glDisable(switch)
    gl.glViewport(0, 0, *size)
    gl.glMatrixMode(gl.GL_PROJECTION)
    gl.glLoadIdentity()
    gl.glOrtho(0, *size, 0, -_DEPTH, _DEPTH)
    gl.glMatrixMode(gl.GL_MODELVIEW)
    to = painter.deviceTransform()
    columns = [to.m11(), to.m12(), 0, to.m13()], [to.m21(), to.m22(), 0, to.m23()], [0, 0, 1, 0]
    gl.glLoadMatrixd([*columns, [to.dx(), to.dy(), 0, to.m33()]])


def hook(module: ModuleType) -> None:
    def begin_native_painting(real: Function, painter: Any) -> None:
        real(painter)
        engine = painter.paintEngine()
        if engine and engine.type() == engine.Type.OpenGL2 and (canvas := contexts.current(module)):
            _set_up_native_painting(painter, canvas.size)

    if kind := getattr(module, "QPainter", None):
        wrap_methods(kind, "__init__ begin", _begin)
        wrap_methods(kind, "beginNativePainting", begin_native_painting)
        wrap_methods(kind, "endNativePainting end __exit__", before(flush_current))
