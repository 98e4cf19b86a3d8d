"""Texture storage in the driver. Images are (depth, height, width, channels) arrays."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.counters import Counters
from immediate.core.device.driver import Driver
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.glsl.layout import EDITING_UNIT

CUBE_FACES = range(gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X, gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
_TYPES = {"uint8": gl.GL_UNSIGNED_BYTE, "uint32": gl.GL_UNSIGNED_INT, "int32": gl.GL_INT, "float32": gl.GL_FLOAT}
_DIMENSIONS = {gl.GL_TEXTURE_1D: 1, gl.GL_TEXTURE_BUFFER: 1, gl.GL_TEXTURE_3D: 3}
_DIMENSIONS |= {gl.GL_TEXTURE_2D_ARRAY: 3, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY: 3}
MULTISAMPLED = (gl.GL_TEXTURE_2D_MULTISAMPLE, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY)


def dimensions(target: int) -> int:
    return _DIMENSIONS.get(target, 2)


def target_of(face: int) -> int:
    return gl.GL_TEXTURE_CUBE_MAP if face in CUBE_FACES else face


def pixel_type(format: int, pixels: Array) -> int:
    return gl.GL_UNSIGNED_INT_24_8 if format == gl.GL_DEPTH_STENCIL else _TYPES[pixels.dtype.name]


class Level(NamedTuple):
    """Where an image is kept. `face` is the texture's target, or one face of a cube."""

    name: int
    face: int
    number: int


class TextureStore:
    def __init__(self, scope: DriverScope, counters: Counters) -> None:
        self._scope = scope
        self._counters = counters
        self.edits = 0  # While this stays the same, only drawing into a texture can have changed it.

    def create(self, target: int, shared: bool = False) -> int:
        """Make a texture that belongs to this context, or to its share group."""
        with self._scope as driver:
            name = driver.generate("Textures")
            self._scope.bind_texture(EDITING_UNIT, target, name)
        if shared:
            self._scope.shared.adopt(driver, ("Textures", name))
        return name

    @contextmanager
    def editing(self, name: int, face: int) -> Iterator[Driver]:
        self.edits += 1
        with self._scope as driver:
            self._scope.bind_texture(EDITING_UNIT, target_of(face), name)
            yield driver
        self._scope.note_edit()

    def define(self, level: Level, storage: int, size: Sequence[int], format: int, texels: Array | None) -> None:
        """Give a level a format and a width, height and depth. Without `texels`, its contents are undefined."""
        count = dimensions(level.face)
        texels = None if texels is None else np.ascontiguousarray(texels)
        type = pixel_type(format, np.empty(0, np.uint8) if texels is None else texels)
        with self.editing(level.name, level.face) as driver, driver.checked("the driver could not hold the image"):
            data = None if texels is None else texels.ctypes.data
            getattr(driver, f"glTexImage{count}D")(*level[1:], storage, *size[:count], 0, format, type, data)
        self._counters.bytes_uploaded += 0 if texels is None else texels.nbytes

    def define_samples(self, level: Level, samples: int, storage: int, size: Sequence[int], fixed: bool) -> int:
        """Allocate a multisample texture, and return the number of samples that it got."""
        count = dimensions(level.face)
        with self.editing(level.name, level.face) as driver:
            with driver.checked("the driver cannot hold this many samples of this format"):
                getattr(driver, f"glTexImage{count}DMultisample")(level.face, samples, storage, *size[:count], fixed)
            return driver.ask("glGetTexLevelParameteriv", level.face, 0, gl.GL_TEXTURE_SAMPLES)

    def write(self, level: Level, corner: Sequence[int], format: int, texels: Array) -> None:
        count, texels = dimensions(level.face), np.ascontiguousarray(texels)
        box = (*corner[:count], *texels.shape[2::-1][:count])
        with self.editing(level.name, level.face) as driver:
            write = getattr(driver, f"glTexSubImage{count}D")
            write(*level[1:], *box, format, pixel_type(format, texels), texels.ctypes.data)
        self._counters.bytes_uploaded += texels.nbytes

    def copy(self, level: Level, corner: Sequence[int], x: int, y: int, width: int, height: int) -> None:
        """Fill part of a level from the framebuffer that the driver reads."""
        count = dimensions(level.face)
        with self.editing(level.name, level.face) as driver:
            getattr(driver, f"glCopyTexSubImage{count}D")(*level[1:], *corner[:count], x, y, *(width, height)[:count])

    def read(self, level: Level, format: int, texels: Array) -> None:
        with self.editing(level.name, level.face) as driver:
            driver.glGetTexImage(*level[1:], format, pixel_type(format, texels), texels.ctypes.data)

    def write_blocks(
        self, level: Level, corner: Sequence[int] | None, size: Sequence[int], storage: int, data: bytes
    ) -> None:
        """Define a compressed level, or replace the part of it that starts at `corner`."""
        with self.editing(level.name, level.face) as driver, driver.checked("the driver refused the blocks"):
            if corner is None:
                getattr(driver, f"glCompressedTexImage{len(size)}D")(*level[1:], storage, *size, 0, len(data), data)
            else:
                write = getattr(driver, f"glCompressedTexSubImage{len(size)}D")
                write(*level[1:], *corner, *size, storage, len(data), data)
        self._counters.bytes_uploaded += len(data)

    def read_blocks(self, level: Level, length: int) -> Array:
        data = np.zeros(length, np.uint8)
        with self.editing(level.name, level.face) as driver:
            driver.glGetCompressedTexImage(*level[1:], data.ctypes.data)
        return data

    def bits(self, storage: int, format: int, component: int) -> int:
        """Say how many bits of a component, such as GL_TEXTURE_RED_SIZE, the driver keeps for a format."""
        type = gl.GL_UNSIGNED_INT_24_8 if format == gl.GL_DEPTH_STENCIL else gl.GL_UNSIGNED_INT
        with self._scope as driver:
            driver.glTexImage2D(gl.GL_PROXY_TEXTURE_2D, 0, storage, 4, 4, 0, format, type, None)
            return driver.ask("glGetTexLevelParameteriv", gl.GL_PROXY_TEXTURE_2D, 0, component)

    def configure(self, name: int, target: int, parameters: Mapping[int, Sequence[int]]) -> None:
        with self.editing(name, target) as driver:
            for parameter, values in parameters.items():
                driver.glTexParameteriv(target, parameter, (ctypes.c_int * 4)(*values))

    def generate_mipmaps(self, name: int, target: int) -> None:
        with self.editing(name, target) as driver, driver.checked("the driver cannot filter this format"):
            driver.glGenerateMipmap(target)
