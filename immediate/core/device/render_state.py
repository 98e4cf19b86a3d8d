"""State that core OpenGL still has, as lists of driver calls. One table both sets it and saves a host's."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from immediate.core.device.driver import SIGNATURES, Driver
from immediate.generated import constants as gl
from immediate.glsl.layout import CLIP_PLANES, IMAGE_VIEWPORT

Setting = tuple[str, tuple[Any, ...]]  # A driver function and its arguments.
Reader = Callable[[int], Sequence[float]]


class Row(NamedTuple):
    """A driver function, its fixed leading arguments, and the state that fills the rest. None is a switch."""

    function: str | None
    leading: tuple[int, ...]
    enums: tuple[int, ...]


def _switches(*enums: int) -> list[Row]:
    return [Row(None, (), (enum,)) for enum in enums]


def _row(function: str, *enums: int, first: int | None = None) -> Row:
    return Row(function, () if first is None else (first,), enums)


def _stencil(face: int, prefix: str) -> list[Row]:
    def enums(*names: str) -> list[int]:
        return [getattr(gl, prefix + name) for name in names]

    return [
        _row("glStencilFuncSeparate", *enums("FUNC", "REF", "VALUE_MASK"), first=face),
        _row("glStencilOpSeparate", *enums("FAIL", "PASS_DEPTH_FAIL", "PASS_DEPTH_PASS"), first=face),
        _row("glStencilMaskSeparate", *enums("WRITEMASK"), first=face),
    ]


# What a program's own calls decide.
DRAWING = (
    *_switches(gl.GL_DEPTH_TEST, gl.GL_STENCIL_TEST, gl.GL_SCISSOR_TEST, gl.GL_BLEND, gl.GL_COLOR_LOGIC_OP),
    *_switches(gl.GL_CULL_FACE, gl.GL_POLYGON_OFFSET_FILL, gl.GL_POLYGON_SMOOTH, gl.GL_DITHER, gl.GL_MULTISAMPLE),
    *_switches(gl.GL_SAMPLE_ALPHA_TO_COVERAGE, gl.GL_SAMPLE_ALPHA_TO_ONE, gl.GL_SAMPLE_COVERAGE),
    *_switches(gl.GL_DEPTH_CLAMP, gl.GL_FRAMEBUFFER_SRGB, gl.GL_SAMPLE_MASK, gl.GL_TEXTURE_CUBE_MAP_SEAMLESS),
    *_switches(gl.GL_POLYGON_OFFSET_LINE, gl.GL_POLYGON_OFFSET_POINT),
    *_switches(*range(gl.GL_CLIP_DISTANCE0, gl.GL_CLIP_DISTANCE0 + CLIP_PLANES)),
    _row("glViewport", gl.GL_VIEWPORT),
    _row("glScissor", gl.GL_SCISSOR_BOX),
    _row("glDepthRange", gl.GL_DEPTH_RANGE),
    _row("glDepthFunc", gl.GL_DEPTH_FUNC),
    _row("glDepthMask", gl.GL_DEPTH_WRITEMASK),
    _row("glColorMask", gl.GL_COLOR_WRITEMASK),
    _row("glCullFace", gl.GL_CULL_FACE_MODE),
    _row("glFrontFace", gl.GL_FRONT_FACE),
    _row("glPolygonMode", gl.GL_POLYGON_MODE, first=gl.GL_FRONT_AND_BACK),
    _row("glProvokingVertex", gl.GL_PROVOKING_VERTEX),
    _row("glPointParameteri", gl.GL_POINT_SPRITE_COORD_ORIGIN, first=gl.GL_POINT_SPRITE_COORD_ORIGIN),
    _row("glPolygonOffset", gl.GL_POLYGON_OFFSET_FACTOR, gl.GL_POLYGON_OFFSET_UNITS),
    _row("glBlendFuncSeparate", gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_DST_RGB, gl.GL_BLEND_SRC_ALPHA, gl.GL_BLEND_DST_ALPHA),
    _row("glBlendEquationSeparate", gl.GL_BLEND_EQUATION_RGB, gl.GL_BLEND_EQUATION_ALPHA),
    _row("glBlendColor", gl.GL_BLEND_COLOR),
    _row("glLogicOp", gl.GL_LOGIC_OP_MODE),
    _row("glSampleCoverage", gl.GL_SAMPLE_COVERAGE_VALUE, gl.GL_SAMPLE_COVERAGE_INVERT),
    *_stencil(gl.GL_FRONT, "GL_STENCIL_"),
    *_stencil(gl.GL_BACK, "GL_STENCIL_BACK_"),
)
# The state that Raster reads. An exception marks where a draw buffer differs from the first.
RASTER_KEYS = (
    *(enum for row in DRAWING for enum in row.enums),
    *("blend exceptions", "mask exceptions", "sample mask", gl.GL_RASTERIZER_DISCARD),
)
_PLACES = {row.enums[0]: place for place, row in enumerate(DRAWING)}
ENCODING_SRGB = ("glEnable", (gl.GL_FRAMEBUFFER_SRGB,))

CLEARING = (
    _row("glClearColor", gl.GL_COLOR_CLEAR_VALUE),
    _row("glClearDepth", gl.GL_DEPTH_CLEAR_VALUE),
    _row("glClearStencil", gl.GL_STENCIL_CLEAR_VALUE),
)

# What the backend relies on, whatever the program does. Each is 0 unless _ASSUMED says otherwise.
BASELINE = (
    *_switches(gl.GL_PRIMITIVE_RESTART, gl.GL_RASTERIZER_DISCARD, gl.GL_PROGRAM_POINT_SIZE, gl.GL_LINE_SMOOTH),
    _row("glLineWidth", gl.GL_LINE_WIDTH),
    _row("glBindBuffer", gl.GL_PIXEL_PACK_BUFFER_BINDING, first=gl.GL_PIXEL_PACK_BUFFER),
    _row("glBindBuffer", gl.GL_PIXEL_UNPACK_BUFFER_BINDING, first=gl.GL_PIXEL_UNPACK_BUFFER),
    *(
        _row("glPixelStorei", enum, first=enum)
        for name in ("ALIGNMENT", "ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS", "SWAP_BYTES", "IMAGE_HEIGHT", "SKIP_IMAGES")
        for enum in (getattr(gl, f"GL_PACK_{name}"), getattr(gl, f"GL_UNPACK_{name}"))
    ),
)
# A host's context may be a compatibility one, where gl_PointCoord is undefined without this.
COMPATIBILITY_BASELINE = (*BASELINE, *_switches(gl.GL_POINT_SPRITE))
_ASSUMED = {
    gl.GL_POINT_SPRITE: 1,
    gl.GL_LINE_WIDTH: 1,
    gl.GL_PROGRAM_POINT_SIZE: 1,
    gl.GL_PACK_ALIGNMENT: 1,
    gl.GL_UNPACK_ALIGNMENT: 1,
}


@functools.lru_cache(maxsize=4096)
def _setting(row: Row, values: tuple[float, ...]) -> Setting:
    """The cache makes equal settings one object, which is how the player tells that they are equal."""
    if row.function is None:
        return "glEnable" if values[0] else "glDisable", row.enums
    pairs = zip(SIGNATURES[row.function][1:], row.leading + values, strict=False)
    return row.function, tuple(value if code in "fd" else int(value) for code, value in pairs)


def settings(rows: Sequence[Row], read: Reader) -> tuple[Setting, ...]:
    """Return the calls that give the driver the state that `read` reports."""
    return tuple(
        _setting(row, tuple(read(row.enums[0]) if len(row.enums) == 1 else [read(enum)[0] for enum in row.enums]))
        for row in rows
    )


@functools.lru_cache(maxsize=16)
def clearing(red: float, green: float, blue: float, alpha: float, depth: float, stencil: float) -> tuple[Setting, ...]:
    return tuple(map(_setting, CLEARING, ((red, green, blue, alpha), (depth,), (stencil,))))


def baseline(rows: Sequence[Row]) -> tuple[Setting, ...]:
    return settings(rows, lambda enum: [_ASSUMED.get(enum, 0)])


def apply(driver: Driver, wanted: Sequence[Setting]) -> None:
    for function, arguments in wanted:
        getattr(driver, function)(*arguments)


_OFF = (0,)
_BY_SHADER = dict.fromkeys((gl.GL_CULL_FACE, gl.GL_POLYGON_OFFSET_FILL, gl.GL_POLYGON_SMOOTH), _OFF)
_IN_WINDOW: dict[int, Sequence[float]] = {
    **_BY_SHADER,
    **dict.fromkeys(range(gl.GL_CLIP_DISTANCE0, gl.GL_CLIP_DISTANCE0 + CLIP_PLANES), _OFF),
    gl.GL_VIEWPORT: (0, 0, IMAGE_VIEWPORT, IMAGE_VIEWPORT),
    gl.GL_DEPTH_RANGE: (0, 1),
    gl.GL_FRONT_FACE: (gl.GL_CCW,),
    gl.GL_POLYGON_MODE: (gl.GL_FILL,),
}


class RenderState:
    """The values of RASTER_KEYS, and the calls that set them for each kind of draw."""

    def __init__(self, values: Mapping[Any, Sequence[float]]) -> None:
        self.values = values
        self.discards = bool(values[gl.GL_RASTERIZER_DISCARD][0])
        calls = list(settings(DRAWING, values.__getitem__))
        # Each of these takes the place of the plain call, which undoes it.
        if exceptions := int(values["blend exceptions"][0]):
            calls[_PLACES[gl.GL_BLEND]] = ("set_blending", (0xFF * int(values[gl.GL_BLEND][0]) ^ exceptions,))
        if exceptions := int(values["mask exceptions"][0]):
            first = sum(int(value) << channel for channel, value in enumerate(values[gl.GL_COLOR_WRITEMASK]))
            calls[_PLACES[gl.GL_COLOR_WRITEMASK]] = ("set_color_masks", (0x11111111 * first ^ exceptions,))
        if values[gl.GL_SAMPLE_MASK][0]:
            calls[_PLACES[gl.GL_SAMPLE_MASK]] = ("mask_samples", (int(values["sample mask"][0]),))
        self.native = tuple(calls)

    def but(self, changes: Mapping[int, Sequence[float]]) -> RenderState:
        return RenderState({**self.values, **changes})

    @functools.cached_property
    def stroked(self) -> tuple[Setting, ...]:
        """For draws through the geometry shader, which culls and offsets by itself."""
        return self.but(_BY_SHADER).native

    @functools.cached_property
    def for_images(self) -> tuple[Setting, ...]:
        """For bitmaps and pixel rectangles, which are not polygons and lie in window coordinates."""
        return self.but(_IN_WINDOW).native
