"""The stand-in for PyOpenGL: after `install()`, importing `OpenGL` gives this library under PyOpenGL's names."""

from immediate.pyopengl.finder import install

__all__ = ["install"]
