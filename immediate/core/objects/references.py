"""How a context holds on to the textures, samplers and display lists of its share group.

A binding in the state table is a number, but it must act as a reference: an object that another context deletes lives
on where it is bound, while its name may go to a new one. So each context looks bindings up in a *view* of its own. When
it hears of a deletion, it moves the object, and its bindings, from the name to an *alias* that no program can give.
Only the context's own thread does that, between two of its steps.
"""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

from immediate.binding.arguments import Array
from immediate.core.objects.names import Objects, SomeObject
from immediate.core.objects.share_group import ShareGroup
from immediate.core.objects.textures import Texture, default_textures
from immediate.core.state.table import BINDINGS, IMAGE_UNIT_NAMES, VARIABLES, offsets
from immediate.generated import constants as gl

if TYPE_CHECKING:
    from immediate.core.state.values import State

NAME_LIMIT = 1 << 32  # An alias is the name plus a multiple of this.


def _places(bindings: Iterable[int]) -> Array:
    return offsets(VARIABLES[unit, binding] for binding in bindings for unit in IMAGE_UNIT_NAMES)


TEXTURE_PLACES, _SAMPLER_PLACES = _places(BINDINGS.values()), _places([gl.GL_SAMPLER_BINDING])


class View(Generic[SomeObject]):
    """The objects of one kind that a context has used. `places` are those of their bindings in the state table."""

    def __init__(self, group: ShareGroup, named: Objects[SomeObject], state: State, places: Array) -> None:
        self._group, self.named, self._state, self._places = group, named, state, places
        self.objects: dict[int, SomeObject] = {}  # By name or alias.
        self.aliases: dict[SomeObject, int] = {}
        self._unused_multiples = itertools.count(NAME_LIMIT, NAME_LIMIT)

    def fetch(self, name: int, make: Callable[[], SomeObject] | None = None) -> SomeObject | None:
        """Bring an object into the view. If the name is not in use, `make` gives it a new one."""
        with self._group.lock:
            if make and name not in self.named:
                self.named[name] = make()
            return self.objects.setdefault(name, self.named[name]) if name in self.named else None

    def places_of(self, key: int) -> Array:
        return self._places[self._state.array[self._places] == key]

    def rebind(self, key: int, new_key: int) -> None:
        for place in self.places_of(key).tolist():
            self._state.put(place, new_key)

    def key_of(self, name: int, sought: SomeObject) -> int:
        """Return the name or alias under which an object is in the view, or 0."""
        return name if self.objects.get(name) is sought else self.aliases.get(sought, 0)

    def lose_name(self, name: int, deleted: SomeObject) -> None:
        with self._group.lock:
            if self.objects.get(name) is deleted:
                del self.objects[name]
                if len(self._places):
                    alias = self.aliases[deleted] = name + next(self._unused_multiples)
                    self.objects[alias] = deleted
                    self.rebind(name, alias)

    def drop_unbound(self) -> list[SomeObject]:
        """Let go of the deleted objects that are no longer bound, and return them."""
        unbound = [deleted for deleted, alias in self.aliases.items() if not len(self.places_of(alias))]
        for deleted in unbound:
            del self.objects[self.aliases.pop(deleted)]
        return unbound


class Deletion(NamedTuple):
    view: View[Any]
    name: int
    deleted: Any


class References:
    def __init__(self, group: ShareGroup, state: State) -> None:
        self._group = group
        self.textures = View(group, group.textures, state, TEXTURE_PLACES)
        self.textures.objects.update(default_textures(list(BINDINGS)))
        self.samplers = View(group, group.samplers, state, _SAMPLER_PLACES)
        self.lists = View(group, group.lists, state, _places([]))
        # The deletions that are yet to be followed: before the calls that C code has queued, and after them.
        self.early: deque[Deletion] = deque()
        self.late: deque[Deletion] = deque()

    def hear(self, named: Objects[Any], name: int, deleted: object, queued: bool) -> bool:
        """Note a deletion, if it concerns this context, and say so. A call that is `queued` may name the object."""
        views: tuple[View[Any], ...] = (self.textures, self.samplers, self.lists)
        view = next(each for each in views if each.named is named)
        if queued:
            view.objects.setdefault(name, deleted)
        if concerned := view.objects.get(name) is deleted:
            (self.late if queued else self.early).append(Deletion(view, name, deleted))
        return concerned

    def follow(self, deletions: deque[Deletion]) -> None:
        while deletions:
            view, name, deleted = deletions.popleft()
            view.lose_name(name, deleted)
            if view is not self.lists:
                deleted.generation += 1  # What was derived from the name must not serve the next object that has it.

    def holds(self, texture: Texture, has_pending_draws: Callable[[], bool]) -> bool:
        # In this order, since the context's own thread may draw and unbind in between.
        key = self.textures.key_of(texture.name, texture)
        return bool(key and (len(self.textures.places_of(key)) or has_pending_draws()))

    def tidy(self) -> bool:
        """Let go of what is deleted and unbound, which no pending draw may use. Say whether any is left."""
        self.samplers.drop_unbound()
        for texture in self.textures.drop_unbound():
            self._group.collect(texture)
        return bool(self.textures.aliases or self.samplers.aliases)
