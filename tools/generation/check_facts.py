"""What generate.py writes for `immediate check`: what core removed, and the rules that the entry points follow."""

from __future__ import annotations

import ast
import re
import textwrap
from collections.abc import Iterable, Iterator

from generation.registry import Khronos

# The functions of binding/calls.py that give a vertex attribute without being told the operation.
_ATTRIBUTE_CALLS = {"with_unit", "with_index", "with_material"}
_TYPE_SUFFIX = re.compile(r"\d?(u?[bsi]|[fd])v?$")


def _operations_inside(lists_source: str) -> set[str]:
    numbers = {name: int(number) for name, number in re.findall(r"^(OP_\w+) = (\d+)", lists_source, re.MULTILINE)}
    return {name for name, number in numbers.items() if number <= numbers["OP_END"]}


def _rules(sources: Iterable[str], inside: set[str]) -> Iterator[tuple[str, bool, bool]]:
    """Yield each entry point, whether it is allowed between glBegin and glEnd, and whether lists leave it out."""
    for source in sources:
        for node in ast.parse(source).body:
            if isinstance(node, ast.FunctionDef) and re.match("gl[A-Z]", node.name):
                if node.decorator_list:
                    rule = ast.unparse(node.decorator_list[-1])
                    yield node.name, rule.endswith("_anywhere"), rule.startswith("unlisted")
                else:
                    used = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
                    yield node.name, bool(used & inside), False


def _words(name: str, comment: str, words: Iterable[str]) -> str:
    text = textwrap.fill(" ".join(sorted(words)), 120, initial_indent="    ", subsequent_indent="    ")
    return f'\n# {comment}\n{name} = frozenset(\n    """\n{text}\n    """.split()\n)\n'


def check_facts(khronos: Khronos, sources: Iterable[str], lists_source: str) -> str:
    rules = list(_rules(sources, _operations_inside(lists_source) | _ATTRIBUTE_CALLS))
    adopted = {name: khronos.adopted_as(name) for name in khronos.commands()}

    def in_every_spelling(names: set[str]) -> set[str]:
        return names | {name for name in adopted if adopted[name] in names}

    removed = khronos.removed("command")
    stems = {_TYPE_SUFFIX.sub("", name) for name in removed}
    # PyOpenGL's own forms lack a suffix, as glVertex does, or have one more, as glVertexPointerf does.
    forms = {name for name, _, _ in rules if name not in adopted}
    removed |= {name for name in forms if name in stems or _TYPE_SUFFIX.sub("", name) in removed}
    tables = {
        "REMOVED_COMMANDS": ("Not in the core profile.", in_every_spelling(removed)),
        "REMOVED_CONSTANTS": ("Not in the core profile.", khronos.removed("enum")),
        "ALLOWED_INSIDE": (
            "Allowed between glBegin and glEnd.",
            in_every_spelling({name for name, allowed, _ in rules if allowed}),
        ),
        "UNLISTED": (
            "Run at once, even while a display list is being compiled.",
            in_every_spelling({name for name, _, unlisted in rules if unlisted}),
        ),
    }
    return "".join(_words(name, *table) for name, table in tables.items())
