"""The levels of textures on OpenGL ES, which cannot describe them, read them, or convert what goes into them.

Each method is called within the scope, with its texture bound for editing. Faces are the driver's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array, denormalize
from immediate.core.device.embedded.passes import Passes
from immediate.core.device.embedded.reading import read_framebuffer, stencil_values, texel_bits
from immediate.core.device.embedded.storage import STORAGE, Storage, encoded
from immediate.core.device.texels import Texels
from immediate.core.device.texture_targets import CUBE_FACES, INITIAL_SETTINGS, SETTING_NAMES, faces_of, target_of
from immediate.core.formats.pixel_formats import Pixels, pixel_format_of
from immediate.core.formats.texture_formats import BYTE_STORAGE, SRGB_STORAGE
from immediate.errors import unsupported
from immediate.generated import constants as gl
from immediate.glsl.layout import EDITING_UNIT


class Level(NamedTuple):
    storage: Storage
    width: int
    height: int
    depth: int


@dataclass
class Known:
    """What the driver has of one texture."""

    levels: dict[tuple[int, int], Level] = field(default_factory=dict)  # By face and number.
    settings: tuple[int, ...] = INITIAL_SETTINGS


def _to_srgb(colors: Array) -> Array:
    linear = colors[..., :3]
    colors[..., :3] = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return colors


def _halved(values: Array, axes: Sequence[int]) -> Array:
    for axis in axes:
        if (half := values.shape[axis] // 2) > 0:
            values = (values.take(range(0, 2 * half, 2), axis) + values.take(range(1, 2 * half, 2), axis)) / 2
    return values


class Levels:
    def __init__(self, passes: Passes) -> None:
        self._passes, self._scope = passes, passes.scope

    def of(self, name: int) -> Known:
        known: Known = self._scope.shared.textures.setdefault(name, Known())
        return known

    def defining(self, name: int, face: int, number: int, storage: int, texels: Texels) -> Storage:
        level = self.of(name).levels[face, number] = Level(STORAGE[storage], texels.width, texels.height, texels.depth)
        return level.storage

    def storage(self, name: int, face: int, number: int) -> Storage:
        return self.of(name).levels[face, number].storage

    @contextmanager
    def _showing(self, name: int, face: int, number: int) -> Iterator[None]:
        """Let lookups find one level as it is stored."""

        def configure(settings: Sequence[int]) -> None:
            self._scope.bind_texture(EDITING_UNIT, target_of(face), name)
            for setting, value in zip(SETTING_NAMES, settings, strict=True):
                self._scope.driver.glTexParameteri(target_of(face), setting, value)

        levels = self.of(name).levels
        if face in CUBE_FACES and any(levels.get((each, number)) != levels[face, number] for each in CUBE_FACES):
            raise unsupported("reading a cube map face on OpenGL ES until all six faces have the same size and format")
        configure((*INITIAL_SETTINGS[:4], number, number))
        try:
            with self._passes.session():
                yield
        finally:
            configure(self.of(name).settings)

    def _colors(self, name: int, face: int, number: int) -> Pixels:
        """Return what lookups find in a level."""
        storage, width, height, depth = self.of(name).levels[face, number]
        form, box = pixel_format_of(storage.format, storage.type), (0, 0, width, height)
        prefix = form.dtype.kind if form.kind == gl.GL_RGBA_INTEGER else ""
        layers = [face - CUBE_FACES[0]] if face in CUBE_FACES else range(depth)
        with self._showing(name, face, number):
            bits = np.concatenate([texel_bits(self._passes, name, target_of(face), box, n, prefix) for n in layers])
            values = bits.view(f"{prefix or 'f'}4")
            if form.kind == gl.GL_DEPTH_STENCIL:
                stencils = np.concatenate([self._stencils(name, face, number, layer, box) for layer in range(depth)])
                values = np.concatenate([values[..., :1].astype(np.float64), stencils], axis=-1)
        return Pixels(form.kind, values[..., :1].astype(np.float64) if form.kind == gl.GL_DEPTH_COMPONENT else values)

    def _stencils(self, name: int, face: int, number: int, layer: int, box: Sequence[int]) -> Array:
        driver, point = self._scope.driver, (gl.GL_DRAW_FRAMEBUFFER, gl.GL_DEPTH_STENCIL_ATTACHMENT)
        self._passes.aim_at(self._passes.scratch("stencil values", gl.GL_RGBA8, *box[2:]))
        if face == gl.GL_TEXTURE_2D_ARRAY:
            driver.glFramebufferTextureLayer(*point, name, number, layer)
        else:
            driver.glFramebufferTexture2D(*point, face, name, number)
        return stencil_values(self._passes, box)

    def _as_stored(self, storage: Storage, pixels: Pixels) -> Pixels:
        return Pixels(pixels.format, _to_srgb(pixels.values.copy())) if storage.name in SRGB_STORAGE else pixels

    def read(self, name: int, face: int, number: int) -> Pixels:
        storage = self.storage(name, face, number)
        pixels = self._as_stored(storage, self._colors(name, face, number))
        in_bytes = storage.name in (*BYTE_STORAGE, *SRGB_STORAGE)
        return Pixels(pixels.format, denormalize(pixels.values, np.dtype(np.uint8))) if in_bytes else pixels

    def copied(self, name: int, face: int, number: int, corner: Sequence[int], box: Sequence[int]) -> Texels | None:
        """Have the driver copy from the framebuffer into a level. If it will not, return the texels to write there."""
        driver, storage = self._scope.driver, self.storage(name, face, number)
        if storage.name in BYTE_STORAGE:
            earlier = driver.take_errors()
            if face in (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_2D_ARRAY):
                driver.glCopyTexSubImage3D(face, number, *corner, *box)
            else:
                driver.glCopyTexSubImage2D(face, number, *corner[:2], *box)
            refused = driver.take_errors()
            driver.pass_on((), "", earlier)
            if not refused:
                return None
        return encoded(read_framebuffer(self._passes, box, pixel_format_of(storage.format, storage.type).kind), storage)

    def mipmaps(self, name: int, target: int) -> list[tuple[int, int, Storage, Texels]] | None:
        """Note the levels that follow the base. If the driver cannot make them, return each with its place."""
        known = self.of(name)
        base, last = known.settings[4:]
        made = []
        for face in faces_of(target):
            level = known.levels[face, base]
            pixels = None if level.storage.name in BYTE_STORAGE else self._colors(name, face, base)
            for number in range(base + 1, last + 1):
                depth = max(level.depth >> 1, 1) if target == gl.GL_TEXTURE_3D else level.depth
                if level == (half := Level(level.storage, max(level.width >> 1, 1), max(level.height >> 1, 1), depth)):
                    break
                level = known.levels[face, number] = half
                if pixels:
                    pixels = Pixels(pixels.format, _halved(pixels.values, range(target != gl.GL_TEXTURE_3D, 3)))
                    made.append(
                        (face, number, level.storage, encoded(self._as_stored(level.storage, pixels), level.storage))
                    )
        return made or None
