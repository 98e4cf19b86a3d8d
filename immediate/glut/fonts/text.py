"""Read the fonts, characters and strings that programs pass."""

from __future__ import annotations

import ctypes
import sys
import weakref
from typing import TypeVar

import numpy as np

from immediate.binding.arguments import Data, Memory, unusual_number
from immediate.core.state.context import Context, current
from immediate.errors import describe_characters
from immediate.glu.complaints import complain
from immediate.glut.fonts.faces import FONTS, BitmapFont, Font

SomeFont = TypeVar("SomeFont", bound=Font)

MOST_CHARACTERS = 1 << 20
_warned: weakref.WeakSet[Context] = weakref.WeakSet()


def read_font(font: Data, kind: type[SomeFont]) -> SomeFont | None:
    """Any other pointer gives a warning and None, since freeglut lets such a program carry on."""
    if type(font) is kind:
        return font
    number = font.value if isinstance(font, ctypes.c_void_p) else font
    example = "GLUT_BITMAP_9_BY_15" if kind is BitmapFont else "GLUT_STROKE_ROMAN"
    if not isinstance(number, int | None):
        raise TypeError(f"expected a font, such as {example}, not {type(font).__name__}")
    found = FONTS.get(number or 0)
    if isinstance(found, kind):
        return found
    complain("", f"{font!r} is not a font for this call, which is ignored; use one such as {example}")
    return None


def _read_code(character: Data) -> int:
    if type(character) is not int:
        character = character.value if isinstance(character, ctypes._SimpleCData) else character
        try:
            character = ord(character) if isinstance(character, str | bytes) else int(unusual_number(character))
        except (TypeError, ValueError, OverflowError):
            raise TypeError(f"expected one character or its code, not {character!r:.40}") from None
    return int(character)


def read_character(character: Data) -> int:
    """Return a code up to 255. Code 0 draws nothing, and stands for all that no font has."""
    code = _read_code(character)
    return code if 0 < code < 256 else 0


def note_undrawn_character(call: str, font: Font, character: Data) -> None:
    if font.code_limit <= (code := _read_code(character)) <= sys.maxunicode:
        note_undrawn_text(call, font, chr(code))


def note_undrawn_text(call: str, font: Font, string: Data) -> None:
    """Warn of characters that a font lacks, once for each canvas. freeglut leaves them out and says nothing."""
    if (isinstance(string, str | bytes) and string.isascii()) or (context := current()) in _warned:
        return
    string = string.value if isinstance(string, ctypes.c_wchar_p) else string
    text = string if isinstance(string, str) else _read_bytes(string).decode("latin-1")
    if lacking := {each for each in text.partition("\0")[0] if ord(each) >= font.code_limit}:
        _warned.add(context)
        cause = f"{font!r} lacks {describe_characters(lacking)}, which is left out"
        complain(call, f"{cause}; to draw Unicode, use immediate.current_canvas().text(string, x, y)")


def read_lines(string: Data) -> list[bytes]:
    """Return the lines of a str, bytes, a C string or a sequence of codes, in Latin-1, up to any zero."""
    codes = _read_bytes(string).partition(b"\0")[0]
    if len(codes) > MOST_CHARACTERS:
        raise ValueError(f"the text has {len(codes):,} characters; the limit is {MOST_CHARACTERS:,}")
    return codes.split(b"\n")


def _read_bytes(string: Data) -> bytes:
    if isinstance(string, ctypes.c_char_p | ctypes.c_wchar_p):
        string = string.value
    if isinstance(string, bytes):
        return string
    if isinstance(string, str):
        return string.encode("latin-1", "ignore")
    if isinstance(string, int | float | np.number):
        raise TypeError(f"expected text, not {type(string).__name__}")
    memory = Memory(string, np.uint8)
    if memory.size is not None:
        return memory.view(memory.size).tobytes()
    return ctypes.string_at(memory.view(1).ctypes.data) if memory.address else b""
