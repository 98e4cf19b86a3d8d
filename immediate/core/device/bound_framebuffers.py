"""The bound framebuffers: reading and copying them, and telling a window of drawing. framebuffer.py has the rest."""

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.device.embedded.blits import draw_blit
from immediate.core.device.embedded.passes import Passes
from immediate.core.device.embedded.reading import read_framebuffer
from immediate.core.device.embedded.storage import deliver_into
from immediate.core.device.playback.player import Player
from immediate.core.device.render_state import Region
from immediate.core.device.scope import DriverScope
from immediate.core.device.texels import Texels
from immediate.core.formats.pixel_formats import pixel_format_of
from immediate.errors import CommandError
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions

_IN_WINDOW = {gl.GL_DEPTH_ATTACHMENT: gl.GL_DEPTH, gl.GL_STENCIL_ATTACHMENT: gl.GL_STENCIL}
_BUFFER_BITS = {
    gl.GL_DEPTH_COMPONENT: gl.GL_DEPTH_BUFFER_BIT,
    gl.GL_STENCIL_INDEX: gl.GL_STENCIL_BUFFER_BIT,
    gl.GL_DEPTH_STENCIL: gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT,
}


@cython.cclass
class BoundFramebuffers:
    """Framebuffers go by the driver's names, except that 0 is the canvas."""

    scope: DriverScope
    player: Player
    passes: Passes
    padded: cython.bint  # The target is: see target.py.
    target_name: cython.uint  # Of the canvas's own target, or 0 if it draws on whatever its host has bound.
    target_width: cython.int
    target_height: cython.int
    target_samples: cython.int
    resolved_name: cython.uint  # Of the framebuffer that the target's samples are resolved into, once there is one.
    drawn: cython.uint
    read_from: cython.uint
    double: cython.bint  # If not, the one buffer is BACK, and it is what a window shows.
    draws_front: cython.bint
    front_changed: cython.bint
    was_read: cython.bint  # Set whenever the canvas's pixels are read or copied.
    show: Any  # Brings a window up to date with the front buffer.
    before_clear: Any
    at_finish: Any

    def __init__(self, scope: DriverScope, player: Player, passes: Passes) -> None:
        self.scope, self.player, self.passes, self.padded = scope, player, passes, False
        self.target_width = self.target_height = self.target_samples = self.resolved_name = 0
        self.target_name = self.drawn = self.read_from = 0
        self.double = True
        self.draws_front = self.front_changed = self.was_read = False
        self.show = self.before_clear = self.at_finish = None

    @cython.ccall
    def bind(self) -> None:
        """Make the driver's bindings ours again."""
        canvas: cython.uint = self.target_name or self.scope.host_framebuffer
        self.scope.functions.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, self.drawn or canvas)
        self.scope.functions.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self.read_from or canvas)

    @cython.ccall
    def select(self, drawn: cython.uint, read_from: cython.uint) -> None:
        self.drawn, self.read_from, self.player.on_canvas = drawn, read_from, not drawn
        self.scope.enter()
        try:
            BoundFramebuffers.bind(self)
        finally:
            self.scope.leave()

    @cython.cfunc
    def status(self, binding: cython.int) -> cython.int:
        self.scope.enter()
        try:
            return self.scope.functions.glCheckFramebufferStatus(binding)
        finally:
            self.scope.leave()

    @cython.cfunc
    def drawn_samples(self) -> cython.int:
        if self.target_name and not self.drawn:
            return self.target_samples
        self.scope.enter()
        try:
            return self.scope.answers.integer(gl.GL_SAMPLES)
        finally:
            self.scope.leave()

    @cython.ccall
    def describe(self, binding: cython.int, attachment: cython.int, name: cython.int) -> cython.longlong:
        """Ask about an attachment of GL_DRAW_FRAMEBUFFER or GL_READ_FRAMEBUFFER. An absent one gives 0."""
        chosen: cython.uint = self.drawn if binding == gl.GL_DRAW_FRAMEBUFFER else self.read_from
        self.scope.enter()
        try:
            if not (chosen or self.target_name or self.scope.host_framebuffer):
                colors = gl.GL_BACK if self.scope.embedded else gl.GL_BACK_LEFT if self.double else gl.GL_FRONT_LEFT
                attachment = _IN_WINDOW.get(attachment, colors)
            if not self.scope.answers.attachment(binding, attachment, gl.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE):
                return 0
            return self.scope.answers.attachment(binding, attachment, name)
        finally:
            self.scope.leave()

    @cython.ccall
    def unmask(self) -> None:
        """Let nothing of the program's state stand in the way of a clear or a copy."""
        functions: Functions = self.scope.functions
        functions.glDisable(gl.GL_SCISSOR_TEST)
        functions.glColorMask(1, 1, 1, 1)
        functions.glDepthMask(1)
        functions.glStencilMaskSeparate(gl.GL_FRONT, 0xFF)
        self.player.forget()

    def resolved_target(self, right: int, top: int) -> int:
        """Return a framebuffer that can take the canvas's samples, resolved, as far as a corner."""
        raise NotImplementedError

    @cython.ccall
    def resolve(self, format: cython.int, box: tuple[int, ...]) -> cython.bint:
        """Let the driver read single samples of a rectangle, within the scope. Say whether `bind` must follow."""
        functions: Functions = self.scope.functions
        source: cython.uint = self.target_name or self.scope.host_framebuffer
        samples: cython.int = self.target_samples
        self.was_read |= not self.read_from
        if self.read_from or not source:  # A window resolves its own.
            return False
        if not self.target_name:
            functions.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, source)
            samples = self.scope.answers.integer(gl.GL_SAMPLES)
            BoundFramebuffers.bind(self)
        if not samples:
            return False
        x: cython.int = box[0]
        y: cython.int = box[1]
        right: cython.int = x + box[2]
        top: cython.int = y + box[3]
        resolved: cython.uint = self.resolved_name or self.resolved_target(right, top)
        BoundFramebuffers.unmask(self)
        functions.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
        functions.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, resolved)
        mask: cython.uint = _BUFFER_BITS.get(format, gl.GL_COLOR_BUFFER_BIT)
        functions.glBlitFramebuffer(x, y, right, top, x, y, right, top, mask, gl.GL_NEAREST)
        functions.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, resolved)
        return True

    @cython.ccall
    def read_into(self, box: tuple[int, ...], format: cython.int, texels: Texels) -> None:
        """Read a rectangle that lies within the framebuffer, bottom row first."""
        functions: Functions = self.scope.functions
        if not texels.extent():
            return
        self.scope.enter()
        try:
            resolved: cython.bint = BoundFramebuffers.resolve(self, format, box)
            in_bytes: cython.bint = format == gl.GL_RGBA and texels.type == gl.GL_UNSIGNED_BYTE and not self.read_from
            if self.scope.embedded and not in_bytes:
                kind = pixel_format_of(format, texels.type).kind
                deliver_into(
                    texels, format, read_framebuffer(self.passes, (*box[:2], texels.width, texels.height), kind)
                )
            else:
                texels.describe(functions, True, True)
                functions.glReadPixels(box[0], box[1], texels.width, texels.height, format, texels.type, texels.address)
                texels.describe(functions, True, False)
            if resolved:
                BoundFramebuffers.bind(self)
        finally:
            self.scope.leave()

    @cython.cfunc
    def blit(
        self, pipeline: Pipeline, region: Region, c: tuple[int, ...], mask: cython.uint, filter: cython.int
    ) -> None:
        """`c` has the corners of the source and of the destination."""
        self.player.bindings.stencil.written |= mask & gl.GL_STENCIL_BUFFER_BIT != 0
        self.scope.enter()
        try:
            if self.scope.embedded:
                self.blit_by_parts(pipeline, region, c, mask, filter)
            else:
                self.blit_in_driver(pipeline, region, c, mask, filter)
        finally:
            self.scope.leave()
        self.was_read |= not self.read_from
        BoundFramebuffers.note_drawing(self)

    @cython.cfunc
    def blit_in_driver(
        self, pipeline: Pipeline, region: Region, c: tuple[int, ...], mask: cython.uint, filter: cython.int
    ) -> None:
        self.player.set_state(pipeline, region)
        self.scope.objects.start_check()
        self.scope.functions.glBlitFramebuffer(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], mask, filter)
        self.scope.objects.end_check("the two framebuffers' formats or sample counts do not allow this copy")

    @cython.cfunc
    def blit_by_parts(
        self, pipeline: Pipeline, region: Region, c: tuple[int, ...], mask: cython.uint, filter: cython.int
    ) -> None:
        """Colours and depths are copied with a draw where OpenGL ES refuses."""
        for bit in (gl.GL_COLOR_BUFFER_BIT, gl.GL_DEPTH_BUFFER_BIT):
            try:
                if mask & bit:
                    self.blit_in_driver(pipeline, region, c, bit, filter)
            except CommandError:
                scissored = bool(pipeline.render_state.get(gl.GL_SCISSOR_TEST)[0])
                draw_blit(self.passes, c, bit, scissored, max((*pipeline.shading.routes, 0)[0], 0))
        if mask & gl.GL_STENCIL_BUFFER_BIT:
            self.blit_in_driver(pipeline, region, c, gl.GL_STENCIL_BUFFER_BIT, filter)

    @cython.ccall
    def note_drawing(self) -> None:
        if not self.drawn and (self.draws_front or not self.double):
            self.front_changed = True

    @cython.ccall
    def note_clear(self, mask: cython.uint) -> None:
        """Hear of a clear that is about to be made."""
        if self.before_clear is not None and mask & gl.GL_COLOR_BUFFER_BIT and not self.drawn:
            self.before_clear()

    @cython.ccall
    def present(self) -> None:
        """Bring a window up to date with the front buffer."""
        changed: cython.bint = self.front_changed
        self.front_changed = False
        if changed and self.show is not None:
            self.show()

    def note_swap(self) -> None:
        """Mesa looks at a window's size only in a draw that follows a change of state, so make one that is undone."""
        with self.scope:
            dithers: cython.bint = self.scope.answers.integer(gl.GL_DITHER) != 0
            self.scope.baseline.switch(gl.GL_DITHER, not dithers)
            self.scope.baseline.switch(gl.GL_DITHER, dithers)
