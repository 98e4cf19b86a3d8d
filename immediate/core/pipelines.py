"""Turn the state into the pipeline that a draw names, redoing only the parts that changed."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import cython
import numpy as np

from immediate.backend.draws import Pipeline
from immediate.backend.raster import DRAWING_ENUMS, Raster
from immediate.constants import GL_POINT_SIZE
from immediate.core.memory import doubles_of, longs_of
from immediate.core.values import FIRST_PART, State
from immediate.state.table import VARIABLES, Key
from immediate.state.textures import Texture
from immediate.state.uniforms import BLOCKS
from immediate.state.variants import SHADING_KEYS, TEXTURING_KEYS, Values, shading, texturing

PART_CACHE_LIMIT = 1024


@cython.final
@cython.cclass
class Part:
    """Something built from a fixed set of state, and remembered by that state's values."""

    bit: cython.longlong
    size: cython.int
    offsets_array: Any
    offsets: cython.p_longlong
    gathered_array: Any
    gathered: cython.p_double
    build: Any
    cache: dict[bytes, Any]
    value: Any

    def __init__(self, state: State, number: int, keys: Sequence[Key], build: Callable[[Any], Any]) -> None:
        self.bit = FIRST_PART << number
        self.offsets_array = state.watch(keys, self.bit)
        self.offsets = longs_of(self.offsets_array)
        self.size = len(self.offsets_array)
        self.gathered_array = np.empty(self.size, np.float64)
        self.gathered = doubles_of(self.gathered_array)
        self.build = build
        self.cache = {}
        self.value = None

    @cython.cfunc
    def refresh(self, state: State) -> cython.bint:
        """Bring the value up to date, and say whether it changed."""
        i: cython.int
        for i in range(self.size):
            self.gathered[i] = state.values[self.offsets[i]]
        key = self.gathered_array.tobytes()
        value = self.cache.get(key)
        if value is None:
            if len(self.cache) >= PART_CACHE_LIMIT:
                self.cache.clear()
            value = self.cache[key] = self.build(self.gathered_array)
        state.dirty &= ~self.bit
        if value == self.value:
            return False
        self.value = value
        return True


def build_from_keys(keys: Sequence[Key], build: Callable[[Values], Any], gathered: Any) -> Any:
    """Show a builder only the state that its part watches, so that it cannot depend on any other."""
    numbers, values, start = gathered.tolist(), {}, 0
    for key in keys:
        values[key] = numbers[start : start + VARIABLES[key].size]
        start += VARIABLES[key].size
    return build(values)


def build_raster(values: Values) -> Raster:
    # Old OpenGL rounds a point's size to whole pixels, and core does not. Mesa rounds a half down.
    size = max(math.ceil(min(values[GL_POINT_SIZE][0], 1e6) - 0.5), 1)
    return Raster.describe(lambda enum: [size] if enum == GL_POINT_SIZE else values[enum])


def build_block(gathered: Any) -> Any:
    with np.errstate(over="ignore"):
        data = gathered.astype(np.float32).tobytes()
    return data + bytes(-len(data) % 16)


@cython.final
@cython.cclass
class Pipelines:
    parts: list[Part]  # In the order of Pipeline's fields.
    current: Any
    lit: cython.bint
    outlined: cython.bint

    def __init__(self, state: State, textures: dict[int, Texture]) -> None:
        described: list[tuple[Sequence[Key], Any]] = [
            (DRAWING_ENUMS, build_raster),
            (SHADING_KEYS, shading),
            (TEXTURING_KEYS, functools.partial(texturing, textures=textures)),
        ]
        builders: list[Any] = [(keys, functools.partial(build_from_keys, keys, build)) for keys, build in described]
        builders += [(keys, build_block) for keys in BLOCKS]
        self.parts = [Part(state, number, keys, build) for number, (keys, build) in enumerate(builders)]
        self.current = None

    @cython.ccall
    def refresh(self, state: State) -> None:
        part: Part
        changed: cython.bint = False
        for part in self.parts:
            if state.dirty & part.bit and part.refresh(state):
                changed = True
        if changed:
            values = [part.value for part in self.parts]
            self.current = Pipeline(values[0], values[1], values[2], tuple(values[3:]))
            self.lit = values[1].lit
            self.outlined = values[1].outlined

    def forget_textures(self, state: State) -> None:
        """Note that a texture object changed, which no value in the state table shows."""
        part: Part = self.parts[2]
        part.cache.clear()
        state.dirty |= part.bit
