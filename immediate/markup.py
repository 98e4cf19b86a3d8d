"""Fill in HTML templates. Every string is escaped unless it is marked as markup, so a user's text stays text."""

from __future__ import annotations

import html
import re
from importlib import resources
from string import Template

from immediate.valid_text import valid_text

_PART = re.compile(r"<!-- part: (\w+) -->\n")


class Markup(str):
    """What has been escaped already."""


def _visible(character: str) -> str:
    """Spell out what a browser would hide or obey, such as control codes and changes of direction."""
    if character.isprintable() or character in "\n\t":
        return character
    return character.encode("unicode_escape").decode()


def _escape(value: object) -> str:
    if isinstance(value, list):
        return "".join(map(_escape, value))
    return value if isinstance(value, Markup) else html.escape("".join(map(_visible, valid_text(str(value)))))


def fill(package: str, part: str, /, **values: object) -> Markup:
    """Return one part of a package's page.html."""
    pieces = _PART.split(resources.files(package).joinpath("page.html").read_text("utf-8"))
    template = Template(pieces[pieces.index(part) + 1])
    return Markup(template.substitute({name: _escape(value) for name, value in values.items()}))
