"""Calling display lists (OpenGL 2.1, section 5.4)."""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import Action, GLenum, Integer, Unsigned
from immediate.binding.arguments import DTYPES, Data, read_array
from immediate.binding.numbers import LOW_WORD, as_signed, as_unsigned
from immediate.core.commands.rules import command, not_negative
from immediate.core.objects.lists import DisplayList
from immediate.core.replay import run_list
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, invalid_enum
from immediate.generated import constants as gl
from immediate.memory import as_key, whole

_BYTE_GROUPS = {gl.GL_2_BYTES: 2, gl.GL_3_BYTES: 3, gl.GL_4_BYTES: 4}


@command(anywhere=True)
def glCallList(context: Context, name: Unsigned) -> None:
    """Run a display list. An unknown name does nothing."""
    called: DisplayList | None = context.lists.get(as_key(name))
    if called is None and (context.group.shared or name in context.group.lists):  # It may be about to be replaced.
        called = context.references.lists.fetch(name)
    if called is None:
        return
    if not (context.gathering | context.itemizing):
        run_list(context, called)
        return
    context.called_lists.append(called)
    try:
        run_list(context, called)
    finally:
        context.called_lists.pop()


@command()
def glListBase(context: Context, base: Unsigned) -> None:
    """Set what glCallLists adds to each name."""
    context.state.store(gl.GL_LIST_BASE, base)


@cython.cfunc
def _read_names(count: Integer, type: GLenum, data: Data) -> Any:
    not_negative(count, "count")
    if not gl.GL_BYTE <= type <= gl.GL_4_BYTES:
        raise invalid_enum(type, "a type of list name, such as GL_UNSIGNED_BYTE")
    if type == gl.GL_UNSIGNED_BYTE and isinstance(data, bytes) and len(data) >= count:
        return data[:count]
    if type in _BYTE_GROUPS:
        size = _BYTE_GROUPS[type]
        raw = read_array(data, count * size, np.uint8).tobytes()
        return [int.from_bytes(raw[start : start + size], "big") for start in range(0, len(raw), size)]
    return [as_unsigned(name) for name in read_array(data, count, DTYPES[type]).tolist()]


def _call_lists(names: Any) -> None:
    """Add the list base to each name, as it is before any of them runs."""
    context: Context = current()
    base: Unsigned = whole(context.state.number(gl.GL_LIST_BASE))
    name: Unsigned
    first_error = None
    for name in names:
        try:
            glCallList(context, base + name & LOW_WORD)
        except CommandError as error:
            first_error = first_error or error
    if first_error is not None:
        raise first_error


@command(anywhere=True)
def glCallLists(context: Context, n: Data, type: GLenum = 0, lists: Data = None) -> Action:
    """Call several lists, given as a count, a type and names, or as the names alone. Text gives one per byte."""
    names_alone: cython.bint = not type and lists is None
    data = n if names_alone else lists
    data = data.encode() if isinstance(data, str) else data
    if names_alone:
        names = data if isinstance(data, bytes) else [as_unsigned(name) for name in np.asarray(data).ravel().tolist()]
    else:
        names = _read_names(as_signed(n), type, data)
    return functools.partial(_call_lists, names)
