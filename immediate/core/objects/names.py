"""The names of objects, which are the program's own: it may use any without asking."""

from __future__ import annotations

from collections.abc import Container
from contextlib import AbstractContextManager
from typing import TypeVar

import cython

SomeObject = TypeVar("SomeObject")


@cython.final
@cython.cclass
class NoLock:
    """Stands in for the lock of a share group that has one member."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        pass


@cython.final
@cython.cclass
class Names:
    """Hands out unused names, counting up from 1."""

    _used: Container[int]
    _next: cython.longlong
    lock: AbstractContextManager[object]  # A share group may give it a real one.

    def __init__(self, used: Container[int]) -> None:
        self._used = used
        self._next = 1
        self.lock = NoLock()

    @cython.ccall
    def reserve(self, count: cython.longlong) -> range:
        """Return `count` consecutive names."""
        first: cython.longlong
        name: cython.longlong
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
        self.labels: dict[int, str] = {}  # Deleting an object must drop its label, if its name can be used again.

    def is_free(self, name: int) -> bool:
        """Say whether a name has been neither handed out nor bound."""
        return name >= self.names._next and name not in self
