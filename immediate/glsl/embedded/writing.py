"""Write a joined stage as one shader of GLSL ES 3.00."""

from __future__ import annotations

from immediate.glsl.embedded.code import line_directive
from immediate.glsl.embedded.declarators import sized
from immediate.glsl.embedded.joining import MAIN, Joined
from immediate.glsl.embedded.samplers import SAMPLERS, STAND_INS, spelled
from immediate.glsl.embedded.shapes import element
from immediate.glsl.embedded.symbols import Function, Variable

VERSION = "#version 300 es\n"
EMPTY_SHADER = f"{VERSION}void main() {{}}\n"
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


def _variable(variable: Variable, is_first: bool, before: list[str]) -> str:
    """Add to the statements that run `before` main."""
    declaration = _declaration(variable) if is_first else ""
    name, initialiser = variable.name, variable.initialiser
    if not initialiser:
        return f"{declaration};"
    if variable.storage != "uniform" and is_first and variable.constant_initialiser:
        return f"{declaration} ={initialiser};"
    declaration += ";" * is_first
    if variable.storage == "uniform":  # Nothing reads the constant, but the driver checks it.
        return f"{declaration} const {declarator(variable.type, f'im_Initial_{name}')} ={initialiser};"
    before.append(f"im_Initialise_{name}();")  # In a function of its own it stays in its scope, and on its lines.
    return f"{declaration} void im_Initialise_{name}() {{ {name} ={initialiser}; }}"


def write(stage: Joined) -> str:
    parts = [VERSION, *(f"{line}\n" for line in sorted(stage.invariants)), PRECISIONS]
    before, main = stage.before.copy(), 0
    for each in stage.declarations:
        if isinstance(each, Variable):
            parts.append(_variable(each, each is stage.variables[each.name], before))
        elif not isinstance(each, Function):
            parts.append(each.text)
        elif each.body or each.signature != MAIN:
            main = len(parts) if each.signature == MAIN else main
            parts += [_header(stage.definitions[each.signature]), each.body or ";"]
    if before or stage.after:
        parts[main] = _header(stage.definitions[MAIN]._replace(name="im_Program"))
        parts.append(f"\nvoid main() {{ {' '.join([*before, 'im_Program();', *stage.after])} }}")
    return "".join([*parts, "\n"])
