"""Find the shader variant of a draw again quickly, with the facts about it that the player needs."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.programs import Programs
from immediate.memory import identity, longs_of, slot_bit

VARIANT_PLACES = 127  # A prime, so that addresses spread over all of them.


@cython.final
@cython.cclass
class VariantBinding:
    """A variant, and what it was chosen for."""

    shading: Any
    environment: Any
    texturing: Any
    own: Any  # The program's executable and depth mode, if there is a program.
    use: cython.longlong
    program: Any
    name: cython.uint
    stroked: cython.bint
    reads_palette: cython.bint
    modelview_location: cython.int
    materials_location: cython.int
    start_location: cython.int
    slots: cython.longlong  # A mask of those that it reads.
    input_count: cython.int
    inputs_array: Any
    inputs: cython.p_longlong  # The location, slot and integer type (or 0) of each attribute.

    def __init__(self, program: Any) -> None:
        self.program = program
        self.name = program.name
        self.stroked = program.stroked
        self.reads_palette = program.reads_palette
        self.modelview_location, self.materials_location, self.start_location = program.entry_locations
        self.slots = 0
        for slot in program.inputs.values():
            self.slots |= slot_bit(slot)
        self.input_count = len(program.signature)
        self.inputs_array = np.array(program.signature, np.int64)
        self.inputs = longs_of(self.inputs_array)


@cython.final
@cython.cclass
class VariantBindings:
    programs: Any
    recent: list[Any]

    def __init__(self, programs: Programs) -> None:
        self.programs = programs
        self.forget()

    def forget(self) -> None:
        self.recent = [None] * VARIANT_PLACES

    @cython.cfunc
    def find(self, pipeline: Any, primitive: cython.int, direct: cython.bint) -> VariantBinding:
        """Take what Programs.choose takes."""
        fields: tuple[Any, ...] = cython.cast(tuple, pipeline)
        shading, environment, texturing = fields[1], fields[2], cython.cast(tuple, fields[3])[0]
        own = None if fields[5] is None else (pipeline.program.executable, pipeline.program.depth_mode)
        image: cython.longlong = fields[7]
        use: cython.longlong = 2 * (image or primitive) + direct
        place: cython.size_t = identity(shading) + identity(environment) + identity(texturing) + use + 2
        place %= VARIANT_PLACES
        found: VariantBinding | None = self.recent[place]
        if found is None or found.use != use or found.shading is not shading or found.environment is not environment:
            found = None
        if found is not None and found.texturing is texturing and (found.own is own or found.own == own):
            return found
        found = self.recent[place] = VariantBinding(self.programs.choose(pipeline, primitive, direct))
        found.shading, found.environment, found.texturing, found.own = shading, environment, texturing, own
        found.use = use
        return found
