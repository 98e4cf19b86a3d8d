"""Hold back the deletions that finalisers ask for during a garbage collection.

Programs often call glDeleteTextures from a `__del__`. The collector can run that at any allocation: in the middle of
a flush, of another command, or of a primitive. So the call waits for the next command that finds the canvas at rest.
"""

import gc
import warnings
from threading import get_ident
from typing import Any

import cython

from immediate.core.state.context import Context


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


@cython.cfunc
def in_finalizer() -> cython.bint:
    return collector.thread is not None and collector.thread == get_ident()


@cython.cfunc
def run_postponed(context: Context) -> None:
    if in_finalizer() or context.recorder.inside or context.recorder.batch.submitting or context.list_depth:
        return
    postponed, context.postponed = context.postponed, []
    for deletion in postponed:
        try:
            deletion()
        except Exception as error:  # The call that is running has no part in it.
            warnings.warn(f"in a finaliser: {error}", RuntimeWarning, stacklevel=1)
