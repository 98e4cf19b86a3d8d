"""Run a display list, through the bodies that direct calls reach (OpenGL 2.1, section 5.4)."""

from typing import Any

import cython

from immediate.core.commands.vertices import attribute
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.palette import Palette
from immediate.core.gate import Command, check_place, command_of, perform
from immediate.core.objects.lists import DisplayList
from immediate.core.objects.meshes import BakedMesh
from immediate.core.objects.runs import NEXT_MATERIAL, NEXT_TRANSFORM, Run
from immediate.core.records import NARROW_LENGTH, RecordedCalls, narrow_payload, opcode_at, payload_at, record_after
from immediate.core.state.context import MATRIX_MODE_OFFSET, Context
from immediate.core.state.matrices import MATRIX_STACK_DEPTH
from immediate.errors import CommandError
from immediate.generated.constants import GL_MODELVIEW, GL_RENDER, GL_STACK_OVERFLOW
from immediate.generated.opcodes import OP_ACTION, OP_ATTRIBUTE
from immediate.glsl.layout import MATERIAL_TEXELS, PALETTE_TEXELS, TRANSFORM_TEXELS
from immediate.memory import local_doubles, whole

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
def _perform_other(context: Context, calls: RecordedCalls, at: cython.Py_ssize_t) -> None:
    spare = local_doubles(NARROW_LENGTH)
    command: Command = command_of(calls.words[2 * at])
    perform(context, command, command.header, command.decoder, payload_at(calls, at, spare), None)


@cython.cfunc
def _replay(
    context: Context, called: DisplayList, at: cython.Py_ssize_t, end: cython.Py_ssize_t, first_error: Any
) -> Any:
    while at < end:
        try:
            while at < end:
                if opcode_at(called, at) == OP_ACTION:
                    check_place(context, called.words[2 * at])
                    called.actions[called.words[2 * at + 1]][1]()
                else:
                    perform_record(context, called, at)
                at = record_after(called, at)
        except CommandError as error:
            is_action: cython.bint = opcode_at(called, at) == OP_ACTION
            call = called.actions[called.words[2 * at + 1]][0] if is_action else command_of(called.words[2 * at]).name
            where = f"list {called.name}" if called.name else "its recording"
            step = "" if f"{call} in {where}: " in error.cause else f"{call} in {where}: "  # Once, if it recurs.
            first_error = first_error or CommandError(error.code, step + error.explain(call))
            at = record_after(called, at)
    return first_error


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
            cause = f"lists call each other without end: over {MOST_IGNORED_CALLS} calls went {LIST_NESTING} deep"
            raise CommandError(GL_STACK_OVERFLOW, cause)
    return context.list_depth < LIST_NESTING


@cython.ccall
def run_list(context: Context, called: DisplayList) -> None:
    """Run a list to its end, as C would, and then raise the first error in it."""
    depth: cython.int = context.list_depth
    if depth >= DEEP_NESTING and not _may_nest(context):
        return
    first_error = None
    run: Run
    at: cython.Py_ssize_t = 0
    context.list_depth += 1
    try:
        for run in called.runs:
            first_error = _replay(context, called, at, run.start, first_error)
            at = run.start
            # A mesh would skip the check of each glBegin's mode, and selection and feedback need the vertices.
            if not context.recorder.inside and context.pipelines.modes == PLAIN_MODES and context.in_mode(GL_RENDER):
                if not run.step_count:
                    context.draw_mesh(run.mesh)
                    at = run.end
                elif _draw_multi_matrix(context, called, run):
                    at = run.end
        first_error = _replay(context, called, at, called.length, first_error)
    finally:
        context.list_depth = context.list_depth - 1 if depth else 0
    if first_error is not None:
        raise first_error


@cython.cfunc
def _draw_multi_matrix(context: Context, called: DisplayList, run: Run) -> cython.bint:
    """Draw a multi-matrix run from its static buffers, if its steps cannot fail or change the pipeline."""
    palette: Palette = context.palette
    depth: cython.double = context.state.values[context.modelview.depth]
    if context.pipelines.executable is not None or context.state.values[MATRIX_MODE_OFFSET] != GL_MODELVIEW:
        return False
    if context.before_draw is not None:  # It must see each matrix and material.
        return False
    context.refresh_pipeline()
    if (
        context.pipelines.draw_error is not None
        or depth + run.shallowest < 1
        or depth + run.deepest > MATRIX_STACK_DEPTH
    ):
        return False
    baked: BakedMesh | None = context.meshes.ready(run.mesh, context.pipelines.outlined)
    if baked is None:
        return False
    texels: cython.int = TRANSFORM_TEXELS * run.transforms + MATERIAL_TEXELS * run.materials * context.pipelines.lit
    if palette.used + texels > PALETTE_TEXELS or context.recorder.batch.crowded():
        context.recorder.submit(BATCH_FULL)
    transform: cython.int = palette.used
    material: cython.int = transform + TRANSFORM_TEXELS * run.transforms
    i: cython.int
    for i in range(run.step_count):
        at: cython.Py_ssize_t = run.steps[i]
        if at == NEXT_TRANSFORM:
            palette.write_transform(transform, context.modelview.matrix)
            transform += TRANSFORM_TEXELS
        elif at != NEXT_MATERIAL:
            _perform_other(context, called, at)
        elif context.pipelines.lit:
            palette.write_material(material, context.state)
            material += MATERIAL_TEXELS
    context.prepare_point_width()
    palette.transform = palette.material = palette.used  # The draw takes this as the start of its entries.
    baked.draw(context.recorder)
    palette.used += texels
    palette.transform = palette.material = -1
    return True
