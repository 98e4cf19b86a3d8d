"""Find the steps that make a frame's picture, among those of all canvases."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence

from immediate.canvas.launch import Shown
from immediate.canvas.panes import Screen
from immediate.port.collector import Clear, Collector, Step
from immediate.port.looks import Look
from immediate.port.settings import Box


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


def picture_of(window: Shown | None, collectors: Sequence[Collector]) -> tuple[list[Collector], list[Step]]:
    """Return the canvases that draw a window, with the one that has its size first, and their steps in order.

    With no window, the picture is that of the canvas that drew last.
    """
    by_canvas = {id(each.canvas): each for each in collectors}
    if isinstance(window, Screen):
        used, steps, height = [], [], window.root.size[1]
        for pane, (left, top, right, bottom) in window.parts():
            if (collector := by_canvas.get(id(pane))) and 0 in collector.steps:
                corner = pane.origin[0], height - pane.origin[1] - pane.size[1]
                used.append(collector)
                steps += _moved(collector.steps[0], corner, (left, height - bottom, right - left, bottom - top))
        return used, steps
    drawn = [each for each in collectors if len(each.steps.get(0, ())) > 1]
    main = by_canvas.get(id(window)) or max(drawn, key=lambda each: each.steps[0][-1].order, default=None)
    return ([main], main.steps.get(0, [])) if main else ([], [])
