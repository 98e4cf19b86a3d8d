"""Text in pixels, at the raster position."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from immediate.binding.annotations import Action
from immediate.binding.arguments import Data
from immediate.binding.public_functions import as_command
from immediate.binding.python_entry import Entry
from immediate.core.commands.bitmap_text import TextReader, Typeface
from immediate.core.commands.bitmaps import bitmap_of
from immediate.glut.fonts.faces import BitmapFont
from immediate.glut.fonts.text import note_undrawn_character, note_undrawn_text, read_character, read_font, read_lines

_typefaces: dict[int, Typeface] = {}  # By the `id` of each font that has been used.
_used: list[BitmapFont] = []  # So that none of those is given to another object.


def _typeface(font: BitmapFont) -> Typeface:
    if id(font) not in _typefaces:
        across, up = font.origin
        _used.append(font)
        glyphs = [bitmap_of(bits, across, up, bits.shape[1], 0) for bits in font.glyphs]
        _typefaces[id(font)] = Typeface(glyphs, font.height)
    return _typefaces[id(font)]


def _read_quickly(command: Callable[..., None], character: bool) -> None:
    entry = cast(Entry, command)
    entry.function = TextReader(entry.function, _typefaces, character)


@as_command
def glutBitmapCharacter(font: Data, character: Data) -> Action:
    """Draw a character in the raster colour, and move the raster position past it."""
    face, code = read_font(font, BitmapFont), read_character(character)
    if face is None:
        return None
    note_undrawn_character("glutBitmapCharacter", face, character)
    return _typeface(face).glyphs[code] if code else None


@as_command
def glutBitmapString(font: Data, string: Data) -> Action:
    """Draw text. A newline returns to where the string began, one line lower."""
    face, lines = read_font(font, BitmapFont), read_lines(string)
    if face is None:
        return None
    note_undrawn_text("glutBitmapString", face, string)
    return cast(Action, _typeface(face).text(b"\n".join(lines)))


_read_quickly(glutBitmapCharacter, character=True)
_read_quickly(glutBitmapString, character=False)
