"""Find each command's body in the source, with the row that `@command` gives it."""

from __future__ import annotations

import ast
import itertools
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

WRITTEN_IN = ("core/commands/*.py", "binding/*_forms.py")
MARKS = ("listed", "anywhere", "normalized", "family", "counts", "queued")  # See core/commands/rules.py.


class Parameter(NamedTuple):
    name: str
    annotation: str
    default: str | None  # As the source has it.


class Body(NamedTuple):
    module: str  # Within the package.
    function: str
    parameters: tuple[Parameter, ...]  # After the context.
    result: str
    doc: str
    typed: bool  # It is compiled, where there is an extension.

    @property
    def path(self) -> str:
        return f"{self.module}.{self.function}"


def expanded(names: str) -> Iterator[str]:
    """Spell out names with braces, such as glColor{3,4}f."""
    for word in names.split():
        yield from map("".join, itertools.product(*(part.split(",") for part in re.split("[{}]", word))))


def _mark(keyword: ast.keyword, constants: Mapping[str, Any]) -> Any:
    value = keyword.value
    if isinstance(value, ast.Name):  # A Family, which is looked up when the table is loaded.
        return value.id
    return constants[value.attr] if isinstance(value, ast.Attribute) else ast.literal_eval(value)


def _body(module: str, node: ast.FunctionDef, typed: bool) -> Body:
    defaults = [None] * (len(node.args.args) - len(node.args.defaults)) + [*map(ast.unparse, node.args.defaults)]
    pairs = zip(node.args.args, defaults, strict=True)
    parameters = [Parameter(each.arg, ast.unparse(each.annotation or each), default) for each, default in pairs]
    doc = ast.get_docstring(node)
    if not (doc and node.returns and parameters and parameters[0].annotation == "Context"):
        raise SystemExit(f"{module}.{node.name} needs a docstring, a result's type, and the context first")
    return Body(module, node.name, tuple(parameters[1:]), ast.unparse(node.returns), doc, typed)


def _check_marks(body: Body, marks: Mapping[str, Any]) -> None:
    given = [each.name for each in body.parameters if each.annotation == "Given"]
    if unknown := [mark for mark in marks if mark not in (*MARKS, *given)]:
        raise SystemExit(f"{body.path} has the mark {unknown[0]}, which is no Given parameter or {', '.join(MARKS)}")
    if missing := [name for name in given if name not in marks]:
        raise SystemExit(f"{body.path} has a row with no value for the Given parameter {missing[0]}")


def _rows(source: str) -> Iterator[tuple[ast.FunctionDef, ast.Call]]:
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef):
            for row in node.decorator_list:
                if isinstance(row, ast.Call) and ast.unparse(row.func) == "command":
                    yield node, row
                elif ast.unparse(row) == "command":
                    raise SystemExit(f"{node.name} needs @command(), with the parentheses")


def find_bodies(
    package: Path, typed_modules: list[str], constants: Mapping[str, Any]
) -> Iterator[tuple[str, Body, dict[str, Any]]]:
    """Yield each command's name, its body and its marks."""
    found: dict[str, Body] = {}
    for path in sorted(path for pattern in WRITTEN_IN for path in package.glob(pattern)):
        module = ".".join(path.relative_to(package).with_suffix("").parts)
        for node, row in _rows(path.read_text(encoding="utf-8")):
            body = _body(module, node, f"immediate.{module}" in typed_modules)
            marks = {str(keyword.arg): _mark(keyword, constants) for keyword in row.keywords}
            _check_marks(body, marks)
            for name in expanded(ast.literal_eval(row.args[0])) if row.args else [node.name]:
                if not name.startswith("gl"):
                    raise SystemExit(f"{body.path} serves {name}, which is no command; name its commands in its row")
                if name in found:
                    raise SystemExit(f"{name} has two rows: at {found[name].path} and at {body.path}")
                found[name] = body
                yield name, body, marks
