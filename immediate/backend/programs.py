"""Assemble shader variants from the files in shaders/, compile them on first use, and keep a bounded cache."""

from __future__ import annotations

import functools
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import moderngl

from immediate import constants as gl
from immediate.backend import layout
from immediate.backend.draws import UNIFORM_BLOCKS, Pipeline
from immediate.backend.driver import Driver

if TYPE_CHECKING:
    from immediate.backend.geometry import Geometry

# Both lie above what programs commonly use, and within what every 3.3 driver has.
PALETTE_UNIT = 16
FIRST_BLOCK_BINDING = 32

CACHE_LIMIT = 512


@functools.cache
def source(name: str) -> str:
    """Return a shader file with its includes filled in."""
    package = Path(__file__).parent.parent
    folder = package / "shaders" if (package / "shaders").is_dir() else package.parent / "shaders"
    text = (folder / name).read_text(encoding="utf-8").replace("\\\n", "")  # GLSL 3.30 cannot continue a line.
    return re.sub(r'^#include "(.+)"$', lambda match: source(match[1]), text, flags=re.MULTILINE)


def macro(name: str, value: object) -> str:
    return f"#define {name} {int(value) if isinstance(value, bool) else value}\n"


def _stage(name: str, macros: str) -> str:
    """Put a variant's macros, and the constants that the file mentions, after its #version line."""
    version, body = source(name).split("\n", 1)
    # GLSL reserves the prefix GL_, so the shaders spell GL_MODULATE as ENUM_MODULATE.
    enums = (macro(f"ENUM_{n}", getattr(gl, f"GL_{n}")) for n in sorted(set(re.findall(r"\bENUM_(\w+)", body))))
    slots = (macro(f"LAYOUT_{n}", getattr(layout, n)) for n in sorted(set(re.findall(r"\bLAYOUT_(\w+)", body))))
    return "".join([version, "\n", *enums, *slots, macros, body])


class Program:
    """One compiled variant, with a vertex array for each geometry and set of streams that it has drawn."""

    def __init__(self, context: moderngl.Context, driver: Driver, macros: str, stroked: bool) -> None:
        self.stroked = stroked
        self.compiled = context.program(
            vertex_shader=_stage("fixed.vert", macros),
            geometry_shader=_stage("strokes.geom", macros) if stroked else None,
            fragment_shader=_stage("fixed.frag", macros),
        )
        self.inputs: dict[int, str] = {}
        self.vertex_arrays: dict[tuple[Geometry, tuple[int, ...]], moderngl.VertexArray] = {}
        for name in self.compiled:
            member: Any = self.compiled[name]
            if name in UNIFORM_BLOCKS:
                member.binding = FIRST_BLOCK_BINDING + UNIFORM_BLOCKS.index(name)
            elif name == "palette":
                # moderngl ignores writes to a buffer sampler.
                driver.glUseProgram(self.compiled.glo)
                driver.glUniform1i(member.location, PALETTE_UNIT)
            elif name.startswith("image"):
                member.value = int(name.removeprefix("image"))
            elif name.startswith("in_"):
                self.inputs[member.location] = name

    def forget(self, geometry: Geometry | None = None) -> None:
        """Release the vertex arrays of one geometry, or of all."""
        for key in [key for key in self.vertex_arrays if geometry in (None, key[0])]:
            self.vertex_arrays.pop(key).release()

    def release(self) -> None:
        self.forget()
        self.compiled.release()


class Programs:
    def __init__(self, context: moderngl.Context, driver: Driver) -> None:
        self._context = context
        self._driver = driver
        self._cache: dict[tuple[str, str, int], Program] = {}

    def choose(self, pipeline: Pipeline, primitive: int) -> Program:
        shading = pipeline.shading
        if primitive == gl.GL_POINTS or (primitive == gl.GL_LINES and not shading.wide_lines):
            # Only a lit triangle can show a back colour, so otherwise one variant serves all three.
            primitive = gl.GL_POINTS if shading.lit else gl.GL_TRIANGLES
        key = (shading.macros, pipeline.texturing.macros, primitive)
        program = self._cache.get(key)
        if program is None:
            stroked = primitive in (gl.GL_LINES, gl.GL_TRIANGLES_ADJACENCY)
            polygons = primitive in (gl.GL_TRIANGLES, gl.GL_TRIANGLES_ADJACENCY)
            macros = key[0] + key[1] + macro("STROKED", stroked) + macro("POLYGONS", polygons)
            program = self._cache[key] = Program(self._context, self._driver, macros, stroked)
        return program

    def trim(self) -> None:
        """Drop the oldest variants. Called between batches, when none is in use."""
        while len(self._cache) > CACHE_LIMIT:
            self._cache.pop(next(iter(self._cache))).release()

    def forget(self, geometry: Geometry) -> None:
        for program in self._cache.values():
            program.forget(geometry)

    def release(self) -> None:
        while self._cache:
            self._cache.popitem()[1].release()
