"""`@immediate.cached`: record what a function draws, and replay it when the arguments come again."""

from __future__ import annotations

import functools
import operator
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from types import FunctionType
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar, overload

import numpy as np

from immediate.core.context import Context, current
from immediate.core.dispatch import UNLISTED, Command
from immediate.core.lists import DisplayList
from immediate.core.meshes import Mesh
from immediate.core.operations import run_list
from immediate.core.runs import finish_list
from immediate.errors import CanvasError
from immediate.state.objects import Stores

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

DEFAULT_MAX_BYTES = 64 << 20
_OPERATION_BYTES = 56  # In the list, and at most in static buffers.
_ENTRY_BYTES = 2048  # What a recording costs before it holds anything.
_SIMPLE = frozenset((int, float, str, bool, type(None)))


class CacheInfo(NamedTuple):
    """The calls replayed and the calls run, and what the recordings on all canvases hold now."""

    hits: int
    misses: int
    recordings: int
    bytes: int


class _Recording(NamedTuple):
    calls: DisplayList
    result: Any
    size: int


class _Shelf:
    """One function's recordings on one canvas, the least recently used first.

    Static buffers can be freed only while their canvas is current, so a dropped recording waits in `dropped`, a list
    that the canvas empties at the next call of any cached function.
    """

    def __init__(self, dropped: list[DisplayList]) -> None:
        self.recordings: OrderedDict[Hashable, _Recording] = OrderedDict()
        self.size = 0
        self._dropped = dropped

    def drop(self, key: Hashable) -> None:
        if recording := self.recordings.pop(key, None):
            self.size -= recording.size
            self._dropped.append(recording.calls)

    def clear(self) -> None:
        for key in list(self.recordings):
            self.drop(key)

    __del__ = clear


def _frozen(value: Any, sizes: list[int]) -> Any:
    """Return a key for an argument. A container counts by its contents, whose sizes go into `sizes`."""
    if type(value) in _SIMPLE:
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        sizes.append(value.nbytes)
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, list | tuple | dict | set):
        sizes.append(128 * len(value))
        items = value.items() if isinstance(value, dict) else value
        return type(value), (frozenset if isinstance(value, set) else tuple)(_frozen(item, sizes) for item in items)
    if isinstance(value, bytes | bytearray):
        sizes.append(len(value))
        return bytes(value)
    if hasattr(value, "to_list"):  # PyGLM's values have a hash, but can change.
        return type(value), _frozen(value.to_list(), sizes)
    hash(value)
    return type(value), value


def _captured_bytes(thing: Any, seen: set[int]) -> int:
    """Measure the pixels and vertices that a list's actions hold on to."""
    if id(thing) in seen:
        return 0
    seen.add(id(thing))
    parts: Iterable[Any] = ()
    if isinstance(thing, np.ndarray):
        return 2 * thing.nbytes  # The driver may have a copy.
    if isinstance(thing, bytes):
        return len(thing)
    if isinstance(thing, list | tuple | dict):
        parts = thing.values() if isinstance(thing, dict) else thing
    elif isinstance(thing, functools.partial):
        parts = (thing.func, thing.args)
    elif isinstance(thing, FunctionType):
        parts = [cell.cell_contents for cell in thing.__closure__ or ()]
    elif isinstance(thing, Mesh):
        parts = [thing.record]
    elif type(thing).__module__.startswith("immediate.gl."):
        parts = getattr(thing, "__dict__", {}).values()
    return 64 + sum(_captured_bytes(part, seen) for part in parts)


def _is_current(context: Context) -> bool:
    try:
        return current() is context
    except CanvasError:
        return False


def _release_dropped(context: Context) -> None:
    # Releasing flushes, and a list that is running must keep its meshes.
    while context.stores.dropped_lists and not context.recorder.inside and not context.list_depth:
        context.stores.dropped_lists.pop().release(context.recorder)


def _fill_static_buffers(context: Context, calls: DisplayList) -> None:
    if not context.recorder.inside:
        for run in calls.runs:
            run.mesh.ready(context.recorder, context.pipelines.outlined)


class CachedFunction(Generic[Parameters, Result]):
    """What `cached` makes of a function."""

    def __init__(self, function: Callable[Parameters, Result], max_bytes: int) -> None:
        functools.update_wrapper(self, function, updated=())
        self._function, self._max_bytes = function, max_bytes
        self._name: str = getattr(function, "__name__", "the cached function")
        self._shelves: weakref.WeakKeyDictionary[Stores, _Shelf] = weakref.WeakKeyDictionary()
        self._hits = self._misses = self._invalidations = 0

        due: list[DisplayList] = []

        def replay() -> None:
            run_list(current(), due.pop())

        replay.__name__ = self._name  # Errors name the program's own function.
        self._due = due
        self._replay = Command(replay, UNLISTED, True)

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else _BoundFunction(self, instance)

    def _key(self, arguments: tuple[Any, ...], keywords: dict[str, Any], sizes: list[int]) -> Hashable:
        if not keywords and _SIMPLE.issuperset(map(type, arguments)):
            return arguments
        try:
            positional = [_frozen(value, sizes) for value in arguments]
            return *positional, *((name, _frozen(keywords[name], sizes)) for name in sorted(keywords))
        except TypeError as error:
            raise TypeError(
                f"{self._name}: a cached function must be able to compare its arguments ({error})"
            ) from None

    def __call__(self, *arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        context, sizes = current(), [_ENTRY_BYTES]
        if context.compiling is not None:  # The calls belong to that list, or to the cached function that calls this.
            return self._function(*arguments, **keywords)
        key = self._key(arguments, keywords, sizes)
        shelf = self._shelves.get(context.stores)
        if shelf is None:
            shelf = self._shelves[context.stores] = _Shelf(context.stores.dropped_lists)
        if context.stores.dropped_lists:
            _release_dropped(context)
        if recording := shelf.recordings.get(key):
            self._hits += 1
            shelf.recordings.move_to_end(key)
            self._due.append(recording.calls)
            self._replay()
            return recording.result  # type: ignore[no-any-return]
        self._misses += 1
        invalidations, kept = self._invalidations, False
        calls = context.compiling = DisplayList(0, True)
        calls.most_operations = self._max_bytes // _OPERATION_BYTES
        try:
            result = self._function(*arguments, **keywords)
            if context.compiling is calls and not calls.overflowed and invalidations == self._invalidations:
                size = _OPERATION_BYTES * calls.length + _captured_bytes(calls.actions, set()) + sum(sizes)
                kept = self._keep(shelf, key, _Recording(calls, result, size))
        finally:
            if context.compiling is calls:  # Otherwise the function has called glNewList, and is recorded next time.
                context.compiling = None
            if kept:
                finish_list(calls, context.backend)
            else:
                context.stores.dropped_lists.append(calls)
        if _is_current(context):
            _release_dropped(context)
            _fill_static_buffers(context, calls)
        return result

    def _keep(self, shelf: _Shelf, key: Hashable, recording: _Recording) -> bool:
        if recording.size > self._max_bytes:
            return False
        shelf.drop(key)
        while shelf.size + recording.size > self._max_bytes:
            shelf.drop(next(iter(shelf.recordings)))
        shelf.recordings[key] = recording
        shelf.size += recording.size
        return True

    def invalidate(self, *arguments: Any, **keywords: Any) -> None:
        """Forget the recording for these arguments, or every recording if none are given."""
        self._invalidations += 1
        key = self._key(arguments, keywords, [])
        for shelf in list(self._shelves.values()):
            if arguments or keywords:
                shelf.drop(key)
            else:
                shelf.clear()

    def _forget_instance(self, instance: object) -> None:
        self._invalidations += 1
        first = _frozen(instance, [])
        for shelf in list(self._shelves.values()):
            for key in [key for key in shelf.recordings if isinstance(key, tuple) and key[:1] == (first,)]:
                shelf.drop(key)

    def cache_info(self) -> CacheInfo:
        shelves = list(self._shelves.values())
        recordings, size = sum(len(shelf.recordings) for shelf in shelves), sum(shelf.size for shelf in shelves)
        return CacheInfo(self._hits, self._misses, recordings, size)


class _BoundFunction:
    """A cached method of one object, whose `invalidate` leaves other objects' recordings alone."""

    def __init__(self, function: CachedFunction[..., Any], instance: object) -> None:
        self._function, self._instance = function, instance
        self.cache_info = function.cache_info

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._function(self._instance, *arguments, **keywords)

    def invalidate(self, *arguments: Any, **keywords: Any) -> None:
        if arguments or keywords:
            self._function.invalidate(self._instance, *arguments, **keywords)
        else:
            self._function._forget_instance(self._instance)


@overload
def cached(
    function: Callable[Parameters, Result], /, *, max_bytes: int = ...
) -> CachedFunction[Parameters, Result]: ...
@overload
def cached(*, max_bytes: int = ...) -> Callable[[Callable[Parameters, Result]], CachedFunction[Parameters, Result]]: ...


def cached(function: Any = None, /, *, max_bytes: int = DEFAULT_MAX_BYTES) -> Any:
    """Record a drawing function's calls the first time, as a display list would, and replay them for equal arguments.

    The recordings on one canvas hold at most `max_bytes`: the least recently used make room, and a call that needs
    more by itself just runs each time. The function gains `invalidate` and `cache_info`.
    """
    if not hasattr(max_bytes, "__index__"):
        raise TypeError(f"cached: max_bytes must be an integer, not {max_bytes!r}")
    if (max_bytes := operator.index(max_bytes)) < 0:
        raise ValueError(f"cached: max_bytes must not be negative, but is {max_bytes}")
    if function is None:
        return functools.partial(cached, max_bytes=max_bytes)
    if not callable(function):
        raise TypeError(f"cached: expected a function, not {function!r}; give a bound as max_bytes=")
    return CachedFunction(function, min(max_bytes, 1 << 60))
