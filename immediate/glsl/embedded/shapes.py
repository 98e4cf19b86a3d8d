"""The types of expressions. Each is a string as GLSL spells it, such as "vec3" or "Light[2]", or "" if unknown."""

from __future__ import annotations

import functools
from typing import NamedTuple


class Shape(NamedTuple):
    scalar: str
    rows: int
    columns: int = 1


_PREFIXES = {"float": "", "int": "i", "uint": "u", "bool": "b"}
_SIZES = (2, 3, 4)
SHAPES = {scalar: Shape(scalar, 1) for scalar in _PREFIXES}
SHAPES |= {f"{prefix}vec{rows}": Shape(scalar, rows) for scalar, prefix in _PREFIXES.items() for rows in _SIZES}
SHAPES |= {
    f"mat{columns}" + f"x{rows}" * (rows != columns): Shape("float", rows, columns)
    for columns in _SIZES
    for rows in _SIZES
}
NAMES = {shape: name for name, shape in SHAPES.items()}
SYNONYMS = {f"mat{size}x{size}": f"mat{size}" for size in _SIZES}
# What each type becomes by an implicit conversion (GLSL 3.30, section 4.1.10).
FLOATING = {name: NAMES[Shape("float", shape.rows)] for name, shape in SHAPES.items() if "int" in shape.scalar}


def vector(scalar: str, rows: int) -> str:
    return NAMES.get(Shape(scalar, rows), "")


def element(type: str) -> str:
    """Return the type of an array's elements, or any other type as it is."""
    return type.partition("[")[0]


def length(type: str) -> int | None:
    """Return the length of an array, if it is known as a number."""
    inside = type.partition("[")[2][:-1]
    return int(inside) if inside.isascii() and inside.isdecimal() else None


def is_same(first: str, second: str) -> bool:
    """Lengths that are not known as numbers count as equal."""
    if "[" in first and "[" in second and None in (length(first), length(second)):
        return element(first) == element(second)
    return first == second


def indexed(type: str) -> str:
    if "[" in type:
        return element(type)
    shape = SHAPES.get(type)
    return vector(shape.scalar, shape.rows if shape.columns > 1 else 1) if shape else ""


@functools.lru_cache(1024)
def combined(left: str, right: str, multiplies: bool) -> str:
    """Return the type of an arithmetic result, whose operands have been converted already."""
    first, second = SHAPES.get(left), SHAPES.get(right)
    if not first or not second:
        return ""
    if first.rows == 1 or second.rows == 1 or not multiplies or first.columns == second.columns == 1:
        return right if first.rows == 1 else left
    if first.columns == 1:
        return vector("float", second.columns)
    return NAMES.get(Shape("float", first.rows, second.columns), "")
