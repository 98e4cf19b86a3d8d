"""What each module below `OpenGL.EGL`, `OpenGL.GLX` and `OpenGL.GLES1` to `GLES3` holds."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from typing import Any

from immediate.importing import standard_modules_first
from immediate.pyopengl import shaders
from immediate.pyopengl.error import EGLError
from immediate.pyopengl.namespaces import Names, exported, initializer
from immediate.pyopengl.system import egl
from immediate.pyopengl.system.functions import Api
from immediate.pyopengl.system.loader import LIBRARIES, library

PACKAGES = {"EGL": "egl", "GLX": "glx", "GLES1": "direct", "GLES2": "direct", "GLES3": "direct"}
_EXTRAS: dict[str, Names] = {
    "EGL": {"EGLError": EGLError},
    "EGL._errors": {"EGLError": EGLError, "_error_checker": None},
    "EGL.debug": {"eglErrorName": egl.eglErrorName},
    "EGL.EXT.device_base": {"egl_get_devices": egl.egl_get_devices},
    "GLES2.shaders": exported(shaders),
}


def _binding(package: str) -> Any:
    with standard_modules_first():
        return importlib.import_module(f"{__package__}.{PACKAGES[package]}")


def _registered(module: str, raw: bool) -> Names:
    binding = _binding(module.partition(".")[0])
    api: Api = binding.API
    title, *entries = api.modules[module].split()
    function = api.function if raw else getattr(binding, "form_of", api.function)
    words = (entry.partition("=") for entry in entries)
    names = {name: api.constant(name, value) if value else function(name) for name, _, value in words}
    return names | initializer("gl", module.partition(".")[2], title)


def _contents(module: str, raw: bool) -> Names:
    package = module.partition(".")[0]
    if not library(package):
        cause = f"it needs the system's {package} library: `apt install {LIBRARIES[package][1]}` on Debian or Ubuntu"
        raise ImportError(f"immediate cannot offer OpenGL.{package}, as {cause}", name=f"OpenGL.{package}")
    api: Api = _binding(package).API
    if module in (package, "EGL.debug", "GLES2.shaders"):
        starts = (f"{package}.VERSION.", *["GLES2.VERSION."] * (package == "GLES3"))
        parts = [each for each in api.modules if each.startswith(starts)]
    else:
        parts = [module] if module in api.modules else []
    names = {**api.types, **_EXTRAS.get(module, {})}
    if package == "EGL":  # PyOpenGL has these among the types, and so in every module.
        names |= {"EGL_DONT_CARE": -1, "EGL_DEFAULT_DISPLAY": api.types["EGLNativeDisplayType"]()}
        names |= {f"EGL_NO_{kind.upper()}": api.types[f"EGL{kind}"]() for kind in ("Context", "Display", "Surface")}
    if module == "EGL":
        parts.append("EGL.EXT.platform_base")
    for part in parts:
        names |= _registered(part, raw)
    return names


def contents_of(module: str, raw: bool) -> Callable[[], Names] | None:
    """Return what makes the names of a module of one of PACKAGES, if there is such a module."""
    package, _, inner = module.partition(".")
    known = _binding(package).API.modules
    if inner in ("", "_types", "_errors") or module in known or module in _EXTRAS:
        return functools.partial(_contents, module, raw)
    return dict if any(each.startswith(f"{module}.") for each in known) else None
