"""GL_CLAMP under a program's own lookups, which core lacks: the shader must clamp the coordinate itself.

A lookup that names a sampler uniform is clamped as that uniform's texture asks. Any other has been handed its sampler,
through a function, a macro or a struct. Those all clamp the axes on which every sampler that is handed on agrees.
"""

from __future__ import annotations

import functools
import operator
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from immediate.generated import constants as gl
from immediate.glsl import sources
from immediate.glsl.layout import GRADED
from immediate.glsl.tokens import Token, Tokens, closers, insert_declarations, nesting, statements, texts, tokenize

_LOOKUP = re.compile(r"texture(Proj|)(Lod|Grad|)(Offset|)")
_UNFILTERED = ("textureSize", "texelFetch", "texelFetchOffset")
_COORDINATES = {
    **dict.fromkeys((gl.GL_TEXTURE_1D, gl.GL_TEXTURE_1D_ARRAY), "s"),
    **dict.fromkeys((gl.GL_TEXTURE_2D, gl.GL_TEXTURE_2D_ARRAY, gl.GL_TEXTURE_RECTANGLE), "st"),
    gl.GL_TEXTURE_3D: "stp",
}


class SamplerUniform(NamedTuple):
    name: str  # In the translated text, without any index or member.
    target: int
    units: Sequence[int]  # Of each element.


class _Lookup(NamedTuple):
    function: Token
    meaning: re.Match[str]  # The function's name, or that of the one which a macro stands for.
    arguments: list[list[Token]]

    @property
    def sampler(self) -> Token | None:
        return _named(self.arguments[0])


def _named(argument: list[Token]) -> Token | None:
    """Return the variable that an argument is, or is an element of."""
    outer = [token.text for depth, token in nesting(argument) if not depth]
    return argument[0] if outer and outer[1:] in ([], ["[", "]"]) else None


def _calls(
    words: list[Token], names: Mapping[str, object] | Sequence[str]
) -> Iterator[tuple[Token, list[list[Token]]]]:
    for start, end in closers(words).items():
        if start and words[start].text == "(" and words[start - 1].text in names:
            arguments: list[list[Token]] = [[]]
            for depth, token in nesting(words[start + 1 : end]):
                if token.text == "," and not depth:
                    arguments.append([])
                else:
                    arguments[-1].append(token)
            if len(arguments) > 1 and all(arguments):
                yield words[start - 1], arguments


def _lookups(tokens: Tokens) -> list[_Lookup]:
    meanings = {word: found for word in texts(tokens.words) if (found := _LOOKUP.fullmatch(word))}
    for words in map(texts, tokens.directives):
        if len(words) == 4 and words[1] == "define" and words[3] in meanings:
            meanings.setdefault(words[2], meanings[words[3]])
    # A shader's own function or macro may have one of those names.
    defined = {directive[2] for directive in tokens.directives if texts(directive[1:2]) == ["define"] and directive[2:]}
    return [
        _Lookup(function, meanings[function.text], arguments)
        for function, arguments in _calls(tokens.words, meanings)
        if function not in defined and not any("sampler" in word.text for word in arguments[0][:-1])
    ]


def handed_on(text: str) -> set[str]:
    """Return the words of a translated shader that stand anywhere but in a uniform's declaration or a lookup."""
    tokens = tokenize(text)
    plain = {lookup.sampler for lookup in _lookups(tokens)}
    plain |= {_named(arguments[0]) for _, arguments in _calls(tokens.words, _UNFILTERED)}
    plain |= {token for statement in statements(tokens.code) if "uniform" in texts(statement) for token in statement}
    return {token.text for token in tokens.words if token not in plain}


class Clamping:
    """How one program's lookups are clamped. `wanted` has the axes and GRADED for each unit that has GL_CLAMP."""

    functions = ("im_Confine", "im_ConfineProj")  # Those of shaders/confine.glsl that the frames must lend.

    def __init__(self, samplers: Sequence[SamplerUniform], indirect: set[str], wanted: Mapping[int, int]) -> None:
        # A unit has one sampler in the driver, so all the lookups that may read it must agree too.
        groups = [[each] for each in samplers if each.name not in indirect]
        groups.append([each for each in samplers if each.name in indirect])
        self.axes = {unit: wanted.get(unit, 0) & ~GRADED for each in samplers for unit in each.units}
        for each in samplers:
            unknown_size = each.target == gl.GL_TEXTURE_RECTANGLE and each.name in indirect
            for unit in each.units:
                self.axes[unit] &= 0 if unknown_size else (1 << len(_COORDINATES.get(each.target, ""))) - 1
        for group in groups * len(groups):
            self.axes |= dict.fromkeys(_units(group), self._shared(group))
        self._others = self._shared(groups.pop())
        self._direct = {each.name: each for (each,) in groups}
        self._graded = {unit for unit, bits in wanted.items() if bits & GRADED}

    def _shared(self, group: Sequence[SamplerUniform]) -> int:
        return functools.reduce(operator.and_, [self.axes[unit] for unit in _units(group)] or [0])

    def applied(self, text: str, stage: int) -> str:
        """Return a translated shader with its coordinates clamped."""
        version, rest = text.split("\n", 1)
        tokens = tokenize(rest)
        for lookup, sampler in [(each, "".join(texts(each.arguments[0]))) for each in _lookups(tokens)]:
            self._clamp(lookup, sampler, stage == gl.GL_FRAGMENT_SHADER)
        shared = re.findall(r"^(\w+ im_[^{;\n]+)", sources.source("confine.glsl"), re.MULTILINE)
        insert_declarations(tokens, "".join(f"{each};\n" for each in shared))
        return f"{version}\n{tokens}"

    def _clamp(self, lookup: _Lookup, sampler: str, has_derivatives: bool) -> None:
        uniform = self._direct.get(lookup.sampler.text if lookup.sampler else "")
        axes = self._shared([uniform]) if uniform else self._others
        if not axes:
            return
        rectangle = uniform is not None and uniform.target == gl.GL_TEXTURE_RECTANGLE
        size = f"vec3(textureSize({sampler}), 1.0)" if rectangle else "vec3(1.0)"
        first, last = lookup.arguments[1][0], lookup.arguments[1][-1]
        first.text = f"im_Confine{lookup.meaning[1]}({first.text}"
        last.text += f", {sources.call('bvec3', [bool(axes >> axis & 1) for axis in range(3)])}, {size})"
        simple = has_derivatives and len(lookup.arguments) == 2 and lookup.function.text == lookup.meaning[0]
        if simple and uniform and not rectangle and not self._graded.isdisjoint(uniform.units):
            lookup.function.text += "Grad"
            last.text += "".join(f", dFd{axis}(im_Place.{_COORDINATES[uniform.target]})" for axis in "xy")


def _units(group: Sequence[SamplerUniform]) -> list[int]:
    return [unit for each in group for unit in each.units]
