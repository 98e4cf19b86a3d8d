"""The uniform blocks of a linked program, and where their members lie (OpenGL 3.3, section 2.11.4)."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass

from immediate.core.device.driver import Driver
from immediate.generated import constants as gl

# What glGetActiveUniformsiv says of a uniform that is in no block.
OUTSIDE_BLOCKS = {
    **dict.fromkeys((gl.GL_UNIFORM_BLOCK_INDEX, gl.GL_UNIFORM_OFFSET), -1),
    **dict.fromkeys((gl.GL_UNIFORM_ARRAY_STRIDE, gl.GL_UNIFORM_MATRIX_STRIDE), -1),
    gl.GL_UNIFORM_IS_ROW_MAJOR: 0,
}
_REFERENCES = [
    getattr(gl, f"GL_UNIFORM_BLOCK_REFERENCED_BY_{stage}_SHADER") for stage in ("VERTEX", "GEOMETRY", "FRAGMENT")
]


@dataclass(eq=False, repr=False)
class Block:
    name: str
    size: int
    binding: int  # The binding point that the program chose. The driver's is the block's number.
    references: dict[int, int]  # Whether each stage uses it, by the name that asks.


def survey_blocks(driver: Driver, program: int) -> list[Block]:
    """Return every active block, in the driver's order."""
    blocks, name = [], ctypes.create_string_buffer(4096)
    for index in range(driver.ask("glGetProgramiv", program, gl.GL_ACTIVE_UNIFORM_BLOCKS)):
        driver.glGetActiveUniformBlockName(program, index, len(name), None, name)
        size, binding, *references = (
            0
            if driver.embedded and parameter == _REFERENCES[1]
            else driver.ask("glGetActiveUniformBlockiv", program, index, parameter)
            for parameter in (gl.GL_UNIFORM_BLOCK_DATA_SIZE, gl.GL_UNIFORM_BLOCK_BINDING, *_REFERENCES)
        )
        blocks.append(Block(name.value.decode(), size, binding, dict(zip(_REFERENCES, references, strict=True))))
    return blocks


def placement(driver: Driver, program: int, uniform: int) -> dict[int, int]:
    """Return the driver's answer to each name in OUTSIDE_BLOCKS, for a uniform by its index."""
    index = ctypes.byref(ctypes.c_uint(uniform))
    return {name: driver.ask("glGetActiveUniformsiv", program, 1, index, name) for name in OUTSIDE_BLOCKS}
