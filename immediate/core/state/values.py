"""The values of the state table, and a note of what must be worked out again because they changed."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.binding.arguments import clamp
from immediate.core.draw.causes import STATE_CHANGED, Cause, Causes
from immediate.core.state.journal import ATTRIBUTE_STACK_DEPTH, GROUPS_ARRAY, Journal
from immediate.core.state.places import UNIT_PLACES, place_of, size_at
from immediate.core.state.table import CLIENT_SHIFT, DEFAULTS, VARIABLES, Key, offset, offsets
from immediate.errors import image_unit_only
from immediate.generated.constants import GL_ACTIVE_TEXTURE, GL_TEXTURE0
from immediate.memory import doubles_from, doubles_of, likely, longs_of, words_of

# Bits of State.dirty. Each part of the pipeline has one more, from FIRST_PART up.
MODELVIEW_CHANGED = 1
MATERIAL_CHANGED = 2
PROGRAM_CHANGED = 4  # The buffers or textures that it may read.
UNIFORMS_CHANGED = 8  # Only the values of its plain uniforms.
COORDINATES_CHANGED = 16  # A texture matrix, or whether a coordinate is generated.
FIRST_PART = 32
CREDITED = 1073741824  # Above all the parts. A tool wants to know which line makes the value.

_NOBODY = 0  # The number of the cause that names no call.
LOGGED_CHANGES = 256
CHANGE_SHIFT = 8  # A logged change has the first value's offset above this many bits, and the count of values in them.

ACTIVE_TEXTURE_OFFSET = cython.declare(cython.int, offset(GL_ACTIVE_TEXTURE))
# For each value, the offset of its variable.
_FIRST_OFFSETS = np.array([0] + [each.offset for each in VARIABLES.values() for _ in range(each.size)], np.int64)


@cython.final
@cython.cclass
class State:
    array: Any
    values: cython.p_double
    bits: cython.p_longlong  # The same memory.
    affects_array: Any
    affects: cython.p_longlong  # For each value, the dirty bits that a change sets.
    dirty: cython.longlong
    breaking: cython.longlong  # The dirty bits that may end a draw call.
    causes: Causes
    blamed_array: Any
    blamed: cython.p_uint  # For each value that has one of those bits, the number of the cause of its last change.
    last_blamed: cython.int
    makers_array: Any
    makers: cython.p_uint  # See `credit_makers`.
    first_offsets: cython.p_longlong
    pushed_makers: list[Any] | None  # The same, as each push of either journal found them.
    changes_array: Any
    changes: cython.p_longlong  # A ring of the last of those changes.
    change_count: cython.longlong
    journal: Journal
    client_journal: Journal
    pushes: cython.int  # Open ones, in both.

    def __init__(self) -> None:
        self.array = np.array(DEFAULTS, np.float64)
        self.values = doubles_of(self.array)
        self.bits = longs_of(self.array)
        self.affects_array = np.zeros(len(DEFAULTS), np.int64)
        self.affects = longs_of(self.affects_array)
        self.dirty = self.breaking = 0
        self.causes = Causes()
        self.last_blamed = self.causes.named("", STATE_CHANGED, "", 0)
        assert self.last_blamed == _NOBODY
        self.blamed_array = np.full(len(DEFAULTS), self.last_blamed, np.uint32)
        self.blamed = words_of(self.blamed_array)
        self.makers_array, self.pushed_makers = self.blamed_array.copy(), None
        self.makers, self.first_offsets = words_of(self.makers_array), longs_of(_FIRST_OFFSETS)
        self.changes_array = np.zeros(LOGGED_CHANGES, np.int64)
        self.changes, self.change_count = longs_of(self.changes_array), 0
        self.journal, self.client_journal, self.pushes = Journal(), Journal(), 0

    def watch(self, keys: Sequence[Key], bit: cython.longlong) -> Any:
        """Set `bit` now and whenever one of the keys changes. Return the offsets of their values."""
        watched = offsets([VARIABLES[key] for key in keys])
        self.affects_array[watched] |= bit
        self.dirty |= bit
        return watched

    def credit_makers(self) -> None:
        """From now on, have `makers` hold the number of the cause that made each variable, at its offset.

        A pop makes nothing: it brings back the maker with the value.
        """
        self.affects_array |= CREDITED
        self.pushed_makers = [None] * (2 * ATTRIBUTE_STACK_DEPTH)
        self.causes.pushes = {}

    @cython.ccall
    @cython.inline
    def put(self, place: cython.int, value: cython.double) -> None:
        if self.values[place] != value:
            if not likely(not self.pushes):
                self.note_values(place, 1)
            self.values[place] = value
            self.touch(place, 1)

    @cython.cfunc
    @cython.inline
    def put_two(self, place: cython.int, value: cython.double, other: cython.int, its_value: cython.double) -> None:
        """As `put` twice, but the call that is to blame is found only once."""
        changes: cython.longlong = self.change_count
        self.put(place, value)
        if self.values[other] != its_value:
            if self.pushes:
                self.note_values(other, 1)
            self.values[other] = its_value
            if self.change_count == changes or not self.affects[other] & self.breaking:
                self.touch(other, 1)
            else:
                self.dirty |= self.affects[other]
                self.log_change(other, 1)

    @cython.cfunc
    @cython.inline
    def touch(self, place: cython.int, count: cython.int) -> cython.longlong:
        """Note a change to some values of one variable. Return the bits of `breaking` that it has."""
        affected: cython.longlong = self.affects[place]
        self.dirty |= affected
        affected &= self.breaking
        if affected:
            self.blame(place, count)
        return affected

    @cython.ccall
    @cython.boundscheck(False)
    @cython.wraparound(False)
    def blame(self, place: cython.int, count: cython.int) -> None:
        """Hold the call in progress to account for the draw call that may follow, and for some values."""
        if self.causes.drawing or self.pushed_makers is not None:
            self.find_blamed()
        else:  # The flush accounts for a batch's first draw call.
            self.last_blamed = _NOBODY
        if likely(count != 0):
            self.log_change(place, count)

    @cython.cfunc
    def find_blamed(self) -> None:
        self.last_blamed = self.causes.number_here(STATE_CHANGED)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def log_change(self, place: cython.int, count: cython.int) -> cython.void:
        """Note a change that `last_blamed` has made."""
        i: cython.int
        number: cython.int = self.last_blamed
        blamed: cython.p_uint = self.blamed
        blamed[place] = number
        for i in range(0 if likely(count == 1) else count):
            blamed[place + i] = number
        self.changes[self.change_count & LOGGED_CHANGES - 1] = place << CHANGE_SHIFT | count
        self.change_count += 1
        if not likely(not self.affects[place] & CREDITED):
            self.makers[self.first_offsets[place]] = number

    @cython.ccall
    @cython.inline
    def cause_of(self, place: cython.int = -1) -> Cause:
        """Return what last changed a value, or any value."""
        return cython.cast(Cause, self.causes.numbered[self.last_blamed if place < 0 else self.blamed[place]])

    def set(self, key: Key, *values: Any) -> None:
        variable = VARIABLES[key]
        assert len(values) == variable.size
        for place, value in enumerate(values, variable.offset):
            self.put(place, value)

    @cython.cfunc
    @cython.inline
    def store(self, name: cython.int, value: cython.double) -> None:
        """As `set`, for one number that glGet knows by this enum."""
        self.put(place_of(name), value)

    @cython.cfunc
    @cython.inline
    def store_both(self, name: cython.int, value: cython.double, other: cython.int, its_value: cython.double) -> None:
        """The same, for two variables."""
        self.put_two(place_of(name), value, place_of(other), its_value)

    @cython.cfunc
    @cython.inline
    def store_two(self, name: cython.int, first: cython.double, second: cython.double) -> None:
        self.put_two(place_of(name), first, place_of(name) + 1, second)

    @cython.cfunc
    def store_four(
        self, name: cython.int, a: cython.double, b: cython.double, c: cython.double, d: cython.double
    ) -> None:
        self.put_four(place_of(name), a, b, c, d)

    @cython.cfunc
    @cython.inline
    def put_four(
        self, place: cython.int, a: cython.double, b: cython.double, c: cython.double, d: cython.double
    ) -> None:
        """Set a variable that has four values."""
        values: cython.p_double = self.values
        if values[place] != a or values[place + 1] != b or values[place + 2] != c or values[place + 3] != d:
            if self.pushes:
                self.note_values(place, 4)
            values[place], values[place + 1], values[place + 2], values[place + 3] = a, b, c, d
            self.touch(place, 4)

    @cython.cfunc
    def put_all(self, place: cython.int, numbers: cython.p_double) -> None:
        """Set all the values of the variable at an offset."""
        i: cython.int
        for i in range(size_at(place)):
            self.put(place + i, numbers[i])

    @cython.cfunc
    def put_color(self, place: cython.int, numbers: cython.p_double) -> None:
        """The same, for a colour that is clamped."""
        i: cython.int
        for i in range(4):
            self.put(place + i, clamp(numbers[i]))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def number(self, name: cython.int) -> cython.double:
        return self.values[place_of(name)]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def numbers(self, name: cython.int) -> cython.p_double:
        """Return a variable's own values. Writing them sets no dirty bit, and needs `note_values` first."""
        return doubles_from(self.values, place_of(name))

    @cython.cfunc
    @cython.exceptval(check=False)
    def note_values(self, place: cython.int, count: cython.int) -> cython.void:
        """Let the attribute stacks have some values that are about to change. `put` does this itself."""
        i: cython.int
        for i in range(place, place + count if self.pushes else 0):
            if self.journal.groups[i] >> CLIENT_SHIFT:
                self.client_journal.note(i, self.values[i])
            elif self.journal.groups[i]:
                self.journal.note(i, self.values[i])

    @cython.cfunc
    @cython.inline
    def push(self, journal: Journal) -> None:
        if self.pushed_makers is not None:
            self.pushed_makers[2 * journal.depth + (journal is self.journal)] = self.makers_array.copy()
        journal.push()
        self.pushes += 1

    @cython.cfunc
    def pop(self, journal: Journal, groups: cython.longlong) -> None:
        """Give the values in some groups what they had at the last push."""
        i: cython.int
        for i in range(journal.starts[journal.depth - 1], journal.length):
            if journal.groups[journal.places[i]] & groups:
                self.put(journal.places[i], journal.values[i])
        journal.pop(groups)
        self.pushes -= 1
        if self.pushed_makers is not None:
            pushed = self.pushed_makers[2 * journal.depth + (journal is self.journal)]
            np.copyto(self.makers_array, pushed, where=GROUPS_ARRAY & groups != 0)

    def get(self, key: Key) -> list[float]:
        variable = VARIABLES[key]
        return list(self.array[variable.offset : variable.offset + variable.size].tolist())

    def integer(self, key: Key) -> int:
        return int(self.values[VARIABLES[key].offset])

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def active_unit(self) -> cython.int:
        """Return the active texture unit's enum."""
        return cython.cast(cython.int, self.values[ACTIVE_TEXTURE_OFFSET])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def find(self, name: cython.longlong) -> cython.int:
        """Return the offset for a glGet enum, on the active texture unit if each unit has its own; or 0."""
        place: cython.int = place_of(name) or UNIT_PLACES.find(name, self.active_unit() - GL_TEXTURE0)
        if not place and UNIT_PLACES.find(name, 0):
            raise image_unit_only()
        return place
