"""Read one shader into its global declarations, each lowered already."""

from __future__ import annotations

import functools
import zlib
from collections import Counter
from typing import NamedTuple

from immediate.generated import constants as gl
from immediate.glsl import limits
from immediate.glsl.embedded import declarators, samplers, shapes
from immediate.glsl.embedded.code import END, Code
from immediate.glsl.embedded.declarators import Qualifiers, global_name, read_brackets, read_qualifiers, read_type
from immediate.glsl.embedded.preprocessor import preprocess
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.refusals import error, lacking
from immediate.glsl.embedded.statements import Body
from immediate.glsl.embedded.symbols import Block, Declaration, Function, Parameter, Signature, Struct, Variable
from immediate.glsl.names import WORD_PREFIX
from immediate.glsl.sources import Source

CACHED_SHADERS = 64
_STORAGES = frozenset(("const", "in", "out", "uniform"))
_CONVENTIONS = ("origin_upper_left", "pixel_center_integer")


class Shader(NamedTuple):
    """It is cached, so nothing in it may change."""

    declarations: list[Declaration]
    initialiser_calls: list[Signature]
    invariants: list[str]  # Directives and statements that must come before any other.
    samplers: dict[str, str]  # The types that have stand-ins, by the paths of their uniforms.


class _Globals:
    def __init__(self, reading: Reading, vertex: bool) -> None:
        self._reading, self._code, self._vertex = reading, reading.code, vertex
        self._counts = Counter(self._code.words)
        self._block_layout: dict[str, str] = {}
        self.shader = Shader(reading.declarations, [], [], {})

    def read(self) -> None:
        reading, code = self._reading, self._code
        if code.word == "precision":
            declarators.skip_precision(reading)
            return
        qualifiers = read_qualifiers(reading)
        for convention in _CONVENTIONS:
            if convention in qualifiers.layout:
                raise lacking(code.line, f"layout({convention}) for gl_FragCoord")
        named = reading.names.get(code.word)
        if code.word == ";":
            self._block_layout |= qualifiers.layout
        elif code.word != "struct" and code.words[code.place + 1] == "{":
            self._block(qualifiers)
        elif qualifiers.words == {"invariant"} and named and not named.names_type:
            self._make_invariant()
        else:
            type = read_type(reading)
            if code.words[code.place + 1] == "(":
                self._function(type)
                return
            if code.word != ";":
                self._variable(type, qualifiers)
                while code.accept(","):
                    self._variable(type, qualifiers)
        code.expect(";")

    def _make_invariant(self) -> None:
        code = self._code
        while True:
            line, name = code.line, code.name()
            if not (variable := self._reading.names.get(name)):
                raise error(line, f"'{name}' is undeclared")
            if variable.storage in ("in", "out"):
                variable.qualifiers |= {"invariant"}
            elif self._vertex and name in ("gl_Position", "gl_PointSize"):
                self.shader.invariants.append(f"invariant {name};")
            if not code.accept(","):
                return

    def _block(self, qualifiers: Qualifiers) -> None:
        reading, code = self._reading, self._code
        if "uniform" not in qualifiers.words:
            raise lacking(code.line, "in and out blocks")
        start, name, instance = code.place, code.name(), ""
        members = declarators.read_members(reading, of_block=True)
        types = {member: type for member, (type, _) in members.items()}
        if code.word == ";":
            for member, (type, place) in members.items():
                code.output[place] = global_name(member)
                reading.declare(member, Variable(code.output[place], type))
        else:
            place, instance = code.place, code.name()
            code.output[place] = global_name(instance)
            reading.structs[f"{name} block"] = Struct(name, code.line, types, "", {})
            reading.declare(instance, Variable(code.output[place], read_brackets(reading, f"{name} block")))
        # A default must not reach the blocks of the shaders that follow.
        layout = [
            word + f" = {value}" * bool(value) for word, value in (self._block_layout | qualifiers.layout).items()
        ]
        code.output[start] = f"layout({', '.join(layout)}) " * bool(layout) + f"uniform {name}"
        reading.declarations.append(Block(name, code.lines[start], types, code.text(start, code.place) + ";", instance))

    def _variable(self, type: str, qualifiers: Qualifiers) -> None:
        reading, storages = self._reading, qualifiers.words & _STORAGES
        reading.calls = {}
        name, variable, value = declarators.read_variable(reading, type, "const" in storages)
        if name.startswith("gl_") and name in reading.names:
            return
        if len(storages) > 1 or "inout" in qualifiers.words:
            raise error(variable.line, f"'{name}' has more than one storage qualifier")
        variable.name = declarators.private_name(reading, name) if "const" in storages else global_name(name)
        variable.storage = "".join(storages)
        variable.mentioned = self._counts[name] > 1
        variable.qualifiers, variable.layout = qualifiers.words - storages, qualifiers.layout
        if value:
            if variable.storage in ("in", "out") or (variable.storage == "uniform" and not value.constant):
                raise error(variable.line, f"'{name}' cannot have this initialiser")
            variable.initialiser = self._code.text(value.start, value.end)
            variable.constant_initialiser = value.constant
            if variable.storage == "const" and not value.constant:
                variable.storage = ""
            self.shader.initialiser_calls.extend(reading.calls)
        if variable.storage == "uniform":
            self.shader.samplers.update(declarators.respelled_samplers(reading, variable.name, type))
            limits.enforce(len(self.shader.samplers), limits.VARYINGS, "samplers")
        earlier = reading.in_this_scope(name)
        if name in reading.functions or (earlier and not declarators.gives_length(earlier, variable)):
            raise error(variable.line, f"'{name}' is declared twice")
        if not earlier:
            reading.declare(name, variable)
        reading.declarations.append(variable)

    def _parameters(self) -> tuple[Parameter, ...]:
        reading, code = self._reading, self._code
        code.expect("(")
        if code.words[code.place + 1] == ")":
            code.accept("void")
        parameters: list[Parameter] = []
        while not code.accept(")"):
            if parameters:
                code.expect(",")
            words, type = read_qualifiers(reading).words, read_type(reading)
            name = f"im_Unnamed{len(parameters)}" if code.word in (",", ")", "[") else code.name()
            direction = "inout" if "inout" in words or words >= {"in", "out"} else "out" if "out" in words else "in"
            parameters.append(Parameter(direction, read_brackets(reading, type), name, "const" in words))
        return tuple(parameters)

    def _function(self, result: str) -> None:
        reading, code = self._reading, self._code
        line, name, parameters = code.line, code.name(), self._parameters()
        if reading.in_this_scope(name):
            raise error(line, f"'{name}' is declared twice")
        function = Function(declarators.private_name(reading, name), line, result, parameters)
        elements = [shapes.element(parameter.type) for parameter in parameters]
        if not samplers.STAND_INS.keys().isdisjoint(elements):  # Another overload may have the stand-ins.
            function = function._replace(name="_".join([WORD_PREFIX + name, *elements]))
        reading.functions.setdefault(name, {})[function.signature.types] = function
        if not code.accept(";"):
            reading.calls, start = {}, code.place
            reading.open_scope()
            for parameter in parameters:
                reading.declare(parameter.name, Variable(parameter.name, parameter.type))
            Body(reading, result).read()
            reading.close_scope()
            function = function._replace(body=code.text(start, code.place), calls=tuple(reading.calls))
        reading.declarations.append(function)


@functools.lru_cache(CACHED_SHADERS)
def read_shader(source: Source, renamed: tuple[tuple[str, str], ...] = ()) -> Shader:
    """`renamed` has new names for its functions, structs and constants."""
    stage, text = source
    if stage not in (gl.GL_VERTEX_SHADER, gl.GL_FRAGMENT_SHADER):
        raise lacking(1, "geometry shaders")
    words, lines, all_invariant = preprocess(text)
    mark = f"{zlib.crc32(text.encode(errors='replace')):x}"
    reading = Reading(Code(words, lines), stage, mark, dict(renamed))
    reader = _Globals(reading, stage == gl.GL_VERTEX_SHADER)
    while reading.code.word != END:
        reader.read()
    if all_invariant and stage == gl.GL_VERTEX_SHADER:
        reader.shader.invariants.append("#pragma STDGL invariant(all)")
    return reader.shader
