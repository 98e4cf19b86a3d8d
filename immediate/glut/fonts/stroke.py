"""Text in lines, which the matrices place. A display list stores the calls that these functions make."""

from __future__ import annotations

from immediate.binding.arguments import Data
from immediate.binding.public_functions import as_command
from immediate.gl import GL_LINE_STRIP, glBegin, glEnd, glTranslatef, glVertex2f
from immediate.glut.fonts.faces import StrokeFont
from immediate.glut.fonts.text import note_undrawn_character, note_undrawn_text, read_character, read_font, read_lines


def _draw(face: StrokeFont, code: int) -> None:
    for stroke in face.glyphs[code]:
        glBegin(GL_LINE_STRIP)
        for x, y in stroke:
            glVertex2f(x, y)
        glEnd()
    glTranslatef(face.advances[code], 0, 0)


@as_command
def glutStrokeCharacter(font: Data, character: Data) -> None:
    """Draw a character, whose capitals are 100 units high, and translate the current matrix past it."""
    face, code = read_font(font, StrokeFont), read_character(character)
    if face is not None:
        if not 0 < code < face.code_limit:
            note_undrawn_character("glutStrokeCharacter", face, character)
        _draw(face, code)


@as_command
def glutStrokeString(font: Data, string: Data) -> None:
    """Draw text. A newline returns to where the string began, one line lower."""
    face, lines = read_font(font, StrokeFont), read_lines(string)
    if face is None:
        return
    note_undrawn_text("glutStrokeString", face, string)
    for number, line in enumerate(lines, 1):
        for code in line:
            _draw(face, code)
        if number < len(lines):
            glTranslatef(-face.length(line), -face.height, 0)
