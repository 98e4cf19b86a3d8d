"""The command's end of its connection to a test, which says what the program gets and how far it may run."""

from __future__ import annotations

import contextlib
import json
import math
import queue
import threading
from collections.abc import Sequence
from time import monotonic
from typing import NamedTuple

from immediate.binding.arguments import Array
from immediate.errors import Refusal
from immediate.inputs.actions import InputAction

VARIABLE = "IMMEDIATE_REMOTE"  # Has the test's address and its key.


class Order(NamedTuple):
    """What the test asks of a run that has paused."""

    actions: Sequence[InputAction]
    frames: int  # The least to show.
    to_the_end: bool = False  # Go on until the last key or button has been let go too.


class RunStatus(NamedTuple):
    """What the run tells the test after each frame."""

    frame: int
    paused: bool = False
    picture: Array | None = None  # Only in a pause.
    failure: str = ""


class Remote:
    def __init__(self, contact: str) -> None:
        from multiprocessing import connection

        address, key = json.loads(contact)
        try:
            self._connection = connection.Client(address, authkey=key.encode())
        except (OSError, EOFError) as error:
            raise Refusal(f"the test that started this run is gone ({error}); unset {VARIABLE}") from None
        self._orders: queue.SimpleQueue[Order | None] = queue.SimpleQueue()
        self._left_at = math.inf
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        """This has a thread, so that the test's end is noticed while the program hangs."""
        with contextlib.suppress(OSError, EOFError):
            while True:
                self._orders.put(self._connection.recv())
        self._left_at = monotonic()
        self._orders.put(None)

    @property
    def seconds_alone(self) -> float:
        """The time since the test let go of the run."""
        return max(monotonic() - self._left_at, 0)

    def tell(self, status: RunStatus) -> None:
        with contextlib.suppress(OSError):
            self._connection.send(status)

    def pause(self, frame: int, picture: Array | None) -> Order | None:
        """Wait for the next order. There is none when the test is over."""
        self.tell(RunStatus(frame, True, picture))
        return None if self._left_at < math.inf else self._orders.get()
