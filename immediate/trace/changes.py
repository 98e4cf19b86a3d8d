"""The state that differs from one draw to the next, in OpenGL's own names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from immediate.binding.arguments import Array
from immediate.core.device.draws import ProgramUse
from immediate.core.draw.causes import Cause
from immediate.core.state.context import Context
from immediate.core.state.materials import MATERIAL_KEYS
from immediate.core.state.table import DEFAULTS, PLANE_NAMES, VARIABLES, Key, Kind
from immediate.errors import enum_name
from immediate.explain.geometry import plane_name
from immediate.generated import constants as gl
from immediate.glsl.types import TYPES
from immediate.run.watching import Sight
from immediate.trace.setters import BINDING, CURRENT_COLOR, DRAW_BUFFER, Setters, buffers

_MOST_NUMBERS = 64
_FACTORS = (gl.GL_BLEND_SRC_RGB, gl.GL_BLEND_SRC_ALPHA, gl.GL_BLEND_DST_RGB, gl.GL_BLEND_DST_ALPHA)
_FLAGS = (
    *(gl.GL_DEPTH_WRITEMASK, gl.GL_COLOR_WRITEMASK, gl.GL_CURRENT_RASTER_POSITION_VALID),
    *(gl.GL_LIGHT_MODEL_LOCAL_VIEWER, gl.GL_LIGHT_MODEL_TWO_SIDE),
)
# Where a value has several names, or the table has a word of its own.
_SPELLINGS: dict[Key, str] = {
    **{plane: plane_name(plane) for plane in PLANE_NAMES},
    **{"equation": "equation", "polygon stipple": "GL_POLYGON_STIPPLE pattern", "sample mask": "GL_SAMPLE_MASK_VALUE"},
    gl.GL_BLEND_EQUATION_RGB: "GL_BLEND_EQUATION_RGB",
}
# No line sets these.
_UNTOLD = (
    *(gl.GL_SAMPLES, gl.GL_MODELVIEW_STACK_DEPTH, gl.GL_PROJECTION_STACK_DEPTH, gl.GL_TEXTURE_STACK_DEPTH),
    *(gl.GL_COLOR_MATRIX_STACK_DEPTH, gl.GL_CURRENT_MATRIX_STACK_DEPTH_ARB, gl.GL_PROGRAM_ERROR_POSITION_ARB),
    *(gl.GL_CURRENT_RASTER_DISTANCE, gl.GL_CURRENT_RASTER_SECONDARY_COLOR, gl.GL_CURRENT_RASTER_TEXTURE_COORDS),
)


class Change(NamedTuple):
    name: str
    value: str
    maker: Cause | None = None


def _name(key: Key) -> str:
    """Return "" for what is only the library's."""
    parts = key if isinstance(key, tuple) else (key,)
    words = [_SPELLINGS.get(part) or (enum_name(part) if isinstance(part, int) else "") for part in parts]
    return " ".join(words) if all(words) and parts[-1] not in _UNTOLD else ""


_NAMES = {key: name for key in VARIABLES if (name := _name(key))}
_KEYS = list(_NAMES)
_PLACES = np.full(len(DEFAULTS), -1)  # For each value, the place of its key among those.
for _place, _key in enumerate(_KEYS):
    _PLACES[VARIABLES[_key].offset : VARIABLES[_key].offset + VARIABLES[_key].size] = _place


def _numbers(values: Sequence[float]) -> str:
    return " ".join([f"{value + 0:.6g}" for value in values[:_MOST_NUMBERS]]) + " …" * (len(values) > _MOST_NUMBERS)


def _spelled(key: Key, values: list[float]) -> str:
    variable = VARIABLES[key]
    if variable.kind is Kind.SWITCH or key in _FLAGS:
        return " ".join("GL_TRUE" if value else "GL_FALSE" for value in values)
    if key in (gl.GL_LINE_STIPPLE_PATTERN, "polygon stipple", "sample mask"):
        return " ".join(f"{int(value):#06x}" for value in values)
    if variable.kind is not Kind.INTEGER:
        return _numbers(values)
    if key in _FACTORS or DEFAULTS[variable.offset] > 0xFF:
        return " ".join({0: "GL_ZERO", 1: "GL_ONE"}.get(int(value)) or enum_name(int(value)) for value in values)
    return " ".join(str(int(value)) for value in values)


def _follows_color(sight: Sight, key: Key) -> bool:
    """Say whether a material is only the current colour, which the table catches up with late."""
    return isinstance(key, tuple) and key in MATERIAL_KEYS and sight.tracks(*key)


class Changes:
    """Those of one context. The first draw is compared with the context as it was made."""

    def __init__(self, context: Context) -> None:
        self._context, self.setters = context, Setters(context)
        self._first = self._values = context.state.array.copy()
        self._makers = context.state.makers_array.copy()
        self._program: ProgramUse | None = None
        self._uniforms: tuple[bytes, ...] = ()
        # By name. Beside the matrices and the viewport, it has only what has changed.
        self.initial = {CURRENT_COLOR: "1 1 1 1", BINDING: "0", DRAW_BUFFER: self._draw_buffers()}
        self._outside = dict(self.initial)  # What the table does not hold.
        for key in (gl.GL_MODELVIEW_MATRIX, gl.GL_PROJECTION_MATRIX, gl.GL_VIEWPORT):
            self._note_initial(key)

    def _note_initial(self, key: Key) -> None:
        start, size = VARIABLES[key][:2]
        self.initial[_NAMES[key]] = _spelled(key, self._first[start : start + size].tolist())

    def _draw_buffers(self) -> str:
        return " ".join(enum_name(each) if each else "GL_NONE" for each in self._context.draw_framebuffer.draw_buffers)

    def _other(self, name: str, value: str, setter: Cause | None) -> Iterator[Change]:
        if self._outside.get(name) != value:
            self._outside[name] = value
            yield Change(name, value, setter)

    def since_last(self, sight: Sight) -> Iterator[Change]:
        """The context must still have the sight's state. A value that another line has made anew counts too."""
        state = self._context.state
        values, makers = state.array.copy(), state.makers_array.copy()
        differing = (values.view(np.int64) != self._values.view(np.int64)) | (makers != self._makers)
        self._values, self._makers = values, makers
        for place in dict.fromkeys(_PLACES[differing].tolist()):
            if place >= 0 and not _follows_color(sight, key := _KEYS[place]):
                if _NAMES[key] not in self.initial:
                    self._note_initial(key)
                yield Change(_NAMES[key], _spelled(key, sight.numbers(key).tolist()), sight.maker(key))
        held = buffers(self._context)
        for name, text in (BINDING, str(held[BINDING])), (DRAW_BUFFER, self._draw_buffers()):
            yield from self._other(name, text, self.setters.of(name, held[name]))

    def of_uniforms(self, program: ProgramUse | None, values: tuple[bytes, ...]) -> Iterator[Change]:
        earlier, held, self._program, self._uniforms = self._program, self._uniforms, program, values
        if program is None or values is held:
            return
        held = held if earlier and earlier.executable is program.executable else ()
        for number, (uniform, value) in enumerate(zip(program.executable.uniforms, values, strict=True)):
            if not held or held[number] != value:
                numbers = np.frombuffer(value, TYPES[uniform.type].dtype).tolist()
                setter = self.setters.of((program.executable, number), value)
                yield from self._other(f"uniform {uniform.name}", _numbers(numbers), setter)

    def of_color(self, color: Array, draw: Cause | None) -> Iterator[Change]:
        """Take the colour of a draw's first vertex."""
        listed = draw if draw and draw.call.startswith("glCallList") else None
        setter = self.setters.of_first_color(color.tobytes()) or listed
        return self._other(CURRENT_COLOR, _numbers(color.tolist()), setter)
