"""Turn the state into the pipeline that a draw names, redoing only the parts that changed."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Pipeline, ProgramUse
from immediate.core.device.executables import Executable
from immediate.core.draw.causes import Cause
from immediate.core.objects.textures import Texture
from immediate.core.state.built_ins import BUILT_INS
from immediate.core.state.derived import DerivedState
from immediate.core.state.modes import allowed_modes
from immediate.core.state.table import Key, offset
from immediate.core.state.texturing import (
    ENVIRONMENT_KEYS,
    SAMPLING_KEYS,
    TEXTURING_KEYS,
    environment,
    program_use,
    sampler_conflict,
    texturing,
    texturing_objects,
)
from immediate.core.state.uniforms import BLOCKS
from immediate.core.state.values import FIRST_PART, PROGRAM_CHANGED, UNIFORMS_CHANGED, State
from immediate.core.state.variants import OBSERVED_KEYS, RASTERIZATION_KEYS, SHADING_KEYS, rasterization, shading
from immediate.generated.constants import (
    GL_FIRST_VERTEX_CONVENTION,
    GL_INVALID_FRAMEBUFFER_OPERATION,
    GL_INVALID_OPERATION,
    GL_POINT_SIZE,
    GL_PROVOKING_VERTEX,
)
from immediate.memory import longs_of

PIPELINE_PLACES = 1021
# Places among the parts.
SHADING_PART = 1
TEXTURING_PART = 3
OBSERVED_PART = 4
FIRST_BLOCK_PART = 5
SCENE_PART = 7
FIRST_BUILT_IN_PART = 9
LIGHTING_PART = 11

SCENE_POINT_SIZE = 17  # Its place in that part.

POINT_SIZE_OFFSET = cython.declare(cython.int, offset(GL_POINT_SIZE))
PROVOKING_OFFSET = cython.declare(cython.int, offset(GL_PROVOKING_VERTEX))


@cython.final
@cython.cclass
class Pipelines:
    parts: list[DerivedState]
    needed: cython.longlong  # The dirty bits that matter now. The other parts wait until they are needed.
    textures: Any
    samplers: Any
    uniform_buffers: Any
    executable: Any
    program: Any
    current: Any
    cause: Cause  # Of its last change.
    recent: list[Any]
    serials_array: Any  # Those of the parts that every pipeline has: now, and then for each recent pipeline.
    serials: cython.p_longlong
    for_bitmaps: Any  # The current pipeline as bitmaps use it, once one has.
    lit: cython.bint
    outlined: cython.bint
    first_provokes: cython.bint
    modes: cython.int  # A bit for each primitive mode that can be drawn.
    reads_material: cython.bint  # A program's shader does, as a uniform.
    framebuffer_fault: str
    draw_error: Any  # The error code and cause that a draw gets, if it cannot be made.

    def __init__(self, state: State, textures: dict[int, Texture], samplers: Any, uniform_buffers: Any) -> None:
        objects: dict[str, Any] = {"textures": textures, "samplers": samplers}
        builders: list[tuple[Any, ...]] = [
            (RASTERIZATION_KEYS, rasterization),
            (SHADING_KEYS, shading),
            (ENVIRONMENT_KEYS, environment),
            (TEXTURING_KEYS, functools.partial(texturing, **objects), functools.partial(texturing_objects, **objects)),
            (OBSERVED_KEYS, dict),
            *[(keys, None) for keys in BLOCKS],
            *BUILT_INS,
        ]
        self.parts = [DerivedState(state, number, *builder) for number, builder in enumerate(builders)]
        self.recent = [None] * PIPELINE_PLACES
        self.serials_array = np.zeros((1 + PIPELINE_PLACES, FIRST_BUILT_IN_PART), np.int64)
        self.serials = longs_of(self.serials_array)
        self.cause = state.last_cause
        state.watch(SAMPLING_KEYS, PROGRAM_CHANGED)
        self.textures = textures
        self.samplers = samplers
        self.uniform_buffers = uniform_buffers
        self.modes = allowed_modes(None, None)
        self.current = self.program = self.draw_error = None
        self.framebuffer_fault = ""
        self.configure(state, None, False)

    def configure(self, state: State, executable: Executable | None, observed: bool) -> None:
        """Choose the program in use, and whether draws go to selection or feedback."""
        part: DerivedState
        wanted = [True] * FIRST_BUILT_IN_PART + (executable.blocks if executable else [False] * len(BUILT_INS))
        wanted[OBSERVED_PART] = observed
        self.needed = PROGRAM_CHANGED | UNIFORMS_CHANGED
        for part, is_wanted in zip(self.parts, wanted, strict=True):
            if is_wanted:
                self.needed |= part.bit
            else:
                part.rest(state)
        # The fixed stages take the size of points from an attribute, so it must not end their draw calls.
        part = self.parts[SCENE_PART]
        part.heed(state, SCENE_POINT_SIZE, POINT_SIZE_OFFSET, executable is not None)
        self.serials[OBSERVED_PART] = cython.cast(DerivedState, self.parts[OBSERVED_PART]).serial
        self.executable = executable
        self.reads_material = wanted[LIGHTING_PART]
        self.current = None
        state.breaking = self.needed
        self.sources_changed(state)

    def set_framebuffer_fault(self, state: State, cause: str) -> None:
        self.framebuffer_fault = cause
        self.current = None
        self.sources_changed(state)

    @cython.ccall
    def refresh(self, state: State) -> None:
        part: DerivedState
        cause: Any = state.last_cause if self.current is None else None
        due: cython.longlong = (state.dirty & self.needed) // FIRST_PART
        number: cython.int = 0
        while due:
            if due & 1:
                part = self.parts[number]
                changed_by = part.refresh(state)
                cause = cause if changed_by is None else changed_by
                if number < FIRST_BUILT_IN_PART:
                    self.serials[number] = part.serial
            due, number = due >> 1, number + 1
        if state.dirty & PROGRAM_CHANGED and (self.executable is not None or self.current is None):
            self.refresh_program(state)
            cause = cause or state.last_cause
        elif state.dirty & UNIFORMS_CHANGED and self.program is not None:
            self.program = ProgramUse(self.executable, tuple(self.executable.values), *self.program[2:])
            cause = cause or state.last_cause
        state.dirty &= ~(PROGRAM_CHANGED | UNIFORMS_CHANGED)
        if cause is not None:
            self.cause, self.for_bitmaps = cause, None
            self.current = self.assemble() if self.program is not None else self.recall()
            chosen: tuple[Any, ...] = cython.cast(tuple, self.value(SHADING_PART))
            self.lit, self.outlined = chosen[1], chosen[3]
            self.first_provokes = state.values[PROVOKING_OFFSET] == GL_FIRST_VERTEX_CONVENTION

    @cython.cfunc
    @cython.inline
    def value(self, number: cython.int) -> Any:
        return cython.cast(DerivedState, self.parts[number]).value

    @cython.cfunc
    def assemble(self) -> Any:
        blocks = tuple([cython.cast(DerivedState, part).value for part in self.parts[FIRST_BLOCK_PART:]])
        if self.program is not None:
            blocks += self.program.blocks
        fields = (self.value(0), self.value(1), self.value(2), self.value(3), blocks, self.program, self.value(4), 0)
        return tuple.__new__(Pipeline, fields)  # A named tuple's own constructor is Python code.

    @cython.cfunc
    def recall(self) -> Any:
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
    def refresh_program(self, state: State) -> None:
        self.program = self.draw_error = None
        if self.executable is not None:
            self.program = program_use(self.executable, state.get, self.textures, self.samplers, self.uniform_buffers)
            if conflict := sampler_conflict(self.executable):
                self.draw_error = (GL_INVALID_OPERATION, conflict)
        if self.framebuffer_fault:
            self.draw_error = (GL_INVALID_FRAMEBUFFER_OPERATION, self.framebuffer_fault)

    def uniforms_changed(self, state: State) -> None:
        state.dirty |= UNIFORMS_CHANGED
        state.blame(0, 0)

    def sources_changed(self, state: State) -> None:
        """Note a change to the buffers that a program reads, or to its choice of buffers and texture units."""
        state.dirty |= PROGRAM_CHANGED
        state.blame(0, 0)

    def objects_changed(self, state: State) -> None:
        """Note that a texture, sampler or program may have changed, which no value in the state table shows."""
        part: DerivedState = self.parts[TEXTURING_PART]
        part.check_objects(state)
        self.sources_changed(state)


@functools.cache
def standard_pipeline(*switches: Key) -> Pipeline:
    """Return the pipeline of a new context, with some switches turned on."""
    state: State = State()
    for switch in switches:
        state.set(switch, 1)
    pipelines: Pipelines = Pipelines(state, {}, {}, [])
    pipelines.refresh(state)
    pipeline: Pipeline = pipelines.current
    return pipeline
