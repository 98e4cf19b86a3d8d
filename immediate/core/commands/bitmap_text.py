"""Lines of text in a font of bitmaps, for GLUT."""

from collections.abc import Callable
from typing import Any

import cython

from immediate.core.commands.bitmaps import Bitmap, draw_bitmaps, new_bitmap
from immediate.core.state.context import current
from immediate.memory import octets_of

_NEWLINE = 10
_LONGEST_PLAIN_TEXT = 65536


@cython.final
@cython.cclass
class _Text:
    """The Action that draws some characters."""

    bitmaps: tuple[Bitmap, ...]

    def __call__(self) -> None:
        draw_bitmaps(current(), self.bitmaps)


@cython.final
@cython.cclass
class Typeface:
    glyphs: list[Bitmap]  # For each of the 256 codes.
    height: cython.double

    def __init__(self, glyphs: list[Bitmap], height: cython.double) -> None:
        self.glyphs, self.height = glyphs, height

    @cython.ccall
    def text(self, codes: Any) -> Any:
        """Return the Action for bytes, up to any zero. A newline returns to where they began, one line lower."""
        bitmaps: list[Bitmap] = []
        octets: cython.p_uchar = octets_of(codes)
        length: cython.double = 0
        i: cython.Py_ssize_t
        for i in range(len(codes)):
            if not octets[i]:
                break
            glyph: Bitmap = new_bitmap(-length, -self.height) if octets[i] == _NEWLINE else self.glyphs[octets[i]]
            length += glyph.across
            bitmaps.append(glyph)
        text: _Text = _Text.__new__(_Text)
        text.bitmaps = tuple(bitmaps)
        return text


@cython.final
@cython.cclass
class TextReader:
    """The body of a command that takes a font and a string, or one `character`.

    It reads the commonest forms for the fonts in `typefaces`, which has them by `id`. `general` reads all others.
    """

    general: Any
    typefaces: dict[int, Typeface]
    character: cython.bint

    def __init__(self, general: Callable[..., Any], typefaces: dict[int, Typeface], character: cython.bint) -> None:
        self.general, self.typefaces, self.character = general, typefaces, character

    def __call__(self, font: Any, given: Any) -> Any:
        typeface: Typeface | None = self.typefaces.get(id(font))
        is_text: cython.bint = type(given) is str or type(given) is bytes
        if typeface is not None and self.character:
            code = ord(given) if is_text and len(given) == 1 else given
            if type(code) is int and 0 < code < 256:
                return typeface.glyphs[code]
        elif typeface is not None and is_text and len(given) <= _LONGEST_PLAIN_TEXT:
            codes = given.encode("latin-1", "ignore") if type(given) is str else given
            if len(codes) == len(given):
                return typeface.text(codes)
        return self.general(font, given)
