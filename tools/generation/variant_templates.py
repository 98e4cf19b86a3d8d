"""What generate.py writes for the typed variants of the commands that are plain Python."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from generation.pyopengl_templates import pyopengl_forms
from generation.templates import TYPES, Registry, function, typed

VARIANT_IMPORTS = """\
from __future__ import annotations

from typing import Any

from immediate.generated import constants as gl
from immediate.binding.arguments import Boolean, Data, GLenum, Integer, Number, Unsigned
from immediate.core.commands import array_draws, array_pointers, evaluator_maps, evaluators, families, fog
from immediate.binding import array_forms
from immediate.core.commands import generic_attributes, lighting, pixel_drawing, pixel_transfer, pixels, queries
from immediate.core.commands import raster_position
from immediate.core.commands import rasterization, texture_environment, texture_images, texture_objects, texture_queries
from immediate.core.commands import packed_attributes, sampler_objects, transformation, uniforms
from immediate.glsl import layout
from immediate.core.commands.rules import Action, capturing, capturing_anywhere, command, command_anywhere, unlisted
from immediate.core.commands.rules import setting, shortcut, unlisted_anywhere, vector_setting
from immediate.core.shortcuts import SameTextureParameter, WholeMatrix
"""

# Commands with a named parameter: the module that has their rules, and what the parameter belongs to.
FAMILIES = {
    "Light": ("lighting", "a light"),
    "LightModel": ("lighting", "the light model"),
    "Material": ("lighting", "a material"),
    "PointParameter": ("rasterization", "points"),
    "VertexAttrib": ("generic_attributes", "a generic attribute"),
    "Fog": ("fog", "the fog"),
    "TexParameter": ("texture_objects", "the bound texture"),
    "SamplerParameter": ("sampler_objects", "a sampler object"),
    "TexLevelParameter": ("texture_queries", "one level of the bound texture"),
    "TexEnv": ("texture_environment", "the texture environment"),
    "TexGen": ("texture_environment", "texture coordinate generation"),
}
# The decorators of a family's scalar form and its vector form, where they are not the usual ones.
DECORATORS = {
    **dict.fromkeys(
        ("Light", "LightModel", "PointParameter", "Fog", "TexEnv", "TexGen"), ("setting", "vector_setting")
    ),
    "TexParameter": ("shortcut(SameTextureParameter())\n@command", "capturing"),
}
QUERY_TYPES = {"Boolean": "GL_UNSIGNED_BYTE", "Integer": "GL_INT", "Float": "GL_FLOAT", "Double": "GL_DOUBLE"}
# Commands that take a few coordinates: what serves them, the end of their decorator's name, and what they do.
PLACES = {
    "RasterPos": ("raster_position.set_raster_pos", "", "Set the raster position, as if it were a vertex."),
    "WindowPos": ("raster_position.set_window_pos", "", "Set the raster position, in window coordinates."),
    "EvalCoord": ("evaluators.evaluate_at", "_anywhere", "Give the vertex that the enabled maps have at a place."),
}
# Attributes that can be packed into one word: the slot, and whether the numbers are normalized.
PACKED = {
    "Vertex": ("layout.POSITION", False),
    "Normal": ("layout.NORMAL", True),
    "Color": ("layout.COLOR", True),
    "SecondaryColor": ("layout.SECONDARY_COLOR", True),
    "TexCoord": ("layout.TEXTURE_COORDINATE", False),
    "MultiTexCoord": ("packed_attributes.unit_slot(texture)", False),
    "VertexAttrib": ("generic_attributes.generic_slot(index)", "normalized"),
}
# The commands on texture images: what each does.
IMAGES = {
    "TexImage": "Define one level of the bound texture. With no pixels, its texels are zero.",
    "TexSubImage": "Replace part of one level of the bound texture.",
    "CopyTexImage": "Define one level of the bound texture from the framebuffer.",
    "CopyTexSubImage": "Replace part of one level of the bound texture from the framebuffer.",
    "CompressedTexImage": "Define one level of the bound texture from compressed blocks. Their size may be left out.",
    "CompressedTexSubImage": "Replace compressed blocks in one level of the bound texture. Their size may be left out.",
}
# By a parameter's name: its annotation, where that is not Integer.
ANNOTATIONS = {
    **dict.fromkeys(("target", "internalformat", "format", "type", "map", "query"), "GLenum"),
    **{"pixels": "Data", "imageSize": "Data", "data": "Data = None", "transpose": "Boolean", "program": "Unsigned"},
}

Template = Callable[..., str]
TEMPLATES: dict[str, Template] = {}


def template(pattern: str) -> Callable[[Template], Template]:
    """Use a function for the commands that match. It gets the name, the parameters' names, and the groups."""
    return lambda write: TEMPLATES.setdefault(pattern, write)


def annotated(names: list[str]) -> list[str]:
    return [f"{name}: {ANNOTATIONS.get(name, 'Integer')}" for name in names]


def numbers(names: list[str], suffix: str) -> list[str]:
    return typed(names, "Number" if suffix in "fd" else "Integer")


def snake_case(stem: str) -> str:
    return re.sub(r"\B([A-Z])", r"_\1", stem).lower()


def query(name: str, parameters: list[str], doc: str, body: str) -> str:
    return function(name, parameters, doc, body, "unlisted", "Any")


def capturing(name: str, parameters: list[str], doc: str, body: str) -> str:
    return function(name, parameters, doc, body, "capturing", "Action")


@template(rf"gl(Get|(?!Material|VertexAttrib))({'|'.join(FAMILIES)})(I?u?[ifd])(v?)")
def _family(name: str, names: list[str], get: str, stem: str, suffix: str, vector: str) -> str:
    unscaled, suffix = "_i" * suffix.startswith("I"), suffix.removeprefix("I")
    (module, owner), words = FAMILIES[stem], snake_case(stem)
    family, kind = f"{module}.{(words + unscaled).upper()}", f"gl.{TYPES[suffix]}"
    parameters = [f"{selector}: {'Integer' if selector == 'level' else 'GLenum'}" for selector in names[:-1]]
    selectors, last = f"({', '.join(names[:-1])}{',' * (len(names) == 2)})", names[-1]
    if get:
        body = f"{family}.query({module}.get_{words}{unscaled}, {selectors}, {kind}, {last})"
        return query(name, [*parameters, f"{last}: Data = None"], f"Return a parameter of {owner}.", body)
    doc = f"Set a parameter of {owner}."
    for_scalar, for_vector = DECORATORS.get(stem, ("command", "capturing"))
    if vector:
        body = f"{family}.vector({module}.set_{words}, {selectors}, {kind}, {last})"
        return function(name, [*parameters, f"{last}: Data"], doc, body, for_vector, "Action")
    body = f"{family}.scalar({module}.set_{words}, {selectors}, {last})"
    return function(name, [*parameters, *numbers([last], suffix)], doc, body, for_scalar)


@template(r"gl(Load|Mult)(Transpose|)Matrix([fd])")
def _matrix(name: str, names: list[str], verb: str, transposed: str, suffix: str) -> str:
    action, order = "Replace" if verb == "Load" else "Multiply", "rows" if transposed else "columns"
    doc = f"{action} the current matrix, given {order}."
    manner = f"load={verb == 'Load'}, transposed={bool(transposed)}"
    body = f"transformation.matrix_action(m, gl.{TYPES[suffix]}, {manner})"
    return function(name, ["m: Data"], doc, body, f"shortcut(WholeMatrix({manner}))\n@capturing", "Action")


@template(rf"glGet({'|'.join(QUERY_TYPES)})v?")
def _get(name: str, names: list[str], stem: str) -> str:
    body = f"queries.get(pname, gl.{QUERY_TYPES[stem]}, data)"
    return query(name, ["pname: GLenum", "data: Data = None"], "Return a piece of state.", body)


@template(rf"gl({'|'.join(PLACES)})(\d)([sifd])(v?)")
def _place(name: str, names: list[str], stem: str, count: str, suffix: str, vector: str) -> str:
    served, where, doc = PLACES[stem]
    if vector:
        body = f"families.spread({served}, {names[0]}, {count}, gl.{TYPES[suffix]})"
        return function(name, typed(names, "Data"), doc, body, f"capturing{where}", "Action")
    return function(name, numbers(names, suffix), doc, f"{served}({', '.join(names)})", f"command{where}")


@template(rf"gl({'|'.join(IMAGES)})\dD")
def _image(name: str, names: list[str], stem: str) -> str:
    # The offsets go to the shared code as one tuple, and the sides as another.
    arguments = re.sub(r"((?:[xyz]offset, )+)", r"(\1), ", ", ".join(names) + ", ")
    arguments = re.sub(r"((?:(?:width|height|depth), )+)", r"(\1), ", arguments)
    arguments = re.sub(r"(, \w+), \)", r"\1)", arguments).replace(", )", ",)").removesuffix(", ")
    body = f"texture_images.{snake_case(stem)}({arguments})"
    if stem.startswith("Copy"):
        return function(name, annotated(names), IMAGES[stem], body, "command")
    return capturing(name, annotated(names), IMAGES[stem], body)


@template(r"glMap([12])([fd])")
def _map(name: str, names: list[str], count: str, suffix: str) -> str:
    parameters = ["target: GLenum", *typed(names[1:4], "Data"), *typed(names[4:], "Data = None")]
    body = f"evaluator_maps.map_action(target, {count}, gl.{TYPES[suffix]}, ({', '.join(names[1:])}))"
    return capturing(name, parameters, "Define a map. The strides and orders may be left to the points' shape.", body)


@template(r"glMapGrid[12][fd]")
def _grid(name: str, names: list[str]) -> str:
    parameters = [f"{each}: {'Integer' if each.endswith('n') else 'Number'}" for each in names]
    axes = ", ".join(f"({', '.join(names[first : first + 3])})" for first in range(0, len(names), 3))
    doc = "Set the grid of glEvalMesh and glEvalPoint."
    return function(name, parameters, doc, f"evaluator_maps.set_grid({axes})", "command")


@template(r"glGet(Map|PixelMap|Uniform)(u?[sifd])v")
def _typed_query(name: str, names: list[str], stem: str, suffix: str) -> str:
    served, doc = {
        "Map": ("evaluator_maps.get_map", "Return a map's control points, orders or domain."),
        "PixelMap": ("pixel_transfer.get_map", "Return the entries of a pixel map."),
        "Uniform": ("uniforms.get_uniform", "Return the value of a uniform."),
    }[stem]
    body = f"{served}({', '.join(names)}, gl.{TYPES[suffix]})"
    return query(name, [*annotated(names[:-1]), f"{names[-1]}: Data = None"], doc, body)


@template(r"glPixelMap(u?[sif])v")
def _pixel_map(name: str, names: list[str], suffix: str) -> str:
    body = f"pixel_transfer.map_action({', '.join(names)}, gl.{TYPES[suffix]})"
    return capturing(name, [*annotated(names[:-1]), f"{names[-1]}: Data"], "Set the entries of a pixel map.", body)


@template(r"glUniform(Matrix|)(\d)(?:x(\d))?(ui|[if])(v?)")
def _uniform(name: str, names: list[str], matrix: str, size: str, rows: str | None, suffix: str, vector: str) -> str:
    doc, kind = "Set a uniform of the program in use.", f"gl.{TYPES[suffix]}"
    if not vector:
        body = f"uniforms.set_numbers(location, {kind}, {', '.join(names[1:])})"
        return function(name, ["location: Integer", *numbers(names[1:], suffix)], doc, body, "command")
    shape = f"({size}, {rows or size}), transpose" if matrix else f"(1, {size})"
    body = f"uniforms.array_action(location, count, value, {kind}, {shape})"
    return capturing(name, [*annotated(names[:-1]), "value: Data"], doc, body)


@template(r"glVertexAttribI(\d)(u?[bsi])(v?)")
def _integer_attribute(name: str, names: list[str], size: str, suffix: str, vector: str) -> str:
    values = names[1] if vector else f"[{', '.join(names[1:])}]"
    body = f"generic_attributes.integer_action(index, {values}, {size}, gl.{TYPES[suffix]})"
    parameters = ["index: Unsigned", *typed(names[1:], "Data" if vector else "Integer")]
    return function(name, parameters, "Set a generic attribute to integers.", body, "capturing_anywhere", "Action")


@template(rf"gl({'|'.join(PACKED)})P(\d)ui(v?)")
def _packed_attribute(name: str, names: list[str], stem: str, size: str, vector: str) -> str:
    kinds = {"index": "Unsigned", "normalized": "Boolean", names[-1]: "Data" if vector else "Unsigned"}
    slot, normalized = PACKED[stem]
    word = f"packed_attributes.first_word({names[-1]})" if vector else names[-1]
    body = f"packed_attributes.give({slot}, {size}, type, {normalized}, {word})"
    parameters = [f"{each}: {kinds.get(each, 'GLenum')}" for each in names]
    return function(name, parameters, f"As gl{stem}, with the numbers packed into one word.", body, "unlisted_anywhere")


@template(r"(gl(?:Color|EdgeFlag|Index|Normal|TexCoord|Vertex)Pointer)EXT")
def _counted_pointer(name: str, names: list[str], base: str) -> str:
    body = f"array_pointers.{base}({', '.join(each for each in names if each != 'count')})"
    return function(name, [*typed(names[:-1], "int"), "pointer: Data"], f"As {base}. The count is only a hint.", body)


def _variants(commands: Registry) -> Iterator[str]:
    shorter = {f"glGet{stem}": [""] for stem in QUERY_TYPES}  # PyOpenGL has these too.
    for name, names in (commands | shorter).items():
        for pattern, write in TEMPLATES.items():
            if match := re.fullmatch(pattern, name):
                yield write(name, names, *match.groups())
    for stem in ("Light", "TexParameter"):
        yield _family(f"gl{stem}", commands[f"gl{stem}fv"], "", stem, "f", "v")


def variant_functions(commands: Registry) -> str:
    return "".join([*_variants(commands), *pyopengl_forms()])
