"""What a Python caller gets for a call that failed: an exception that names the call, or the error flag."""

from typing import Any

import cython

from immediate.core.state.context import Context, current_or_none
from immediate.errors import (
    CanvasError,
    CommandError,
    GLError,
    StrayPointerError,
    UnsupportedError,
    describe_call,
    leniency,
)
from immediate.generated.constants import GL_DEBUG_OUTPUT


@cython.cfunc
def raise_deferred(context: Context) -> None:
    if context.deferred is not None:
        error, context.deferred = context.deferred, None
        raise error from None


@cython.cfunc
def _raise_or_defer(error: Any, context: Context) -> None:
    if error.call == "glEnd":
        raise_deferred(context)
    elif leniency.on and (context.recorder.inside or error.call == "glBegin" or context.deferred is not None):
        if context.deferred is None:
            context.deferred = error
            leniency.warn("deferred", f"{error.cause}; glEnd will raise this error", error.call)
        return
    raise error from None


@cython.cfunc
def report(error: Any, name: str, arguments: tuple[Any, ...], shown: str, usual_result: Any) -> Any:
    """Set the error flag, or raise, or let the fault pass as PyOpenGL would. Return the call's result."""
    context: Context | None = current_or_none()
    if isinstance(error, CommandError) and context is not None:
        if not context.raises:
            context.error = context.error or error.code
        if context.state.number(GL_DEBUG_OUTPUT):
            context.debug.send_error(describe_call(name, arguments, shown), error.code, error.explain(name))
        if context.raises:
            call = describe_call(name, arguments, shown)
            _raise_or_defer(GLError(error.code, name, arguments, error.explain(name), call), context)
    elif context is None and isinstance(error, CanvasError) and not leniency.needs_canvas:
        result = leniency.without_canvas(name, arguments)
        if result is not None:
            return result
    elif leniency.on and isinstance(error, StrayPointerError):
        leniency.warn("stray pointer", f"{error}; the call is ignored", name)
    else:
        for kind in (UnsupportedError, CanvasError, TypeError, ValueError, OverflowError, MemoryError):
            if isinstance(error, kind):
                raise kind(f"{describe_call(name, arguments, shown)}: {error}") from None
        raise error
    return leniency.blank_result(name, arguments, usual_result)
