"""Hear of each call that the program makes, by the name that it uses and with the place that it comes from.

In Python, the public functions are replaced. For C, the vendor library's entries are. The library's own calls, which
GLU and GLUT make, go through the same functions, and are told apart by their caller.
"""

from __future__ import annotations

import functools
import os
import re
import sys
from collections.abc import Callable
from threading import get_ident
from types import FrameType, ModuleType
from typing import Any

from immediate import gl
from immediate.binding import c_entry
from immediate.canvas.base import current_canvas
from immediate.core.draw.causes import LIBRARY
from immediate.core.state.context import Context
from immediate.pyopengl import namespaces
from immediate.run.callers import Origin, c_origin
from immediate.run.inspection import Use
from immediate.strict.calls import Judge, name_fault
from immediate.toolkits.patching import Function, when_imported, wrap
from immediate.vendor import entries

# These call what the program asked for: the stand-in's forms and helpers, and the tessellator's callbacks.
_PASSING_ON = (
    os.path.join(LIBRARY, "binding", ""),
    *(os.path.join(LIBRARY, "pyopengl", f"{module}.py") for module in ("forms", "shaders", "vbo", "namespaces")),
    *(os.path.join(LIBRARY, "glu", f"{module}.py") for module in ("parameters", "tessellator", "polygons")),
)
_ONCE_A_GLYPH = re.compile("glBitmap|glTranslate")  # Programs draw their characters in a row, from one place.
_QT_WRAPPERS = re.compile("Q(Open)?GL(Shader|Buffer|Texture:|Functions|ExtraFunctions|VertexArray)")
_ASKING = re.compile("gl(Get|Is)")


def _context() -> Context | None:
    canvas = current_canvas()
    return canvas._context if canvas else None


def _use_at(frame: FrameType, name: str, faults: tuple[str, ...]) -> Use:
    return Use(name, frame.f_code.co_filename, frame.f_lineno or 0, frame.f_code.co_name, faults)


def _is_toolkits_own(name: str, origin: Origin) -> bool:
    """In a core context, a toolkit would ask in other words, and Qt would draw its widgets in another way."""
    for_widgets = origin.kit.startswith("Qt") and not _QT_WRAPPERS.match(origin.called)
    return for_widgets or bool(origin.kit and _ASKING.match(name))


class Interception:
    def __init__(self, count: Callable[[Use], None]) -> None:
        self._count = count
        self._replacements: dict[str, tuple[object, object]] = {}  # The original and ours, by name.
        self._shape: Origin | None = None  # The call of the system's GLU or GLUT that was last counted, while it lasts.

    def install(self) -> None:
        self._replace_in(gl)
        when_imported("immediate.glu", self._replace_in)
        when_imported("immediate.glut", self._replace_in)
        for name, module in list(sys.modules.items()):  # A child may join the run only at its first context.
            if name.partition(".")[0] != "immediate":
                self._replace_imported(getattr(module, "__dict__", {}))
        wrap(namespaces, "registered", self._with_spellings)
        entries.interceptors.append(self._for_c)

    def _replace_in(self, module: ModuleType) -> None:
        for name in module.__all__:
            if name.startswith("gl") and (ours := self._for_python(name, original := getattr(module, name))):
                # As a class's attribute, a compiled function is given no `self`.
                self._replacements[name] = original, staticmethod(ours) if module is gl else ours
                setattr(module, name, self._replacements[name][1])

    def _replace_imported(self, names: dict[str, Any]) -> None:
        for name in names.keys() & self._replacements.keys():
            if names[name] is self._replacements[name][0]:
                names[name] = self._replacements[name][1]

    def _with_spellings(self, real: Function, module: str) -> dict[str, Any]:
        """The stand-in has some that `immediate.gl` lacks, such as glGenVertexArraysAPPLE."""
        names: dict[str, Any] = real(module)
        for name, function in names.items():
            if name.startswith("gl") and not hasattr(gl, name) and hasattr(gl, getattr(function, "__name__", name)):
                names[name] = self._for_python(name, function) or function
        return names

    def _for_python(self, name: str, function: Function) -> Function | None:
        if not (judge := Judge(name, function.__name__)):
            return None

        # With a private name, `--explain` does not take it for the function that was called.
        @functools.wraps(function)
        def _judged(*arguments: Any, **keywords: Any) -> Any:
            frame = sys._getframe().f_back
            while frame and frame.f_code.co_filename.startswith(_PASSING_ON):
                frame = frame.f_back
            file = frame.f_code.co_filename if frame else LIBRARY
            if frame and not file.startswith(LIBRARY) and (faults := judge.faults(_context(), arguments, keywords)):
                self._count(_use_at(frame, name, faults))
            return function(*arguments, **keywords)

        return _judged

    def _for_c(self, name: str, function: Function) -> Function:
        judge = Judge(name, entries.entry_name(name))

        def _judged(*values: Any) -> Any:
            faults = judge.faults_from_c(c_entry.callees.get(get_ident()), values)
            if faults or self._shape:
                self._hear_from_c(name, faults, c_origin())
            return function(*values)

        return _judged

    def _hear_from_c(self, name: str, faults: tuple[str, ...], origin: Origin) -> None:
        """A shape or a camera of the system's GLU or GLUT counts once, under its own name, for all its calls."""
        if origin == self._shape:
            return
        self._shape = None
        if not faults or _is_toolkits_own(name, origin):
            return
        if own_fault := origin.called and name_fault(origin.called, origin.called):
            if not origin.called.endswith("Character"):
                self._shape = origin
            elif not _ONCE_A_GLYPH.match(name):
                return
            name, faults = origin.called, (own_fault,)
        elif origin.kit:
            faults = (*faults, f"{origin.called or origin.kit} makes the call")
        frame: FrameType | None = sys._getframe()
        while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("immediate", "moderngl"):
            frame = frame.f_back
        self._count(_use_at(frame, name, faults) if frame else Use(name, origin.caller, 0, "", faults))
