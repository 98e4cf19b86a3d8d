"""A program's own transform feedback (OpenGL 3.3, section 2.15)."""

from collections.abc import Callable
from typing import Any

import cython

from immediate.binding.arguments import Array
from immediate.core.device.feedback_buffers import new_feedback_buffer, read_feedback_buffer
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.memory import address_of

_CORNERS = {gl.GL_POINTS: 1, gl.GL_LINES: 2, gl.GL_TRIANGLES: 3}
RECORDED_PRIMITIVES = tuple(_CORNERS)


@cython.final
@cython.cclass
class TransformFeedback:
    """Fills each of `outputs` with `strides` bytes a vertex. Buffers live in our memory, so each draw is waited for."""

    primitive: cython.uint
    outputs: list[Array]
    strides: list[int]
    on_written: Any  # Told the number of primitives.
    written: cython.Py_ssize_t  # Vertices.
    buffers: list[int]  # The driver's, during a draw.
    query: cython.uint  # Likewise, or 0.

    def __init__(
        self, primitive: cython.uint, outputs: list[Array], strides: list[int], on_written: Callable[[int], None]
    ) -> None:
        self.primitive, self.outputs, self.strides, self.on_written = primitive, outputs, strides, on_written
        self.written, self.buffers, self.query = 0, [], 0

    @cython.cfunc
    def start_draw(self, scope: DriverScope) -> None:
        """Record one draw of the variant in use, as far as there is room. `end_draw` must follow in any case."""
        room: cython.Py_ssize_t = len(self.outputs[0]) // self.strides[0]
        i: cython.int
        for i in range(1, len(self.outputs)):
            room = min(room, len(self.outputs[i]) // self.strides[i])
        room -= self.written + room % _CORNERS[self.primitive]
        if not room:
            return
        for i in range(len(self.outputs)):
            self.buffers.append(new_feedback_buffer(scope, i, room * self.strides[i]))
        self.query = scope.objects.generate("Queries")
        scope.functions.glBeginQuery(gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, self.query)
        scope.functions.glBeginTransformFeedback(self.primitive)

    @cython.cfunc
    def end_draw(self, scope: DriverScope) -> None:
        primitives: cython.Py_ssize_t = 0
        i: cython.int
        if self.query:
            scope.functions.glEndTransformFeedback()
            scope.functions.glEndQuery(gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN)
            primitives = scope.answers.result(self.query)
            scope.objects.delete("Queries", self.query)
            self.query = 0
        vertices: cython.Py_ssize_t = primitives * _CORNERS[self.primitive]
        for i in range(len(self.buffers)):
            stride: cython.Py_ssize_t = self.strides[i]
            if vertices:
                address: cython.size_t = address_of(self.outputs[i]) + self.written * stride
                read_feedback_buffer(scope, self.buffers[i], address, vertices * stride)
            scope.objects.delete("Buffers", self.buffers[i])
        self.buffers.clear()
        self.written += vertices
        self.on_written(primitives)
