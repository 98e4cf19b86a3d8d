"""A context's debug messages: which are wanted, and where they go (KHR_debug)."""

from __future__ import annotations

import ctypes
import itertools
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from immediate.binding.c_types import GLDEBUGPROC
from immediate.core.state.values import State
from immediate.errors import enum_name
from immediate.generated import constants as gl

LONGEST_MESSAGE = 4096  # In bytes, with the zero that ends it.
MOST_LOGGED = 128
DEEPEST_GROUPS = 64

SOURCES = range(gl.GL_DEBUG_SOURCE_API, gl.GL_DEBUG_SOURCE_OTHER + 1)
TYPES = (
    *range(gl.GL_DEBUG_TYPE_ERROR, gl.GL_DEBUG_TYPE_OTHER + 1),
    *(gl.GL_DEBUG_TYPE_MARKER, gl.GL_DEBUG_TYPE_PUSH_GROUP, gl.GL_DEBUG_TYPE_POP_GROUP),
)
SEVERITIES = (*range(gl.GL_DEBUG_SEVERITY_HIGH, gl.GL_DEBUG_SEVERITY_LOW + 1), gl.GL_DEBUG_SEVERITY_NOTIFICATION)


class Message(NamedTuple):
    source: int
    type: int
    id: int
    severity: int
    text: bytes


class Control(NamedTuple):
    """The severities that are wanted. A group shares its parent's until it changes it."""

    by_kind: Mapping[tuple[int, int], frozenset[int]]  # By source and type.
    by_id: dict[tuple[int, int, int], frozenset[int]]  # The exceptions, by those and the id.

    def wants(self, message: Message) -> bool:
        return message.severity in self.by_id.get(message[:3], self.by_kind[message[:2]])

    def with_kinds(self, sources: Sequence[int], types: Sequence[int], some: Sequence[int], wanted: bool) -> Control:
        def changed(table: Mapping[Any, frozenset[int]]) -> dict[Any, frozenset[int]]:
            chosen = {key: old for key, old in table.items() if key[0] in sources and key[1] in types}
            return {
                **table,
                **{key: old.union(some) if wanted else old.difference(some) for key, old in chosen.items()},
            }

        return Control(changed(self.by_kind), changed(self.by_id))


_AT_FIRST = Control(
    dict.fromkeys(itertools.product(SOURCES, TYPES), frozenset(SEVERITIES) - {gl.GL_DEBUG_SEVERITY_LOW}), {}
)


class DebugOutput:
    def __init__(self, state: State) -> None:
        self._state = state
        self.context_flags = 0
        self.control = _AT_FIRST._replace(by_id={})
        self.groups: list[tuple[Message, Control]] = []  # The message of each push, and the control before it.
        self.log: deque[Message] = deque()
        self.callback = self.user_parameter = 0  # Addresses.
        self.owners: tuple[object, ...] = ()  # What keeps those valid.
        self._calling = False

    def make_debug_context(self) -> None:
        self.context_flags = gl.GL_CONTEXT_FLAG_DEBUG_BIT
        self._state.set(gl.GL_DEBUG_OUTPUT, 1)

    def control_ids(self, source: int, type: int, ids: Iterable[int], wanted: bool) -> None:
        if self.groups and self.control is self.groups[-1][1]:
            self.control = self.control._replace(by_id=dict(self.control.by_id))
        severities = frozenset(SEVERITIES if wanted else ())
        self.control.by_id.update({(source, type, id): severities for id in ids})

    def send(self, message: Message) -> None:
        """The callback hears nothing of its own calls, or one that has an error would never return."""
        if not self._state.integer(gl.GL_DEBUG_OUTPUT) or self._calling or not self.control.wants(message):
            return
        if not self.callback:
            if len(self.log) < MOST_LOGGED:
                self.log.append(message)
            return
        self._calling, _alive = True, self.owners  # It may replace itself.
        try:
            GLDEBUGPROC(self.callback)(
                *message[:4], len(message.text), message.text, ctypes.c_void_p(self.user_parameter)
            )
        finally:
            self._calling = False

    def _send_failure(self, source: int, id: int, text: str) -> None:
        data = text.encode(errors="replace")[: LONGEST_MESSAGE - 1]
        self.send(Message(source, gl.GL_DEBUG_TYPE_ERROR, id, gl.GL_DEBUG_SEVERITY_HIGH, data))

    def send_error(self, call: str, code: int, cause: str) -> None:
        """The message is GLError's, and its id is the error's code."""
        self._send_failure(gl.GL_DEBUG_SOURCE_API, code, f"{call}: {enum_name(code)}: {cause}")

    def send_log(self, name: int, log: str) -> None:
        """Tell of a shader or a program that failed. The id is its name."""
        self._send_failure(gl.GL_DEBUG_SOURCE_SHADER_COMPILER, name, log.rstrip())
