"""Buffers that take the results of transform feedback for a moment. All of this belongs within one use of the scope."""

import cython

from immediate.core.device.scope import DriverScope
from immediate.generated.constants import GL_MAP_READ_BIT, GL_STREAM_READ, GL_TRANSFORM_FEEDBACK_BUFFER
from immediate.memory import move_bytes


@cython.cfunc
def new_feedback_buffer(scope: DriverScope, index: cython.int, size: cython.Py_ssize_t) -> cython.uint:
    """Bind a new buffer to a binding point, and return its name. The caller deletes it."""
    scope.borrow_binding(GL_TRANSFORM_FEEDBACK_BUFFER, index)
    name: cython.uint = scope.objects.generate("Buffers")
    try:
        scope.functions.glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, name)
        scope.objects.start_check()
        scope.functions.glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, size, 0, GL_STREAM_READ)
        scope.objects.end_check("the driver could not allocate a buffer for the transformed vertices")
    except BaseException:
        scope.objects.delete("Buffers", name)
        raise
    return name


@cython.cfunc
def read_feedback_buffer(
    scope: DriverScope, name: cython.uint, address: cython.size_t, size: cython.Py_ssize_t
) -> None:
    scope.functions.glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, name)
    mapped: cython.size_t = scope.functions.glMapBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, size, GL_MAP_READ_BIT)
    if not mapped:
        raise MemoryError(f"the driver could not map a buffer of {size} bytes")
    move_bytes(address, mapped, size)
    scope.functions.glUnmapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER)
