"""Let a command whose body is plain Python serve its commonest calls without running that body.

The body stays the one statement of the command's rules: a shortcut takes only the calls that it is sure of.
Only the compiled path has them.
"""

from typing import Any

import cython
import numpy as np

from immediate.binding.numbers import plain_matrix, plain_number, plain_vector
from immediate.core.objects.textures import UNFILTERED
from immediate.core.operations import BINDING_OFFSETS
from immediate.core.state.context import Context
from immediate.core.state.derived import scrambled
from immediate.core.state.pipelines import POINT_SIZE_OFFSET
from immediate.core.state.table import offset
from immediate.core.state.values import State
from immediate.errors import leniency
from immediate.generated.constants import GL_LINE_WIDTH, GL_TEXTURE0
from immediate.memory import doubles_of

if cython.compiled:
    from cython.cimports.libc.string import memcmp, memcpy, memset

# What a Setting remembers of one call, in doubles: the key, whether the call was made under the stand-in's
# leniency, the number of writes, and an offset and a value for each.
KEY_LENGTH = 8
MOST_WRITES = 7
ENTRY_LENGTH = 24
ENTRIES = 128

LINE_WIDTH_OFFSET = cython.declare(cython.int, offset(GL_LINE_WIDTH))
LINE_BREADTH_OFFSET = cython.declare(cython.int, offset("line breadth"))


@cython.cclass
class Shortcut:
    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        """Carry out a call that has the right number of arguments, or change nothing and return False."""
        return False

    @cython.cfunc
    def learn(self, context: Context, unit: cython.int, arguments: tuple[Any, ...]) -> None:
        """Hear that the body has served a call, which found `unit` active. The state's journal says what it did."""


@cython.final
@cython.cclass
class Setting(Shortcut):
    """For a command that only sets values in the state table. A call that it has seen before sets them again."""

    entries_array: Any
    entries: cython.p_double

    @cython.cfunc
    @cython.exceptval(check=False)
    def place_of(self, unit: cython.int, arguments: tuple[Any, ...], key: cython.p_double) -> cython.int:
        """Write a call's key, and return where its entry starts; or -1 if its arguments are not plain."""
        count: cython.int = len(arguments)
        mixed: cython.ulonglong = 0
        bits: cython.ulonglong = 0
        i: cython.int
        if not 0 < count <= KEY_LENGTH - 4:
            return -1
        memset(key, 0, 8 * KEY_LENGTH)
        key[0] = unit  # Never 0, so no key is that of an unused entry.
        for i in range(count):
            key[2 + i] = plain_number(arguments[i])
        if key[1 + count] != key[1 + count] and count < 4:
            key[1] = plain_vector(arguments[count - 1], 4, cython.address(key[1 + count]))
        for i in range(KEY_LENGTH):
            if key[i] != key[i]:
                return -1
            memcpy(cython.address(bits), cython.address(key[i]), 8)
            mixed = 31 * mixed + (bits ^ bits >> 32)
        return (scrambled(mixed, 0) >> 32) % ENTRIES * ENTRY_LENGTH

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        key = cython.declare(cython.double[KEY_LENGTH])
        place: cython.int = self.place_of(context.state.active_unit(), arguments, key)
        if place < 0 or self.entries_array is None:
            return False
        entry: cython.p_double = cython.address(self.entries[place])
        if memcmp(entry, key, 8 * KEY_LENGTH) or (entry[KEY_LENGTH] and not leniency.on):
            return False
        i: cython.int
        for i in range(cython.cast(cython.int, entry[KEY_LENGTH + 1])):
            context.state.put(cython.cast(cython.int, entry[KEY_LENGTH + 2 + 2 * i]), entry[KEY_LENGTH + 3 + 2 * i])
        return True

    @cython.cfunc
    def learn(self, context: Context, unit: cython.int, arguments: tuple[Any, ...]) -> None:
        key = cython.declare(cython.double[KEY_LENGTH])
        place: cython.int = self.place_of(unit, arguments, key)
        journal: list[Any] | None = context.state.journal
        if place < 0 or journal is None or len(journal) > MOST_WRITES:
            return
        if self.entries_array is None:
            self.entries_array = np.zeros(ENTRIES * ENTRY_LENGTH)
            self.entries = doubles_of(self.entries_array)
        entry: cython.p_double = cython.address(self.entries[place])
        i: cython.int
        memcpy(entry, key, 8 * KEY_LENGTH)
        entry[KEY_LENGTH], entry[KEY_LENGTH + 1] = leniency.on, len(journal)
        for i in range(len(journal)):
            entry[KEY_LENGTH + 2 + 2 * i], entry[KEY_LENGTH + 3 + 2 * i] = journal[i]


@cython.ccall
def set_size(state: State, of_lines: cython.bint, size: cython.double) -> None:
    if of_lines:
        state.put(LINE_WIDTH_OFFSET, size)
        state.put(LINE_BREADTH_OFFSET, (size > 1) + (size >= 1.5))
    else:
        state.put(POINT_SIZE_OFFSET, size)


@cython.final
@cython.cclass
class Size(Shortcut):
    """For glPointSize and glLineWidth, whose values may never repeat."""

    of_lines: cython.bint

    def __init__(self, of_lines: cython.bint) -> None:
        self.of_lines = of_lines

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        size: cython.double = plain_number(arguments[0])
        if size > 0:
            set_size(context.state, self.of_lines, size)
        return size > 0


@cython.final
@cython.cclass
class WholeMatrix(Shortcut):
    """For glLoadMatrix and glMultMatrix."""

    load: cython.bint
    transposed: cython.bint

    def __init__(self, load: cython.bint, transposed: cython.bint) -> None:
        self.load, self.transposed = load, transposed

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        numbers = cython.declare(cython.double[16])
        row: cython.int
        column: cython.int
        if not plain_matrix(arguments[0], numbers):
            return False
        for row in range(4 * self.transposed):
            for column in range(row):
                numbers[4 * row + column], numbers[4 * column + row] = (
                    numbers[4 * column + row],
                    numbers[4 * row + column],
                )
        if self.load:
            context.matrix_stack().load_from(numbers)
        else:
            context.matrix_stack().multiply_by(numbers)
        return True


@cython.final
@cython.cclass
class SameTextureParameter(Shortcut):
    """For glTexParameteri and glTexParameterf, which programs repeat after each glBindTexture."""

    @cython.cfunc
    def serve(self, context: Context, arguments: tuple[Any, ...]) -> cython.bint:
        target, name, value = arguments
        if not (isinstance(target, int) and isinstance(name, int) and isinstance(value, int)) or target in UNFILTERED:
            return False
        offsets: list[Any] | None = BINDING_OFFSETS.get(target)
        if offsets is None:
            return False
        place: cython.int = offsets[context.state.active_unit() - GL_TEXTURE0]
        texture = context.textures[cython.cast(cython.longlong, context.state.values[place]) or -target]
        present: tuple[Any, ...] | None = texture.parameters.get(name)
        return present is not None and len(present) == 1 and present[0] == value
