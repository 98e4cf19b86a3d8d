"""Which modules the stand-in has, and what each of them holds."""

from __future__ import annotations

import ctypes
import functools
import importlib
import logging
import os
import sys
import traceback
from collections.abc import Callable
from types import ModuleType
from typing import Any

from immediate.binding.render_results import FeedbackVertex, SelectRecord
from immediate.generated.registry import MODULES
from immediate.importing import standard_modules_first
from immediate.pyopengl import constant, contextdata, error, extensions, flags, platforms, shaders, vbo
from immediate.pyopengl.arrays import ARRAY_CONSTANTS, ARRAY_NAMES, ArrayDatatype, FormatHandler
from immediate.pyopengl.c_types import OLD_NAMES, TYPES
from immediate.pyopengl.namespaces import (
    Names,
    exported,
    framebuffer_names,
    gl_names,
    glu_extension,
    library_names,
    shader_names,
    version_or_extension,
)
from immediate.pyopengl.system import handles, loader
from immediate.pyopengl.system import modules as system

# By the module below `OpenGL` or `OpenGL.raw`: why there is none.
REFUSED = dict.fromkeys(
    ("AGL", "WGL", "Tk"), "It opens an old context by itself; use GLUT, pygame, glfw, SDL, Qt or immediate.headless."
)
_TUBING = (
    "Extrusion GetJoinStyle GetNumSides Helicoid Lathe PolyCone PolyCylinder Screw SetJoinStyle SetNumSides Spiral "
    "SuperExtrusion TextureMode Toroid TwistExtrusion"
)
_VENDORS = {module.partition(".")[0] for module in MODULES}


def _modules(names: str) -> Names:
    return {name.rpartition(".")[2]: importlib.import_module(f"OpenGL.{name}") for name in names.split()}


def _whole(module: ModuleType, *others: str) -> Callable[[], Names]:
    """A star import takes what the module lists, and the others are there by name."""
    return lambda: exported(module) | {name: getattr(module, name) for name in others} | {"__all__": module.__all__}


def _gl() -> Names:
    leaked = _modules("arrays constant constants contextdata error extensions platform GL.ARB GL.KHR GL.VERSION")
    arrays = {name: ARRAY_NAMES[name] for name in ("ArrayDatatype", "GLenumArray", "GLintArray")}
    return gl_names() | exported(error) | leaked | arrays | {"OpenGL": sys.modules["OpenGL"]}


def _glu() -> Names:
    return exported(error) | _modules("platform GLU.EXT") | library_names("glu")


def _glut() -> Names:
    leaked = {"os": os, "sys": sys, "logging": logging, "traceback": traceback, "c_ubyte": ctypes.c_ubyte}
    leaked |= _modules("arrays constant contextdata error platform")
    leaked |= {name: getattr(leaked["platform"], name) for name in ("GLUT", "PLATFORM", "CurrentContextIsValid")}
    return leaked | {"HAVE_FREEGLUT": True} | library_names("glut")


def _gle() -> Names:
    """PyOpenGL imports this even where the library is missing, as it mostly is, so programs import it in vain."""
    reason = "It belongs to GLE, the tubing and extrusion library."
    return {f"gle{stem}": extensions.NullFunction(f"gle{stem}", reason) for stem in _TUBING.split()}


def _registered(module: str, raw: bool) -> Names:
    leaked = _modules("arrays" if raw else "arrays constant extensions platform")
    return leaked | version_or_extension(module, raw)


def _same_as(name: str) -> Callable[[], Names]:
    """PyOpenGL splits a module into parts. Here each has the whole, with whatever the program has put in its place."""

    def copy() -> Names:
        names = vars(importlib.import_module(f"OpenGL.{name}"))
        return {key: value for key, value in names.items() if not key.startswith("_")}

    return copy


def _platform() -> Names:
    return platforms.platform_names() | _modules("platform.ctypesloader")


def _osmesa() -> Names:
    with standard_modules_first():
        from immediate.pyopengl.osmesa import osmesa_names

    return osmesa_names()


def _named(*values: Any) -> Callable[[], Names]:
    return lambda: {value.__name__: value for value in values}


def _shaders() -> Names:
    return shader_names() | exported(shaders)


_CONTENTS: dict[str, Callable[[], Names]] = {
    "GL": _gl,
    "GL.shaders": _shaders,
    "GL.framebufferobjects": framebuffer_names,
    "GL.selection": lambda: {"GLSelectRecord": SelectRecord},
    "GL.feedback": lambda: {"Vertex": FeedbackVertex},
    **{f"GL.{part}": gl_names for part in ("exceptional", "glget", "images", "pointers")},
    "GLU": _glu,
    **{f"GLU.{part}": _same_as("GLU") for part in ("glunurbs", "projection", "quadrics", "tess")},
    "GLU.EXT": dict,
    "GLU.EXT.nurbs_tessellator": lambda: glu_extension("nurbs_tessellator", "GLU_NURBS_|gluNurbs"),
    "GLU.EXT.object_space_tess": lambda: glu_extension("object_space_tess", "GLU_OBJECT_"),
    "GLUT": _glut,
    **{f"GLUT.{part}": _same_as("GLUT") for part in ("fonts", "freeglut", "osx", "special")},
    **dict.fromkeys(("GLE", "raw.GLE"), _gle),
    "arrays": lambda: ARRAY_NAMES | {"ctypes": ctypes} | _modules("arrays.arraydatatype arrays.vbo"),
    "arrays.arraydatatype": lambda: ARRAY_NAMES,
    "arrays.numpymodule": _named(type("NumpyHandler", (ArrayDatatype,), {})),
    "arrays.formathandler": _named(FormatHandler),
    "arrays.vbo": _whole(vbo, "VBOOffset", "get_implementation"),
    "constant": _whole(constant),
    **dict.fromkeys(("constants", "arrays._arrayconstants"), lambda: TYPES | ARRAY_CONSTANTS),
    "contextdata": _whole(contextdata),
    "error": _whole(error, "CopyError", "EGLError", "NoContext", "NullFunctionError"),
    "extensions": _whole(extensions),
    "platform": _platform,
    "platform.baseplatform": _named(platforms.BasePlatform),
    "platform.ctypesloader": lambda: exported(loader) | {"ctypes": ctypes},
    **{f"platform.{name}": _named(kind) for name, kind in platforms.PLATFORMS.items()},
    "plugins": _named(platforms.Plugin, platforms.PlatformPlugin, platforms.FormatHandler),
    **dict.fromkeys(("osmesa", "raw.osmesa", "raw.osmesa.mesa", "raw.osmesa._types"), _osmesa),
    "_opaque": _whole(handles),
    "version": lambda: {"__version__": flags.VERSION},
    "acceleratesupport": lambda: {"ACCELERATE_AVAILABLE": False},
    "_bytes": lambda: OLD_NAMES,
    "_configflags": lambda: {name: flags.flag(name) for name in flags.DEFAULTS},
    **dict.fromkeys(("raw", "raw.GL"), dict),
    **dict.fromkeys(("raw.GL._errors", "raw.GLU._errors"), lambda: {"_error_checker": None}),
    "raw.GL._types": lambda: TYPES,
    **{f"raw.{name}{part}": _same_as(name) for name in ("GLU", "GLUT") for part in ("", ".annotations", ".constants")},
    # PyOpenGL finds the handlers for each kind of array in these, and packaging tools have programs import them.
    **dict.fromkeys(
        (
            f"arrays.{name}"
            for name in "arrayhelpers buffers ctypesarrays ctypesparameters ctypespointers lists nones "
            "numbers numpybuffers strings".split()
        ),
        dict,
    ),
}


def contents_of(name: str) -> Callable[[], Names] | None:
    """Return what makes the names of a module below `OpenGL`, if there is such a module."""
    raw = name.startswith("raw.")
    package, _, module = name.removeprefix("raw.").partition(".")
    if package in system.PACKAGES:
        return system.contents_of(name.removeprefix("raw."), raw)
    if package == "GL" and module in MODULES:
        return functools.partial(_registered, module, raw)
    return dict if package == "GL" and module in _VENDORS else _CONTENTS.get(name)
