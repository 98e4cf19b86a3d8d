"""Fit the inputs and outputs of the stages to the stricter rules of GLSL ES (3.00, sections 4.3.4 to 4.6)."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count

from immediate.glsl.embedded import shapes
from immediate.glsl.embedded.declarators import sized
from immediate.glsl.embedded.joining import Joined, agree_on_length, is_same_type
from immediate.glsl.embedded.refusals import error, lacking
from immediate.glsl.embedded.symbols import Variable
from immediate.glsl.names import WORD_PREFIX

_INTERPOLATION = frozenset(("flat", "smooth", "centroid"))


def _stored(stage: Joined, storage: str) -> list[Variable]:
    return [variable for variable in stage.variables.values() if variable.storage == storage]


def fit_vertex_stage(stage: Joined) -> None:
    for variable in _stored(stage, "in"):
        if "[" in variable.type:
            raise lacking(variable.line, f"arrays of attributes ({variable.name})")
    for variable in _stored(stage, "out"):
        if shapes.element(variable.type) in shapes.FLOATING:
            variable.qualifiers = variable.qualifiers - {"smooth"} | {"flat"}


def fit_fragment_stage(stage: Joined, outputs: Mapping[str, tuple[int, int]]) -> None:
    """Every output gets a location: its own, the one in `outputs`, or the first that is free."""
    for variable in stage.variables.values():
        variable.qualifiers -= {"invariant"}
    taken: set[int] = set()
    unplaced = []
    for variable in _stored(stage, "out"):
        names = (variable.name, f"{variable.name}[0]", variable.name.removeprefix(WORD_PREFIX))
        layout = dict(variable.layout)
        if "location" not in layout and (bound := next(filter(None, map(outputs.get, names)), None)):
            layout |= {"location": str(bound[0]), "index": str(bound[1])}
        if layout.pop("index", "0") != "0":
            raise lacking(variable.line, f"a second source for blending ({variable.name})")
        variable.layout = layout
        if "location" not in layout:
            unplaced.append(variable)
        elif layout["location"].isdecimal():
            taken.update(_locations(variable, int(layout["location"])))
    for variable in unplaced:
        first = next(first for first in count() if taken.isdisjoint(_locations(variable, first)))
        variable.layout["location"] = str(first)
        taken.update(_locations(variable, first))


def _locations(variable: Variable, first: int) -> range:
    return range(first, first + min(shapes.length(sized(variable)) or 1, 32))


def match_stages(vertex: Joined, fragment: Joined) -> None:
    for name, second in fragment.variables.items():
        first = vertex.variables.get(name)
        if not first or (first.storage, second.storage) not in (("out", "in"), ("uniform", "uniform")):
            continue
        agree_on_length(first, second)
        if not is_same_type(first.type, second.type) and first.type.startswith(("sampler", "isampler", "usampler")):
            raise error(second.line, f"'{name}' is declared as {first.type} and as {second.type}")
        first.qualifiers = first.qualifiers - _INTERPOLATION | second.qualifiers & _INTERPOLATION
