"""`immediate.capture`: what drawing code would draw, as indexed meshes."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from immediate.binding.arguments import Array
from immediate.canvas.base import current_canvas
from immediate.canvas.headless import headless
from immediate.core.commands.attribute_stacks import copy_groups
from immediate.core.state.context import Context, current
from immediate.core.state.table import BINDINGS
from immediate.errors import CanvasError
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.run.gathering import MODES, Gatherer, Piece, turn_normals, weld


class Mesh(NamedTuple):
    """Indexed points, lines or triangles. Each array is contiguous, so `ctx.buffer` takes it as it is."""

    mode: int  # GL_POINTS, GL_LINES or GL_TRIANGLES, which are also moderngl's.
    positions: NDArray[np.float32]  # (vertices, 3)
    normals: NDArray[np.float32]  # (vertices, 3)
    colors: NDArray[np.float32]  # (vertices, 4)
    texcoords: NDArray[np.float32]  # (vertices, 2)
    indices: NDArray[np.uint32]  # One, two or three for each primitive.
    texture: int  # The name of the texture that the first unit applies, or 0.


def _moved(positions: Array, normals: Array, matrix: Array) -> tuple[Array, Array]:
    """Normals keep their lengths."""
    turned = turn_normals(normals, matrix)
    lengths = np.linalg.norm(turned, axis=1, keepdims=True)
    scaled = turned * np.linalg.norm(normals, axis=1, keepdims=True) / lengths
    return positions @ matrix.T, np.where(lengths > 0, scaled, normals)


def _divided(rows: Array, width: int) -> Array:
    return np.asarray(rows[:, :width] / np.where(rows[:, 3:] == 0, 1, rows[:, 3:]))


class _Capture(Gatherer):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._start = context.modelview.levels()[-1].copy()
        self._taken: list[tuple[tuple[int, int], list[Array]]] = []
        self.looking = True

    def filled(self, mask: int, plainly: bool) -> None:
        pass

    def take(self, piece: Piece) -> None:
        sight = piece.sight
        if piece.pipeline.image:
            return
        corners = piece.corners.ravel()
        shaded = piece.provoking.ravel() if sight[gl.GL_SHADE_MODEL] == gl.GL_FLAT else corners
        positions, normals = piece.values(layout.POSITION, corners), piece.values(layout.NORMAL, shaded)
        diffuse = (gl.GL_FRONT, gl.GL_DIFFUSE)
        colors = piece.values(
            diffuse if piece.pipeline.lit and not piece.sight.tracks(*diffuse) else layout.COLOR, shaded
        )
        with np.errstate(all="ignore"):
            if not np.array_equal(modelview := sight.matrix(gl.GL_MODELVIEW_MATRIX), self._start):
                positions, normals = _moved(positions, normals, np.linalg.solve(self._start, modelview))
            coordinates = _divided(piece.values(layout.TEXTURE_COORDINATE, corners), 2)
            columns = [each.astype(np.float32) for each in (_divided(positions, 3), normals, colors, coordinates)]
        targets = [target for unit, target, storage, _ in piece.pipeline.bindings if storage and not unit]
        texture = sight[gl.GL_TEXTURE0, BINDINGS[targets[0]]] if targets else 0
        self._taken.append(((MODES[piece.corners.shape[1]], texture), columns))

    def meshes(self) -> Iterator[Mesh]:
        for (mode, texture), run in itertools.groupby(self._taken, lambda taken: taken[0]):
            columns = [np.concatenate(parts) for parts in zip(*(columns for _, columns in run), strict=True)]
            kept, indices = weld(columns)
            positions, normals, colors, coordinates = (column[kept] for column in columns)
            yield Mesh(mode, positions, normals, colors, coordinates, indices.astype(np.uint32), texture)


@contextlib.contextmanager
def _keeping_state(context: Context) -> Iterator[None]:
    state, restore = context.state, copy_groups(context, gl.GL_ALL_ATTRIB_BITS)
    stacks = context.modelview, context.projection, *context.texture_stacks
    places = [place for stack in stacks for place in (stack.depth, *range(stack.top, stack.top + 16))]
    tops, saved = state.array[places].tolist(), [stack.saved_array.copy() for stack in stacks]
    try:
        yield
    finally:
        for place, value in zip(places, tops, strict=True):
            state.put(place, value)
        for stack, matrices in zip(stacks, saved, strict=True):
            stack.saved_array[:] = matrices
        restore()


@contextlib.contextmanager
def _diverting(context: Context) -> Iterator[_Capture]:
    """Take the place of the framebuffer, and of any tool or open list."""
    backend = context.backend
    context.flush()
    of_context = context.before_draw, context.before_image, context.gathering, context.compiling
    of_backend = backend.watcher, backend.suppressed, backend.diverted
    context.compiling, backend.suppressed, backend.diverted = None, True, True
    try:
        start = context.modelview.levels()[-1]
        if not (np.isfinite(start).all() and np.linalg.det(start)):  # Nothing could be traced back through it.
            context.state.set(gl.GL_MODELVIEW_MATRIX, *np.eye(4).ravel().tolist())
        yield _Capture(context)
    finally:
        try:
            if context.recorder.inside:
                context.recorder.end()
            context.flush()
        finally:
            context.before_draw, context.before_image, context.gathering, context.compiling = of_context
            backend.watcher, backend.suppressed, backend.diverted = of_backend


def capture(function: Callable[..., object], /, *args: Any, **kwargs: Any) -> list[Mesh]:
    """Call `function`, and return the geometry that it would draw, as meshes. Nothing is drawn.

    Positions include the transformations that `function` makes, but not the modelview matrix from before the call.
    The matrices, and the state that glPushAttrib saves, are restored afterwards. No canvas needs to be current.
    """
    if not callable(function):
        raise TypeError(f"capture: expected a function, as in capture(glCallList, name), not {function!r}")
    with contextlib.nullcontext() if current_canvas() else headless(1, 1):
        context = current()
        if context.recorder.inside or not context.in_mode(gl.GL_RENDER):
            where = "between glBegin and glEnd" if context.recorder.inside else "in selection or feedback mode"
            raise CanvasError(f"capture: it cannot be called {where}; end that first")
        with _keeping_state(context), _diverting(context) as captured:
            function(*args, **kwargs)
            if context.recorder.inside:
                raise CanvasError("capture: the function left a glBegin open; end it with glEnd")
    return list(captured.meshes())
