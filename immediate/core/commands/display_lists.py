"""Making and deleting display lists (OpenGL 2.1, section 5.4)."""

from __future__ import annotations

import functools

import cython

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.core.commands.capacity import MOST_LISTS
from immediate.core.commands.rules import command, not_negative, one_of
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.runs import finish_list
from immediate.core.state.context import Context
from immediate.errors import invalid_operation, invalid_value
from immediate.generated import constants as gl

_EMPTY = DisplayList(0, False)


@cython.cfunc
def _replace(context: Context, name: int, compiled: DisplayList | None) -> None:
    group = context.group
    with group.lock:  # So that no other thread finds the name without a list.
        earlier = group.delete(group.lists, name)
        if compiled is not None:
            group.lists[name] = compiled
    context.catch_up()
    if earlier is not None and (meshes := earlier.release()):
        for peer in context.peers():
            if not peer.meshes.baked.keys().isdisjoint(meshes):
                peer.after_flush.append(functools.partial(peer.meshes.release, meshes))
        context.meshes.release(meshes)


@command(listed=False)
def glNewList(context: Context, list: Unsigned, mode: GLenum) -> None:
    """Start storing commands in a list. It replaces any list of that name at glEndList."""
    if list == 0:
        raise invalid_value("0 is not a list's name; get one from glGenLists")
    one_of(mode, (gl.GL_COMPILE, gl.GL_COMPILE_AND_EXECUTE), "GL_COMPILE or GL_COMPILE_AND_EXECUTE")
    if context.compiling is not None and context.compiling.name:  # A cached function's recording gives way.
        raise invalid_operation(f"list {context.compiling.name} is still open; close it with glEndList")
    context.compiling = DisplayList(list, mode == gl.GL_COMPILE_AND_EXECUTE)
    if context.backend.watcher is not None:
        context.compiling.defined_by = context.state.causes.caller()


@command(listed=False)
def glEndList(context: Context) -> None:
    """Finish the list that glNewList started."""
    compiled = context.compiling
    if compiled is None or not compiled.name:
        raise invalid_operation("glEndList needs an earlier glNewList")
    context.compiling = None
    finish_list(compiled)
    _replace(context, compiled.name, compiled)


@command(listed=False)
def glGenLists(context: Context, range: Integer) -> int:
    """Make `range` empty lists with consecutive names, and return the first name, or 0 if there is no room."""
    not_negative(range, "range")
    if not 0 < range <= MOST_LISTS:
        return 0
    names = context.group.lists.names.reserve(range)
    context.group.lists.update(dict.fromkeys(names, _EMPTY))
    return names[0]


@command(listed=False)
def glDeleteLists(context: Context, list: Unsigned, range: Integer) -> None:
    """Delete `range` lists with consecutive names. Unused names are passed over."""
    not_negative(range, "range")
    _delete_lists(context, list, list + range)


@cython.cfunc
def _delete_lists(context: Context, first: int, end: int) -> None:
    lists = context.group.lists
    for name in range(first, end) if end - first < len(lists) else [name for name in [*lists] if first <= name < end]:
        _replace(context, name, None)
        lists.labels.pop(name, None)


@command(listed=False)
def glIsList(context: Context, list: Unsigned) -> int:
    """Say whether a list has this name."""
    return int(list in context.group.lists)
