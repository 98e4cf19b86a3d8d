"""Turn actions into events, and share those out among frames.

A program that polls its keys sees only what is held when it looks. So a press lasts for a frame, and each step of a
click or a drag has a frame to itself.
"""

from __future__ import annotations

from collections import deque
from typing import Any, NamedTuple

from immediate.inputs.actions import InputAction
from immediate.inputs.input_events import InputEvent, chord_for, modifiers_among, typed_by


class _InputStep(NamedTuple):
    frame: int  # The earliest.
    events: list[InputEvent]
    follows: bool  # It goes on with an action that an earlier frame has begun.

    @property
    def lets_go(self) -> bool:
        return self.follows and all(event.kind == "up" for event in self.events)

    def would_hide(self, released: list[InputEvent]) -> bool:
        """Say whether a program that polls would miss a release, or its place, if this came in the same frame."""
        return any(
            event.name == release.name or (release.button and event.kind == "move")
            for release in released
            for event in self.events
        )


class InputTimeline:
    """Actions happen in the order in which they are added. One that is late waits for those before it."""

    def __init__(self) -> None:
        self._steps: deque[_InputStep] = deque()
        self._held: set[str] = set()  # Once all the steps have happened,
        self._place: tuple[float, ...] = ()  # and so is the pointer's.

    def _event(self, kind: Any, name: str = "", x: float = 0, y: float = 0, text: str = "") -> InputEvent:
        return InputEvent(kind, name, x, y, text, modifiers_among(self._held))

    def _down(self, names: tuple[str, ...], text: str | None = None) -> list[InputEvent]:
        events = []
        for name in names:
            event = self._event("repeat" if name in self._held else "down", name)
            self._held.add(name)
            modifiers = modifiers_among(self._held)
            typed = text if text is not None and name == names[-1] else typed_by(name, modifiers)
            if not (event.button and event.kind == "repeat"):
                events.append(event._replace(text=typed, modifiers=modifiers))
        return events

    def _up(self, names: tuple[str, ...]) -> list[InputEvent]:
        events = []
        for name in filter(self._held.__contains__, reversed(names)):
            self._held.remove(name)
            events.append(self._event("up", name))
        return events

    def _tap(self, names: tuple[str, ...], text: str | None = None) -> list[list[InputEvent]]:
        """A modifier that `down` holds stays held."""
        names = (*(name for name in names[:-1] if name not in self._held), names[-1])
        return [self._down(names, text), self._up(names)]

    def _type(self, character: str) -> list[InputEvent]:
        if not (chord := chord_for(character)):
            return [self._event("text", text=character)]
        down, up = self._tap(chord, character if character.isprintable() else "")
        return down + up

    def _frames_of(self, action: InputAction) -> list[list[InputEvent]]:
        verb, names, numbers, text = action
        place = self._place
        if numbers and verb in ("move", "click", "drag"):
            self._place = numbers[-2:]
        if verb == "down":
            return [self._down(names, text)]
        if verb == "up":
            return [self._up(names)]
        if verb == "type":
            return [[event for character in text or "" for event in self._type(character)]]
        if verb not in ("press", "click", "drag"):
            return [[self._event(verb, "", *numbers)]]  # type: ignore[arg-type]
        moves = [self._event("move", "", numbers[at], numbers[at + 1]) for at in range(0, len(numbers), 2)]
        down, up = self._tap(names)
        approach = [moves[:1]] * (bool(moves) and numbers[:2] != place)
        return [*approach, down, *[moves[1:]] * (verb == "drag"), up]

    def add(self, frame: int, action: InputAction) -> None:
        self._steps += (_InputStep(frame, events, bool(place)) for place, events in enumerate(self._frames_of(action)))

    def take(self, frame: int) -> list[InputEvent]:
        """Return what happens before a frame. Call it at most once for each."""
        taken: list[_InputStep] = []
        while self._steps and (step := self._steps[0]).frame <= frame:
            if taken and (step.follows or (taken[0].lets_go and step.would_hide(taken[0].events))):
                break
            taken.append(self._steps.popleft())
        return [event for step in taken for event in step.events]

    def put_back(self, events: list[InputEvent]) -> None:
        """Have the last of the events that were taken happen in the next frame."""
        if events:
            self._steps.appendleft(_InputStep(0, events, True))

    @property
    def next_frame(self) -> int | None:
        """The earliest that has something left to happen."""
        return self._steps[0].frame if self._steps else None

    @property
    def is_done(self) -> bool:
        """Whether nothing is left but to let go of the last key or button."""
        return not self._steps or (len(self._steps) == 1 and self._steps[0].lets_go)
