"""Whatever format a program gives Qt, it asks for a core context."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from immediate.canvas.native import CORE_VERSION, is_newer_core
from immediate.toolkits.patching import Function, wrap, wrap_methods


def core_format(wanted: Any) -> Any:
    """Return a copy of a QSurfaceFormat or a QGLFormat that asks for a core context, unless it asks for OpenGL ES."""
    format, profiles = type(wanted)(wanted), wanted.OpenGLContextProfile
    version = wanted.majorVersion(), wanted.minorVersion()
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
