"""Find the steps that make a frame's picture, among those of all canvases."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence

from immediate.canvas.launch import Shown
from immediate.canvas.panes import Screen
from immediate.port.collector import Collector, Target
from immediate.port.looks import Look
from immediate.port.settings import Box
from immediate.port.steps import Clear, Step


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


def picture_of(
    window: Shown | None, collectors: Sequence[Collector], steps: Mapping[Target, list[Step]]
) -> tuple[list[Collector], list[Step]]:
    """Return the canvases that show in a window, with the one that has its size first, and their steps in order.

    With no window, the picture is the one that was drawn into last.
    """
    by_canvas = {id(each.canvas): each for each in collectors if each.picture in steps}
    if isinstance(window, Screen):
        used, height = [], window.root.size[1]
        joined: list[Step] = []
        for pane, (left, top, right, bottom) in window.parts():
            if collector := by_canvas.get(id(pane)):
                corner = pane.origin[0], height - pane.origin[1] - pane.size[1]
                used.append(collector)
                joined += _moved(steps[collector.picture], corner, (left, height - bottom, right - left, bottom - top))
        return used, joined
    by_picture = {each.picture: each for each in by_canvas.values()}
    drawn = [by_picture[target] for target in steps if target in by_picture and len(steps[target]) > 1]
    main = by_canvas.get(id(window)) or next(reversed(drawn or by_picture.values()), None)
    return ([main], steps[main.picture]) if main else ([], [])
