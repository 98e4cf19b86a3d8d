"""Occlusion queries (OpenGL 2.1, sections 4.1.7 and 6.1.12)."""

from __future__ import annotations

from typing import Any

import numpy as np

from immediate import constants as gl
from immediate.arguments import Data, GLenum, Integer, Unsigned, deliver
from immediate.core.context import current
from immediate.errors import invalid_operation
from immediate.gl.commands import command, generate_names, one_of, read_names, unlisted
from immediate.gl.families import answer

_COUNTER_BITS = 31


def _check_target(target: int) -> None:
    one_of(target, (gl.GL_SAMPLES_PASSED,), "GL_SAMPLES_PASSED")


def _count_into(name: int) -> None:
    context = current()
    context.flush()
    context.stores.query = name
    context.backend.counter = context.stores.queries.get(name)


@unlisted
def glGenQueries(n: Integer, ids: Data = None) -> Any:
    """Return `n` unused names for queries."""
    return generate_names(current().stores.queries.names, n, ids)


@unlisted
def glDeleteQueries(n: Data, ids: Data = None) -> None:
    """Delete queries. One that is in progress ends."""
    stores = current().stores
    for name in read_names(n, ids):
        if name in stores.queries:
            if name == stores.query:
                _count_into(0)
            stores.queries.pop(name).release()


@unlisted
def glIsQuery(id: Unsigned) -> int:
    """Say whether the name has been given to glBeginQuery, and not deleted since."""
    return int(id in current().stores.queries)


@command
def glBeginQuery(target: GLenum, id: Unsigned) -> None:
    """Start counting the samples that pass the depth test."""
    _check_target(target)
    stores = current().stores
    if stores.query or not id:
        raise invalid_operation(f"query {stores.query} is still in progress" if id else "0 is not a query's name")
    if id in stores.queries:
        stores.queries[id].release()
    stores.queries[id] = current().backend.new_counter()
    _count_into(id)


@command
def glEndQuery(target: GLenum) -> None:
    """Stop counting."""
    _check_target(target)
    if not current().stores.query:
        raise invalid_operation("glEndQuery needs an earlier glBeginQuery")
    _count_into(0)


@unlisted
def glGetQueryiv(target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return the query in progress, or the bits of the counter."""
    _check_target(target)
    table = {gl.GL_CURRENT_QUERY: lambda: current().stores.query, gl.GL_QUERY_COUNTER_BITS: lambda: _COUNTER_BITS}
    return answer(table, pname, "GL_CURRENT_QUERY or GL_QUERY_COUNTER_BITS", params)


def _result(name: int, parameter: int) -> Any:
    stores = current().stores
    if name not in stores.queries or name == stores.query:
        raise invalid_operation(f"{name} is not a query that has ended")
    table = {gl.GL_QUERY_RESULT: stores.queries[name].total, gl.GL_QUERY_RESULT_AVAILABLE: stores.queries[name].ready}
    return answer(table, parameter, "GL_QUERY_RESULT or GL_QUERY_RESULT_AVAILABLE", None)


@unlisted
def glGetQueryObjectiv(id: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """Return a query's count, waiting for it, or whether it is ready."""
    return deliver(np.array([_result(id, pname)], np.int32), params)


@unlisted
def glGetQueryObjectuiv(id: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """As glGetQueryObjectiv."""
    return deliver(np.array([_result(id, pname)], np.uint32), params)
