"""`@immediate.cached`: record what a function draws, and replay it when the arguments come again."""

from __future__ import annotations

import functools
import operator
import sys
import threading
import weakref
from collections.abc import Callable, Hashable, Iterable
from types import FunctionType, MethodType
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar, overload

import numpy as np

from immediate.binding.public_functions import as_command
from immediate.core.device.texels import Texels
from immediate.core.draw.array_sources import SavedArrays
from immediate.core.gate import StoredCall
from immediate.core.geometry_cache import GeometryCache
from immediate.core.objects.listed_arrays import ListedArrays
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.runs import finish_list
from immediate.core.redrawing import ShapeDraw
from immediate.core.replay import run_list
from immediate.core.state.context import Context, current
from immediate.errors import CanvasError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

DEFAULT_MAX_BYTES = 64 << 20
_CELL_BYTES = 19  # For 8 bytes of a list, with what static buffers may hold of them.
_ENTRY_BYTES = 2048  # What a recording costs before it holds anything.
_CONTAINERS = (tuple, list, dict, set, frozenset)
_SIMPLE = frozenset((int, float, str, bool, type(None)))


class CacheInfo(NamedTuple):
    """The calls replayed and the calls run, and what the recordings on all canvases hold now."""

    hits: int
    misses: int
    recordings: int
    bytes: int


class _Recordings(GeometryCache):
    """One function's on one canvas. Each is a display list, and the function's result."""

    def __init__(self, name: str, max_bytes: int) -> None:
        super().__init__(max_bytes)
        self.due = due = list[DisplayList]()

        def _replay() -> None:
            run_list(current(), due.pop())

        _replay.__name__ = name  # Errors and breaks name the program's own function.
        self.replay_due = as_command(_replay, anywhere=True)

    def __del__(self) -> None:
        self.clear()


def _frozen(value: Any) -> Any:
    """Return a key for an argument. A container counts by its contents."""
    if type(value) in _SIMPLE:
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, list | tuple | dict | set):
        items = value.items() if isinstance(value, dict) else value
        return type(value), (frozenset if isinstance(value, set) else tuple)(map(_frozen, items))
    if isinstance(value, bytes | bytearray):
        return bytes(value)
    if hasattr(value, "to_list"):  # PyGLM's values have a hash, but can change.
        return type(value), _frozen(value.to_list())
    hash(value)
    return type(value), value


def _parts(thing: Any) -> Iterable[Any]:
    """Return what a container, an action or one of the library's objects holds. The program's objects are its own."""
    if isinstance(thing, _CONTAINERS):
        return thing.values() if isinstance(thing, dict) else thing
    if isinstance(thing, functools.partial):
        return thing.func, thing.args
    if isinstance(thing, MethodType):
        return [thing.__self__]
    if isinstance(thing, StoredCall):
        return thing.objects or ()
    if isinstance(thing, ShapeDraw):
        return [thing.plainly]
    if isinstance(thing, SavedArrays):
        return thing.parts()
    if isinstance(thing, ListedArrays):
        return [thing.array]
    if isinstance(thing, Texels):
        return [thing.owner]
    if isinstance(thing, FunctionType) and (thing.__module__ or "").startswith("immediate."):
        return [cell.cell_contents for cell in thing.__closure__ or ()]
    return getattr(thing, "__dict__", {}).values() if type(thing).__module__.startswith("immediate.gl") else ()


def _measure(*things: Any) -> tuple[int, dict[tuple[int, int], int]]:
    """Return the bytes that some things hold on to, and apart from those the bytes of each array."""
    size, arrays, seen, waiting = 0, {}, set(), [*things]
    while waiting:
        if type(thing := waiting.pop()) in _SIMPLE:
            size += 8 + sys.getsizeof(thing)
        elif id(thing) not in seen:
            seen.add(id(thing))
            size += 64 + (len(thing) if isinstance(thing, (str, bytes, bytearray)) else 0)
            if isinstance(thing, np.ndarray):
                arrays[id(thing), thing.nbytes] = 2 * thing.nbytes  # The driver may have a copy.
            else:
                waiting += _parts(thing)
    return size, arrays


def _is_current(context: Context) -> bool:
    try:
        return current() is context
    except CanvasError:
        return False


def _release_dropped(context: Context) -> None:
    # Releasing flushes, and a list that is running must keep its meshes.
    while context.dropped_lists and not context.recorder.inside and not context.list_depth:
        context.meshes.release(context.dropped_lists.pop().release())


def _fill_static_buffers(context: Context, calls: DisplayList) -> None:
    if not context.recorder.inside:
        for mesh in calls.meshes:
            context.meshes.ready(mesh.runs[0])


class CachedFunction(Generic[Parameters, Result]):
    """What `cached` makes of a function."""

    def __init__(self, function: Callable[Parameters, Result], max_bytes: int) -> None:
        functools.update_wrapper(self, function, updated=())
        self._function, self._max_bytes = function, max_bytes
        self._name: str = getattr(function, "__name__", "the cached function")
        self._caches: weakref.WeakKeyDictionary[Context, _Recordings] = weakref.WeakKeyDictionary()
        self._hits = self._misses = self._invalidations = 0
        self._lock = threading.RLock()  # For the caches, which any thread may invalidate.

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else _BoundFunction(self, instance)

    def _key(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> tuple[Hashable, ...]:
        if not keywords and _SIMPLE.issuperset(map(type, arguments)):
            return arguments
        try:
            return *map(_frozen, arguments), *((name, _frozen(keywords[name])) for name in sorted(keywords))
        except (TypeError, ValueError, RecursionError) as error:
            raise TypeError(
                f"{self._name}: a cached function must be able to compare its arguments ({error})"
            ) from None

    def __call__(self, *arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        try:
            context = current()
        except CanvasError as error:
            raise CanvasError(f"{self._name}: {error}") from None
        if context.compiling is not None:  # The calls belong to that list, or to the cached function that calls this.
            return self._function(*arguments, **keywords)
        key = self._key(arguments, keywords)
        if context.dropped_lists:
            _release_dropped(context)
        with self._lock:
            cache = self._caches.get(context)
            if cache is None:
                cache = self._caches[context] = _Recordings(self._name, self._max_bytes)
            if recording := cache.get(key):
                self._hits += 1
            else:
                self._misses += 1
        if recording:
            calls, result = recording
            cache.due.append(calls)
            cache.replay_due()
            return result  # type: ignore[no-any-return]
        invalidations, kept = self._invalidations, False
        calls = context.compiling = DisplayList(0, True)
        # Static buffers can be freed only while their canvas is current: at the next call of any cached function.
        drop = functools.partial(context.dropped_lists.append, calls)
        calls.most_cells = self._max_bytes // _CELL_BYTES
        try:
            result = self._function(*arguments, **keywords)
            if context.compiling is calls and not calls.overflowed:
                size, arrays = _measure(calls.actions, key, result)
                # A method's object finds its recordings by this. It is a number, as the object's hash may change.
                shared: dict[Any, int] = {**arrays, hash(key[:1]): 0}
                size += _ENTRY_BYTES + _CELL_BYTES * calls.length
                with self._lock:
                    kept = invalidations == self._invalidations and cache.add(key, (calls, result), size, drop, shared)
        finally:
            if context.compiling is calls:  # Otherwise the function has called glNewList, and is recorded next time.
                context.compiling = None
            if kept:
                finish_list(calls)
            else:
                drop()
        if _is_current(context):
            _release_dropped(context)
            _fill_static_buffers(context, calls)
        return result

    def invalidate(self, *arguments: Any, **keywords: Any) -> None:
        """Forget the recording for these arguments, or every recording if none are given."""
        key = self._key(arguments, keywords)
        with self._lock:
            self._invalidations += 1
            for cache in list(self._caches.values()):
                if arguments or keywords:
                    cache.drop(key)
                else:
                    cache.clear()

    def _forget_instance(self, instance: object) -> None:
        first = (_frozen(instance),)
        with self._lock:
            self._invalidations += 1
            for cache in list(self._caches.values()):
                for key in [entry.key for entry in cache.holders.get(hash(first), ()) if entry.key[:1] == first]:
                    cache.drop(key)

    def cache_info(self) -> CacheInfo:
        with self._lock:
            caches = list(self._caches.values())
        recordings, size = sum(len(cache.entries) for cache in caches), sum(cache.size for cache in caches)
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

    The cache holds at most `max_bytes` for each canvas, and evicts the least recently used recordings first. A call
    whose recording alone is larger than that is not cached. The function gains the methods `invalidate` and
    `cache_info`.
    """
    if not hasattr(max_bytes, "__index__"):
        raise TypeError(f"cached: max_bytes must be an integer, not {max_bytes!r}")
    if (max_bytes := operator.index(max_bytes)) < 0:
        raise ValueError(f"cached: max_bytes must not be negative, but is {max_bytes}")
    if function is None:
        return functools.partial(cached, max_bytes=max_bytes)
    if not callable(function):
        raise TypeError(
            f"cached: expected a function, not {function!r}; to limit the memory, write @cached(max_bytes=...)"
        )
    return CachedFunction(function, min(max_bytes, 1 << 60))
