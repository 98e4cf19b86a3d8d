"""Keep apart the names that mean different things in two shaders of a stage, which only joining makes clash."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from immediate.glsl.embedded import shapes
from immediate.glsl.embedded.shaders import Shader, read_shader
from immediate.glsl.embedded.symbols import Block, Function, Struct, Variable
from immediate.glsl.names import WORD_PREFIX
from immediate.glsl.sources import Source


def _variables(shader: Shader) -> Iterator[str]:
    for each in shader.declarations:
        if isinstance(each, Block):
            yield from (each.name, *([each.instance] if each.instance else each.members))
        elif isinstance(each, Variable) and each.storage != "const":
            yield each.name


def read_apart(sources: Sequence[Source]) -> list[Shader]:
    """Variables keep their names. A function gives way to them, and a struct or a constant to anything."""
    shaders = [read_shader(source) for source in sources]
    variables = {name for shader in shaders for name in _variables(shader)}
    functions = {each.name for shader in shaders for each in shader.declarations if isinstance(each, Function)}
    meanings: dict[str, object] = dict.fromkeys(variables | functions)
    for number, source in enumerate(sources):
        renamed: dict[str, str] = {}
        for each in shaders[number].declarations:
            meaning: object
            if isinstance(each, Struct):
                meaning = [(name, type, renamed.get(shapes.element(type))) for name, type in each.members.items()]
            elif isinstance(each, Variable) and each.storage == "const":
                meaning = (each.type, each.known or number)
            else:
                if isinstance(each, Function) and each.name in variables:
                    renamed[each.name] = f"{WORD_PREFIX}{each.name}_function"
                continue
            if meanings.setdefault(each.name, meaning) != meaning:
                renamed[each.name] = f"{WORD_PREFIX}{each.name}_{number}"
        if renamed:
            shaders[number] = read_shader(source, tuple(renamed.items()))
    return shaders
