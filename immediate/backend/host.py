"""Save and restore the driver state of a program that shares its context with a canvas."""

from __future__ import annotations

import ctypes

from immediate import constants as gl
from immediate.backend import raster
from immediate.backend.draws import UNIFORM_BLOCKS
from immediate.backend.driver import Driver
from immediate.backend.layout import GPU_SLOTS, TEXTURE_UNITS
from immediate.backend.programs import FIRST_BLOCK_BINDING, PALETTE_UNIT
from immediate.backend.raster import Row, Setting

_DRAW_BUFFERS = 8
_BINDINGS = (
    Row("glUseProgram", (), (gl.GL_CURRENT_PROGRAM,)),
    Row("glBindVertexArray", (), (gl.GL_VERTEX_ARRAY_BINDING,)),
    Row("glBindBuffer", (gl.GL_ARRAY_BUFFER,), (gl.GL_ARRAY_BUFFER_BINDING,)),
    Row("glBindBuffer", (gl.GL_UNIFORM_BUFFER,), (gl.GL_UNIFORM_BUFFER_BINDING,)),
    Row("glBindRenderbuffer", (gl.GL_RENDERBUFFER,), (gl.GL_RENDERBUFFER_BINDING,)),
    Row("glBindFramebuffer", (gl.GL_DRAW_FRAMEBUFFER,), (gl.GL_DRAW_FRAMEBUFFER_BINDING,)),
    Row("glBindFramebuffer", (gl.GL_READ_FRAMEBUFFER,), (gl.GL_READ_FRAMEBUFFER_BINDING,)),
    Row("glActiveTexture", (), (gl.GL_ACTIVE_TEXTURE,)),
)


def set_aside(driver: Driver) -> list[Setting]:
    """Return the calls that restore everything the backend may change, and unbind the host's samplers."""
    # These come last, because restoring texture units and uniform blocks changes them.
    bindings = raster.settings(_BINDINGS, driver.numbers)
    calls = list(raster.settings((*raster.DRAWING, *raster.CLEARING, *raster.BASELINE), driver.numbers))
    calls += [("glColorMaski", (n, *driver.indexed(gl.GL_COLOR_WRITEMASK, n))) for n in range(_DRAW_BUFFERS)]
    for unit in (*range(TEXTURE_UNITS), PALETTE_UNIT):
        driver.glActiveTexture(gl.GL_TEXTURE0 + unit)
        calls += [
            ("glActiveTexture", (gl.GL_TEXTURE0 + unit,)),
            ("glBindTexture", (gl.GL_TEXTURE_2D, driver.integer(gl.GL_TEXTURE_BINDING_2D))),
            ("glBindTexture", (gl.GL_TEXTURE_BUFFER, driver.integer(gl.GL_TEXTURE_BINDING_BUFFER))),
            ("glBindSampler", (unit, driver.integer(gl.GL_SAMPLER_BINDING))),
        ]
        driver.glBindSampler(unit, 0)
    for binding in range(FIRST_BLOCK_BINDING, FIRST_BLOCK_BINDING + len(UNIFORM_BLOCKS)):
        queries = (gl.GL_UNIFORM_BUFFER_BINDING, gl.GL_UNIFORM_BUFFER_START, gl.GL_UNIFORM_BUFFER_SIZE)
        buffer, start, size = (driver.indexed(query, binding)[0] for query in queries)
        whole = (gl.GL_UNIFORM_BUFFER, binding, buffer)
        calls.append(("glBindBufferRange", (*whole, start, size)) if buffer and size else ("glBindBufferBase", whole))
    for slot in range(1, GPU_SLOTS):
        value = (ctypes.c_float * 4)()
        driver.glGetVertexAttribfv(slot, gl.GL_CURRENT_VERTEX_ATTRIB, value)
        calls.append(("glVertexAttrib4fv", (slot, value)))
    return [*calls, *bindings]
