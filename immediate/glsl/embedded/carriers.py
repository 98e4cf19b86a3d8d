"""Stand-ins for the inputs and outputs that GLSL ES cannot declare or index as 3.30 can.

The shader works on a plain global. What it cannot do is left to copies that run before or after `main`.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from immediate.glsl import limits
from immediate.glsl.embedded import shapes
from immediate.glsl.embedded.declarators import sized
from immediate.glsl.embedded.joining import Joined
from immediate.glsl.embedded.symbols import Support, Variable


def leaves(stage: Joined, variable: Variable) -> Iterator[tuple[str, str]]:
    """Yield the expression and the type of each part of a variable that has no struct in it."""
    pending, visits = [(variable.name, sized(variable))], count(1)
    while pending:
        expression, type = pending.pop()
        limits.enforce(len(expression), limits.WORD_LENGTH, "characters in the full name of a member")
        parts = []
        if type in stage.structs:
            parts = [(f"{expression}.{name}", member) for name, member in stage.structs[type].members.items()]
        elif shapes.element(type) in stage.structs:
            length = min(shapes.length(type) or 0, limits.VARYINGS + 1)
            parts = [(f"{expression}[{index}]", shapes.element(type)) for index in range(length)]
        for part in reversed(parts):
            limits.enforce(next(visits), limits.VARYINGS, "inputs or outputs")
            pending.append(part)
        if not parts:
            yield expression, type


def is_nested(stage: Joined, variable: Variable) -> bool:
    """Say whether it is an array of structs, or a struct with an array or a struct in it."""
    if not (struct := stage.structs.get(shapes.element(variable.type))):
        return False
    return "[" in variable.type or any("[" in type or type in stage.structs for type in struct.members.values())


def make_plain(variable: Variable) -> None:
    variable.storage, variable.qualifiers, variable.layout = "", frozenset(), {}


def carry(stage: Joined, variable: Variable, label: str) -> None:
    """Pass a varying in parts, whose names have the `label`."""
    for number, (expression, type) in enumerate(leaves(stage, variable)):
        limits.enforce(len(stage.before) + len(stage.after), limits.VARYINGS, "inputs or outputs")
        name = f"im_Carried{number}_{label}"
        stage.add_variable(
            Variable(name, type, variable.line, storage=variable.storage, qualifiers=variable.qualifiers)
        )
        if variable.storage == "in":
            stage.before.append(f"{expression} = {name};")
        else:
            stage.after.append(f"{name} = {expression};")
    make_plain(variable)


def index_freely(stage: Joined, output: Variable) -> None:
    """The output must keep its name for the driver, so a macro sends the code that follows to the plain array."""
    name = output.name
    text = f" {sized(output)} im_Indexed_{name}; void im_Write_{name}() {{ {name} = im_Indexed_{name}; }}"
    stage.declarations.insert(
        stage.declarations.index(output) + 1, Support(name, f"{text}\n#define {name} im_Indexed_{name}\n")
    )
    stage.after.append(f"im_Write_{name}();")
