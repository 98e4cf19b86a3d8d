"""Read textures, depths and stencil values. OpenGL ES reads only colours, so a pass draws each as those."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.embedded.passes import Passes, Shader
from immediate.core.device.embedded.storage import STORAGE
from immediate.core.formats.pixel_formats import Pixels
from immediate.errors import unsupported
from immediate.generated import constants as gl

_SAMPLERS = {
    gl.GL_TEXTURE_2D: ("sampler2D", "FLAT_TEXEL"),
    gl.GL_TEXTURE_3D: ("sampler3D", "LAYER_TEXEL"),
    gl.GL_TEXTURE_2D_ARRAY: ("sampler2DArray", "LAYER_TEXEL"),
    gl.GL_TEXTURE_CUBE_MAP: ("samplerCube", "FACE_TEXEL"),
}
# The forms in which every driver reads a colour buffer, by the kind of its numbers.
_READ_FORMS = {
    gl.GL_FLOAT: (gl.GL_RGBA, np.float32),
    gl.GL_INT: (gl.GL_RGBA_INTEGER, np.int32),
    gl.GL_UNSIGNED_INT: (gl.GL_RGBA_INTEGER, np.uint32),
    gl.GL_UNSIGNED_BYTE: (gl.GL_RGBA, np.uint8),
}
_COLOR_STORAGE = (gl.GL_RGBA8, gl.GL_RGB8)
_DEPTH_STORAGE = (gl.GL_DEPTH24_STENCIL8, gl.GL_DEPTH_COMPONENT24, gl.GL_DEPTH_COMPONENT16, gl.GL_DEPTH_COMPONENT32F)


def _read_colors(passes: Passes, box: Sequence[int], type: int) -> Array:
    format, dtype = _READ_FORMS[type]
    values = np.zeros((1, box[3], box[2], 4), dtype)
    passes.scope.driver.glReadPixels(*box, format, type, values.ctypes.data)
    return values


def texel_bits(passes: Passes, name: int, target: int, box: Sequence[int], layer: int = 0, prefix: str = "") -> Array:
    """Return the bits that lookups find in a box of a texture's base level, and in one layer or face.

    `prefix` is the sampler's: "i" or "u" for integers.
    """
    size = box[0] + box[2], box[1] + box[3]
    sampler, texel = _SAMPLERS[target]
    shader = Shader(f"{'uvec4' if prefix else 'floatBitsToUint'}({texel})", "uvec4", prefix + sampler)
    passes.aim_at(passes.scratch("bits", gl.GL_RGBA32UI, *size))
    passes.draw(shader, size, [name], [layer, size[0]], target)
    passes.read_own()
    return _read_colors(passes, box, gl.GL_UNSIGNED_INT)


def stencil_values(passes: Passes, box: Sequence[int]) -> Array:
    """Return those of the buffer that the passes are aimed at, with bytes for their colours. Each pass adds one bit."""
    driver = passes.scope.driver
    driver.glClearColor(0, 0, 0, 0)
    driver.glClear(gl.GL_COLOR_BUFFER_BIT)
    driver.glEnable(gl.GL_BLEND)
    driver.glBlendEquation(gl.GL_FUNC_ADD)
    driver.glBlendFunc(gl.GL_ONE, gl.GL_ONE)
    driver.glEnable(gl.GL_STENCIL_TEST)
    driver.glStencilOp(gl.GL_KEEP, gl.GL_KEEP, gl.GL_KEEP)
    for bit in (1 << place for place in range(8)):
        driver.glStencilFunc(gl.GL_EQUAL, bit, bit)
        passes.draw(Shader("im_Given[0]"), (box[0] + box[2], box[1] + box[3]), given=[bit / 255])
    driver.glDisable(gl.GL_BLEND)
    driver.glDisable(gl.GL_STENCIL_TEST)
    passes.read_own()
    return _read_colors(passes, box, gl.GL_UNSIGNED_BYTE)[..., :1]


def copy_of_framebuffer(passes: Passes, box: Sequence[int], mask: int) -> int:
    """Copy into a texture, aim the passes at it, and return it. A copy needs the framebuffer's own format."""
    driver, corners = passes.scope.driver, (box[0], box[1], box[0] + box[2], box[1] + box[3])
    colors = passes.scratch("stencil values", gl.GL_RGBA8, *corners[2:]) if mask & gl.GL_STENCIL_BUFFER_BIT else 0
    earlier = driver.take_errors()
    try:
        for storage in _COLOR_STORAGE if mask == gl.GL_COLOR_BUFFER_BIT else _DEPTH_STORAGE[: 1 if colors else None]:
            name = passes.scratch("copy", storage, *corners[2:])
            if mask == gl.GL_COLOR_BUFFER_BIT:
                passes.aim_at(name)
            else:
                passes.aim_at(colors, name, name if STORAGE[storage].format == gl.GL_DEPTH_STENCIL else 0)
            driver.glBlitFramebuffer(*corners, *corners, mask, gl.GL_NEAREST)
            if not driver.take_errors():
                return name
    finally:
        driver.pass_on((), "", earlier)
    raise unsupported("copying a buffer of this format on OpenGL ES; use GL_RGBA8 and GL_DEPTH24_STENCIL8")


def _color_type(passes: Passes) -> int:
    driver = passes.scope.driver
    if not driver.integer(gl.GL_READ_FRAMEBUFFER_BINDING):
        return gl.GL_UNSIGNED_BYTE
    query = (gl.GL_READ_FRAMEBUFFER, driver.integer(gl.GL_READ_BUFFER), gl.GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
    numbers = driver.ask("glGetFramebufferAttachmentParameteriv", *query)
    return numbers if numbers in _READ_FORMS else gl.GL_UNSIGNED_BYTE


def read_framebuffer(passes: Passes, box: Sequence[int], kind: int) -> Pixels:
    """Read a rectangle of the framebuffer that the driver reads. `kind` is that of a PixelFormat."""
    if kind in (gl.GL_RGBA, gl.GL_RGBA_INTEGER):
        return Pixels(kind, _read_colors(passes, box, _color_type(passes)))
    depths, stencils = kind != gl.GL_STENCIL_INDEX, kind != gl.GL_DEPTH_COMPONENT
    with passes.session():
        name = copy_of_framebuffer(passes, box, gl.GL_DEPTH_BUFFER_BIT * depths | gl.GL_STENCIL_BUFFER_BIT * stencils)
        parts = [stencil_values(passes, box)] if stencils else []
        if depths:
            parts.insert(
                0, texel_bits(passes, name, gl.GL_TEXTURE_2D, box)[..., :1].view(np.float32).astype(np.float64)
            )
    return Pixels(kind, np.concatenate(parts, axis=-1))
