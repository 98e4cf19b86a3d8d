"""Write a function for each kind of object. What differs between its calls becomes a parameter."""

from __future__ import annotations

import keyword
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from immediate.port.literals import Names, identifier, string, wrapped

RESERVED = (
    "ctx glm moderngl viewer placements shaders program mesh set_uniforms texture volume cube_map call_gl".split()
)
_MOST_VARIANTS = 4  # Of one name, that differ only in their meshes. With more, the mesh is a parameter too.


class Slot(NamedTuple):
    """A value that need not be the same in each call."""

    label: str
    inside: str  # How the function would write it,
    outside: str  # and how its caller would.


Line = tuple[str | Slot, ...]


def slot(label: str, text: str) -> Slot:
    return Slot(label, text, text)


def set_uniforms(program: str, values: Sequence[tuple[str, str | Slot]]) -> Line:
    """A name that Python does not allow for an argument goes into a dictionary."""
    plain = [(name, value) for name, value in values if name.isidentifier() and not keyword.iskeyword(name)]
    line: list[str | Slot] = [f"set_uniforms({program}"]
    for name, value in plain:
        line += [f", {name}=", value]
    others = [each for each in values if each not in plain]
    for number, (name, value) in enumerate(others):
        line += [f", {'**{' * (not number)}{string(name)}: ", value]
    return (*line, "}" * bool(others) + ")")


@dataclass
class Use:
    """One object: the lines that would draw it alone."""

    name: str
    origin: str  # The old program's line.
    modelview: str  # Empty if it needs none.
    lines: list[Line]
    function: str = ""  # These two are set once all uses are known.
    arguments: list[tuple[str, str]] = field(default_factory=list)  # Each parameter's name, and its value.

    @property
    def slots(self) -> list[Slot]:
        return [piece for line in self.lines for piece in line if isinstance(piece, Slot)]


def _families(uses: Iterable[Use]) -> Iterable[tuple[str, list[Use]]]:
    """Yield the uses that can share a function, with a name for it."""
    families: dict[tuple[str, Hashable], dict[Hashable, list[Use]]] = defaultdict(lambda: defaultdict(list))
    for use in uses:
        shape = tuple(piece.label if isinstance(piece, Slot) else piece for line in use.lines for piece in line)
        meshes = tuple(each.inside for each in use.slots if each.label == "mesh_name")
        families[re.sub(r"(?<=^list)_\d+$", "", use.name), shape][use.name, meshes].append(use)
    for (family, _), variants in families.items():
        if len(variants) > _MOST_VARIANTS:
            yield family, [use for same in variants.values() for use in same]
        else:
            yield from ((same[0].name, same) for same in variants.values())


def _define(name: str, uses: list[Use]) -> str:
    names, parameters = Names(RESERVED), {}
    if uses[0].modelview:
        parameters[tuple(use.modelview for use in uses)] = names.new("modelview")
    texts = []
    for slots in zip(*(use.slots for use in uses), strict=True):
        values = tuple(each.outside for each in slots)
        if len({each.inside for each in slots}) > 1 and values not in parameters:
            word = identifier(slots[0].label)
            parameters[values] = names.new(word if word.isidentifier() else "value")
        texts.append(parameters[values] if len({each.inside for each in slots}) > 1 else slots[0].inside)
    for number, use in enumerate(uses):
        use.function, use.arguments = name, [(word, values[number]) for values, word in parameters.items()]
    texts.reverse()
    body = ["".join(piece if isinstance(piece, str) else texts.pop() for piece in line) for line in uses[0].lines]
    head = wrapped(f"def {name}({', '.join(['ctx', *parameters.values()])}):")
    origin = (
        [] if "+0x" in uses[0].origin or not uses[0].origin else [f'    ""{string(f"From {uses[0].origin}.")}""']
    )  # No symbols.
    return "\n".join([head, *origin, *(wrapped(line, 4) for line in body)])


def define(uses: Sequence[Use]) -> list[str]:
    """Return the functions, and tell each use how to call its own."""
    names, order = Names(["draw_frame"]), {id(use): number for number, use in enumerate(uses)}
    families = sorted(_families(uses), key=lambda family: order[id(family[1][0])])
    return [_define(names.new(f"draw_{name}"), same) for name, same in families]
