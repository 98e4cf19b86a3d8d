"""`OpenGL.extensions`: asking what there is, and functions that stand for what there is not."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from immediate import gl
from immediate.binding.arguments import read_text
from immediate.canvas.base import current_canvas
from immediate.glu.parameters import names_itself
from immediate.pyopengl.error import NullFunctionError

__all__ = ["GLQuerier", "alternate", "hasExtension", "hasGLExtension", "hasGLUExtension"]


class NullFunction:
    """A function of OpenGL that this library lacks. It is false, and calling it raises NullFunctionError."""

    def __init__(self, name: str, reason: str = "") -> None:
        self.__name__ = name
        self._reason = reason

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return f"<missing OpenGL function {self.__name__}>"

    def __call__(self, *arguments: Any, **keywords: Any) -> NoReturn:
        reason = f" {self._reason}" if self._reason else ""
        name = self.__name__
        raise NullFunctionError(f"{name}: immediate does not have this function.{reason} `bool({name})` tests for it.")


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


@names_itself
def hasExtension(specifier: str | bytes) -> bool:
    """Say whether there is an extension such as GL_ARB_multitexture, or a version such as GL_VERSION_GL_2_0."""
    name = read_text(specifier).replace(".", "_")
    if name.startswith("GLU_"):
        from immediate import glu

        return name.encode() in (vars(glu)["gluGetString"](vars(glu)["GLU_EXTENSIONS"]) or b"").split()
    if name.startswith("GL_VERSION_"):
        version = GLQuerier.getVersion()
        wanted = [int(part) for part in name.split("_") if part.isdigit()]
        return wanted <= (version if isinstance(version, list) else [1, 1])
    extensions = GLQuerier.getExtensions()
    return isinstance(extensions, list) and name.encode() in extensions


hasGLExtension = hasGLUExtension = hasExtension
