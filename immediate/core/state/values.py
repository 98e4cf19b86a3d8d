"""The values of the state table, and a note of what must be worked out again because they changed."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.draw.causes import STATE_CHANGED, Cause, Causes
from immediate.core.state.table import DEFAULTS, VARIABLES, Key, Variable, offset, offsets, switch_places
from immediate.errors import image_unit_only
from immediate.generated.constants import GL_ACTIVE_TEXTURE, GL_TEXTURE0
from immediate.memory import doubles_of, longs_of, signed_shorts_of

# Bits of State.dirty. Each part of the pipeline has one more, from FIRST_PART up.
MODELVIEW_CHANGED = 1
MATERIAL_CHANGED = 2
PROGRAM_CHANGED = 4  # The buffers or textures that it may read.
UNIFORMS_CHANGED = 8  # Only the values of its plain uniforms.
FIRST_PART = 16

ACTIVE_TEXTURE_OFFSET = cython.declare(cython.int, offset(GL_ACTIVE_TEXTURE))


@cython.final
@cython.cclass
class State:
    array: Any
    values: cython.p_double
    bits: cython.p_longlong  # The same memory.
    affects_array: Any
    affects: cython.p_longlong  # For each value, the dirty bits that a change sets.
    switches_array: Any
    switches: cython.p_short  # See state.table.switch_places.
    dirty: cython.longlong
    breaking: cython.longlong  # The dirty bits that may end a draw call.
    causes: Causes
    blamed: list[Any]  # For each value that has one of those bits, the cause of its last change.
    last_cause: Cause
    journal: list[Any] | None  # While a command is watched: each offset and value that it sets, unless it reads any.

    def __init__(self) -> None:
        self.array = np.array(DEFAULTS, np.float64)
        self.values = doubles_of(self.array)
        self.bits = longs_of(self.array)
        self.affects_array = np.zeros(len(DEFAULTS), np.int64)
        self.affects = longs_of(self.affects_array)
        self.switches_array = switch_places()
        self.switches = signed_shorts_of(self.switches_array)
        self.dirty = self.breaking = 0
        self.causes = Causes()
        self.last_cause = self.causes.named("", STATE_CHANGED, "", 0)
        self.blamed = [self.last_cause] * len(DEFAULTS)
        self.journal = None

    def watch(self, keys: Sequence[Key], bit: cython.longlong) -> Any:
        """Set `bit` now and whenever one of the keys changes. Return the offsets of their values."""
        watched = offsets([VARIABLES[key] for key in keys])
        self.affects_array[watched] |= bit
        self.dirty |= bit
        return watched

    @cython.ccall
    @cython.inline
    def put(self, place: cython.int, value: cython.double) -> None:
        if self.values[place] != value:
            self.values[place] = value
            self.touch(place, 1)

    @cython.cfunc
    @cython.inline
    def touch(self, place: cython.int, count: cython.int) -> None:
        """Note a change to some values of one variable."""
        self.dirty |= self.affects[place]
        if self.affects[place] & self.breaking:
            self.blame(place, count)

    @cython.ccall
    def blame(self, place: cython.int, count: cython.int) -> None:
        """Hold the call in progress to account for the draw call that may follow, and for some values."""
        i: cython.int
        self.last_cause = self.causes.here(STATE_CHANGED)
        for i in range(place, place + count):
            self.blamed[i] = self.last_cause

    def set(self, key: Key, *values: Any) -> None:
        variable = VARIABLES[key]
        assert len(values) == variable.size
        self.set_from(variable.offset, values)

    @cython.ccall
    def set_from(self, place: cython.int, values: tuple[Any, ...]) -> None:
        for value in values:
            self.put(place, value)
            if self.journal is not None:
                self.journal.append((place, self.values[place]))
            place += 1

    @cython.ccall
    def gather(self, places: Any) -> Any:
        """Return the bytes of the values at an array of offsets."""
        if not cython.compiled:
            return self.array.take(places).tobytes()
        where: cython.p_longlong = longs_of(places)
        gathered = bytearray(8 * len(places))
        numbers: cython.p_double = doubles_of(gathered)
        i: cython.Py_ssize_t
        for i in range(len(places)):
            numbers[i] = self.values[where[i]]
        return gathered

    @cython.ccall
    def restore(self, places: Any, gathered: Any) -> None:
        """Set the values at an array of offsets from what `gather` gave."""
        where: cython.p_longlong = longs_of(places)
        numbers: cython.p_double = doubles_of(gathered)
        i: cython.Py_ssize_t
        assert len(gathered) == 8 * len(places)
        if cython.compiled:
            for i in range(len(places)):
                self.put(where[i], numbers[i])
        else:
            for i in np.flatnonzero(self.array[places] != np.frombuffer(gathered)).tolist():
                self.put(where[i], numbers[i])

    def get(self, key: Key) -> list[float]:
        self.journal = None
        variable = VARIABLES[key]
        return list(self.array[variable.offset : variable.offset + variable.size].tolist())

    def integer(self, key: Key) -> int:
        self.journal = None
        return int(self.values[VARIABLES[key].offset])

    @cython.ccall
    @cython.inline
    @cython.exceptval(check=False)
    def active_unit(self) -> cython.int:
        """Return the active texture unit's enum."""
        return cython.cast(cython.int, self.values[ACTIVE_TEXTURE_OFFSET])

    @cython.ccall
    def find(self, enum: Any) -> Variable | None:
        """Look up a glGet enum, on the active texture unit if each unit has its own."""
        variable = VARIABLES.get(enum) or VARIABLES.get((self.active_unit(), enum))
        if variable is None and (GL_TEXTURE0, enum) in VARIABLES:
            raise image_unit_only()
        return variable
