"""The picture of one buffer as a frame builds it up, in the form that page.js plays back."""

from __future__ import annotations

import zlib
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.probe import Box

NOBODY = -1  # In place of a draw's number.
_VARIED = -1  # In place of a patch's one colour.
_RGB = np.uint32(0xFFFFFF)
# Past either limit, a large patch keeps only its mean colour, and now and then the whole picture is kept.
MOST_COLOR_BYTES = 8 << 20
MOST_COLORS = 24 << 20
_SMALL_PATCH = 64
_ROUGH_PATCHES = 500


class Mark(IntEnum):
    """What a patch says of its pixels. page.js has the same numbers."""

    KNOWN = 0  # Only what the picture holds there.
    WRITTEN = 1
    ROUGHLY_WRITTEN = 2
    MASKED = 3  # The marks from here on have no colours.
    FAILED_DEPTH = 4
    FAILED_STENCIL = 5
    FAILED_EITHER = 6


class Spans(NamedTuple):
    """Pixels in rows, numbered from the top left."""

    starts: Array
    ends: Array


class _Stream:
    def __init__(self) -> None:
        self._packer, self._packed = zlib.compressobj(2), bytearray()

    def __len__(self) -> int:
        return len(self._packed)

    def add(self, numbers: Array) -> None:
        """Keep the steps from each row to the next, which repeat more than the rows do."""
        steps = numbers.copy()
        steps[1:] -= numbers[:-1]
        self._packed += self._packer.compress(steps.data)

    def packed(self) -> bytes:
        return bytes(self._packed + self._packer.copy().flush())


def as_words(pixels: Array) -> Array:
    """Turn RGBA bytes with the bottom row first into a number for each colour, with the top row first."""
    words: Array = pixels.view("<u4")[::-1, :, 0] & _RGB
    return words


class Sheet:
    """Masks and colours cover a box, with the top row first."""

    def __init__(self, title: str, colors: Array, framebuffer: int = 0) -> None:
        self.title, self.colors, self.framebuffer = title, colors, framebuffer
        self.height, self.width = colors.shape
        self.whole: Box = (0, 0, self.width, self.height)
        self.coverers = np.full(colors.shape, NOBODY, np.int32)  # The last draw that left nothing of what was there.
        self.depth_writers = np.full(colors.shape, NOBODY, np.int32)
        self.wipes: list[int] = []  # The clears of all its colours.
        self.patches: list[int] = []  # For each: its draw, its mark, how many spans it has, and its one colour.
        self.span_stream, self.color_stream = _Stream(), _Stream()
        self._color_count = self._rough = 0
        self.keep_picture(NOBODY)

    def part(self, box: Box) -> tuple[slice, slice]:
        return slice(self.height - box[3], self.height - box[1]), slice(box[0], box[2])

    def _spans(self, box: Box, mask: Array) -> Spans:
        height, width = mask.shape
        padded = np.zeros(height * (width + 1) + 1, bool)
        padded[1:].reshape(height, width + 1)[:, :width] = mask
        edges = (padded[1:] != padded[:-1]).nonzero()[0]
        edges += edges // (width + 1) * (self.width - width - 1) + ((self.height - box[3]) * self.width + box[0])
        self.span_stream.add(edges.astype("<i4").reshape(-1, 2))
        return Spans(edges[::2], edges[1::2])

    def note(self, draw: int, mark: Mark, box: Box, mask: Array) -> None:
        """Add a patch that has no colours."""
        self.patches += draw, int(mark), len(self._spans(box, mask).starts), 0

    def _add_colors(self, draw: int, mark: Mark, spans: Spans, colors: Array) -> None:
        color = int(colors[0])
        if (colors != color).any():
            channels = colors.view(np.uint8).reshape(-1, 4)[:, :3]
            full = len(self.color_stream) > MOST_COLOR_BYTES or self._color_count > MOST_COLORS
            if full and mark is Mark.WRITTEN and len(colors) > _SMALL_PATCH:
                mean = channels[:: len(colors) // _SMALL_PATCH].mean(axis=0).round().astype(np.uint8)
                color, mark = int.from_bytes(mean.tobytes(), "little"), Mark.ROUGHLY_WRITTEN
                self._rough += 1
            else:
                color = _VARIED
                self._color_count += len(colors)
                self.color_stream.add(channels)
        self.patches += draw, int(mark), len(spans.starts), color

    def write(self, draw: int, box: Box, mask: Array, colors: Array) -> Spans:
        """Give some pixels their new colours. The mask must have one."""
        spans = self._spans(box, mask)
        np.copyto(self.colors[self.part(box)], colors, where=mask)
        self._add_colors(draw, Mark.WRITTEN, spans, colors[mask])
        if self._rough >= _ROUGH_PATCHES:
            self.keep_picture(draw)
        return spans

    def keep_picture(self, draw: int) -> None:
        """Add a patch of the whole picture, as it is after a draw."""
        self._rough = 0
        self._add_colors(
            draw, Mark.KNOWN, self._spans(self.whole, np.ones_like(self.colors, bool)), self.colors.ravel()
        )

    def finish(self) -> None:
        """See that the last picture is exact."""
        if self._rough:
            self.keep_picture(self.patches[-4])
