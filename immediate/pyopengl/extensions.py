"""`OpenGL.extensions`: asking what there is, and functions that stand for what there is not."""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable
from types import ModuleType
from typing import Any

from immediate import gl
from immediate.binding.arguments import read_text
from immediate.canvas.base import current_canvas
from immediate.core.state.context import current
from immediate.glu.parameters import names_itself
from immediate.importing import standard_modules_first
from immediate.pyopengl.error import NullFunctionError
from immediate.pyopengl.no_canvas import direct_version, driver_function

__all__ = ["GLQuerier", "alternate", "hasExtension", "hasGLExtension", "hasGLUExtension"]

_STOPS_SHORT = (
    " The context may have it, but immediate's OpenGL.GL stops at 3.3. To get the driver's own functions, import the"
    " code that calls a function of OpenGL 4 before making the context, and use no removed function, no GLU, and"
    " nothing of immediate but install()."
)


class NullFunction:
    """A function of OpenGL that this library lacks. It is false, and calling it raises NullFunctionError.

    In a context that is not translated, it is the driver's function.
    """

    def __init__(self, name: str, reason: str = "") -> None:
        self.__name__ = name
        self._reason = reason

    def __bool__(self) -> bool:
        return bool(driver_function(self.__name__))

    def __repr__(self) -> str:
        return f"<missing OpenGL function {self.__name__}>"

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if function := driver_function(self.__name__):
            return function(*arguments, **keywords)
        reason = f" {self._reason}" if self._reason else ""
        name = self.__name__
        message = f"{name}: immediate does not have this function.{reason} `bool({name})` tests for it."
        raise NullFunctionError(message + _STOPS_SHORT * bool(current_canvas() and current().backend.borrowed))


@names_itself
def alternate(name: Any, *functions: Callable[..., Any]) -> Callable[..., Any]:
    """Return the first of the functions that exists. The name may be left out."""
    if not isinstance(name, str):
        name, functions = getattr(name, "__name__", "alternate"), (name, *functions)
    return next(filter(None, functions), NullFunction(name))


class GLQuerier:
    """Each answer is False while no window is open."""

    @staticmethod
    def getVersion() -> list[int] | bool:
        version = current_canvas() and gl.glGetString(gl.GL_VERSION)
        return [int(part) for part in version.split()[0].split(b".")] if version else False

    @staticmethod
    def getExtensions() -> list[bytes] | bool:
        extensions = current_canvas() and gl.glGetString(gl.GL_EXTENSIONS)
        return extensions.split() if extensions else False

    pullVersion, pullExtensions = getVersion, getExtensions


def _numbers(text: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", text)]


def _system_binding(name: str) -> ModuleType | None:
    """Return the module that asks the driver about a version or an extension, if the answer is not this library's."""
    if name.startswith(("EGL_", "GLX_")):
        api = name[:3].lower()
    elif name.startswith(("GL_ES_VERSION", "GL_VERSION_ES")) or direct_version():
        api = "direct"
    else:
        return None
    with standard_modules_first():
        return importlib.import_module(f"{__package__}.system.{api}")


@names_itself
def hasExtension(specifier: str | bytes) -> bool:
    """Say whether there is an extension such as GL_ARB_multitexture, or a version such as GL_VERSION_GL_2_0."""
    name = read_text(specifier).replace(".", "_")
    if name.startswith("GLU_"):
        from immediate import glu

        return name.encode() in (vars(glu)["gluGetString"](vars(glu)["GLU_EXTENSIONS"]) or b"").split()
    if binding := _system_binding(name):
        text, offered = binding.offered()
        if "_VERSION_" not in name:
            return name.encode() in offered
        return _numbers(name.rpartition("VERSION")[2])[-2:] <= _numbers(text.decode())[:2]
    if name.startswith("GL_VERSION_"):
        version = GLQuerier.getVersion()
        return _numbers(name) <= (version if isinstance(version, list) else [1, 1])
    extensions = GLQuerier.getExtensions()
    return isinstance(extensions, list) and name.encode() in extensions


hasGLExtension = hasGLUExtension = hasExtension
