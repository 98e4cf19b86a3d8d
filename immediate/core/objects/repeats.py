"""The draws from buffer objects that a program repeats, cached until one of their buffers changes."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import cython

from immediate.core.objects.arrays import Buffer

MOST_DRAWS = 8192
MOST_BYTES = 1 << 28


@cython.final
@cython.cclass
class Repeat:
    """A draw that has come once has no `action` yet: one that never comes again would not repay the memory."""

    buffers: list[Buffer]
    generation: cython.longlong  # The sum of theirs, before they were read.
    action: Any
    size: cython.longlong
    release: Any

    def __init__(self, buffers: list[Buffer]) -> None:
        self.buffers, self.action, self.size, self.release = buffers, None, 0, None
        self.generation = self.present_generation()

    @cython.cfunc
    def present_generation(self) -> cython.longlong:
        total: cython.longlong = 0
        buffer: Buffer
        for buffer in self.buffers:
            total += buffer.generation
        return total

    @cython.cfunc
    def with_action(self, action: Callable[[], None], size: int, release: Callable[[], None]) -> "Repeat":
        repeat: Repeat = Repeat(self.buffers)
        repeat.generation, repeat.action, repeat.size, repeat.release = self.generation, action, size, release
        return repeat


@cython.final
@cython.cclass
class Repeats:
    """Keyed by everything that decides a draw's vertices, but for the contents of its buffers."""

    _draws: dict[Hashable, Repeat]
    _size: cython.longlong
    keys_of: dict[Buffer, set[Hashable]]  # Of the draws that were read from each buffer.

    def __init__(self) -> None:
        self._draws, self._size, self.keys_of = {}, 0, {}

    @cython.cfunc
    def get(self, key: Hashable) -> Repeat | None:
        """Another context may have changed a buffer, which only its generation shows."""
        repeat: Repeat | None = self._draws.get(key)
        return repeat if repeat is not None and repeat.generation == repeat.present_generation() else None

    def add(self, key: Hashable, repeat: Repeat) -> None:
        self._drop([key])
        while self._draws and (len(self._draws) >= MOST_DRAWS or self._size + repeat.size > MOST_BYTES):
            self._drop([next(iter(self._draws))])
        self._draws[key] = repeat
        self._size += repeat.size
        for buffer in repeat.buffers:
            self.keys_of.setdefault(buffer, set()).add(key)

    def forget(self, buffer: Buffer) -> None:
        if buffer in self.keys_of:
            self._drop(list(self.keys_of[buffer]))

    def _drop(self, keys: Sequence[Hashable]) -> None:
        dropped = [(key, self._draws.pop(key)) for key in keys if key in self._draws]
        for key, repeat in dropped:
            self._size -= repeat.size
            for buffer in set(repeat.buffers):
                self.keys_of[buffer].remove(key)
                if not self.keys_of[buffer]:
                    del self.keys_of[buffer]
        for _, repeat in dropped:  # Last, because releasing flushes, which may raise.
            if repeat.release:
                repeat.release()
