"""The entry for calls from C. Their GL errors only set the flag, and no exception goes back.

generated/c_entries.py has a C function for each command. Most only write a record into the thread's queue, without the
GIL. The others take the GIL, and unpack their arguments as Python's are.
"""

import ctypes
import functools
import operator
from collections.abc import Callable
from threading import get_ident
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import VOID_POINTER, read_array
from immediate.binding.boundary import stop_exception
from immediate.binding.numbers import from_integer
from immediate.binding.python_entry import Entry, call_entry
from immediate.core.call_queue import QUEUE_CELLS, CallQueue
from immediate.core.collector import in_finalizer
from immediate.core.draw.causes import calling
from immediate.core.families import shape_in
from immediate.core.gate import Command, command_of, commands, gate, refuse
from immediate.core.records import NARROW_LENGTH, cells_in, opcode_at, payload_at, wide_payload, write_record
from immediate.core.replay import perform_record
from immediate.core.rows import CELLS_MASK, CELLS_SHIFT, MOST_ROWS, OPCODE_MASK, ROW_SHIFT
from immediate.core.state.context import Context, active, current_or_none, set_current
from immediate.errors import CanvasError, CommandError, UnsupportedError
from immediate.generated.constants import (
    GL_DEBUG_OUTPUT,
    GL_DOUBLE,
    GL_FLOAT,
    GL_INVALID_ENUM,
    GL_INVALID_OPERATION,
    GL_INVALID_VALUE,
    GL_OUT_OF_MEMORY,
)
from immediate.generated.opcodes import OP_ACTION, OP_ATTRIBUTE
from immediate.memory import whole

if cython.compiled:
    from cython.cimports.immediate.native import set_thread_queue, this_thread, thread_queue
    from cython.cimports.libc.string import memcpy

compiled_entries: dict[str, int] = {}  # Their addresses, which generated/c_entries.py fills in.
callees: dict[int, Context] = {}  # By thread: the context that C code reaches. It keeps the thread's queue alive.
_inputs: dict[int, Any] = {}  # By address.
_MOST_INPUTS = 4096
_signatures = cython.declare(list, [None] * MOST_ROWS)  # By row.
_at_once = cython.declare(cython.bint, False)
_family_entries = cython.declare(cython.p_longlong[MOST_ROWS])  # By row. Without the GIL, no object can be held.


def perform_at_once(wanted: bool) -> None:
    """Queue only vertices and attributes, for a tool that must see which function is drawing."""
    global _at_once
    _at_once = wanted


def admit_from_c(entry: Entry) -> None:
    """Let the queue and the lists find a command by its header."""
    commands[entry.header >> ROW_SHIFT] = entry
    if cython.compiled:
        _family_entries[entry.header >> ROW_SHIFT] = entry.sizes


def set_callee(context: Context | None) -> None:
    """Choose the context that this thread's calls from C reach."""
    if cython.compiled:
        if context is not None:
            context.queue.open(_perform_queued)
        set_thread_queue(cython.NULL if context is None else cython.cast(cython.p_void, context.queue))
    if context is None:
        callees.pop(get_ident(), None)
    else:
        callees[get_ident()] = context


def flush_callee() -> None:
    if context := callees.get(get_ident()):
        context.flush()


@cython.ccall
def callee() -> Context:
    if (
        cython.compiled
        and active.thread == this_thread()
        and thread_queue() == cython.cast(cython.p_void, active.context.queue)
    ):
        return active.context
    context: Context | None = callees.get(get_ident())
    if context is None:
        raise CanvasError("immediate has no canvas for the current context, so the call is ignored")
    return context


@cython.ccall
def call_in(context: Context, function: Any, arguments: tuple[Any, ...]) -> Any:
    """Call a function as C would, in a context that need not be Python's current one."""
    context.catch_up()
    earlier: Context | None = current_or_none()
    raises: cython.bint = context.raises
    from_c: cython.bint = context.called_from_c
    if earlier is not context:
        set_current(context, get_ident())
    context.raises, context.called_from_c = False, True
    try:
        return call_entry(function, arguments, None) if isinstance(function, Entry) else function(*arguments)
    except (UnsupportedError, ValueError, OverflowError, MemoryError) as error:
        code = GL_INVALID_OPERATION if isinstance(error, UnsupportedError) else GL_INVALID_VALUE
        code = GL_OUT_OF_MEMORY if isinstance(error, MemoryError) else code
        context.error = context.error or code
        call, _, cause = str(error).partition(": ")
        context.debug.send_error(call, code, cause)
        raise
    finally:
        context.raises, context.called_from_c = raises, from_c
        if earlier is not context:
            set_current(earlier, get_ident())


_lasting_text = functools.cache(ctypes.c_char_p)


@cython.ccall
def as_c_result(result: Any, letter: str) -> Any:
    """Return a result as an integer, for a letter of a C signature."""
    if result is None or letter == "v":
        return 0
    if letter != "p" or isinstance(result, int):
        return operator.index(result)
    return ctypes.cast(_lasting_text(result) if isinstance(result, bytes) else result, ctypes.c_void_p).value or 0


@cython.cfunc
def _as_input(address: Any) -> Any:
    """Making a pointer takes longer than most commands do, and programs give the same ones in each frame."""
    pointer = _inputs.get(address)
    if pointer is None:
        if len(_inputs) == _MOST_INPUTS:
            _inputs.clear()
        pointer = _inputs[address] = VOID_POINTER(address)
    return pointer


@cython.ccall
def call_from_c(entry: Entry, signature: str, values: list[Any]) -> Any:
    """Take the arguments as numbers, each pointer as its address."""
    letter: cython.Py_UCS4
    i: cython.Py_ssize_t
    for i in range(len(values)):
        letter = signature[i + 1]
        if letter in "po":
            values[i] = _as_input(values[i]) if letter == "p" else VOID_POINTER(values[i]) if values[i] else None
    if entry.deletes and signature == "vip" and in_finalizer():  # The call may outlive the caller's array.
        values[1] = read_array(values[1], max(values[0], 0), np.uint32).copy()
    return as_c_result(call_in(callee(), entry, tuple(values)), signature[0])


@cython.final
@cython.cclass
class Boundary:
    """The body of a ctypes callback. Compiled, it has no instruction at which Ctrl-C could get past it."""

    name: str
    function: Any
    letter: str  # Of its result, in a C signature.

    def __init__(self, name: str, function: Callable[..., Any], letter: str) -> None:
        self.name, self.function, self.letter = name, function, letter

    def __call__(self, *arguments: Any) -> Any:
        try:
            return as_c_result(self.function(*arguments), self.letter)
        except BaseException as error:
            stop_exception(self.name, error)
            return 0


# The rest serves only the extension.


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def word_for(number: cython.double) -> cython.longlong:
    word: cython.longlong = 0
    memcpy(cython.address(word), cython.address(number), 8)
    return word


@cython.cfunc
def _call_with_words(row: cython.int, signature: cython.p_char, words: cython.p_longlong) -> cython.longlong:
    letters: str | None = _signatures[row]
    if letters is None:
        letters = _signatures[row] = signature.decode("ascii")
    values: list[Any] = []
    number: cython.double = 0
    i: cython.Py_ssize_t
    try:
        for i in range(len(letters) - 1):
            letter: cython.Py_UCS4 = letters[i + 1]
            if letter in "fd":
                memcpy(cython.address(number), cython.address(words[i]), 8)
                values.append(number)
            else:
                values.append(
                    cython.cast(cython.ulonglong, words[i]) if letter in "poQ" else cython.cast(object, words[i])
                )
        return call_from_c(commands[row], letters, values)
    except BaseException as error:
        stop_exception(commands[row].name, error)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def call_with_gil(row: cython.int, signature: cython.p_char, words: cython.p_longlong) -> cython.longlong:
    """`words` has 64 bits for each argument."""
    with cython.gil:
        return _call_with_words(row, signature, words)


def _perform_queued(context: Context) -> None:
    errors: list[Any] = []
    context.queue.performing, calling.late = True, not _at_once
    try:
        call_in(context, _pass_queue, (context, errors))
    finally:
        context.queue.length, context.queue.performing, calling.late = 0, False, False
    for error in errors:  # Only now, since a debug callback may make calls of its own.
        context.debug.send_error(*error)


def _pass_queue(context: Context, errors: list[Any]) -> None:
    """Take each call in the queue to the gate. Add the errors that debug output is to tell of."""
    queue: CallQueue = context.queue
    spare = cython.declare(cython.double[NARROW_LENGTH])
    command: Command
    at: cython.Py_ssize_t
    following: cython.Py_ssize_t = 0
    header: cython.uint = 0
    name: cython.p_void = calling.held
    while following < queue.length:
        try:
            while following < queue.length:
                header = queue.words[2 * following]
                at, following = following, following + cells_in(header)
                if opcode_at(queue, at) == OP_ATTRIBUTE and context.compiling is None:
                    perform_record(context, queue, at)
                    continue
                command = command_of(header)
                calling.held = command.held_name
                if opcode_at(queue, at) == OP_ACTION:
                    refuse(context, command, CommandError(whole(wide_payload(queue, at)[0]), "an argument is invalid"))
                else:
                    gate(context, command, header, command.decoder, payload_at(queue, at, spare), None)
        except CommandError as error:
            context.error = context.error or error.code
            if context.state.number(GL_DEBUG_OUTPUT):
                call = command_of(header).name
                errors.append((call, error.code, error.explain(call)))
        except BaseException as error:
            stop_exception(calling.name(), error)
    calling.held = name


@cython.cfunc
def _catch_up() -> None:
    try:
        callee().catch_up()
    except BaseException as error:
        stop_exception("glEnd", error)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _catch_up_with_gil() -> cython.void:
    """This stands alone because Cython takes the GIL on every way out of a function that has such a block."""
    with cython.gil:
        _catch_up()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _write_down(queue: CallQueue, header: cython.uint, payload: cython.p_double) -> cython.bint:
    """Say whether there is room for more."""
    if not queue.length:
        active.thread = 0  # So the next call from Python looks for its context, and finds the queue.
    write_record(queue, header, payload)
    return queue.length + CELLS_MASK < QUEUE_CELLS


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def enqueue(header: cython.uint, payload: cython.p_double) -> cython.void:
    queue: cython.p_void = thread_queue()
    if not queue:
        return
    has_room: cython.bint = _write_down(cython.cast(CallQueue, queue), header, payload)
    if not has_room or (header & OPCODE_MASK != OP_ATTRIBUTE and (_at_once or cython.cast(CallQueue, queue).at_once)):
        _catch_up_with_gil()


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue_error(header: cython.uint, code: cython.double) -> cython.void:
    """Queue a call that has a GL error in its arguments."""
    enqueue(header >> ROW_SHIFT << ROW_SHIFT | 2 << CELLS_SHIFT | OP_ACTION, cython.address(code))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def enqueue_named(
    header: cython.uint,
    payload: cython.p_double,
    place: cython.int,
    values: cython.p_void,
    kind: cython.int,
    most: cython.int,
) -> cython.void:
    """Read up to `most` values for the parameter that the number before `place` names, and queue the call."""
    shape: cython.int = shape_in(_family_entries[header >> ROW_SHIFT], payload[place - 1])
    size: cython.int = shape if shape > 0 else -shape
    i: cython.int
    if not 0 < size <= most:
        enqueue_error(header, GL_INVALID_ENUM)
        return
    for i in range(size):
        if kind == GL_FLOAT:
            payload[place + i] = cython.cast(cython.p_float, values)[i]
        elif kind == GL_DOUBLE:
            payload[place + i] = cython.cast(cython.p_double, values)[i]
        else:
            payload[place + i] = from_integer(cython.cast(cython.p_int, values)[i], kind, shape < 0)
    enqueue(header, payload)
