"""Play a batch's draws in order, sending the driver only what differs from the draw before."""

from __future__ import annotations

from collections.abc import Sequence

import moderngl
import numpy as np

from immediate import constants as gl
from immediate.arguments import Array
from immediate.backend import raster
from immediate.backend.draws import Draw, Pipeline, Stats, Vertices
from immediate.backend.driver import Driver
from immediate.backend.geometry import Geometry, refill
from immediate.backend.programs import FIRST_BLOCK_BINDING, PALETTE_UNIT, Program, Programs
from immediate.backend.raster import Setting


class Renderer:
    def __init__(self, context: moderngl.Context, driver: Driver, stats: Stats) -> None:
        self._driver = driver
        self._stats = stats
        self.programs = Programs(context, driver)
        self._stream = Geometry(context)
        self._palette = context.buffer(reserve=16, dynamic=True)
        self._palette_texture = driver.generate("Textures")
        self._uniforms = context.buffer(reserve=16, dynamic=True)
        self._alignment = driver.integer(gl.GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT)
        self._offsets: dict[bytes, int] = {}
        self.forget()

    def forget(self) -> None:
        """Assume nothing about the driver's state."""
        self._settings: Sequence[Setting] = ()
        self._textures: dict[int, int] = {}
        self._blocks: dict[int, bytes] = {}
        self._constants: dict[int, bytes] = {}

    def set_raster(self, settings: Sequence[Setting]) -> None:
        if settings is not self._settings:
            raster.apply(self._driver, settings, self._settings)
            self._settings = settings

    def render(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> None:
        self._upload(vertices, palette, draws)
        self.programs.trim()
        programs: dict[int, Program] = {}
        last_pipeline = last_program = last_geometry = last_constants = None
        for pipeline, primitive, first, count, static, constants in draws:
            if pipeline is not last_pipeline:
                self._bind(pipeline)
                last_pipeline = pipeline
                programs = {}
            program = programs.get(primitive)
            if program is None:
                program = programs[primitive] = self.programs.choose(pipeline, primitive)
            geometry = static or self._stream
            if program is not last_program or geometry is not last_geometry or constants != last_constants:
                self._set_constants(program, geometry, constants)
                array = geometry.vertex_array(program)
                last_program, last_geometry, last_constants = program, geometry, constants
            self.set_raster(pipeline.raster.stroked if program.stroked else pipeline.raster.native)
            array.render(primitive, count, first)
            if static and not first:
                self._stats.vertices += static.vertex_count
        self._stats.draw_calls += len(draws)
        self._stats.flushes += 1

    def _upload(self, vertices: Vertices, palette: Array, draws: list[Draw]) -> None:
        sent = refill(self._driver, self._palette, palette)
        self._driver.glActiveTexture(gl.GL_TEXTURE0 + PALETTE_UNIT)
        self._driver.glBindTexture(gl.GL_TEXTURE_BUFFER, self._palette_texture)
        self._driver.glTexBuffer(gl.GL_TEXTURE_BUFFER, gl.GL_RGBA32F, self._palette.glo)
        if len(vertices.indices):
            sent += self._stream.stream(self._driver, vertices)
            self._stats.vertices += self._stream.vertex_count
        blocks = {block for uniforms in {draw[0].uniforms for draw in draws} for block in uniforms}
        if not blocks <= self._offsets.keys():
            data = bytearray()
            self._offsets, self._blocks = {}, {}
            for block in blocks:
                self._offsets[block] = len(data)
                data += block + bytes(-len(block) % self._alignment)
            sent += refill(self._driver, self._uniforms, np.frombuffer(data, np.uint8))
        self._stats.bytes_uploaded += sent

    def _bind(self, pipeline: Pipeline) -> None:
        for unit, texture in pipeline.texturing.bindings:
            if self._textures.get(unit) != texture:
                self._driver.glActiveTexture(gl.GL_TEXTURE0 + unit)
                self._driver.glBindTexture(gl.GL_TEXTURE_2D, texture)
                self._textures[unit] = texture
        for binding, block in enumerate(pipeline.uniforms, FIRST_BLOCK_BINDING):
            if self._blocks.get(binding) != block:
                self._uniforms.bind_to_uniform_block(binding, self._offsets[block], len(block))
                self._blocks[binding] = block

    def _set_constants(self, program: Program, geometry: Geometry, constants: bytes) -> None:
        for slot in program.inputs:
            if slot in geometry.slots:
                self._constants.pop(slot, None)  # Drawing from an array leaves the constant undefined.
            elif self._constants.get(slot) != (value := constants[16 * slot : 16 * slot + 16]):
                self._driver.glVertexAttrib4fv(slot, value)
                self._constants[slot] = value

    def release(self) -> None:
        self.programs.release()
        self._stream.release()
        self._driver.delete("Textures", self._palette_texture)
        self._palette.release()
        self._uniforms.release()
