"""Write a joined stage as one shader of GLSL ES 3.00."""

from __future__ import annotations

from immediate.glsl.embedded.code import line_directive
from immediate.glsl.embedded.declarators import sized
from immediate.glsl.embedded.joining import MAIN, Joined
from immediate.glsl.embedded.samplers import SAMPLERS, STAND_INS, spelled
from immediate.glsl.embedded.shapes import element
from immediate.glsl.embedded.symbols import Function, Variable

VERSION = "#version 300 es\n"
PRECISIONS = "".join(f"precision highp {type}; " for type in ("float", "int", *SAMPLERS) if type not in STAND_INS)
_QUALIFIER_ORDER = ("invariant", "flat", "smooth", "centroid")


def declarator(type: str, name: str) -> str:
    return f"{spelled(element(type))} {name}{type.removeprefix(element(type))}"


def _header(function: Function) -> str:
    parameters = (
        "const " * each.constant + f"{each.direction} " * (each.direction != "in") + declarator(each.type, each.name)
        for each in function.parameters
    )
    return f"{line_directive(function.line)}{spelled(function.result)} {function.name}({', '.join(parameters)})"


def _declaration(variable: Variable) -> str:
    layout = ", ".join(word + f" = {value}" * bool(value) for word, value in variable.layout.items())
    words = [f"layout({layout})" * bool(layout), *(word for word in _QUALIFIER_ORDER if word in variable.qualifiers)]
    words += [variable.storage, declarator(sized(variable), variable.name)]
    return line_directive(variable.line) + " ".join(filter(None, words))


def write(stage: Joined) -> str:
    parts = [VERSION, *(f"{line}\n" for line in sorted(stage.invariants)), PRECISIONS]
    before: list[str] = []  # The statements that run before `main`.
    main = 0
    for each in stage.declarations:
        if isinstance(each, Function):
            parts.append(_header(stage.definitions[each.signature]))
            main = len(parts) if each.body and each.signature == MAIN else main
            parts.append(each.body or ";")
        elif not isinstance(each, Variable):
            parts.append(each.text)
        else:
            is_first = each is stage.variables[each.name]
            initialiser = "" if each.storage == "uniform" else each.initialiser
            if is_first and initialiser and each.constant_initialiser:
                parts.append(f"{_declaration(each)} ={initialiser};")
                continue
            parts.append(f"{_declaration(each)};" * is_first)
            if initialiser:  # In a function of its own it stays in its scope, and on its lines.
                parts.append(f" void im_Initialise{len(before)}() {{ {each.name} ={initialiser}; }}")
                before.append(f"im_Initialise{len(before)}();")
    if before:
        parts[main - 1] = parts[main - 1].replace("main", "im_Program")
        parts.append(f"\nvoid main() {{ {' '.join(before)} im_Program(); }}")
    return "".join([*parts, "\n"])


EMPTY_SHADER = f"{VERSION}void main() {{}}\n"
