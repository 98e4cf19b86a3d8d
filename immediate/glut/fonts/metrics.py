"""Measuring text, which needs no canvas."""

from __future__ import annotations

from immediate.binding.arguments import Data
from immediate.glu.parameters import names_itself
from immediate.glut.fonts.faces import BitmapFont, Font, StrokeFont
from immediate.glut.fonts.text import read_character, read_font, read_lines


def _width(kind: type[Font], font: Data, character: Data) -> float:
    face, code = read_font(font, kind), read_character(character)
    return 0.0 if face is None else float(face.advances[code])


def _length(kind: type[Font], font: Data, string: Data) -> float:
    face, lines = read_font(font, kind), read_lines(string)
    return 0.0 if face is None else max(map(face.length, lines))


@names_itself
def glutBitmapWidth(font: Data, character: Data) -> int:
    """Return a character's advance in pixels."""
    return int(_width(BitmapFont, font, character))


@names_itself
def glutBitmapLength(font: Data, string: Data) -> int:
    """Return the width of the longest line in pixels."""
    return int(_length(BitmapFont, font, string))


@names_itself
def glutBitmapHeight(font: Data) -> int:
    """Return the distance between lines in pixels."""
    face = read_font(font, BitmapFont)
    return 0 if face is None else face.height


@names_itself
def glutStrokeWidthf(font: Data, character: Data) -> float:
    """Return a character's advance."""
    return _width(StrokeFont, font, character)


@names_itself
def glutStrokeWidth(font: Data, character: Data) -> int:
    """As glutStrokeWidthf, rounded."""
    return int(_width(StrokeFont, font, character) + 0.5)


@names_itself
def glutStrokeLengthf(font: Data, string: Data) -> float:
    """Return the width of the longest line."""
    return _length(StrokeFont, font, string)


@names_itself
def glutStrokeLength(font: Data, string: Data) -> int:
    """As glutStrokeLengthf, rounded."""
    return int(_length(StrokeFont, font, string) + 0.5)


@names_itself
def glutStrokeHeight(font: Data) -> float:
    """Return the distance between lines."""
    face = read_font(font, StrokeFont)
    return 0.0 if face is None else face.height
