"""Add a caption's glyphs to a canvas's batch, with a pipeline that owes nothing to the program's state."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Iterator

import numpy as np

from immediate.canvas.captions.atlas import Atlas
from immediate.canvas.captions.caption import Caption
from immediate.canvas.captions.typesetting import typeset
from immediate.core.commands.pictures import showing
from immediate.core.device.draws import Pipeline
from immediate.core.device.embedded.routes import pack_routes
from immediate.core.device.render_state import Region, region_of
from immediate.core.draw.images import draw_glyph
from immediate.core.state.context import Context
from immediate.core.state.pipelines import Pipelines
from immediate.core.state.values import State
from immediate.errors import CanvasError, describe_characters
from immediate.generated import constants as gl

_LARGEST_EM = 4096  # In pixels. Larger text is magnified from this.
_BLENDING = {
    gl.GL_BLEND: 1,
    gl.GL_BLEND_SRC_RGB: gl.GL_SRC_ALPHA,
    gl.GL_BLEND_SRC_ALPHA: gl.GL_ONE,
    gl.GL_BLEND_DST_RGB: gl.GL_ONE_MINUS_SRC_ALPHA,
    gl.GL_BLEND_DST_ALPHA: gl.GL_ONE_MINUS_SRC_ALPHA,
}


def text_state() -> State:
    """Return the state that all text is drawn with."""
    state = State()
    for key, value in _BLENDING.items():
        state.set(key, value)
    return state


def _new_pipeline(context: Context, page: int, attachments: tuple[int, ...]) -> Pipeline:
    state, embedded = text_state(), context.backend.capabilities.embedded
    buffers = {
        "draw buffers": len(attachments),
        "mirrored": len(attachments) > 1,
        "padded": context.backend.framebuffer.padded,
        "embedded": embedded,
        "routes": embedded and pack_routes(attachments),
    }
    for key, value in buffers.items():
        state.set(key, value)
    pipelines = Pipelines(state, {}, {}, [])
    pipelines.refresh(state)
    return showing(pipelines.current, gl.GL_ALPHA, page)


def _new_region(context: Context, size: tuple[int, int]) -> Region:
    """Images ignore the viewport and the projection. These tell core/draw/bounds.py where one lands."""
    stretch = np.divide(context.backend.image_viewport, size)
    projection = np.diag([*stretch, 1, 1])
    projection[3, :2] = stretch - 1
    return region_of(np.array([0, 0, *size, 0, 0, *size, *projection.ravel()], np.float64).tobytes())


def _needs_own_batch(context: Context) -> bool:
    """Say whether some state that holds for a whole batch would keep text from the canvas, or count it."""
    backend = context.backend
    elsewhere = backend.framebuffer.drawn or not any(backend.framebuffer.drawn_attachments)
    return bool(elsewhere or backend.suppressed or backend.counters or not context.in_mode(gl.GL_RENDER))


@contextlib.contextmanager
def _own_batch(context: Context) -> Iterator[None]:
    backend = context.backend
    context.flush()
    earlier, backend.suppressed, backend.counters = (backend.suppressed, backend.counters), False, []
    try:
        with backend.framebuffer.drawing_on_canvas():
            try:
                yield
            finally:
                context.flush()
    finally:
        backend.suppressed, backend.counters = earlier


class Scribe:
    """Writes on one canvas. It keeps its pipelines and its region, since only draws with the very same ones merge."""

    def __init__(self) -> None:
        self._atlas = Atlas()
        self._pipelines: dict[tuple[int, tuple[int, ...]], Pipeline] = {}
        self._regions: dict[tuple[int, int], Region] = {}  # Only that of the latest size.
        self._reported: set[str] = set()

    def write(self, context: Context, caption: Caption, size: tuple[int, int], scale: float) -> None:
        """`size` is the canvas's, and `scale` its pixels for each point."""
        context.catch_up()
        if context.recorder.inside:
            raise CanvasError("text: it cannot be called between glBegin and glEnd; call it after glEnd")
        if context.backend.diverted:  # `capture` takes no images.
            return
        if context.before_image is not None:
            context.refresh_pipeline()
            context.before_image(context.state.causes.caller())
        with _own_batch(context) if _needs_own_batch(context) else contextlib.nullcontext():
            missing = self._draw(context, caption, size, scale)
        if unreported := missing - self._reported:
            self._reported |= unreported
            warnings.warn(
                f"text: the font lacks {describe_characters(unreported)}, so a box is drawn in its place; "
                "give a font that has it, as in font='NotoSansCJK-Regular.ttc'",
                RuntimeWarning,
                stacklevel=4,
            )

    def _draw(self, context: Context, caption: Caption, size: tuple[int, int], scale: float) -> frozenset[str]:
        """Return the characters that are missing."""
        em, (width, height) = max(round(caption.size * scale), 1), size
        layout, zoom = typeset(caption.string, caption.font, min(em, _LARGEST_EM)), max(em / _LARGEST_EM, 1)
        if size not in self._regions:
            self._regions = {size: _new_region(context, size)}
        region, attachments = self._regions[size], context.backend.framebuffer.canvas_attachments
        x, y = round(caption.x * scale), height - round(caption.y * scale)
        for glyph, across, down in layout.glyphs:
            left, top = x + across * zoom, y - down * zoom
            right, bottom = left + glyph.width * zoom, top - glyph.height * zoom
            if right > 0 and top > 0 and left < width and bottom < height:
                page, part = self._atlas.places.get(glyph) or self._atlas.add(context, glyph)
                if not (pipeline := self._pipelines.get((page, attachments))):
                    pipeline = self._pipelines[page, attachments] = _new_pipeline(context, page, attachments)
                draw_glyph(context, pipeline, region, caption.color, (left, bottom, right, top), part)
        return layout.missing
