"""What generate.py writes for `immediate check`: what core removed, and the rules that the entry points follow."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable

from generation.layouts import Layout, rows
from generation.registry import Khronos

_TYPE_SUFFIX = re.compile(r"\d?(u?[bsi]|[fd])v?$")


def _words(name: str, comment: str, words: Iterable[str]) -> str:
    text = textwrap.fill(" ".join(sorted(words)), 120, initial_indent="    ", subsequent_indent="    ")
    return f'\n# {comment}\n{name} = frozenset(\n    """\n{text}\n    """.split()\n)\n'


def check_facts(khronos: Khronos, layouts: Iterable[Layout]) -> str:
    rules = [(row.name, row.header & rows.ANYWHERE, not row.header & rows.LISTED) for row, *_ in layouts]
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
    doc = "What the core profile removed, and the rules of the entry points, which a compiled one does not show."
    return f'"""{doc}"""\n\n# fmt: off' + "".join(_words(name, *table) for name, table in tables.items())
