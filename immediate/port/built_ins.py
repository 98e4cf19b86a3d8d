"""Old GLSL's built-in uniforms, other than the two matrices, as ordinary ones with the values that a draw had."""

from __future__ import annotations

import functools
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline
from immediate.glsl import layout, sources
from immediate.port import matrices
from immediate.port.literals import array, identifier, vector

_FLOATS = {"float": 1, "vec3": 3, "vec4": 4, "mat3": 12, "mat4": 16}


class Member(NamedTuple):
    type: str
    start: int  # In floats.
    length: int  # 0 if it is not an array.


class Layout(NamedTuple):
    members: dict[str, Member]
    size: int


def _lay_out(text: str, structs: dict[str, Layout]) -> Layout:
    """By the rules of std140."""
    members, at = {}, 0
    for type, names in re.findall(r"(\w+) ([^;]+);", text):
        size = structs[type].size if type in structs else _FLOATS[type]
        for name, length in re.findall(r"(\w+)(?:\[(\d+)\])?", names):
            at += -at % 4 * (type != "float")
            members[name] = Member(type, at, int(length or 0))
            at += size * (members[name].length or 1)
    return Layout(members, at + -at % 4)


@functools.cache
def _layouts() -> dict[str, Layout]:
    found: dict[str, Layout] = {}
    for name, text in re.findall(r"(?:struct|uniform) (\w+) \{(.*?)\}", sources.source("built_in_state.glsl"), re.S):
        found[name] = _lay_out(text, found)
    return found


def _value(type: str, floats: Array) -> str:
    return (
        matrices.projection(floats[:16].reshape(4, 4).T.astype(float))
        if type == "mat4"
        else vector(floats[: _FLOATS[type]])
    )


class BuiltIn(NamedTuple):
    type: str
    length: int
    floats: Array

    def declarations(self, name: str, count: int, words: Container[str]) -> Iterator[str]:
        """A struct keeps only the members that are among the words of the shaders."""
        type = self.type
        if type in _layouts():
            members = [f"    {each.type} {word};\n" for word, each in _layouts()[type].members.items() if word in words]
            type = f"Old{type[3:].removesuffix('Parameters')}"
            yield f"struct {type} {{\n{''.join(members or ['    float unused;'])}}};"
        yield f"uniform {type} {name}{f'[{count}]' * bool(self.length)};"

    def values(self, name: str, count: int, words: Container[str]) -> Iterator[tuple[str, str]]:
        if self.type not in _layouts():
            yield name, array([_value(self.type, self.floats[n * _FLOATS[self.type] :]) for n in range(count)])
            return
        struct = _layouts()[self.type]
        for n in range(count):
            for word, member in struct.members.items():
                if word in words:
                    value = _value(member.type, self.floats[n * struct.size + member.start :])
                    yield f"{name}{f'[{n}]' * bool(self.length)}.{word}", value


def built_in(word: str, pipeline: Pipeline) -> BuiltIn | None:
    """Look up a name such as im_LightSource."""
    for number, block in enumerate(layout.UNIFORM_BLOCKS):
        if block in layout.BUILT_IN_BLOCKS and (member := _layouts()[f"im_{block}"].members.get(word)):
            floats = np.frombuffer(bytes(pipeline.blocks[number].data), np.float32)
            return BuiltIn(member.type, member.length, floats[member.start :])
    return None


def plain_name(word: str) -> str:
    return identifier(word.removeprefix("im_"))
