"""A program's own transform feedback (OpenGL 3.3, section 2.15)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from immediate.binding.arguments import Array
from immediate.core.device.feedback_buffers import feedback_buffer
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl

_CORNERS = {gl.GL_POINTS: 1, gl.GL_LINES: 2, gl.GL_TRIANGLES: 3}
RECORDED_PRIMITIVES = tuple(_CORNERS)


class TransformFeedback:
    """Fills each of `outputs` with `strides` bytes a vertex. Buffers live in our memory, so each draw is waited for."""

    def __init__(
        self, primitive: int, outputs: Sequence[Array], strides: Sequence[int], on_written: Callable[[int], None]
    ) -> None:
        self._on_written = on_written  # Told the number of primitives.
        self.primitive = primitive
        self._room = list(outputs)
        self._sizes = [stride * _CORNERS[primitive] for stride in strides]

    @contextmanager
    def draw(self, scope: DriverScope) -> Iterator[None]:
        """Record one draw of the variant in use, as far as there is room."""
        driver = scope.driver
        most = min(len(room) // size for room, size in zip(self._room, self._sizes, strict=True))
        if not most:
            yield
            return
        with ExitStack() as stack:
            buffers = (feedback_buffer(scope, index, most * size) for index, size in enumerate(self._sizes))
            readers = [stack.enter_context(buffer)[1] for buffer in buffers]
            stack.callback(driver.delete, "Queries", query := driver.generate("Queries"))
            driver.glBeginQuery(gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query)
            driver.glBeginTransformFeedback(self.primitive)
            try:
                yield
            finally:
                driver.glEndTransformFeedback()
                driver.glEndQuery(gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN)
            count = driver.ask("glGetQueryObjectiv", query, gl.GL_QUERY_RESULT)
            self._on_written(count)
            for index, (read, size) in enumerate(zip(readers, self._sizes, strict=True)) if count else ():
                read(self._room[index][: count * size])
                self._room[index] = self._room[index][count * size :]
