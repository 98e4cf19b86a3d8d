"""`OpenGL.error`. GLError is the library's own, so either name catches it."""

from ctypes import ArgumentError

from immediate.errors import CanvasError, Error, GLError, UnsupportedError
from immediate.glu.errors import GLUError

__all__ = ["ArgumentError", "Error", "GLError", "GLUError", "GLUTError", "GLUTerror", "GLUerror", "GLerror"]


class GLUTError(Error):
    """For programs that raise or catch it."""


class EGLError(GLError):
    """A call of EGL failed. `err` is what eglGetError gave."""

    def __str__(self) -> str:
        return f"{self._shown}: {self.err!r}"


class CopyError(Error):
    """For programs that catch it. Arguments are converted whatever ERROR_ON_COPY says."""


class NullFunctionError(Error, UnsupportedError):
    """A function that this library lacks was called."""


NoContext = CanvasError
GLerror, GLUerror, GLUTerror = GLError, GLUError, GLUTError
