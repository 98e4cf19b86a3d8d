"""What the driver has been told, so that a draw sends only what differs from the draw before."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np

from immediate.core.device.playback.buffers import DriverBuffer
from immediate.core.device.playback.functions import Functions
from immediate.core.device.scope import DriverScope
from immediate.generated.constants import GL_TEXTURE0, GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT
from immediate.glsl.layout import EDITING_UNIT, FIRST_BLOCK_BINDING, UNIFORM_BLOCKS
from immediate.glsl.shading import Sampler
from immediate.memory import next_other

OUR_BLOCKS = cython.declare(cython.int, len(UNIFORM_BLOCKS))


@cython.final
@cython.cclass
class Bindings:
    """The upper layers give equal settings, samplers and blocks as one object, so comparing identities is enough."""

    functions: Functions
    scope: Any
    borrowed: cython.bint
    name_sampler: Any
    settings: tuple[Any, ...]
    textures: list[Any]  # The last binding of each unit.
    blocks: tuple[Any, ...]
    block_buffer: DriverBuffer
    block_offsets: dict[bytes, Any]
    alignment: cython.Py_ssize_t

    def __init__(self, functions: Functions, scope: DriverScope, name_sampler: Callable[[Sampler], int]) -> None:
        self.functions = functions
        self.scope = scope
        self.borrowed = scope.borrowed
        self.name_sampler = name_sampler
        self.block_buffer = DriverBuffer(functions, False)
        self.block_offsets = {}
        self.alignment = scope.driver.integer(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT)
        self.forget()

    def forget(self) -> None:
        self.settings = self.blocks = ()
        self.forget_textures()

    def forget_textures(self) -> None:
        self.textures = [(-1, -1, -1, None)] * EDITING_UNIT

    @cython.ccall
    def set_render_state(self, settings: tuple[Any, ...]) -> None:
        if settings is not self.settings:
            i: cython.Py_ssize_t = next_other(settings, self.settings, 0)
            while i < len(settings):
                self.functions.make(settings[i])
                i = next_other(settings, self.settings, i + 1)
            self.settings = settings

    @cython.cfunc
    def set_textures(self, bindings: tuple[Any, ...]) -> None:
        binding: tuple[Any, ...]
        for binding in bindings:
            unit: cython.int = binding[0]
            earlier: tuple[Any, ...] = self.textures[unit]
            if binding is earlier:
                continue
            if binding[2] != earlier[2] or binding[1] != earlier[1]:
                if self.borrowed:
                    self.scope.bind_texture(unit, binding[1], binding[2])
                else:
                    self.functions.active_texture.u(GL_TEXTURE0 + unit)
                    self.functions.bind_texture.uu(binding[1], binding[2])
            if binding[3] is not earlier[3]:
                self.functions.bind_sampler.uu(unit, self.name_sampler(binding[3]))
            self.textures[unit] = binding

    @cython.cfunc
    def upload_blocks(self, blocks: dict[bytes, Any]) -> cython.size_t:
        """See that the buffer holds all the uniform blocks that are keys of `blocks`. Return the bytes sent."""
        for block in blocks:
            if block not in self.block_offsets:
                break
        else:
            return 0
        size: cython.Py_ssize_t = 0
        pieces = []
        for block in blocks:
            length: cython.Py_ssize_t = len(block)
            padding: cython.Py_ssize_t = -length % self.alignment
            blocks[block] = size
            pieces.append(block + bytes(padding))
            size += length + padding
        self.block_offsets, self.blocks = {}, ()
        self.block_buffer.fill(np.frombuffer(b"".join(pieces), np.uint8))
        self.block_offsets = blocks
        return size

    @cython.cfunc
    def set_blocks(self, blocks: tuple[Any, ...]) -> None:
        i: cython.Py_ssize_t = next_other(blocks, self.blocks, 0)
        while i < len(blocks):
            block = blocks[i]
            if len(block):
                binding: cython.int = FIRST_BLOCK_BINDING + i if i < OUR_BLOCKS else i - OUR_BLOCKS
                if self.borrowed and i >= OUR_BLOCKS:
                    self.scope.borrow_binding("GL_UNIFORM_BUFFER", binding)
                name: cython.uint = self.block_buffer.name
                offset: cython.size_t = self.block_offsets[block]
                self.functions.bind_buffer_range.uuuzz(GL_UNIFORM_BUFFER, binding, name, offset, len(block))
            i = next_other(blocks, self.blocks, i + 1)
        self.blocks = blocks
