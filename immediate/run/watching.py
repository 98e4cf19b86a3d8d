"""See each draw of a canvas together with the state that it had and the line that made it."""

from __future__ import annotations

import contextlib
import copy
import os
from collections.abc import Sequence

import numpy as np

from immediate.binding.arguments import Array
from immediate.canvas.captions.scribe import text_state
from immediate.core.device.draws import Draw, Pipeline
from immediate.core.device.read_back import ReadBack
from immediate.core.device.stats import place
from immediate.core.device.vertices import Vertices
from immediate.core.draw.causes import Cause
from immediate.core.state.context import Context
from immediate.core.state.table import PROGRAM_TARGETS, VARIABLES, Key, offsets
from immediate.errors import CanvasError, UnsupportedError
from immediate.generated import constants as gl


class Lines:
    """Names the program's lines, from the folder in which the command was started, or its C functions."""

    def __init__(self) -> None:
        self._folder = os.path.join(os.getcwd(), "")

    def shorten(self, file: str) -> str:
        return file.removeprefix(self._folder)

    def name(self, cause: Cause) -> str:
        return place(self.shorten(cause.file), cause.line) if cause.file else "immediate"


class Sight:
    """The state as it was when a draw began."""

    def __init__(self, context: Context, cause: Cause) -> None:
        self.cause = cause
        self._values, self.uniforms = context.state.array.copy(), context.pipelines.uniforms
        self._makers, self._causes = context.state.makers_array.copy(), context.state.causes.numbered

    def of_text(self) -> Sight:
        """Return the same for a draw of `canvas.text`, which has a state of its own."""
        sight = copy.copy(self)
        sight._values = text_state().array
        return sight

    def numbers(self, key: Key) -> Array:
        variable = VARIABLES[key]
        values: Array = self._values[variable.offset : variable.offset + variable.size]
        return values

    def __getitem__(self, key: Key) -> int:
        return int(self._values[VARIABLES[key].offset])

    @property
    def programmed(self) -> bool:
        """Whether a GLSL program is in use, or an assembly program is enabled."""
        return any(self[key] for key in (gl.GL_CURRENT_PROGRAM, *PROGRAM_TARGETS))

    @property
    def multisampled(self) -> bool:
        return bool(self[gl.GL_SAMPLES] and self[gl.GL_MULTISAMPLE])

    @property
    def provoking_corner(self) -> int:
        """The index of the corner that gives a primitive its flat colour."""
        return 0 if self[gl.GL_PROVOKING_VERTEX] == gl.GL_FIRST_VERTEX_CONVENTION else -1

    def tracks(self, face: int, name: int) -> bool:
        """Say whether a property of the material follows the colour."""
        tracked, both = self[gl.GL_COLOR_MATERIAL_PARAMETER], name in (gl.GL_AMBIENT, gl.GL_DIFFUSE)
        on = self[gl.GL_COLOR_MATERIAL] and self[gl.GL_COLOR_MATERIAL_FACE] in (face, gl.GL_FRONT_AND_BACK)
        return bool(on) and (tracked == name or (both and tracked == gl.GL_AMBIENT_AND_DIFFUSE))

    def matrix(self, key: Key) -> Array:
        return self.numbers(key).reshape(4, 4).T

    def maker(self, key: Key) -> Cause | None:
        """Return the line that made some state, if one has since `State.credit_makers`."""
        maker: Cause = self._causes[self._makers[VARIABLES[key].offset]]
        return maker if maker.file else None

    def setter(self, key: Key) -> Cause:
        """The same, or else the draw's own line."""
        return self.maker(key) or self.cause


class Watch:
    """While it is `looking`, a batch holds only draws from one line and with one state, but for the `ignored`."""

    ignored: Sequence[Key] = ()
    gathers = False  # Whether it needs all vertices in the batch.

    def __init__(self, context: Context) -> None:
        self.context = context
        self.sight: Sight | None = None
        self._heeded = np.setdiff1d(np.arange(len(context.state.array)), offsets(VARIABLES[k] for k in self.ignored))
        self._seen: object = None
        self._pipeline = Pipeline()
        context.backend.watcher = self

    @property
    def looking(self) -> bool:
        return self.context.before_draw is not None

    @looking.setter
    def looking(self, on: bool) -> None:
        self.context.before_draw = self._before_draw if on else None
        self.context.gathering = on and self.gathers
        self.context.before_image = self._before_draw if self.context.gathering else None
        self.sight = self._seen = None
        if on:
            self.start()

    def _before_draw(self, cause: Cause) -> None:
        context = self.context
        objects = (context.draw_framebuffer, context.backend.textures.edits, context.pipelines.uniforms)
        pipeline = context.pipelines.current
        seen = (cause, self.whereabouts(cause), objects, context.state.array[self._heeded].tobytes())
        if seen != self._seen or not pipeline.is_like(self._pipeline):
            context.flush()
            self._seen, self._pipeline, self.sight = seen, pipeline, Sight(context, cause)
            self.look()

    def whereabouts(self, cause: Cause) -> object:
        """Return whatever else must be the same for the draws of a batch."""
        return None

    def start(self) -> None:
        """It has begun `looking`."""

    def look(self) -> None:
        """There is a new `sight`, and the context still has its state."""

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        raise NotImplementedError

    def filled(self, mask: int, plainly: bool) -> None:
        raise NotImplementedError

    def blitted(self, mask: int, corners: tuple[int, ...]) -> None:
        self.filled(mask, False)

    def modern_ran(self, painted: bool) -> None:
        """What moderngl draws is not seen."""

    def wiped(self, mask: int, plainly: bool) -> bool:
        """Say whether a fill has left nothing of the colours that were drawn before."""
        state = self.context.state
        whole = plainly and not state.integer(gl.GL_SCISSOR_TEST) and all(state.get(gl.GL_COLOR_WRITEMASK)[:3])
        return whole and bool(mask & gl.GL_COLOR_BUFFER_BIT)

    def read_back(self, vertices: Vertices, draws: list[Draw]) -> list[ReadBack]:
        """Return what the vertex stage makes of draws with one pipeline, or nothing if that cannot be known."""
        program = draws[0].pipeline.program
        if program and program.executable.geometry:
            return []
        try:
            return self.context.backend.read_back(vertices, draws)
        except UnsupportedError:  # A shader may leave no room for the attributes that a read-back adds.
            return []

    def catch_up(self) -> None:
        """See the draws that are pending, if the canvas can still be reached."""
        with contextlib.suppress(CanvasError):
            self.context.flush()

    @property
    def closed(self) -> bool:
        return self.context.backend.watcher is not self

    def closing(self) -> None:
        if not self.closed:
            self.catch_up()
            self.context.backend.watcher = None
