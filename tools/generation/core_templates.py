"""What generate.py writes for the entry points of the hot path."""

from __future__ import annotations

import re
from collections.abc import Iterator

from generation.templates import TYPES, Registry, function, typed

CORE_IMPORTS = f"""\
from typing import Any, NoReturn

from immediate.binding.arguments import Data, Scalar
from immediate.glsl.layout import COLOR, COLOR_INDEX, EDGE_FLAG, FOG_COORDINATE, NORMAL, POSITION
from immediate.glsl.layout import SECONDARY_COLOR, TEXTURE_COORDINATE
from immediate.generated.constants import {", ".join(list(TYPES.values())[:5])}
from immediate.generated.constants import {", ".join(list(TYPES.values())[5:])}
from immediate.binding.calls import with_any_count, with_corners, with_index, with_integer, with_material, with_nothing
from immediate.binding.calls import with_numbers, with_texture, with_unit, with_vector
from immediate.core.dispatch import drop_surplus
from immediate.core.objects.lists import OP_ATTRIBUTE, OP_BEGIN, OP_CALL_LIST, OP_DISABLE, OP_ENABLE, OP_END
from immediate.core.objects.lists import OP_LOAD_IDENTITY, OP_MATRIX_MODE, OP_POP_MATRIX, OP_PUSH_MATRIX, OP_RECT
from immediate.core.objects.lists import OP_ROTATE, OP_SCALE, OP_TRANSLATE, OP_VERTEX
"""

# Commands that take one to four numbers: the operation and slot, and what they do.
NUMERIC = {
    "Vertex": ("OP_VERTEX, POSITION", "Add a vertex, with the current attributes."),
    "Normal": ("OP_ATTRIBUTE, NORMAL", "Set the current normal."),
    "Color": ("OP_ATTRIBUTE, COLOR", "Set the current colour."),
    "SecondaryColor": ("OP_ATTRIBUTE, SECONDARY_COLOR", "Set the current secondary colour."),
    "TexCoord": ("OP_ATTRIBUTE, TEXTURE_COORDINATE", "Set the current texture coordinates of the first unit."),
    "FogCoord": ("OP_ATTRIBUTE, FOG_COORDINATE", "Set the current fog coordinate."),
    "Index": ("OP_ATTRIBUTE, COLOR_INDEX", "Set the current colour index, which an RGBA canvas does not show."),
    "EdgeFlag": (
        "OP_ATTRIBUTE, EDGE_FLAG",
        "Say whether glPolygonMode draws the edges that start at the next vertices.",
    ),
    "Translate": ("OP_TRANSLATE, 0", "Multiply the current matrix by a translation."),
    "Rotate": ("OP_ROTATE, 0", "Multiply the current matrix by a rotation, in degrees, about an axis."),
    "Scale": ("OP_SCALE, 0", "Multiply the current matrix by a scaling."),
    "Rect": ("OP_RECT, 0", "Draw the rectangle between two corners."),
}
# PyOpenGL's names with no suffix: how few and how many numbers each takes.
ANY_COUNT = {"Vertex": (2, 4), "Color": (3, 4), "Normal": (3, 3), "TexCoord": (1, 4)}
# Commands that take one integer or nothing.
SIMPLE = {
    "glBegin": ("OP_BEGIN", "Start a primitive."),
    "glEnd": ("OP_END", "End the primitive. It is drawn when the batch is flushed."),
    "glEnable": ("OP_ENABLE", "Turn a capability on."),
    "glDisable": ("OP_DISABLE", "Turn a capability off."),
    "glCallList": ("OP_CALL_LIST", "Run a display list."),
    "glMatrixMode": ("OP_MATRIX_MODE", "Choose the matrix stack that matrix commands affect."),
    "glPushMatrix": ("OP_PUSH_MATRIX", "Save a copy of the current matrix."),
    "glPopMatrix": ("OP_POP_MATRIX", "Restore the matrix that glPushMatrix saved."),
    "glLoadIdentity": ("OP_LOAD_IDENTITY", "Replace the current matrix with the identity."),
}


def _lenient(name: str, parameters: list[str], doc: str, body: str) -> str:
    """Write a function that notices surplus arguments, which PyOpenGL lets pass. Type checkers still refuse them.

    Cython passes a tuple of all arguments to a function that has only `*surplus`, which is slower.
    """
    if parameters:
        check = f'if surplus:\n        drop_surplus("{name}", len(surplus))'
    else:
        check = f'if surplus is not None:\n        drop_surplus("{name}", 1)'
    last = "*surplus: NoReturn" if parameters else "surplus: Any = None"
    return function(name, [*parameters, last], doc, f"{check}\n    {body}")


def _strict(name: str, parameters: list[str], doc: str, body: str) -> str:
    """Write a function of no arguments. Python calls one that has a parameter faster, and only it can have a front."""
    check = f'if surplus is not ...:\n        raise TypeError("{name}() takes no arguments")'
    return function(name, [*parameters, "surplus: Any = ..."], doc, f"{check}\n    {body}")


def _numeric(name: str, names: list[str], stem: str, count: str, suffix: str, vector: str) -> str:
    (target, doc), kind = NUMERIC[stem], TYPES[suffix or "ub"]
    if stem == "Rect" and vector:
        return function(name, typed(names, "Data"), doc, f'with_corners("{name}", {kind}, {", ".join(names)})')
    if vector:
        return function(
            name, typed(names, "Data"), doc, f'with_vector("{name}", {target}, {count or 1}, {kind}, {names[0]})'
        )
    values = ", ".join(names + ["None"] * (4 - len(names)))
    return _lenient(
        name, typed(names, "Scalar"), doc, f'with_numbers("{name}", {target}, {len(names)}, {kind}, {values})'
    )


def _material(name: str, names: list[str], suffix: str, vector: str) -> str:
    parameters = [*typed(names[:2], "int"), f"{names[2]}: {'Data' if vector else 'Scalar'}"]
    body = f'with_material("{name}", {TYPES[suffix]}, {", ".join(names)}, {bool(vector)})'
    return _lenient(name, parameters, "Set a material property.", body)


def _core(commands: Registry) -> Iterator[str]:
    for name, names in commands.items():
        if match := re.fullmatch(rf"gl({'|'.join(NUMERIC)})(\d?)({'|'.join(TYPES)}|)(v?)", name):
            yield _numeric(name, names, *match.groups())
        elif match := re.fullmatch(r"glMultiTexCoord(\d)([sifd])(v?)", name):
            parameters = ["target: int", *typed(names[1:], "Data" if match[3] else "Scalar")]
            body = f'with_unit("{name}", {match[1]}, {TYPES[match[2]]}, ({", ".join(names)}), {bool(match[3])})'
            yield function(name, parameters, "Set the current texture coordinates of a unit.", body)
        elif match := re.fullmatch(rf"glVertexAttrib(\d)(N?)({'|'.join(TYPES)})(v?)", name):
            parameters = ["index: int", *typed(names[1:], "Data" if match[4] else "Scalar")]
            shape = f"{match[1]}, {TYPES[match[3]]}, {bool(match[2])}"
            body = f'with_index("{name}", {shape}, ({", ".join(names)}), {bool(match[4])})'
            yield function(name, parameters, "Set a generic attribute. Attribute 0 adds a vertex.", body)
        elif match := re.fullmatch(r"glMaterial([if])(v?)", name):
            yield _material(name, names, *match.groups())
        elif name in SIMPLE:
            operation, doc = SIMPLE[name]
            body = (
                f'with_integer("{name}", {operation}, {names[0]})' if names else f'with_nothing("{name}", {operation})'
            )
            write = {"glBegin": function, "glEnd": _strict}.get(name, _lenient)  # PyOpenGL does check those two.
            yield write(name, typed(names, "Scalar"), doc, body)
    doc = "Choose the active unit's texture. A new name makes a new texture."
    yield _lenient(
        "glBindTexture", ["target: int", "texture: Scalar"], doc, 'with_texture("glBindTexture", target, texture)'
    )
    for stem, (fewest, most) in ANY_COUNT.items():
        body = f'with_any_count("gl{stem}", {NUMERIC[stem][0]}, {fewest}, {most}, values)'
        yield function(f"gl{stem}", ["*values: Any"], NUMERIC[stem][1], body)
    for stem in ("Translate", "Rotate", "Scale"):
        yield _numeric(f"gl{stem}", commands[f"gl{stem}d"], stem, "", "d", "")
    yield _material("glMaterial", commands["glMaterialfv"], "f", "v")


def core_functions(commands: Registry) -> str:
    return "".join(_core(commands))


FRONTS_DOC = """\
The quick way into the commonest entry points. Only the extension has this module.

Cython's own unpacking of arguments costs as much as the rest of such a call. So a front takes the place of the
function's C entry, serves the plain calls, and passes every other on to the entry that it replaced.
"""
FRONTS_IMPORTS = """\
import cython
from cython.cimports.immediate.native import NEW_NONE, Entry, entry_of, takes_vectorcall, usually

from immediate.glsl.layout import COLOR, GENERIC, NORMAL, POSITION, SECONDARY_COLOR, TEXTURE_COORDINATE
from immediate.generated.constants import GL_DOUBLE, GL_FLOAT, GL_INT, GL_SHORT, GL_UNSIGNED_BYTE
from immediate.core.objects.lists import OP_LOAD_IDENTITY, OP_POP_MATRIX, OP_PUSH_MATRIX
from immediate.core.objects.lists import OP_ROTATE, OP_SCALE, OP_TRANSLATE
from immediate.binding.quick import quick_begin, quick_call, quick_end, quick_matrix, quick_same_texture
from immediate.binding.quick import quick_indexed, shape_of, try_again
"""
_FRONT = """

@cython.cfunc
@cython.exceptval(check=False)
def front_of_{name}(
    module: cython.p_void, arguments: cython.p_void, count: cython.Py_ssize_t, keywords: cython.p_void
) -> cython.p_void:
    if usually(count == {count}) and usually(not keywords) and usually({quick}):
        return NEW_NONE
    return {otherwise}


behind_{name} = cython.declare(Entry, entry_of({name})[0])
if takes_vectorcall({name}):
    entry_of({name})[0] = front_of_{name}
"""
# The commands that get a front. The rest are too rare to repay the time that compiling one takes.
_COMMON = "Vertex[23][fdis] Vertex4[fd] Normal3[fd] Color[34](?:[fd]|ub)"
_COMMON += " SecondaryColor3f TexCoord2[fdis] TexCoord[134]f"


def _quick_ways(commands: Registry) -> Iterator[tuple[str, int, str, str]]:
    """Yield each command that gets a front, with its number of arguments the call that tries the quick way,
    and any shape of call for a second try.
    """
    for name, names in commands.items():
        if match := re.fullmatch(rf"gl(?={'|'.join(_COMMON.split())})(\D+)(\d)({'|'.join(TYPES)})(v?)", name):
            shape = f"{NUMERIC[match[1]][0].split(', ')[1]}, {match[2]}, {TYPES[match[3]]}, {bool(match[4])}"
            yield name, len(names), f"quick_call({shape}, arguments)", shape
        elif match := re.fullmatch(r"gl(MultiTexCoord(?=[23]f)|VertexAttrib)(\d)f(v?)", name):
            first = "GENERIC" if match[1] == "VertexAttrib" else "TEXTURE_COORDINATE"
            yield name, len(names), f"quick_indexed({first}, {match[2]}, {bool(match[3])}, arguments)", ""
    for stem, count in (("Translate", 3), ("Rotate", 4), ("Scale", 3)):
        for suffix in ("f", "d", ""):
            yield f"gl{stem}{suffix}", count, f"quick_matrix(OP_{stem.upper()}, {count}, arguments)", ""
    for name in ("glPushMatrix", "glPopMatrix", "glLoadIdentity"):
        yield name, 0, f"quick_matrix({SIMPLE[name][0]}, 0, arguments)", ""
    yield "glBegin", 1, "quick_begin(arguments)", ""
    yield "glEnd", 0, "quick_end()", ""
    yield "glBindTexture", 2, "quick_same_texture(arguments)", ""


def fronts(commands: Registry) -> str:
    ways = list(_quick_ways(commands))
    text, given = "", "module, arguments, count, keywords"
    for name, count, quick, shape in ways:
        otherwise = (
            f"try_again({given}, cython.cast(cython.p_void, behind_{name}), shape_of({shape}))"
            if shape
            else f"behind_{name}({given})"
        )
        text += _FRONT.format(name=name, count=count, quick=quick, otherwise=otherwise)
    return f"from immediate.generated.entry_points import {', '.join(way[0] for way in ways)}\n{text}"
