"""What generate.py writes for the compiled C entries: those of the commands that a display list has operations for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from generation.core_templates import NUMERIC, SIMPLE
from generation.templates import TYPES, Registry

C_ENTRIES_DOC = """\
The entries that C code calls without the GIL. Only the extension has this module.

Each only unpacks its arguments, into an operation for the thread's queue.
"""
C_ENTRIES_IMPORTS = f"""\
import cython

from immediate.binding.c_calls import compiled_entries, enqueue, enqueue_error, enqueue_for_unit, enqueue_generic
from immediate.binding.c_calls import enqueue_material
from immediate.binding.calls import normalized_integer, pair
from immediate.core.objects.lists import OP_ATTRIBUTE, OP_BEGIN, OP_BIND_TEXTURE, OP_CALL_LIST, OP_DISABLE, OP_ENABLE
from immediate.core.objects.lists import OP_END, OP_LOAD_IDENTITY, OP_MATRIX_MODE, OP_POP_MATRIX, OP_PUSH_MATRIX
from immediate.core.objects.lists import OP_RECT, OP_ROTATE, OP_SCALE, OP_TRANSLATE, OP_VERTEX
from immediate.generated.constants import {", ".join(kind for suffix, kind in TYPES.items() if suffix not in "fd")}
from immediate.generated.constants import GL_INVALID_VALUE
from immediate.glsl.layout import COLOR, COLOR_INDEX, EDGE_FLAG, FOG_COORDINATE, NORMAL, POSITION
from immediate.glsl.layout import SECONDARY_COLOR, TEXTURE_COORDINATE
"""
_ENTRY = """

@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def c_{name}({parameters}) -> cython.void:
    {body}


compiled_entries["{name}"] = cython.cast(cython.size_t, cython.cast(cython.p_void, c_{name}))
"""
# Cython's types, by a signature's letter and by a command's suffix.
_BY_LETTER = dict(zip("bBhHiIfd", "schar uchar short ushort int uint float double".split(), strict=True))
_BY_SUFFIX = dict(zip("b ub s us i ui f d".split(), _BY_LETTER.values(), strict=True))
_NORMALIZED = ("Color", "SecondaryColor", "Normal")


def _four(names: list[str], count: int, suffix: str, vector: str, normalized: bool) -> str:
    """Return the four numbers of a call, with OpenGL's defaults for those that it lacks."""
    given = [f"{names[-1]}[{place}]" for place in range(count)] if vector else names[-count:]
    if normalized and suffix not in ("f", "d"):
        given = [f"normalized_integer({each}, {TYPES[suffix]})" for each in given]
    return ", ".join(given + ["0", "0", "0", "1"][count:])


def _bodies(commands: Registry) -> Iterator[tuple[str, str, str]]:
    """Yield each command, the suffix of its numbers, and its entry's body."""
    for name, names in commands.items():
        if match := re.fullmatch(rf"gl(?!Rect.v)({'|'.join(NUMERIC)})(\d?)({'|'.join(TYPES)}|)(v?)", name):
            stem, count, suffix, vector = match.groups()
            numbers = _four(names, int(count or len(names)), suffix, vector, stem in _NORMALIZED)
            numbers = numbers.replace(",", " != 0,", 1) if stem == "EdgeFlag" else numbers
            yield name, suffix or "ub", f"enqueue({NUMERIC[stem][0]}, {numbers})"
        elif match := re.fullmatch(rf"gl(MultiTexCoord|VertexAttrib)(\d)(N?)({'|'.join(TYPES)})(v?)", name):
            numbers = _four(names, int(match[2]), match[4], match[5], bool(match[3]))
            served = "enqueue_generic" if match[1] == "VertexAttrib" else "enqueue_for_unit"
            yield name, match[4], f"{served}({names[0]}, {numbers})"
        elif name in SIMPLE:
            yield name, "", f"enqueue({SIMPLE[name][0]}, {names[0] if names else 0}, 0, 0, 0, 0)"
    yield "glBindTexture", "", "enqueue(OP_BIND_TEXTURE, pair(target, texture), 0, 0, 0, 0)"
    yield "glMaterialf", "f", "enqueue_material(face, pname, cython.address(param), 1)"
    yield "glMaterialfv", "f", "enqueue_material(face, pname, params, 4)"


def c_entries(commands: Registry, table: Mapping[str, str]) -> str:
    text = ""
    for name, suffix, body in _bodies(commands):
        names, letters = commands[name], table[name][1:]
        types = [f"p_{_BY_SUFFIX[suffix]}" if letter == "p" else _BY_LETTER[letter] for letter in letters]
        if "p" in letters:
            body = f"if {names[-1]}:\n        {body}\n    else:\n        enqueue_error(GL_INVALID_VALUE)"
        parameters = ", ".join(f"{each}: cython.{type}" for each, type in zip(names, types, strict=True))
        text += _ENTRY.format(name=name, parameters=parameters, body=body)
    return text
