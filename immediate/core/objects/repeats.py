"""The draws from buffer objects that a program repeats, kept ready until one of their buffers changes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from immediate.core.objects.arrays import Buffer

MOST_DRAWS = 8192
MOST_BYTES = 1 << 28


def generation_of(buffers: Sequence[Buffer]) -> int:
    return sum([buffer.generation for buffer in buffers])


class Repeat(NamedTuple):
    """A draw that has come once has no `action` yet: one that never comes again would not repay the memory."""

    buffers: Sequence[Buffer]
    generation: int  # The sum of theirs, before they were read.
    action: Callable[[], None] | None = None
    size: int = 0
    release: Callable[[], None] | None = None


class Repeats:
    """Keyed by everything that decides a draw's vertices, but for the contents of its buffers."""

    def __init__(self) -> None:
        self._draws: dict[Hashable, Repeat] = {}
        self._size = 0
        self.keys_of: dict[Buffer, set[Hashable]] = {}  # Of the draws that were read from each buffer.

    def get(self, key: Hashable) -> Repeat | None:
        """Another context may have changed a buffer, which only its generation shows."""
        repeat = self._draws.get(key)
        return repeat if repeat and repeat.generation == generation_of(repeat.buffers) else None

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
