"""Read an expression. It may nest deeper than Python's stack, so the operators that are pending have their own."""

from __future__ import annotations

import functools

from immediate.glsl.embedded import calls, operators, sampler_arrays
from immediate.glsl.embedded.arithmetic import ASSIGNMENT, BINARY, PREFIX, SELECTION, SEQUENCE, integer, wrapped
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.refusals import error
from immediate.glsl.embedded.symbols import Known, Value

# An operator's precedence, its word, and its place. A bracket has precedence 0, and a call has the number of values
# that came before its arguments instead of a place.
_Pending = tuple[int, str, int]
_CALL = "call"
_PREFIXES = frozenset("+ - ! ~ ++ --".split())
_POSTFIXES = frozenset(". [ ( ++ --".split())
# By word: the least precedence that it completes, and its own while it is pending.
_INFIXES = {word: (level, level) for word, level in BINARY.items()}
_INFIXES |= dict.fromkeys(operators.ASSIGNMENTS, (SELECTION, ASSIGNMENT)) | {"?": (SELECTION, 0)}


@functools.lru_cache(1024)
def _literal(word: str) -> tuple[str, Known] | None:
    if (whole := integer(word)) is not None:
        return "uint" if word[-1] in "uU" else "int", (wrapped(whole, 32),)
    try:
        return "float", (float(word.rstrip("fF")),)
    except ValueError:
        return None


def array_of(reading: Reading, type: str, length: Value | None) -> str:
    if "[" in type:
        raise error(reading.code.line, "GLSL 3.30 has no arrays of arrays")
    if not length:
        return f"{type}[]"
    if length.known and length.type in ("int", "uint"):
        return f"{type}[{length.known[0]}]"
    return f"{type}[{reading.code.inline(length.start, length.end)}]"


def _reduce(reading: Reading, values: list[Value], pending: list[_Pending], level: int) -> None:
    while pending[-1][0] >= level:
        (precedence, word, place), last = pending.pop(), values.pop()
        if precedence == PREFIX:
            values.append(operators.prefixed(word, place, last))
        elif word == ":":
            first = values.pop()
            values[-1] = operators.selection(reading, values[-1], first, last)
        else:
            values[-1] = operators.binary(reading, word, values[-1], last)


def _finish_call(reading: Reading, values: list[Value], height: int, end: int) -> None:
    callee, arguments = values[height - 1], values[height:]
    values[height - 1 :] = [call := Value("", callee.start, end)]
    if callee.variable and callee.variable.names_type:
        calls.construct(reading, callee.type, call, arguments)
    elif callee.end == callee.start + 1 and not callee.variable:
        calls.call_function(reading, reading.code.words[callee.start], call, arguments)
        for argument in arguments:
            if argument.choice:
                sampler_arrays.spread(reading, call, argument.choice)


def _finish_index(reading: Reading, whole: Value, index: Value | None, end: int) -> Value:
    if whole.variable and whole.variable.names_type:
        return Value(array_of(reading, whole.type, index), whole.start, end, variable=whole.variable)
    if not index:
        raise error(reading.code.lines[whole.start], "an index is missing")
    return operators.subscript(reading, whole, index, end)


def _postfix(reading: Reading, values: list[Value], pending: list[_Pending], place: int) -> tuple[int, bool]:
    """Return the next place, and whether an operand is due there."""
    code, last = reading.code, values[-1]
    word, after = code.words[place], code.words[place + 1]
    if word == ".":
        if after == "length" and code.words[place + 2 : place + 4] == ["(", ")"]:
            values[-1] = operators.array_length(reading, last, place + 4)
        elif after.isidentifier():
            values[-1] = operators.member(reading, last, after, place + 2)
        else:
            code.place = place + 1
            raise code.unexpected()
    elif word == "(" and (after == ")" or (after == "void" and code.words[place + 2] == ")")):
        code.output[place + 1] = after.replace("void", "")
        _finish_call(reading, values, len(values), place + 2 + (after == "void"))
    elif word == "[" and after == "]":
        values[-1] = _finish_index(reading, last, None, place + 2)
    elif word in ("(", "["):
        pending.append((0, _CALL if word == "(" else word, len(values)))
        return place + 1, True
    else:
        values[-1] = Value(last.type, last.start, place + 1)
    return values[-1].end, False


def read_expression(reading: Reading, sequence: bool = False) -> Value:
    """Unless it may be a `sequence`, a comma ends it."""
    code, names = reading.code, reading.names
    words, output, place = code.words, code.output, code.place
    values: list[Value] = []
    pending: list[_Pending] = [(0, "", 0)]
    wants_operand = True
    while True:
        word = words[place]
        if wants_operand:
            wants_operand = False
            if variable := names.get(word):
                output[place] = variable.name
                known = variable.known if variable.constant else None
                values.append(Value(variable.type, place, place + 1, variable.constant, known, variable))
            elif word == "(" or word in _PREFIXES:
                pending.append((0 if word == "(" else PREFIX, word, place))
                wants_operand = True
            elif word.isidentifier():
                if words[place + 1] != "(" and not word.startswith("gl_"):  # Another shader may declare it.
                    raise error(code.lines[place], f"'{word}' is undeclared")
                values.append(Value("", place, place + 1))
            elif literal := _literal(word):
                values.append(Value(literal[0], place, place + 1, True, literal[1]))
            else:
                break
        elif word in _POSTFIXES:
            place, wants_operand = _postfix(reading, values, pending, place)
            continue
        elif infix := _INFIXES.get(word):
            if pending[-1][0] >= infix[0]:
                _reduce(reading, values, pending, infix[0])
            pending.append((infix[1], word, place))
            wants_operand = True
        else:
            if pending[-1][0]:
                _reduce(reading, values, pending, SEQUENCE)
            _, bracket, start = pending[-1]
            if word == "," and (bracket or sequence):
                if bracket != _CALL:
                    pending.append((SEQUENCE, word, place))
                wants_operand = True
            elif not bracket:
                code.place = place
                return values[0]
            elif word == ")" and bracket == _CALL:
                _finish_call(reading, values, pending.pop()[2], place + 1)
            elif word == ")" and bracket == "(":
                pending.pop()
                values[-1].start, values[-1].end = start, place + 1
            elif word == "]" and bracket == "[":
                pending.pop()
                values[-2:] = [_finish_index(reading, values[-2], values[-1], place + 1)]
            elif word == ":" and bracket == "?":
                pending[-1], wants_operand = (ASSIGNMENT, word, place), True
            else:
                break
        place += 1
    code.place = place
    raise code.unexpected()
