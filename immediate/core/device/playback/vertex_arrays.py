"""Make the driver's vertex array for some buffers and a shader variant."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from immediate.core.device.driver import Driver
from immediate.generated import constants as gl


class AttributeFormat(NamedTuple):
    """Where a slot's values lie. An attribute that takes integers reads the same bits."""

    buffer: int
    size: int
    stride: int
    offset: int
    divisor: int


def new_vertex_array(
    driver: Driver, index_buffer: int, formats: Mapping[int, AttributeFormat], inputs: Iterable[tuple[int, int, int]]
) -> int:
    """Bind a new one that feeds each input whose slot has a format. An input is a location, slot and integer type."""
    name = driver.generate("VertexArrays")
    driver.glBindVertexArray(name)
    driver.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, index_buffer)
    for location, slot, integers in inputs:
        if format := formats.get(slot):
            driver.glBindBuffer(gl.GL_ARRAY_BUFFER, format.buffer)
            if integers:
                driver.glVertexAttribIPointer(location, format.size, integers, format.stride, format.offset)
            else:
                driver.glVertexAttribPointer(location, format.size, gl.GL_FLOAT, False, format.stride, format.offset)
            driver.glVertexAttribDivisor(location, format.divisor)
            driver.glEnableVertexAttribArray(location)
    return name
