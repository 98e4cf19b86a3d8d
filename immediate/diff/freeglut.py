"""PyOpenGL's GLUT on the reference side: freeglut draws the shapes and the fonts, and this library runs the loop.

freeglut's own loop follows the real clock and the window manager, so it never calls back the same way twice.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, NoReturn

from immediate.diff.x_display import display_for_pbuffers
from immediate.glut import fonts, shapes, unsupported
from immediate.pyopengl.namespaces import library_names

_DRAWING = {*fonts.__all__, *shapes.__all__}
_KEPT = _DRAWING | {"glutGetProcAddress", *(name for name in vars(unsupported) if "VertexAttrib" in name)}
_MODULES = ("OpenGL.GLUT", "OpenGL.GLUT.special", "OpenGL.GLUT.freeglut", "OpenGL.GLUT.osx", "OpenGL.raw.GLUT")


def hook(refuse: Callable[[str], NoReturn], module: Any) -> None:
    def missing(*arguments: object) -> NoReturn:
        refuse("the program draws GLUT's shapes or fonts, and this machine lacks freeglut: `apt install freeglut3-dev`")

    ours = {name: value for name, value in library_names("glut").items() if name not in _KEPT}
    if module.glutSolidCube:  # PyOpenGL's functions are false if their library is missing.
        module.glutInit(["diff", "-display", display_for_pbuffers()])
    else:
        ours |= dict.fromkeys(_DRAWING, missing)
    for names in (vars(sys.modules[name]) for name in _MODULES if name in sys.modules):
        names.update({name: ours[name] for name in names if name.startswith("glut") and name in ours})
