"""What the driver has been told, so that a draw sends only what differs from the draw before."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.counters import Counters
from immediate.core.device.draws import Pipeline
from immediate.core.device.playback.block_ring import BlockRing
from immediate.core.device.playback.buffers import BufferTexture
from immediate.core.device.playback.stencil_use import SURFACE_STENCILS, StencilUse
from immediate.core.device.render_state import Region, RenderState, viewport_room
from immediate.core.device.samplers import Samplers
from immediate.core.device.scope import DriverScope
from immediate.core.device.sent_state import SentState
from immediate.core.device.state_rows import (
    CLEARING_ROWS,
    DRAWING_ROWS,
    SCISSOR_ROWS,
    VIEWPORT_ROWS,
    WRITING_ROWS,
    keys_of,
    places_of,
)
from immediate.generated import constants as gl
from immediate.glsl.layout import EDITING_UNIT, IMAGE_VIEWPORT
from immediate.memory import doubles_from, doubles_of, local_doubles

_WRITING_VALUES = cython.declare(cython.int, [*places_of(keys_of(WRITING_ROWS)).values()].pop().stop)
_UNKNOWN_BINDING = (-1, -1, -1, None)
_WHOLE_WINDOW = np.array([0, 0, IMAGE_VIEWPORT, IMAGE_VIEWPORT], np.float64).tobytes()


@cython.final
@cython.cclass
class Bindings:
    """The upper layers give equal states and blocks as one object, so identities are compared first."""

    scope: DriverScope
    counters: Counters
    drawing: SentState
    viewport: SentState
    scissor: SentState
    clearing: SentState
    render_state: RenderState | None
    stencil: StencilUse  # The canvas's. Any use of another framebuffer's counts too.
    region: Region | None
    largest_array: Any
    largest_viewport: cython.p_double
    blocks: BlockRing
    samplers: Samplers
    textures: list[Any]  # The last binding of each unit.
    buffer_textures: dict[int, Any]  # By unit: a program's own, each with the format and texels that it holds.

    def __init__(self, scope: DriverScope, counters: Counters) -> None:
        self.scope = scope
        self.counters = counters
        self.drawing, self.clearing = (
            SentState(scope.functions, DRAWING_ROWS),
            SentState(scope.functions, CLEARING_ROWS),
        )
        self.viewport, self.scissor = (
            SentState(scope.functions, VIEWPORT_ROWS),
            SentState(scope.functions, SCISSOR_ROWS),
        )
        self.render_state, self.stencil = None, SURFACE_STENCILS
        self.largest_array = np.array(scope.driver.numbers(gl.GL_MAX_VIEWPORT_DIMS), np.float64)
        self.largest_viewport = doubles_of(self.largest_array)
        self.blocks = BlockRing(scope)
        self.samplers = Samplers(scope)
        self.buffer_textures = {}
        self.forget()

    @cython.cfunc
    def forget(self) -> None:
        may_encode: cython.bint = self.render_state is not None or self.scope.host is not None
        if may_encode and not (self.scope.borrowed or self.scope.embedded):
            self.scope.functions.glDisable(gl.GL_FRAMEBUFFER_SRGB)  # It would change colours on their way to a window.
        self.render_state = self.region = None
        self.drawing.forget()
        self.viewport.forget()
        self.scissor.forget()
        self.clearing.forget()
        self.blocks.bound = ()
        self.forget_textures()

    @cython.cfunc
    def forget_textures(self) -> None:
        self.textures = [_UNKNOWN_BINDING] * EDITING_UNIT

    @cython.cfunc
    @cython.inline
    def set_render_state(self, render_state: RenderState) -> None:
        if render_state is self.render_state:
            return
        earlier: cython.longlong = 0 if self.render_state is None else self.render_state.serial
        self.render_state = None
        self.stencil.written |= render_state.tests_stencil()
        if earlier == render_state.follows:
            self.drawing.send_from(render_state.first_change, render_state.end_change, render_state.values)
        else:
            self.drawing.send(render_state.values)
            render_state.first_change, render_state.end_change = self.drawing.first_sent, self.drawing.end_sent
            render_state.follows = earlier or -1
        self.render_state = render_state

    @cython.cfunc
    @cython.inline
    def set_region(self, region: Region) -> None:
        if region is not self.region:
            self.region = None
            self.viewport.send(region.values)
            self.scissor.send(doubles_from(region.values, 4))
            self.region = region

    @cython.cfunc
    @cython.inline
    def set_for_clear(self, render_state: RenderState, region: Region) -> None:
        """Leave alone what a clear does not heed, since the next draw often wants it as it is."""
        if not self.drawing.holds(render_state.values, _WRITING_VALUES):
            self.set_render_state(render_state)
        self.set_region(region)  # With the viewport, at which some drivers look for a window's new size.

    @cython.cfunc
    def set_roomy_region(self, region: Region) -> None:
        box = local_doubles(4)
        axis: cython.int
        for axis in range(2):
            room: cython.int = viewport_room(region.values[2 + axis], self.largest_viewport[axis])
            box[axis], box[2 + axis] = region.values[axis] - room, region.values[2 + axis] + 2 * room
        self.region = None
        self.viewport.send(box)
        self.scissor.send(doubles_from(region.values, 4))

    @cython.cfunc
    def set_image_region(self, region: Region) -> None:
        """Images lie in window coordinates, whatever the viewport."""
        self.region = None
        self.viewport.send(doubles_of(_WHOLE_WINDOW))
        self.scissor.send(doubles_from(region.values, 4))

    @cython.ccall
    def bind(self, pipeline: Pipeline) -> None:
        """Give the driver a pipeline's textures and uniform blocks."""
        if pipeline.program is not None:
            if pipeline.program.bindings:
                self.set_textures(pipeline.program.bindings)
            for unit, storage, texels in pipeline.program.buffer_textures:
                self.set_buffer_texture(unit, storage, texels)
        if pipeline.bindings:
            self.set_textures(pipeline.bindings)
        if pipeline.blocks is not self.blocks.bound:
            self.blocks.bind(pipeline.blocks)

    @cython.cfunc
    def set_textures(self, bindings: tuple[Any, ...]) -> None:
        binding: tuple[Any, ...]
        for binding in bindings:
            unit: cython.int = binding[0]
            earlier: tuple[Any, ...] = self.textures[unit]
            if binding is not earlier:
                _, target, name, sampler = binding
                _, earlier_target, earlier_name, earlier_sampler = earlier
                if name != earlier_name or target != earlier_target:
                    self.scope.bind_texture(unit, target, name)
                if sampler != earlier_sampler:
                    self.scope.functions.glBindSampler(self.scope.driver_unit(unit), self.samplers.name(sampler))
                self.textures[unit] = binding

    @cython.cfunc
    def set_buffer_texture(self, unit: cython.int, storage: Any, texels: Any) -> None:
        texture: BufferTexture | None
        texture, contents = self.buffer_textures.get(unit) or (None, None)
        if texture is None:
            texture = BufferTexture(self.scope, unit)
        if contents == (storage, texels):
            texture.bind()
        else:
            self.buffer_textures[unit] = (texture, (storage, texels))
            self.counters.bytes_uploaded += texture.fill(texels, storage)
