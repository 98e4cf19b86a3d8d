"""Carry out the commonest commands, whether the program calls them or a display list does."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import cython

from immediate.binding.numbers import LOW_WORD, as_unsigned
from immediate.core.draw.causes import BATCH_FULL
from immediate.core.draw.palette import Palette
from immediate.core.objects.arrays import ARRAYS
from immediate.core.objects.lists import (
    OP_ACTION,
    OP_ATTRIBUTE,
    OP_BEGIN,
    OP_BIND_TEXTURE,
    OP_CALL_LIST,
    OP_DISABLE,
    OP_ENABLE,
    OP_END,
    OP_LOAD_IDENTITY,
    OP_MATERIAL,
    OP_MATRIX_MODE,
    OP_POP_MATRIX,
    OP_PUSH_MATRIX,
    OP_RECT,
    OP_ROTATE,
    OP_TRANSLATE,
    OP_VERTEX,
    OPERATION_NAMES,
    DisplayList,
)
from immediate.core.objects.meshes import BakedMesh
from immediate.core.objects.runs import NEXT_MATERIAL, NEXT_TRANSFORM, Run
from immediate.core.objects.textures import Texture
from immediate.core.state.context import MATRIX_MODE_OFFSET, Context
from immediate.core.state.materials import set_material
from immediate.core.state.matrices import MATRIX_STACK_DEPTH, MatrixStack
from immediate.core.state.table import BINDINGS, IMAGE_UNIT_NAMES, offset
from immediate.errors import CommandError, enum_name, inside_begin, invalid_enum, invalid_operation
from immediate.generated.constants import (
    GL_BLEND,
    GL_COLOR_MATERIAL,
    GL_LIST_BASE,
    GL_MODELVIEW,
    GL_POLYGON,
    GL_PROJECTION,
    GL_STACK_OVERFLOW,
    GL_TEXTURE,
    GL_TEXTURE0,
    GL_TEXTURE_2D,
)
from immediate.glsl.layout import GENERIC, MATERIAL_TEXELS, PALETTE_TEXELS, TEXTURE_UNITS, TRANSFORM_TEXELS
from immediate.memory import floats_from, single

if cython.compiled:
    from cython.cimports.cpython.exc import PyErr_CheckSignals

LIST_NESTING = 64
DEEP_NESTING = 8  # Few programs get this far, so only from here on is the nesting watched.
MOST_IGNORED_CALLS = 4096  # Within one call at that depth.
PLAIN_MODES = 0x3FF  # A bit for each, from GL_POINTS to GL_POLYGON.

UNIT_STRIDE = cython.declare(
    cython.int, offset((GL_TEXTURE0 + 1, GL_TEXTURE_2D)) - offset((GL_TEXTURE0, GL_TEXTURE_2D))
)
LIST_BASE_OFFSET = cython.declare(cython.int, offset(GL_LIST_BASE))
BLEND_EXCEPTIONS_OFFSET = cython.declare(cython.int, offset("blend exceptions"))
BINDING_OFFSETS = cython.declare(
    dict, {target: [offset((unit, name)) for unit in IMAGE_UNIT_NAMES] for target, name in BINDINGS.items()}
)
FLAT_BINDING_OFFSETS = cython.declare(list, BINDING_OFFSETS[GL_TEXTURE_2D])


@cython.cfunc
@cython.inline
def perform(
    context: Context,
    operation: cython.int,
    integer: cython.longlong,
    a: cython.double,
    b: cython.double,
    c: cython.double,
    d: cython.double,
) -> None:
    if operation == OP_VERTEX:
        # The specification leaves a vertex outside Begin/End undefined, and drivers drop it.
        if context.recorder.inside:
            context.recorder.vertex(a, b, c, d)
        elif integer == GENERIC:  # They keep attribute 0 for a shader that has no array for it.
            context.streams.assign(GENERIC, a, b, c, d)
    elif operation == OP_ATTRIBUTE:
        if not context.streams.try_assign(integer, a, b, c, d):
            context.streams.assign(integer, a, b, c, d)
    else:
        # A list stores 32-bit floats, and a direct call must give the same bits.
        perform_command(context, operation, integer, single(a), single(b), single(c), single(d))


@cython.cfunc
def perform_command(
    context: Context,
    operation: cython.int,
    integer: cython.longlong,
    a: cython.double,
    b: cython.double,
    c: cython.double,
    d: cython.double,
) -> None:
    if operation > OP_END and context.recorder.inside:
        raise inside_begin()
    if operation == OP_BEGIN:
        context.check_mode(integer)
        context.prepare()
        context.recorder.begin(integer)
    elif operation == OP_END:
        if not context.recorder.inside:
            raise invalid_operation("glEnd needs an earlier glBegin")
        context.recorder.end()
    elif operation == OP_MATERIAL:
        set_material(context.state, integer >> 32, integer & LOW_WORD, a, b, c, d)
        if context.recorder.inside:
            if context.palette.full():
                context.recorder.submit(BATCH_FULL)
            context.prepare_material()
    elif operation == OP_CALL_LIST:
        call_list(context, integer)
    elif operation in (OP_ENABLE, OP_DISABLE):
        set_switch(context, integer, operation == OP_ENABLE)
    elif operation == OP_BIND_TEXTURE:
        bind_texture(context, integer >> 32, integer & LOW_WORD)
    elif operation == OP_MATRIX_MODE:
        if integer not in (GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE):
            raise invalid_enum(integer, "GL_MODELVIEW, GL_PROJECTION or GL_TEXTURE")
        context.state.put(MATRIX_MODE_OFFSET, integer)
    elif operation == OP_RECT:
        draw_rectangle(context, a, b, c, d)
    else:
        change_matrix(context.matrix_stack(), operation, a, b, c, d)


@cython.cfunc
@cython.inline
def change_matrix(
    stack: MatrixStack, operation: cython.int, a: cython.double, b: cython.double, c: cython.double, d: cython.double
) -> None:
    if operation == OP_PUSH_MATRIX:
        stack.push()
    elif operation == OP_POP_MATRIX:
        stack.pop()
    elif operation == OP_LOAD_IDENTITY:
        stack.load_identity()
    elif operation == OP_TRANSLATE:
        stack.translate(a, b, c)
    elif operation == OP_ROTATE:
        stack.rotate(a, b, c, d)
    else:
        stack.scale(a, b, c)


@cython.cfunc
def draw_rectangle(
    context: Context, left: cython.double, bottom: cython.double, right: cython.double, top: cython.double
) -> None:
    context.check_mode(GL_POLYGON)
    context.prepare()
    context.recorder.begin(GL_POLYGON)
    context.recorder.vertex(left, bottom, 0, 1)
    context.recorder.vertex(right, bottom, 0, 1)
    context.recorder.vertex(right, top, 0, 1)
    context.recorder.vertex(left, top, 0, 1)
    context.recorder.end()


@cython.cfunc
def set_switch(context: Context, capability: cython.longlong, on: cython.bint) -> None:
    place: cython.int = context.state.switches[capability] if capability >> 16 == 0 else 0
    if place < 0:
        unit: cython.int = context.state.active_unit() - GL_TEXTURE0
        place = unit * UNIT_STRIDE - place if unit < TEXTURE_UNITS else 0
    if not place:
        context.state.find(capability)  # It raises if only other units have the capability.
        if capability in ARRAYS:  # As EXT_vertex_array had it, and drivers still allow.
            context.enable_array(capability, bool(on))
            return
        raise invalid_enum(capability, "a capability that glEnable knows")
    if capability == GL_COLOR_MATERIAL:
        context.settle_material()
    elif capability == GL_BLEND:
        context.state.put(BLEND_EXCEPTIONS_OFFSET, 0)
    context.state.put(place, on)


@cython.cfunc
def bind_texture(context: Context, target: cython.longlong, name: cython.longlong) -> None:
    offsets: list[int] | None = FLAT_BINDING_OFFSETS if target == GL_TEXTURE_2D else BINDING_OFFSETS.get(target)
    if offsets is None:
        raise invalid_enum(target, "a texture target")
    place: cython.int = offsets[context.state.active_unit() - GL_TEXTURE0]
    if name and name != context.state.values[place]:
        texture: Any = context.textures.get(name)
        if texture is None:
            texture = context.references.textures.fetch(name, partial(Texture, target, name))
        if texture.target != target:
            raise invalid_operation(f"texture {name} was first bound to {enum_name(texture.target)}")
    context.state.put(place, name)


@cython.cfunc
def call_list(context: Context, name: cython.longlong) -> None:
    """An unknown name does nothing."""
    called: DisplayList | None = context.lists.get(name)
    if called is None and (context.group.shared or name in context.group.lists):  # It may be about to be replaced.
        called = context.references.lists.fetch(name)
    if called is not None:
        run_list(context, called)


@cython.cfunc
def may_nest(context: Context) -> cython.bint:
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
    """Run a list to its end, as C would, and then raise the first fault in it."""
    depth: cython.int = context.list_depth
    if depth >= DEEP_NESTING and not may_nest(context):
        return
    first_fault = None
    run: Run
    at: cython.Py_ssize_t = 0
    context.list_depth += 1
    try:
        for run in called.runs:
            first_fault = replay(context, called, at, run.start, first_fault)
            at = run.start
            # A mesh would skip the check of each glBegin's mode.
            if not context.recorder.inside and context.pipelines.modes == PLAIN_MODES:
                if not run.step_count:
                    context.draw_mesh(run.mesh)
                    at = run.end
                elif draw_multi_matrix(context, called, run):
                    at = run.end
        first_fault = replay(context, called, at, called.length, first_fault)
    finally:
        context.list_depth = context.list_depth - 1 if depth else 0
    if first_fault is not None:
        raise first_fault


@cython.cfunc
def draw_multi_matrix(context: Context, called: DisplayList, run: Run) -> cython.bint:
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
            numbers: cython.p_float = floats_from(called.numbers, 4 * at)
            code: cython.longlong = called.codes[at]
            perform_command(context, code & 0xFF, code >> 8, numbers[0], numbers[1], numbers[2], numbers[3])
        elif context.pipelines.lit:
            palette.write_material(material, context.state)
            material += MATERIAL_TEXELS
    context.prepare_point_width()
    palette.transform = palette.material = palette.used  # The draw takes this as the start of its entries.
    baked.draw(context.recorder)
    palette.used += texels
    palette.transform = palette.material = -1
    return True


@cython.cfunc
def replay(
    context: Context, called: DisplayList, at: cython.Py_ssize_t, end: cython.Py_ssize_t, first_fault: Any
) -> Any:
    numbers: cython.p_float = called.numbers
    operation: cython.int = 0
    integer: cython.longlong = 0
    while at < end:
        try:
            while at < end:
                operation, integer = called.codes[at] & 0xFF, called.codes[at] >> 8
                a, b, c, d = numbers[4 * at], numbers[4 * at + 1], numbers[4 * at + 2], numbers[4 * at + 3]
                at += 1
                if operation == OP_ACTION:
                    perform_action(context, called.actions[integer][1], called.actions[integer][2])
                else:
                    perform(context, operation, integer, a, b, c, d)
        except CommandError as fault:
            call = called.actions[integer][0] if operation == OP_ACTION else OPERATION_NAMES[operation]
            where = f"list {called.name}" if called.name else "its recording"
            step = "" if f"{call} in {where}: " in fault.cause else f"{call} in {where}: "  # Once, if it recurs.
            first_fault = first_fault or CommandError(fault.code, step + fault.explain(call))
    return first_fault


@cython.cfunc
def perform_action(context: Context, inside_allowed: cython.bint, action: Any) -> Any:
    if context.recorder.inside and not inside_allowed:
        raise inside_begin()
    return action()


def call_lists(context: Context, names: Iterable[int]) -> None:
    """Add the list base to each name, as it is before any of them runs."""
    base: cython.longlong = cython.cast(cython.longlong, context.state.values[LIST_BASE_OFFSET])
    first_fault = None
    for name in names:
        try:
            call_list(context, base + as_unsigned(name) & LOW_WORD)
        except CommandError as fault:
            first_fault = first_fault or fault
    if first_fault is not None:
        raise first_fault
