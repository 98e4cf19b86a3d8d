"""What textures and sampler objects have in common: their parameters (OpenGL 2.1, section 3.8.4)."""

from array import array
from typing import Any

import cython

from immediate.core.device.samplers import INTEGER_BORDER_AT, SAMPLER_PARAMETERS
from immediate.core.families import Family, shape_in
from immediate.generated import constants as gl
from immediate.memory import doubles_of, whole

WRAPS = (gl.GL_TEXTURE_WRAP_S, gl.GL_TEXTURE_WRAP_T, gl.GL_TEXTURE_WRAP_R)
# In the order of their values. A sampler object has only the first ones, which lie as in a Sampler.
_SAMPLER_VALUES = (gl.GL_NEAREST_MIPMAP_LINEAR, gl.GL_LINEAR, *[gl.GL_REPEAT] * 3, -1000, 1000, 0, 0, gl.GL_LEQUAL, 1)
SAMPLER_DEFAULTS: dict[int, tuple[float, ...]] = {
    **{name: (value,) for name, value in zip(SAMPLER_PARAMETERS, _SAMPLER_VALUES, strict=True)},
    gl.GL_TEXTURE_BORDER_COLOR: (0, 0, 0, 0),
}
DEFAULT_PARAMETERS: dict[int, tuple[float, ...]] = {
    **SAMPLER_DEFAULTS,
    gl.GL_TEXTURE_PRIORITY: (1,),
    gl.GL_GENERATE_MIPMAP: (0,),
    gl.GL_TEXTURE_BASE_LEVEL: (0,),
    gl.GL_TEXTURE_MAX_LEVEL: (1000,),
    gl.GL_DEPTH_TEXTURE_MODE: (gl.GL_LUMINANCE,),
    gl.GL_TEXTURE_SWIZZLE_RGBA: (gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA),
}
PRIORITY_AT = 15
GENERATES_AT = 16
BASE_LEVEL_AT = 17
MAX_LEVEL_AT = 18
DEPTH_MODE_AT = 19
SWIZZLES_AT = 20
PARAMETER_VALUES = 24


def _places() -> dict[int, int]:
    places, place = {}, 0
    for name, values in DEFAULT_PARAMETERS.items():
        places[name], place = place, place + len(values)
    assert places[gl.GL_TEXTURE_PRIORITY] == PRIORITY_AT == INTEGER_BORDER_AT and place == PARAMETER_VALUES
    return places | {gl.GL_TEXTURE_SWIZZLE_R + channel: SWIZZLES_AT + channel for channel in range(4)}


_PLACES = cython.declare(Family, Family("a parameter", {name: place + 1 for name, place in _places().items()}))
_INITIAL = cython.declare(object, array("d", sum(DEFAULT_PARAMETERS.values(), ())).tobytes())


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def parameter_place(name: cython.longlong) -> cython.int:
    """Return where a parameter's values start, or -1."""
    return shape_in(_PLACES.entries, name) - 1


@cython.cclass
class Parameterized:
    memory: Any
    values: cython.p_double
    generation: cython.longlong  # Counts its changes.
    saved: Any  # A copy of the memory, if one has been made since the last change.
    twins: list[Any] | None  # Each hears of its changes, for moderngl: see canvas/modern/twins.py.

    @cython.cfunc
    def start(self) -> None:
        self.memory, self.twins = bytearray(_INITIAL), None
        self.values, self.generation, self.saved = doubles_of(self.memory), 0, None

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def changed(self) -> cython.void:
        self.generation += 1
        self.saved = None
        if self.twins is not None:
            for twin in self.twins:
                twin.outdate(self)

    @cython.cfunc
    def snapshot(self) -> Any:
        """Return the bytes of the values, as the same object until the next change."""
        if self.saved is None:
            self.saved = bytes(self.memory)
        return self.saved

    def setting(self, name: cython.longlong) -> int:
        return whole(self.values[_PLACES.sizes[name] - 1])


@cython.final
@cython.cclass
class SamplerObject(Parameterized):
    def __init__(self) -> None:
        self.start()
