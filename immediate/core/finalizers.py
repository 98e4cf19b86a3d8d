"""Hold back the deletions that finalisers ask for during a garbage collection.

Programs often call glDeleteTextures from a `__del__`. The collector can run that at any allocation: in the middle of
a flush, of another command, or of a primitive. So the call waits for the next command that finds the canvas at rest.
So does what another context of the share group asks of this one.
"""

import warnings

import cython

from immediate.core.collector import in_finalizer
from immediate.core.state.context import Context


@cython.ccall
def run_postponed(context: Context) -> None:
    if in_finalizer() or context.recorder.inside or context.recorder.batch.submitting or context.list_depth:
        return
    postponed, context.postponed = context.postponed, []
    for deletion in postponed:
        try:
            deletion()
        except Exception as error:  # The call that is running has no part in it.
            warnings.warn(f"in a finaliser: {error}", RuntimeWarning, stacklevel=1)
