"""Lay text out as glyphs at whole pixels, and rasterise those. Pillow's FreeType does the work on the fonts."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from immediate.importing import standard_modules_first

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

DEFAULT_FONT = str(Path(__file__).with_name("DejaVuSans.ttf"))
TILE_SIDE = 1024
_MEASURING_SIZE = 2048  # So large that hinting changes no advance, and a line's width is in proportion to its size.
_PROBING_SIZE = 24
_NO_CHARACTER = "\uffff"  # Unicode never assigns it, so it gives a font's mark for a missing glyph.
_TAB_SPACES = 4
# The scripts whose letters join, change places or run from right to left, from Hebrew to Myanmar and beyond.
_SHAPED = re.compile("[\u0590-\u109f\u1780-\u18af\ua8e0-\ua8ff\ufb1d-\ufdff\ufe70-\ufefc]")


class Glyph(NamedTuple):
    """A letter with its accents, or a line that is shaped as a whole; or one tile of either, if it is large."""

    font: str
    size: int
    characters: str
    # Its box in pixels, right and down from the pen on the baseline.
    left: int
    top: int
    width: int
    height: int


class TextLayout(NamedTuple):
    glyphs: tuple[tuple[Glyph, int, int], ...]  # Each with its top left corner, from that of the text.
    missing: frozenset[str]  # The characters that no font has, which are drawn as boxes.


@functools.lru_cache(maxsize=64)
def _sized(font: str, size: int, shapes: bool = False) -> FreeTypeFont:
    """Not every Pillow can shape, so only the scripts that need it get it, and the others look the same everywhere."""
    with standard_modules_first():
        from PIL import ImageFont  # Slow to import, and only needed here.

    try:
        return ImageFont.truetype(font, size, layout_engine=None if shapes else ImageFont.Layout.BASIC)
    except OSError as error:
        if not Path(font).exists():
            raise FileNotFoundError(f"text: there is no font {font!r}; give the path of a .ttf or .otf file") from None
        raise ValueError(f"text: cannot use {font!r} ({error}); give a scalable TrueType or OpenType font") from None


def _appearance(font: str, character: str) -> object:
    probe = _sized(font, _PROBING_SIZE)
    return probe.getbbox(character), bytes(probe.getmask(character, "L"))


@functools.lru_cache(maxsize=16384)
def _has(font: str, character: str) -> bool:
    return character == " " or _appearance(font, character) != _appearance(font, _NO_CHARACTER)


def _font_for(font: str, characters: str) -> str:
    """The default font stands in for one that lacks more of the characters, or all: its mark for those is a box."""
    own, default = (sum(_has(each, character) for character in characters) for each in (font, DEFAULT_FONT))
    return font if own >= max(default, 1) else DEFAULT_FONT


def _pieces(line: str) -> Iterator[str]:
    if _SHAPED.search(line):
        yield line
        return
    starts = [place for place, each in enumerate(line) if not (place and unicodedata.category(each).startswith("M"))]
    yield from (line[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False))


@functools.lru_cache(maxsize=8192)
def _measure(font: str, size: int, characters: str) -> tuple[list[Glyph], float, str]:
    """Return the tiles of a piece of a line, how far it moves the pen, and its characters that are missing."""
    font, shapes = _font_for(font, characters), bool(_SHAPED.search(characters))
    left, top, right, bottom = map(int, _sized(font, size, shapes).getbbox(characters, anchor="ls"))
    tiles = [
        Glyph(font, size, characters, x, y, min(right - x, TILE_SIDE), min(bottom - y, TILE_SIDE))
        for y in range(top, bottom, TILE_SIDE)
        for x in range(left, right, TILE_SIDE)
    ]
    advance = _sized(font, _MEASURING_SIZE, shapes).getlength(characters) * size / _MEASURING_SIZE
    return tiles, advance, "".join(character for character in characters if not _has(font, character))


def _typeset(string: str, font: str, size: int) -> TextLayout:
    ascent, descent = (each * size / _MEASURING_SIZE for each in _sized(font, _MEASURING_SIZE).getmetrics())
    glyphs, missing = [], set[str]()
    for number, line in enumerate(unicodedata.normalize("NFC", string).expandtabs(_TAB_SPACES).splitlines()):
        pen, baseline = 0.0, round(ascent + number * (ascent + descent))
        for piece in _pieces(line):
            tiles, advance, lacking = _measure(font, size, piece)
            glyphs += [(tile, round(pen) + tile.left, baseline + tile.top) for tile in tiles]
            pen += advance
            missing.update(lacking)
    return TextLayout(tuple(glyphs), frozenset(missing))


_typeset_label = functools.lru_cache(maxsize=1024)(_typeset)
_LONGEST_LABEL = 100


def typeset(string: str, font: str, size: int) -> TextLayout:
    """`size` is the height of the em in pixels."""
    return (_typeset_label if len(string) <= _LONGEST_LABEL else _typeset)(string, font, size)


def rasterize(glyph: Glyph) -> NDArray[np.uint8]:
    """Return how much of each pixel it covers, with the top row first."""
    with standard_modules_first():
        from PIL import Image, ImageDraw

    font = _sized(glyph.font, glyph.size, bool(_SHAPED.search(glyph.characters)))
    image = Image.new("L", (glyph.width, glyph.height))
    try:
        ImageDraw.Draw(image).text((-glyph.left, -glyph.top), glyph.characters, 255, font, anchor="ls")
    except (Image.DecompressionBombError, OSError) as error:
        raise ValueError(f"text: cannot draw {glyph.characters!r:.40} at {glyph.size} pixels ({error})") from None
    return np.asarray(image)
