"""Put the shaders of one draw together from what its state needs, with a value for each uniform."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from immediate.binding.arguments import Array
from immediate.glsl import layout
from immediate.port import literals, matrices
from immediate.run.gathering import Source

DASH_START = -1  # The source of the one attribute that the program did not give: see lines.py.
_VERSION = "#version 330 core"


class Unportable(Exception):
    """A draw must be left out. The message says what it has."""


class VertexInput(NamedTuple):
    name: str
    type: str
    sources: tuple[Source, ...]  # Several for a matrix.
    steady: bool  # It is a uniform if all vertices have one value.


class EyePlaces(NamedTuple):
    """Positions in eye coordinates, which may read better in the world's."""

    places: tuple[tuple[float, ...], ...]


class Projection(NamedTuple):
    matrix: bytes


Value = str | EyePlaces | Projection  # The first is Python.


class Sources(NamedTuple):
    """Shaders whose inputs are yet to be declared."""

    name: str
    vertex: tuple[str, str]  # Before and after those.
    geometry: str
    fragment: str
    inputs: tuple[VertexInput, ...]
    modelview: str  # The name of that uniform, if there is one.

    def files(self, varying: Container[str]) -> dict[str, str]:
        """Return them by suffix. The steady inputs that are not `varying` become uniforms."""
        uniforms = [each for each in self.inputs if each.steady and each.name not in varying]
        head = "".join(f"\nuniform {each.type} {each.name};" for each in uniforms)
        inputs = "\n".join(f"in {each.type} {each.name};" for each in self.inputs if each not in uniforms)
        texts = {".vert": f"{self.vertex[0]}{head}\n\n{inputs}\n{self.vertex[1]}", ".geom": self.geometry}
        return {suffix: tidy(text) for suffix, text in (texts | {".frag": self.fragment}).items() if text}


def tidy(text: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"[ \t]+\n", "\n", text)).strip() + "\n"


def function(head: str, lines: Sequence[str]) -> str:
    return f"{head} {{\n" + "".join(f"    {line}\n" for line in lines) + "}"


@dataclass
class Stage:
    uniforms: dict[str, str] = field(default_factory=dict)  # The declaration of each.
    outputs: list[str] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    main: list[str] = field(default_factory=list)
    version: str = _VERSION
    own: tuple[str, str] | None = None  # The program's own text, before and after the place for `main`'s lines.

    def body(self, spell: Spelling) -> str:
        if self.own:
            return self.own[0] + spell("".join(f"    {line}\n" for line in self.main)) + self.own[1]
        return spell("\n\n".join([*self.functions, function("void main()", self.main)]))


class Spelling:
    """Changes our names that the program's own shaders have taken."""

    def __init__(self, taken: Collection[str]) -> None:
        self._taken = taken
        self.changes: dict[str, str] = {}

    def reserve(self, name: str, prefix: str) -> str:
        spelled = name
        while spelled in self._taken:
            self.changes[name] = spelled = prefix + spelled
        return spelled

    def __call__(self, text: str) -> str:
        return re.sub(r"(?<![.\w])\w+", lambda word: self.changes.get(word[0], word[0]), text) if self.changes else text


class Shaders:
    """Each method that declares something returns its name."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        self.vertex, self.geometry, self.fragment = Stage(), Stage(), Stage()
        self.words: list[str] = []  # Of the files' name.
        self.values: dict[str, Value] = {}
        self.varyings: dict[str, str] = {}  # The qualifiers and type of each.
        self.spell = Spelling(taken)
        self.own_inputs: list[VertexInput] = []  # The program's own vertex shader declares these.
        self._inputs: dict[str, VertexInput] = {}

    def uniform(self, stage: Stage, type: str, name: str, value: Value | list[str] | None, count: int = 1) -> str:
        """A list has the value of each element."""
        count = len(value) if isinstance(value, list) else count
        stage.uniforms[name] = f"uniform {type} {name}{f'[{count}]' * (count > 1)};"
        spelled = self.spell.reserve(name, "u_")
        if value is not None:
            self.values[spelled] = literals.array(value) if isinstance(value, list) else value
        return name

    def matrix(self, stage: Stage, name: str, matrix: Array) -> str:
        return self.uniform(stage, "mat4", name, matrices.projection(matrix))

    def modelview(self, stage: Stage) -> str:
        return self.uniform(stage, "mat4", "modelview", None)

    def projection(self, stage: Stage, matrix: Array) -> str:
        return self.uniform(stage, "mat4", "projection", Projection(matrix.astype(float).tobytes()))

    def input(self, type: str, name: str, source: Source, steady: bool = False) -> str:
        self._inputs.setdefault(name, VertexInput(self.spell.reserve(name, "in_"), type, (source,), steady))
        return name

    def position(self) -> str:
        return self.input("vec4", "position", layout.POSITION)

    def color(self) -> str:
        return self.input("vec4", "color", layout.COLOR, steady=True)

    def varying(self, type: str, name: str) -> str:
        self.spell.reserve(name, "old_")
        self.varyings.setdefault(name, type)
        return name

    def _declared(self, direction: str, suffix: str = "") -> list[str]:
        parts = [(*type.rpartition(" ")[::2], name) for name, type in self.varyings.items()]
        return [f"{qualifier} {direction} {type} {name}{suffix};".lstrip() for qualifier, type, name in parts]

    def _head(self, stage: Stage) -> str:
        return self.spell("\n".join([stage.version, "", *stage.uniforms.values()]))

    def _rest(self, stage: Stage, interface: Sequence[str]) -> str:
        return self.spell("\n".join([*interface, *stage.outputs])) + "\n\n" + stage.body(self.spell)

    def sources(self) -> Sources:
        geometry, fragment = "", f"{self._head(self.fragment)}\n\n{self._rest(self.fragment, self._declared('in'))}"
        if self.geometry.own:
            geometry = f"{self._head(self.geometry)}\n\n{self._rest(self.geometry, [])}"
        elif self.geometry.main:  # It hands each varying on under another name.
            passed = [*self._declared("in", "[]"), *(line.replace(" v_", " f_") for line in self._declared("out"))]
            geometry = f"{self._head(self.geometry)}\n\n{self._rest(self.geometry, passed)}"
            fragment = re.sub(r"\bv_", "f_", fragment)
        vertex = self._head(self.vertex), self._rest(self.vertex, self._declared("out"))
        moved = any("modelview" in stage.uniforms for stage in (self.vertex, self.geometry, self.fragment))
        name = "_".join(dict.fromkeys(self.words)) or "plain"
        inputs = tuple(sorted(self._inputs.values(), key=lambda each: each.sources != (layout.POSITION,)))
        return Sources(name, vertex, geometry, fragment, inputs, self.spell("modelview") * moved)
