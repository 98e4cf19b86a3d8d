"""Calls that come from C. Their GL errors only set the flag, and no exception goes back.

The operations of a display list have compiled entries, which queue them without the GIL. Every other command is adapted
to its Python entry, and so are those when the hot path is interpreted.
"""

import functools
from collections.abc import Callable
from threading import get_ident
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import read_array
from immediate.binding.boundary import stop_exception
from immediate.binding.calls import pair
from immediate.core.call_queue import QUEUE_CAPACITY, CallQueue
from immediate.core.collector import in_finalizer
from immediate.core.dispatch import Command, fail, submit, submit_action
from immediate.core.draw.causes import calling
from immediate.core.objects.lists import OP_ATTRIBUTE, OP_MATERIAL, OP_VERTEX, OPERATION_NAMES
from immediate.core.state.context import Context, active, contexts, set_current
from immediate.core.state.materials import material_size
from immediate.errors import CanvasError, CommandError, UnsupportedError
from immediate.generated.constants import (
    GL_INVALID_ENUM,
    GL_INVALID_OPERATION,
    GL_INVALID_VALUE,
    GL_OUT_OF_MEMORY,
    GL_TEXTURE0,
)
from immediate.glsl.layout import GENERIC, GENERIC_ATTRIBUTES, TEXTURE_COORDINATE, TEXTURE_UNITS

if cython.compiled:
    from cython.cimports.immediate.native import set_thread_queue, store_four, thread_queue

OP_ERROR = 255  # In a queue, a call that its entry has refused. The integer is the error.

compiled_entries: dict[str, int] = {}  # Their addresses, which generated/c_entries.py fills in.
callees: dict[int, Context] = {}  # By thread: the context that C code reaches. It keeps the thread's queue alive.
at_once = cython.declare(cython.bint, False)


def perform_at_once(wanted: bool) -> None:
    """Queue only vertices and attributes, for a tool that must see which function is drawing."""
    global at_once
    at_once = wanted


def set_callee(context: Context | None) -> None:
    """Choose the context that this thread's calls from C reach."""
    if cython.compiled:
        if context is not None:
            context.queue.open(perform_queued)
        set_thread_queue(cython.NULL if context is None else cython.cast(cython.p_void, context.queue))
    if context is None:
        callees.pop(get_ident(), None)
    else:
        callees[get_ident()] = context


def flush_callee() -> None:
    if context := callees.get(get_ident()):
        context.flush()


@cython.ccall
def call_in(context: Context, function: Any, arguments: tuple[Any, ...]) -> Any:
    """Call a Python entry as C would, in a context that need not be Python's current one."""
    context.catch_up()
    thread = get_ident()
    earlier: Context | None = contexts.get(thread)
    raises: cython.bint = context.raises
    if earlier is not context:
        set_current(context, thread)
    context.raises = False
    try:
        return function(*arguments)
    except (UnsupportedError, ValueError, OverflowError, MemoryError) as error:
        code = GL_INVALID_OPERATION if isinstance(error, UnsupportedError) else GL_INVALID_VALUE
        context.error = context.error or (GL_OUT_OF_MEMORY if isinstance(error, MemoryError) else code)
        raise
    finally:
        context.raises = raises
        if earlier is not context:
            set_current(earlier, thread)


def call_from_c(function: Any, *arguments: Any) -> Any:
    context: Context | None = callees.get(get_ident())
    if context is None:
        raise CanvasError("the current context has no canvas, so the call is ignored")
    is_deletion = in_finalizer() and isinstance(function, Command) and function.deletes
    if is_deletion and len(arguments) == 2 and not isinstance(arguments[1], int):  # It may outlive the caller's array.
        arguments = arguments[0], read_array(arguments[1], max(arguments[0], 0), np.uint32).copy()
    return call_in(context, function, arguments)


@cython.final
@cython.cclass
class Boundary:
    """The body of a ctypes callback. Compiled, it has no instruction at which Ctrl-C could get past it."""

    name: str
    function: Any
    outputs: tuple[Any, ...]  # The places of pointers that may be null, which Python's entries take as None.
    convert: Any  # Gives C's result, unless there is none.

    def __init__(self, name: str, function: Callable[..., Any], outputs: tuple[int, ...], convert: Any) -> None:
        self.name, self.function, self.outputs, self.convert = name, function, outputs, convert

    def __call__(self, *arguments: Any) -> Any:
        try:
            for place in self.outputs:
                if not arguments[place]:
                    arguments = (*arguments[:place], None, *arguments[place + 1 :])
            result = self.function(*arguments)
            return 0 if result is None or self.convert is None else self.convert(result)
        except BaseException as error:
            stop_exception(self.name, error)
            return 0


def perform_queued(context: Context) -> None:
    context.queue.performing = True
    try:
        call_in(context, submit_queued, (context,))
    finally:
        context.queue.length, context.queue.performing = 0, False


def submit_queued(context: Context) -> None:
    queue: CallQueue = context.queue
    numbers: cython.p_float = queue.numbers
    operation: cython.int = 0
    integer: cython.longlong = 0
    at: cython.Py_ssize_t = 0
    name: str = calling.name
    while at < queue.length:
        try:
            while at < queue.length:
                operation, integer = queue.codes[at] & 0xFF, queue.codes[at] >> 8
                a, b, c, d = numbers[4 * at], numbers[4 * at + 1], numbers[4 * at + 2], numbers[4 * at + 3]
                at += 1
                if operation == OP_ERROR:
                    submit_action("a call", True, functools.partial(fail, CommandError(integer, "a bad argument")))
                    continue
                if operation > OP_ATTRIBUTE:
                    calling.name = OPERATION_NAMES[operation]
                submit(operation, integer, a, b, c, d)
        except CommandError as error:
            context.error = context.error or error.code
        except BaseException as error:
            stop_exception(calling.name, error)
    calling.name = name


@cython.cfunc
def catch_up_from_c() -> None:
    try:
        callees[get_ident()].catch_up()
    except BaseException as error:
        stop_exception("glEnd", error)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def take_gil_and_catch_up() -> cython.void:
    """This stands alone because Cython takes the GIL on every way out of a function that has such a block."""
    with cython.gil:
        catch_up_from_c()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def write_down(
    queue: CallQueue, code: cython.longlong, a: cython.float, b: cython.float, c: cython.float, d: cython.float
) -> cython.bint:
    """Say whether there is room for more."""
    at: cython.Py_ssize_t = queue.length
    if not at:
        active.thread = 0  # So the next call from Python looks for its context, and finds the queue.
    queue.codes[at] = code
    store_four(cython.address(queue.numbers[4 * at]), a, b, c, d)
    queue.length = at + 1
    return at + 1 < QUEUE_CAPACITY


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue(
    operation: cython.int, integer: cython.longlong, a: cython.float, b: cython.float, c: cython.float, d: cython.float
) -> cython.void:
    queue: cython.p_void = thread_queue()
    if not queue:
        return
    has_room: cython.bint = write_down(cython.cast(CallQueue, queue), integer << 8 | operation, a, b, c, d)
    if not has_room or (at_once and operation > OP_ATTRIBUTE):
        take_gil_and_catch_up()


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue_error(code: cython.int) -> cython.void:
    enqueue(OP_ERROR, code, 0, 0, 0, 0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue_for_unit(
    target: cython.uint, s: cython.float, t: cython.float, r: cython.float, q: cython.float
) -> cython.void:
    if GL_TEXTURE0 <= target < GL_TEXTURE0 + TEXTURE_UNITS:
        enqueue(OP_ATTRIBUTE, TEXTURE_COORDINATE + target - GL_TEXTURE0, s, t, r, q)
    else:
        enqueue_error(GL_INVALID_ENUM)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue_generic(
    index: cython.uint, x: cython.float, y: cython.float, z: cython.float, w: cython.float
) -> cython.void:
    if index < GENERIC_ATTRIBUTES:
        enqueue(OP_ATTRIBUTE if index else OP_VERTEX, GENERIC + index, x, y, z, w)
    else:
        enqueue_error(GL_INVALID_VALUE)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue_material(face: cython.uint, name: cython.uint, values: cython.p_float, given: cython.int) -> cython.void:
    """`given` is the most numbers that the call can have."""
    size: cython.int = material_size(name)
    if not 0 < size <= given:
        enqueue_error(GL_INVALID_ENUM)
    elif size == 1:
        enqueue(OP_MATERIAL, pair(face, name), values[0], 0, 0, 1)
    else:
        enqueue(OP_MATERIAL, pair(face, name), values[0], values[1], values[2], values[3] if size == 4 else 1)
