"""A program's own shaders, once linked: their attributes, uniforms and varyings (OpenGL 2.1, section 2.15)."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from immediate import glsl
from immediate.core.device import linker
from immediate.core.device.blocks import OUTSIDE_BLOCKS, placement, survey_blocks
from immediate.core.device.driver import Driver
from immediate.core.device.embedded.uniforms import restore_uniforms
from immediate.core.device.executable_state import NO_GEOMETRY_SHADER, ExecutableState
from immediate.core.device.linker import Linkage
from immediate.errors import BuildError
from immediate.generated import constants as gl
from immediate.glsl import layout, sources
from immediate.glsl.layout import BUILT_IN_BLOCKS
from immediate.glsl.names import WORD_PREFIX, original_names
from immediate.glsl.shading import VariantState
from immediate.glsl.types import BASIC_TYPE, TYPES, type_named
from immediate.glsl.variants import SURVEY, SharedVarying, Stages, assemble

if TYPE_CHECKING:
    from immediate.glsl.clamping import Clamping
    from immediate.glsl.interface import Varying
    from immediate.glsl.translator import Translation

GEOMETRY_LAYOUT = (gl.GL_GEOMETRY_INPUT_TYPE, gl.GL_GEOMETRY_OUTPUT_TYPE, gl.GL_GEOMETRY_VERTICES_OUT)
BUILT_IN_SLOTS = {
    "im_Vertex": layout.POSITION,
    "im_Normal": layout.NORMAL,
    "im_Color": layout.COLOR,
    "im_SecondaryColor": layout.SECONDARY_COLOR,
    "im_FogCoord": layout.FOG_COORDINATE,
    "im_Transform": layout.TRANSFORM,
    "im_Material": layout.MATERIAL,
    "im_PointWidth": layout.POINT_WIDTH,
    "im_VertexIndex": layout.VERTEX_INDEX,
    **{f"im_MultiTexCoord{unit}": layout.TEXTURE_COORDINATE + unit for unit in range(layout.TEXTURE_UNITS)},
}


class Variable(NamedTuple):
    """An active attribute or uniform, as the program sees it. The elements of an array have consecutive locations."""

    name: str  # With "[0]" after an array's.
    size: int
    type: int
    location: int  # -1 for a built-in.
    driver_name: str
    placement: Mapping[int, int] = OUTSIDE_BLOCKS


def _is_ours(driver_name: str) -> bool:
    return bool(re.match("im_[A-Z]|gl_", driver_name)) and not driver_name.startswith(WORD_PREFIX)


def _root(name: str) -> str:
    return re.split(r"\W", name)[0]


def _check_types(variables: Iterable[tuple[str, int, int] | tuple[str, int, int, int]]) -> None:
    """A newer driver links doubles and images, which no command of OpenGL 3.3 can feed."""
    for name, _, type, *_ in variables:
        if type not in TYPES:
            raise BuildError(f"error: the type of {original_names(name)} is newer than GLSL 3.30\n")


def input_slots(attributes: Sequence[tuple[str, int, int, int]]) -> dict[int, int]:
    """Return the slot that feeds each of a linked program's attribute locations."""
    slots = {}
    for name, size, type, first in attributes:
        for location in range(first, first + size * TYPES[type].columns) if first >= 0 else ():
            slots[location] = BUILT_IN_SLOTS.get(name, layout.GENERIC + location if location else layout.POSITION)
    return slots


def integer_inputs(attributes: Sequence[tuple[str, int, int, int]]) -> dict[int, int]:
    """Return GL_INT or GL_UNSIGNED_INT for each attribute location that takes integers."""
    kinds = {"int": gl.GL_INT, "uint": gl.GL_UNSIGNED_INT}
    return {
        location: kinds[TYPES[type].scalar]
        for _, size, type, first in attributes
        if first >= 0 and TYPES[type].scalar in kinds
        for location in range(first, first + size)
    }


def _indices_by_name(things: Sequence[Any]) -> dict[str, int]:
    """Take variables or blocks. An array also goes by its bare name."""
    return {name: index for index, thing in enumerate(things) for name in (thing.name, thing.name.removesuffix("[0]"))}


class Executable(ExecutableState):
    """Linking raises BuildError if it fails. `widest` is a pipeline under which every result of a shader counts."""

    def __init__(self, driver: Driver, shaders: Sequence[Translation], linkage: Linkage, widest: VariantState) -> None:
        self.stages = Stages.of(shaders)
        self.vertex, self.geometry, self.fragment = self.stages
        if self.geometry and not self.vertex:
            raise BuildError("error: a geometry shader needs a vertex shader\n")
        if linkage.captured and not self.vertex:
            raise BuildError("error: transform feedback needs a vertex shader\n")
        if any(110 <= shader.version < 140 for shader in self.vertex.shaders) and not self.vertex.mentions("Position"):
            raise BuildError("error: the vertex shader does not write gl_Position\n")
        self.has_vertex_shader, self.has_fragment_shader = bool(self.vertex), bool(self.fragment)
        self.uncompared_units = 0
        # Strokes use transform feedback, and cannot follow a geometry shader.
        self.strokes_itself = bool(self.geometry or linkage.captured) and not driver.embedded
        self.counts_primitives = any(stage.mentions(f"PrimitiveID{end}") for stage in self.stages for end in ("", "In"))
        self.locations: dict[Any, int] = {}  # Of the names that have been asked for.
        self.retired = False  # No later draw will use it.
        self._mentions = {f"im_{name}" for shader in shaders for name in shader.mentions}
        declared = sources.declarations(gl.GL_VERTEX_SHADER, self._mentions)
        self.built_in_blocks = sum((f"uniform im_{block} " in declared) << n for n, block in enumerate(BUILT_IN_BLOCKS))
        macros = driver.capabilities.macros + widest.environment + sources.macro("DEPTH_MODE", gl.GL_LUMINANCE)
        self._sources = assemble(SURVEY, macros, widest.shading, widest.texturing, self.stages).sources()
        self._shared: list[SharedVarying] | None = None
        self.linkage = linkage
        program = self._link(driver)
        try:
            self.log = original_names(linker.info_log(driver, "Program", program))
            self._survey_attributes(driver, program)
            self._survey_outputs(driver, program)
            self._survey_uniforms(driver, program)
        finally:
            driver.glDeleteProgram(program)
        self.active_uniforms = [*self.uniforms, *self.block_uniforms]
        self.attribute_indices, self.uniform_indices, self.block_indices = map(
            _indices_by_name, (self.attributes, self.active_uniforms, self.own_blocks)
        )

    def _link(self, driver: Driver) -> int:
        """Link so that location 0, which is the position, goes to gl_Vertex or to an attribute of the program's."""
        bound = self.linkage.attributes.items()
        locations = {prefix + name: place for name, place in bound for prefix in ("", WORD_PREFIX)}
        # A program may bind names that its shaders lack, as one does that binds the same few for all of them.
        words = {word for shader in self.vertex.shaders for word in shader.words}
        if not any(place == 0 and name in words for name, place in locations.items()):
            locations["im_Vertex"] = 0
        while True:
            program = linker.link(driver, self._sources, self.linkage._replace(attributes=locations))
            slots = input_slots([row for row in linker.attributes(driver, program) if row[2] in TYPES])
            free = set(range(layout.GENERIC_ATTRIBUTES)) - slots.keys()
            if slots.get(0, layout.POSITION) == layout.POSITION or not free:
                return program
            driver.glDeleteProgram(program)
            locations[next(name for name, slot in BUILT_IN_SLOTS.items() if slot == slots[0])] = max(free)

    def _survey_attributes(self, driver: Driver, program: int) -> None:
        found = linker.attributes(driver, program) if self.vertex else []
        _check_types(found)
        self.slots = sum(1 << slot for slot in {*input_slots(found).values()})
        locations = {name: place for name, _, _, place in found if not _is_ours(name)}
        self.linkage = self.linkage._replace(attributes=locations)
        own = input_slots([row for row in found if row[0] in locations])
        built_in = sum(self.vertex.mentions(name[3:]) for name in BUILT_IN_SLOTS)
        self.spare_attributes = layout.GENERIC_ATTRIBUTES - len(own) - built_in
        self.attributes = [
            Variable(original_names(name).replace("VertexIndex", "VertexID"), size, type, locations.get(name, -1), name)
            for name, size, type, _ in found
        ]

    def _survey_outputs(self, driver: Driver, program: int) -> None:
        """Fix the places that the driver chose for fragment outputs, so that every variant has the same."""
        outputs = {}
        for name in {*self.linkage.outputs, *(name for shader in self.fragment.shaders for name in shader.outputs)}:
            if (location := driver.glGetFragDataLocation(program, name.encode())) >= 0:
                outputs[name] = (location, 0 if driver.embedded else driver.glGetFragDataIndex(program, name.encode()))
        self.linkage = self.linkage._replace(outputs=outputs)
        _check_types(captured := linker.captured_outputs(driver, program))
        self.captured = [Variable(*row, -1, row[0]) for row in captured]
        names = GEOMETRY_LAYOUT if self.geometry else ()
        self.geometry_layout = {name: driver.ask("glGetProgramiv", program, name) for name in names}
        self.geometry_input = self.geometry_layout.get(gl.GL_GEOMETRY_INPUT_TYPE, NO_GEOMETRY_SHADER)

    def _survey_uniforms(self, driver: Driver, program: int) -> None:
        self.uniforms: list[Variable] = []
        self.block_uniforms: list[Variable] = []  # Those with no location: built-in ones, and the members of blocks.
        self.values = []
        self.elements: dict[int, tuple[int, int]] = {}  # By location: the uniform's number, and the element.
        every_block = survey_blocks(driver, program)
        self.own_blocks = [block for block in every_block if not _is_ours(block.name)]
        if len(self.own_blocks) > driver.capabilities.own_blocks:
            raise BuildError(f"error: a program may have at most {driver.capabilities.own_blocks} uniform blocks\n")
        shaders = [shader for stage in self.stages for shader in stage.shaders]
        placed = {name for shader in shaders for name in shader.placed_uniforms}
        lights = {name for shader in shaders for name in shader.lights}
        # Locations follow the order of the source, whatever order the driver's linker has.
        order = {word: number for number, word in enumerate(dict.fromkeys(w for s in shaders for w in s.words))}
        found = list(enumerate(linker.uniforms(driver, program)))
        found.sort(key=lambda row: (_root(row[1][0]) not in placed, order.get(_root(row[1][0]), len(order))))
        next_location = 0
        for index, (name, size, type, place) in found:
            if _is_ours(name):
                # The driver has every member of our blocks active, whatever the shaders read.
                if f"im_{_root(name)[3:]}" in self._mentions and ("]." not in name or name.split(".")[0] in lights):
                    self.block_uniforms.append(Variable(original_names(name), size, type, -1, name))
                continue
            if place < 0:
                where = placement(driver, program, index)
                if (block := where[gl.GL_UNIFORM_BLOCK_INDEX]) >= 0:
                    where[gl.GL_UNIFORM_BLOCK_INDEX] = self.own_blocks.index(every_block[block])
                self.block_uniforms.append(Variable(original_names(name), size, type, -1, name, where))
                continue
            _check_types([(name, size, type)])
            name += "[0]" if size > 1 and not name.endswith("]") else ""
            values = np.zeros((size, TYPES[type].rows * TYPES[type].columns), TYPES[type].dtype)
            getter = getattr(driver, f"glGetUniform{values.dtype.kind.replace('u', 'ui')}v")
            for element, value in enumerate(values):
                full_name = f"{name[:-3]}[{element}]" if element else name
                getter(program, driver.glGetUniformLocation(program, full_name.encode()), value.ctypes.data)
            location = place if _root(name) in placed else next_location
            next_location = max(next_location, location + size)
            self.uniforms.append(Variable(original_names(name), size, type, location, name))
            self.elements |= {location + element: (len(self.values), element) for element in range(size)}
            self.values.append(values.tobytes())
        if driver.embedded:
            restore_uniforms(driver, self._sources, self.uniforms, self.values)
        self.samplers = [
            (number, each.type) for number, each in enumerate(self.uniforms) if not TYPES[each.type].column
        ]
        self.samplers_changed, self.located = True, [None] * next_location

    def plan_clamping(self, wanted: Mapping[int, int]) -> Clamping:
        """Take what each unit's GL_CLAMP asks for, with the samplers as they are now."""
        from immediate.glsl import clamping

        shaders = [shader for stage in self.stages for shader in stage.shaders]
        indirect = {word for shader in shaders for word in clamping.handed_on(shader.text)}
        samplers = [
            clamping.SamplerUniform(
                _root(self.uniforms[number].driver_name), TYPES[type].target, memoryview(self.values[number]).cast("I")
            )
            for number, type in self.samplers
        ]
        return clamping.Clamping(samplers, indirect, wanted)

    def shared_varyings(self, driver: Driver) -> list[SharedVarying]:
        """Return the vectors that pass from the vertex shader to the fragment shader."""
        if self._shared is None:
            written = {v.key: v for shader in self.vertex.shaders for v in shader.varyings}
            by_location = {v.location: v for v in written.values() if v.location}
            read = {v.key: v for shader in self.fragment.shaders for v in shader.varyings}
            self._shared = [
                SharedVarying((source.key, key), element, column, read[key].interpolation)
                for key in sorted(read)
                if (source := by_location.get(read[key].location) or written.get(key))
                for element, column in self._vectors(driver, source)
            ]
        return self._shared

    def _measure(self, driver: Driver, varying: Varying) -> tuple[int, int] | None:
        """Find a varying's size and type, which macros, constants and #if may hide in the source."""
        name = varying.key if "." in varying.expression else varying.expression
        # Transform feedback tells, but cannot keep more than 64 components, or on OpenGL ES any array or member.
        if not driver.embedded:
            with contextlib.suppress(BuildError):
                program = linker.link(driver, self._sources, self.linkage._replace(captured=[name]))
                [found] = linker.captured_outputs(driver, program)
                driver.glDeleteProgram(program)
                if found[2] in TYPES:
                    return found[1:]
        with contextlib.suppress(BuildError):
            type, _, size = glsl.embedded.output_types(self._sources).get(name, "").removesuffix("]").partition("[")
            if type_named(type) and (size or "1").isdecimal():
                return int(size or 1), type_named(type)
        if BASIC_TYPE.fullmatch(varying.type):
            return None  # The preprocessor removed it, or nothing writes it.
        raise BuildError(
            f"error: the varying {name} cannot be split into vectors, which wide, "
            "smooth or stippled lines and outlines need\n"
        )

    def _vectors(self, driver: Driver, varying: Varying) -> list[tuple[str, str]]:
        if not (measures := self._measure(driver, varying)):
            return []
        size, type = measures
        elements = [f"[{n}]" for n in range(size)] if varying.is_array else [""]
        columns = [f"[{n}]" for n in range(TYPES[type].columns)] if TYPES[type].columns > 1 else [""]
        return [(element + column, TYPES[type].column) for element in elements for column in columns]
