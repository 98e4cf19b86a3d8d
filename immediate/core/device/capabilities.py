"""What a driver can do by itself. The backend makes up for the rest, or says that it cannot."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from typing import Any

from immediate.errors import enum_name, unsupported
from immediate.generated import constants as gl
from immediate.glsl import layout
from immediate.glsl.sources import macro

OWN_UNITS = layout.EDITING_UNIT + 1 - layout.PALETTE_UNIT
# What OpenGL ES 3.0 lacks and the backend cannot make up for, by the enums that a program asks with.
_NOT_EMBEDDED = (
    *(gl.GL_GEOMETRY_SHADER, gl.GL_TRANSFORM_FEEDBACK_BUFFER, gl.GL_PRIMITIVES_GENERATED),
    *(gl.GL_TEXTURE_BUFFER, gl.GL_TEXTURE_1D_ARRAY, gl.GL_TEXTURE_2D_MULTISAMPLE, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY),
    *(gl.GL_FRAMEBUFFER_SRGB, gl.GL_SAMPLE_MASK, gl.GL_SAMPLE_ALPHA_TO_ONE, gl.GL_NAND, gl.GL_OR_REVERSE),
    *(gl.GL_SRC1_COLOR, gl.GL_ONE_MINUS_SRC1_COLOR, gl.GL_SRC1_ALPHA, gl.GL_ONE_MINUS_SRC1_ALPHA),
    *range(gl.GL_COMPRESSED_RED_RGTC1, gl.GL_COMPRESSED_SIGNED_RG_RGTC2 + 1),
)


@dataclass(frozen=True)
class Capabilities:
    embedded: bool  # It is OpenGL ES.
    extensions: frozenset[str]
    language: int  # The newest GLSL that it takes, such as 410. On OpenGL ES, glsl/embedded takes 330.
    lacking: frozenset[int]  # The enums that a program cannot use.
    buffer_textures: bool  # It has them, and they hold MOST_TEXELS.
    border_clamp: bool
    float_targets: bool  # Floats can be drawn into.
    float_blending: bool  # Those of 32 bits can be blended,
    float_filtering: bool  # and filtered.
    timestamps: bool
    timers: bool  # It has GL_TIME_ELAPSED.
    first_own_unit: int  # The backend's texture units start here.
    image_units: int  # Those that a program has.
    own_blocks: int  # The most uniform blocks that a program may have.
    draw_buffers: int
    subpixel_bits: int
    # SwiftShader projects vertices that it has not clipped, and draws both ends of a thin line.
    is_swiftshader: bool

    @property
    def macros(self) -> str:
        """These stand over DRIVER_MACROS in glsl/variants.py."""
        values = {
            "BUFFER_TEXTURES": self.buffer_textures,
            "DRIVER_CLIPS": not self.embedded,
            "SUBPIXELS": 1 << min(self.subpixel_bits, 6),
            "AVOIDS_EYE_PLANE": self.is_swiftshader,
        }
        return "".join(macro(name, value) for name, value in values.items())

    def require(self, enum: int) -> None:
        if enum in self.lacking:
            raise unsupported(f"{enum_name(enum)} on this OpenGL ES driver, which lacks it; use a desktop driver")


def uses_extensions() -> bool:
    return os.environ.get("IMMEDIATE_DRIVER_EXTENSIONS") != "0"


def survey(driver: Any) -> Capabilities:
    """Ask a Driver whose context is current."""
    embedded = driver.embedded
    count = driver.integer(gl.GL_NUM_EXTENSIONS) if uses_extensions() else 0
    extensions = frozenset(driver.glGetStringi(gl.GL_EXTENSIONS, n).decode() for n in range(count))
    version = None if embedded else re.search(r"(\d)\.(\d)", driver.text(gl.GL_SHADING_LANGUAGE_VERSION))

    def has(*names: str) -> bool:
        return not embedded or any(f"GL_{name}" in extensions for name in names)

    def counts(target: int) -> bool:
        return not embedded and driver.ask("glGetQueryiv", target, gl.GL_QUERY_COUNTER_BITS) > 0

    first_own_unit = min(driver.integer(gl.GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) - OWN_UNITS, layout.PALETTE_UNIT)
    bindings = driver.integer(gl.GL_MAX_UNIFORM_BUFFER_BINDINGS)
    draw_buffers = min(driver.integer(gl.GL_MAX_DRAW_BUFFERS), layout.DRAW_BUFFERS)
    lacking = {*_NOT_EMBEDDED, *([] if has("EXT_depth_clamp") else [gl.GL_DEPTH_CLAMP])} if embedded else set()
    lacking.update(range(gl.GL_COLOR_ATTACHMENT0 + draw_buffers, gl.GL_COLOR_ATTACHMENT0 + layout.DRAW_BUFFERS))
    return Capabilities(
        embedded=embedded,
        extensions=extensions,
        language=max(int(f"{version[1]}{version[2]}0"), 330) if version else 330,
        lacking=frozenset(lacking),
        buffer_textures=not embedded and driver.integer(gl.GL_MAX_TEXTURE_BUFFER_SIZE) >= layout.MOST_TEXELS,
        border_clamp=has("OES_texture_border_clamp", "EXT_texture_border_clamp"),
        float_targets=has("EXT_color_buffer_float"),
        float_blending=has("EXT_color_buffer_float") and has("EXT_float_blend"),
        float_filtering=has("OES_texture_float_linear"),
        timestamps=counts(gl.GL_TIMESTAMP),
        timers=counts(gl.GL_TIME_ELAPSED),
        first_own_unit=first_own_unit,
        image_units=min(first_own_unit, layout.IMAGE_UNITS),
        own_blocks=min(bindings - len(layout.UNIFORM_BLOCKS), layout.OWN_BLOCKS),
        draw_buffers=draw_buffers,
        subpixel_bits=driver.integer(gl.GL_SUBPIXEL_BITS),
        is_swiftshader="SwiftShader" in driver.text(gl.GL_RENDERER),
    )
