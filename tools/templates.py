"""What generate.py writes for each family of commands."""

from __future__ import annotations

import re
from collections.abc import Iterator

Registry = dict[str, list[str]]  # The parameters of each command.

TYPES = {
    **{"b": "GL_BYTE", "s": "GL_SHORT", "i": "GL_INT", "f": "GL_FLOAT", "d": "GL_DOUBLE"},
    **{"ub": "GL_UNSIGNED_BYTE", "us": "GL_UNSIGNED_SHORT", "ui": "GL_UNSIGNED_INT"},
}

CORE_IMPORTS = f"""\
from typing import Any

from immediate.arguments import Data, Scalar
from immediate.backend.layout import COLOR, COLOR_INDEX, EDGE_FLAG, FOG_COORDINATE, NORMAL, POSITION
from immediate.backend.layout import SECONDARY_COLOR, TEXTURE_COORDINATE
from immediate.constants import {", ".join(list(TYPES.values())[:5])}
from immediate.constants import {", ".join(list(TYPES.values())[5:])}
from immediate.core.calls import with_any_count, with_corners, with_integer, with_material, with_nothing
from immediate.core.calls import with_numbers, with_texture, with_unit, with_vector
from immediate.core.lists import OP_ATTRIBUTE, OP_BEGIN, OP_CALL_LIST, OP_DISABLE, OP_ENABLE, OP_END
from immediate.core.lists import OP_LOAD_IDENTITY, OP_MATRIX_MODE, OP_POP_MATRIX, OP_PUSH_MATRIX, OP_RECT
from immediate.core.lists import OP_ROTATE, OP_SCALE, OP_TRANSLATE, OP_VERTEX
"""

VARIANT_IMPORTS = """\
from __future__ import annotations

from typing import Any

from immediate import constants as gl
from immediate.arguments import Data, GLenum, Integer, Number
from immediate.gl import array_draws, array_forms, array_pointers, fog, lighting, pixels, queries
from immediate.gl import texture_environment, texture_images, texture_objects, transformation
from immediate.gl.commands import Action, capturing, command, unlisted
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
# Commands with a named parameter: the module that has their rules, and what the parameter belongs to.
FAMILIES = {
    "Light": ("lighting", "a light"),
    "LightModel": ("lighting", "the light model"),
    "Material": ("lighting", "a material"),
    "Fog": ("fog", "the fog"),
    "TexParameter": ("texture_objects", "the bound texture"),
    "TexLevelParameter": ("texture_images", "one level of the bound texture"),
    "TexEnv": ("texture_environment", "the texture environment"),
    "TexGen": ("texture_environment", "texture coordinate generation"),
}
QUERY_TYPES = {"Boolean": "GL_UNSIGNED_BYTE", "Integer": "GL_INT", "Float": "GL_FLOAT", "Double": "GL_DOUBLE"}


def function(name: str, parameters: list[str], doc: str, body: str, decorator: str = "", result: str = "None") -> str:
    head = f"@{decorator}\n" if decorator else ""
    lines = body if result == "None" else f"return {body}"
    return f'\n\n{head}def {name}({", ".join(parameters)}) -> {result}:\n    """{doc}"""\n    {lines}\n'


def typed(names: list[str], annotation: str) -> list[str]:
    return [f"{name}: {annotation}" for name in names]


def _numeric(name: str, names: list[str], stem: str, count: str, suffix: str, vector: str) -> str:
    (target, doc), kind = NUMERIC[stem], TYPES[suffix or "ub"]
    if stem == "Rect" and vector:
        return function(name, typed(names, "Data"), doc, f'with_corners("{name}", {kind}, {", ".join(names)})')
    if vector:
        return function(
            name, typed(names, "Data"), doc, f'with_vector("{name}", {target}, {count or 1}, {kind}, {names[0]})'
        )
    values = ", ".join(names + ["None"] * (4 - len(names)))
    return function(
        name, typed(names, "Scalar"), doc, f'with_numbers("{name}", {target}, {len(names)}, {kind}, {values})'
    )


def _material(name: str, names: list[str], suffix: str, vector: str) -> str:
    parameters = [*typed(names[:2], "int"), f"{names[2]}: {'Data' if vector else 'Scalar'}"]
    body = f'with_material("{name}", {TYPES[suffix]}, {", ".join(names)}, {bool(vector)})'
    return function(name, parameters, "Set a material property.", body)


def _core(commands: Registry) -> Iterator[str]:
    for name, names in commands.items():
        if match := re.fullmatch(rf"gl({'|'.join(NUMERIC)})(\d?)({'|'.join(TYPES)}|)(v?)", name):
            yield _numeric(name, names, *match.groups())
        elif match := re.fullmatch(r"glMultiTexCoord(\d)([sifd])(v?)", name):
            parameters = ["target: int", *typed(names[1:], "Data" if match[3] else "Scalar")]
            body = f'with_unit("{name}", {match[1]}, {TYPES[match[2]]}, ({", ".join(names)}), {bool(match[3])})'
            yield function(name, parameters, "Set the current texture coordinates of a unit.", body)
        elif match := re.fullmatch(r"glMaterial([if])(v?)", name):
            yield _material(name, names, *match.groups())
        elif name in SIMPLE:
            operation, doc = SIMPLE[name]
            body = (
                f'with_integer("{name}", {operation}, {names[0]})' if names else f'with_nothing("{name}", {operation})'
            )
            yield function(name, typed(names, "Scalar"), doc, body)
    doc = "Choose the active unit's texture. A new name makes a new texture."
    yield function(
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


def _family(name: str, names: list[str], query: str, stem: str, suffix: str, vector: str) -> str:
    module, owner = FAMILIES[stem]
    words = re.sub(r"\B([A-Z])", r"_\1", stem).lower()
    family, kind = f"{module}.{words.upper()}", f"gl.{TYPES[suffix]}"
    parameters = [f"{selector}: {'Integer' if selector == 'level' else 'GLenum'}" for selector in names[:-1]]
    selectors, last = f"({', '.join(names[:-1])}{',' * (len(names) == 2)})", names[-1]
    if query:
        body = f"{family}.query({module}.get_{words}, {selectors}, {kind}, {last})"
        return function(
            name, [*parameters, f"{last}: Data = None"], f"Return a parameter of {owner}.", body, "unlisted", "Any"
        )
    doc = f"Set a parameter of {owner}."
    if vector:
        body = f"{family}.vector({module}.set_{words}, {selectors}, {kind}, {last})"
        return function(name, [*parameters, f"{last}: Data"], doc, body, "capturing", "Action")
    body = f"{family}.scalar({module}.set_{words}, {selectors}, {last})"
    return function(name, [*parameters, f"{last}: {'Integer' if suffix == 'i' else 'Number'}"], doc, body, "command")


def _variants(commands: Registry) -> Iterator[str]:
    for name, names in commands.items():
        match = re.fullmatch(rf"gl(Get|)({'|'.join(FAMILIES)})([ifd])(v?)", name)
        if match and not name.startswith("glMaterial"):
            yield _family(name, names, *match.groups())
        elif match := re.fullmatch(r"gl(Load|Mult)(Transpose)?Matrix([fd])", name):
            load, transposed = match[1] == "Load", bool(match[2])
            doc = (
                f"{'Replace' if load else 'Multiply'} the current matrix, given {'rows' if transposed else 'columns'}."
            )
            body = f"transformation.matrix_action(m, gl.{TYPES[match[3]]}, load={load}, transposed={transposed})"
            yield function(name, ["m: Data"], doc, body, "capturing", "Action")
    for stem in ("Light", "TexParameter"):
        yield _family(f"gl{stem}", commands[f"gl{stem}fv"], "", stem, "f", "v")
    for stem, kind in QUERY_TYPES.items():
        for name in (f"glGet{stem}v", f"glGet{stem}"):
            body = f"queries.get(pname, gl.{kind}, data)"
            yield function(
                name, ["pname: GLenum", "data: Data = None"], "Return a piece of state.", body, "unlisted", "Any"
            )


def _array_forms() -> Iterator[str]:
    """PyOpenGL's own names, which are not in the registry."""

    def forms(base: str, suffixes: str, parameters: list[str], body: str, result: str = "None") -> Iterator[str]:
        for suffix in suffixes.split():
            kind = TYPES[suffix]
            text = body.format(name=f'"{base}{suffix}"', base=base, kind=f"gl.{kind}")
            yield function(base + suffix, parameters, f"As {base}, for an array of {kind}.", text, result=result)

    array, images = ["array: Data"], "b ub s us i ui f"
    sized = "array_forms.point_with_size({name}, array_pointers.{base}, {kind}, array)"
    yield from forms("glVertexPointer", "s i f d", array, sized)
    yield from forms("glTexCoordPointer", "s i f d", array, sized)
    yield from forms("glColorPointer", f"{images} d", array, sized)
    yield from forms("glNormalPointer", "b s i f d", array, "array_pointers.{base}({kind}, 0, array)")
    yield from forms("glIndexPointer", "ub s i f d", array, "array_pointers.{base}({kind}, 0, array)")
    yield from forms("glEdgeFlagPointer", "b", array, "array_pointers.{base}(0, array)")
    body = "array_forms.draw_elements({name}, array_draws.{base}, mode, {kind}, indices)"
    yield from forms("glDrawElements", "ub us ui", ["mode: int", "indices: Data"], body)
    parameters = [*typed(["x", "y", "width", "height", "format"], "int"), "array: Data = None"]
    yield from forms(
        "glReadPixels", images, parameters, "pixels.{base}(x, y, width, height, format, {kind}, array)", "Any"
    )
    parameters = [*typed(["target", "level", "format"], "int"), "array: Data = None"]
    yield from forms(
        "glGetTexImage", images, parameters, "texture_images.{base}(target, level, format, {kind}, array)", "Any"
    )
    shape = "width, height, array = array_forms.image({name}, array, {kind})\n    "
    parameters = [*typed(["target", "level", "internalformat", "border", "format"], "int"), *array]
    body = "texture_images.{base}(target, level, internalformat, width, height, border, format, {kind}, array)"
    yield from forms("glTexImage2D", images, parameters, shape + body)
    parameters = [*typed(["target", "level", "xoffset", "yoffset", "format"], "int"), *array]
    body = "texture_images.{base}(target, level, xoffset, yoffset, width, height, format, {kind}, array)"
    yield from forms("glTexSubImage2D", images, parameters, shape + body)


def variant_functions(commands: Registry) -> str:
    return "".join([*_variants(commands), *_array_forms()])
