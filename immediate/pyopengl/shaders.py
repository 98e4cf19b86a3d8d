"""`OpenGL.GL.shaders`: compile and link in one call each."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from immediate import gl
from immediate.errors import unsupported
from immediate.glu.parameters import names_itself

__all__ = [
    "ShaderCompilationError",
    "ShaderLinkError",
    "ShaderProgram",
    "ShaderValidationError",
    "compileProgram",
    "compileShader",
]


class ShaderCompilationError(RuntimeError):
    """Its arguments are the message with the log, the source and the shader's type."""


class ShaderLinkError(RuntimeError):
    """A program's shaders do not fit together."""


class ShaderValidationError(RuntimeError):
    """A program could not draw in the present state."""


class _LinkAndValidationError(ShaderLinkError, ShaderValidationError):
    """PyOpenGL validates first, so it reports a failed link as a failed validation. Programs catch either."""


class ShaderProgram(int):
    """A program's name. `with program:` draws with it."""

    validated = False

    def __enter__(self) -> ShaderProgram:
        gl.glUseProgram(self)
        return self

    def __exit__(self, *exception: object) -> None:
        gl.glUseProgram(0)

    def _check(self, status: int, error: type[RuntimeError], what: str) -> ShaderProgram:
        if not gl.glGetProgramiv(self, status):
            raise error(f"{what} failure (0): {_text(gl.glGetProgramInfoLog(self))}")
        return self

    def check_linked(self) -> ShaderProgram:
        return self._check(gl.GL_LINK_STATUS, ShaderLinkError, "Link")

    def check_validate(self) -> ShaderProgram:
        self._check(gl.GL_LINK_STATUS, _LinkAndValidationError, "Link")
        gl.glValidateProgram(self)
        self._check(gl.GL_VALIDATE_STATUS, ShaderValidationError, "Validation")
        self.validated = True
        return self

    def retrieve(self) -> Any:
        raise unsupported("program binaries, which came after OpenGL 3.3")

    def load(self, format: int, binary: Any, validate: bool = True) -> Any:
        return self.retrieve()


def _text(log: bytes | None) -> str:
    return "no window is open" if log is None else log.decode(errors="replace")


@contextlib.contextmanager
def _deleted_on_failure(delete: Callable[[int], None], name: int) -> Iterator[None]:
    """The program never learns the name, and one that reloads its shaders may fail in every frame."""
    try:
        yield
    except Exception:
        if name:
            delete(name)
        raise


@names_itself
def compileShader(source: Any, shaderType: int) -> int:
    """Compile text, or the pieces of it that a list or a file holds, and return the shader's name."""
    pieces = [source] if isinstance(source, str | bytes) else source
    pieces = [piece.encode() if isinstance(piece, str) else piece for piece in pieces]
    shader = gl.glCreateShader(shaderType)
    with _deleted_on_failure(gl.glDeleteShader, shader):
        gl.glShaderSource(shader, pieces)
        gl.glCompileShader(shader)
        if not gl.glGetShaderiv(shader, gl.GL_COMPILE_STATUS):
            log = _text(gl.glGetShaderInfoLog(shader))
            raise ShaderCompilationError(f"Shader compile failure (0): {log}", pieces, shaderType)
    return shader


@names_itself
def compileProgram(*shaders: int, validate: bool = True, separable: bool = False, **hints: Any) -> ShaderProgram:
    """Link shaders into a program. They are deleted along with it."""
    if separable:
        raise unsupported("separable programs, which came after OpenGL 3.3")
    program = ShaderProgram(gl.glCreateProgram())
    with _deleted_on_failure(gl.glDeleteProgram, program):
        for shader in shaders:
            gl.glAttachShader(program, shader)
        gl.glLinkProgram(program)
        if validate:
            program.check_validate()
        program.check_linked()
    for shader in shaders:
        gl.glDeleteShader(shader)
    return program
