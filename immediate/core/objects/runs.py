"""Find the runs of a finished display list that are worth static buffers.

A plain run has nothing but attributes and whole primitives. A multi-matrix one also moves the modelview matrix or sets
materials between its primitives. Its vertices name their palette entries, and each call works those out afresh.
"""

import functools
from typing import Any

import cython
import numpy as np

from immediate.binding.numbers import LOW_WORD
from immediate.core.draw.recorder import Recorder
from immediate.core.draw.streams import VERTEX_CAPACITY
from immediate.core.objects.lists import (
    OP_ATTRIBUTE,
    OP_BEGIN,
    OP_END,
    OP_MATERIAL,
    OP_POP_MATRIX,
    OP_PUSH_MATRIX,
    OP_SCALE,
    OP_VERTEX,
    DisplayList,
)
from immediate.core.objects.meshes import MESH_VERTICES, Mesh
from immediate.core.state.materials import material_size
from immediate.generated.constants import GL_BACK, GL_FRONT, GL_FRONT_AND_BACK, GL_POLYGON, GL_SHININESS
from immediate.glsl.layout import MATERIAL, MATERIAL_TEXELS, PALETTE_TEXELS, TRANSFORM, TRANSFORM_TEXELS
from immediate.memory import longs_of, slot_bit

# In a multi-matrix run's steps, beside the places of its operations: write the next palette entry of one kind.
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
def is_sound_material(listed: DisplayList, at: cython.Py_ssize_t) -> cython.bint:
    face: cython.longlong = listed.codes[at] >> 40
    name: cython.longlong = listed.codes[at] >> 8 & LOW_WORD
    in_range: cython.bint = name != GL_SHININESS or 0 <= listed.numbers[4 * at] <= 128
    return face in (GL_FRONT, GL_BACK, GL_FRONT_AND_BACK) and material_size(name) > 0 and in_range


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
        operation: cython.int = listed.codes[at] & 0xFF
        integer: cython.longlong = listed.codes[at] >> 8
        at += 1
        if operation == OP_ATTRIBUTE:
            if vertices and not sets >> integer & 1:
                inherits |= slot_bit(integer)
            sets |= slot_bit(integer)
        elif operation == OP_VERTEX and inside and (vertices < VERTEX_CAPACITY or not multi_matrix):
            vertices += 1
        elif operation == OP_BEGIN and not inside and integer <= GL_POLYGON:
            inside = True
        elif operation == OP_END and inside:
            inside = False
            if vertices >= MESH_VERTICES:
                run = run or Run()
                run.start, run.end, run.sets, run.inherits = start, at, sets, inherits
        elif not multi_matrix or inside or texels >= MULTI_MATRIX_TEXELS:
            break
        elif OP_PUSH_MATRIX <= operation <= OP_SCALE:
            texels += TRANSFORM_TEXELS
        elif operation == OP_MATERIAL and is_sound_material(listed, at - 1):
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
    at: cython.Py_ssize_t
    run.transforms = run.materials = run.deepest = run.shallowest = 0
    for at in range(run.start, run.end):
        operation: cython.int = listed.codes[at] & 0xFF
        if operation == OP_BEGIN:
            steps += [NEXT_TRANSFORM] * moved + [NEXT_MATERIAL] * painted
            run.transforms, run.materials = run.transforms + moved, run.materials + painted
            moved = painted = False
        elif operation not in (OP_VERTEX, OP_ATTRIBUTE, OP_END):
            steps.append(at)
            painted = painted or operation == OP_MATERIAL
            moved = moved or operation not in (OP_MATERIAL, OP_PUSH_MATRIX)
            depth += (operation == OP_PUSH_MATRIX) - (operation == OP_POP_MATRIX)
            run.deepest, run.shallowest = max(run.deepest, depth), min(run.shallowest, depth)
    run.step_count, run.steps_array = len(steps), np.array(steps, np.int64)
    run.steps = longs_of(run.steps_array)


def record_run(
    listed: DisplayList, start: cython.Py_ssize_t, end: cython.Py_ssize_t, transforms: cython.int, recorder: Recorder
) -> None:
    """Feed a run to a recorder. A multi-matrix one's palette entries are its `transforms`, and then its materials."""
    numbers: cython.p_float = listed.numbers
    transform: cython.int = 0
    material: cython.int = TRANSFORM_TEXELS * transforms
    moved: cython.bint = transforms > 0
    painted: cython.bint = moved
    i: cython.Py_ssize_t
    if transforms:
        recorder.streams.start_stream(TRANSFORM)
        recorder.streams.start_stream(MATERIAL)
    for i in range(start, end):
        operation: cython.int = listed.codes[i] & 0xFF
        a, b, c, d = numbers[4 * i], numbers[4 * i + 1], numbers[4 * i + 2], numbers[4 * i + 3]
        if operation == OP_VERTEX:
            recorder.vertex(a, b, c, d)
        elif operation == OP_ATTRIBUTE:
            recorder.streams.assign(listed.codes[i] >> 8, a, b, c, d)
        elif operation == OP_BEGIN:
            if moved:
                recorder.streams.assign(TRANSFORM, transform, 0, 0, 1)
                transform += TRANSFORM_TEXELS
            if painted:
                recorder.streams.assign(MATERIAL, material, 0, 0, 1)
                material += MATERIAL_TEXELS
            moved = painted = False
            recorder.begin(listed.codes[i] >> 8)
        elif operation == OP_END:
            recorder.end()
        elif operation == OP_MATERIAL:
            painted = True
        elif operation != OP_PUSH_MATRIX:
            moved = True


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
