"""The state of the context for a draw or a clear, as lines of moderngl."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from immediate.canvas.modern.textures import COMPARISONS
from immediate.core.device.target import Visual
from immediate.core.state.table import PLANE_NAMES
from immediate.generated import constants as gl
from immediate.port.literals import color, number, vector
from immediate.run.watching import Sight

Box = tuple[int, int, int, int]  # x, y, width and height.

_IN_MODERNGL = (
    "ZERO ONE SRC_COLOR ONE_MINUS_SRC_COLOR SRC_ALPHA ONE_MINUS_SRC_ALPHA DST_ALPHA ONE_MINUS_DST_ALPHA DST_COLOR "
    "ONE_MINUS_DST_COLOR FUNC_ADD FUNC_SUBTRACT FUNC_REVERSE_SUBTRACT MIN MAX NEAREST LINEAR NEAREST_MIPMAP_NEAREST "
    "LINEAR_MIPMAP_NEAREST NEAREST_MIPMAP_LINEAR LINEAR_MIPMAP_LINEAR"
).split()
_OTHERS = (
    "SRC_ALPHA_SATURATE CONSTANT_COLOR ONE_MINUS_CONSTANT_COLOR CONSTANT_ALPHA ONE_MINUS_CONSTANT_ALPHA "
    "NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS KEEP REPLACE INCR DECR INVERT INCR_WRAP DECR_WRAP "
    "CLEAR AND AND_REVERSE COPY AND_INVERTED NOOP XOR OR NOR EQUIV OR_REVERSE COPY_INVERTED OR_INVERTED NAND SET"
).split()
_ENUMS = {getattr(gl, f"GL_{name}"): f"moderngl.{name}" for name in _IN_MODERNGL}
_ENUMS |= {getattr(gl, f"GL_{name}"): f"GL_{name}" for name in _OTHERS}
_WITHOUT_ALPHA = {
    gl.GL_DST_ALPHA: gl.GL_ONE,
    gl.GL_ONE_MINUS_DST_ALPHA: gl.GL_ZERO,
    gl.GL_SRC_ALPHA_SATURATE: gl.GL_ZERO,
}
_CONSTANT_FACTORS = range(gl.GL_CONSTANT_COLOR, gl.GL_ONE_MINUS_CONSTANT_ALPHA + 1)


class Setting(NamedTuple):
    """State that makes no difference to a draw has no setting."""

    key: str
    code: str
    initial: bool = False  # A new context is like this already.


def enum(value: int) -> str:
    """Script defines the names that start with GL_."""
    return _ENUMS.get(value) or f"{value:#06x}"


def _assign(target: str, value: str, initial: str = "") -> Setting:
    return Setting(target, f"ctx.{target} = {value}", value == initial)


def switch(name: str, on: object, initially: bool = False) -> Setting:
    return Setting(name, f"ctx.{'enable' if on else 'disable'}_direct({name})", bool(on) == initially)


def _raw(function: str, arguments: str, initial: str = "") -> Setting:
    return Setting(function, f'call_gl(ctx, "{function}", {arguments})', arguments == initial)


def masks(colors: tuple[bool, ...] | None, depths: bool | None) -> Iterator[Setting]:
    if colors is not None:
        mask = _assign("fbo.color_mask", str(colors), str((True,) * 4))
        yield mask._replace(code=f"{mask.code}\nctx.fbo.use()  # Only this applies the mask.")
    if depths is not None:
        yield _assign("fbo.depth_mask", str(depths), "True")


def color_mask(sight: Sight) -> tuple[bool, ...]:
    return tuple(bool(on and sight["draw buffers"]) for on in sight.numbers(gl.GL_COLOR_WRITEMASK))


def box_of(sight: Sight, key: int) -> Box:
    x, y, width, height = map(int, sight.numbers(key))
    return x, y, width, height


def boxes(viewport: Box | None, scissor: Box | None, whole: Box) -> Iterator[Setting]:
    if viewport:
        yield _assign("viewport", "(0, 0, *SIZE)" if viewport == whole else str(viewport), "(0, 0, *SIZE)")
    yield _assign("scissor", "None" if scissor == whole else str(scissor), "None")


def stencil_mask(mask: int) -> Setting:
    return _raw("glStencilMask", f"{mask & 0xFF:#x}", "0xff")


def _stencil(sight: Sight) -> Iterator[Setting]:
    faces = []
    for prefix in "GL_STENCIL_", "GL_STENCIL_BACK_":
        function, reference, mask, written, *operations = (
            sight[getattr(gl, prefix + name)]
            for name in "FUNC REF VALUE_MASK WRITEMASK FAIL PASS_DEPTH_FAIL PASS_DEPTH_PASS".split()
        )
        test = f"{enum(function)}, {reference}, {mask & 0xFF:#x}"
        faces.append((test, ", ".join(map(enum, operations)), f"{written & 0xFF:#x}"))
    for function, front, back in zip(("glStencilFunc", "glStencilOp", "glStencilMask"), *faces, strict=True):
        both = _raw(function, front, "0xff")
        behind = _raw(f"{function}Separate", f"GL_BACK, {back}")
        yield both if front == back else Setting(function, f"{both.code}\n{behind.code}")


def _blending(sight: Sight, visual: Visual) -> Iterator[Setting]:
    factors = [sight[getattr(gl, f"GL_BLEND_{name}")] for name in "SRC_RGB DST_RGB SRC_ALPHA DST_ALPHA".split()]
    factors = factors if visual.alpha else [_WITHOUT_ALPHA.get(factor, factor) for factor in factors]
    yield _assign("blend_func", ", ".join(map(enum, factors[:2] if factors[:2] == factors[2:] else factors)))
    equations = dict.fromkeys((sight[gl.GL_BLEND_EQUATION_RGB], sight[gl.GL_BLEND_EQUATION_ALPHA]))
    yield _assign("blend_equation", ", ".join(map(enum, equations)), enum(gl.GL_FUNC_ADD))
    if any(factor in _CONSTANT_FACTORS for factor in factors):
        yield _raw("glBlendColor", color(sight.numbers(gl.GL_BLEND_COLOR))[1:-1])


def for_draw(sight: Sight, visual: Visual, corners: int, point_size: float | None) -> Iterator[Setting]:
    """`corners` are those of a primitive, or 0 for an image. Points with no size get theirs from the shader."""
    deep, stencilled = sight[gl.GL_DEPTH_TEST] and visual.depth, sight[gl.GL_STENCIL_TEST] and visual.stencil
    logical = sight[gl.GL_COLOR_LOGIC_OP]
    flags = {
        "DEPTH_TEST": deep,
        "CULL_FACE": sight[gl.GL_CULL_FACE] and corners == 3,
        "BLEND": sight[gl.GL_BLEND] and not logical,
        "PROGRAM_POINT_SIZE": corners == 1 and point_size is None,
    }
    enabled = " | ".join(f"moderngl.{name}" for name, on in flags.items() if on)
    yield Setting("flags", f"ctx.enable_only({enabled or 'moderngl.NOTHING'})", not enabled)
    yield from masks(color_mask(sight), bool(sight[gl.GL_DEPTH_WRITEMASK]) if deep else None)
    if deep:
        yield _assign("depth_func", f'"{COMPARISONS[sight[gl.GL_DEPTH_FUNC]]}"', '"<"')
        yield _raw("glDepthRange", vector(sight.numbers(gl.GL_DEPTH_RANGE) if corners else (0, 1))[1:-1], "0, 1")
        offset = sight[gl.GL_POLYGON_OFFSET_FILL] and corners == 3
        amounts = [sight.numbers(key)[0] * offset for key in (gl.GL_POLYGON_OFFSET_FACTOR, gl.GL_POLYGON_OFFSET_UNITS)]
        yield _assign("polygon_offset", vector(amounts), "(0, 0)")
    if corners == 3:
        yield _assign("front_face", '"cw"' if sight[gl.GL_FRONT_FACE] == gl.GL_CW else '"ccw"', '"ccw"')
    if flags["CULL_FACE"]:
        face = {gl.GL_BACK: "back", gl.GL_FRONT: "front"}.get(sight[gl.GL_CULL_FACE_MODE], "front_and_back")
        yield _assign("cull_face", f'"{face}"', '"back"')
    if flags["BLEND"]:
        yield from _blending(sight, visual)
    if corners == 1 and point_size is not None:
        yield _assign("point_size", number(point_size), "1")
    yield switch("GL_STENCIL_TEST", stencilled)
    yield from _stencil(sight) if stencilled else ()
    yield switch("GL_COLOR_LOGIC_OP", logical)
    if logical:
        yield _raw("glLogicOp", enum(sight[gl.GL_LOGIC_OP_MODE]))
    yield switch("GL_DEPTH_CLAMP", sight[gl.GL_DEPTH_CLAMP])
    planes = sum(sight[plane] for plane in PLANE_NAMES) if corners else 0
    yield from (switch(f"GL_CLIP_DISTANCE{n}", n < planes) for n in range(len(PLANE_NAMES)))
    if visual.samples:
        yield _assign("multisample", str(bool(sight[gl.GL_MULTISAMPLE])), "True")
        yield switch("GL_SAMPLE_ALPHA_TO_COVERAGE", sight[gl.GL_SAMPLE_ALPHA_TO_COVERAGE])


def compare_in_glsl(function: int, left: str, right: str) -> str:
    sign = COMPARISONS[function]
    return {"0": "false", "1": "true"}.get(sign) or f"{left} {sign} {right}"
