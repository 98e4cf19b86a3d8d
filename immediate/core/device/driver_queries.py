"""The driver's queries that a warm frame makes, each of which writes its answer to an address."""

from typing import Any

import cython
import numpy as np

from immediate.generated import constants as gl
from immediate.generated.driver_functions import Functions
from immediate.memory import address_of, floats_of, longs_of, octets_of, words_of

_EXACT_IN_FLOAT = 16777216


@cython.final
@cython.cclass
class Answers:
    functions: Functions
    embedded: cython.bint
    array: Any
    address: cython.size_t
    octets: cython.p_uchar  # These are all the same memory.
    words: cython.p_uint
    longs: cython.p_longlong
    floats: cython.p_float

    def __init__(self, functions: Functions) -> None:
        self.functions, self.embedded = functions, functions.driver.embedded
        self.array = np.zeros(4, np.int64)
        self.address = address_of(self.array)
        self.octets, self.words = octets_of(self.array), words_of(self.array)
        self.longs, self.floats = longs_of(self.array), floats_of(self.array)

    @cython.cfunc
    def integer(self, enum: cython.uint) -> cython.longlong:
        self.functions.glGetIntegerv(enum, self.address)
        return self.words[0]

    @cython.cfunc
    def widen(self, enum: cython.uint, values: cython.p_double, count: cython.int) -> None:
        """Do what glGetDoublev does, which OpenGL ES lacks."""
        i: cython.int
        self.functions.glGetFloatv(enum, self.address)
        for i in range(count):
            values[i] = self.floats[i]
        if count == 1 and abs(values[0]) > _EXACT_IN_FLOAT:
            values[0] = self.integer(enum)

    # Drivers do not all convert indexed state, so each is asked for in the type that the state tables give.

    @cython.cfunc
    def indexed(self, enum: cython.uint, index: cython.uint) -> cython.longlong:
        self.functions.glGetIntegeri_v(enum, index, self.address)
        return self.words[0]

    @cython.cfunc
    def indexed_size(self, enum: cython.uint, index: cython.uint) -> cython.longlong:
        self.functions.glGetInteger64i_v(enum, index, self.address)
        return self.longs[0]

    @cython.cfunc
    def color_mask(self, buffer: cython.uint) -> cython.longlong:
        """Return a bit for each channel."""
        self.functions.glGetBooleani_v(gl.GL_COLOR_WRITEMASK, buffer, self.address)
        return self.octets[0] | self.octets[1] << 1 | self.octets[2] << 2 | self.octets[3] << 3

    @cython.cfunc
    def attribute(self, location: cython.uint) -> tuple[float, ...]:
        self.functions.glGetVertexAttribfv(location, gl.GL_CURRENT_VERTEX_ATTRIB, self.address)
        return self.floats[0], self.floats[1], self.floats[2], self.floats[3]

    @cython.cfunc
    def attachment(self, binding: cython.uint, point: cython.uint, enum: cython.uint) -> cython.longlong:
        self.functions.glGetFramebufferAttachmentParameteriv(binding, point, enum, self.address)
        return self.words[0]

    @cython.cfunc
    def level(self, face: cython.uint, level: cython.int, enum: cython.uint) -> cython.longlong:
        self.words[0] = 0
        self.functions.glGetTexLevelParameteriv(face, level, enum, self.address)
        return self.words[0]

    @cython.cfunc
    def is_available(self, query: cython.uint) -> cython.bint:
        self.functions.glGetQueryObjectuiv(query, gl.GL_QUERY_RESULT_AVAILABLE, self.address)
        return self.words[0] != 0

    @cython.cfunc
    def result(self, query: cython.uint) -> cython.longlong:
        if self.embedded:
            self.functions.glGetQueryObjectuiv(query, gl.GL_QUERY_RESULT, self.address)
            return self.words[0]
        self.functions.glGetQueryObjectui64v(query, gl.GL_QUERY_RESULT, self.address)
        return self.longs[0]
