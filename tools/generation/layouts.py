"""Join a command's parameters in the registry to those of its body. That gives its row in the table."""

from __future__ import annotations

import re
import runpy
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from generation.bodies import Body, Parameter
from generation.registry import Declared, Khronos

# The package itself cannot be imported while its generated files are missing or stale.
rows: Any = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "immediate/core/rows.py")))

SUFFIXES = {
    **{"b": "GL_BYTE", "s": "GL_SHORT", "i": "GL_INT", "f": "GL_FLOAT", "d": "GL_DOUBLE"},
    **{"ub": "GL_UNSIGNED_BYTE", "us": "GL_UNSIGNED_SHORT", "ui": "GL_UNSIGNED_INT"},
}
C_KINDS = {
    **{"GLbyte": "GL_BYTE", "GLshort": "GL_SHORT", "GLint": "GL_INT", "GLfloat": "GL_FLOAT", "GLdouble": "GL_DOUBLE"},
    **{"GLubyte": "GL_UNSIGNED_BYTE", "GLushort": "GL_UNSIGNED_SHORT", "GLuint": "GL_UNSIGNED_INT"},
    **{"GLboolean": "GL_BOOL", "GLint64": "GL_INT64_ARB", "GLclampf": "GL_FLOAT", "GLclampd": "GL_DOUBLE"},
}
FROM_ROW = ("FirstDigit", "LastDigit", "Suffix", "Given")
FLOATING = ("Number", "Single", "Numbers")


class Source(str):
    """A value that stands in the table as the source has it."""

    __repr__ = str.__str__


class Layout(NamedTuple):
    row: Any  # An immediate.core.rows.Row.
    body: Body
    given: list[Declared]  # What the caller passes.
    queued: bool  # A call from C waits in the queue.

    @property
    def readings(self) -> list[Any]:
        return [rows.Reading(*reading) for reading in self.row.readings]


def _is_object(parameter: Parameter) -> bool:
    return parameter.annotation not in (*rows.SCALARS, *FROM_ROW, "Numbers")


def _given(name: str, body: Body, khronos: Khronos) -> list[Declared]:
    """Return the registry's parameters, or the body's for a form that only PyOpenGL has."""
    own = [Declared(each.name, "", False, "") for each in body.parameters if each.annotation not in FROM_ROW]
    known = next(filter(khronos.has, (name, f"{name}v", f"{name}fv", f"{name}d")), None)
    if known is None:
        return own
    declared = khronos.declared(known)
    has_more = name == body.function and any(map(_is_object, body.parameters))
    return own if has_more and [each.name for each in own] != [each.name for each in declared] else declared


def _from_row(name: str, parameter: Parameter, marks: Mapping[str, Any], constants: Mapping[str, int]) -> int:
    if parameter.annotation == "Given":
        return int(marks[parameter.name])
    is_suffix = parameter.annotation == "Suffix"
    found = re.findall(r"((?<![a-z])u?[bsi]|u[bsi]|[bsifd])v?$" if is_suffix else r"\d", name)
    if not found:
        raise SystemExit(f"the name {name} has no {parameter.annotation} for its body's parameter {parameter.name}")
    if is_suffix:
        return constants[SUFFIXES[found[0]]]
    return int(found[0 if parameter.annotation == "FirstDigit" else -1])


class _Joiner:
    """Works out the payload of one command, and how each argument gets into it."""

    def __init__(self, name: str, body: Body, marks: Mapping[str, Any], constants: Mapping[str, int]) -> None:
        self.marks, self.constants = marks, constants
        self.payload: list[float] = []
        self.places: dict[str, int] = {}
        self.passes = "c"
        for each in body.parameters:
            self.places[each.name] = len(self.payload)
            if _is_object(each):
                self.passes += "d"
            elif each.annotation == "Numbers":
                self.passes += "v"
                self.payload += [0, 0, 0, 1]
            elif each.annotation in FROM_ROW:
                self.passes += "i"
                self.payload.append(_from_row(name, each, marks, constants))
            else:
                self.passes += rows.SCALARS[each.annotation][1]
                self.payload.append(int(each.name == "w"))
        self.waiting = [each for each in body.parameters if each.annotation not in FROM_ROW]
        self.order = body.parameters
        self.taken = 0  # Of a parameter that is Numbers.

    def reading(self, declared: Declared, target: Parameter, last: bool) -> Any:
        place, size = self.places[target.name] + self.taken, int(declared.length) if declared.length.isdecimal() else 1
        own_type = target.annotation in (*FLOATING, "Values") and declared.type in C_KINDS
        kind = self.constants.get(
            C_KINDS[declared.type] if own_type else rows.SCALARS.get(target.annotation, "  ")[0], 0
        )
        normalized = bool(self.marks.get("normalized")) and own_type
        how = rows.READ_VECTOR if declared.pointer else rows.READ_NUMBER
        if target.annotation == "Values":
            how, place, size = rows.READ_VALUES, self.places["count"], int(declared.length.partition("*")[2] or 1)
        elif _is_object(target):
            how, place, size = rows.READ_DATA, 0, 1
        elif last and "family" in self.marks:
            how = rows.READ_NAMED_VECTOR if declared.pointer else rows.READ_NAMED_NUMBER
        if target.annotation == "Numbers":
            self.taken += size
            self.payload += [0] * (place + size - len(self.payload))
        else:
            first = self.waiting.index(target)
            del self.waiting[first : first + (size if how == rows.READ_VECTOR else 1)]
        return rows.Reading(how, kind, place, size, normalized)

    def readings(self, given: list[Declared], answers: bool) -> Iterable[tuple[Any, Parameter]]:
        """Parameters that have the same name belong together. Each other goes to the next one that is free."""
        names, reached = {each.name for each in given}, -1
        for number, declared in enumerate(given, 1):
            same = [each for each in self.waiting if each.name == declared.name]
            free = [each for each in self.waiting if each.name not in names and self.order.index(each) >= reached]
            if _is_untyped_pointer(declared):
                free = [each for each in free if _is_object(each)]
            if answers and number == len(given):
                kind = self.constants[C_KINDS[declared.type]]
                yield rows.Reading(rows.READ_OUTPUT, kind, len(self.payload)), Parameter("", "Data", "None")
            elif targets := same or free:
                reached = self.order.index(targets[0])
                yield self.reading(declared, targets[0], number == len(given)), targets[0]
            else:  # The count of glVertexPointerEXT is only a hint.
                yield rows.Reading(rows.READ_NOTHING), Parameter("", "Integer", None)


def _is_untyped_pointer(declared: Declared) -> bool:
    return declared.pointer and declared.type not in C_KINDS


def opcodes_of(bodies: Iterable[Body]) -> dict[Body, int]:
    """Number the bodies whose calls a record can hold. Number 0 stands for all others."""
    fitting = [
        body
        for body in dict.fromkeys(bodies)
        if body.typed and body.result == "None" and not any(map(_is_object, body.parameters))
    ]
    return {body: opcode for opcode, body in enumerate(fitting, 1)}


def _header(number: int, opcode: int, body: Body, marks: Mapping[str, Any], length: int) -> int:
    narrow = any(each.annotation == "Single" for each in body.parameters)
    cells = (length + 2) // 2 if narrow else length + 1
    if number >= rows.MOST_ROWS or opcode > rows.OPCODE_MASK or length > rows.PAYLOAD_LENGTH:
        raise SystemExit(f"{body.path} does not fit the limits in immediate/core/rows.py")
    header = number << rows.ROW_SHIFT | opcode | cells << rows.CELLS_SHIFT | rows.NARROW * narrow
    header |= rows.ANYWHERE * marks.get("anywhere", False) | rows.LISTED * marks.get("listed", True)
    return int(header | rows.CAPTURES * (body.result == "Action"))


def lay_out(
    number: int,
    opcode: int,
    name: str,
    body: Body,
    marks: Mapping[str, Any],
    khronos: Khronos,
    constants: Mapping[str, int],
) -> Layout:
    joiner, given = _Joiner(name, body, marks, constants), _given(name, body, khronos)
    names: tuple[str, ...]
    defaults: tuple[Source, ...]
    if "counts" in marks:
        fewest, most = marks["counts"]
        readings = [rows.Reading(rows.READ_ANY_COUNT, 0, joiner.places["x"], most, False, fewest)]
        names, defaults = (("x", "y", "z", "w"), (Source("None"),) * 3) if name == "glRasterPos" else (("*values",), ())
        shown = ""
    else:
        pairs = list(joiner.readings(given, body.result == "Answer"))
        readings, names = [reading for reading, _ in pairs], tuple(each.name for each in given)
        defaults = tuple(Source(target.default) for _, target in pairs if target.default)
        shown = "".join(rows.SHOWN_AS.get(target.annotation, " ") for _, target in pairs).rstrip()
    header = _header(number, opcode, body, marks, len(joiner.payload))
    row = rows.Row(
        *(name, header, joiner.passes, tuple(joiner.payload), tuple(map(tuple, readings)), names, defaults, shown),
        *(rows.RESULTS_AFTER_ERROR.get(body.result), body.path, marks.get("family", "")),
    )
    return Layout(row, body, given, bool(opcode) and marks.get("listed", True) and marks.get("queued", True))
