"""Find the lines that set the state outside the table: the colour, the uniforms, and the buffers that are drawn into.

Their commands must pay nothing for this. So it hears of each call from Python, and sees at the next what that changed.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Hashable
from typing import NamedTuple

from immediate.core.draw.causes import Cause, call_name
from immediate.core.state.context import Context
from immediate.glsl.layout import COLOR

CURRENT_COLOR, BINDING, DRAW_BUFFER = "GL_CURRENT_COLOR", "GL_DRAW_FRAMEBUFFER_BINDING", "GL_DRAW_BUFFER"
Values = dict[Hashable, Hashable]


def _color(context: Context) -> Values:
    return {CURRENT_COLOR: context.streams.current_array[COLOR].tobytes()}


def _uniforms(context: Context) -> Values:
    executable = context.pipelines.linked
    return {(executable, number): value for number, value in enumerate(executable.values if executable else ())}


def buffers(context: Context) -> Values:
    return {BINDING: context.draw_framebuffer.name, DRAW_BUFFER: tuple(context.draw_framebuffer.draw_buffers)}


_READERS = {r"glColor([34].*)?": _color, "glUniform.*": _uniforms, "gl(BindFramebuffer|DrawBuffer).*": buffers}


@functools.cache
def _reader(call: str) -> Callable[[Context], Values] | None:
    return next((reader for pattern, reader in _READERS.items() if re.fullmatch(pattern, call)), None)


class _Call(NamedTuple):
    cause: Cause
    read: Callable[[Context], Values]
    before: Values


class Setters:
    def __init__(self, context: Context) -> None:
        self._context = context
        # By value too, so that a pop brings back the line with it.
        self._causes: dict[tuple[Hashable, Hashable], Cause] = {}
        self._last: _Call | None = None
        self._first_color: Hashable = None  # Of the latest draw.
        self._first_setter: Cause | None = None

    def before_call(self) -> None:
        context = self._context
        if self._last:
            self._settle(self._last)
        read = _reader(call_name())
        if read and not (context.recorder.inside and context.streams.count):
            self._last = _Call(context.state.causes.caller(), read, read(context))

    def _settle(self, call: _Call) -> None:
        self._last = None
        for key, value in call.read(self._context).items():
            if value != call.before.get(key):
                self._causes[key, value] = call.cause
        if self._context.recorder.inside:
            self.start_draw()

    def start_draw(self) -> None:
        """The next draw's glColor may come before this one is flushed."""
        self._first_color = _color(self._context)[CURRENT_COLOR]
        self._first_setter = self.of(CURRENT_COLOR, self._first_color)

    def of(self, key: Hashable, value: Hashable) -> Cause | None:
        return self._causes.get((key, value))

    def of_first_color(self, color: bytes) -> Cause | None:
        return self._first_setter if color == self._first_color else None
