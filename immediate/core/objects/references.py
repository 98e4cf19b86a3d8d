"""How a context holds on to the textures, samplers and display lists of its share group.

A binding in the state table is a number, but it must act as a reference: an object that another context deletes lives
on where it is bound, while its name may go to a new one. So each context looks bindings up in a *view* of its own. When
it hears of a deletion, it moves the object, and its bindings, from the name to an *alias* that no program can give.
Only the context's own thread does that, between two of its steps.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import Any

import cython

from immediate.binding.arguments import Array
from immediate.core.objects.names import Objects
from immediate.core.objects.share_group import ShareGroup
from immediate.core.objects.textures import Texture, default_textures
from immediate.core.state.table import BINDINGS, IMAGE_UNIT_NAMES, VARIABLES, offsets
from immediate.core.state.values import State
from immediate.generated import constants as gl
from immediate.memory import as_key, likely, longs_of

_NAME_LIMIT = cython.declare(cython.longlong, 1 << 32)  # An alias is the name plus a multiple of this.
_MOST_MULTIPLES = 1048576  # The state table's doubles hold no larger alias exactly.


def _places(bindings: Iterable[int]) -> Array:
    return offsets([VARIABLES[unit, binding] for binding in bindings for unit in IMAGE_UNIT_NAMES])


TEXTURE_PLACES = _places(BINDINGS.values())
_FIRST_PLACES = cython.declare(dict, {target: n * len(IMAGE_UNIT_NAMES) for n, target in enumerate(BINDINGS)})


@cython.final
@cython.cclass
class View:
    """The objects of one kind that a context has used. `places` are those of their bindings in the state table."""

    group: ShareGroup
    named: Objects[Any]
    state: State
    places_array: Any
    places: cython.p_longlong
    units: cython.int  # That can hold one.
    objects: dict[int, Any]  # By name or alias.
    last_key: cython.longlong  # What `look_up` last found there, or 0.
    last_found: Any
    aliases: dict[Any, int]
    multiple: cython.longlong
    lost_names: cython.longlong  # How many it has lost so far.

    def __init__(self, group: ShareGroup, named: Objects[Any], state: State, places: Array) -> None:
        self.group, self.named, self.state = group, named, state
        self.places_array, self.places = places, longs_of(places)
        self.units = min(len(places), len(IMAGE_UNIT_NAMES))
        self.objects, self.aliases, self.multiple, self.lost_names = {}, {}, 0, 0
        self.last_key, self.last_found = 0, None

    @cython.cfunc
    @cython.inline
    def look_up(self, key: cython.longlong) -> Any:
        """Return an object that is in the view. Programs set one parameter after another on the same one."""
        if not likely(key == self.last_key):
            self.last_found = self.objects[as_key(key)]
            self.last_key = key
        return self.last_found

    @cython.cfunc
    def remove(self, key: Any) -> None:
        self.last_key, self.last_found = 0, None
        del self.objects[key]

    @cython.ccall
    def fetch(self, name: Any, new: Any = None) -> Any:
        """Bring an object into the view, and return it or None. If the name is not in use, the `new` one gets it."""
        with self.group.lock:
            found = self.named.get(name) if new is None else self.named.setdefault(name, new)
            return None if found is None else self.objects.setdefault(name, found)

    @cython.cfunc
    @cython.inline
    def first_place(self, bound: Any) -> cython.int:
        """Return where the places start at which the units can hold an object."""
        return _FIRST_PLACES[cython.cast(Texture, bound).target] if isinstance(bound, Texture) else 0

    @cython.cfunc
    def is_bound(self, bound: Any, key: cython.double) -> cython.bint:
        first: cython.int = self.first_place(bound)
        found: cython.bint = False
        at: cython.int
        for at in range(first, first + self.units):
            found |= self.state.values[self.places[at]] == key
        return found

    @cython.cfunc
    def rebind(self, bound: Any, key: cython.double, new_key: cython.double) -> None:
        first: cython.int = self.first_place(bound)
        at: cython.int
        for at in range(first, first + self.units):
            if self.state.values[self.places[at]] == key:
                self.state.put(self.places[at], new_key)

    @cython.cfunc
    def drop_name(self, name: Any, deleted: Any) -> cython.bint:
        """Forget the name of a deleted object, and say whether it was in the view."""
        if self.objects.get(name) is not deleted:
            return False
        self.remove(name)
        self.lost_names += 1
        return True

    @cython.cfunc
    def lose_name(self, name: Any, deleted: Any) -> None:
        with self.group.lock:
            if self.drop_name(name, deleted) and self.units:
                alias = self.aliases[deleted] = self.unused_alias(name)
                self.objects[alias] = deleted
                self.rebind(deleted, name, alias)

    @cython.cfunc
    def unused_alias(self, name: cython.longlong) -> Any:
        while True:
            self.multiple = self.multiple % _MOST_MULTIPLES + 1
            alias = name + self.multiple * _NAME_LIMIT
            if alias not in self.objects:
                return alias

    @cython.cfunc
    def drop_unbound(self) -> list[Any]:
        """Let go of the deleted objects that are no longer bound, and return them."""
        unbound = [each for each, alias in self.aliases.items() if not self.is_bound(each, alias)]
        for deleted in unbound:
            self.remove(self.aliases.pop(deleted))
        return unbound


@cython.final
@cython.cclass
class References:
    group: ShareGroup
    textures: View
    samplers: View
    lists: View
    # The deletions that are yet to be followed: before the calls that C code has queued, and after them.
    early: deque[tuple[View, int, Any]]
    late: deque[tuple[View, int, Any]]

    def __init__(self, group: ShareGroup, state: State) -> None:
        self.group = group
        self.textures = View(group, group.textures, state, TEXTURE_PLACES)
        self.textures.objects.update(default_textures(list(BINDINGS)))
        self.samplers = View(group, group.samplers, state, _places([gl.GL_SAMPLER_BINDING]))
        self.lists = View(group, group.lists, state, _places([]))
        self.early, self.late = deque(), deque()

    @cython.cfunc
    def hear(self, named: Objects[Any], name: Any, deleted: Any, queued: cython.bint) -> cython.bint:
        """Note a deletion, if it concerns this context, and say so. A call that is `queued` may name the object."""
        view: View = self.textures if named is self.textures.named else self.samplers
        if named is self.lists.named:
            view = self.lists
        if queued:
            view.objects.setdefault(name, deleted)
        concerned: cython.bint = view.objects.get(name) is deleted
        if concerned:
            (self.late if queued else self.early).append((view, name, deleted))
        return concerned

    @cython.cfunc
    def follow(self, deletions: deque[tuple[View, int, Any]]) -> None:
        view: View
        while deletions:
            view, name, deleted = deletions.popleft()
            view.lose_name(name, deleted)

    @cython.cfunc
    def key_of(self, texture: Texture) -> cython.longlong:
        """Return the name or alias under which a texture is in the view, or 0."""
        view: View = self.textures
        return texture.name if view.objects.get(texture.name) is texture else view.aliases.get(texture, 0)

    @cython.cfunc
    def tidy(self) -> cython.bint:
        """Let go of what is deleted and unbound, which no pending draw may use. Say whether any is left."""
        self.samplers.drop_unbound()
        for texture in self.textures.drop_unbound():
            self.group.collect(texture)
        return bool(self.textures.aliases or self.samplers.aliases)
