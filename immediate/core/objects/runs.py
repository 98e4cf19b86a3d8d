"""Find the runs of a finished display list, and gather them into meshes.

A call replays the records between the runs, whatever they are, and draws each run from its mesh's buffers.
"""

import functools
from typing import Any

import cython

from immediate.core.draw.recorder import Recorder
from immediate.core.objects.listed_arrays import ListedArrays
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import FEWEST_DRAWN_VERTICES, MESH_VERTICES, Mesh, Run
from immediate.core.records import NARROW_LENGTH, narrow_payload, opcode_at, payload_at, record_after, wide_payload
from immediate.generated import constants as gl
from immediate.generated.opcodes import (
    OP_ACTION,
    OP_ATTRIBUTE,
    OP_BEGIN,
    OP_END,
    OP_LOAD_IDENTITY,
    OP_LOAD_MATRIX,
    OP_MATERIAL,
    OP_MULT_MATRIX,
    OP_MULTI_TEX_COORD,
    OP_POP_MATRIX,
    OP_ROTATE,
    OP_SCALE,
    OP_TRANSLATE,
    OP_VERTEX_ATTRIB,
)
from immediate.glsl.layout import (
    COLOR,
    GENERIC,
    GENERIC_ATTRIBUTES,
    MATERIAL,
    MATERIAL_TEXELS,
    POSITION,
    SLOTS,
    TEXTURE_COORDINATE,
    TEXTURE_UNITS,
    TRANSFORM,
    TRANSFORM_TEXELS,
)
from immediate.memory import bytes_of, local_doubles, slot_bit, whole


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
        return TEXTURE_COORDINATE + chosen - gl.GL_TEXTURE0 if 0 <= chosen - gl.GL_TEXTURE0 < TEXTURE_UNITS else -1
    if opcode == OP_VERTEX_ATTRIB and chosen:
        return GENERIC + chosen if chosen < GENERIC_ATTRIBUTES else -1
    return POSITION if chosen == GENERIC else chosen


@cython.cfunc
@cython.inline
def _arrays_at(listed: DisplayList, at: cython.Py_ssize_t) -> ListedArrays | None:
    action = listed.actions[listed.words[2 * at + 1]][1] if opcode_at(listed, at) == OP_ACTION else None
    return action if isinstance(action, ListedArrays) else None


@cython.cfunc
def _property_at(listed: DisplayList, at: cython.Py_ssize_t) -> cython.longlong:
    """Return Run.tracks for a sound glMaterial that colour material can stand for, and else 0."""
    if opcode_at(listed, at) != OP_MATERIAL:
        return 0
    spare = local_doubles(NARROW_LENGTH)
    payload: cython.p_double = payload_at(listed, at, spare)
    face: cython.longlong = whole(payload[0])
    name: cython.longlong = whole(payload[1])
    sound: cython.bint = face in (gl.GL_FRONT, gl.GL_BACK, gl.GL_FRONT_AND_BACK)
    sound = sound and name in (gl.GL_AMBIENT, gl.GL_DIFFUSE, gl.GL_AMBIENT_AND_DIFFUSE, gl.GL_EMISSION)
    return face << 16 | name if sound else 0


@cython.cfunc
def _follow_run(listed: DisplayList, run: Run, known: cython.longlong) -> cython.Py_ssize_t:
    """Take a run from its start as far as it goes, which may be nowhere. Return the first record that does not fit.

    `known` masks the slots that the list has set. The first value for another one starts a new run if it can, so that
    the primitives before it can take the caller's value as a constant.
    """
    at: cython.Py_ssize_t = run.start
    run.end, run.vertices, run.sets, run.gives, run.tracks = at, 0, 0, 0, 0
    arrays: ListedArrays | None = _arrays_at(listed, at)
    if arrays is not None:
        run.end, run.vertices, run.gives = record_after(listed, at), arrays.count, arrays.slots
        return run.end
    inside: cython.bint = False
    vertices: cython.Py_ssize_t = 0
    sets: cython.longlong = 0
    tracks: cython.longlong = 0
    last_material: cython.Py_ssize_t = -1
    last_color: cython.Py_ssize_t = -1
    while at < listed.length:
        slot: cython.int = _slot_at(listed, at)
        if slot > POSITION:
            if run.vertices and not (known | sets) >> slot & 1:
                break
            sets, last_color = sets | slot_bit(slot), at if slot == COLOR else last_color
            if not vertices:
                run.gives = sets
        elif slot == POSITION and inside:
            vertices += 1
        elif opcode_at(listed, at) == OP_BEGIN and not inside and wide_payload(listed, at)[0] <= gl.GL_POLYGON:
            inside = True
        elif opcode_at(listed, at) == OP_END and inside:
            inside = False
            run.end, run.vertices, run.sets = record_after(listed, at), vertices, sets
            run.tracks, run.last_material, run.last_color = tracks, last_material, last_color
        elif inside and _property_at(listed, at) and (_property_at(listed, at) == tracks or not (tracks or vertices)):
            tracks, last_material = _property_at(listed, at), at
        else:
            break
        at = record_after(listed, at)
    return at


@cython.cfunc
def _find_meshes(listed: DisplayList) -> list[Any]:
    """Return lists of runs. The runs of one have the same attributes of their own, and inherit the same others."""
    meshes: list[Any] = []
    known: cython.longlong = 0
    own: cython.longlong = -1
    tracks: cython.longlong = 0
    at: cython.Py_ssize_t = 0
    run: Run = Run()
    run.moved = run.painted = False
    while at < listed.length:
        run.start = at
        misfit: cython.Py_ssize_t = _follow_run(listed, run, known)
        if run.vertices:
            known |= run.sets
            if own != known | run.gives or tracks != run.tracks:
                own, tracks = known | run.gives, run.tracks
                meshes.append([])
            if tracks:  # Its buffers have the material for a colour.
                run.sets, run.gives = run.sets & ~slot_bit(COLOR), run.gives | slot_bit(COLOR)
            meshes[-1].append(run)
            at, run = run.end, Run()
            run.moved = run.painted = False
            continue
        while at < misfit or at == run.start:
            opcode: cython.int = opcode_at(listed, at)
            if opcode in (OP_TRANSLATE, OP_ROTATE, OP_SCALE, OP_MULT_MATRIX, OP_LOAD_MATRIX, OP_LOAD_IDENTITY):
                run.moved = True
            run.moved |= opcode == OP_POP_MATRIX
            run.painted |= opcode == OP_MATERIAL
            if _slot_at(listed, at) > POSITION:
                known |= slot_bit(_slot_at(listed, at))
            at = record_after(listed, at)
    return meshes


@cython.cfunc
def _feed_records(
    listed: DisplayList, at: cython.Py_ssize_t, end: cython.Py_ssize_t, recorder: Recorder, run: Run | None
) -> None:
    """Give a recorder a run, or else only the attributes among some records."""
    spare = local_doubles(NARROW_LENGTH)
    while at < end:
        slot: cython.int = _slot_at(listed, at)
        numbers: cython.p_float = narrow_payload(listed, at)
        if slot > POSITION:
            if slot != COLOR or run is None or not run.tracks:
                recorder.streams.assign(slot, numbers[1], numbers[2], numbers[3], numbers[4])
        elif run is None:
            pass
        elif slot == POSITION:
            recorder.vertex(numbers[1], numbers[2], numbers[3], numbers[4])
        elif opcode_at(listed, at) == OP_BEGIN:
            recorder.begin(whole(wide_payload(listed, at)[0]))
        elif opcode_at(listed, at) == OP_END:
            recorder.end()
        elif opcode_at(listed, at) == OP_MATERIAL:
            payload: cython.p_double = payload_at(listed, at, spare)
            recorder.streams.start_stream(COLOR)
            recorder.streams.assign(COLOR, payload[2], payload[3], payload[4], payload[5])
        else:
            cython.cast(ListedArrays, _arrays_at(listed, at)).feed(recorder)
        at = record_after(listed, at)


def _feed_run(listed: DisplayList, run: Run, recorder: Recorder) -> Any:
    """See Mesh. The first run of a mesh takes the recorder's attributes as they are."""
    mesh: Mesh = run.mesh
    if run.number:
        _feed_records(listed, cython.cast(Run, mesh.runs[run.number - 1]).end, run.start, recorder, None)
    if mesh.entry_texels:
        recorder.streams.start_stream(TRANSFORM)
        recorder.streams.assign(TRANSFORM, run.entry, 0, 0, 1)
    if mesh.entry_texels > TRANSFORM_TEXELS:
        recorder.streams.start_stream(MATERIAL)
        recorder.streams.assign(MATERIAL, run.entry + TRANSFORM_TEXELS, 0, 0, 1)
    inherited = bytes_of(recorder.streams.current, 4 * SLOTS)
    _feed_records(listed, run.start, run.end, recorder, run)
    return inherited


@cython.cfunc
def _mesh_of(listed: DisplayList, runs: list[Any]) -> Mesh:
    mesh: Mesh = Mesh(functools.partial(_feed_run, listed))
    entry: cython.Py_ssize_t = 0
    run: Run
    for run in runs[1:]:
        if run.moved or run.painted:
            mesh.entry_texels = max(mesh.entry_texels, TRANSFORM_TEXELS + MATERIAL_TEXELS * run.painted)
    for run in runs:
        if mesh.runs and (run.moved or run.painted):
            entry += mesh.entry_texels
        run.mesh, run.number, run.entry = mesh, len(mesh.runs), entry
        mesh.runs.append(run)
        mesh.vertices += run.vertices
    return mesh


def finish_list(listed: DisplayList) -> None:
    listed.resize(max(listed.length, 1))
    for runs in _find_meshes(listed):
        if sum([run.vertices for run in runs]) >= (MESH_VERTICES if len(runs) > 1 else FEWEST_DRAWN_VERTICES):
            listed.meshes.append(_mesh_of(listed, runs))
            listed.runs += runs
