"""An assembly program once it is parsed."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from immediate.glsl.assembly.bindings import Vector
from immediate.glsl.assembly.instructions import Target


@dataclass(eq=False)
class Array:
    vectors: list[Vector]


class Element(NamedTuple):
    """One of an array, by relative addressing."""

    array: Array
    address: Vector
    offset: int


class Operand(NamedTuple):
    register: Vector | Element
    sign: str
    swizzle: tuple[str, ...]  # One, four or none of x, y, z and w. An extended one may also have 0, 1 and signs.


class Instruction(NamedTuple):
    name: str
    saturated: bool
    destination: Vector | None
    mask: str
    operands: list[Operand]
    unit: int  # Of a lookup.


@dataclass
class Syntax:
    vertex: bool
    options: set[str] = field(default_factory=set)
    instructions: list[Instruction] = field(default_factory=list)
    # These dictionaries are ordered sets.
    temporaries: dict[Vector, None] = field(default_factory=dict)
    addresses: dict[Vector, None] = field(default_factory=dict)
    attributes: dict[Vector, None] = field(default_factory=dict)
    parameters: dict[Vector, None] = field(default_factory=dict)
    relative_arrays: dict[Array, None] = field(default_factory=dict)
    targets: dict[int, Target] = field(default_factory=dict)  # By texture image unit.
