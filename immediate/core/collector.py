"""Whether the garbage collector is running finalisers on this thread, which it may do at any allocation."""

import gc
from threading import get_ident
from typing import Any

import cython


@cython.final
@cython.cclass
class Collector:
    thread: Any  # The one on which a collection is in progress, or None.

    def __init__(self) -> None:
        self.thread = None

    def hear(self, phase: str, details: Any) -> None:
        self.thread = get_ident() if phase == "start" else None


collector = cython.declare(Collector, Collector())
gc.callbacks.append(collector.hear)


@cython.ccall
def in_finalizer() -> cython.bint:
    return collector.thread is not None and collector.thread == get_ident()
