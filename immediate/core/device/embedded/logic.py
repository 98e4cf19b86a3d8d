"""Logical operations (OpenGL 2.1, section 4.1.10) as blending.

A channel comes out exactly if it is 0 or 255 in the fragment or in the pixel. Otherwise it lies between those results.
"""

from __future__ import annotations

from immediate.generated import constants as gl

# What an operation gives for a pixel's bit, by what it gives there for a fragment's bit of 0 and of 1.
_RESULTS = {(0, 0): gl.GL_ZERO, (1, 1): gl.GL_ONE, (0, 1): gl.GL_SRC_COLOR, (1, 0): gl.GL_ONE_MINUS_SRC_COLOR}
_INVERSES = {gl.GL_SRC_COLOR: gl.GL_ONE_MINUS_SRC_COLOR, gl.GL_ONE_MINUS_SRC_COLOR: gl.GL_SRC_COLOR}


def as_blending(operation: int) -> tuple[int, int, int]:
    """Return what the shader must write, named as a blend factor, and the factors of the source and the destination.

    The low bits of an operation's enum are its truth table. GL_NAND and GL_OR_REVERSE cannot be done so.
    """
    on_set, on_clear = (_RESULTS[operation >> bit + 2 & 1, operation >> bit & 1] for bit in range(2))
    if on_clear == gl.GL_ZERO:
        return gl.GL_SRC_COLOR, gl.GL_ZERO, on_set
    if on_clear == gl.GL_ONE_MINUS_SRC_COLOR:
        on_set = _INVERSES.get(on_set, on_set)
    return on_clear, gl.GL_ONE_MINUS_DST_COLOR, on_set
