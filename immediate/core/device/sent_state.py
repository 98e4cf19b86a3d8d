"""Send the driver those rows of state_rows.py whose values it does not have yet."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.device.state_rows import (
    ABSENT,
    BLENDING,
    COLOR_MASKS,
    SWITCH,
    StateRow,
    function_for,
    keys_of,
    places_of,
)
from immediate.generated import constants as gl
from immediate.generated.driver_functions import FUNCTION_NUMBERS, Functions
from immediate.glsl.layout import DRAW_BUFFERS
from immediate.memory import doubles_of, longs_of

# In place of a function's number.
SWITCH_ROW = -1
BLENDING_ROW = -2
COLOR_MASKS_ROW = -3
ABSENT_ROW = -4
NO_FIRST_ARGUMENT = -1
MOST_DRIVER_ARGUMENTS = 5
UNKNOWN_VALUE = cython.declare(cython.double, float("nan"))  # It differs from every value.


@cython.final
@cython.cclass
class SentState:
    """Some rows, and the values that the driver has for them, laid end to end."""

    functions: Functions
    places: dict[Any, Any]  # By key.
    size: cython.int
    held_array: Any
    held: cython.p_double
    rows_array: Any
    rows: cython.p_longlong  # For each value: its row's function, first argument, first value and end.
    arguments_array: Any
    arguments: cython.p_double
    # The last sending began each of its rows from a value in this range.
    first_sent: cython.int
    end_sent: cython.int

    def __init__(self, functions: Functions, rows: Sequence[StateRow]) -> None:
        self.functions = functions
        self.places = places_of(keys_of(rows))
        numbers = {SWITCH: SWITCH_ROW, BLENDING: BLENDING_ROW, COLOR_MASKS: COLOR_MASKS_ROW, ABSENT: ABSENT_ROW}
        numbers |= FUNCTION_NUMBERS
        described = []
        for row in rows:
            start, end = self.places[row.keys[0]].start, self.places[row.keys[-1]].stop
            first = NO_FIRST_ARGUMENT if row.first is None else row.first
            described += [(numbers[function_for(row, functions.driver.capabilities)], first, start, end)] * (
                end - start
            )
        self.size = len(described)
        self.rows_array = np.array(described, np.int64)
        self.rows = longs_of(self.rows_array)
        self.held_array = np.empty(self.size)
        self.held = doubles_of(self.held_array)
        self.arguments_array = np.zeros(MOST_DRIVER_ARGUMENTS)
        self.arguments = doubles_of(self.arguments_array)
        self.forget()

    @cython.cfunc
    def forget(self) -> None:
        i: cython.Py_ssize_t
        for i in range(self.size):
            self.held[i] = UNKNOWN_VALUE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def holds(self, wanted: cython.p_double, count: cython.int) -> cython.bint:
        """Say whether the driver has the first values already."""
        same: cython.bint = True
        i: cython.Py_ssize_t
        for i in range(count):
            same &= self.held[i] == wanted[i]
        return same

    @cython.cfunc
    def send(self, wanted: cython.p_double) -> None:
        self.send_from(0, self.size, wanted)

    @cython.cfunc
    @cython.inline
    def send_from(self, first: cython.int, end: cython.int, wanted: cython.p_double) -> None:
        """The same, if only these values can differ. Note which did."""
        held: cython.p_double = self.held
        i: cython.Py_ssize_t
        self.first_sent = self.end_sent = 0
        for i in range(first, end):
            if held[i] != wanted[i]:
                self.first_sent, self.end_sent = self.first_sent if self.end_sent else i, i + 1
                self.send_row(4 * i, wanted)

    @cython.cfunc
    def send_row(self, row: cython.Py_ssize_t, wanted: cython.p_double) -> None:
        function: cython.int = self.rows[row]
        first: cython.longlong = self.rows[row + 1]
        arguments: cython.p_double = self.arguments
        count: cython.int = first != NO_FIRST_ARGUMENT
        i: cython.Py_ssize_t
        arguments[0] = first
        for i in range(self.rows[row + 2], self.rows[row + 3]):
            arguments[count] = self.held[i] = wanted[i]
            count += 1
        if function == SWITCH_ROW:
            self.switch(first, arguments[1] != 0)
        elif function == BLENDING_ROW:
            self.set_blending(arguments[0] != 0, cython.cast(cython.longlong, arguments[1]))
        elif function == COLOR_MASKS_ROW:
            self.set_color_masks(arguments)
        elif function != ABSENT_ROW:
            self.functions.send(function, arguments)

    @cython.cfunc
    def switch(self, capability: cython.uint, on: cython.bint) -> None:
        if on:
            self.functions.glEnable(capability)
        else:
            self.functions.glDisable(capability)

    @cython.cfunc
    def set_blending(self, on: cython.bint, exceptions: cython.longlong) -> None:
        buffer: cython.int
        self.switch(gl.GL_BLEND, on)
        for buffer in range(DRAW_BUFFERS if exceptions else 0):
            if exceptions >> buffer & 1 and on:
                self.functions.glDisablei(gl.GL_BLEND, buffer)
            elif exceptions >> buffer & 1:
                self.functions.glEnablei(gl.GL_BLEND, buffer)

    @cython.cfunc
    def set_color_masks(self, values: cython.p_double) -> None:
        """The first draw buffer's mask comes first, and then the exceptions, with four bits for each buffer."""
        exceptions: cython.longlong = cython.cast(cython.longlong, values[4])
        first: cython.int = 0
        i: cython.int
        for i in range(4):
            if values[i]:
                first |= 1 << i
        self.functions.glColorMask(first & 1, first >> 1 & 1, first >> 2 & 1, first >> 3)
        for i in range(DRAW_BUFFERS if exceptions else 0):
            mask: cython.int = first ^ exceptions >> 4 * i & 15
            self.functions.glColorMaski(i, mask & 1, mask >> 1 & 1, mask >> 2 & 1, mask >> 3)
