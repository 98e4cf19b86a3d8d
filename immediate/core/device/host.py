"""Save and restore the driver state of a program that shares its context with a canvas."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np

from immediate.core.device.driver_queries import Answers
from immediate.core.device.sent_state import SentState
from immediate.core.device.state_rows import (
    ABSENT,
    BINDING_ROWS,
    CLEARING_ROWS,
    DRAWING_ROWS,
    SCISSOR_ROWS,
    VIEWPORT_ROWS,
    StateRow,
    function_for,
)
from immediate.generated import constants as gl
from immediate.generated.driver_functions import FUNCTION_NUMBERS, Functions
from immediate.glsl.layout import DRAW_BUFFERS, GENERIC_ATTRIBUTES
from immediate.memory import address_of, doubles_from, doubles_of

_TARGETS = "1D 2D 3D CUBE_MAP RECTANGLE BUFFER 1D_ARRAY 2D_ARRAY 2D_MULTISAMPLE 2D_MULTISAMPLE_ARRAY".split()
_TEXTURE_BINDINGS = {getattr(gl, f"GL_TEXTURE_{name}"): getattr(gl, f"GL_TEXTURE_BINDING_{name}") for name in _TARGETS}
_INDEXED_BINDINGS = {
    gl.GL_UNIFORM_BUFFER: (gl.GL_UNIFORM_BUFFER_BINDING, gl.GL_UNIFORM_BUFFER_START, gl.GL_UNIFORM_BUFFER_SIZE),
    gl.GL_TRANSFORM_FEEDBACK_BUFFER: (
        gl.GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
        gl.GL_TRANSFORM_FEEDBACK_BUFFER_START,
        gl.GL_TRANSFORM_FEEDBACK_BUFFER_SIZE,
    ),
}


@cython.final
@cython.cclass
class HostState:
    """The rows are always saved. A binding point or an attribute is saved just before its first change."""

    functions: Functions
    answers: Answers
    settings: SentState
    queries: list[Any]  # Each glGet enum, with the place and the number of its values.
    embedded: cython.bint
    saved_array: Any
    saved: cython.p_double
    borrowed: dict[Any, Any]  # By target and index: the calls that put it back.

    def __init__(self, functions: Functions, baseline: Sequence[StateRow]) -> None:
        self.functions = functions
        self.answers = Answers(functions)
        rows = (*DRAWING_ROWS, *VIEWPORT_ROWS, *SCISSOR_ROWS, *CLEARING_ROWS, *baseline, *BINDING_ROWS)
        self.settings = SentState(functions, rows)
        self.saved_array = np.zeros(self.settings.size)
        self.saved = doubles_of(self.saved_array)
        self.embedded, places = functions.driver.embedded, self.settings.places
        keys = [key for row in rows if function_for(row, functions.driver.capabilities) != ABSENT for key in row.keys]
        self.queries = [
            (key, places[key].start, places[key].stop - places[key].start) for key in keys if isinstance(key, int)
        ]
        self.borrowed = {}

    @cython.cfunc
    def set_aside(self) -> None:
        blending: cython.longlong = 0
        masks: cython.longlong = 0
        buffer: cython.int
        place: cython.int
        address: cython.size_t = address_of(self.saved_array)
        self.borrowed = {}
        if self.embedded:
            for enum, place, count in self.queries:
                self.answers.widen(enum, doubles_from(self.saved, place), count)
            return
        for enum, place, _ in self.queries:
            self.functions.glGetDoublev(enum, address + 8 * place)
        for buffer in range(DRAW_BUFFERS):
            blending |= self.functions.glIsEnabledi(gl.GL_BLEND, buffer) << buffer
            masks |= self.answers.color_mask(buffer) << 4 * buffer
        self.note("blend exceptions", blending ^ 0xFF * (blending & 1))
        self.note("mask exceptions", masks ^ 0x11111111 * (masks & 15))
        self.note("sample mask", self.answers.indexed(gl.GL_SAMPLE_MASK_VALUE, 0))

    @cython.cfunc
    def note(self, key: str, value: cython.longlong) -> None:
        place: cython.int = self.settings.places[key].start
        self.saved[place] = value

    @cython.cfunc
    def borrow_unit(self, unit: cython.int, target: cython.int) -> None:
        """Save one target of a unit, which must be the active one, and its sampler."""
        if (target, unit) not in self.borrowed:
            self.borrowed[target, unit] = (
                ("glActiveTexture", (gl.GL_TEXTURE0 + unit,)),
                ("glBindTexture", (target, self.answers.integer(_TEXTURE_BINDINGS[target]))),
                ("glBindSampler", (unit, self.answers.integer(gl.GL_SAMPLER_BINDING))),
            )

    @cython.cfunc
    def borrow_binding(self, target: cython.int, index: cython.int) -> None:
        if (target, index) not in self.borrowed:
            binding, start, size = _INDEXED_BINDINGS[target]
            buffer = self.answers.indexed(binding, index)
            start, size = self.answers.indexed_size(start, index), self.answers.indexed_size(size, index)
            function = "glBindBufferRange" if buffer and size else "glBindBufferBase"
            self.borrowed[target, index] = ((function, (target, index, buffer, start, size)),)

    @cython.cfunc
    def borrow_attribute(self, location: cython.int) -> None:
        """A vertex array must be bound, since a core driver may refuse any query of an attribute without one."""
        if 0 < location < GENERIC_ATTRIBUTES and location not in self.borrowed:
            self.borrowed[location] = (("glVertexAttrib4f", (location, *self.answers.attribute(location))),)

    @cython.cfunc
    def restore(self) -> None:
        """The newest comes first, so that a unit's sampler ends as it was found. These calls change some rows."""
        i: cython.int
        for calls in reversed(self.borrowed.values()):
            for function, arguments in calls:
                for i in range(len(arguments)):
                    self.settings.arguments[i] = arguments[i]
                self.functions.send(FUNCTION_NUMBERS[function], self.settings.arguments)
        self.settings.forget()
        self.settings.send(self.saved)
