"""Turn the state into the pipeline that a draw names, redoing only the parts that changed."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Pipeline, ProgramUse
from immediate.core.device.executable_state import ExecutableState
from immediate.core.device.render_state import REGION_KEYS, RENDER_KEYS, Region, region_of, render_state_of
from immediate.core.draw.causes import Cause
from immediate.core.draw.primitives import PRIMITIVE_KEYS, PrimitiveState
from immediate.core.objects.textures import Texture
from immediate.core.state.assembly_stages import FRAGMENT_PROGRAM_OFFSET, VERTEX_PROGRAM_OFFSET, AssemblyStages
from immediate.core.state.built_ins import BUILT_INS
from immediate.core.state.derived import BUILT_VALUES, DerivedState, built_in_python, float_block
from immediate.core.state.lights import lights_block
from immediate.core.state.modes import allowed_modes
from immediate.core.state.places import VERTEX_SHADER_OFFSET
from immediate.core.state.program_sources import ProgramSources
from immediate.core.state.sampled_textures import TEXTURING_KEYS, SampledTextures, texturing_of
from immediate.core.state.table import PROGRAM_INPUTS, PROGRAM_TARGETS, Key, offset
from immediate.core.state.texturing import COARSE_ENVIRONMENT_KEYS, ENVIRONMENT_KEYS, SAMPLING_KEYS, environment
from immediate.core.state.uniforms import BLOCK_LIGHTS, PLANES, SCENE, TEXTURE_MATRICES
from immediate.core.state.values import CREDITED, FIRST_PART, PROGRAM_CHANGED, UNIFORMS_CHANGED, State
from immediate.core.state.variants import COARSE_SHADING_KEYS, SHADING_KEYS, shading
from immediate.generated.constants import (
    GL_CLIP_PLANE0,
    GL_CULL_FACE,
    GL_FILL,
    GL_FIRST_VERTEX_CONVENTION,
    GL_FRONT_FACE,
    GL_INVALID_FRAMEBUFFER_OPERATION,
    GL_INVALID_OPERATION,
    GL_LIGHT_MODEL_TWO_SIDE,
    GL_POINT_SIZE,
    GL_POLYGON_MODE,
    GL_PROVOKING_VERTEX,
    GL_RENDER,
    GL_RENDER_MODE,
    GL_STENCIL_TEST,
    GL_VERTEX_PROGRAM_POINT_SIZE,
    GL_VERTEX_PROGRAM_TWO_SIDE,
)
from immediate.memory import longs_of, lowest_slot, next_other

PIPELINE_PLACES = 1021
# Places among the parts.
RENDER_PART = 0
SHADING_PART = 1
ENVIRONMENT_PART = 2
TEXTURING_PART = 3
OBSERVED_PART = 4
FIRST_BLOCK_PART = 5
SCENE_PART = 7
FIRST_BUILT_IN_PART = 9
LIGHTING_PART = 11
REGION_PART = 13

SCENE_POINT_SIZE = 13  # Its place in that part.
# Under these switches, every result of a vertex shader counts.
WIDEST = ("vertex shader", GL_VERTEX_PROGRAM_TWO_SIDE, GL_VERTEX_PROGRAM_POINT_SIZE, GL_CLIP_PLANE0)

POINT_SIZE_OFFSET = cython.declare(cython.int, offset(GL_POINT_SIZE))
_FRONT_FACE_OFFSET = cython.declare(cython.int, offset(GL_FRONT_FACE))
_CULLING_OFFSET = cython.declare(cython.int, offset(GL_CULL_FACE))
_STENCIL_OFFSET = cython.declare(cython.int, offset(GL_STENCIL_TEST))
_TWO_SIDE_OFFSET = cython.declare(cython.int, offset(GL_LIGHT_MODEL_TWO_SIDE))
_POLYGON_MODE_OFFSET = cython.declare(cython.int, offset(GL_POLYGON_MODE))
_UNCLIPPED_OFFSET = cython.declare(cython.int, offset("unclipped"))
PROVOKING_OFFSET = cython.declare(cython.int, offset(GL_PROVOKING_VERTEX))


@cython.final
@cython.cclass
class Pipelines:
    parts: list[DerivedState]
    block_parts: list[DerivedState]
    blocks: tuple[Any, ...]  # The last pipeline's. Equal ones are one object, which the player need not look into.
    needed: cython.longlong  # The dirty bits that matter now. The other parts wait until they are needed.
    sources: ProgramSources
    linked: Any  # The executable of the GLSL program in use.
    assembly: AssemblyStages
    executable: Any  # What draws: that one, or its combination with assembly programs. See `choose_stages`.
    program: ProgramUse | None
    uniforms: tuple[bytes, ...]  # Their values, as the next draw takes them.
    current: Pipeline
    outdated: cython.bint  # It must be put together again, even if no part has changed.
    region: Region
    cause: Cause  # Of the last change to either.
    recent: list[Any]
    serials_array: Any  # Those of the parts that every pipeline has: now, and then for each recent pipeline.
    serials: cython.p_longlong
    for_bitmaps: Pipeline | None  # The current pipeline as bitmaps use it, once one has.
    lit: cython.bint
    outlined: cython.bint
    first_provokes: cython.bint
    faces_differ: cython.bint  # Otherwise glFrontFace cannot show, and is no part of the pipeline.
    front_face_places: tuple[int, ...]  # In the render part and the shading part.
    modes: cython.int  # A bit for each primitive mode that can be drawn.
    reads_material: cython.bint  # A program's shader does, as a uniform.
    framebuffer_fault: str
    draw_error: Any  # The error code and cause that a draw gets, if it cannot be made.
    image_error: Any  # The same for a bitmap or a pixel rectangle, which needs no vertex stage.

    def __init__(self, state: State, textures: dict[int, Texture], samplers: Any, uniform_buffers: Any) -> None:
        texturing: DerivedState = DerivedState(state, TEXTURING_PART, TEXTURING_KEYS, texturing_of)
        texturing.sampled = SampledTextures(textures, samplers, state.integer("embedded"), state.integer("no border"))
        texturing.limit = BUILT_VALUES
        self.parts = [
            DerivedState(state, RENDER_PART, RENDER_KEYS, render_state_of),
            built_in_python(state, SHADING_PART, SHADING_KEYS, shading, coarse=COARSE_SHADING_KEYS),
            built_in_python(state, ENVIRONMENT_PART, ENVIRONMENT_KEYS, environment, coarse=COARSE_ENVIRONMENT_KEYS),
            texturing,
            DerivedState(state, OBSERVED_PART, PRIMITIVE_KEYS, PrimitiveState),
        ]
        blocks = (TEXTURE_MATRICES, float_block), (BLOCK_LIGHTS, lights_block), (SCENE, float_block)
        for keys, build in [*blocks, (PLANES, float_block), *BUILT_INS, (REGION_KEYS, region_of)]:
            self.parts.append(DerivedState(state, len(self.parts), keys, build))
        self.block_parts, self.blocks = self.parts[FIRST_BLOCK_PART:REGION_PART], ()
        self.faces_differ = True
        self.front_face_places = tuple(
            [part.offsets_array.tolist().index(_FRONT_FACE_OFFSET) for part in self.parts[:2]]
        )
        self.recent = [None] * PIPELINE_PLACES
        self.serials_array = np.zeros((1 + PIPELINE_PLACES, FIRST_BUILT_IN_PART), np.int64)
        self.serials = longs_of(self.serials_array)
        self.cause = state.cause_of()
        state.watch((*SAMPLING_KEYS, *PROGRAM_TARGETS), PROGRAM_CHANGED)
        state.watch(list(PROGRAM_INPUTS), UNIFORMS_CHANGED)
        self.linked, self.assembly = None, AssemblyStages()
        self.sources = ProgramSources(state, textures, samplers, uniform_buffers)
        self.modes = allowed_modes(None, None)
        self.program = self.draw_error = self.image_error = self.for_bitmaps = None
        self.framebuffer_fault, self.needed, self.outlined, self.uniforms = "", 0, False, ()
        self.configure(state, None)

    @cython.ccall
    def configure(self, state: State, executable: ExecutableState | None) -> None:
        """Choose the program in use, and follow the render mode."""
        wanted: cython.longlong = (1 << FIRST_BUILT_IN_PART) - 1 | 1 << REGION_PART
        part: DerivedState
        if state.number(GL_RENDER_MODE) == GL_RENDER:
            wanted &= ~(1 << OBSERVED_PART)
        if executable is not None:
            wanted |= executable.built_in_blocks << FIRST_BUILT_IN_PART
        left: cython.longlong = self.needed & ~(PROGRAM_CHANGED | UNIFORMS_CHANGED | wanted * FIRST_PART)
        self.needed = PROGRAM_CHANGED | UNIFORMS_CHANGED | wanted * FIRST_PART
        if left:
            for part in self.parts:
                if left & part.bit:
                    part.rest(state)
        # The fixed stages take the size of points from an attribute, so it must not end their draw calls.
        part = self.parts[SCENE_PART]
        if (part.places[POINT_SIZE_OFFSET] >= 0) != (executable is not None):
            part.heed(state, SCENE_POINT_SIZE, POINT_SIZE_OFFSET, executable is not None)
        self.serials[OBSERVED_PART] = cython.cast(DerivedState, self.parts[OBSERVED_PART]).serial
        self.executable = executable
        self.reads_material = wanted >> LIGHTING_PART & 1
        self.outdated = True
        state.breaking = self.needed | CREDITED
        self.sources_changed(state)

    @cython.cfunc
    @cython.inline
    def choose_stages(self, state: State) -> None:
        """Bring `executable` up to date. That waits for a draw, so that only programs that draw together are linked."""
        if state.dirty & PROGRAM_CHANGED and (
            self.assembly.involved or state.values[VERTEX_PROGRAM_OFFSET] or state.values[FRAGMENT_PROGRAM_OFFSET]
        ):
            self.follow_assembly(state)

    @cython.cfunc
    def follow_assembly(self, state: State) -> None:
        blamed: cython.int = state.last_blamed
        self.assembly.choose(state.values, self.linked)
        combination = self.assembly.combination
        executable: ExecutableState | None = self.linked if combination is None else combination.executable
        state.put(VERTEX_SHADER_OFFSET, executable is not None and executable.has_vertex_shader)
        state.put(_UNCLIPPED_OFFSET, combination is not None and combination.unclipped)
        if executable is not self.executable:
            self.configure(state, executable)
        self.outdated = True
        # The draw in progress only finds the change.
        state.last_blamed = state.blamed[VERTEX_SHADER_OFFSET] = state.blamed[_UNCLIPPED_OFFSET] = blamed

    @cython.cfunc
    def set_framebuffer_fault(self, state: State, cause: str) -> None:
        if cause != self.framebuffer_fault:
            self.framebuffer_fault, self.outdated = cause, True
            self.sources_changed(state)

    @cython.ccall
    def refresh(self, state: State) -> None:
        part: DerivedState
        cause: Any = state.cause_of() if self.outdated else None
        changed: cython.bint = self.outdated
        self.heed_front_face(state)
        due: cython.longlong = (state.dirty & self.needed) // FIRST_PART
        while due:
            number: cython.int = lowest_slot(due)
            part = cython.cast(DerivedState, self.parts[number])
            changed_by = part.refresh(state)
            if changed_by is not None:
                cause = changed_by
                if number == REGION_PART:
                    self.region = part.value
                else:
                    changed = True
            if number < FIRST_BUILT_IN_PART:
                self.serials[number] = part.serial
            due &= due - 1
        if state.dirty & (PROGRAM_CHANGED | UNIFORMS_CHANGED):
            self.refresh_uniforms(state)
        if state.dirty & PROGRAM_CHANGED and (self.executable is not None or self.outdated):
            self.refresh_program()
            cause, changed = state.cause_of() if cause is None else cause, True
        state.dirty &= ~PROGRAM_CHANGED
        if cause is not None:
            self.cause = cause
        if changed:
            self.current = self.assemble() if self.program is not None else self.recall()
            self.outdated, self.for_bitmaps = False, None
            self.lit, self.outlined = self.current.lit, self.current.outlined
            self.first_provokes = state.values[PROVOKING_OFFSET] == GL_FIRST_VERTEX_CONVENTION

    @cython.cfunc
    @cython.inline
    def refresh_uniforms(self, state: State) -> None:
        """If nothing else has changed, this is all that `refresh` has to do."""
        state.dirty &= ~UNIFORMS_CHANGED
        if self.executable is None:
            self.uniforms = ()
            return
        if self.assembly.combination is not None:
            self.assembly.gather(state.values)
        self.uniforms = tuple(cython.cast(ExecutableState, self.executable).values)
        self.cause = state.cause_of()

    @cython.cfunc
    @cython.inline
    def heed_front_face(self, state: State) -> None:
        """Programs set it for each part of a shape, whether or not they cull, and it must not end their draw calls."""
        values: cython.p_double = state.values
        differ: cython.bint = (
            values[_CULLING_OFFSET] != 0 or values[_STENCIL_OFFSET] != 0 or values[_TWO_SIDE_OFFSET] != 0
        )
        differ |= values[_POLYGON_MODE_OFFSET] != GL_FILL or values[_POLYGON_MODE_OFFSET + 1] != GL_FILL
        differ |= self.executable is not None
        number: cython.int
        if differ != self.faces_differ:
            self.faces_differ = differ
            for number in (RENDER_PART, SHADING_PART):
                part: DerivedState = self.parts[number]
                part.heed(state, self.front_face_places[number], _FRONT_FACE_OFFSET, differ)

    @cython.cfunc
    @cython.inline
    def value(self, number: cython.int) -> Any:
        return cython.cast(DerivedState, self.parts[number]).value

    @cython.cfunc
    def assemble(self) -> Pipeline:
        pipeline: Pipeline = Pipeline.__new__(Pipeline)
        pipeline.render_state, pipeline.environment = self.value(RENDER_PART), self.value(ENVIRONMENT_PART)
        pipeline.set_shading(self.value(SHADING_PART), self.value(TEXTURING_PART))
        blocks: tuple[Any, ...] = tuple([cython.cast(DerivedState, part).value for part in self.block_parts])
        if self.program is not None:
            blocks += self.program.blocks
        if not len(self.blocks) == len(blocks) == next_other(blocks, self.blocks, 0):
            self.blocks = blocks
        pipeline.blocks = self.blocks
        pipeline.program, pipeline.observed, pipeline.image = self.program, self.value(OBSERVED_PART), 0
        return pipeline

    @cython.cfunc
    def recall(self) -> Pipeline:
        """As `assemble`, with no program. State that comes back gives the same object, whose draws can be merged."""
        mixed: cython.size_t = 0
        number: cython.int
        for number in range(FIRST_BUILT_IN_PART):
            mixed = 37 * mixed + self.serials[number]
        place: cython.int = mixed % PIPELINE_PLACES
        first: cython.int = (place + 1) * FIRST_BUILT_IN_PART
        same: cython.bint = True
        for number in range(FIRST_BUILT_IN_PART):
            same &= self.serials[first + number] == self.serials[number]
        if not same:
            self.recent[place] = self.assemble()
            for number in range(FIRST_BUILT_IN_PART):
                self.serials[first + number] = self.serials[number]
        return self.recent[place]

    @cython.cfunc
    def refresh_program(self) -> None:
        self.program = self.draw_error = None
        if self.executable is not None:
            executable: ExecutableState = self.executable
            executable.follow_samplers()
            self.program = self.sources.use_of(executable)
            if executable.conflict:
                self.draw_error = (GL_INVALID_OPERATION, executable.conflict)
        if self.assembly.fault:
            self.draw_error = (GL_INVALID_OPERATION, self.assembly.fault)
        if self.framebuffer_fault:
            self.draw_error = (GL_INVALID_FRAMEBUFFER_OPERATION, self.framebuffer_fault)
        self.image_error = self.draw_error
        if self.assembly.vertex_fault and self.draw_error is None:
            self.draw_error = (GL_INVALID_OPERATION, self.assembly.vertex_fault)

    @cython.ccall
    def uniforms_changed(self, state: State) -> None:
        state.dirty |= UNIFORMS_CHANGED
        state.blame(0, 0)

    @cython.ccall
    def sources_changed(self, state: State) -> None:
        """Note a change to the buffers that a program reads, or to its choice of buffers and texture units."""
        state.dirty |= PROGRAM_CHANGED
        state.blame(0, 0)

    @cython.ccall
    @cython.inline
    def objects_changed(self, state: State) -> None:
        """Note that a texture, sampler or program may have changed, which no value in the state table shows."""
        cython.cast(DerivedState, self.parts[TEXTURING_PART]).check_objects(state)
        self.sources_changed(state)


@functools.cache
def standard_pipeline(*switches: Key) -> Pipeline:
    """Return the pipeline of a new context, with some switches turned on."""
    state: State = State()
    for switch in switches:
        state.set(switch, 1)
    pipelines: Pipelines = Pipelines(state, {}, {}, [])
    pipelines.refresh(state)
    return pipelines.current
