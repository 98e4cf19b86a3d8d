"""Collect the draws of one frame of a run, and write the file."""

from __future__ import annotations

import os
from collections.abc import Hashable
from typing import NoReturn

from immediate.canvas.base import Canvas
from immediate.canvas.launch import Shown, launch
from immediate.core.device.draws import Draw
from immediate.core.device.read_back import for_surface
from immediate.core.device.vertices import Vertices
from immediate.core.state.context import Context
from immediate.export import gltf
from immediate.export.cameras import is_affine
from immediate.export.scenes import Part, Scene, arrange
from immediate.export.surfaces import omissions, surface
from immediate.export.textures import Maps
from immediate.generated import constants as gl
from immediate.run.failures import Refusal, plural, say, signed
from immediate.run.inspection import Inspection
from immediate.run.outputs import Output
from immediate.run.watching import Lines, Watch

_KINDS = {3: "triangle", 2: "line", 1: "point"}


class _Collector(Watch):
    def __init__(self, context: Context, lines: Lines) -> None:
        super().__init__(context)
        self._lines, self._maps = lines, Maps(context)
        self.parts: dict[Hashable, list[Part]] = {}  # By framebuffer.
        self.left_out: dict[str, str] = {}  # With the first line that had it, if that is known.

    def look(self) -> None:
        context = self.context
        self._mapping = self._maps.current()
        self._stacks = context.projection.levels(), context.modelview.levels()

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        sight, framebuffer = self.sight, self.context.draw_framebuffer
        if framebuffer.name:
            self._maps.forget()
        if self.looking and any(draw.pipeline.image for draw in draws):
            self.left_out.setdefault("bitmaps and pixel rectangles", "")
        draws = [draw.through(for_surface(draw.pipeline)) for draw in draws if not draw.pipeline.image]
        if not (sight and draws) or draws[0].pipeline.render_state.discards:
            return
        if not any(draws[0].pipeline.render_state.get(gl.GL_COLOR_WRITEMASK)[:3]):  # A pass for depth or stencil.
            return
        line, read_backs = self._lines.name(sight.cause), self.read_back(vertices, draws)
        if not read_backs:
            self.left_out.setdefault("what is drawn by a geometry shader, or by one with very many attributes", line)
        place = (self, framebuffer.name, *sight.numbers(gl.GL_VIEWPORT).tolist())
        for transformed in read_backs:
            part = Part(
                os.path.basename(line),
                place,
                *self._stacks,
                sight[gl.GL_MATRIX_MODE],
                surface(sight, transformed, self._mapping),
            )
            lacks = list(omissions(sight, transformed, self._mapping))
            if part.surface.projected and is_affine(part.optics()) and (part.surface.positions[..., 3] != 1).any():
                lacks.append("a camera that only a shader knows, so the model is as flat as it looks through that")
            self.left_out = dict.fromkeys(lacks, line) | self.left_out
            if part.size:
                self.parts.setdefault(framebuffer.name, []).append(part)

    def filled(self, mask: int, plainly: bool) -> None:
        self._maps.forget()
        if self.wiped(mask, plainly):
            self.parts.pop(self.context.draw_framebuffer.name, None)


def _summary(scenes: list[Scene]) -> str:
    meshes = [mesh for scene in scenes for mesh in scene.meshes]
    counts = {name: sum(len(m.indices) for m in meshes if m.indices.shape[1] == size) for size, name in _KINDS.items()}
    counts |= {
        "texture": len({mesh.material.map.picture for mesh in meshes if mesh.material.map}),
        "camera": len(scenes),
    }
    return ", ".join(f"{count:,} {plural(name, count)}" for name, count in counts.items() if count)


class Exporter(Inspection):
    """Making one refuses a path that cannot be written."""

    def __init__(self, frame: int, path: str) -> None:
        self._frame, self._output = frame, Output(path)
        self._lines = Lines()
        self._collectors: list[_Collector] = []

    def opened(self, canvas: Canvas, context: Context) -> None:
        self._collectors = [each for each in self._collectors if each.parts or not each.closed]
        self._collectors.append(_Collector(context, self._lines))
        self._collectors[-1].looking = self.director.frames == self._frame - 1

    def end_frame(self, window: Shown) -> None:
        for collector in self._collectors if self.director.frames == self._frame - 1 else ():
            if not collector.looking:
                collector.catch_up()
                collector.looking = True

    def unshown_seconds(self) -> float:
        # A draw that is still in the batch has a sight, but no parts yet.
        drawn = any(each.parts or each.sight for each in self._collectors) or self._frame > 1
        return self.director.seconds() if launch.headless and drawn else 0

    def if_cut_short(self, frames: int, failed: bool) -> NoReturn:
        shown = f"showed only {frames} {plural('frame', frames)}"
        cause = f"failed before frame {self._frame} was over" if failed else shown
        raise Refusal(f"{self._output.given!r} is not written: the program {cause}")

    def finish(self, failed: bool) -> list[str]:
        given, shown = self._output.given, self.director.frames
        if failed:
            self.if_cut_short(shown, failed)
        for collector in self._collectors:
            collector.closing()
        # A picture that is never swapped is a frame only in a program that has no other.
        if shown < self._frame and (shown or self._frame > 1):
            self.if_cut_short(shown, failed)
        parts = [part for each in self._collectors for _, some in sorted(each.parts.items()) for part in some]
        scenes = arrange(parts)
        for lack, line in {lack: line for each in self._collectors for lack, line in each.left_out.items()}.items():
            say(f"left out: {lack}" + f" ({line})" * bool(line))
        if not scenes:
            cause = f"frame {self._frame} has no polygons, lines or points; --frame chooses another"
            raise Refusal(f"{given!r} is not written: {cause}")
        self._output.write(gltf.encode(scenes))
        return [signed(f"wrote {given}: {_summary(scenes)}")]
