"""The accumulation buffer on a driver that cannot blend floats: their bits, drawn from one texture into another."""

from __future__ import annotations

from collections.abc import Sequence

from immediate.core.device.embedded.passes import Passes, Shader
from immediate.generated import constants as gl

_EARLIER = "uintBitsToFloat(FLAT_TEXEL)"
_ZEROS = Shader("uvec4(0u)", "uvec4")
_UPDATE = Shader(f"floatBitsToUint(accumulated({_EARLIER}))", "uvec4", "usampler2D")
_RETURN = Shader(f"im_Given[0].x * {_EARLIER}", "vec4", "usampler2D")


class Accumulator:
    def __init__(self, passes: Passes) -> None:
        self._passes = passes
        self._size = (0, 0)
        self._purposes = ["accumulated", "accumulating"]

    def _texture(self, size: tuple[int, int]) -> int:
        """A resized canvas starts from zeros."""
        name = self._passes.scratch(self._purposes[0], gl.GL_RGBA32UI, *size)
        if size != self._size:
            self._size = size
            self._passes.aim_at(name)
            self._passes.draw(_ZEROS, size)
        return name

    def update(
        self,
        size: tuple[int, int],
        box: Sequence[float],
        kept: float,
        picture: int,
        scale: float,
        bias: Sequence[float],
    ) -> None:
        """Within a box, keep a share of each value, and add a scaled picture and a bias."""
        x, y, width, height = box
        with self._passes.session():
            earlier = self._texture(size)
            self._purposes.reverse()
            self._passes.aim_at(self._texture(size))
            self._passes.draw(
                _UPDATE, size, [earlier, picture], [*bias, kept, scale, 0, 0, x, y, x + width, y + height]
            )

    def picture(self, size: tuple[int, int], scale: float) -> int:
        """Return a texture that has the scaled values, as colours."""
        with self._passes.session():
            values, name = self._texture(size), self._passes.scratch("returned", gl.GL_RGBA8, *size)
            self._passes.aim_at(name)
            self._passes.draw(_RETURN, size, [values], [scale])
        return name
