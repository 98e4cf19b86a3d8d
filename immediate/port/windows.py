"""Find the steps that make a frame's picture, among those of all canvases."""

from __future__ import annotations

import functools
import io
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from PIL import Image

from immediate.binding.arguments import Array
from immediate.canvas.launch import Shown
from immediate.canvas.panes import Screen
from immediate.importing import standard_modules_first
from immediate.port.collector import Collector
from immediate.port.looks import Look
from immediate.port.settings import Box
from immediate.port.steps import Clear, Sheet, Step, Target
from immediate.port.textures import Picture


def _overlap(one: Box, other: Box) -> Box:
    x, y = max(one[0], other[0]), max(one[1], other[1])
    right, top = (min(one[n] + one[n + 2], other[n] + other[n + 2]) for n in (0, 1))
    return x, y, max(right - x, 0), max(top - y, 0)


def _moved(steps: Sequence[Step], corner: tuple[int, int], shown: Box) -> Iterator[Step]:
    """Draw a subwindow's steps into its part of the window."""

    def move(box: Box) -> Box:
        return box[0] + corner[0], box[1] + corner[1], box[2], box[3]

    def cut(scissor: Box | None) -> Box:
        return _overlap(move(scissor), shown) if scissor else shown

    @functools.cache
    def moved(look: Look) -> Look:
        return look._replace(viewport=move(look.viewport), scissor=cut(look.scissor))

    for step in steps:
        yield (
            step._replace(scissor=cut(step.scissor))
            if isinstance(step, Clear)
            else step._replace(look=moved(step.look))
        )


def _is_shown_by(picture: Picture, pixels: Array) -> bool:
    with standard_modules_first(), Image.open(io.BytesIO(picture.levels[0])) as image:
        return np.array_equal(np.asarray(image)[..., :3], pixels[..., :3])


def _joined(screen: Screen, sheets: Mapping[Target, Sheet]) -> tuple[Sheet, list[Sheet]] | None:
    parts = [(pane, box, sheets[pane, 0]) for pane, box in screen.parts() if (pane, 0) in sheets]
    if not parts:
        return None
    whole, height = Sheet(screen.root.size, parts[0][2].visual, steps=[]), screen.root.size[1]
    for pane, (left, top, right, bottom), sheet in parts:
        corner = pane.origin[0], height - pane.origin[1] - pane.size[1]
        whole.steps += _moved(sheet.steps, corner, (left, height - bottom, right - left, bottom - top))
    return whole, [sheet for *_, sheet in parts]


def picture_of(
    window: Shown | None, pixels: Array | None, collectors: Sequence[Collector], sheets: Mapping[Target, Sheet]
) -> tuple[Sheet, list[Sheet]] | None:
    """Return what makes the picture of a window, which has these pixels, and the sheets that have a part in that.

    With no window, it is the canvas that was drawn on last, or else the framebuffer object.
    """
    for sheet in sheets.values():
        # A toolkit such as Qt has the program draw into a texture, and then only copies that.
        if sheet.is_drawn and sheet.copies and pixels is not None and _is_shown_by(sheet.copies[-1], pixels):
            return sheet, list(sheets.values())
    if isinstance(window, Screen):
        return _joined(window, sheets)
    own = [each.picture for each in collectors if each.canvas is window]
    pictures = {each.picture for each in collectors}
    ranks = {target: (target in own, sheet.is_drawn, target in pictures) for target, sheet in sheets.items()}
    best = max(reversed(ranks), key=ranks.__getitem__, default=None)
    return (sheets[best], [sheets[best]]) if best else None
