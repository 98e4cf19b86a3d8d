"""What the player needs to know of a shader variant, and the values that its uniforms have in the driver."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.render_state import Region, viewport_room
from immediate.core.device.samplers import (
    BORDER_AT,
    COMPARE_FUNC_AT,
    LOD_BIAS_AT,
    MAG_FILTER_AT,
    MIN_FILTER_AT,
    WRAPS_AT,
)
from immediate.generated import constants as gl
from immediate.generated.driver_functions import FUNCTION_NUMBERS, Functions
from immediate.glsl.layout import TEXTURE_UNITS
from immediate.memory import address_of, doubles_of, floats_from, floats_of, fresh_zeros, longs_of, slot_bit

_INTEGERS = cython.declare(cython.int, FUNCTION_NUMBERS["glUniform1iv"])


@cython.final
@cython.cclass
class VariantBinding:
    """The methods that set uniforms need the variant to be in use."""

    functions: Functions
    program: Any
    name: cython.uint
    kept: cython.int  # The texels of each vertex that it leaves to transform feedback,
    rounds: cython.int  # in each of this many draws.
    strokes: cython.int  # For their second pass, these two are as in glsl/strokes.py. Otherwise they are 0.
    corners: cython.int
    reads_palette: cython.bint
    signature: cython.int  # Variants whose attributes are alike have the same, and share vertex arrays.
    slots: cython.longlong  # A mask of those that it reads.
    input_count: cython.int
    inputs_array: Any
    inputs: cython.p_longlong  # The location, slot and integer type (or 0) of each attribute.
    modelview_location: cython.int
    materials_location: cython.int
    start_location: cython.int
    viewport_location: cython.int
    projection_location: cython.int
    shrink_location: cython.int  # If it has one, it draws into a larger viewport: see shaders/viewport_room.glsl.
    numbering_location: cython.int
    stroke_location: cython.int  # Of the uniform that tells either pass of strokes where it is.
    sampling_location: cython.int
    uniforms_array: Any
    uniforms: cython.p_longlong  # For each of a program's own: the function that sets it, its location and its size.
    matrices_start: cython.int
    materials_start: cython.int
    instance_step: cython.int
    region: Region | None
    loaded: tuple[Any, ...]
    # A general variant has a binding for each state that it serves.
    choices_location: cython.int
    choices: Any
    work: cython.longlong  # How much it has drawn in that state.

    def __init__(self, functions: Functions, program: Any, signature: cython.int, choices: Any) -> None:
        self.functions = functions
        self.program = program
        self.name = program.name
        self.kept, self.rounds = program.kept, program.rounds
        self.strokes, self.corners = program.strokes or (0, 0)
        self.reads_palette = program.reads_palette
        self.signature = signature
        self.slots = 0
        for slot in program.inputs.values():
            self.slots |= slot_bit(slot)
        self.input_count = len(program.signature)
        self.inputs_array = np.array(program.signature, np.int64)
        self.inputs = longs_of(self.inputs_array)
        self.modelview_location, self.materials_location, self.start_location = program.entry_locations
        self.viewport_location, self.projection_location, self.shrink_location = program.region_locations
        self.numbering_location, self.stroke_location = program.numbering_location, program.stroke_location
        self.sampling_location = program.sampling_location
        rows = [(FUNCTION_NUMBERS[setter], location, size) for setter, location, size in program.uniforms]
        self.uniforms_array = np.array(rows, np.int64)
        self.uniforms = longs_of(self.uniforms_array)
        self.matrices_start = self.materials_start = self.instance_step = 0
        self.region = None
        self.loaded = (None,) * len(rows)
        self.choices_location, self.choices, self.work = program.choices_location, np.array(choices, np.int32), 0

    @cython.cfunc
    def send_choices(self) -> None:
        """Take a general variant over from its other bindings."""
        self.functions.set_uniform(_INTEGERS, self.choices_location, len(self.choices), address_of(self.choices))
        self.matrices_start, self.region = -1, None

    @cython.cfunc
    @cython.inline
    def set_palette_start(self, matrices: cython.int, materials: cython.int, step: cython.int) -> None:
        if matrices != self.matrices_start or materials != self.materials_start or step != self.instance_step:
            self.matrices_start, self.materials_start, self.instance_step = matrices, materials, step
            self.functions.glUniform4f(self.start_location, matrices, materials, step, 0)

    @cython.cfunc
    @cython.inline
    def set_region(self, region: Region, largest: cython.p_double) -> None:
        if region is not self.region:
            self.region = region
            box: cython.p_double = region.values
            if self.viewport_location >= 0:
                self.functions.glUniform4f(self.viewport_location, box[0], box[1], box[2], box[3])
            if self.shrink_location >= 0:
                across: cython.double = box[2] / (box[2] + 2 * viewport_room(box[2], largest[0])) if box[2] else 1
                up: cython.double = box[3] / (box[3] + 2 * viewport_room(box[3], largest[1])) if box[3] else 1
                self.functions.glUniform4f(self.shrink_location, across, up, 1, 1)
            if self.projection_location >= 0:
                self.functions.glUniformMatrix4fv(self.projection_location, 1, False, address_of(region.floats))

    @cython.cfunc
    def set_sampling(self, bindings: tuple[Any, ...], borders: cython.bint) -> None:
        """Describe each unit's sampler to shaders/emulated_sampling.glsl, which may have to draw the `borders`."""
        rows = fresh_zeros(32 * TEXTURE_UNITS)
        i: cython.int
        for unit, _, _, sampler in bindings:
            if unit < TEXTURE_UNITS:
                values: cython.p_double = doubles_of(sampler)
                row: cython.p_float = floats_from(floats_of(rows), 8 * unit)
                for i in range(4):
                    row[i] = values[BORDER_AT + i]
                for i in range(3 * borders):
                    row[4] += (values[WRAPS_AT + i] == gl.GL_CLAMP_TO_BORDER) << i
                row[4] += 8 * (values[MAG_FILTER_AT] == gl.GL_LINEAR)
                row[5], row[6], row[7] = values[MIN_FILTER_AT], values[LOD_BIAS_AT], values[COMPARE_FUNC_AT]
        self.functions.glUniform4fv(self.sampling_location, 2 * TEXTURE_UNITS, address_of(rows))

    @cython.cfunc
    def load(self, values: tuple[Any, ...]) -> None:
        """Give the uniforms of the program's own shaders their values."""
        i: cython.Py_ssize_t
        for i in range(len(self.loaded)):
            location: cython.int = self.uniforms[3 * i + 1]
            if location >= 0 and values[i] is not self.loaded[i]:
                self.functions.set_uniform(
                    self.uniforms[3 * i], location, self.uniforms[3 * i + 2], address_of(values[i])
                )
        self.loaded = values
