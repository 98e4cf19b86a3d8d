"""Which function, display list or shape of the program a draw belongs to."""

from __future__ import annotations

import itertools
import linecache
import os
import re
import sys
import traceback
from collections.abc import Container, Sequence
from types import FrameType
from typing import NamedTuple

from immediate.core.device.stats import place
from immediate.core.draw.causes import LIBRARY, Cause
from immediate.core.objects.lists import DisplayList
from immediate.core.state.context import Context
from immediate.port.literals import identifier

_VERBS = re.compile(r"^((draw|render|paint|display|make|build|compile|create|generate|gen|do|on|gl|my)(_|$))+")
_LIST_VARIABLE = re.compile(r"gl(?:Call|New)List\(\s*(?:\w+\.)*(\w+)\s*[,)\[]")
_SAYS_NOTHING = re.compile(r"(.?|\d+|name|list|id|index|number|base|dl|self|main|init\w*|set_?up\w*|scene|frame)s?")
_WRAPPERS = ("moderngl", "pyglet", "OpenGL")  # They draw on the program's behalf.
_SHAPE = re.compile(r"(?:glutSolid|glut(?=Wire|Stroke|Bitmap)|glu(?=Sphere|Cylinder|(?:Partial)?Disk))(\w+)")


class Call(NamedTuple):
    """One call of a function of the program. In C, all calls of a function look alike."""

    function: str
    number: int


class Owner(NamedTuple):
    calls: tuple[Call, ...]  # The outermost first.
    list: int  # The innermost display list that is running, or 0.
    list_name: str
    shape: str  # As in "teapot" or "wire_cube".
    line: str  # As in "demo.py:12", or the name of a C function.

    @property
    def function(self) -> str:
        return self.calls[-1].function if self.calls else ""

    def name(self, frame_functions: Container[str]) -> str:
        """The functions that draw a whole frame say nothing of what is in it."""
        function = "" if self.function in frame_functions else _noun(self.function)
        if self.list:
            return self.list_name or function or f"list_{self.list}"
        return function or self.shape or "scene"


def shared(owners: Sequence[Owner], frame_functions: Container[str]) -> Owner:
    """Return the owner of what several calls of one function drew: that of a cube is not `face`, but its caller."""
    levels = zip(*(owner.calls for owner in owners), strict=False)
    calls = tuple(level[0] for level in itertools.takewhile(lambda level: len(set(level)) == 1, levels))
    caller = owners[0]._replace(calls=calls)
    return caller if caller.function not in frame_functions and _noun(caller.function) else owners[0]


def _noun(name: str) -> str:
    if "+0x" in name:  # An executable with no symbols.
        return ""
    noun = re.sub(r"_(display_)?(list|id)s?$", "", _VERBS.sub("", identifier(name.rpartition("::")[2])))
    return "" if _SAYS_NOTHING.fullmatch(noun) else noun


def _list_variable(cause: Cause) -> str:
    found = _LIST_VARIABLE.search(linecache.getline(cause.file, cause.line))
    return _noun(found[1]) if found else ""


def _function_at(cause: Cause) -> str:
    if not cause.line:
        return str(cause.file)
    lines = linecache.getlines(cause.file)[: cause.line]
    depth = len(lines[-1]) - len(lines[-1].lstrip()) if lines else 0
    for line in filter(str.strip, reversed(lines)):
        if (indent := len(line) - len(line.lstrip())) < depth and not line.lstrip().startswith((")", "#")):
            if found := re.match(r"\s*def (\w+)", line):
                return found[1]
            depth = indent
    return ""


class Owners:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._frames: list[tuple[FrameType, Call]] = []  # Held, so that no later call gets the same frame object.
        self._numbers = itertools.count(1)
        self._list_names: dict[tuple[DisplayList, Cause], str] = {}

    def _python_calls(self) -> tuple[tuple[Call, ...], str]:
        """Return them, and the line of the last."""
        stack = [frame for frame, _ in traceback.walk_stack(sys._getframe())]
        stack = [frame for frame in stack if not frame.f_code.co_filename.startswith((LIBRARY, "<frozen"))]
        while stack and str(stack[0].f_globals.get("__name__")).partition(".")[0] in _WRAPPERS:
            del stack[0]
        frames = [frame for frame in stack if not frame.f_code.co_name.startswith("<")]
        known = dict(self._frames)
        self._frames = [(f, known.get(f) or Call(f.f_code.co_name, next(self._numbers))) for f in reversed(frames)]
        line = place(os.path.basename(stack[0].f_code.co_filename), stack[0].f_lineno) if stack else ""
        return tuple(call for _, call in self._frames), line

    def _list_name(self, called: DisplayList, cause: Cause) -> str:
        if (called, cause) not in self._list_names:
            names = [identifier(self._context.group.lists.labels.get(called.name, ""))]
            names += [_list_variable(cause)] * (len(self._context.called_lists) == 1)
            if made := called.defined_by:
                names += [_list_variable(made), _noun(_function_at(made))]
            self._list_names[called, cause] = next(filter(None, names), "")
        return self._list_names[called, cause]

    def present(self, cause: Cause) -> Owner:
        lists = self._context.called_lists
        calls, line = self._python_calls() if cause.line else ((Call(cause.file, 0),), cause.file)
        shape = identifier(found[1]) if (found := _SHAPE.match(cause.call)) else ""
        if lists:
            return Owner(calls, lists[-1].name, self._list_name(lists[-1], cause), "", line)
        return Owner(calls, 0, "", "text" if shape.startswith("bitmap") else shape, line)
