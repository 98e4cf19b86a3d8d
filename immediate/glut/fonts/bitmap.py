"""Text in pixels, at the raster position."""

from __future__ import annotations

import functools

import numpy as np

from immediate.binding.annotations import Action
from immediate.binding.arguments import Data
from immediate.binding.table import as_command
from immediate.core.commands.pixel_drawing import glBitmap
from immediate.core.state.context import current
from immediate.generated import constants as gl
from immediate.glut.fonts.faces import BitmapFont
from immediate.glut.fonts.text import read_character, read_font, read_lines

_RUN = 64  # The most characters in one bitmap.
_SINGLES = [bytes([code]) for code in range(256)]
_PACKED = {
    gl.GL_UNPACK_LSB_FIRST: 0,
    gl.GL_UNPACK_ROW_LENGTH: 0,
    gl.GL_UNPACK_SKIP_ROWS: 0,
    gl.GL_UNPACK_SKIP_PIXELS: 0,
    gl.GL_UNPACK_ALIGNMENT: 1,
}


@functools.lru_cache(maxsize=2048)  # Each holds 12 KB at most.
def _run(font: BitmapFont, codes: bytes) -> Action:
    """Return the action that draws some characters. Glyphs neither overlap nor leave gaps, so one bitmap serves."""
    bits = np.hstack([font.glyphs[code] for code in codes])
    height, width = bits.shape
    state, bindings = current().state, current().buffer_bindings
    saved = {name: state.integer(name) for name in _PACKED}  # Not on the attribute stack, which may be full.
    buffer, bindings[gl.GL_PIXEL_UNPACK_BUFFER] = bindings[gl.GL_PIXEL_UNPACK_BUFFER], None
    try:
        for name, value in _PACKED.items():
            state.set(name, value)
        across, up = font.origin
        return glBitmap(current(), width, height, across, up, width, 0, np.packbits(bits, axis=1))
    finally:
        bindings[gl.GL_PIXEL_UNPACK_BUFFER] = buffer
        for name, value in saved.items():
            state.set(name, value)


@as_command
def glutBitmapCharacter(font: Data, character: Data) -> Action:
    """Draw a character in the raster colour, and move the raster position past it."""
    face, code = read_font(font, BitmapFont), read_character(character)
    return None if face is None or not code else _run(face, _SINGLES[code])


@as_command
def glutBitmapString(font: Data, string: Data) -> Action:
    """Draw text. A newline returns to where the string began, one line lower."""
    face, lines = read_font(font, BitmapFont), read_lines(string)
    if face is None:
        return None
    actions = []
    for number, line in enumerate(lines, 1):
        actions += [_run(face, line[start : start + _RUN]) for start in range(0, len(line), _RUN)]
        if number < len(lines):
            actions.append(glBitmap(current(), 0, 0, 0, 0, -face.length(line), -face.height, None))

    def _draw() -> None:  # `stats.breaks` would take a public name for that of the call.
        for action in actions:
            if action:
                action()

    return _draw
