"""Making, calling and deleting display lists (OpenGL 2.1, section 5.4). glCallList is in core."""

from __future__ import annotations

import functools

import numpy as np

from immediate.binding.arguments import DTYPES, Data, GLenum, Integer, Unsigned, read_array
from immediate.binding.numbers import as_signed, as_unsigned
from immediate.core.commands.capacity import MOST_LISTS
from immediate.core.commands.rules import Action, capturing_anywhere, not_negative, one_of, setting, unlisted
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.runs import finish_list
from immediate.core.operations import call_lists
from immediate.core.state.context import current
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl

_BYTE_GROUPS = {gl.GL_2_BYTES: 2, gl.GL_3_BYTES: 3, gl.GL_4_BYTES: 4}
_EMPTY = DisplayList(0, False)


def _replace(name: int, compiled: DisplayList | None) -> None:
    context, group = current(), current().group
    with group.lock:  # So that no other thread finds the name without a list.
        earlier = group.delete(group.lists, name)
        if compiled is not None:
            group.lists[name] = compiled
    context.catch_up()
    if earlier is not None and (meshes := earlier.release()):
        for peer in context.peers():
            if any(mesh in peer.meshes.baked for mesh in meshes):
                peer.after_flush.append(functools.partial(peer.meshes.release, meshes))
        context.meshes.release(meshes)


@unlisted
def glNewList(list: Unsigned, mode: GLenum) -> None:
    """Start storing commands in a list. It replaces any list of that name at glEndList."""
    if list == 0:
        raise invalid_value("0 is not a list's name; get one from glGenLists")
    one_of(mode, (gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE), "GL_COMPILE or GL_COMPILE_AND_EXECUTE")
    context = current()
    if context.compiling is not None and context.compiling.name:  # A cached function's recording gives way.
        raise invalid_operation(f"list {context.compiling.name} is still open; close it with glEndList")
    context.compiling = DisplayList(list, mode == gl.GL_COMPILE_AND_EXECUTE)


@unlisted
def glEndList() -> None:
    """Finish the list that glNewList started."""
    context = current()
    compiled = context.compiling
    if compiled is None or not compiled.name:
        raise invalid_operation("glEndList needs an earlier glNewList")
    context.compiling = None
    finish_list(compiled)
    _replace(compiled.name, compiled)


@unlisted
def glGenLists(range: Integer) -> int:
    """Make `range` empty lists with consecutive names, and return the first name, or 0 if there is no room."""
    not_negative(range=range)
    if not 0 < range <= MOST_LISTS:
        return 0
    names = current().group.lists.names.reserve(range)
    current().group.lists.update(dict.fromkeys(names, _EMPTY))
    return names[0]


@unlisted
def glDeleteLists(list: Unsigned, range: Integer) -> None:
    """Delete `range` lists with consecutive names. Unused names are passed over."""
    not_negative(range=range)
    _delete_lists(list, list + range)


def _delete_lists(first: int, end: int) -> None:
    lists = current().group.lists
    for name in range(first, end) if end - first < len(lists) else [name for name in [*lists] if first <= name < end]:
        _replace(name, None)


@unlisted
def glIsList(list: Unsigned) -> int:
    """Say whether a list has this name."""
    return int(list in current().group.lists)


@setting
def glListBase(base: Unsigned) -> None:
    """Set what glCallLists adds to each name."""
    current().state.set(gl.GL_LIST_BASE, base)


def _read_names(count: int, type: int, data: Data) -> list[int]:
    not_negative(count=count)
    one_of(type, range(gl.GL_BYTE, gl.GL_4_BYTES + 1), "a type of list name, such as GL_UNSIGNED_BYTE")
    if type in _BYTE_GROUPS:
        size = _BYTE_GROUPS[type]
        raw = read_array(data, count * size, np.uint8).tobytes()
        return [int.from_bytes(raw[start : start + size], "big") for start in range(0, len(raw), size)]
    return [int(name) for name in read_array(data, count, DTYPES[type]).tolist()]


@capturing_anywhere
def glCallLists(n: Data, type: GLenum = 0, lists: Data = None) -> Action:
    """Call several lists, given as a count, a type and names, or as the names alone. Text gives one per byte."""
    names_alone = not type and lists is None
    data = n if names_alone else lists
    data = data.encode() if isinstance(data, str) else data
    if names_alone:
        names = list(data) if isinstance(data, bytes) else [as_unsigned(name) for name in np.ravel(data)]
    else:
        names = _read_names(as_signed(n), type, data)
    return lambda: call_lists(current(), names)
