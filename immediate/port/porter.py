"""Collect one frame of a run, and write it as a project."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence

from immediate.binding.arguments import Array
from immediate.canvas.attached import Attached
from immediate.canvas.base import Canvas
from immediate.canvas.launch import Shown
from immediate.core.state.context import Context
from immediate.port.collector import Collector
from immediate.port.folder import Folder
from immediate.port.script import Frame, write_project
from immediate.port.steps import Patch, Sheet, Sheets
from immediate.port.windows import picture_of
from immediate.run.failures import plural, say, signed
from immediate.run.one_frame import OneFrame

_ALWAYS = "the animation and the input"
_FRAMEBUFFERS = "drawing into framebuffer objects: a texture that was drawn into is saved as a finished image"


def _summary(files: dict[str, bytes]) -> str:
    counts = {
        "function": files["main.py"].count(b"\ndef "),
        **{word: sum(name.endswith(end) for name in files) for word, end in (("mesh", ".npz"), ("texture", ".png"))},
        "shader program": sum(name.endswith(".vert") for name in files),
    }
    return ", ".join(
        f"{count:,} {plural(word, count)}".replace("meshs", "meshes") for word, count in counts.items() if count
    )


class Porter(OneFrame[Collector]):
    """`words` name the program as the command line did. Making one refuses a folder that cannot be written."""

    def __init__(self, frame: int, path: str, force: bool, words: Sequence[str]) -> None:
        super().__init__(frame, path)
        self._folder, self._words = Folder(path, force, words[-1]), words
        self._window: Shown | None = None
        self._pixels: Array | None = None
        self._sheets = Sheets()

    def watch(self, canvas: Canvas, context: Context) -> Collector:
        hosts = [each.canvas for each in self.collectors if not (each.closed or isinstance(each.canvas, Attached))]
        return Collector(canvas, context, self._sheets, hosts[-1] if hosts else None)

    def has_collected(self, collector: Collector) -> bool:
        return collector.has_drawn

    def end_frame(self, window: Shown) -> None:
        super().end_frame(window)
        if self.director.frames == self.frame and not self._window:
            self._window, self._pixels = window, window.read()

    def _lacks(self, used: Sequence[Sheet]) -> list[str]:
        lacks = {lack for each in self.collectors for lack in each.lacks}
        for (_, name), sheet in self._sheets.items():
            if sheet.is_drawn and not (sheet in used or sheet.blitted):
                lacks.add(_FRAMEBUFFERS if name else "the program's other windows and canvases")
        if any(each.inherits and self._sheets.get(each.picture) in used for each in self.collectors):
            lacks.add("what earlier frames left in the picture, which this one does not clear")
        return [_ALWAYS, *sorted(lacks)]

    def write(self) -> list[str]:
        if not (found := picture_of(self._window, self._pixels, self.collectors, self._sheets)):
            self.refuse(f"frame {self.frame} draws nothing through immediate")
        sheet, lacks = found[0], self._lacks(found[1])
        for lack in lacks:
            say(f"not carried over: {lack}")
        if not any(isinstance(step, Patch) for step in sheet.steps):
            say(f"frame {self.frame} has nothing but its background; choose another with --frame")
        functions = {name for each in self.collectors for name in each.frame_functions}
        name = os.path.basename(self._words[-1])
        files = write_project(Frame(name, self.frame, sheet.size, sheet.visual.samples, sheet.steps, functions, lacks))
        self._folder.write(files, self.frame)
        check = shlex.join(
            ["immediate", "diff", *self._words, "--against", os.path.join(self._folder.given, "main.py")]
        )
        return [signed(f"wrote {self._folder.given}: {_summary(files)}"), signed(f"to compare the two: {check}")]
