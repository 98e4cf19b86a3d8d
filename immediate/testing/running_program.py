"""What the `program` fixture returns: a program in a process of its own, which runs only as far as the test says."""

from __future__ import annotations

import contextlib
import numbers
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

import numpy as np

from immediate.binding.arguments import Array
from immediate.inputs.actions import InputAction, read_action
from immediate.run.failures import plural
from immediate.run.options import DEFAULT_FRAMES
from immediate.run.remote import Order, RunStatus
from immediate.testing.program_process import ProgramProcess

Place: TypeAlias = "float | Sequence[float]"
_CLOSING_FRAMES = 10
_MOST_LINES = 100  # Of the output, in a failure's message.
_OWN_FRAME = re.compile(
    rf'  File "({re.escape(str(Path(__file__).parents[1]) + os.sep)}|<frozen runpy>).*", line \d+ in '
)


class ProgramFailure(AssertionError):
    """A program that a test drives has raised an exception, ended or hung."""


def _is_own_frame(line: str) -> bool:
    """Python's dump of a stack has the library's lines too."""
    return bool(_OWN_FRAME.match(line)) and not os.environ.get("IMMEDIATE_TRACEBACK")


def _words(*values: Any) -> list[str]:
    """Write numbers, and pairs of them, as a file of input has them."""
    words = []
    for value in values:
        if isinstance(value, numbers.Real):
            words.append(f"{float(value):f}")
        else:
            words += _words(*value) if hasattr(value, "__len__") and not isinstance(value, str) else [str(value)]
    return words


def _key(key: str | bytes) -> str:
    """In Python, unlike in a file, a capital letter stands for itself. GLUT's callbacks get keys as bytes."""
    key = key.decode("latin-1") if isinstance(key, bytes) else key
    return f"shift+{key}" if isinstance(key, str) and len(key) == 1 and "A" <= key <= "Z" else key


class RunningProgram:
    """A program that a test controls. Positions are in pixels from the top left of its picture.

    Input such as `press` and `click` is queued, and the next `step`, `read`, `wait` or `close` delivers it.
    """

    def __init__(self, name: str, process: ProgramProcess) -> None:
        __tracebackhide__ = True
        self._name, self._process = name, process
        self._actions: list[InputAction] = []
        self._status, self._failure = RunStatus(0), ""
        self._follow()

    def __repr__(self) -> str:
        return f"<program {self._name!r} at frame {self.frame}>"

    @property
    def frame(self) -> int:
        """The number of the latest frame, from 1."""
        return self._status.frame

    @property
    def output(self) -> str:
        """All that the program has written to stdout and stderr."""
        return self._process.output

    def _fail(self, what: str) -> NoReturn:
        __tracebackhide__ = True
        if not self._failure:  # A later call gets the same one.
            self._process.end()
            lines = [line for line in self.output.splitlines() if not _is_own_frame(line)]
            when = f"after frame {self.frame}" if self.frame else "before its first frame"
            shown = ["Its output:", *["..."] * (len(lines) > _MOST_LINES), *lines[-_MOST_LINES:]] if lines else []
            self._failure = "\n".join((f"{self._name} {what} {when}.", *shown))
        raise ProgramFailure(self._failure)

    def _follow(self, may_end: bool = False) -> None:
        """Wait for the run to pause."""
        __tracebackhide__ = True
        while True:
            try:
                status = self._process.receive()
            except TimeoutError:
                self._process.print_stacks()
                self._fail(
                    f"seems to hang: it showed nothing for {self._process.timeout:g} s (`timeout=` sets this limit)"
                )
            if status is None:
                if may_end and (self._process.exit_code or 0) >= 0:
                    return
                self._fail(self._process.ending)
            if status.failure:
                self._fail(status.failure)
            self._status = status if status.paused else self._status._replace(frame=status.frame)
            if status.paused:
                return

    def _run(self, frames: int, to_the_end: bool = False, may_end: bool = False) -> None:
        __tracebackhide__ = True
        if self._failure:
            self._fail("")
        actions, self._actions = self._actions, []
        with contextlib.suppress(OSError):  # It has ended, and the next call finds out how.
            self._process.send(Order(actions, frames, to_the_end))
        self._follow(may_end)

    def _add(self, verb: str, *values: Any) -> None:
        __tracebackhide__ = True
        try:
            self._actions.append(read_action(verb, _words(*values)))
        except ValueError as error:
            raise ValueError(f"{verb}({', '.join(map(repr, values))}): {error}") from None

    def press(self, key: str) -> None:
        """Hold a key down for one frame. It may have modifiers, as in "control+s"."""
        self._add("press", _key(key))

    def down(self, key: str) -> None:
        """Hold down a key, or a button such as "mouse_left", until `up`."""
        self._add("down", _key(key))

    def up(self, key: str) -> None:
        self._add("up", _key(key))

    def type(self, text: str) -> None:
        self._add("type", text)

    def move(self, *place: Place) -> None:
        """Move the pointer to `x, y`, or to `(x, y)`."""
        self._add("move", *place)

    def click(self, *place: Place | str, button: str | None = None) -> None:
        """Click at a position, or where the pointer is."""
        self._add("click", *place, *filter(None, [button]))

    def drag(self, *places: Place | str, button: str | None = None) -> None:
        """Drag from one position to another, which takes four frames."""
        self._add("drag", *places, *filter(None, [button]))

    def scroll(self, *steps: Place) -> None:
        """Turn the wheel by `up` steps, or by `right, up`."""
        self._add("scroll", *steps)

    def resize(self, *size: Place) -> None:
        self._add("resize", *size)

    def close(self) -> int | None:
        """Ask the window to close, and return the exit code, or None if the program goes on."""
        __tracebackhide__ = True
        self._add("close")
        self._run(_CLOSING_FRAMES, to_the_end=True, may_end=True)
        return self._process.exit_code

    def step(self, frames: int = 1) -> None:
        """Let the program show `frames` more frames, or more than that if the queued input needs them."""
        __tracebackhide__ = True
        if not isinstance(frames, numbers.Integral) or frames < 0:
            raise ValueError(f"step: frames must be a whole number from 0 up, not {frames!r}")
        if frames:
            self._run(int(frames))

    def wait(self, frames: int = DEFAULT_FRAMES) -> int:
        """Run the program to its end, and return its exit code. The test fails if that takes more than `frames`."""
        __tracebackhide__ = True
        self._run(frames, to_the_end=True, may_end=True)
        if (code := self._process.exit_code) is None:
            self._fail(f"was given {frames} {plural('frame', frames)} to end, and is still running")
        return code

    def read(self) -> Array:
        """Return the latest frame as (height, width, 4) bytes, with the top row first. Queued input is sent first."""
        __tracebackhide__ = True
        if self._actions:
            self._run(1, to_the_end=True)
        if (picture := self._status.picture) is None:
            self._fail("waits for input, and has shown no picture")
        return np.dstack((picture, np.full(picture.shape[:2], 255, np.uint8)))[..., :4].copy()
