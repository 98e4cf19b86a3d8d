"""Parse an assembly program, and apply its semantic restrictions (sections 2.14.2 and 3.11.2 of the specifications).

There is no recursion here, since nothing in the grammar nests.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from immediate.errors import AssemblyError
from immediate.glsl.assembly.bindings import Vector, bindings_for
from immediate.glsl.assembly.instructions import (
    FRAGMENT_OPERATIONS,
    LOOKUPS,
    SHADOW_TARGETS,
    TARGETS,
    VERTEX_OPERATIONS,
)
from immediate.glsl.assembly.limits import TEXT_LENGTH, Limits, Resources
from immediate.glsl.assembly.scanner import Scanner, Token
from immediate.glsl.assembly.syntax import Array, Element, Instruction, Operand, Syntax
from immediate.glsl.assembly.usage import reserved_by, usage_of

# Of the options in a group, a program may have one.
_VERTEX_OPTIONS = [("ARB_position_invariant",)]
_FRAGMENT_OPTIONS = [
    ("ARB_fog_exp", "ARB_fog_exp2", "ARB_fog_linear"),
    ("ARB_precision_hint_fastest", "ARB_precision_hint_nicest"),
    ("ARB_draw_buffers",),
    ("ARB_fragment_program_shadow",),
    ("ARB_fragment_coord_origin_upper_left",),
    ("ARB_fragment_coord_pixel_center_integer",),
]
_DECLARATIONS = ("ALIAS", "ATTRIB", "OUTPUT", "PARAM", "TEMP")
_AS_AXES = str.maketrans("rgba", "xyzw")
_MOST_ELEMENTS = 1 << 16  # In all arrays together. A range makes many from a few characters.


class _Variable(NamedTuple):
    kind: str  # The word that declares it.
    value: Vector | Array


def _constant(values: list[float]) -> Vector:
    with np.errstate(over="ignore"):
        return Vector("", constant=tuple(np.array(values, np.float32).tolist()))


class _Parser:
    def __init__(self, text: str, vertex: bool, limits: Limits) -> None:
        header = "!!ARBvp1.0" if vertex else "!!ARBfp1.0"
        if not text.startswith(header):
            raise AssemblyError(0, f"a program for this target must start with {header}")
        self.scanner, self.syntax, self.limits = Scanner(text, len(header)), Syntax(vertex), limits
        self.variables: dict[str, _Variable] = {}
        self.elements = 0
        self.inputs = "vertex" if vertex else "fragment"
        self.alphabets: tuple[str, ...] = ("xyzw",) if vertex else ("xyzw", "rgba")
        self.operations = VERTEX_OPERATIONS if vertex else FRAGMENT_OPERATIONS
        self.declarations = (*_DECLARATIONS, "ADDRESS") if vertex else _DECLARATIONS
        self.opcodes = {*self.operations, *(f"{name}_SAT" for name in self.operations if not vertex)} - {"KIL_SAT"}
        self.reserved = {*self.opcodes, *self.declarations, "END", "OPTION", "program", "result", "state", self.inputs}
        self.reserved |= set() if vertex else {"texture"}
        while self.scanner.accept("OPTION"):
            self.option(_VERTEX_OPTIONS if vertex else _FRAGMENT_OPTIONS)
        self.bindings = bindings_for(vertex, frozenset(self.syntax.options))

    def option(self, groups: Sequence[tuple[str, ...]]) -> None:
        token = self.scanner.take()
        group = next((group for group in groups if token.text in group), None)
        if group is None:
            raise token.error(f"{token} is not an option of {self.inputs} programs")
        if rivals := self.syntax.options.intersection(group) - {token.text}:
            raise token.error(f"the option {token.text} cannot be used with {rivals.pop()}")
        self.syntax.options.add(token.text)
        self.scanner.expect(";")

    def statements(self) -> None:
        while self.scanner.token.text != "END":
            if self.scanner.token.text in self.declarations:
                self.declaration(self.scanner.take().text)
            else:
                self.instruction()
            self.scanner.expect(";")

    # Declarations.

    def new_name(self) -> str:
        token = self.scanner.token
        if token.kind != "name":
            raise self.scanner.unexpected("a name")
        if token.text in self.reserved or token.text in self.variables:
            raise token.error(f"{token} is {'a reserved word' if token.text in self.reserved else 'declared already'}")
        return self.scanner.take().text

    def variable(self, kinds: tuple[str, ...], expected: str) -> Vector | Array:
        token = self.scanner.token
        if token.text not in self.variables and token.kind == "name" and token.text not in self.reserved:
            raise token.error(f"{token} has not been declared")
        if token.text not in self.variables or self.variables[token.text].kind not in kinds:
            raise self.scanner.unexpected(expected)
        return self.variables[self.scanner.take().text].value

    def declaration(self, kind: str) -> None:
        name = self.new_name()
        if kind in ("TEMP", "ADDRESS"):
            self.register(kind, name)
            while self.scanner.accept(","):
                self.register(kind, self.new_name())
        elif kind == "PARAM" and self.scanner.accept("["):
            self.variables[name] = _Variable(kind, self.array())
        else:
            self.scanner.expect("=")
            if kind == "ALIAS":
                other = self.scanner.token.text
                self.variable(self.declarations, "a variable")
                self.variables[name] = self.variables[other]
            elif kind == "PARAM":
                self.variables[name] = _Variable(kind, self.parameters()[0])
            else:
                self.variables[name] = _Variable(kind, self.attribute() if kind == "ATTRIB" else self.result())

    def register(self, kind: str, name: str) -> None:
        declared = self.syntax.temporaries if kind == "TEMP" else self.syntax.addresses
        register = Vector(f"{kind.lower()}{len(declared)}")
        declared[register], self.variables[name] = None, _Variable(kind, register)

    def array(self) -> Array:
        scanner, stated = self.scanner, self.scanner.token
        size = 0 if stated.text == "]" else scanner.integer(1, self.limits.resources.parameters)
        for text in "]={":
            scanner.expect(text)
        vectors: list[Vector] = []
        while not vectors or scanner.accept(","):
            vectors += self.parameters(several=True)
            if self.elements + len(vectors) > _MOST_ELEMENTS:
                raise scanner.token.error(f"the arrays exceed the limit of {_MOST_ELEMENTS:,} elements in all")
        self.elements += len(vectors)
        if size not in (0, len(vectors)) and scanner.token.text == "}":
            raise scanner.token.error(f"the array's size is {size}, but it is given {len(vectors)} elements")
        scanner.expect("}")
        return Array(vectors)

    # Bindings.

    def attribute(self) -> Vector:
        token = self.scanner.token
        if token.text != self.inputs:
            raise self.scanner.unexpected(f"'{self.inputs}'")
        [vector] = self.bindings.read(self.scanner)
        if any(other != vector and other.generic == vector.generic >= 0 for other in self.syntax.attributes):
            raise token.error(
                f"vertex.attrib[{vector.generic}] cannot be used together with the conventional "
                "attribute that it aliases"
            )
        self.syntax.attributes[vector] = None
        return vector

    def result(self) -> Vector:
        if self.scanner.token.text != "result":
            raise self.scanner.unexpected("'result'")
        return self.bindings.read(self.scanner)[0]

    def signed_number(self) -> float:
        return (-1 if self.scanner.sign() else 1) * self.scanner.number()

    def parameters(self, several: bool = False) -> list[Vector]:
        scanner = self.scanner
        if scanner.token.text in ("state", "program"):
            vectors = self.bindings.read(scanner, several)
        elif scanner.accept("{"):
            values = [self.signed_number()]
            while len(values) < 4 and scanner.accept(","):
                values.append(self.signed_number())
            scanner.expect("}")
            vectors = [_constant(values + [0.0, 0.0, 0.0, 1.0][len(values) :])]
        else:
            vectors = [_constant([self.signed_number()] * 4)]
        self.syntax.parameters |= dict.fromkeys(vectors)
        return vectors

    # Instructions.

    def address(self) -> Vector:
        register = self.variable(("ADDRESS",), "an address register")
        assert isinstance(register, Vector)
        self.scanner.expect(".")
        self.scanner.expect("x")
        return register

    def element(self, array: Array, name: Token) -> Vector | Element:
        scanner = self.scanner
        if not (self.syntax.vertex and scanner.token.kind == "name"):
            return array.vectors[scanner.integer(0, len(array.vectors) - 1)]
        address, offset = self.address(), 0
        if scanner.token.text in ("+", "-"):  # The grammar stops at 63 and 64. Drivers do not, and programs rely on it.
            offset = (-1 if scanner.sign() else 1) * scanner.integer(0, _MOST_ELEMENTS)
        if array not in self.syntax.relative_arrays:
            self.syntax.relative_arrays[array] = None
            bound = [vector for each in self.syntax.relative_arrays for vector in each.vectors]
            state = [vector for vector in bound if not vector.constant]
            if len(set(state)) < len(state):
                raise name.error("the arrays that relative addressing reads must not bind the same state twice")
            if len(bound) > (most := self.limits.resources.parameters):
                raise name.error(f"the program exceeds GL_MAX_PROGRAM_PARAMETERS_ARB, which is {most}")
        return Element(array, address, offset)

    def source(self) -> Vector | Element:
        scanner, token = self.scanner, self.scanner.token
        if token.text == self.inputs:
            return self.attribute()
        if token.text in ("state", "program", "{") or token.kind == "number":
            return self.parameters()[0]
        value = self.variable(("ATTRIB", "PARAM", "TEMP"), "an attribute, a parameter or a temporary")
        if isinstance(value, Vector):
            return value
        scanner.expect("[")
        element = self.element(value, token)
        scanner.expect("]")
        return element

    def components(self, pattern: str, expected: str) -> str:
        """Take components from one alphabet, and return them as x, y, z and w."""
        text = self.scanner.token.text
        axes = text.translate(_AS_AXES)
        if not (text and any(set(text) <= set(each) for each in self.alphabets) and re.fullmatch(pattern, axes)):
            raise self.scanner.unexpected(expected)
        self.scanner.take()
        return axes

    def extended_swizzle(self) -> tuple[str, ...]:
        selectors, alphabets = [], self.alphabets
        for _ in range(4):
            self.scanner.expect(",")
            sign = self.scanner.sign()
            text = self.scanner.one_of({*"01", *"".join(alphabets)}, f"0, 1 or one of {' or '.join(alphabets)}")
            alphabets = tuple(each for each in alphabets if text in f"01{each}")
            selectors.append(sign + text.translate(_AS_AXES))
        return tuple(selectors)

    def operand(self, form: str) -> Operand:
        if form == "x":
            return Operand(self.source(), "", self.extended_swizzle())
        sign, register = self.scanner.sign(), self.source()
        if form == "s":
            if not self.scanner.accept("."):
                raise self.scanner.unexpected("one component of a scalar operand, such as .x")
            return Operand(register, sign, (self.components(".", "one component"),))
        swizzle = self.components(".|....", "one component or four") if self.scanner.accept(".") else ""
        return Operand(register, sign, tuple(swizzle * 4)[:4])

    def destination(self) -> tuple[Vector, str]:
        is_result = self.scanner.token.text == "result"
        register = self.result() if is_result else self.variable(("TEMP", "OUTPUT"), "a temporary or a result")
        assert isinstance(register, Vector)
        expected = "a write mask with its components in order, such as .xyw"
        return register, self.components("x?y?z?w?", expected) if self.scanner.accept(".") else ""

    def image_unit(self) -> int:
        scanner, unit = self.scanner, 0
        scanner.expect(",")
        scanner.expect("texture")
        if scanner.accept("["):
            unit = scanner.integer(0, self.limits.image_units - 1)
            scanner.expect("]")
        scanner.expect(",")
        token = scanner.token
        targets = TARGETS | (SHADOW_TARGETS if "ARB_fragment_program_shadow" in self.syntax.options else {})
        target = targets[scanner.one_of(targets, " or ".join(targets))]
        if self.syntax.targets.setdefault(unit, target) != target:
            raise token.error(f"texture[{unit}] is already sampled with another target")
        return unit

    def instruction(self) -> None:
        name, _, saturated = self.scanner.one_of(self.opcodes, "an instruction, a declaration or END").partition("_")
        destination, mask = (
            (None, "") if name == "KIL" else (self.address(), "") if name == "ARL" else self.destination()
        )
        operands = []
        for form in self.operations[name].operands:
            if destination:
                self.scanner.expect(",")
            operands.append(self.operand(form))
        unit = self.image_unit() if name in LOOKUPS else 0
        self.syntax.instructions.append(Instruction(name, bool(saturated), destination, mask, operands, unit))


def parse(text: str, vertex: bool, limits: Limits) -> tuple[Syntax, Resources]:
    """Return a program and what it uses, or raise AssemblyError. Each character of `text` stands for a byte."""
    if len(text) > TEXT_LENGTH:
        raise AssemblyError(TEXT_LENGTH, f"the program exceeds the limit of {TEXT_LENGTH:,} bytes")
    parser = _Parser(text, vertex, limits)
    parser.statements()
    usage, reserved = usage_of(parser.syntax), reserved_by(parser.syntax.options)
    for name, used, most, taken in zip(Resources._fields, usage, limits.resources, reserved, strict=True):
        if used > most - taken:
            cause = f"the program exceeds GL_MAX_PROGRAM_{name.upper()}_ARB, which is {most}"
            raise AssemblyError(len(text), cause + f", of which its OPTION reserves {taken}" * bool(taken))
    return parser.syntax, usage
