"""The shortest way through the commonest calls, which only the compiled path takes.

Each `quick` function serves a call whose numbers are plain and which needs no error, list or flush, and says whether
it did. Otherwise it changes nothing, and calls.py serves the call in full.
"""

from typing import Any

import cython

from immediate.binding.numbers import plain_number, plain_vector
from immediate.core.dispatch import submit
from immediate.core.draw.causes import calling
from immediate.core.objects.lists import OP_MATERIAL, OP_POP_MATRIX, OP_PUSH_MATRIX
from immediate.core.operations import FLAT_BINDING_OFFSETS, PLAIN_MODES, change_matrix
from immediate.core.state.context import MATRIX_MODE_OFFSET, Context, active
from immediate.core.state.matrices import MATRIX_STACK_DEPTH
from immediate.core.state.values import ACTIVE_TEXTURE_OFFSET
from immediate.generated.constants import (
    GL_DOUBLE,
    GL_FLOAT,
    GL_INT,
    GL_MODELVIEW,
    GL_POLYGON,
    GL_SHORT,
    GL_TEXTURE0,
    GL_TEXTURE_2D,
    GL_UNSIGNED_BYTE,
)
from immediate.glsl.layout import (
    COLOR,
    GENERIC_ATTRIBUTES,
    NORMAL,
    POSITION,
    SECONDARY_COLOR,
    TEXTURE_COORDINATE,
    TEXTURE_UNITS,
)
from immediate.memory import single

if cython.compiled:
    from cython.cimports.cpython.ref import PyObject
    from cython.cimports.immediate.native import NEW_NONE, Entry, bare_items, read_bare_number, this_thread
    from cython.cimports.libc.math import NAN, isnan

FIRST_FLAT_BINDING = cython.declare(cython.int, FLAT_BINDING_OFFSETS[0])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def at_hand() -> cython.bint:
    """Say whether `active.context` is this thread's, and performs calls instead of compiling them."""
    return active.thread == this_thread() and active.context.compiling is None


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
@cython.cdivision(True)
def as_component(number: cython.double, slot: cython.int, kind: cython.int) -> cython.double:
    """Give a number the meaning that it has in a call of one type, or return NaN."""
    if kind in (GL_FLOAT, GL_DOUBLE):
        return number
    normalized: cython.bint = slot in (COLOR, SECONDARY_COLOR, NORMAL)
    if kind == GL_UNSIGNED_BYTE and normalized and 0 <= number <= 255:
        return cython.cast(cython.int, number) / 255.0
    limit: cython.double = 2147483647.0 if kind == GL_INT else 32767.0 if kind == GL_SHORT else -1.0
    return cython.cast(cython.int, number) if not normalized and -limit <= number <= limit else NAN


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_components(
    slot: cython.int, x: cython.double, y: cython.double, z: cython.double, w: cython.double
) -> cython.bint:
    if not at_hand():
        return False
    if slot != POSITION:
        return active.context.streams.try_assign(slot, x, y, z, w)
    if active.context.recorder.inside and active.context.streams.count < active.context.recorder.limit:
        active.context.streams.append(x, y, z, w)
        return True
    return False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_read(
    slot: cython.int, size: cython.int, kind: cython.int, numbers: cython.p_double, sound: cython.bint
) -> cython.bint:
    """`sound` says that no NaN among the numbers stands for something that is not plain."""
    x: cython.double = as_component(numbers[0], slot, kind)
    y: cython.double = as_component(numbers[1], slot, kind) if size > 1 else 0.0
    z: cython.double = as_component(numbers[2], slot, kind) if size > 2 else 0.0
    w: cython.double = as_component(numbers[3], slot, kind) if size > 3 else 1.0
    if not (sound and kind in (GL_FLOAT, GL_DOUBLE)) and isnan((x + y) + (z + w)):
        return False
    return quick_components(slot, x, y, z, w)


@cython.cfunc
@cython.exceptval(check=False)
def quick_vector(slot: cython.int, size: cython.int, kind: cython.int, vector: Any) -> cython.bint:
    numbers = cython.declare(cython.double[4])
    return plain_vector(vector, size, numbers) == size and quick_read(slot, size, kind, numbers, False)


@cython.cfunc
def quick_any_count(slot: cython.int, fewest: cython.int, most: cython.int, vector: Any) -> cython.bint:
    numbers = cython.declare(cython.double[5])
    size: cython.int = plain_vector(vector, most + 1, numbers)
    return fewest <= size <= most and quick_read(slot, size, GL_DOUBLE, numbers, False)


@cython.cfunc
@cython.inline
def quick_material(face_and_name: cython.longlong, size: cython.int, vector: Any) -> cython.bint:
    """Unlike the others, this may raise."""
    numbers = cython.declare(cython.double[4], [0, 0, 0, 1])
    count: cython.int = plain_vector(vector, size, numbers)
    total: cython.double = numbers[0] + numbers[1] + numbers[2] + numbers[3]
    if not size or count < min(size, 3) or total != total:
        return False
    submit(OP_MATERIAL, face_and_name, numbers[0], numbers[1], numbers[2], numbers[3])
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def read_bare(values: cython.p_void, size: cython.int, numbers: cython.p_double) -> cython.bint:
    """Read an array of objects, and say whether all were floats or small ints. This calls nothing."""
    if size > 0 and not read_bare_number(values, 0, numbers):
        return False
    if size > 1 and not read_bare_number(values, 1, cython.address(numbers[1])):
        return False
    if size > 2 and not read_bare_number(values, 2, cython.address(numbers[2])):
        return False
    return size < 4 or read_bare_number(values, 3, cython.address(numbers[3]))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_call(
    slot: cython.int, size: cython.int, kind: cython.int, packed: cython.bint, arguments: cython.p_void
) -> cython.bint:
    """Take the arguments as the interpreter passes them: numbers, or one vector if `packed`."""
    numbers = cython.declare(cython.double[4])
    values: cython.p_void = bare_items(arguments, size) if packed else arguments
    return values and read_bare(values, size, numbers) and quick_read(slot, size, kind, numbers, True)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_indexed(
    first_slot: cython.int, size: cython.int, packed: cython.bint, arguments: cython.p_void
) -> cython.bint:
    """As `quick_call`, for floats after a texture unit or the index of a generic attribute other than 0."""
    index: cython.double = -1
    read_bare_number(arguments, 0, cython.address(index))
    if first_slot == TEXTURE_COORDINATE:
        index -= GL_TEXTURE0
    if not (0 <= index < TEXTURE_UNITS if first_slot == TEXTURE_COORDINATE else 1 <= index < GENERIC_ATTRIBUTES):
        return False
    rest: cython.p_void = cython.cast(cython.pointer[cython.p_void], arguments) + 1
    return quick_call(first_slot + cython.cast(cython.int, index), size, GL_FLOAT, packed, rest)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def shape_of(slot: cython.int, size: cython.int, kind: cython.int, packed: cython.bint) -> cython.int:
    """Pack these into one argument, so that a front can end on a jump and needs no stack frame."""
    return kind << 16 | slot << 8 | size << 1 | packed


@cython.cfunc
@cython.exceptval(check=False)
def try_again(
    module: cython.p_void,
    arguments: cython.p_void,
    count: cython.Py_ssize_t,
    keywords: cython.p_void,
    behind: cython.p_void,
    shape: cython.int,
) -> cython.p_void:
    """Serve what `quick_call` did not: numpy's rows and numbers here, and the rest by the entry `behind` the front."""
    given = cython.cast(cython.pointer[cython.pointer[PyObject]], arguments)
    numbers = cython.declare(cython.double[4])
    size: cython.int = shape >> 1 & 7
    read: cython.int = 0
    if keywords or count != (1 if shape & 1 else size):
        pass
    elif shape & 1:
        read = plain_vector(cython.cast(object, given[0]), size, numbers)
    else:
        while read < size:
            numbers[read] = plain_number(cython.cast(object, given[read]))
            read += 1
    if read == size and quick_read(shape >> 8 & 0xFF, size, shape >> 16, numbers, False):
        return NEW_NONE
    return cython.cast(Entry, behind)(module, arguments, count, keywords)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_matrix(operation: cython.int, size: cython.int, arguments: cython.p_void) -> cython.bint:
    """Serve a change to the modelview matrix that no shader of the program's reads."""
    numbers = cython.declare(cython.double[4], [0, 0, 0, 0])
    if not at_hand() or active.context.recorder.inside:
        return False
    if (
        active.context.state.values[MATRIX_MODE_OFFSET] != GL_MODELVIEW
        or active.context.pipelines.executable is not None
    ):
        return False
    depth: cython.double = active.context.state.values[active.context.modelview.depth]
    if (operation == OP_PUSH_MATRIX and depth == MATRIX_STACK_DEPTH) or (operation == OP_POP_MATRIX and depth == 1):
        return False
    if not read_bare(arguments, size, numbers):
        return False
    a, b, c, d = single(numbers[0]), single(numbers[1]), single(numbers[2]), single(numbers[3])
    change_matrix(active.context.modelview, operation, a, b, c, d)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_begin(arguments: cython.p_void) -> cython.bint:
    """Serve a glBegin that finds the pipeline as it was, and needs no new memory."""
    mode: cython.double = 0
    if not at_hand() or active.context.recorder.inside:
        return False
    context: Context = active.context
    if context.pipelines.executable is not None or context.pipelines.draw_error is not None:
        return False
    if context.state.dirty & context.pipelines.needed or not context.recorder.batch.has_spare_span():
        return False
    if not (read_bare_number(arguments, 0, cython.address(mode)) and 0 <= mode <= GL_POLYGON):
        return False
    if context.pipelines.modes != PLAIN_MODES or context.recorder.batch.crowded() or context.before_draw is not None:
        return False
    calling.name = "glBegin"
    context.prepare_entries()
    context.recorder.begin(cython.cast(cython.int, mode))
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_end() -> cython.bint:
    if not at_hand() or not active.context.recorder.inside:
        return False
    if active.context.deferred is not None or active.context.pipelines.first_provokes:
        return False
    active.context.recorder.end()
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def quick_same_texture(arguments: cython.p_void) -> cython.bint:
    """Serve a glBindTexture that binds the 2D texture that is bound."""
    numbers = cython.declare(cython.double[4])
    if not at_hand() or active.context.recorder.inside:
        return False
    if not read_bare(arguments, 2, numbers) or numbers[0] != GL_TEXTURE_2D:
        return False
    on_first_unit: cython.bint = active.context.state.values[ACTIVE_TEXTURE_OFFSET] == GL_TEXTURE0
    return on_first_unit and active.context.state.values[FIRST_FLAT_BINDING] == numbers[1]
