"""The draws of a frame, on all canvases, and what is left of each at its end."""

from __future__ import annotations

import bisect
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from immediate.canvas.panes import Box
from immediate.core.draw.causes import Cause
from immediate.trace.changes import Change, Changes
from immediate.trace.losses import Fate, Loss, mention
from immediate.trace.sheet import NOBODY, Sheet, Spans

_HIDDEN = np.iinfo(np.int32).max  # Among a sheet's coverers: the window shows another sheet there, or none.


@dataclass(eq=False)
class TracedDraw:
    number: int
    cause: Cause | None  # None for what other code has drawn.
    callers: tuple[tuple[str, int], ...]  # The files and lines that led to the cause, the nearest first.
    sheet: Sheet
    state: Changes  # Of its context.
    changes: list[Change] = field(default_factory=list)
    is_fill: bool = False
    content: list[str] = field(default_factory=list)  # What kind of thing it draws.
    primitives: Counter[str] = field(default_factory=Counter)
    pixels: int = 0  # That it wrote.
    altered: bool = False  # Whether any of them got another colour.
    translucent: list[Spans] = field(default_factory=list)  # Its patches that let earlier colours through somewhere.
    some_pixel: int = 0
    loss: Loss | None = None
    hints: list[str] = field(default_factory=list)


class Layer(NamedTuple):
    sheet: Sheet
    origin: tuple[int, int]  # Of its top left corner.
    box: Box  # The part of the view that it may fill, from the top left.


class DrawTimeline:
    def __init__(self) -> None:
        self.draws: list[TracedDraw] = []
        self.sheets: list[Sheet] = []
        self.windows: list[list[Layer]] = []  # Those that have subwindows, each from back to front.
        self.notes: list[str] = []

    def note(self, words: str) -> None:
        if words not in self.notes:
            self.notes.append(words)

    def is_fill(self, number: int) -> bool:
        return self.draws[number].is_fill

    def views(self) -> list[list[Layer]]:
        """Return the pictures that the page shows, the windows first."""
        composed = {layer.sheet for layers in self.windows for layer in layers}
        alone = [
            sheet for sheet in sorted(self.sheets, key=lambda each: bool(each.framebuffer)) if sheet not in composed
        ]
        return self.windows + [[Layer(sheet, (0, 0), (0, 0, sheet.width, sheet.height))] for sheet in alone]

    def _hide_behind_subwindows(self) -> None:
        for layers in self.windows:
            foremost = np.zeros(layers[0].sheet.colors.shape, np.int32)
            for place, (_, _, (left, top, right, bottom)) in enumerate(layers):
                foremost[top:bottom, left:right] = place
            for place, (sheet, (x, y), (left, top, right, bottom)) in enumerate(layers):
                shown = np.zeros(sheet.colors.shape, bool)
                shown[top - y : bottom - y, left - x : right - x] = foremost[top:bottom, left:right] == place
                sheet.coverers[~shown] = _HIDDEN

    def _find_widgets(self) -> None:
        """A toolkit such as Qt gives a context a framebuffer object for a window, and shows that with another."""
        in_windows = {draw.state: draw.number for draw in self.draws if not draw.sheet.framebuffer}
        for last in {draw.state: draw for draw in self.draws if draw.state not in in_windows}.values():
            if last.number < max(in_windows.values(), default=NOBODY):
                last.sheet.framebuffer = 0

    def _later_loss(self, draw: TracedDraw, uncovered: set[int]) -> Loss | None:
        sheet, coverers = draw.sheet, draw.sheet.coverers.ravel()
        if sheet.framebuffer:
            words = f"It is drawn into framebuffer object {sheet.framebuffer}, and not into the window."
            return Loss(
                Fate.OFFSCREEN, f"{words} It shows only if a later draw samples or copies that framebuffer's image."
            )
        if draw.number in uncovered:
            return None
        for starts, ends in draw.translucent:
            edges = np.column_stack([starts, ends]).ravel()
            if np.minimum.reduceat(coverers[: edges[-1]], edges[:-1])[::2].min() < draw.number:
                return None
        if (place := bisect.bisect_right(sheet.wipes, draw.number)) < len(sheet.wipes):
            return Loss(Fate.CLEARED, f"The clear of {mention(sheet.wipes[place])} comes after it, and erases it.")
        if (coverer := int(coverers[draw.some_pixel])) == _HIDDEN:
            return Loss(Fate.SUBWINDOW, "It lies behind a subwindow, or where its own subwindow is cut off.")
        fate = Fate.CLEARED if self.is_fill(coverer) else Fate.COVERED
        return Loss(fate, f"Later draws write over all of its pixels, such as {mention(coverer)}.")

    def finish(self) -> None:
        """Give each draw its last word."""
        self._hide_behind_subwindows()
        self._find_widgets()
        uncovered = {number for sheet in self.sheets for number in np.unique(sheet.coverers).tolist()} - {NOBODY}
        for sheet in self.sheets:
            sheet.finish()
        for draw in self.draws:
            if draw.altered and not draw.is_fill:
                draw.loss = self._later_loss(draw, uncovered)
