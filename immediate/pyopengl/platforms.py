"""`OpenGL.platform` and `OpenGL.plugins`: the libraries and functions that a program may call through ctypes."""

from __future__ import annotations

import ctypes
import importlib
import os
import sys
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from immediate.pyopengl.constant import Constant
from immediate.pyopengl.contextdata import current_context
from immediate.pyopengl.extensions import NullFunction
from immediate.pyopengl.system.loader import LIBRARIES, address_of, library
from immediate.vendor import setup

_MODULES = {"glut": "GLUT", "glu": "GLU", "glX": "GLX", "egl": "EGL", "OSMesa": "osmesa", "": "GL"}


def _ours(name: str) -> Any:
    module = next(module for start, module in _MODULES.items() if name.startswith(start))
    return getattr(importlib.import_module(f"OpenGL.{module}"), name, None)


class _Export:
    """A function of the stand-in, on which a program may declare types."""

    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        self.__name__, self._function = name, function

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


class _Library:
    """Stands for libGL, libGLU, libglut or libOSMesa. With the vendor library, libGL's own entries reach the canvas."""

    def __getattr__(self, name: str) -> Any:
        if setup.active() and not name.startswith(("glu", "OSMesa")) and (real := library("GL")):
            return getattr(real, name)
        if not (function := _ours(name)):
            raise AttributeError(f"immediate does not have the function {name}")
        return vars(self).setdefault(name, _Export(name, function))

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


class BasePlatform:
    """All platforms are alike here. The class only tells a program which one PyOpenGL would have chosen."""

    EXPORTED_NAMES = (
        "GetCurrentContext CurrentContextIsValid createBaseFunction createExtensionFunction nullFunction "
        "copyBaseFunction getGLUTFontPointer GLUT_GUARD_CALLBACKS GL OpenGL GLU GLUT"
    ).split()
    GLUT_GUARD_CALLBACKS = EXTENSIONS_USE_BASE_FUNCTIONS = False
    DEFAULT_FUNCTION_TYPE = staticmethod(getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE))
    GL = OpenGL = GLU = GLUT = OSMesa = _Library()
    GLE = None
    GetCurrentContext = CurrentContextIsValid = staticmethod(current_context)

    def __getattr__(self, name: str) -> ctypes.CDLL | None:
        if name not in LIBRARIES:
            raise AttributeError(f"the platform has no {name}")
        return library(name)

    def install(self, namespace: dict[str, Any]) -> BasePlatform:
        namespace.update({name: getattr(self, name) for name in self.EXPORTED_NAMES}, PLATFORM=self)
        return self

    def functionTypeFor(self, dll: object) -> Any:
        return self.DEFAULT_FUNCTION_TYPE

    def getExtensionProcedure(self, name: str | bytes) -> int | None:
        return address_of(os.fsdecode(name), "GL", "EGL")

    def checkExtension(self, name: str | bytes) -> bool:
        return not name or bool(importlib.import_module("OpenGL.extensions").hasExtension(name))

    def getGLUTFontPointer(self, constant: str) -> Any:
        return getattr(importlib.import_module("OpenGL.GLUT"), constant)

    def copyBaseFunction(self, original: Any) -> Any:
        return original

    def createBaseFunction(
        self,
        functionName: str,
        dll: object = None,
        resultType: Any = ctypes.c_int,
        argTypes: Iterable[Any] = (),
        *description: Any,
        **keywords: Any,
    ) -> Any:
        """Bind a function of one of the system's libraries as it is declared. Any other is the stand-in's."""
        if not isinstance(dll, ctypes.CDLL):
            return _ours(functionName) or NullFunction(functionName)
        exported = hasattr(dll, functionName) and ctypes.cast(dll[functionName], ctypes.c_void_p).value
        address = exported or address_of(functionName, "EGL" if functionName.startswith("egl") else "GL")
        return self.DEFAULT_FUNCTION_TYPE(resultType, *argTypes)(address) if address else NullFunction(functionName)

    createExtensionFunction = nullFunction = constructFunction = createBaseFunction


PLATFORMS: dict[str, type[BasePlatform]] = {  # By the module below `OpenGL.platform`.
    stem.lower(): type(f"{stem}Platform", (BasePlatform,), {}) for stem in ("GLX", "EGL", "OSMesa", "Darwin", "Win32")
}
_SYNONYMS = {"linux": "glx", "posix": "glx", "x11": "glx", "xwayland": "egl", "wayland": "egl", "nt": "win32"}


class Plugin:
    """An entry in one of PyOpenGL's registers. A program may add its own, which the stand-in has no need to load."""

    registry: ClassVar[list[Plugin]]

    def __init__(self, name: str, import_path: str, check: Iterable[str] = (), **settings: Any) -> None:
        vars(self).update(settings)
        self.name, self.import_path, self.check, self.loaded = name, import_path, list(check or ()), False
        self.registry.append(self)

    def load(self) -> Any:
        module, _, name = self.import_path.rpartition(".")
        return getattr(importlib.import_module(module), name)

    @classmethod
    def all(cls) -> list[Plugin]:
        return cls.registry[:]

    @classmethod
    def by_name(cls, name: str) -> Plugin | None:
        return next((plugin for plugin in cls.registry if plugin.name == name), None)


class PlatformPlugin(Plugin):
    registry: ClassVar[list[Plugin]] = []


class FormatHandler(Plugin):
    registry: ClassVar[list[Plugin]] = []


for _name, _module in ({name: name for name in PLATFORMS} | _SYNONYMS).items():
    PlatformPlugin(_name, f"OpenGL.platform.{_module}.{PLATFORMS[_module].__name__}")
for _name in "none str list ctypesarrays ctypesparameter ctypespointer numpy vbo".split():
    FormatHandler(_name, "OpenGL.arrays.formathandler.FormatHandler")


def _chosen() -> BasePlatform:
    wayland = "wayland" if "WAYLAND_DISPLAY" in os.environ else ""
    keys = (os.environ.get("PYOPENGL_PLATFORM"), os.environ.get("XDG_SESSION_TYPE"), wayland, sys.platform, os.name)
    names = (_SYNONYMS.get(key.lower(), key.lower()) for key in keys if key)
    return next(PLATFORMS[name] for name in names if name in PLATFORMS)()


def types(resultType: Any, *argTypes: Any) -> Callable[[Any], Any]:
    """Declare the C types of a function with no body, for `createFunction`."""

    def declare(function: Any) -> Any:
        vars(function).update(resultType=resultType, argTypes=argTypes, argNames=function.__code__.co_varnames)
        return function

    return declare


def createFunction(function: Any, dll: object, *description: Any, **keywords: Any) -> Any:
    return BasePlatform().createBaseFunction(function.__name__, dll, function.resultType, function.argTypes)


def unpack_constants(constants: str, namespace: dict[str, Any]) -> None:
    words = constants.split()
    namespace.update(
        {name: Constant(name, int(value, 16)) for name, value in zip(words[::2], words[1::2], strict=True)}
    )


def platform_names() -> dict[str, Any]:
    names = {each.__name__: each for each in (types, createFunction, unpack_constants, PlatformPlugin)}
    _chosen().install(names)
    if setup.active():
        library("GL")  # PyOpenGL has made its symbols global by now, so C extensions find them before a driver's.
    return names
