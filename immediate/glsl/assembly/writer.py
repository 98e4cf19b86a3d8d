"""Write a parsed assembly program as a shader of GLSL's compatibility profile, which the translator takes from there.

Its parameters are old GLSL's built-in uniforms where there are such, and otherwise the elements of one uniform array.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np

from immediate.errors import AssemblyError, BuildError
from immediate.generated import constants as gl
from immediate.glsl.assembly.bindings import DEPTH, GENERIC, WINDOW_POSITION, Stored, Vector
from immediate.glsl.assembly.instructions import FRAGMENT_OPERATIONS, LOOKUPS, TARGETS, VERTEX_OPERATIONS
from immediate.glsl.assembly.limits import Limits, Resources
from immediate.glsl.assembly.parser import parse
from immediate.glsl.assembly.syntax import Array, Element, Instruction, Operand, Syntax
from immediate.glsl.pruning import prune
from immediate.glsl.sources import source
from immediate.glsl.translator import Translation, translate

_IMAGE = "im_assembly_image"
_THICKNESS = "gl_Fog.density * gl_FogFragCoord"
_CLEARNESS = {
    "ARB_fog_linear": "(gl_Fog.end - gl_FogFragCoord) * gl_Fog.scale",
    "ARB_fog_exp": f"exp(-{_THICKNESS})",
    "ARB_fog_exp2": f"exp(-{_THICKNESS} * {_THICKNESS})",
}


@dataclass(frozen=True, eq=False)
class AssemblyShader:
    translation: Translation
    usage: Resources
    samplers: dict[str, int]  # The unit for each uniform.
    uncompared_units: list[int]  # Those whose targets are not for shadows, and so ignore GL_TEXTURE_COMPARE_MODE.
    uniform: str  # The name of the array of parameters.
    constants: bytes  # That array, with zeros for the elements that are stored.
    stored: dict[Stored, int]  # The element for each.


def _number(value: float) -> str:
    return f"{value:.8e}" if math.isfinite(value) else "-" * (value < 0) + "intBitsToFloat(0x7F800000)"


class _Writer:
    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        self.operations = VERTEX_OPERATIONS if syntax.vertex else FRAGMENT_OPERATIONS
        self.uniform = f"im_assembly_{'vertex' if syntax.vertex else 'fragment'}_parameters"
        self.elements: list[tuple[float, ...]] = []
        self.stored: dict[Stored, int] = {}
        self.lines = [f"vec4 {each.glsl} = vec4(0);" for each in syntax.temporaries]
        self.lines += [f"int {each.glsl} = 0;" for each in syntax.addresses]
        self.names = {each: each.glsl for each in (*syntax.temporaries, *syntax.addresses)}
        self.results: dict[Vector, str] = {}
        # Those that the uniform can hold come first, so that each lies there in one piece.
        self.arrays = {each: self.in_uniform(each) for each in syntax.relative_arrays if self.fits_uniform(each)}
        self.arrays |= {each: self.in_variable(each) for each in syntax.relative_arrays if each not in self.arrays}

    def element_for(self, stored: Stored) -> str:
        if stored not in self.stored:
            self.stored[stored] = len(self.elements)
            self.elements.append((0, 0, 0, 0))
        return f"{self.uniform}[{self.stored[stored]}]"

    def fits_uniform(self, array: Array) -> bool:
        return all(vector.constant or len(vector.stored) == 1 for vector in array.vectors)

    def in_uniform(self, array: Array) -> tuple[str, int]:
        """Return the name of the GLSL array that holds an array, and where in that it starts."""
        start = len(self.elements)
        for vector in array.vectors:
            if vector.constant:
                self.elements.append(vector.constant)
            else:
                self.element_for(vector.stored[0])
        return self.uniform, start

    def in_variable(self, array: Array) -> tuple[str, int]:
        values = ", ".join(map(self.name_of, array.vectors))
        name = f"array{len(self.lines)}"
        self.lines.append(f"vec4 {name}[{len(array.vectors)}] = vec4[]({values});")
        return name, 0

    def value_of(self, vector: Vector) -> str:
        if vector.constant:
            return f"vec4({', '.join(map(_number, vector.constant))})"
        if vector.glsl == f"{GENERIC}0":
            return "gl_Vertex"
        if vector == WINDOW_POSITION and "ARB_fragment_coord_pixel_center_integer" in self.syntax.options:
            return f"{vector.glsl} - vec4(0.5, 0.5, 0, 0)"
        return vector.glsl.format(*map(self.element_for, vector.stored))

    def name_of(self, register: Vector | Element) -> str:
        """An attribute or a parameter gets a variable when it is first read."""
        if isinstance(register, Element):
            (name, start), last = self.arrays[register.array], len(register.array.vectors) - 1
            return f"{name}[{start} + clamp({register.address.glsl} + {register.offset}, 0, {last})]"
        if register not in self.names:
            self.names[register] = f"given{len(self.names)}"
            self.lines.append(f"vec4 {self.names[register]} = {self.value_of(register)};")
        return self.names[register]

    def destination(self, register: Vector) -> str:
        if register not in self.names and register not in self.results:
            self.results[register] = f"result{len(self.results)}"
            self.lines.append(f"vec4 {self.results[register]} = vec4(0, 0, 0, 1);")
        return self.results.get(register) or self.names[register]

    def operand(self, operand: Operand) -> str:
        name, swizzle = self.name_of(operand.register), "".join(operand.swizzle)
        if set(swizzle) <= set("xyzw"):
            return f"{operand.sign}{name}{'.' * bool(swizzle)}{swizzle}"
        parts = (each if each[-1] in "01" else f"{each[:-1]}{name}.{each[-1]}" for each in operand.swizzle)
        return f"vec4({', '.join(parts)})"

    def lookup(self, instruction: Instruction, coordinates: str) -> str:
        target = self.syntax.targets[instruction.unit]
        biased = instruction.name == "TXB" and "Rect" not in target.sampler  # A rectangle has one level.
        bias = f", ({coordinates}).w" * biased
        return f"{target.function}({_IMAGE}{instruction.unit}, ({coordinates}).{target.axes}{bias})"

    def instruction(self, instruction: Instruction) -> None:
        value = self.operations[instruction.name].glsl.format(*map(self.operand, instruction.operands))
        if instruction.destination is None:
            self.lines.append(f"killed = killed || {value};")
            return
        if instruction.name != "ARL":
            value = self.lookup(instruction, value) if instruction.name in LOOKUPS else f"vec4({value})"
        if instruction.saturated:
            value = f"clamp({value}, 0.0, 1.0)"
        name, mask = self.destination(instruction.destination), f".{instruction.mask}" * bool(instruction.mask)
        self.lines.append(f"{name}{mask} = {value}{mask};")

    def main(self) -> str:
        options = self.syntax.options
        for instruction in self.syntax.instructions:
            self.instruction(instruction)
        for result, name in self.results.items():
            for option in options.intersection(_CLEARNESS) if result != DEPTH else ():
                self.lines.append(f"{name} = im_assembly_fog({name}, {_CLEARNESS[option]});")
            self.lines.append(f"{result.glsl.format(name)};")
        if "ARB_position_invariant" in options:
            self.lines += ["gl_Position = ftransform();", "gl_ClipVertex = gl_ModelViewMatrix * gl_Vertex;"]
        if any(instruction.name == "KIL" for instruction in self.syntax.instructions):
            # Discarding only at the end keeps the derivatives of later lookups defined.
            self.lines = ["bool killed = false;", *self.lines, "if (killed) discard;"]
        return "\n".join(["void main() {", *self.lines, "}\n"])

    def shader(self) -> str:
        main, syntax = self.main(), self.syntax
        lines = ["#version 330 compatibility"]
        if "ARB_fragment_coord_origin_upper_left" in syntax.options and WINDOW_POSITION in self.names:
            lines.append("layout(origin_upper_left) in vec4 gl_FragCoord;")
        generics = [each for each in self.names if each.glsl.startswith(GENERIC) and each.generic]
        lines += [f"layout(location = {each.generic}) in vec4 {each.glsl};" for each in generics]
        lines += [f"uniform {target.sampler} {_IMAGE}{unit};" for unit, target in syntax.targets.items()]
        lines += [f"uniform vec4 {self.uniform}[{len(self.elements)}];"] * bool(self.elements)
        lines += [function.text for function in prune(source("assembly.glsl"), {}, [main])[1]]
        return "\n".join([*lines, main])


@functools.lru_cache(32)  # Some programs load the same text again in each frame.
def assembly_shader(text: bytes, vertex: bool, limits: Limits) -> AssemblyShader:
    """Translate a program, or raise AssemblyError."""
    syntax, usage = parse(text.decode("latin-1"), vertex, limits)
    writer = _Writer(syntax)
    try:
        translation = translate(writer.shader(), gl.GL_VERTEX_SHADER if vertex else gl.GL_FRAGMENT_SHADER)
    except BuildError as error:
        raise AssemblyError(len(text), f"as GLSL, {str(error).rpartition('error: ')[2].strip()}") from None
    samplers = {f"{_IMAGE}{unit}": unit for unit in syntax.targets}
    constants = np.array(writer.elements, np.float32).tobytes()
    uncompared = [unit for unit, target in syntax.targets.items() if target in TARGETS.values()]
    return AssemblyShader(translation, usage, samplers, uncompared, writer.uniform, constants, writer.stored)
