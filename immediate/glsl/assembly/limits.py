"""How large an assembly program may be. The language has no nesting, so these also bound the parser's work."""

from __future__ import annotations

from typing import NamedTuple

TEXT_LENGTH = 1 << 20  # Bytes.
MOST_PARAMETERS = 1024
RESERVED_UNIFORMS = 64  # Vectors, for the outer shaders and the program matrices.


class Resources(NamedTuple):
    """What a program uses, or the most that it may. Each field is named as in the enums of glGetProgramivARB."""

    instructions: int = 0
    temporaries: int = 0
    parameters: int = 0
    attribs: int = 0
    address_registers: int = 0
    alu_instructions: int = 0
    tex_instructions: int = 0
    tex_indirections: int = 0


class Limits(NamedTuple):
    resources: Resources
    image_units: int


def limits_for(vertex: bool, uniform_components: int, image_units: int) -> Limits:
    """Take the driver's limits for the stage."""
    parameters = min(MOST_PARAMETERS, uniform_components // 4 - RESERVED_UNIFORMS)
    if vertex:
        return Limits(Resources(2048, 256, parameters, 16, 2), 0)
    return Limits(Resources(2048, 256, parameters, 12, 0, 2048, 2048, 2048), image_units)
