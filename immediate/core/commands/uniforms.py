"""The values of a program's uniforms (OpenGL 2.1, section 2.15.3)."""

from typing import Any

import cython

from immediate.binding.annotations import (
    Boolean,
    FirstDigit,
    GLenum,
    Integer,
    LastDigit,
    Numbers,
    Suffix,
    Unsigned,
    Values,
)
from immediate.binding.answers import Answer
from immediate.binding.numbers import LOW_WORD, from_integer
from immediate.core.commands.program_bindings import linked
from immediate.core.commands.rules import command, not_negative
from immediate.core.device.executable_state import ExecutableState
from immediate.core.state.context import Context, current
from immediate.errors import enum_name, invalid_operation, invalid_value
from immediate.generated import constants as gl
from immediate.glsl.types import TYPES
from immediate.memory import (
    copy_floats,
    floats_from,
    floats_of,
    fresh_copy,
    fresh_zeros,
    local_floats,
    same_floats,
    whole,
    words_in,
    words_of,
)

_SETTERS = {"float": gl.GL_FLOAT, "int": gl.GL_INT, "sampler": gl.GL_INT, "uint": gl.GL_UNSIGNED_INT, "bool": 0}


@cython.final
@cython.cclass
class UniformElement:
    """What a location stands for."""

    uniform: Any
    number: cython.Py_ssize_t  # The uniform's place in the executable.
    start: cython.Py_ssize_t  # In words of its value.
    room: cython.Py_ssize_t  # The elements from this one on.
    columns: cython.int
    rows: cython.int
    kind: cython.int  # Of the calls that set it, or 0 for a boolean, which any can.
    is_array: cython.bint
    is_sampler: cython.bint

    def __init__(self, executable: Any, location: int) -> None:
        if location not in executable.elements:
            raise invalid_operation(f"the program has no uniform at location {location}")
        self.number, element = executable.elements[location]
        self.uniform = uniform = executable.uniforms[self.number]
        type = TYPES[uniform.type]
        self.columns, self.rows, self.kind = type.columns, type.rows, _SETTERS[type.scalar]
        self.start, self.room = element * type.columns * type.rows, uniform.size - element
        self.is_array, self.is_sampler = uniform.name.endswith("]"), type.scalar == "sampler"


@cython.cfunc
@cython.inline
def _element(executable: ExecutableState, location: Integer) -> UniformElement:
    found: UniformElement | None = executable.located[location] if 0 <= location < len(executable.located) else None
    if found is None:
        found = executable.located[location] = UniformElement(executable, location)
    return found


@cython.cfunc
@cython.cdivision(True)
def _as_stored(
    element: UniformElement, kind: GLenum, transposed: cython.bint, given: cython.p_uint, length: cython.Py_ssize_t
) -> Any:
    stored = fresh_zeros(4 * length)
    words: cython.p_uint = words_of(stored)
    rows: cython.int = element.rows
    size: cython.int = element.columns * rows
    i: cython.Py_ssize_t
    for i in range(length):
        word: cython.uint = given[i - i % size + i % rows * element.columns + i % size // rows if transposed else i]
        if element.is_sampler and word >= current().scope.image_units:
            raise invalid_value(
                f"a sampler takes the number of a texture unit, from 0 to {current().scope.image_units - 1}"
            )
        words[i] = word if element.kind else (word & 0x7FFFFFFF if kind == gl.GL_FLOAT else word) != 0
    return stored


@cython.cfunc
def _store(
    context: Context,
    location: Integer,
    count: Integer,
    kind: GLenum,
    columns: cython.int,
    rows: cython.int,
    transposed: cython.bint,
    given: cython.p_float,
    held: Any,
) -> None:
    """Set consecutive elements from 32-bit values of a type, which travel in the place of floats.

    `held` is the bytes that have those values, or None.
    """
    executable: ExecutableState = cython.cast(ExecutableState, context.pipelines.linked)
    if executable is None:
        raise invalid_operation("no program is in use; call glUseProgram first")
    if location == -1:
        return  # What glGetUniformLocation gives for an inactive uniform, which the specification has us ignore.
    element: UniformElement = _element(executable, location)
    if columns != element.columns or rows != element.rows or element.kind not in (0, kind):
        uniform = element.uniform
        raise invalid_operation(f"{uniform.name} is a {enum_name(uniform.type)}, which {{call}} cannot set")
    if count > 1 and not element.is_array:
        raise invalid_operation(f"{element.uniform.name} is not an array, so the count must be 1")
    values: list[Any] = executable.values
    before = values[element.number]
    length: cython.Py_ssize_t = min(count, element.room) * columns * rows
    if transposed or element.is_sampler or not element.kind:
        held = _as_stored(element, kind, transposed, words_in(given), length)
        given = floats_of(held)
    if not same_floats(floats_from(floats_of(before), element.start), given, length):
        if held is None or not len(held) == 4 * length == len(before):
            held = fresh_copy(before)  # Pending draws keep the old value.
            copy_floats(floats_from(floats_of(held), element.start), given, length)
        values[element.number] = held if cython.compiled else bytes(held)
        if element.is_sampler:
            executable.samplers_changed = True
            context.pipelines.sources_changed(context.state)
        else:
            context.pipelines.uniforms_changed(context.state)
        context.tell_peers()


@command("glUniform{1,2,3,4}{f,i,ui}")
def uniform(context: Context, size: FirstDigit, kind: Suffix, location: Integer, values: Numbers) -> None:
    """Set a uniform of the program in use."""
    floats = local_floats(4)
    i: cython.int
    for i in range(size):
        if kind == gl.GL_FLOAT:
            floats[i] = values[i]
        else:
            words_in(floats)[i] = whole(values[i]) & LOW_WORD
    _store(context, location, 1, kind, 1, size, False, floats, None)


@command("glUniform{1,2,3,4}{f,i,ui}v")
def uniform_vectors(
    context: Context, size: FirstDigit, kind: Suffix, location: Integer, count: Integer, value: Values
) -> None:
    """Set elements of a uniform of the program in use."""
    not_negative(count, "count")
    _store(context, location, count, kind, 1, size, False, floats_of(value), value)


@command("glUniformMatrix{2,3,4,2x3,3x2,2x4,4x2,3x4,4x3}fv")
def uniform_matrices(
    context: Context,
    columns: FirstDigit,
    rows: LastDigit,
    location: Integer,
    count: Integer,
    transpose: Boolean,
    value: Values,
) -> None:
    """Set matrices of a uniform of the program in use."""
    not_negative(count, "count")
    _store(context, location, count, gl.GL_FLOAT, columns, rows, transpose, floats_of(value), value)


@command("glGetUniformfv glGetUniformiv glGetUniformuiv", listed=False)
def get_uniform(context: Context, program: Unsigned, location: Integer) -> Answer:
    """Return the value of a uniform."""
    executable: ExecutableState = linked(program)
    element: UniformElement = _element(executable, location)
    value = executable.values[element.number]
    answer: Answer = context.answer.of_one(0)
    i: cython.int
    answer.count = element.columns * element.rows
    floats: cython.p_float = floats_from(floats_of(value), element.start)
    for i in range(answer.count):
        if element.kind == gl.GL_FLOAT:
            answer.numbers[i] = floats[i]
        else:
            answer.numbers[i] = from_integer(words_in(floats)[i], element.kind or gl.GL_INT, False)
    return answer
