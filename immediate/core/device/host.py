"""Save and restore the driver state of a program that shares its context with a canvas."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence

from immediate.core.device import render_state
from immediate.core.device.driver import Driver
from immediate.core.device.render_state import Row, Setting
from immediate.generated import constants as gl
from immediate.glsl.layout import DRAW_BUFFERS, FIRST_BLOCK_BINDING, GENERIC_ATTRIBUTES, UNIFORM_BLOCKS

_BINDINGS = (
    Row("glUseProgram", (), (gl.GL_CURRENT_PROGRAM,)),
    Row("glBindVertexArray", (), (gl.GL_VERTEX_ARRAY_BINDING,)),
    Row("glBindBuffer", (gl.GL_ARRAY_BUFFER,), (gl.GL_ARRAY_BUFFER_BINDING,)),
    Row("glBindBuffer", (gl.GL_UNIFORM_BUFFER,), (gl.GL_UNIFORM_BUFFER_BINDING,)),
    Row("glBindBuffer", (gl.GL_TRANSFORM_FEEDBACK_BUFFER,), (gl.GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,)),
    Row("glBindRenderbuffer", (gl.GL_RENDERBUFFER,), (gl.GL_RENDERBUFFER_BINDING,)),
    Row("glBindFramebuffer", (gl.GL_DRAW_FRAMEBUFFER,), (gl.GL_DRAW_FRAMEBUFFER_BINDING,)),
    Row("glBindFramebuffer", (gl.GL_READ_FRAMEBUFFER,), (gl.GL_READ_FRAMEBUFFER_BINDING,)),
    Row("glActiveTexture", (), (gl.GL_ACTIVE_TEXTURE,)),
)
_TEXTURE_BINDINGS = {
    getattr(gl, f"GL_TEXTURE_{name}"): getattr(gl, f"GL_TEXTURE_BINDING_{name}")
    for name in (
        "1D",
        "2D",
        "3D",
        "CUBE_MAP",
        "RECTANGLE",
        "BUFFER",
        "1D_ARRAY",
        "2D_ARRAY",
        "2D_MULTISAMPLE",
        "2D_MULTISAMPLE_ARRAY",
    )
}


def indexed_buffer(driver: Driver, target: str, index: int) -> Setting:
    buffer = driver.indexed(getattr(gl, f"{target}_BINDING"), index)[0]
    start, size = (driver.indexed(getattr(gl, f"{target}_{n}"), index, "Integer64")[0] for n in ("START", "SIZE"))
    whole = (getattr(gl, target), index, buffer)
    return ("glBindBufferRange", (*whole, start, size)) if buffer and size else ("glBindBufferBase", whole)


def _current_attributes(driver: Driver) -> list[Setting]:
    """A core driver may refuse any query of an attribute while no vertex array is bound."""
    stand_in = 0 if driver.integer(gl.GL_VERTEX_ARRAY_BINDING) else driver.generate("VertexArrays")
    if stand_in:
        driver.glBindVertexArray(stand_in)
    calls: list[Setting] = []
    for slot in range(1, GENERIC_ATTRIBUTES):
        value = (ctypes.c_float * 4)()
        driver.glGetVertexAttribfv(slot, gl.GL_CURRENT_VERTEX_ATTRIB, value)
        calls.append(("glVertexAttrib4fv", (slot, value)))
    if stand_in:
        driver.delete("VertexArrays", stand_in)
    return calls


def set_aside(driver: Driver, baseline: Sequence[Row] = render_state.BASELINE) -> list[Setting]:
    """Return the calls that restore everything the backend may change, but for what DriverScope saves as it goes."""
    # These come last, because restoring indexed buffers changes them.
    bindings = render_state.settings(_BINDINGS, driver.numbers)
    calls = list(render_state.settings((*render_state.DRAWING, *render_state.CLEARING, *baseline), driver.numbers))
    calls += [("glColorMaski", (n, *driver.indexed(gl.GL_COLOR_WRITEMASK, n, "Boolean"))) for n in range(DRAW_BUFFERS)]
    for binding in range(FIRST_BLOCK_BINDING, FIRST_BLOCK_BINDING + len(UNIFORM_BLOCKS)):
        calls.append(indexed_buffer(driver, "GL_UNIFORM_BUFFER", binding))
    calls.append(("set_blending", (sum(driver.glIsEnabledi(gl.GL_BLEND, n) << n for n in range(DRAW_BUFFERS)),)))
    calls.append(("glSampleMaski", (0, driver.indexed(gl.GL_SAMPLE_MASK_VALUE, 0)[0] & 0xFFFFFFFF)))
    return [*calls, *_current_attributes(driver), *bindings]


def set_unit_aside(driver: Driver, unit: int, target: int) -> list[Setting]:
    """Return the calls that restore one target of the active unit, and its sampler."""
    return [
        ("glActiveTexture", (gl.GL_TEXTURE0 + unit,)),
        ("glBindTexture", (target, driver.integer(_TEXTURE_BINDINGS[target]))),
        ("glBindSampler", (unit, driver.integer(gl.GL_SAMPLER_BINDING))),
    ]
