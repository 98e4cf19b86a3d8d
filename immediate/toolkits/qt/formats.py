"""Whatever format a program gives Qt, it asks for a context that a canvas can draw with."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from immediate.canvas import apis
from immediate.canvas.native import CORE_VERSION, is_newer_core
from immediate.toolkits.patching import Function, wrap, wrap_methods
from immediate.toolkits.qt.bindings import sibling


class _Choice:
    """Qt makes its contexts later, and by itself. So one is tried beforehand, as soon as there is an application."""

    def __init__(self) -> None:
        self._api = ""

    def is_embedded(self, gui: Any) -> bool:
        first, *others = apis.wanted()
        if others and not self._api and gui.QGuiApplication.instance():
            self._api, trial = first, gui.QOpenGLContext()
            trial.setFormat(gui.QSurfaceFormat())
            if not (trial.create() and not trial.isOpenGLES() and trial.format().version() >= CORE_VERSION):
                self._api = others[0]
                gui.QSurfaceFormat.setDefaultFormat(gui.QSurfaceFormat.defaultFormat())
        return (self._api or first) == apis.EMBEDDED


choice = _Choice()


def core_format(wanted: Any) -> Any:
    """Return a copy of a QSurfaceFormat or a QGLFormat that asks for our context, unless it asks for OpenGL ES."""
    format, profiles = type(wanted)(wanted), wanted.OpenGLContextProfile
    version = wanted.majorVersion(), wanted.minorVersion()
    if hasattr(format, "renderableType") and choice.is_embedded(sibling(type(wanted), "QtGui")):
        format.setRenderableType(format.RenderableType.OpenGLES)
        format.setVersion(*apis.VERSIONS[apis.EMBEDDED])
        format.setProfile(profiles.NoProfile)
        return format
    if hasattr(format, "renderableType") and format.renderableType() == format.RenderableType.OpenGLES:
        if version == CORE_VERSION:  # OpenGL ES has no such version: it came from the default format, which is ours.
            format.setVersion(2, 0)
            format.setProfile(profiles.NoProfile)
        return format
    if not is_newer_core(version, format.profile() == profiles.CoreProfile):
        format.setVersion(*CORE_VERSION)
        format.setProfile(profiles.CoreProfile)
        if hasattr(format, "FormatOption"):
            format.setOption(format.FormatOption.DeprecatedFunctions, False)
    return format


def with_core_format(real: Function, owner: Any, *arguments: Any) -> None:
    """PyQt also calls a constructor, with no arguments, when it wraps an object that Qt has made."""
    real(owner, *map(core_format, arguments[:1]), *arguments[1:])


def hook(module: ModuleType) -> None:
    if formats := getattr(module, "QSurfaceFormat", None):
        # Qt makes contexts of its own in the default format, which share objects with the widgets'.
        wrap(formats, "setDefaultFormat", lambda real, format: real(core_format(format)))
        formats.setDefaultFormat(formats.defaultFormat())
        wrap_methods(module.QOpenGLContext, "setFormat", with_core_format)
    if hasattr(module, "QGLContext"):
        wrap_methods(module.QGLContext, "__init__ setFormat", with_core_format)
