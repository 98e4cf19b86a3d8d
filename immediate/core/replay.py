"""Run a display list, through the bodies that direct calls reach (OpenGL 2.1, section 5.4)."""

from typing import Any

import cython

from immediate.core.commands.vertex_specification import attribute
from immediate.core.device.draws import Draw
from immediate.core.draw.batch import Batch
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.palette import Palette
from immediate.core.draw.spans import Span
from immediate.core.gate import check_place, command_of, perform_numbers
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import BakedMesh, BakedRun, Run
from immediate.core.records import NARROW_LENGTH, RecordedCalls, narrow_payload, opcode_at, payload_at, record_after
from immediate.core.state.context import Context
from immediate.core.state.materials import TRACKED_FACE_OFFSET, TRACKED_OFFSET, TRACKING_OFFSET
from immediate.core.state.values import MATERIAL_CHANGED, MODELVIEW_CHANGED, State
from immediate.errors import CommandError
from immediate.generated.constants import GL_LIGHTING, GL_RENDER, GL_STACK_OVERFLOW
from immediate.generated.opcodes import OP_ACTION, OP_ATTRIBUTE
from immediate.glsl.layout import TRANSFORM_TEXELS
from immediate.memory import floats_of, local_doubles, whole

if cython.compiled:
    from cython.cimports.cpython.exc import PyErr_CheckSignals

LIST_NESTING = 64
DEEP_NESTING = 8  # Few programs get this far, so only from here on is the nesting watched.
MOST_IGNORED_CALLS = 4096  # Within one call at that depth.
PLAIN_MODES = 0x3FF  # A bit for each, from GL_POINTS to GL_POLYGON.


@cython.cfunc
@cython.inline
def perform_record(context: Context, calls: RecordedCalls, at: cython.Py_ssize_t) -> None:
    """Most records are attributes, so their body is named here, where the C compiler can inline it."""
    if opcode_at(calls, at) == OP_ATTRIBUTE:
        numbers: cython.p_float = narrow_payload(calls, at)
        attribute(context, whole(numbers[0]), numbers[1], numbers[2], numbers[3], numbers[4])
    else:
        _perform_other(context, calls, at)


@cython.cfunc
@cython.inline
def _perform_other(context: Context, calls: RecordedCalls, at: cython.Py_ssize_t) -> None:
    spare = local_doubles(NARROW_LENGTH)
    perform_numbers(context, calls.words[2 * at], payload_at(calls, at, spare))


@cython.cfunc
def _error_in_list(called: DisplayList, at: cython.Py_ssize_t, error: Any) -> Any:
    is_action: cython.bint = opcode_at(called, at) == OP_ACTION
    call = called.actions[called.words[2 * at + 1]][0] if is_action else command_of(called.words[2 * at]).name
    where = f"list {called.name}" if called.name else "the cached calls"
    step = "" if f"{call} in {where}: " in error.cause else f"{call} in {where}: "  # Once, if it recurs.
    return CommandError(error.code, step + error.explain(call))


@cython.cfunc
def _may_nest(context: Context) -> cython.bint:
    """Say whether a deeply nested call runs. OpenGL ignores those beyond LIST_NESTING.

    That ends a list that calls itself once, but one that does so twice would make 2 ** 64 calls. So when many have been
    ignored, all the rest are, and the lists that have started run to their ends.
    """
    if cython.compiled:
        PyErr_CheckSignals()  # Lists can take for ever within the limit too, and Ctrl-C must stop them.
    if context.list_depth == DEEP_NESTING:
        context.ignored_calls = 0
    elif context.list_depth == LIST_NESTING:
        context.ignored_calls += 1
        if context.ignored_calls > MOST_IGNORED_CALLS:
            context.list_depth += LIST_NESTING  # It then stays past the limit, until the outermost list ends.
            cause = (
                "display lists call each other without end: "
                f"over {MOST_IGNORED_CALLS} calls passed the nesting limit of {LIST_NESTING}"
            )
            raise CommandError(GL_STACK_OVERFLOW, cause)
    return context.list_depth < LIST_NESTING


@cython.ccall
@cython.boundscheck(False)
def run_list(context: Context, called: DisplayList) -> None:
    """Run a list to its end, as C would, and then raise the first error in it."""
    depth: cython.int = context.list_depth
    if depth >= DEEP_NESTING and not _may_nest(context):
        return
    first_error = None
    at: cython.Py_ssize_t = 0
    due: Run
    met: cython.Py_ssize_t = 0  # Runs.
    run: Run | None = called.runs[0] if called.runs else None
    context.list_depth += 1
    try:
        while at < called.length:
            try:
                while at < called.length:
                    if run is not None and at == run.start:
                        met += 1
                        due, run = run, cython.cast(Run, called.runs[met]) if met < len(called.runs) else None
                        if _draw_tracking(context, called, due) if due.tracks else _draw_run(context, due):
                            at = due.end
                            continue
                    if opcode_at(called, at) == OP_ACTION:
                        check_place(context, called.words[2 * at])
                        called.actions[called.words[2 * at + 1]][1]()
                    else:
                        perform_record(context, called, at)
                    at = record_after(called, at)
            except CommandError as error:
                first_error = first_error or _error_in_list(called, at, error)
                at = record_after(called, at)
    finally:
        context.list_depth = context.list_depth - 1 if depth else 0
    if first_error is not None:
        raise first_error


@cython.cfunc
def _draw_tracking(context: Context, called: DisplayList, run: Run) -> cython.bint:
    """As `_draw_run`, for one whose colours stand for a material."""
    state: State = context.state
    if not state.number(GL_LIGHTING) or state.values[TRACKING_OFFSET] or context.recorder.inside:
        return False
    context.pipelines.choose_stages(state)
    if context.pipelines.executable is not None or context.before_draw is not None:  # Either could tell.
        return False
    face: cython.double = state.values[TRACKED_FACE_OFFSET]
    name: cython.double = state.values[TRACKED_OFFSET]
    _track(state, True, run.tracks >> 16, run.tracks & 0xFFFF)
    try:
        if not _draw_run(context, run):
            return False
    finally:
        _track(state, False, face, name)
    perform_record(context, called, run.last_material)
    if run.last_color >= 0:
        perform_record(context, called, run.last_color)
    return True


@cython.cfunc
def _track(state: State, on: cython.bint, face: cython.double, name: cython.double) -> None:
    state.put(TRACKING_OFFSET, on)
    state.put(TRACKED_FACE_OFFSET, face)
    state.put(TRACKED_OFFSET, name)


@cython.ccall
def is_itemized(context: Context) -> cython.bint:
    """Say whether a tool is to hear of each primitive of the list that is running. A cached shape is not one."""
    return context.itemizing and 0 < context.list_depth == len(context.called_lists)


@cython.cfunc
def _draw_run(context: Context, run: Run) -> cython.bint:
    """Draw a run from static buffers, and say whether it could be. If not, its records do the same, or fail."""
    # The buffers would skip the check of each glBegin's mode, and selection and feedback need the vertices.
    if context.recorder.inside or context.pipelines.modes != PLAIN_MODES or not context.in_mode(GL_RENDER):
        return False
    if context.before_draw is not None and (run.mesh.entry_texels or context.gathering or is_itemized(context)):
        return False  # A watcher must see each matrix and material, and may want the vertices or the primitives.
    context.refresh_pipeline()
    if context.recorder.pipeline.counts_primitives():
        return False
    baked: BakedMesh | None = None if context.pipelines.draw_error is not None else context.meshes.ready(run)
    if baked is None:
        return False
    done: BakedRun = cython.cast(BakedRun, baked.runs[run.number])
    if not _repeat_draw(context, run, done):
        _add_draws(context, run, baked, done)
    context.streams.assign_some(done.after, run.sets)
    return True


@cython.cfunc
@cython.inline
def _add_draws(context: Context, run: Run, baked: BakedMesh, done: BakedRun) -> None:
    batch: Batch = context.recorder.batch
    palette_start: cython.int = 0
    if run.mesh.entry_texels:
        palette_start = _prepare_entry(context, run) - run.entry
    else:
        context.prepare()
    vertices: cython.Py_ssize_t = run.vertices
    draw: Draw
    for draw in done.draws:
        if run.sets & ~draw.geometry.slots:
            context.streams.assign_some(floats_of(draw.constants), run.sets & ~draw.geometry.slots)
        if not batch.extend_static(context.recorder.pipeline, draw, palette_start):
            span: Span = batch.add_static(
                context.recorder.pipeline, draw.geometry, draw.primitive, draw.first_index, draw.count
            )
            span.counts_up_from, span.palette_start = draw.counts_up_from, palette_start
            baked.draw_calls += 1
        cython.cast(Span, batch.last).static_vertices += vertices
        vertices = 0


@cython.cfunc
def _prepare_entry(context: Context, run: Run) -> cython.int:
    """As Context.prepare, but put the palette entry where the run's vertices expect it. Return where it starts."""
    palette: Palette = context.palette
    if context.recorder.batch.crowded():
        context.recorder.submit(BATCH_FULL)
    has_material: cython.bint = run.mesh.entry_texels > TRANSFORM_TEXELS
    outdated: cython.bint = not run.number or run.moved or run.painted or palette.transform < 0
    outdated |= context.state.dirty & MODELVIEW_CHANGED != 0
    if has_material:
        outdated |= (
            context.state.dirty & MATERIAL_CHANGED != 0 or palette.material != palette.transform + TRANSFORM_TEXELS
        )
    else:
        context.prepare_material()
    if outdated:
        context.state.dirty &= ~(MODELVIEW_CHANGED | MATERIAL_CHANGED * has_material)
        palette.add_entry(context.modelview.matrix, context.state, has_material)
        context.recorder.batch.use_newest_entry(has_material)
    context.prepare_point_width()
    return palette.transform


@cython.cfunc
@cython.inline
def _repeat_draw(context: Context, run: Run, done: BakedRun) -> cython.bint:
    """Make a run one more instance of the draw before it, if that was the same run. Say whether it is."""
    if run.mesh.entry_texels or len(done.draws) != 1 or context.backend.watcher is not None:
        return False
    draw: Draw = cython.cast(Draw, done.draws[0])
    batch: Batch = context.recorder.batch
    if batch.last is None or draw.geometry is None or batch.last.geometry is not draw.geometry:
        return False
    context.prepare_point_width()
    context.streams.assign_some(floats_of(draw.constants), run.sets & ~draw.geometry.slots)
    if not batch.repeat_static(context.recorder.pipeline, draw, context.state, context.modelview.matrix):
        return False
    context.state.dirty &= ~(MODELVIEW_CHANGED | MATERIAL_CHANGED * context.pipelines.lit)
    batch.last.static_vertices += run.vertices
    return True
