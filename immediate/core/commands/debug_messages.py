"""Debug messages, their control and their groups (KHR_debug and ARB_debug_output)."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from immediate.binding.annotations import Boolean, GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, Memory, deliver, raw_memory, read_text, writable
from immediate.binding.c_types import GLDEBUGPROC
from immediate.core.commands.capacity import MOST_NAMES, MOST_OUTPUT_VALUES, check_capacity
from immediate.core.commands.rules import command, not_negative, one_of, read_names
from immediate.core.objects.debug_output import (
    DEEPEST_GROUPS,
    LONGEST_MESSAGE,
    MOST_LOGGED,
    SEVERITIES,
    SOURCES,
    TYPES,
    Message,
)
from immediate.core.state.context import Context
from immediate.errors import CommandError, invalid_operation, invalid_value
from immediate.generated import constants as gl

_OWN_SOURCES = (gl.GL_DEBUG_SOURCE_APPLICATION, gl.GL_DEBUG_SOURCE_THIRD_PARTY)
_A_TYPE, _A_SEVERITY = "a type such as GL_DEBUG_TYPE_ERROR", "a severity such as GL_DEBUG_SEVERITY_HIGH"

DEBUG_STATE: dict[int, Callable[[Context], float]] = {
    gl.GL_CONTEXT_FLAGS: lambda context: context.debug.context_flags,
    gl.GL_DEBUG_LOGGED_MESSAGES: lambda context: len(context.debug.log),
    gl.GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH: lambda context: len(log[0].text) + 1 if (log := context.debug.log) else 0,
    gl.GL_DEBUG_GROUP_STACK_DEPTH: lambda context: len(context.debug.groups) + 1,
    gl.GL_MAX_DEBUG_MESSAGE_LENGTH: lambda context: LONGEST_MESSAGE,
    gl.GL_MAX_DEBUG_LOGGED_MESSAGES: lambda context: MOST_LOGGED,
    gl.GL_MAX_DEBUG_GROUP_STACK_DEPTH: lambda context: DEEPEST_GROUPS,
}


def bounded_text(data: Data, length: int, limit: int) -> str:
    """Read a text that must fit into `limit` bytes with its zero. A negative length means all of it."""
    text = read_text(data, length) if length < limit else ""
    if max(length, len(text.encode())) >= limit:
        raise invalid_value(f"the text may have up to {limit - 1} bytes")
    return text


def _own_message(source: int, type: int, id: int, severity: int, length: int, text: Data) -> Message:
    one_of(source, _OWN_SOURCES, "GL_DEBUG_SOURCE_APPLICATION or GL_DEBUG_SOURCE_THIRD_PARTY")
    return Message(source, type, id, severity, bounded_text(text, length, LONGEST_MESSAGE).encode())


def _chosen(value: int, among: Sequence[int], noun: str) -> Sequence[int]:
    return among if value == gl.GL_DONT_CARE else [one_of(value, among, f"GL_DONT_CARE, or {noun}")]


def _as_function(callback: Data, from_c: bool) -> Any:
    if from_c or isinstance(callback, ctypes._CFuncPtr):  # type: ignore[attr-defined]
        return callback
    if callable(callback):
        return GLDEBUGPROC(callback)
    if not Memory.is_null(callback):
        raise TypeError(f"expected a function or None, not {type(callback).__name__}")
    return None


@command(listed=False)
def glDebugMessageCallback(context: Context, callback: Data, userParam: Data = None) -> None:
    """Have messages go to a function, or with None, to the log.

    It is called with the source, type, id, severity, length, text and `userParam`, before the command returns.
    """
    debug, function = context.debug, _as_function(callback, bool(context.called_from_c))
    memory = raw_memory(ctypes.c_void_p(userParam) if isinstance(userParam, int) else userParam)
    debug.callback, debug.user_parameter = ctypes.cast(function, ctypes.c_void_p).value or 0, memory.address
    debug.owners = (function, memory)
    context.queue.at_once = bool(debug.callback)


@command(listed=False)
def glDebugMessageControl(
    context: Context, source: GLenum, type: GLenum, severity: GLenum, count: Integer, ids: Data, enabled: Boolean
) -> None:
    """Let messages through or hold them back: by source, type and severity, or by source, type and id."""
    sources = _chosen(source, SOURCES, "a source such as GL_DEBUG_SOURCE_API")
    types, severities = _chosen(type, TYPES, _A_TYPE), _chosen(severity, SEVERITIES, _A_SEVERITY)
    not_negative(count, "count")
    debug = context.debug
    if not count:
        debug.control = debug.control.with_kinds(sources, types, severities, bool(enabled))
    elif gl.GL_DONT_CARE in (source, type) or severity != gl.GL_DONT_CARE:
        raise invalid_operation(
            "with a list of ids, the severity must be GL_DONT_CARE, and the source and the type must not be"
        )
    else:
        debug.control_ids(source, type, read_names(count, [] if ids is None else ids), enabled > 0)


@command(listed=False)
def glDebugMessageInsert(
    context: Context, source: GLenum, type: GLenum, id: Unsigned, severity: GLenum, length: Integer, buf: Data
) -> None:
    """Send a message of the program's own."""
    one_of(type, TYPES, _A_TYPE)
    one_of(severity, SEVERITIES, _A_SEVERITY)
    context.debug.send(_own_message(source, type, id, severity, length, buf))


@command(listed=False)
def glPushDebugGroup(context: Context, source: GLenum, id: Unsigned, length: Integer, message: Data) -> None:
    """Start a group, which inherits the control of messages and may change it for itself."""
    debug = context.debug
    sent = _own_message(source, gl.GL_DEBUG_TYPE_PUSH_GROUP, id, gl.GL_DEBUG_SEVERITY_NOTIFICATION, length, message)
    if len(debug.groups) + 1 == DEEPEST_GROUPS:
        cause = f"the stack is full at {DEEPEST_GROUPS} groups; each glPushDebugGroup needs a later glPopDebugGroup"
        raise CommandError(gl.GL_STACK_OVERFLOW, cause)
    debug.groups.append((sent, debug.control))
    debug.send(sent)


@command(listed=False)
def glPopDebugGroup(context: Context) -> None:
    """End the latest group, and send its message again."""
    debug = context.debug
    if not debug.groups:
        raise CommandError(gl.GL_STACK_UNDERFLOW, "each glPopDebugGroup needs an earlier glPushDebugGroup")
    sent, debug.control = debug.groups.pop()
    debug.send(sent._replace(type=gl.GL_DEBUG_TYPE_POP_GROUP))


@command(listed=False)
def glGetDebugMessageLog(
    context: Context,
    count: Unsigned,
    bufSize: Integer,
    sources: Data = None,
    types: Data = None,
    ids: Data = None,
    severities: Data = None,
    lengths: Data = None,
    messageLog: Data = None,
) -> Any:
    """Take up to `count` of the oldest messages out of the log, as far as their texts fit, and return how many.

    With no outputs, return PyOpenGL's arrays: the ids, lengths, texts, severities, sources and types.
    """
    outputs, log = [sources, types, ids, severities, lengths], context.debug.log
    makes_arrays = not context.called_from_c and all(each is None for each in (*outputs, messageLog))
    if makes_arrays or messageLog is not None:
        not_negative(bufSize, "size")
    if makes_arrays:
        check_capacity(count, MOST_NAMES, "messages")
        check_capacity(bufSize, MOST_OUTPUT_VALUES, "characters")
        outputs, messageLog = [np.zeros(count, kind) for kind in "IIIIi"], np.zeros(bufSize, np.int8)
    rows, texts = [], b""
    for message in list(log)[:count]:
        if messageLog is not None and len(texts) + len(message.text) >= bufSize:
            break
        rows.append((*message[:4], len(message.text) + 1))
        texts += message.text + b"\0"
    if rows and messageLog is not None:
        writable(messageLog, np.uint8).view(len(texts))[:] = list(texts)
    for output, column in zip(outputs, zip(*rows, strict=True), strict=False):
        if output is not None:
            deliver(np.array(column, np.uint32), output)
    for _ in rows:
        log.popleft()
    return [outputs[2], outputs[4], messageLog, outputs[3], outputs[0], outputs[1]] if makes_arrays else len(rows)
