"""The cache behind all geometry that outlives its draw: repeated array draws, shapes, and `@immediate.cached`."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any

import cython

_MOST_SIGHTED_KEYS = 32768


@cython.final
@cython.cclass
class CacheEntry:
    key: Any
    value: Any
    size: cython.longlong
    shared: dict[Hashable, int]
    release: Any
    used_at: cython.longlong  # The cache's `misses` at that time.


@cython.cclass
class GeometryCache:
    """Values whose sizes add up to `capacity` at most. The least recently used make room. Any thread may call it.

    Where a value is costly to make, ask `admits` first. It says no until a key has missed `sightings` times. It also
    says no if the room is taken by entries that were used within the last `patience` misses: pushing those out would
    have a scene that is too large make its values again in every frame.
    """

    capacity: cython.longlong
    sightings: cython.longlong
    patience: cython.longlong
    size: cython.longlong
    misses: cython.longlong
    entries: dict[Hashable, CacheEntry]
    holders: dict[Hashable, set[CacheEntry]]  # Of each shared part.
    order: Any  # The entries, the least recently used first. They hash faster than their keys.
    sighted: dict[int, int]  # By the key's hash, so that nothing is kept alive for a value that is never made.
    lock: Any

    def __init__(self, capacity: int, sightings: int = 1, patience: int = 0) -> None:
        self.capacity, self.sightings, self.patience = capacity, sightings, patience
        self.size = self.misses = 0
        self.entries, self.holders, self.order, self.sighted = {}, {}, OrderedDict(), {}
        self.lock = threading.RLock()

    @cython.ccall
    def get(self, key: Hashable) -> Any:
        """This takes no lock, which would cost a reading of the clock for each draw."""
        entry: CacheEntry | None = self.entries.get(key)
        if entry is None:
            return None
        entry.used_at = self.misses
        try:
            self.order.move_to_end(entry)
        except KeyError:
            return None  # Another thread has just dropped it.
        return entry.value

    @cython.ccall
    def admits(self, key: Hashable, size: cython.longlong) -> cython.bint:
        """Count a miss, and say whether to make the value. If it proves larger than `size`, the cache may overflow."""
        self.misses += 1
        if len(self.sighted) >= _MOST_SIGHTED_KEYS:
            self.sighted.clear()
        mark = hash(key)
        count: cython.longlong = self.sighted.pop(mark, 0) + 1
        if count >= self.sightings and size <= self.capacity and self.shrink(self.capacity - size):
            return True
        self.sighted[mark] = count
        return False

    def add(
        self,
        key: Hashable,
        value: Any,
        size: int,
        release: Callable[[], Any] | None = None,
        shared: dict[Any, int] | None = None,
    ) -> bool:
        """Cache a value, unless it alone is too large. `release` is called when it is dropped.

        `shared` has the size of each further part that other values may hold too. Such a part counts once.
        """
        entry: CacheEntry = CacheEntry()
        entry.key, entry.value, entry.size, entry.release, entry.shared = key, value, size, release, shared or {}
        if size + sum(entry.shared.values()) > self.capacity:
            return False
        with self.lock:
            self.drop(key)
            self.entries[key], self.order[entry], entry.used_at = entry, None, self.misses
            self.size += size
            for part, part_size in entry.shared.items():
                self.size += 0 if part in self.holders else part_size
                self.holders.setdefault(part, set()).add(entry)
            self.shrink(self.capacity)
        return True

    def drop(self, key: Hashable) -> None:
        with self.lock:
            self.remove([self.entries[key]] if key in self.entries else [])

    def drop_holders(self, part: Hashable) -> None:
        if part in self.holders:
            self.remove(list(self.holders.get(part, ())))

    def clear(self) -> None:
        with self.lock:
            self.remove(list(self.order))

    @cython.cfunc
    def shrink(self, size: cython.longlong) -> cython.bint:
        with self.lock:
            while self.size > size:
                oldest: CacheEntry = self.oldest()
                if self.misses - oldest.used_at < self.patience:
                    return False
                self.remove([oldest])
        return True

    @cython.cfunc
    def oldest(self) -> Any:
        for entry in self.order:  # Unlike `next(iter())`, this lets no other thread in between its two steps.
            return entry

    @cython.cfunc
    def remove(self, entries: list[CacheEntry]) -> None:
        entry: CacheEntry
        with self.lock:
            entries = [entry for entry in entries if entry in self.order]
            for entry in entries:
                del self.order[entry]
                self.entries.pop(entry.key, None)
                self.size -= entry.size
                for part, part_size in entry.shared.items():
                    self.holders[part].remove(entry)
                    if not self.holders[part]:
                        del self.holders[part]
                        self.size -= part_size
        for entry in entries:  # Last, because releasing may flush, which may raise.
            if entry.release is not None:
                entry.release()
