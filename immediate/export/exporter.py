"""Collect the draws of one frame of a run, and write the file."""

from __future__ import annotations

import os
from collections.abc import Hashable

from immediate.canvas.base import Canvas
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
from immediate.outputs import OutputFile
from immediate.run.failures import plural, say, signed
from immediate.run.one_frame import OneFrame
from immediate.run.watching import Lines, Watch
from immediate.valid_text import valid_text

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
            self._maps.pictures.forget()
        for image in (draw.pipeline.image for draw in draws if self.looking and draw.pipeline.image):
            self.left_out.setdefault("canvas.text" if image == gl.GL_ALPHA else "bitmaps and pixel rectangles", "")
        draws = [draw.through(for_surface(draw.pipeline)) for draw in draws if not draw.pipeline.image]
        if not (sight and draws) or draws[0].pipeline.render_state.discards:
            return
        if not any(draws[0].pipeline.render_state.get(gl.GL_COLOR_WRITEMASK)[:3]):  # A pass for depth or stencil.
            return
        line, read_backs = self._lines.name(sight.cause), self.read_back(vertices, draws)
        if not read_backs:
            self.left_out.setdefault("draws with a geometry shader, or with too many vertex attributes", line)
        place = (self, framebuffer.name, *sight.numbers(gl.GL_VIEWPORT).tolist())
        for transformed in read_backs:
            part = Part(
                valid_text(os.path.basename(line)),
                place,
                *self._stacks,
                sight[gl.GL_MATRIX_MODE],
                surface(sight, transformed, self._mapping),
            )
            lacks = list(omissions(sight, transformed, self._mapping))
            if part.surface.projected and is_affine(part.optics()) and (part.surface.positions[..., 3] != 1).any():
                lacks.append("a projection that is computed in a shader, so the mesh is distorted by its perspective")
            self.left_out = dict.fromkeys(lacks, line) | self.left_out
            if part.size:
                self.parts.setdefault(framebuffer.name, []).append(part)

    def filled(self, mask: int, plainly: bool) -> None:
        self._maps.pictures.forget()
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


class Exporter(OneFrame[_Collector]):
    """Making one refuses a path that cannot be written."""

    def __init__(self, frame: int, path: str) -> None:
        super().__init__(frame, path)
        self._output, self._lines = OutputFile(path), Lines()

    def watch(self, canvas: Canvas, context: Context) -> _Collector:
        return _Collector(context, self._lines)

    def has_collected(self, collector: _Collector) -> bool:
        return bool(collector.parts)

    def write(self) -> list[str]:
        parts = [part for each in self.collectors for _, some in sorted(each.parts.items()) for part in some]
        scenes = arrange(parts)
        for lack, line in {lack: line for each in self.collectors for lack, line in each.left_out.items()}.items():
            say(f"left out: {lack}" + f" ({line})" * bool(line))
        if not scenes:
            self.refuse(f"frame {self.frame} has no polygons, lines or points; choose another with --frame")
        self._output.write(gltf.encode(scenes))
        return [signed(f"wrote {self._output.given}: {_summary(scenes)}")]
