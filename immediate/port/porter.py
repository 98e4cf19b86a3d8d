"""Collect one frame of a run, and write it as a project."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence

from immediate.canvas.attached import Attached
from immediate.canvas.base import Canvas
from immediate.canvas.launch import Shown
from immediate.core.state.context import Context
from immediate.port.collector import Collector, Target
from immediate.port.folder import Folder
from immediate.port.script import Frame, write_project
from immediate.port.steps import Patch, Step
from immediate.port.windows import picture_of
from immediate.run.failures import plural, say, signed
from immediate.run.one_frame import OneFrame

_ALWAYS = "the animation and the input"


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
        self._steps: dict[Target, list[Step]] = {}

    def watch(self, canvas: Canvas, context: Context) -> Collector:
        hosts = [each.canvas for each in self.collectors if not (each.closed or isinstance(each.canvas, Attached))]
        return Collector(canvas, context, self._steps, hosts[-1] if hosts else None)

    def has_collected(self, collector: Collector) -> bool:
        return collector.has_drawn

    def end_frame(self, window: Shown) -> None:
        super().end_frame(window)
        if self.director.frames == self.frame:
            self._window = self._window or window

    def _lacks(self, used: Sequence[Collector]) -> list[str]:
        lacks = {lack for each in self.collectors for lack in each.lacks}
        others = self._steps.keys() - {each.picture for each in used}
        if any(target[1] and len(self._steps[target]) > 1 for target in others):
            lacks.add("drawing into framebuffer objects: a texture that was drawn into is stored as it came out")
        if any(not target[1] and len(self._steps[target]) > 1 for target in others):
            lacks.add("the program's other windows and canvases")
        if any(each.inherits for each in used):
            lacks.add("what earlier frames left in the picture, which this one does not clear")
        return [_ALWAYS, *sorted(lacks)]

    def write(self) -> list[str]:
        used, steps = picture_of(self._window, self.collectors, self._steps)
        lacks = self._lacks(used)
        for lack in lacks:
            say(f"not carried over: {lack}")
        if not used:
            self.refuse(f"frame {self.frame} draws nothing on a window or a canvas")
        if not any(isinstance(step, Patch) for step in steps):
            say(f"frame {self.frame} has nothing but its background; --frame chooses another")
        functions = {name for each in self.collectors for name in each.frame_functions}
        name = os.path.basename(self._words[-1])
        files = write_project(Frame(name, self.frame, used[0].size, used[0].visual.samples, steps, functions, lacks))
        self._folder.write(files, self.frame)
        check = shlex.join(
            ["immediate", "diff", *self._words, "--against", os.path.join(self._folder.given, "main.py")]
        )
        return [signed(f"wrote {self._folder.given}: {_summary(files)}"), signed(f"to compare the two: {check}")]
