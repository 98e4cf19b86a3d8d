"""GLSL ES has no initialisers for uniforms, so a vertex shader works out their values for transform feedback."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from immediate.glsl.embedded.shaders import Shader
from immediate.glsl.embedded.shapes import vector
from immediate.glsl.embedded.symbols import Struct, Variable
from immediate.glsl.embedded.writing import PRECISIONS, VERSION, declarator
from immediate.glsl.types import TYPES


def initialised_uniforms(shader: Shader) -> list[str]:
    variables = (each for each in shader.declarations if isinstance(each, Variable))
    return [each.name for each in variables if each.storage == "uniform" and each.initialiser]


def _bits(expression: str, enum: int) -> str:
    type = TYPES[enum]
    function = "floatBitsToUint" if type.scalar == "float" else vector("uint", type.rows)
    return f"uvec4({function}({expression}){', 0u' * (4 - type.rows)})"


def _constants(shader: Shader) -> str:
    """Return what a constant expression may name, as local declarations."""
    text = ""
    for each in shader.declarations:
        if isinstance(each, Struct):
            text += each.text
        elif isinstance(each, Variable) and each.initialiser and each.storage in ("const", "uniform"):
            text += f" const {declarator(each.type, each.name)} ={each.initialiser};"
    return text


def write_initial_values(shaders: Iterable[Shader], vectors: Sequence[tuple[str, int]]) -> str:
    """Each shader has a scope of its own, since two of them may mean different things by one name."""
    cases: dict[str, str] = {}
    for number, (expression, enum) in enumerate(vectors):
        root = re.split(r"\W", expression)[0]
        cases[root] = cases.get(root, "") + f"\nif (gl_VertexID == {number}) im_Value = {_bits(expression, enum)};"
    scopes = ""
    for shader in shaders:
        if own := "".join(cases.pop(name, "") for name in initialised_uniforms(shader)):
            scopes += f"{{{_constants(shader)}{own}\n}}\n"
    start = "gl_Position = vec4(0.0); gl_PointSize = 1.0; im_Value = uvec4(0u);"
    return f"{VERSION}{PRECISIONS}\nflat out uvec4 im_Value;\nvoid main() {{ {start}\n{scopes}}}\n"
