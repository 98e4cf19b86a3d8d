"""Count the resources of an assembly program (sections 2.14.3.7 and 3.11.3.7 of the specifications)."""

from __future__ import annotations

from immediate.glsl.assembly.instructions import LOOKUPS
from immediate.glsl.assembly.limits import Resources
from immediate.glsl.assembly.syntax import Syntax

_FOG_INSTRUCTIONS = {"ARB_fog_exp": 3, "ARB_fog_exp2": 4, "ARB_fog_linear": 2}
_TEXTURE_INSTRUCTIONS = (*LOOKUPS, "KIL")


def _indirections(syntax: Syntax) -> int:
    """A lookup starts a new phase if it reads what this one wrote, or writes what this one's arithmetic has used."""
    count = 1
    written: set[object] = set()
    in_arithmetic: set[object] = set()
    for instruction in syntax.instructions:
        reads = {operand.register for operand in instruction.operands}
        writes = {instruction.destination} & syntax.temporaries.keys()
        if instruction.name not in _TEXTURE_INSTRUCTIONS:
            in_arithmetic |= reads | writes
        elif reads & written or writes & in_arithmetic:
            count, written, in_arithmetic = count + 1, set(), set()
        written |= writes
    return count


def usage_of(syntax: Syntax) -> Resources:
    # Equal constants count once, except in the arrays that relative addressing reads.
    constants = [vector for array in syntax.relative_arrays for vector in array.vectors if vector.constant]
    parameters = len(syntax.parameters) + len(constants) - len(set(constants))
    total = len(syntax.instructions)
    usage = Resources(total, len(syntax.temporaries), parameters, len(syntax.attributes), len(syntax.addresses))
    if syntax.vertex:
        return usage
    lookups = sum(instruction.name in _TEXTURE_INSTRUCTIONS for instruction in syntax.instructions)
    return usage._replace(
        alu_instructions=total - lookups, tex_instructions=lookups, tex_indirections=_indirections(syntax)
    )


def reserved_by(options: set[str]) -> Resources:
    """Return what the options take off the limits."""
    if "ARB_position_invariant" in options:
        return Resources(instructions=4)
    fog = max((_FOG_INSTRUCTIONS.get(option, 0) for option in options), default=0)
    return Resources(fog, temporaries=1, parameters=2, attribs=1, alu_instructions=fog) if fog else Resources()
