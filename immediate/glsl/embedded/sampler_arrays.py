"""GLSL 1.20 may index an array of samplers with a variable. Here each element gets its own copy of the call."""

from __future__ import annotations

from immediate.glsl.embedded import shapes
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.samplers import SAMPLERS
from immediate.glsl.embedded.symbols import Choice, Value


def defer_index(reading: Reading, array: Value, index: Value) -> Choice | None:
    """If the index needs it, put a variable in its place for `spread` to replace."""
    length = shapes.length(array.type)
    if index.constant or not length or shapes.element(array.type) not in SAMPLERS or index.type not in ("int", "uint"):
        return None
    choice = Choice(reading.temporary("int"), reading.code.inline(index.start, index.end), length)
    reading.code.replace(index.start, index.end, choice.variable)
    return choice


def spread(reading: Reading, call: Value, choice: Choice) -> None:
    code, (variable, index, length) = reading.code, choice
    *copies, last = (code.inline(call.start, call.end).replace(variable, str(element)) for element in range(length))
    selections = "".join(f"{variable} == {element} ? {text} : " for element, text in enumerate(copies))
    code.replace(call.start, call.end, f"({variable} = int(({index})), {selections}{last})")
