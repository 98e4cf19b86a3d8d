"""Sync objects (OpenGL 3.3, sections 5.3 and 6.1.7). A program holds each as a pointer, whose address is its name."""

from __future__ import annotations

import ctypes
from typing import Any

import numpy as np

from immediate.binding.annotations import GLenum, Integer, Unsigned, WaitStatus
from immediate.binding.arguments import Data, buffer_offset, deliver
from immediate.binding.c_types import GLsync
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.state.context import Context, current
from immediate.errors import invalid_value
from immediate.generated import constants as gl


def _fence(sync: Data) -> int:
    if not (fence := current().group.fences.get(buffer_offset(sync))):
        raise invalid_value("this is not a sync object from glFenceSync")
    return fence


def _nanoseconds(timeout: Data) -> int:
    number: Any = getattr(timeout, "value", timeout)
    return int(number) & gl.GL_TIMEOUT_IGNORED


@command(listed=False)
def glFenceSync(context: Context, condition: GLenum, flags: Unsigned) -> Any:
    """Return a sync object that is signalled once the GPU has done everything before this call."""
    one_of(condition, (gl.GL_SYNC_GPU_COMMANDS_COMPLETE,), "GL_SYNC_GPU_COMMANDS_COMPLETE")
    if flags:
        raise invalid_value("the flags must be 0")
    context.flush()
    [name] = context.group.fences.names.reserve(1)
    context.group.fences[name] = context.backend.new_fence()
    return ctypes.cast(name, GLsync)


@command(listed=False)
def glIsSync(context: Context, sync: Data) -> int:
    """Say whether this is a sync object that has not been deleted."""
    return int(buffer_offset(sync) in context.group.fences)


@command(listed=False)
def glDeleteSync(context: Context, sync: Data) -> None:
    """Delete a sync object."""
    if name := buffer_offset(sync):
        fence = _fence(sync)
        if context.group.fences.pop(name, None):
            context.backend.delete_shared(("Sync", fence))


@command(listed=False)
def glClientWaitSync(context: Context, sync: Data, flags: Unsigned, timeout: Data) -> WaitStatus:
    """Wait for a sync object, for at most this many nanoseconds, and say how that ended."""
    fence = _fence(sync)
    if flags & ~gl.GL_SYNC_FLUSH_COMMANDS_BIT:
        raise invalid_value("the flags may hold only GL_SYNC_FLUSH_COMMANDS_BIT")
    return context.backend.wait_for(fence, _nanoseconds(timeout))


@command(listed=False)
def glWaitSync(context: Context, sync: Data, flags: Unsigned, timeout: Data) -> None:
    """Have the GPU wait for a sync object. Later draws then see what another context did before it."""
    fence = _fence(sync)
    if flags or _nanoseconds(timeout) != gl.GL_TIMEOUT_IGNORED:
        raise invalid_value("the flags must be 0, and the timeout GL_TIMEOUT_IGNORED")
    context.backend.let_gpu_wait_for(fence)


@command(listed=False)
def glGetSynciv(
    context: Context, sync: Data, pname: GLenum, count: Integer, length: Data = None, values: Data = None
) -> Any:
    """Return the number of values, and a parameter of a sync object."""
    fence = _fence(sync)
    not_negative(count, "count")
    table = {
        gl.GL_OBJECT_TYPE: gl.GL_SYNC_FENCE,
        gl.GL_SYNC_CONDITION: gl.GL_SYNC_GPU_COMMANDS_COMPLETE,
        gl.GL_SYNC_FLAGS: 0,
        gl.GL_SYNC_STATUS: gl.GL_UNSIGNALED
        if context.backend.wait_for(fence, 0) == gl.GL_TIMEOUT_EXPIRED
        else gl.GL_SIGNALED,
    }
    found = np.array([table[one_of(pname, table, "a parameter of a sync object")]][:count], np.int32)
    return [deliver(np.array([len(found)], np.int32), length), deliver(found, values)]
