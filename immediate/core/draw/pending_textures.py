"""Which textures the draws of a batch sample. Any other can be changed or deleted with no flush."""

from typing import Any

import cython

from immediate.core.device.draws import Pipeline
from immediate.core.draw.batch import Batch
from immediate.core.draw.spans import Span

# Deleted textures wait for a flush until they have this many texels. Each counts as having at least the second number.
_MOST_WAITING = 8388608
_FEWEST_TEXELS = 16384


@cython.final
@cython.cclass
class PendingTextures:
    """It looks at the spans only when it is asked, and at each once, so drawing pays nothing for it."""

    batch: Batch
    serial: cython.longlong  # Of the batch whose spans it has looked at.
    seen: cython.int
    storages: Any
    deleted: Any  # The textures that this context has deleted, and that wait for the next flush.
    waiting: cython.longlong

    def __init__(self, batch: Batch) -> None:
        self.batch, self.storages, self.deleted = batch, set(), set()
        self.serial = self.seen = self.waiting = 0

    @cython.cfunc
    def include(self, storage: cython.uint) -> cython.bint:
        """Say whether a draw samples the texture that has this name in the driver."""
        batch: Batch = self.batch
        place: cython.int
        if not (storage and batch.span_count):
            return False
        if self.serial != batch.serial:
            self.serial, self.seen, self.storages = batch.serial, 0, set()
        for place in range(min(self.seen, batch.span_count - 1), batch.span_count):
            pipeline: Pipeline = cython.cast(Span, batch.spans[place]).pipeline
            for binding in pipeline.bindings + (() if pipeline.program is None else pipeline.program.bindings):
                self.storages.add(binding[2])
        self.seen = batch.span_count - 1  # The last span gives way to another if it stays empty.
        return storage in self.storages

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_waiting(self, texels: cython.longlong) -> cython.bint:
        """Count a texture that cannot go before the next flush. Say whether it is time for that."""
        self.waiting += max(texels, _FEWEST_TEXELS)
        return self.waiting > _MOST_WAITING
