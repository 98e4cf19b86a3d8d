"""The OpenGL Utility Library."""

from immediate.glu.projection import gluLookAt, gluOrtho2D, gluPerspective

__all__ = ["gluLookAt", "gluOrtho2D", "gluPerspective"]
