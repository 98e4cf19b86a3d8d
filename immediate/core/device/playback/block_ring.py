"""Uniform blocks in one ring. Each is uploaded once, and stays until the ring starts its next lap."""

from typing import Any

import cython

from immediate.core.device.draws import Draw, Pipeline, UniformBlock
from immediate.core.device.playback.buffers import DriverBuffer
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.memory import clear_list, move_bytes, next_other


@cython.final
@cython.cclass
class BlockRing:
    scope: DriverScope
    buffer: DriverBuffer
    alignment: cython.Py_ssize_t
    lap: cython.longlong
    missing: list[Any]
    bound: tuple[Any, ...]

    def __init__(self, scope: DriverScope) -> None:
        self.scope = scope
        self.buffer = DriverBuffer(scope.objects, False)
        self.alignment = max(scope.answers.integer(gl.GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT), 1)
        self.lap = 1
        self.missing = []
        self.bound = ()

    @cython.cfunc
    def upload(self, draws: list[Any]) -> cython.Py_ssize_t:
        """See that the ring holds the blocks of all these draws. Return the bytes sent."""
        size: cython.Py_ssize_t = self.find_missing(draws)
        if not size:
            return 0
        address: cython.size_t
        block: UniformBlock
        try:
            if self.buffer.has_room(size, self.alignment):
                address = self.buffer.append(size, self.alignment)
            else:
                self.forget()
                size = self.find_missing(draws)
                address = self.buffer.start_lap(size)
            for block in self.missing:
                move_bytes(address + block.offset, block.address, block.size)
                block.offset += self.buffer.start
            self.buffer.close()
        except BaseException:
            self.forget()
            raise
        clear_list(self.missing)
        return size

    @cython.cfunc
    def forget(self) -> None:
        self.lap += 1
        clear_list(self.missing)
        self.bound = ()

    @cython.cfunc
    @cython.cdivision(True)
    def find_missing(self, draws: list[Any]) -> cython.Py_ssize_t:
        """List the blocks that the ring lacks, lay them end to end, and return their size."""
        size: cython.Py_ssize_t = 0
        earlier: tuple[Any, ...] = self.bound
        place: cython.Py_ssize_t
        for place in range(len(draws)):
            if cython.cast(Draw, draws[place]).pipeline.blocks is earlier:
                continue
            pipeline: Pipeline = cython.cast(Draw, draws[place]).pipeline
            i: cython.Py_ssize_t = next_other(pipeline.blocks, earlier, 0)
            while i < len(pipeline.blocks):
                block: UniformBlock | None = pipeline.blocks[i]
                if block is not None and block.lap != self.lap:
                    block.lap, block.offset = self.lap, size
                    size += (block.size + self.alignment - 1) // self.alignment * self.alignment
                    self.missing.append(block)
                i = next_other(pipeline.blocks, earlier, i + 1)
            earlier = pipeline.blocks
        return size

    @cython.cfunc
    def bind(self, blocks: tuple[Any, ...]) -> None:
        i: cython.Py_ssize_t = next_other(blocks, self.bound, 0)
        while i < len(blocks):
            block: UniformBlock | None = blocks[i]
            if block is not None and block.size:
                name: cython.uint = self.buffer.name
                self.scope.borrow_binding(gl.GL_UNIFORM_BUFFER, i)
                self.scope.functions.glBindBufferRange(gl.GL_UNIFORM_BUFFER, i, name, block.offset, block.size)
            i = next_other(blocks, self.bound, i + 1)
        self.bound = blocks
