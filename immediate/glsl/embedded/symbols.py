"""What is known of a shader's names and expressions while it is read, and the declarations that come of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from immediate.glsl.embedded.arithmetic import Number

Known = tuple[Number, ...] | None  # The components of a constant scalar, vector or array of scalars.


@dataclass(eq=False, slots=True)
class Variable:
    """Or the name of a type. `name` is always the one in the output."""

    name: str
    type: str
    line: int = 0
    names_type: bool = False
    constant: bool = False  # It may stand in a constant expression.
    known: Known = None
    least_length: int = 1  # Of an unsized array, by its constant indices.
    varying_index: bool = False  # Some index into it is not constant.
    # These are for globals only.
    storage: str = ""
    mentioned: bool = True  # Its name stands somewhere besides its declaration.
    qualifiers: frozenset[str] = frozenset()  # The others, without layout.
    layout: dict[str, str] = field(default_factory=dict)
    initialiser: str = ""
    constant_initialiser: bool = False


class Choice(NamedTuple):
    """An index into an array of samplers that is not constant."""

    variable: str  # It stands in the index's place.
    expression: str
    length: int


@dataclass(slots=True)
class Value:
    """An expression, which is the words from `start` to before `end`."""

    type: str
    start: int
    end: int
    constant: bool = False
    known: Known = None
    variable: Variable | None = None  # If it is only a name.
    indices: tuple[Value, ...] = ()  # Those within a name such as a[i].b[j] that are not constant.
    choice: Choice | None = None
    sequence: bool = False  # A constructor would take it for several arguments.


class Struct(NamedTuple):
    name: str
    line: int
    members: dict[str, str]
    text: str
    samplers: dict[str, str]  # The types that have stand-ins, by paths such as ".inner.image".


class Block(NamedTuple):
    name: str
    line: int
    members: dict[str, str]
    text: str
    instance: str


class Parameter(NamedTuple):
    direction: str
    type: str
    name: str
    constant: bool


class Signature(NamedTuple):
    name: str
    types: tuple[str, ...]


class Function(NamedTuple):
    name: str
    line: int
    result: str
    parameters: tuple[Parameter, ...]
    body: str = ""  # A prototype has none.
    calls: tuple[Signature, ...] = ()

    @property
    def signature(self) -> Signature:
        return Signature(self.name, tuple(parameter.type for parameter in self.parameters))


class Support(NamedTuple):
    """A declaration of our own that rewritten code needs. It is the same in any shader that has it."""

    name: str
    text: str


Declaration = Variable | Struct | Block | Function | Support
