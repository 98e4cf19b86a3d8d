"""Turn the events of a live run into the actions that play them again."""

from __future__ import annotations

from immediate.inputs.actions import InputAction
from immediate.inputs.input_events import InputEvent, modifiers_among, typed_by
from immediate.inputs.input_file import Line


class Transcript:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self._held: set[str] = set()
        self._silent_key = ""  # The latest event's, if it went down and has typed nothing so far.

    def _down(self, frame: int, name: str, text: str) -> None:
        usual = typed_by(name, modifiers_among(self._held))
        self.lines.append((frame, InputAction("down", (name,), text=None if text == usual else text)))

    def note(self, frame: int, event: InputEvent) -> None:
        """A key's character may come with it, or as the next event."""
        key, self._silent_key = self._silent_key, ""
        text = "".join(filter(str.isprintable, event.text))
        if event.kind in ("down", "repeat") and event.name != "unknown":
            self._held.add(event.name)
            self._down(frame, event.name, text[:1])
            text, self._silent_key = text[1:], "" if text or event.button else event.name
        elif event.kind == "up" and event.name in self._held:
            self._held.remove(event.name)
            self.lines.append((frame, InputAction("up", (event.name,))))
        elif event.kind == "text" and key and len(text) == 1:
            self._down(self.lines.pop()[0], key, text)
            return
        elif event.kind in ("move", "scroll", "resize", "close"):
            self.lines.append((frame, InputAction(event.kind, (), () if event.kind == "close" else (event.x, event.y))))
        if text:
            self.lines.append((frame, InputAction("type", text=text)))
