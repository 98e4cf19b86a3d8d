"""Type the calls of functions and constructors, and convert their arguments."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from immediate.glsl.embedded import built_ins, lookups, shapes
from immediate.glsl.embedded.arithmetic import Number, wrapped
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.shapes import FLOATING, SHAPES
from immediate.glsl.embedded.symbols import Function, Known, Value

BUILT_IN_FUNCTIONS = lookups.FUNCTIONS.union(built_ins.FUNCTIONS)
_FOLDED: dict[str, Callable[..., Number]] = {"min": min, "max": max, "abs": abs}
_DERIVATIVES = ("dFdx", "dFdy", "fwidth")


def _cast(number: Number, scalar: str) -> Number:
    if scalar == "float":
        return float(number)
    return int(bool(number)) if scalar == "bool" else wrapped(int(number), 32) if math.isfinite(number) else 0


def _components(type: str, arguments: list[Value]) -> Known:
    shape = SHAPES.get(shapes.element(type))
    if not shape or shape.columns > 1 or ("[" in type and shape.rows > 1) or not all(a.known for a in arguments):
        return None
    numbers = tuple(_cast(number, shape.scalar) for argument in arguments for number in argument.known or ())
    return numbers if "[" in type else (numbers * shape.rows)[: shape.rows]


def construct(reading: Reading, type: str, call: Value, arguments: list[Value]) -> None:
    wanted: Iterable[str] = ()
    if "[" in type:
        wanted = [shapes.element(type)] * len(arguments)
        type = f"{shapes.element(type)}[{len(arguments)}]"
    elif type in reading.structs:
        wanted = reading.structs[type].members.values()
    for argument, member in zip(arguments, wanted, strict=False):
        reading.convert(argument, member)
    call.type, call.constant = type, all(argument.constant for argument in arguments)
    call.known = _components(type, arguments) if call.constant else None


def _fits(given: str, wanted: str, direction: str = "in") -> bool:
    source, target = (wanted, given) if direction == "out" else (given, wanted)
    return shapes.is_same(given, wanted) or (direction != "inout" and FLOATING.get(source) == target)


def _closest(types: tuple[str, ...], fitting: Iterable[tuple[str, ...]]) -> tuple[str, ...] | None:
    return min(fitting, key=lambda wanted: sum(map(str.__ne__, types, wanted)), default=None)


def _own_overload(overloads: dict[tuple[str, ...], Function], types: tuple[str, ...]) -> Function | None:
    fitting = (
        wanted
        for wanted, function in overloads.items()
        if len(wanted) == len(types)
        and all(map(_fits, types, wanted, (parameter.direction for parameter in function.parameters)))
    )
    chosen = _closest(types, fitting)
    return None if chosen is None else overloads[chosen]


def _call_own(reading: Reading, function: Function, call: Value, arguments: list[Value]) -> None:
    code = reading.code
    code.output[call.start], call.type = function.name, function.result
    reading.calls[function.signature] = None
    indices, copies = "", ""
    for argument, parameter in zip(arguments, function.parameters, strict=True):
        if parameter.direction == "in":
            reading.convert(argument, parameter.type)
        elif FLOATING.get(parameter.type) == argument.type:
            for index in argument.indices:  # The function may change what an index reads.
                saved = reading.temporary("int")
                indices += f"{saved} = int(({code.inline(index.start, index.end)})), "
                code.replace(index.start, index.end, saved)
            temporary = reading.temporary(parameter.type)
            copies += f", {code.inline(argument.start, argument.end)} = {argument.type}({temporary})"
            code.replace(argument.start, argument.end, temporary)
    if copies and function.result == "void":
        code.wrap(call.start, call.end, f"({indices}", f"{copies})")
    elif copies:
        result = reading.temporary(function.result)
        code.wrap(call.start, call.end, f"({indices}{result} = ", f"{copies}, {result})")


def _call_built_in(reading: Reading, name: str, types: tuple[str, ...], call: Value, arguments: list[Value]) -> bool:
    """Return whether the arguments fit."""
    overloads = (lookups if name in lookups.FUNCTIONS else built_ins).overloads(name)
    if types not in overloads:
        fitting = (wanted for wanted in overloads if len(wanted) == len(types) and all(map(_fits, types, wanted)))
        if (chosen := _closest(types, fitting)) is None:
            return False
        for argument, wanted in zip(arguments, types := chosen, strict=True):
            reading.convert(argument, wanted)
    call.type, call.constant = overloads[types], all(argument.constant for argument in arguments)
    if name in lookups.FUNCTIONS:
        lookups.rewrite(reading, name, call, arguments)
    elif call.constant and (name.startswith("noise") or name in _DERIVATIVES):
        reading.code.replace(call.start, call.end, f"{call.type}(0.0)")
    elif name.startswith("noise"):
        reading.code.output[call.start] = ""
        reading.code.wrap(call.start, call.end, "(", f", {call.type}(0.0))")
    elif name in _FOLDED and call.type in ("int", "float") and all(argument.known for argument in arguments):
        call.known = (_FOLDED[name](*(argument.known[0] for argument in arguments if argument.known)),)
    return True


def call_function(reading: Reading, name: str, call: Value, arguments: list[Value]) -> None:
    """As in Mesa, a shader's own overload hides a built-in one only if it fits exactly."""
    types = tuple([argument.type for argument in arguments])
    own = reading.functions.get(name, {})
    function = own.get(types)
    if not function and name in BUILT_IN_FUNCTIONS and _call_built_in(reading, name, types, call, arguments):
        return
    if function := function or _own_overload(own, types):
        _call_own(reading, function, call, arguments)
    else:  # The driver will list the candidates.
        reading.calls |= dict.fromkeys(each.signature for each in own.values())
