"""Find the runs of a finished display list that are worth static buffers.

A plain run has nothing but attributes and whole primitives. A multi-matrix one also moves the modelview matrix or sets
materials between its primitives. Its vertices name their palette entries, and each call works those out afresh.
"""

import functools
from typing import Any

import cython
import numpy as np

from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import MESH_VERTICES, Mesh
from immediate.core.records import narrow_payload, opcode_at, record_after, wide_payload
from immediate.generated.constants import GL_BACK, GL_FRONT, GL_FRONT_AND_BACK, GL_POLYGON, GL_SHININESS, GL_TEXTURE0
from immediate.generated.opcodes import (
    OP_ATTRIBUTE,
    OP_BEGIN,
    OP_END,
    OP_LOAD_IDENTITY,
    OP_MATERIAL,
    OP_MULTI_TEX_COORD,
    OP_POP_MATRIX,
    OP_PUSH_MATRIX,
    OP_ROTATE,
    OP_SCALE,
    OP_TRANSLATE,
    OP_VERTEX_ATTRIB,
)
from immediate.glsl.layout import (
    GENERIC,
    GENERIC_ATTRIBUTES,
    MATERIAL,
    MATERIAL_TEXELS,
    PALETTE_TEXELS,
    POSITION,
    TEXTURE_COORDINATE,
    TEXTURE_UNITS,
    TRANSFORM,
    TRANSFORM_TEXELS,
)
from immediate.memory import longs_of, slot_bit, whole

# In a multi-matrix run's steps, beside the places of its records: write the next palette entry of one kind.
NEXT_TRANSFORM = -1
NEXT_MATERIAL = -2
MULTI_MATRIX_TEXELS = PALETTE_TEXELS // 2


@cython.final
@cython.cclass
class Run:
    start: cython.Py_ssize_t
    end: cython.Py_ssize_t
    mesh: Mesh
    sets: cython.longlong  # See Mesh.
    inherits: cython.longlong
    # Of a multi-matrix run.
    step_count: cython.int
    steps_array: Any
    steps: cython.p_longlong
    transforms: cython.int
    materials: cython.int
    deepest: cython.int  # How far it pushes the matrix stack, and how far below its start it pops it.
    shallowest: cython.int


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _slot_at(listed: DisplayList, at: cython.Py_ssize_t) -> cython.int:
    """Return the slot that a record gives numbers to, if it is a sound attribute or vertex; or -1."""
    opcode: cython.int = opcode_at(listed, at)
    if opcode not in (OP_ATTRIBUTE, OP_MULTI_TEX_COORD, OP_VERTEX_ATTRIB):
        return -1
    chosen: cython.longlong = whole(narrow_payload(listed, at)[0])
    if opcode == OP_MULTI_TEX_COORD:
        return TEXTURE_COORDINATE + chosen - GL_TEXTURE0 if 0 <= chosen - GL_TEXTURE0 < TEXTURE_UNITS else -1
    if opcode == OP_VERTEX_ATTRIB and chosen:
        return GENERIC + chosen if chosen < GENERIC_ATTRIBUTES else -1
    return POSITION if chosen == GENERIC else chosen


@cython.cfunc
def _is_sound_material(numbers: cython.p_float) -> cython.bint:
    in_range: cython.bint = numbers[1] != GL_SHININESS or 0 <= numbers[2] <= 128
    return whole(numbers[0]) in (GL_FRONT, GL_BACK, GL_FRONT_AND_BACK) and in_range


@cython.cfunc
def follow_run(
    listed: DisplayList, start: cython.Py_ssize_t, limit: cython.Py_ssize_t, multi_matrix: cython.bint, runs: list[Any]
) -> cython.Py_ssize_t:
    """Follow a run as far as it goes, add it to `runs` if it is long, and return where the next may start."""
    inside: cython.bint = False
    vertices: cython.Py_ssize_t = 0
    texels: cython.int = 0  # At most this many, beyond the first two entries.
    sets: cython.longlong = 0
    inherits: cython.longlong = 0
    at: cython.Py_ssize_t = start
    run: Run | None = None
    while at < limit:
        operation: cython.int = opcode_at(listed, at)
        slot: cython.int = _slot_at(listed, at)
        record: cython.Py_ssize_t = at
        at = record_after(listed, at)
        if slot > POSITION:
            if vertices and not sets >> slot & 1:
                inherits |= slot_bit(slot)
            sets |= slot_bit(slot)
        elif slot == POSITION and inside and (vertices < VERTEX_CAPACITY or not multi_matrix):
            vertices += 1
        elif operation == OP_BEGIN and not inside and wide_payload(listed, record)[0] <= GL_POLYGON:
            inside = True
        elif operation == OP_END and inside:
            inside = False
            if vertices >= MESH_VERTICES:
                run = run or Run()
                run.start, run.end, run.sets, run.inherits = start, at, sets, inherits
        elif not multi_matrix or inside or texels >= MULTI_MATRIX_TEXELS:
            break
        elif operation in (OP_PUSH_MATRIX, OP_POP_MATRIX, OP_LOAD_IDENTITY, OP_TRANSLATE, OP_ROTATE, OP_SCALE):
            texels += TRANSFORM_TEXELS
        elif operation == OP_MATERIAL and _is_sound_material(narrow_payload(listed, record)):
            texels += MATERIAL_TEXELS
        else:
            break
    if run is not None:
        run.step_count = 0
        if multi_matrix:
            find_steps(listed, run)
        runs.append(run)
    return at if run is None else run.end


@cython.cfunc
def find_steps(listed: DisplayList, run: Run) -> None:
    steps: list[int] = []
    moved: cython.bint = True
    painted: cython.bint = True
    depth: cython.int = 0
    at: cython.Py_ssize_t = run.start
    run.transforms = run.materials = run.deepest = run.shallowest = 0
    while at < run.end:
        operation: cython.int = opcode_at(listed, at)
        if operation == OP_BEGIN:
            steps += [NEXT_TRANSFORM] * moved + [NEXT_MATERIAL] * painted
            run.transforms, run.materials = run.transforms + moved, run.materials + painted
            moved = painted = False
        elif operation != OP_END and _slot_at(listed, at) < 0:
            steps.append(at)
            painted = painted or operation == OP_MATERIAL
            moved = moved or operation not in (OP_MATERIAL, OP_PUSH_MATRIX)
            depth += (operation == OP_PUSH_MATRIX) - (operation == OP_POP_MATRIX)
            run.deepest, run.shallowest = max(run.deepest, depth), min(run.shallowest, depth)
        at = record_after(listed, at)
    run.step_count, run.steps_array = len(steps), np.array(steps, np.int64)
    run.steps = longs_of(run.steps_array)


def record_run(
    listed: DisplayList, start: cython.Py_ssize_t, end: cython.Py_ssize_t, transforms: cython.int, recorder: Recorder
) -> None:
    """Feed a run to a recorder. A multi-matrix one's palette entries are its `transforms`, and then its materials."""
    transform: cython.int = 0
    material: cython.int = TRANSFORM_TEXELS * transforms
    moved: cython.bint = transforms > 0
    painted: cython.bint = moved
    at: cython.Py_ssize_t = start
    if transforms:
        recorder.streams.start_stream(TRANSFORM)
        recorder.streams.start_stream(MATERIAL)
    while at < end:
        operation: cython.int = opcode_at(listed, at)
        slot: cython.int = _slot_at(listed, at)
        numbers: cython.p_float = narrow_payload(listed, at)
        if slot == POSITION:
            recorder.vertex(numbers[1], numbers[2], numbers[3], numbers[4])
        elif slot > POSITION:
            recorder.streams.assign(slot, numbers[1], numbers[2], numbers[3], numbers[4])
        elif operation == OP_BEGIN:
            if moved:
                recorder.streams.assign(TRANSFORM, transform, 0, 0, 1)
                transform += TRANSFORM_TEXELS
            if painted:
                recorder.streams.assign(MATERIAL, material, 0, 0, 1)
                material += MATERIAL_TEXELS
            moved = painted = False
            recorder.begin(whole(wide_payload(listed, at)[0]))
        elif operation == OP_END:
            recorder.end()
        elif operation == OP_MATERIAL:
            painted = True
        elif operation != OP_PUSH_MATRIX:
            moved = True
        at = record_after(listed, at)


def finish_list(listed: DisplayList) -> None:
    """Give each long run a mesh. Plain runs come first, since one matrix for a whole draw is cheaper."""
    plain: list[Any] = []
    at: cython.Py_ssize_t = 0
    run: Run | None
    listed.resize(max(listed.length, 1))
    while at < listed.length:
        at = follow_run(listed, at, listed.length, False, plain)
    at = 0
    for run in [*plain, None]:
        limit: cython.Py_ssize_t = listed.length if run is None else run.start
        while at < limit:
            at = follow_run(listed, at, limit, True, listed.runs)
        if run is not None:
            listed.runs.append(run)
            at = run.end
    for each in listed.runs:
        record = functools.partial(record_run, listed, each.start, each.end, each.step_count and each.transforms)
        each.mesh = Mesh(record, each.sets, each.inherits)
        listed.meshes.append(each.mesh)
