"""What the templates for generated entry points share."""

from __future__ import annotations

Registry = dict[str, list[str]]  # The parameters of each command.

TYPES = {
    **{"b": "GL_BYTE", "s": "GL_SHORT", "i": "GL_INT", "f": "GL_FLOAT", "d": "GL_DOUBLE"},
    **{"ub": "GL_UNSIGNED_BYTE", "us": "GL_UNSIGNED_SHORT", "ui": "GL_UNSIGNED_INT"},
}


def function(name: str, parameters: list[str], doc: str, body: str, decorator: str = "", result: str = "None") -> str:
    head = f"@{decorator}\n" if decorator else ""
    lines = body if result == "None" else f"return {body}"
    return f'\n\n{head}def {name}({", ".join(parameters)}) -> {result}:\n    """{doc}"""\n    {lines}\n'


def typed(names: list[str], annotation: str) -> list[str]:
    return [f"{name}: {annotation}" for name in names]
