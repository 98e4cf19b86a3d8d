"""Cut one of our shaders down to what a variant uses.

A driver compiles every function, and keeps every member of a uniform block in each program, whether or not it is used.
States that leave the same text also share one variant.

This relies on how the files in shaders/ are laid out: a declaration starts in the first column, and the rest of it is
indented but for its closing brace.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Mapping
from types import CodeType
from typing import NamedTuple

Macros = Mapping[str, str]  # What follows each name in its #define: any parameters, a space, and the body.

_DIRECTIVE = re.compile(r"^#(\w+) ?(.*)\n", re.MULTILINE)
_DEFINITION = re.compile(r"^#define (\w+)(.*)$", re.MULTILINE)
_LONE_CALL = re.compile(r"^ *(\w+)\(\w+\)\n", re.MULTILINE)
_FUNCTION_OR_STRUCT = re.compile(r"\w+ (\w+)(?:\(| \{)")
_VARIABLE = re.compile(r"(\w+)(?:\[[^]]*\])?(?: =[^;]*|[,;])")
_INTERFACE = re.compile(r"(?:in|out) (\w+) \{.*\} (\w+)", re.DOTALL)
_OPERATORS = {"&&": " and ", "||": " or ", "!": " not "}


class Declaration(NamedTuple):
    text: str
    names: tuple[str, ...]
    optional: bool  # It can go if nothing uses its names.


def macros_in(text: str) -> dict[str, str]:
    return dict(_DEFINITION.findall(text))


@functools.cache
def _condition(text: str) -> CodeType:
    return compile(re.sub(r"&&|\|\||!(?!=)", lambda match: _OPERATORS[match[0]], text).strip(), "#if", "eval")


def _value(text: str, macros: Macros) -> int:
    """Only the text of our own files gets here, in the part of the syntax that Python has too."""
    condition = _condition(text)
    return int(eval(condition, {name: _value(macros[name], macros) for name in condition.co_names}))


@functools.cache
def _sections(text: str) -> list[tuple[str, str, str]]:
    """Return each directive, its argument, and the code that follows it, without comments."""
    parts = _DIRECTIVE.split(re.sub(r" *//.*", "", text))
    return list(zip(["", *parts[1::3]], ["", *parts[2::3]], parts[::3], strict=True))


def active_code(text: str, macros: dict[str, str]) -> str:
    """Carry out the conditionals, and move the definitions to `macros`."""
    code, active = [], True
    levels: list[tuple[bool, bool]] = []  # For each #if: whether it stands in active code, and may yet take a branch.
    for directive, argument, following in _sections(text):
        if directive in ("if", "ifdef"):
            levels.append((active, active))
        if directive == "endif":
            active, _ = levels.pop()
        elif directive in ("if", "ifdef", "elif", "else"):
            outer, undecided = levels.pop()
            active = undecided and (argument in macros if directive == "ifdef" else _value(argument or "1", macros) > 0)
            levels.append((outer, undecided and not active))
        elif directive == "define" and active:
            macros |= macros_in(f"#define {argument}")
        if active:
            code.append(following)
    # An EACH_ macro with no rows does not use its argument.
    return _LONE_CALL.sub(lambda call: "" if macros.get(call[1], "").strip() == "(X)" else call[0], "".join(code))


@functools.lru_cache(1024)
def _declaration(text: str) -> Declaration:
    if found := _INTERFACE.match(text):
        return Declaration(text, found.groups(), False)
    if found := _FUNCTION_OR_STRUCT.match(text):
        return Declaration(text, found.groups(), True)
    if found := re.match(r"layout\(std140\) uniform (\w+)", text):
        return Declaration(text, (found[1], *_VARIABLE.findall(text)), True)
    if text.startswith(("layout", "invariant")) or not text.endswith(";"):
        return Declaration(text, (), False)
    return Declaration(text, tuple(_VARIABLE.findall(text)), True)


@functools.lru_cache(4096)
def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\b[A-Za-z_]\w*(?:##)?", text))


def prune(text: str, given: Macros, wanted: Iterable[str]) -> tuple[Macros, list[Declaration]]:
    """Return the macros and the declarations that the `wanted` names need, with those that must always stay."""
    macros = dict(given)
    parts = re.split(r"\n(?=[^\s}])", active_code(text, macros))
    declarations = [_declaration(part.strip()) for part in parts if part.strip()]
    meanings = {name: [body] for name, body in macros.items()}
    for declaration in declarations:
        for name in declaration.names:
            meanings.setdefault(name, []).append(declaration.text)
    used: set[str] = set()
    pending = [*wanted, *(declaration.text for declaration in declarations if not declaration.optional)]
    while pending:
        for word in _words(pending.pop()) - used:
            used.add(word)
            if word.endswith("##"):  # It may become any name that starts so.
                pending += [name for name in meanings if name.startswith(word[:-2])]
            pending += meanings.get(word, ())
    kept = [each for each in declarations if not each.optional or not used.isdisjoint(each.names)]
    return {name: body for name, body in macros.items() if name in used}, kept
