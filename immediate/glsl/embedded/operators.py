"""Type the results of operators, and convert their operands."""

from __future__ import annotations

from immediate.glsl import limits
from immediate.glsl.embedded import sampler_arrays, shapes
from immediate.glsl.embedded.arithmetic import calculate, wrapped
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.refusals import error
from immediate.glsl.embedded.shapes import FLOATING, SHAPES
from immediate.glsl.embedded.symbols import Known, Value

ASSIGNMENTS = frozenset("= += -= *= /= %= <<= >>= &= ^= |=".split())
_TESTS = frozenset("== != < > <= >= && || ^^".split())
_FLOATS = frozenset(name for name, shape in SHAPES.items() if shape.scalar == "float")
_SWIZZLES = {letter: place for letters in ("xyzw", "rgba", "stpq") for place, letter in enumerate(letters)}


def _calculated(word: str, *operands: Known) -> Known:
    if not all(operand and len(operand) == 1 for operand in operands):
        return None
    result = calculate(word, *(operand[0] for operand in operands if operand))
    return None if result is None else (result if isinstance(result, float) else wrapped(result, 32),)


def _balance(reading: Reading, left: Value, right: Value) -> None:
    if left.type in _FLOATS and right.type in FLOATING:
        reading.convert(right, FLOATING[right.type])
    elif right.type in _FLOATS and left.type in FLOATING:
        reading.convert(left, FLOATING[left.type])


def prefixed(word: str, start: int, operand: Value) -> Value:
    return Value(operand.type, start, operand.end, operand.constant, operand.known and _calculated(word, operand.known))


def binary(reading: Reading, word: str, left: Value, right: Value) -> Value:
    if word in ASSIGNMENTS:
        if left.type in _FLOATS and right.type in FLOATING:
            reading.convert(right, FLOATING[right.type])
        return Value(left.type, left.start, right.end)
    constant = left.constant and right.constant
    if word == ",":
        if not constant:
            return Value(right.type, left.start, right.end, sequence=True)
        reading.code.replace(left.start, right.start)  # GLSL ES has no sequence in a constant expression.
        return right
    if left.type != right.type:
        _balance(reading, left, right)
    if word in _TESTS:
        type = "bool"
    else:
        type = left.type if word in ("<<", ">>") else shapes.combined(left.type, right.type, word == "*")
    return Value(
        type, left.start, right.end, constant, _calculated(word, left.known, right.known) if constant else None
    )


def selection(reading: Reading, condition: Value, first: Value, second: Value) -> Value:
    _balance(reading, first, second)
    code = reading.code
    result = Value(first.type, condition.start, second.end, condition.constant and first.constant and second.constant)
    chosen = (first if condition.known[0] else second) if result.constant and condition.known else None
    result.known = chosen.known if chosen else None
    if "[" in first.type or first.type in reading.structs:  # ANGLE selects only among the basic types.
        if chosen and first.type == second.type:
            code.replace(result.start, result.end, code.inline(chosen.start, chosen.end))
            return result
        temporary, result.constant = reading.temporary(first.type), False
        for branch in (first, second):
            code.wrap(branch.start, branch.end, f"({temporary} = (", "), true)")
        code.wrap(result.start, result.end, "(", f", {temporary})")
    return result


def subscript(reading: Reading, whole: Value, index: Value, end: int) -> Value:
    number = index.known[0] if index.known and isinstance(index.known[0], int) else None
    if whole.variable and whole.type.endswith("[]"):
        line = reading.code.lines[index.start]
        if number is not None:
            limits.enforce(number, limits.ARRAY_LENGTH, "elements in an array", line)
            whole.variable.least_length = max(whole.variable.least_length, number + 1)
        elif index.constant:
            raise error(line, f"on OpenGL ES, this index needs {whole.variable.name} to be declared with a length")
        else:
            raise error(line, f"{whole.variable.name} has no length, so its index must be constant")
    if whole.variable and whole.variable.storage and not index.constant:
        whole.variable.varying_index = True
    known = whole.known[number : number + 1] if whole.known and number is not None and number >= 0 else None
    result = Value(shapes.indexed(whole.type), whole.start, end, whole.constant and index.constant, known or None)
    result.indices = whole.indices if index.constant else (*whole.indices, index)
    result.choice = sampler_arrays.defer_index(reading, whole, index)
    return result


def member(reading: Reading, whole: Value, name: str, end: int) -> Value:
    if shape := SHAPES.get(whole.type):
        result = Value(shapes.vector(shape.scalar, len(name)), whole.start, end, whole.constant, indices=whole.indices)
        if whole.known and all(_SWIZZLES.get(letter, 4) < len(whole.known) for letter in name):
            result.known = tuple(whole.known[_SWIZZLES[letter]] for letter in name)
        return result
    struct = reading.structs.get(whole.type)
    return Value(
        struct.members.get(name, "") if struct else "", whole.start, end, whole.constant, indices=whole.indices
    )


def array_length(reading: Reading, array: Value, end: int) -> Value:
    if array.type.endswith("[]"):
        raise error(reading.code.lines[array.start], "length() needs an array that has been given its length")
    length = shapes.length(array.type)
    if length and array.variable:
        reading.code.replace(array.start, end, str(length))
    return Value("int", array.start, end, True, (length,) if length else None)
