"""Qt's tables of old functions, such as QOpenGLFunctions_2_1. In a core context Qt leaves them empty."""

from __future__ import annotations

import importlib
import re
from types import ModuleType
from typing import Any

from immediate.toolkits.patching import Function, wrap, wrap_methods
from immediate.toolkits.qt.bindings import sibling

_OLD_TABLES = re.compile(r"QOpenGLFunctions_(1_\d|2_\d|3_[01]|\d_\d_Compatibility)")


class OldFunctions:
    """Has the stand-in's functions and constants."""

    def initializeOpenGLFunctions(self) -> bool:
        return True

    def __getattr__(self, name: str) -> Any:
        if not name.startswith(("gl", "GL_")):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        value = vars(self)[name] = getattr(importlib.import_module("OpenGL.GL"), name)
        return value


def _is_old(profile: Any) -> bool:
    """With no profile, Qt would go by the context's format, which is not the one that the program asked for."""
    if profile is None or not profile.isValid():
        return True
    core = sibling(type(profile), "QtGui").QSurfaceFormat.OpenGLContextProfile.CoreProfile
    return bool(profile.isLegacyVersion() or profile.profile() != core)


def _from_context(real: Function, context: Any, versionProfile: Any = None) -> Any:
    return OldFunctions() if _is_old(versionProfile) else real(context, versionProfile)


def _from_factory(real: Function, versionProfile: Any = None, context: Any = None) -> Any:
    return OldFunctions() if _is_old(versionProfile) else real(versionProfile, context)


def hook(module: ModuleType) -> None:
    if hasattr(module, "QOpenGLContext"):
        wrap_methods(module.QOpenGLContext, "versionFunctions", _from_context)
    if hasattr(module, "QOpenGLVersionFunctionsFactory"):
        wrap(module.QOpenGLVersionFunctionsFactory, "get", _from_factory)
    for name in filter(_OLD_TABLES.fullmatch, dir(module)):
        setattr(module, name, OldFunctions)
