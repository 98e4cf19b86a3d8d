"""An old object and a moderngl object that have the same storage in the driver, and how long that lives.

Python's references decide. The old object holds its twins, the moderngl object holds its `Share`, and each of those
holds the `Claim` on the storage. So the storage is deleted when both sides have let go.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable
from typing import Any

import moderngl

from immediate.canvas.modern.guests import Guest
from immediate.core.objects.names import Objects


class Claim:
    """Something is deleted once nothing refers to this. `otherwise` runs instead if the guest has ended by then."""

    def __init__(
        self, guest: Guest, deletion: Callable[[], object], otherwise: Callable[[], object] = lambda: None
    ) -> None:
        self._guest, self._deletion, self._otherwise = guest, deletion, otherwise

    def __del__(self) -> None:
        if self._guest.ended:
            self._otherwise()
        else:
            self._guest.discard(self._deletion)


class Share:
    """What a moderngl object has of the old side."""

    def __init__(self, claim: Claim | None) -> None:
        self.claim = claim
        self.twins: weakref.WeakSet[Twin] = weakref.WeakSet()
        self.names: list[Claim] = []  # On the old names that were made for it.


def share_of(modern: Any) -> Share | None:
    return getattr(modern, "_share", None)


def is_released(modern: Any) -> bool:
    return modern is None or isinstance(modern.mglo, moderngl.InvalidObject)


class Twin:
    """Keeps the two alike. The old object keeps a moderngl object that was made for it, but not the reverse."""

    def __init__(self, guest: Guest, old: Any, modern: Any, made_for_old: bool) -> None:
        self.guest, self.claim = guest, modern._share.claim
        self.old: Callable[[], Any] = weakref.ref(old)
        self.modern: Callable[[], Any] = weakref.ref(modern)
        self._kept = modern if made_for_old else None
        modern._share.twins.add(self)
        old.twins = [*(twin for twin in old.twins or () if not is_released(twin.modern())), self]

    def outdate(self, old: object) -> None:
        """Hear that the old object has changed, on any thread."""
        if not self.guest.ended:
            self.guest.outdated[self] = old

    def follow_old(self) -> None:
        """Let moderngl see what has become of the old object."""

    def follow_modern(self, start: int = 0, size: int = -1) -> None:
        """Let the old side see what moderngl has done: to a buffer's bytes, or to a texture's parameters."""


def twins_in(guest: Guest, old: Any) -> list[Any]:
    return [twin for twin in old.twins or () if twin.guest is guest and not is_released(twin.modern())]


def name_in(named: Objects[Any], modern: Any) -> int | None:
    """Return the old name that a moderngl object has among these objects."""
    olds: list[Any] = [twin.old() for twin in share.twins] if (share := share_of(modern)) else []
    pairs = [(int(old.name), old) for old in olds if old is not None]
    return next((name for name, old in pairs if named.get(name) is old), None)


def give_name(guest: Guest, named: Objects[Any], old: Any, modern: Any, delete: Callable[[Any], object]) -> int:
    """Let an old object that was made for a moderngl object have its name for as long as that lasts."""
    name, held = old.name, weakref.ref(old)
    named[name] = old

    def deletion() -> None:
        if (found := held()) is not None and named.get(name) is found:
            delete(found)

    modern._share.names.append(Claim(guest, deletion))
    return int(name)
