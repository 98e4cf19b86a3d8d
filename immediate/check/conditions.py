"""What a path knows of the program's own tests, so that two `if flag:` statements go the same way."""

from __future__ import annotations

import ast
import functools
from typing import NamedTuple, TypeAlias

_OPPOSITES: dict[type[ast.cmpop], ast.cmpop] = {ast.IsNot: ast.Is(), ast.NotEq: ast.Eq(), ast.NotIn: ast.In()}


class Test(NamedTuple):
    text: str
    reads: frozenset[str]  # Names and dotted names.


Known: TypeAlias = frozenset[tuple[Test, bool]]


def dotted(node: ast.AST) -> str:
    """Return the variable that an expression such as `a.b[0].c` is part of, here `a.b`."""
    parts: list[str] = []
    while isinstance(node, ast.Attribute | ast.Subscript):
        parts = [node.attr, *parts] if isinstance(node, ast.Attribute) else []
        node = node.value
    return ".".join([node.id, *parts]) if isinstance(node, ast.Name) else ""


@functools.lru_cache(maxsize=4096)
def _plain(node: ast.expr) -> tuple[ast.expr, Test, bool]:
    """Return a test without its negations, and what that is when the test itself is true."""
    truth = True
    while isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
        node, truth = node.operand, not truth
    if isinstance(node, ast.Compare) and len(node.ops) == 1 and (opposite := _OPPOSITES.get(type(node.ops[0]))):
        node, truth = ast.Compare(node.left, [opposite], node.comparators), not truth
    return node, Test(ast.unparse(node), frozenset(filter(None, map(dotted, ast.walk(node))))), truth


def decide(node: ast.expr, known: Known) -> bool | None:
    node, test, truth = _plain(node)
    if isinstance(node, ast.Constant):
        return bool(node.value) == truth
    for value in (True, False):
        if (test, value) in known:
            return value == truth
    if isinstance(node, ast.BoolOp):
        parts, enough = {decide(part, known) for part in node.values}, isinstance(node.op, ast.Or)
        if enough in parts or None not in parts:
            return (enough if enough in parts else not enough) == truth
    return None


def assume(node: ast.expr, outcome: bool, known: Known) -> Known:
    node, test, truth = _plain(node)
    value = outcome == truth
    if isinstance(node, ast.BoolOp) and value == isinstance(node.op, ast.And):
        for part in node.values:
            known = assume(part, value, known)
    return known | {(test, value)}


def forget(variable: str, known: Known) -> Known:
    return frozenset(each for each in known if variable not in each[0].reads)


def assign(name: str, value: object, known: Known) -> Known:
    reads = frozenset({name})
    return forget(name, known) | {(Test(name, reads), bool(value)), (Test(f"{name} is None", reads), value is None)}
