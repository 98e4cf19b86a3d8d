"""The values of a program's uniforms (OpenGL 2.1, section 2.15.3). tools/generate.py writes the entry points."""

from __future__ import annotations

import functools
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import DTYPES, Data, deliver, read_numbers
from immediate.core.commands.families import convert_answer
from immediate.core.commands.rules import Action, not_negative
from immediate.core.commands.shader_objects import linked
from immediate.core.device.executables import Executable
from immediate.core.state.context import current
from immediate.errors import enum_name, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.layout import IMAGE_UNITS
from immediate.glsl.types import TYPES

_CODES = {gl.GL_FLOAT: "f", gl.GL_INT: "i", gl.GL_UNSIGNED_INT: "I"}
_ACCEPTS = {
    "float": (gl.GL_FLOAT,),
    **dict.fromkeys(("int", "sampler"), (gl.GL_INT,)),
    "uint": (gl.GL_UNSIGNED_INT,),
    "bool": tuple(_CODES),
}


def _element(executable: Executable, location: int) -> tuple[int, int]:
    if location not in executable.elements:
        raise invalid_operation(f"the program has no uniform at location {location}")
    return executable.elements[location]


def _store(location: int, data: bytes, kind: int, shape: tuple[int, int]) -> None:
    """Set consecutive elements, each of `shape` columns and rows, from 32-bit values of a type."""
    context = current()
    executable: Executable | None = context.pipelines.executable
    if not executable:
        raise invalid_operation("no program is in use; call glUseProgram first")
    if location == -1:
        return  # What glGetUniformLocation gives for an inactive uniform, which the specification has us ignore.
    number, element = _element(executable, location)
    uniform = executable.uniforms[number]
    type, size = TYPES[uniform.type], 4 * shape[0] * shape[1]
    if shape != (type.columns, type.rows) or kind not in _ACCEPTS[type.scalar]:
        raise invalid_operation(f"{uniform.name} is a {enum_name(uniform.type)}, which {{call}} cannot set")
    if len(data) > size and not uniform.name.endswith("]"):
        raise invalid_operation(f"{uniform.name} is not an array, so the count must be 1")
    data = data[: (uniform.size - element) * size]
    if type.scalar == "sampler" and not all(0 <= unit < IMAGE_UNITS for unit in memoryview(data).cast("i")):
        raise invalid_value(f"a sampler takes the number of a texture unit, from 0 to {IMAGE_UNITS - 1}")
    if type.scalar == "bool":
        data = (np.frombuffer(data, DTYPES[kind]) != 0).astype(np.int32).tobytes()
    start, before = element * size, executable.values[number]
    if data != before[start : start + len(data)]:
        executable.values[number] = before[:start] + data + before[start + len(data) :]
        if type.scalar == "sampler":
            executable.note_units()
            context.pipelines.sources_changed(context.state)
        else:
            context.pipelines.uniforms_changed(context.state)
        context.tell_peers()


def _packed(numbers: Sequence[float], kind: int) -> bytes:
    try:
        return struct.pack(f"{len(numbers)}{_CODES[kind]}", *numbers)
    except (struct.error, OverflowError):  # Then the numbers are cut off or wrap, as in C.
        with np.errstate(all="ignore"):
            return np.array(numbers, np.float64 if kind == gl.GL_FLOAT else np.int64).astype(DTYPES[kind]).tobytes()


def set_numbers(location: int, kind: int, *numbers: float) -> None:
    _store(location, _packed(numbers, kind), kind, (1, len(numbers)))


def array_action(
    location: int, count: int, data: Data, kind: int, shape: tuple[int, int], transpose: int = False
) -> Action:
    """`shape` is the columns and rows of each element."""
    not_negative(count=count)
    length = count * shape[0] * shape[1]
    if type(data) is np.ndarray and data.size == length and data.dtype == DTYPES[kind]:
        packed = data.tobytes()
    else:
        packed = _packed(read_numbers(data, length, DTYPES[kind]), kind)
    if transpose:
        packed = np.frombuffer(packed, np.uint32).reshape(count, *shape[::-1]).swapaxes(1, 2).tobytes()
    return functools.partial(_store, location, packed, kind, shape)


def get_uniform(program: int, location: int, output: Data, kind: int) -> Any:
    executable = linked(program)
    number, element = _element(executable, location)
    uniform = executable.uniforms[number]
    values = np.frombuffer(executable.values[number], TYPES[uniform.type].dtype).reshape(uniform.size, -1)[element]
    return deliver(convert_answer(values.tolist(), kind, False), output)
