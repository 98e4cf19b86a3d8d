"""What OpenGL ES cannot say of a program's uniforms: the types of samplers that it lacks, and initial values."""

from __future__ import annotations

import ctypes
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate import glsl
from immediate.binding.arguments import Array
from immediate.core.device import linker
from immediate.core.device.driver import Driver
from immediate.generated import constants as gl
from immediate.glsl.sources import Source
from immediate.glsl.types import TYPES, type_named

_FEEDBACK = gl.GL_TRANSFORM_FEEDBACK_BUFFER


def _evaluate(driver: Driver, sources: Sequence[Source], vectors: Sequence[tuple[str, int]]) -> Array:
    """An initialiser may be any constant expression, so the driver works them out. Return the bits of each vector."""
    shaders = glsl.embedded.initial_values_shader(sources, vectors)
    program = linker.link_native(driver, shaders, linker.Linkage(captured=["im_Value"]))
    values = np.zeros((len(vectors), 4), np.uint32)
    handles = {kind: driver.generate(kind) for kind in ("Buffers", "VertexArrays")}
    try:
        driver.glUseProgram(program)
        driver.glBindVertexArray(handles["VertexArrays"])
        driver.glBindBufferBase(_FEEDBACK, 0, handles["Buffers"])
        driver.glBufferData(_FEEDBACK, values.nbytes, None, gl.GL_STREAM_READ)
        driver.glEnable(gl.GL_RASTERIZER_DISCARD)
        driver.glBeginTransformFeedback(gl.GL_POINTS)
        driver.glDrawArrays(gl.GL_POINTS, 0, len(vectors))
        driver.glEndTransformFeedback()
        driver.glDisable(gl.GL_RASTERIZER_DISCARD)
        if not (mapped := driver.glMapBufferRange(_FEEDBACK, 0, values.nbytes, gl.GL_MAP_READ_BIT)):
            raise MemoryError("the driver could not map the initial values of a program's uniforms")
        ctypes.memmove(values.ctypes.data, mapped, values.nbytes)
    finally:
        driver.glDeleteProgram(program)
        for handle in handles.items():
            driver.delete(*handle)
    return values


def _vectors(uniform: Any) -> list[tuple[str, int]]:
    name, type = uniform.driver_name, TYPES[uniform.type]
    elements = [f"{name[:-3]}[{n}]" for n in range(uniform.size)] if name.endswith("]") else [name]
    columns = [f"[{n}]" for n in range(type.columns)] if type.columns > 1 else [""]
    return [(element + column, type_named(type.column)) for element in elements for column in columns]


def restore_uniforms(driver: Driver, sources: Sequence[Source], uniforms: list[Any], values: list[bytes]) -> None:
    """Correct the Variables and the values that a survey has found. This disturbs the driver's bindings."""
    lowered = glsl.embedded.lower(sources)
    wanted = {}
    for number, uniform in enumerate(uniforms):
        if type := lowered.samplers.get(re.sub(r"\[\d+\]", "", uniform.driver_name)):
            uniforms[number] = uniform._replace(type=type)
        elif re.split(r"\W", uniform.driver_name)[0] in lowered.initialised:
            wanted[number] = _vectors(uniform)
    if wanted:
        bits = _evaluate(driver, sources, [vector for vectors in wanted.values() for vector in vectors])
        for number, vectors in wanted.items():
            values[number], bits = (
                bits[: len(vectors), : TYPES[uniforms[number].type].rows].tobytes(),
                bits[len(vectors) :],
            )
