"""The glyphs that a canvas has drawn, in textures that have no name in the program's eyes."""

from __future__ import annotations

import numpy as np

from immediate.canvas.captions.typesetting import TILE_SIDE, Glyph, rasterize
from immediate.core.device.texels import no_texels, texels_of
from immediate.core.state.context import Context
from immediate.generated import constants as gl

PAGE_SIDE = 2 * TILE_SIDE  # The least that OpenGL ES 3.0 allows.
MOST_PAGES = 4
_SHELF_STEP = 8

Place = tuple[int, tuple[int, int, int, int]]  # The driver's name for a page, and the x, y, width and height on it.


class Atlas:
    """Glyphs of like heights stand side by side on shelves. When all its pages are full, it starts afresh."""

    def __init__(self) -> None:
        self.places: dict[Glyph, Place] = {}
        self._pages: list[int] = []
        self._shelves: dict[int, tuple[int, int, int]] = {}  # By height: the page, and the corner of the free room.
        self._page = self._used = 0  # Where the next shelf goes.

    def add(self, context: Context, glyph: Glyph) -> Place:
        """Pending draws read only the other glyphs, so this needs no flush."""
        coverage = np.ascontiguousarray(rasterize(glyph)[None, ::-1, :, None])
        height = -(-glyph.height // _SHELF_STEP) * _SHELF_STEP
        page, x, y = self._shelves.get(height, (0, PAGE_SIDE, 0))
        if x + glyph.width > PAGE_SIDE:
            page, x, y = self._new_shelf(context, height)
        self._shelves[height] = page, x + glyph.width, y
        context.backend.textures.write(page, gl.GL_TEXTURE_2D, 0, x, y, 0, gl.GL_RED, texels_of(coverage, gl.GL_RED))
        self.places[glyph] = page, (x, y, glyph.width, glyph.height)
        return self.places[glyph]

    def _new_shelf(self, context: Context, height: int) -> tuple[int, int, int]:
        if self._used + height > PAGE_SIDE:
            self._page, self._used = (self._page + 1) % MOST_PAGES, 0
            if not self._page:
                context.flush()
                self.places, self._shelves = {}, {}
        if self._page == len(self._pages):
            textures, blank = context.backend.textures, no_texels(PAGE_SIDE, PAGE_SIDE, 1, gl.GL_UNSIGNED_BYTE)
            page = textures.create(gl.GL_TEXTURE_2D, False)
            textures.define(page, gl.GL_TEXTURE_2D, 0, gl.GL_R8, gl.GL_RED, blank, False)
            self._pages.append(page)
        self._used += height
        return self._pages[self._page], 0, self._used - height
