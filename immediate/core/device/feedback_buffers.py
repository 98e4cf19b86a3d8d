"""Buffers that take the results of transform feedback for a moment."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from immediate.binding.arguments import Array
from immediate.core.device.scope import DriverScope
from immediate.generated.constants import GL_STREAM_READ, GL_TRANSFORM_FEEDBACK_BUFFER


@contextmanager
def feedback_buffer(scope: DriverScope, index: int, size: int) -> Iterator[tuple[int, Callable[[Array], None]]]:
    """Bind a new buffer to a binding point. Yield its name, and a function that fills a contiguous array from it."""
    driver = scope.driver
    name = driver.generate("Buffers")

    def read(values: Array) -> None:
        driver.glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, name)
        driver.glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, values.nbytes, values.ctypes.data)

    try:
        scope.borrow_binding(GL_TRANSFORM_FEEDBACK_BUFFER, index)
        driver.glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, name)
        with driver.checked("the driver could not hold the results of the vertex stage"):
            driver.glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, size, None, GL_STREAM_READ)
        yield name, read
    finally:
        driver.delete("Buffers", name)
