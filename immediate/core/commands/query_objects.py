"""Query objects and conditional rendering (OpenGL 3.3, sections 2.14, 2.16, 2.17, 4.1.6, 5.1 and 6.1.6)."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np

from immediate.binding.annotations import GLenum, Integer, Unsigned
from immediate.binding.arguments import Data, deliver
from immediate.core.commands.rules import command, generate_names, one_of, read_names
from immediate.core.device.queries import Query
from immediate.core.state.context import Context, current
from immediate.errors import enum_name, invalid_operation, invalid_value
from immediate.generated import constants as gl

_OCCLUSION = (gl.GL_SAMPLES_PASSED, gl.GL_ANY_SAMPLES_PASSED)
_COUNTED = (*_OCCLUSION, gl.GL_PRIMITIVES_GENERATED)  # By the driver, batch by batch.
_LARGEST: dict[Any, int] = {kind: np.iinfo(kind).max for kind in (np.int32, np.uint32, np.int64, np.uint64)}
_BITS = {
    **dict.fromkeys(
        (gl.GL_SAMPLES_PASSED, gl.GL_PRIMITIVES_GENERATED, gl.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN), 31
    ),
    gl.GL_ANY_SAMPLES_PASSED: 1,
    gl.GL_TIME_ELAPSED: 63,
}


@cython.cfunc
def _check_target(target: int) -> None:
    one_of(target, _BITS, "a query target, such as GL_SAMPLES_PASSED")


@cython.cfunc
def _renew(name: int, target: int) -> Query:
    context = current()
    queries = context.queries
    if not name or name in context.active_queries.values():
        raise invalid_operation(
            f"query {name} is still in progress; call glEndQuery first"
            if name
            else "0 is not a query's name; get one from glGenQueries"
        )
    if name in queries:
        if queries[name].target != target:
            raise invalid_operation(f"query {name} was first used for {enum_name(queries[name].target)}")
        queries[name].release()
    context.flush()
    queries[name] = context.backend.new_query(target)
    return queries[name]


@cython.cfunc
def _end(target: int) -> None:
    context = current()
    context.flush()
    query: Query = context.queries[context.active_queries.pop(target)]
    if target in _COUNTED:
        context.backend.counters.remove(query)
        query.take_place()
    elif target == gl.GL_TIME_ELAPSED:
        query.add_time(1)


@command(listed=False)
def glGenQueries(context: Context, n: Integer, ids: Data = None) -> Any:
    """Return `n` unused names for queries."""
    return generate_names(context.queries.names, n, ids)


@command(listed=False)
def glDeleteQueries(context: Context, n: Data, ids: Data = None) -> None:
    """Delete queries. One that is in progress ends."""
    for name in read_names(n, ids):
        if name in context.queries:
            if name in context.active_queries.values():
                _end(context.queries[name].target)
            context.queries.pop(name).release()
            context.queries.labels.pop(name, None)


@command(listed=False)
def glIsQuery(context: Context, id: Unsigned) -> int:
    """Say whether the name has been given to glBeginQuery or glQueryCounter, and not deleted since."""
    return int(id in context.queries)


@command()
def glBeginQuery(context: Context, target: GLenum, id: Unsigned) -> None:
    """Start counting samples, primitives or nanoseconds."""
    _check_target(target)
    context.require(target)
    active = context.active_queries
    for rival in _OCCLUSION if target in _OCCLUSION else (target,):
        if rival in active:
            raise invalid_operation(f"query {active[rival]} is still in progress; call glEndQuery first")
    query = _renew(id, target)
    active[target] = id
    if target in _COUNTED:
        context.backend.counters.append(query)
    elif target == gl.GL_TIME_ELAPSED:
        query.add_time(-1)


@command()
def glEndQuery(context: Context, target: GLenum) -> None:
    """Stop counting."""
    _check_target(target)
    if target not in context.active_queries:
        raise invalid_operation("glEndQuery needs an earlier glBeginQuery")
    _end(target)


@command()
def glQueryCounter(context: Context, id: Unsigned, target: GLenum) -> None:
    """Record the time at which the GPU has done everything before this call."""
    _renew(id, one_of(target, (gl.GL_TIMESTAMP,), "GL_TIMESTAMP")).add_time(1)


@command(listed=False)
def glGetQueryiv(context: Context, target: GLenum, pname: GLenum, params: Data = None) -> Any:
    """Return the query in progress, or the bits of the counter."""
    timed: GLenum = gl.GL_TIME_ELAPSED if target == gl.GL_TIMESTAMP else target
    _check_target(timed)
    bits = _BITS[gl.GL_ANY_SAMPLES_PASSED if context.scope.embedded and timed == gl.GL_SAMPLES_PASSED else timed]
    table = {gl.GL_CURRENT_QUERY: context.active_queries.get(target, 0), gl.GL_QUERY_COUNTER_BITS: bits}
    return deliver(
        np.array([table[one_of(pname, table, "GL_CURRENT_QUERY or GL_QUERY_COUNTER_BITS")]], np.int32), params
    )


@cython.cfunc
def _result(name: int, parameter: int, dtype: type[np.integer[Any]], output: Data) -> Any:
    context = current()
    if name not in context.queries or name in context.active_queries.values():
        raise invalid_operation(f"query {name} has no result; it needs a glBeginQuery and a glEndQuery first")
    table = {gl.GL_QUERY_RESULT: context.queries[name].total, gl.GL_QUERY_RESULT_AVAILABLE: context.queries[name].ready}
    value = table[one_of(parameter, table, "GL_QUERY_RESULT or GL_QUERY_RESULT_AVAILABLE")]()
    return deliver(np.array([min(value, _LARGEST[dtype])], dtype), output)


@command(listed=False)
def glGetQueryObjectiv(context: Context, id: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """Return a query's result, waiting for it, or whether it is ready."""
    return _result(id, pname, np.int32, params)


@command(listed=False)
def glGetQueryObjectuiv(context: Context, id: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """As glGetQueryObjectiv."""
    return _result(id, pname, np.uint32, params)


@command(listed=False)
def glGetQueryObjecti64v(context: Context, id: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """As glGetQueryObjectiv, in 64 bits."""
    return _result(id, pname, np.int64, params)


@command(listed=False)
def glGetQueryObjectui64v(context: Context, id: Unsigned, pname: GLenum, params: Data = None) -> Any:
    """As glGetQueryObjectiv, in 64 bits."""
    return _result(id, pname, np.uint64, params)


@command()
def glBeginConditionalRender(context: Context, id: Unsigned, mode: GLenum) -> None:
    """Drop the draws and clears that follow if no sample passed in a query. Every mode waits for the result."""
    one_of(mode, range(gl.GL_QUERY_WAIT, gl.GL_QUERY_BY_REGION_NO_WAIT + 1), "a mode such as GL_QUERY_WAIT")
    if context.condition:
        raise invalid_operation("conditional rendering is in progress already")
    if id not in context.queries:
        raise invalid_value(f"{id} is not a query")
    if context.queries[id].target not in _OCCLUSION or id in context.active_queries.values():
        raise invalid_operation(f"query {id} must be an occlusion query, such as GL_SAMPLES_PASSED, that has ended")
    context.flush()
    context.condition, context.backend.suppressed = id, not context.queries[id].total()


@command()
def glEndConditionalRender(context: Context) -> None:
    """Draw unconditionally again."""
    if not context.condition:
        raise invalid_operation("glEndConditionalRender needs an earlier glBeginConditionalRender")
    context.flush()
    context.condition, context.backend.suppressed = 0, False
