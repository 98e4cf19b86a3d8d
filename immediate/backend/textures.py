"""Texture storage. Every image is kept as RGBA8; the upper layers spread the old formats over its channels."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from immediate import constants as gl
from immediate.arguments import Array
from immediate.backend.draws import Stats
from immediate.backend.driver import Driver
from immediate.backend.programs import PALETTE_UNIT
from immediate.backend.session import Session

_PIXELS = (gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)


class TextureStore:
    def __init__(self, session: Session, stats: Stats, on_deleted: Callable[[], None]) -> None:
        self._session = session
        self._stats = stats
        self._on_deleted = on_deleted
        self.names: set[int] = set()

    def create(self) -> int:
        with self._session as driver:
            name = driver.generate("Textures")
        self.names.add(name)
        return name

    def delete(self, name: int) -> None:
        self.names.remove(name)
        with self._session as driver:
            driver.delete("Textures", name)
        self._on_deleted()

    @contextmanager
    def _editing(self, name: int) -> Iterator[Driver]:
        with self._session as driver:
            # No draw samples a 2D texture on this unit, so editing disturbs no binding.
            driver.glActiveTexture(gl.GL_TEXTURE0 + PALETTE_UNIT)
            driver.glBindTexture(gl.GL_TEXTURE_2D, name)
            yield driver

    def write(self, name: int, level: int, texels: Array, corner: tuple[int, int] | None = None) -> None:
        """Define a level from (height, width, 4) bytes, or replace the part of it that starts at `corner`."""
        texels = np.ascontiguousarray(texels)
        height, width = texels.shape[:2]
        with self._editing(name) as driver:
            if corner is None:
                driver.glTexImage2D(
                    gl.GL_TEXTURE_2D, level, gl.GL_RGBA8, width, height, 0, *_PIXELS, texels.ctypes.data
                )
            else:
                driver.glTexSubImage2D(gl.GL_TEXTURE_2D, level, *corner, width, height, *_PIXELS, texels.ctypes.data)
        self._stats.bytes_uploaded += texels.nbytes

    def read(self, name: int, level: int, width: int, height: int) -> Array:
        texels = np.zeros((height, width, 4), np.uint8)
        with self._editing(name) as driver:
            driver.glGetTexImage(gl.GL_TEXTURE_2D, level, *_PIXELS, texels.ctypes.data)
        return texels

    def configure(self, name: int, parameters: dict[int, Sequence[float]]) -> None:
        with self._editing(name) as driver:
            for parameter, values in parameters.items():
                driver.glTexParameterfv(gl.GL_TEXTURE_2D, parameter, (ctypes.c_float * 4)(*values))

    def generate_mipmaps(self, name: int) -> None:
        with self._editing(name) as driver:
            driver.glGenerateMipmap(gl.GL_TEXTURE_2D)
