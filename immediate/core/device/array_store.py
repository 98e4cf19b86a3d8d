"""The driver's side of draws that stay out of the batch: copies of buffer objects, and a ring for everything else."""

from typing import Any

import cython

from immediate.core.device.counters import Counters
from immediate.core.device.driver_objects import Lease
from immediate.core.device.playback.buffers import DriverBuffer
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.variant_bindings import VariantBinding
from immediate.core.device.playback.vertex_arrays import DriverArrays
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import longs_of, short_lived


@cython.final
@short_lived
@cython.cclass
class BoundArrays(Geometry):
    """Arrays that the driver reads where they lie."""

    target: DriverArrays
    pointers: Any  # The bytes of one for each slot: see vertex_arrays.py.
    index_buffer: cython.longlong  # As a pointer names its buffer, or 0.

    @cython.cfunc
    def bind(self, functions: Functions, variant: VariantBinding) -> None:
        self.target.feed(functions, variant, self.slots, longs_of(self.pointers), self.index_buffer)


@cython.final
@cython.cclass
class ArrayStore:
    """The caller of each method is within the scope."""

    scope: DriverScope
    counters: Counters
    garbage: list[Any]  # The kind and name of each object whose lease has ended. Pending draws may still use it.
    ring: DriverBuffer
    default: DriverArrays  # For draws that have no vertex array object.
    last_streamed: cython.longlong  # The last draw that reads the ring: see Batch.bound_draws.
    serials: cython.longlong
    filled: cython.longlong  # The bytes of the buffers that have been made since the garbage was collected.

    def __init__(self, scope: DriverScope, counters: Counters) -> None:
        self.scope, self.counters, self.garbage = scope, counters, []
        self.ring = DriverBuffer(scope.objects, False)
        self.default = DriverArrays(scope.objects, self.garbage)
        self.serials = self.filled = 0
        self.last_streamed = -1

    @cython.cfunc
    def new_buffer(self) -> Lease:
        self.serials += 1
        return Lease("Buffers", self.scope.objects.generate("Buffers"), self.garbage)

    @cython.cfunc
    def fill(self, buffer: Lease, source: cython.size_t, size: cython.Py_ssize_t, usage: cython.uint) -> None:
        self.scope.functions.glBindBuffer(gl.GL_ARRAY_BUFFER, buffer.name)
        self.scope.functions.glBufferData(gl.GL_ARRAY_BUFFER, size, source, usage)
        self.counters.bytes_uploaded += size
        self.filled += size

    @cython.cfunc
    def patch(self, buffer: Lease, start: cython.Py_ssize_t, source: cython.size_t, size: cython.Py_ssize_t) -> None:
        self.scope.functions.glBindBuffer(gl.GL_ARRAY_BUFFER, buffer.name)
        self.scope.functions.glBufferSubData(gl.GL_ARRAY_BUFFER, start, size, source)
        self.counters.bytes_uploaded += size

    @cython.cfunc
    def collect(self) -> None:
        """Delete the garbage. No draw may be pending."""
        self.filled = 0
        while self.garbage:
            kind, name = self.garbage.pop()
            self.scope.objects.delete(kind, name)
