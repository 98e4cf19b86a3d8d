"""Fit the inputs and outputs of the stages to the stricter rules of GLSL ES (3.00, sections 4.3.4 to 4.6)."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count

from immediate.glsl.embedded import carriers, shapes
from immediate.glsl.embedded.declarators import sized
from immediate.glsl.embedded.joining import Joined, agree_on_length
from immediate.glsl.embedded.refusals import error, lacking
from immediate.glsl.embedded.symbols import Variable
from immediate.glsl.names import WORD_PREFIX

_INTERPOLATION = frozenset(("flat", "smooth", "centroid"))


def _stored(stage: Joined, storage: str) -> list[Variable]:
    return [variable for variable in stage.variables.values() if variable.storage == storage]


def _fit_varyings(stage: Joined, storage: str) -> None:
    for variable in _stored(stage, storage):
        variable.layout = {name: value for name, value in variable.layout.items() if name != "location"}
        if carriers.is_nested(stage, variable):
            carriers.carry(stage, variable, variable.name)


def fit_vertex_stage(stage: Joined) -> None:
    for variable in _stored(stage, "in"):
        if "[" in variable.type:
            raise lacking(variable.line, f"arrays of attributes, such as '{variable.name}'")
    _fit_varyings(stage, "out")
    for variable in _stored(stage, "out"):
        if any(shapes.element(type) in shapes.FLOATING for _, type in carriers.leaves(stage, variable)):
            variable.qualifiers = variable.qualifiers - {"smooth"} | {"flat"}


def fit_fragment_stage(stage: Joined, outputs: Mapping[str, tuple[int, int]]) -> None:
    """Every output gets a location: its own, the one in `outputs`, or the next that is free."""
    for variable in stage.variables.values():
        variable.qualifiers -= {"invariant"}
    _fit_varyings(stage, "in")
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
        if variable.varying_index and "[" in variable.type:
            carriers.index_freely(stage, variable)
        if "location" not in layout:
            unplaced.append(variable)
        elif layout["location"].isdecimal():
            taken.update(_locations(variable, int(layout["location"])))
    first = 0
    for variable in unplaced:
        first = next(first for first in count(first) if taken.isdisjoint(_locations(variable, first)))
        variable.layout["location"] = str(first)
        taken.update(_locations(variable, first))


def _locations(variable: Variable, first: int) -> range:
    return range(first, first + min(shapes.length(sized(variable)) or 1, 32))


def match_uniforms(vertex: Joined, fragment: Joined) -> None:
    firsts = {variable.name: variable for variable in _stored(vertex, "uniform")}
    for second in _stored(fragment, "uniform"):
        if first := firsts.get(second.name):
            agree_on_length(first, second)
            # The driver cannot tell a sampler from its stand-in.
            if first.mentioned and second.mentioned and not shapes.is_same(first.type, second.type):
                raise error(second.line, f"the uniform '{second.name}' is declared as {first.type} and {second.type}")


def match_varyings(vertex: Joined, fragment: Joined) -> None:
    """GLSL ES matches only by name, and wants an output for each input."""
    by_name = {variable.name: variable for variable in _stored(vertex, "out")}
    by_location = {each.layout["location"]: each for each in by_name.values() if "location" in each.layout}
    for second in _stored(fragment, "in"):
        first = by_location.pop(second.layout.get("location", ""), None) or by_name.get(second.name)
        if not first or first.storage != "out":
            carriers.make_plain(second)
            continue
        agree_on_length(first, second)
        first.qualifiers = first.qualifiers - _INTERPOLATION | second.qualifiers & _INTERPOLATION
        if first.name != second.name:
            carriers.carry(vertex, first, first.name)
            carriers.carry(fragment, second, first.name)


def drop_unmentioned(stage: Joined) -> None:
    """A desktop driver links without the inputs and uniforms that nothing names, whatever their types."""
    dropped = {each.name for each in (*_stored(stage, "in"), *_stored(stage, "uniform")) if not each.mentioned}
    stage.variables = {name: variable for name, variable in stage.variables.items() if name not in dropped}
    stage.declarations = [d for d in stage.declarations if not isinstance(d, Variable) or d.name not in dropped]
