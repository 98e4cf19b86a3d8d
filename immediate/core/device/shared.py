"""The driver's side of a share group: objects that outlive the native context that made them."""

from collections import deque
from collections.abc import Iterable
from typing import Any

import cython

from immediate.core.device.driver import Handle
from immediate.core.device.driver_objects import DriverObjects

# The kinds that a driver does not share. They end with their native context, and no other can delete them.
_CONTAINERS = ("Framebuffers", "VertexArrays", "Queries")


@cython.final
@cython.cclass
class SharedStorage:
    """Needs no native context: what is to be deleted waits for the next member that uses the driver."""

    owned: set[Handle]
    textures: dict[int, Any]  # On OpenGL ES, what each has: see embedded/levels.py.
    garbage: Any
    generation: cython.longlong  # Counts the changes after which a member must bind its textures again.

    def __init__(self) -> None:
        self.owned, self.textures = set(), {}
        self.garbage = deque()
        self.generation = 0

    def discard(self, handles: Iterable[Handle]) -> None:
        for handle in list(handles):
            self.owned.discard(handle)
            if handle[0] not in _CONTAINERS:
                self.garbage.append(handle)

    def collect(self, objects: DriverObjects) -> None:
        """Delete the garbage. Several threads may do so at once."""
        while True:
            try:
                kind, name = self.garbage.popleft()
            except IndexError:
                return
            if kind == "Textures":  # First, since the driver may give the name to a new one at once.
                self.generation += 1
                self.textures.pop(name, None)
            objects.delete(kind, name)
