"""The names of objects, which are the program's own: it may use any without asking."""

from __future__ import annotations

from collections.abc import Container
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

SomeObject = TypeVar("SomeObject")


class Names:
    """Hands out unused names, counting up from 1."""

    def __init__(self, used: Container[int]) -> None:
        self._used = used
        self._next = 1
        self.lock: AbstractContextManager[object] = nullcontext()  # A share group may give it a real one.

    def reserve(self, count: int) -> range:
        """Return `count` consecutive names."""
        with self.lock:
            first = name = self._next
            while name < first + count:
                if name in self._used:
                    first = name + 1
                name += 1
            self._next = name
        return range(first, name)


class Objects(dict[int, SomeObject]):
    """The objects of one kind, by name."""

    def __init__(self) -> None:
        super().__init__()
        self.names = Names(self)
