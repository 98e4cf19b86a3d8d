"""Bitmaps, text and pixel rectangles, as textured rectangles in the window's own coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.canvas.captions.atlas import PAGE_SIDE
from immediate.core.device.target import Visual
from immediate.core.device.texels import texels_of
from immediate.core.formats.pixel_formats import pick_channels
from immediate.core.state.context import Context
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.port import fixed_stages, settings
from immediate.port.looks import Look, assembled
from immediate.port.shaders import Shaders
from immediate.port.textures import Map, Picture
from immediate.run.gathering import Piece
from immediate.run.watching import Sight

RECTANGLE = np.array([(x, y, 0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1))], np.float32)
_SAMPLING = ("filter=(moderngl.NEAREST, moderngl.NEAREST)", 'clamp="xy"')


class Image(NamedTuple):
    texels: Array  # RGBA bytes, from the bottom row up.
    start: tuple[float, float]  # The first texel's corner in the window, and the last one's.
    end: tuple[float, float]
    depth: float  # From -1 to 1.
    color: tuple[float, ...]  # Empty for a pixel rectangle.
    kind: str  # "bitmap", "text" or "pixels".

    @property
    def matrix(self) -> Array:
        """From the unit square to the window."""
        matrix = np.diag([*np.subtract(self.end, self.start), 1, 1]).astype(float)
        matrix[:3, 3] = *self.start, self.depth
        return matrix


def _bits(piece: Piece, vertex: Array, width: int, height: int) -> Array:
    start, row_bits = (int(piece.values(slot, vertex)[0]) for slot in (layout.TRANSFORM, layout.MATERIAL))
    words = piece.palette.ravel()[4 * start :][: height * row_bits // 16].astype("<u2")
    texels = np.full((height, width, 4), 255, np.uint8)
    texels[..., 3] *= np.unpackbits(words.view(np.uint8), bitorder="little").reshape(height, -1)[:, :width]
    return texels


def _pixels(context: Context, piece: Piece, width: int, height: int) -> Array:
    name, texels = piece.pipeline.bindings[-1][2], np.empty((1, height, width, 4), np.uint8)
    context.backend.textures.read(name, gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, texels_of(texels, gl.GL_RGBA))
    formats = [key[-1] for key, (cached, _) in context.pictures.items() if cached == name]
    return pick_channels(texels[0], formats[0].sampled) if formats else texels[0]


def _atlas_page(context: Context, piece: Piece) -> Array:
    coverage = np.empty((1, PAGE_SIDE, PAGE_SIDE, 1), np.uint8)
    name = piece.pipeline.bindings[-1][2]
    context.backend.textures.read(name, gl.GL_TEXTURE_2D, 0, gl.GL_RED, texels_of(coverage, gl.GL_RED))
    return coverage[0, ..., 0]


def _glyph(page: Array, piece: Piece, vertex: Array, width: int, height: int) -> Array:
    x, y = (int(piece.values(slot, vertex)[0]) for slot in (layout.TRANSFORM, layout.MATERIAL))
    texels = np.full((height, width, 4), 255, np.uint8)
    texels[..., 3] = page[y : y + height, x : x + width]
    return texels


def images_of(context: Context, piece: Piece) -> Iterator[Image]:
    """Read the quads of core/draw/images.py."""
    page = _atlas_page(context, piece) if piece.pipeline.image == gl.GL_ALPHA else None
    for quad in piece.corners.reshape(-1, 6):
        places, positions = piece.values(layout.NORMAL, quad), piece.values(layout.POSITION, quad).astype(float)
        first, last = places.sum(axis=1).argmin(), places.sum(axis=1).argmax()
        window = (positions[:, :2] + 1) / 2 * context.backend.image_viewport
        start, end = (tuple((np.round(window[corner] * 16) / 16).tolist()) for corner in (first, last))
        width, height = map(int, places[last, :2])
        color, depth = tuple(piece.values(layout.COLOR, quad[0]).tolist()), positions[0, 2]
        if page is not None:
            yield Image(_glyph(page, piece, quad[0], width, height), start, end, depth, color, "text")
        elif piece.pipeline.image == gl.GL_BITMAP:
            yield Image(_bits(piece, quad[0], width, height), start, end, depth, color, "bitmap")
        else:
            yield Image(_pixels(context, piece, width, height), start, end, depth, (), "pixels")


def pasted(bitmaps: Sequence[Image], size: tuple[int, int]) -> Image | None:
    """Make one of bitmaps that have one colour and depth, as the letters of a label do. It is cut to the window."""
    starts, ends = (np.array([each[field] for each in bitmaps]).astype(int) for field in (1, 2))
    low, high = starts.min(axis=0).clip(0, size), ends.max(axis=0).clip(0, size)
    if (low == high).any():
        return None
    texels = np.full((*(high - low)[::-1], 4), (255, 255, 255, 0), np.uint8)
    for bitmap, start in zip(bitmaps, starts, strict=True):
        places = np.argwhere(bitmap.texels[..., 3])[:, ::-1] + start
        places = places[((places >= low) & (places < high)).all(axis=1)]
        (x, y), (own_x, own_y) = (places - low).T, (places - start).T
        under = texels[y, x, 3]
        texels[y, x, 3] = np.rint(under + bitmap.texels[own_y, own_x, 3] * (1 - under / 255))
    return bitmaps[0]._replace(texels=texels, start=tuple(low.tolist()), end=tuple(high.tolist()))


def image_look(sight: Sight, visual: Visual, size: tuple[int, int], picture: Picture, kind: str) -> Look:
    shaders = Shaders()
    vertex, fragment = shaders.vertex, shaders.fragment
    shaders.words.append(kind)
    to_window = np.diag([2 / size[0], 2 / size[1], 1, 1])
    to_window[:2, 3] = -1
    factors = shaders.projection(vertex, to_window), shaders.modelview(vertex), shaders.position()
    vertex.main += [f"gl_Position = {' * '.join(factors)};", f"{shaders.varying('vec2', 'v_texcoord')} = position.xy;"]
    texel = f"texture({shaders.uniform(fragment, 'sampler2D', 'image', None)}, v_texcoord)"
    fragment.outputs.append("out vec4 frag_color;")
    if kind != "pixels":
        vertex.main.append(f"{shaders.varying('vec4', 'v_color')} = {shaders.color()};")
    fragment.main += {
        "bitmap": [f"if ({texel}.a == 0.0) discard;", "frag_color = v_color;"],
        "text": [f"frag_color = v_color * {texel};"],
        "pixels": [f"frag_color = {texel};"],
    }[kind]
    if sight[gl.GL_FOG]:
        fixed_stages.add_fog(shaders, sight)
        distance = shaders.uniform(
            vertex, "float", "fog_distance", f"{sight.numbers(gl.GL_CURRENT_RASTER_DISTANCE)[0]:g}"
        )
        vertex.main.append(f"v_distance = {distance};")
    fixed_stages.add_tests(shaders, sight, 0, "frag_color")
    state = list(settings.for_draw(sight, visual, 0, None))
    return assembled(shaders, sight, 3, [Map(0, picture, "texture", _SAMPLING)], state, (0, 0, *size))
