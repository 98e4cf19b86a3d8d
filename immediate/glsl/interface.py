"""Find the variables that a shader passes to the next stage or takes from the one before."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

from immediate.glsl import limits
from immediate.glsl.tokens import Token, nesting, statements, texts

_QUALIFIERS = ("invariant", "centroid", "flat", "smooth", "noperspective", "in", "out", "highp", "mediump", "lowp")
_Member = tuple[str, bool, str]  # Its name, whether it is an array, and its type.


class Varying(NamedTuple):
    key: str  # The name by which the stages are matched.
    expression: str  # How this shader refers to it.
    interpolation: str
    is_array: bool
    type: str
    location: str = ""  # From its layout qualifier.


@dataclass
class Declaration:
    """One statement's varyings, and the changes that turn them into plain globals."""

    varyings: list[Varying] = field(default_factory=list)
    detach: dict[Token, str] = field(default_factory=dict)


def split_qualifiers(statement: list[Token]) -> tuple[list[Token], list[Token]]:
    """Return a statement's leading qualifiers, `layout(...)` among them, and the rest."""
    in_layout = False
    for place, token in enumerate(statement):
        if in_layout or token.text == "layout":
            in_layout = token.text != ")"
        elif token.text not in _QUALIFIERS:
            return statement[:place], statement[place:]
    return statement, []


def declared_names(rest: list[Token]) -> dict[str, bool]:
    """Return the names in a declaration that starts with its type, and whether each is an array."""
    outer = [token.text for depth, token in nesting(rest) if not depth]
    named = ((text, after) for text, after in pairwise(outer[1:]) if text.isidentifier() and after in ("[", ",", ";"))
    return {name: "[" in (after, outer[1]) for name, after in named}


def explicit_location(qualifiers: list[Token]) -> str:
    found = re.search(r"location=(\w{1,32})", "".join(texts(qualifiers)))
    return found[1] if found else ""


def _interpolation(qualifiers: list[Token], default: str = "smooth") -> str:
    return next((text for text in texts(qualifiers) if text in ("flat", "noperspective")), default)


def _check_count(varyings: int) -> None:
    limits.enforce(varyings, limits.VARYINGS, "inputs or outputs")


def _block(qualifiers: list[Token], rest: list[Token]) -> Declaration:
    end = texts(rest).index("}")
    block, instance = rest[0].text, "".join(texts(rest[end + 1 : -1][:1]))
    declaration = Declaration(detach=dict.fromkeys(qualifiers, ""))
    if instance:
        declaration.detach[qualifiers[-1]] = "struct"
    else:
        declaration.detach |= dict.fromkeys([*rest[:2], *rest[end:]], "")
    inherited = _interpolation(qualifiers)
    for member in statements(rest[2:end]):
        own, tail = split_qualifiers(member)
        interpolation = _interpolation(own, inherited)
        declaration.detach |= dict.fromkeys(own, "")
        for name, is_array in declared_names(tail).items():
            _check_count(len(declaration.varyings) + 1)
            expression = f"{instance}.{name}" if instance else name
            declaration.varyings.append(Varying(f"{block}.{name}", expression, interpolation, is_array, tail[0].text))
    return declaration


def _struct_members(code: list[Token]) -> dict[str, list[_Member]]:
    """Return the members of each global struct."""
    structs = {}
    for statement in statements(code):
        words = texts(statement)
        if words[0] == "struct" and words[2:3] == ["{"] and "}" in words:
            rows = (split_qualifiers(member)[1] for member in statements(statement[3 : words.index("}")]))
            structs[words[1]] = [(*named, row[0].text) for row in rows for named in declared_names(row).items()]
    return structs


def _leaves(whole: Varying, structs: dict[str, list[_Member]], visits: Iterator[int]) -> Iterator[Varying]:
    """Split a struct into its members. An array of structs stays whole, since a macro may give its length."""
    pending = [whole]
    while pending:
        varying = pending.pop()
        if varying.is_array or varying.type not in structs:
            yield varying
            continue
        limits.enforce(len(varying.key), limits.WORD_LENGTH, "characters in the full name of a member")
        for name, is_array, type in reversed(structs[varying.type]):
            _check_count(next(visits))
            key, expression = f"{varying.key}.{name}", f"{varying.expression}.{name}"
            location = varying.location and f"{varying.location}.{name}"
            pending.append(Varying(key, expression, varying.interpolation, is_array, type, location))


def find_declarations(code: list[Token], direction: str) -> list[Declaration]:
    """Return the global declarations that are `in`, or `out`."""
    found = []
    for statement in statements(code):
        qualifiers, rest = split_qualifiers(statement)
        if direction not in texts(qualifiers) or any(name.startswith("gl_") for name in declared_names(rest)):
            continue
        if texts(rest[1:2]) == ["{"] and "}" in texts(rest):
            found.append(_block(qualifiers, rest))
        else:
            interpolation, location = _interpolation(qualifiers), explicit_location(qualifiers)
            names = declared_names(rest).items()
            varyings = [Varying(name, name, interpolation, array, rest[0].text, location) for name, array in names]
            found.append(Declaration(varyings, dict.fromkeys(qualifiers, "")))
    structs, visits = _struct_members(code), count(1)
    for declaration in found:
        declaration.varyings = [leaf for each in declaration.varyings for leaf in _leaves(each, structs, visits)]
    return found
