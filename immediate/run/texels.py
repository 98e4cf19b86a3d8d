"""The textures that a draw samples, read back for a tool."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np
from PIL import Image

from immediate.binding.arguments import Array
from immediate.core.device.draws import Pipeline
from immediate.core.device.texels import texels_of
from immediate.core.formats.pixel_formats import pick_channels
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context
from immediate.generated import constants as gl
from immediate.picture_formats import encode_picture

_Picture = TypeVar("_Picture")


def units_in_use(pipeline: Pipeline) -> list[tuple[int, int]]:
    """Return the number and target of each unit that has a complete texture."""
    own = pipeline.program and pipeline.program.executable.stages.fragment
    bindings = pipeline.program.bindings if pipeline.program and own else pipeline.texturing.bindings
    return sorted((unit, target) for unit, target, storage, _ in bindings if storage)


def read_level(context: Context, texture: Texture, face: int, level: int) -> Array:
    """Return the colours that a lookup finds, as (depth, height, width, 4) bytes."""
    image = texture.images[face, level]
    texels = np.empty((*image.size[::-1], 4), np.uint8)
    context.backend.textures.read(texture.storage, face, level, gl.GL_RGBA, texels_of(texels, gl.GL_RGBA))
    return pick_channels(texels, image.format.sampled)


def as_png(texels: Array) -> bytes:
    """Take rows of RGBA from the bottom up. The file stands upright in an editor, and has alpha only if that varies."""
    channels = 3 + bool(texels[..., 3].min() < 255)
    return encode_picture(Image.fromarray(np.ascontiguousarray(texels[::-1, :, :channels])), "", "PNG")


class PictureCache(Generic[_Picture]):
    """Reads a texture back once until it may have changed, and encodes equal texels once.

    `encode` takes the levels and a label, and makes a tool's own kind of picture.
    """

    def __init__(self, context: Context, encode: Callable[[Sequence[Array], str], _Picture]) -> None:
        self._context, self._encode = context, encode
        self._by_texture: dict[Hashable, _Picture] = {}
        self._by_texels: dict[Hashable, _Picture] = {}
        self._edits = 0

    def forget(self) -> None:
        """Take note that any texture may have changed, as it does when it is drawn into."""
        self._by_texture.clear()

    def of_levels(self, levels: Sequence[Array], label: str = "") -> _Picture:
        key = tuple((level.shape, level.tobytes()) for level in levels)
        if key not in self._by_texels:
            self._by_texels[key] = self._encode(levels, label)
        return self._by_texels[key]

    def of_texture(self, texture: Texture, read: Callable[[], list[Array]], *settings: Hashable) -> _Picture:
        """`read` returns the texture's levels. `settings` are all that those depend on besides its texels."""
        store = self._context.backend.textures
        if store.edits != self._edits:
            self.forget()
        if (key := (texture.storage, settings)) not in self._by_texture:
            label = self._context.group.textures.labels.get(texture.name, "")
            self._by_texture[key] = self.of_levels(read(), label)
            self._edits = store.edits  # Reading counts as an edit.
        return self._by_texture[key]
