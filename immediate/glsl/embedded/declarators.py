"""Read the parts that local and global declarations share: qualifiers, types, structs, names and initialisers."""

from __future__ import annotations

from typing import NamedTuple

from immediate.glsl import limits
from immediate.glsl.embedded import samplers, shapes
from immediate.glsl.embedded.calls import BUILT_IN_FUNCTIONS
from immediate.glsl.embedded.expressions import array_of, read_expression
from immediate.glsl.embedded.reading import Reading
from immediate.glsl.embedded.refusals import error
from immediate.glsl.embedded.symbols import Struct, Value, Variable
from immediate.glsl.names import WORD_PREFIX

QUALIFIERS = frozenset("const in out inout uniform invariant centroid flat smooth layout".split())


class Qualifiers(NamedTuple):
    words: frozenset[str]
    layout: dict[str, str]


def global_name(name: str) -> str:
    """In GLSL ES a function may not overload a built-in one, and a variable would hide it from the other shaders."""
    return WORD_PREFIX + name if name in BUILT_IN_FUNCTIONS else name


def private_name(reading: Reading, name: str) -> str:
    """The same for a function, a struct or a constant, which the program cannot ask the driver for."""
    name = global_name(name)
    return reading.renamed.get(name, name)


def read_qualifiers(reading: Reading) -> Qualifiers:
    code, words, layout = reading.code, set(), {}
    while code.word in QUALIFIERS:
        if (word := code.name()) != "layout":
            words.add(word)
            continue
        code.expect("(")
        while True:
            name, text = code.name().lower(), ""
            if code.accept("="):
                value = read_expression(reading)
                text = str(value.known[0]) if value.known else code.inline(value.start, value.end)
            layout[name] = text
            if not code.accept(","):
                break
        code.expect(")")
    return Qualifiers(frozenset(words), layout)


def skip_precision(reading: Reading) -> None:
    """Drop a statement that sets a default precision."""
    code, start = reading.code, reading.code.place
    code.expect("precision")
    code.name()
    code.expect(";")
    code.replace(start, code.place - 1)


def read_brackets(reading: Reading, type: str) -> str:
    """Return the type as an array if brackets follow."""
    code = reading.code
    while code.accept("["):
        type = array_of(reading, type, None if code.word == "]" else read_expression(reading))
        code.expect("]")
    return type


def _read_named_type(reading: Reading) -> str:
    code = reading.code
    named = reading.names.get(code.word)
    if not named or not named.names_type:
        raise error(code.line, f"'{code.word}' is not a type") if code.word.isidentifier() else code.unexpected()
    code.output[code.place] = named.name
    code.place += 1
    return read_brackets(reading, named.type)


def read_members(reading: Reading, of_block: bool = False) -> dict[str, tuple[str, int]]:
    """Read the braces of a struct or a block. Return the type and the place of each name."""
    code, members = reading.code, {}
    code.expect("{")
    while not code.accept("}"):
        start = code.place
        if of_block and "uniform" in read_qualifiers(reading).words:
            code.output[code.words.index("uniform", start)] = ""
        type = _read_named_type(reading)
        while True:
            place, name = code.place, code.name()
            members[name] = (read_brackets(reading, type), place)
            if not code.accept(","):
                break
        code.expect(";")
    return members


def respelled_samplers(reading: Reading, name: str, type: str) -> dict[str, str]:
    """Return the types that have stand-ins within a variable or a member, by their paths."""
    type = shapes.element(type)
    if struct := reading.structs.get(type):
        return {name + path: sampler for path, sampler in struct.samplers.items()}
    return {name: type} if type in samplers.STAND_INS else {}


def _read_struct(reading: Reading) -> str:
    code, start, is_global = reading.code, reading.code.place, len(reading.scopes) == 1
    code.expect("struct")
    name = "" if code.word == "{" else code.name()
    opening = code.place
    members = {member: type for member, (type, _) in read_members(reading).items()}
    # One that has no name is called after its first variable, so that the stages agree.
    type = private_name(reading, name) or f"im_Struct_{code.word * code.word.isidentifier()}"
    if name and reading.in_this_scope(name):
        raise error(code.lines[start], f"'{name}' is declared twice")
    if type in reading.structs:
        type = f"{WORD_PREFIX}{name}_{start}"
    code.replace(start, opening, f"struct {type}")
    paths: dict[str, str] = {}
    for member, member_type in members.items():
        paths |= respelled_samplers(reading, f".{member}", member_type)
        limits.enforce(len(paths), limits.VARYINGS, "samplers in a struct", code.line)
    limits.enforce(max(map(len, paths), default=0), limits.WORD_LENGTH, "characters in the full name of a member")
    struct = reading.structs[type] = Struct(type, code.lines[start], members, code.text(start, code.place) + ";", paths)
    reading.declare(name or type, Variable(type, type, names_type=True))
    if is_global:
        reading.declarations.append(struct)
    return read_brackets(reading, type)


def read_type(reading: Reading) -> str:
    return _read_struct(reading) if reading.code.word == "struct" else _read_named_type(reading)


def read_variable(reading: Reading, type: str, constant: bool) -> tuple[str, Variable, Value | None]:
    """Read a name with its brackets and its initialiser. It is not declared yet."""
    code, line = reading.code, reading.code.line
    name = code.name()
    variable = Variable(name, read_brackets(reading, type), line)
    if not code.accept("="):
        if constant:
            raise error(line, f"the constant '{name}' has no initialiser")
        return name, variable, None
    value = read_expression(reading)
    reading.convert(value, variable.type)
    if variable.type.endswith("[]") and "[" in value.type:
        variable.type = variable.type[:-2] + value.type[value.type.index("[") :]
    variable.constant, variable.known = constant and value.constant, value.known
    return name, variable, value


def gives_length(earlier: Variable, later: Variable) -> bool:
    """Say whether a declaration only repeats that of an unsized array. If so, the array takes its length."""
    if not earlier.type.endswith("[]") or not later.type.startswith(earlier.type[:-1]):
        return False
    if (shapes.length(later.type) or earlier.least_length) < earlier.least_length:
        raise error(later.line, f"the array '{later.name}' is declared too short for an index that was used earlier")
    earlier.type = later.type
    return True


def sized(variable: Variable) -> str:
    """Return a variable's type, once every index into it has been read."""
    return f"{variable.type[:-1]}{variable.least_length}]" if variable.type.endswith("[]") else variable.type
