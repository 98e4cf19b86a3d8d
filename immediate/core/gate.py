"""The one way from an entry to a command's body: a display list may take the call, and glBegin may forbid it."""

import functools
from array import array
from collections.abc import Callable
from typing import Any, NoReturn

import cython

from immediate.core.draw.causes import lasting_name
from immediate.core.objects.lists import DisplayList
from immediate.core.records import numbers_in
from immediate.core.rows import (
    ANYWHERE,
    CAPTURES,
    LISTED,
    MOST_ROWS,
    OPCODE_MASK,
    PAYLOAD_LENGTH,
    ROW_SHIFT,
    Payload,
    Row,
)
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, NotListable, inside_begin
from immediate.generated.opcodes import OP_ACTION
from immediate.memory import likely, single

if cython.compiled:
    from cython.cimports.immediate.native import TypedBody

_decoders = cython.declare(cython.p_void[512])  # By opcode.


@cython.cclass
class Command:
    """A compiled body is called through its generated `decoder`. Any other is a Python `function`."""

    name: str
    held_name: cython.p_void
    header: cython.uint
    passes: str
    function: Any
    decoder: cython.p_void

    def __init__(self, row: Row, function: Callable[..., Any] | None, decoder: cython.size_t) -> None:
        self.name, self.header, self.passes, self.function = row.name, row.header, row.passes, function
        self.held_name = lasting_name(row.name)
        self.decoder = cython.cast(cython.p_void, decoder) if cython.compiled else cython.NULL
        if cython.compiled and self.header & OPCODE_MASK != OP_ACTION:
            _decoders[self.header & OPCODE_MASK] = self.decoder


commands = cython.declare(list, [None] * MOST_ROWS)  # By their rows in the table.


@cython.cfunc
@cython.inline
@cython.boundscheck(False)
@cython.wraparound(False)
def command_of(header: cython.uint) -> Command:
    return cython.cast(Command, commands[header >> ROW_SHIFT])


@cython.cfunc
@cython.inline
def gate(
    context: Context,
    command: Command,
    header: cython.uint,
    decoder: cython.p_void,
    payload: cython.p_double,
    objects: Any,
) -> Any:
    """The header and the decoder are the command's. Where they are constants, the C compiler keeps only one way.

    `objects` is a tuple of the arguments that are not numbers. A body that takes only one is spared the tuple.
    """
    i: cython.Py_ssize_t
    if header & LISTED and not likely(context.compiling is None):
        if cython.compiled and header & OPCODE_MASK != OP_ACTION:
            # With a copy, the C compiler can keep a payload that is not compiled in registers.
            copy = cython.declare(cython.double[PAYLOAD_LENGTH])
            for i in range(numbers_in(header)):
                copy[i] = payload[i]
            _compile(context, command, copy, objects)
        else:
            _compile(context, command, payload, objects)
        return None
    return perform(context, command, header, decoder, payload, objects)


@cython.cfunc
@cython.inline
def perform(
    context: Context,
    command: Command,
    header: cython.uint,
    decoder: cython.p_void,
    payload: cython.p_double,
    objects: Any,
) -> Any:
    check_place(context, header)
    if not header & CAPTURES:
        return _call_body(context, command, decoder, payload, objects)
    action = _call_body(context, command, decoder, payload, objects)
    if action is not None:
        action()


@cython.cfunc
@cython.inline
def perform_numbers(context: Context, header: cython.uint, payload: cython.p_double) -> None:
    """As `perform`, for a record. Finding its Command would take as long as most bodies do."""
    if cython.compiled:
        check_place(context, header)
        cython.cast(TypedBody, _decoders[header & OPCODE_MASK])(context, payload, None)
    else:
        perform(context, command_of(header), header, cython.NULL, payload, None)


@cython.cfunc
@cython.inline
def check_place(context: Context, header: cython.uint) -> None:
    if not header & ANYWHERE and context.recorder.inside:
        raise inside_begin()


@cython.cfunc
@cython.inline
def _call_body(
    context: Context,
    command: Command,
    decoder: cython.p_void,
    payload: cython.p_double,
    objects: Any,
) -> Any:
    if cython.compiled and decoder:
        return cython.cast(TypedBody, decoder)(context, payload, objects)
    return command.function(*_arguments(context, command.passes, payload, objects))


@cython.cfunc
def _arguments(context: Context, passes: str, payload: cython.p_double, objects: Any) -> list[Any]:
    arguments: list[Any] = []
    at: cython.int = 0
    taken: cython.int = 0
    letter: cython.Py_UCS4
    for letter in passes:
        if letter == "c":
            arguments.append(context)
        elif letter == "d":
            arguments.append(objects if passes.count("d") == 1 else objects[taken])
            taken += 1
        elif letter == "v":
            if cython.compiled:
                arguments.append([payload[at], payload[at + 1], payload[at + 2], payload[at + 3]])
            else:  # A typed body takes a pointer, to up to a matrix.
                arguments.append(memoryview(array("d", payload[at : at + 16])))
        else:
            number: cython.double = single(payload[at]) if letter == "s" else payload[at]
            arguments.append(int(number) if letter == "i" else bool(number) if letter == "b" else float(number))
            at += 1
    return arguments


@cython.final
@cython.cclass
class StoredCall:
    """A call whose body is not typed, or takes objects, as a display list holds it."""

    command: Command
    payload: Payload
    objects: Any

    def __call__(self) -> None:
        _call_body(current(), self.command, self.command.decoder, self.payload, self.objects)


@cython.cfunc
def _compile(context: Context, command: Command, payload: cython.p_double, objects: Any) -> None:
    compiling: DisplayList = cython.cast(DisplayList, context.compiling)
    i: cython.int
    if command.header & OPCODE_MASK != OP_ACTION:
        compiling.append(command.header, payload)
        if compiling.executes:
            perform(context, command, command.header, command.decoder, payload, objects)
    elif command.header & CAPTURES:
        try:
            action = _call_body(context, command, command.decoder, payload, objects)
        except NotListable:
            raise
        except CommandError as error:
            action = functools.partial(_fail, error.code, error.cause)
        if action is not None:
            _submit_action(context, command, action)
    else:
        call: StoredCall = StoredCall()
        call.command, call.objects = command, objects
        if not cython.compiled:
            call.payload = [0.0] * PAYLOAD_LENGTH
        for i in range(numbers_in(command.header)):  # An unrolled entry has room for no more.
            call.payload[i] = payload[i]
        _submit_action(context, command, call)


@cython.cfunc
def _submit_action(context: Context, command: Command, action: Any) -> None:
    if command.header & LISTED and context.compiling is not None:
        context.compiling.append_action(command.name, command.header, action)
        if not context.compiling.executes:
            return
    check_place(context, command.header)
    action()


def _fail(code: int, cause: str) -> NoReturn:
    raise CommandError(code, cause)


@cython.cfunc
def refuse(context: Context, command: Command, error: Any) -> None:
    """Take a call in which the entry has found a GL error. In a list, the error belongs to the time when that runs."""
    _submit_action(context, command, functools.partial(_fail, error.code, error.cause))
