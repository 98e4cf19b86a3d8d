"""Put a timeline into page.html, as JSON. page.js gives the browser all of its strings as text, never as markup."""

from __future__ import annotations

import base64
import hashlib
import json
import linecache
import os
import tokenize
from collections import Counter
from collections.abc import Hashable
from importlib import resources
from string import Template
from typing import Generic, TypeVar

from immediate.core.device.stats import place
from immediate.core.draw.causes import Cause
from immediate.run.failures import plural
from immediate.run.watching import Lines
from immediate.trace.changes import Changes
from immediate.trace.draw_timeline import DrawTimeline, TracedDraw
from immediate.trace.sheet import Sheet
from immediate.valid_text import valid_json

_LINES_AROUND = 3
_LONGEST_LINE = 400
Item = TypeVar("Item", bound=Hashable)


class _Numbering(Generic[Item]):
    """Lets the page hold each item once."""

    def __init__(self) -> None:
        self.items: dict[Item, int] = {}

    def __call__(self, item: Item) -> int:
        return self.items.setdefault(item, len(self.items))


def _source(file: str) -> list[str]:
    """Return a file's lines, even if some of its bytes are not of its encoding."""
    if not os.path.isfile(file):
        return [line.rstrip("\n") for line in linecache.getlines(file)]
    try:
        with open(file, "rb") as stream:
            encoding = tokenize.detect_encoding(stream.readline)[0]
    except (OSError, SyntaxError):
        encoding = "utf-8"
    try:
        with open(file, encoding=encoding, errors="surrogateescape") as text:
            return [line.rstrip("\n") for line in text]
    except OSError:
        return []


def _excerpts(places: list[tuple[str, int]]) -> dict[str, dict[int, str]]:
    """Return the lines around some places, by file and number."""
    sources = {file: _source(file) for file in {file for file, line in places if line}}
    excerpts: dict[str, dict[int, str]] = {file: {} for file, _ in places}
    for file, line in places:
        for number in range(max(line - _LINES_AROUND, 1), line + _LINES_AROUND + 1) if line else ():
            for text in sources[file][number - 1 : number]:
                excerpts[file][number] = text[:_LONGEST_LINE] + "…" * (len(text) > _LONGEST_LINE)
    return excerpts


def _content(draw: TracedDraw) -> str:
    counts = (f"{count:,} {plural(name, count)}" for name, count in draw.primitives.items())
    return ", ".join([*draw.content, *counts])


def _sheet(sheet: Sheet) -> dict[str, object]:
    spans, colors = (base64.b64encode(each.packed()).decode() for each in (sheet.span_stream, sheet.color_stream))
    return {"width": sheet.width, "height": sheet.height, "patches": sheet.patches, "spans": spans, "colors": colors}


def _views(timeline: DrawTimeline, sheets: _Numbering[Sheet]) -> list[dict[str, object]]:
    views: list[dict[str, object]] = []
    seen = Counter[str]()
    for layers in timeline.views():
        title = layers[0].sheet.title
        seen[title] += 1
        parts = [{"sheet": sheets(sheet), "origin": origin, "box": box} for sheet, origin, box in layers]
        views.append({"title": title + f" ({seen[title]})" * (seen[title] > 1), "layers": parts})
    return views


def _data(timeline: DrawTimeline, lines: Lines) -> dict[str, object]:
    strings, sheets, contexts = _Numbering[str](), _Numbering[Sheet](), _Numbering[Changes]()
    places = _Numbering[tuple[str, int]]()

    def place_of(cause: Cause | None) -> int:
        return places((cause.file, cause.line)) if cause and cause.file else -1

    def row(draw: TracedDraw) -> list[object]:
        """page.js names these fields."""
        return [
            strings(draw.cause.call if draw.cause else "other code"),
            strings(_content(draw) if draw.cause else "pixels that were not drawn by an old OpenGL call"),
            place_of(draw.cause),
            [places(caller) for caller in draw.callers],
            *(sheets(draw.sheet), contexts(draw.state), draw.pixels),
            *(strings(words) for words in ((draw.loss.fate.value, draw.loss.words) if draw.loss else ("", ""))),
            [strings(hint) for hint in draw.hints],
            [n for name, value, maker in draw.changes for n in (strings(name), strings(value), place_of(maker))],
        ]

    draws, views = [row(draw) for draw in timeline.draws], _views(timeline, sheets)
    excerpts = _excerpts(list(places.items))
    files = {file: number for number, file in enumerate(excerpts)}
    return {
        "notes": timeline.notes,
        "draws": draws,
        "strings": list(strings.items),
        "places": [(place(lines.shorten(file), line), files[file], line) for file, line in places.items],
        "sources": list(excerpts.values()),
        "initial": [context.initial for context in contexts.items],
        "views": views,
        "sheets": [_sheet(sheet) for sheet in sheets.items],
    }


def render(timeline: DrawTimeline, lines: Lines, program: str, frame: int) -> str:
    folder = resources.files("immediate.trace")
    template, style, script = (folder.joinpath(f"page.{kind}").read_text("utf-8") for kind in ("html", "css", "js"))
    data = json.dumps({"program": program, "frame": frame} | _data(timeline, lines), separators=(",", ":"))
    # With no "<" and only ASCII, nothing in the data can end its element, or change the page's encoding.
    data = valid_json(data).replace("<", "\\u003c")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return Template(template).substitute(style=style, script=script, digest=digest, data=data)
