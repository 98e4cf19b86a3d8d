"""What the run time has under each name. The answers come from the objects that a running program gets."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from typing import Any

from immediate import gl, glu, glut
from immediate.errors import UnsupportedError
from immediate.generated import unsupported as gl_unsupported
from immediate.generated.registry import MODULES
from immediate.glut import unsupported as glut_unsupported
from immediate.pyopengl import namespaces
from immediate.pyopengl.extensions import NullFunction
from immediate.pyopengl.modules import REFUSED, contents_of

PACKAGES = ("OpenGL", "immediate", "pyglet")
FUNCTION = re.compile(r"gl(u|ut|e)?[A-Z]\w*")
_OWN = {"immediate.gl": gl, "immediate.glu": glu, "immediate.glut": glut}
_PYGLET = re.compile(r"pyglet\.gl(\.(gl|glu|gl_compat|glext_\w+))?")
_ABSENT = "immediate's version of PyOpenGL has no such module."


@functools.cache
def _everything() -> Mapping[str, Any]:
    names = {name: value for module in MODULES for name, value in namespaces.registered(module).items()}
    return names | namespaces.gl_names() | namespaces.library_names("glu")


def _of_stand_in(module: str) -> Mapping[str, Any] | None:
    """Most of the stand-in's modules import their neighbours, which needs it installed, so ask for their parts."""
    if not (contents := contents_of(module)):
        return None
    package, _, inner = module.removeprefix("raw.").partition(".")
    if package == "GLU" and inner.startswith("EXT."):
        return contents()
    if package in ("GLU", "GLUT"):
        return namespaces.library_names(package.lower())
    if module == "GL":
        return namespaces.gl_names()
    if package == "GL" and inner in MODULES:
        return namespaces.version_or_extension(inner, False)
    return contents() if package in ("GL", "GLE") else None


@functools.cache
def names_in(module: str) -> Mapping[str, Any] | None:
    """Return what a module of OpenGL's functions holds, or None for any other module."""
    if module in _OWN:
        return namespaces.exported(_OWN[module])
    if _PYGLET.fullmatch(module):
        return _everything()
    return _of_stand_in(module.removeprefix("OpenGL.")) if module.startswith("OpenGL.") else None


def should_have(module: str, name: str) -> bool:
    """Say whether a name is of the kind that a star import of one of the main modules is expected to bring."""
    match = FUNCTION.fullmatch(name)
    if not match or module == "OpenGL.GL":  # A name that this lacks is nearly always undefined in PyOpenGL too.
        return False
    return module.lower() in (f"opengl.gl{match[1] or ''}", f"immediate.gl{match[1] or ''}")


def why_refused(module: str) -> str | None:
    """Return why the stand-in turns a module down by name, if it does."""
    return REFUSED.get(module.removeprefix("OpenGL.").removeprefix("raw.")) if module.startswith("OpenGL.") else None


def why_no_module(module: str) -> str | None:
    """Return why importing a module fails under `immediate run`, if it does."""
    package, *below = module.split(".")
    for depth in range(1, len(below) + 1 if package == "OpenGL" else 0):
        if not contents_of(inner := ".".join(below[:depth])):
            return why_refused(f"OpenGL.{inner}") or _ABSENT
    return None


def why_no_name(module: str, name: str) -> str | None:
    """Return why importing a function fails, if it does. What pyglet has beyond the registry is its own."""
    if name in (names_in(module) or ()) or _PYGLET.fullmatch(module):
        return None
    return f"There is no function of this name in {module}."


def why_unsupported(module: str, name: str) -> str | None:
    """Return why a call of one of a module's functions fails, if it does."""
    names = names_in(module) or {}
    if name not in names:
        return why_no_name(module, name)
    refusal = getattr(gl_unsupported, name, None) or getattr(glut_unsupported, name, None)
    if refusal or isinstance(names[name], NullFunction):
        try:
            (refusal or names[name])()
        except UnsupportedError as error:
            return str(error).partition("this function. ")[2].partition("`bool(")[0].strip()
    return None


def is_true(module: str, name: str) -> bool:
    """Say what `if glSomething:` finds."""
    return bool((names_in(module) or {}).get(name))


@functools.cache
def tests_for(name: str) -> frozenset[str]:
    """Return the names by which a program can ask for a function: its extensions, and their glInit functions."""
    tests = set()
    for module, entries in MODULES.items():
        if f" {name}" in entries and name in (names := namespaces.registered(module)):
            tests |= {entries.partition(" ")[0], next(reversed(names))}
    return frozenset(tests)
