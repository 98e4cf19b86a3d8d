"""Start processes that cannot outlive the command, and collect a bounded part of what they print."""

from __future__ import annotations

import contextlib
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from immediate.ending import ENDING_SIGNALS
from immediate.run import family

KEPT_BYTES = 16_384  # Of each end of a stream.
_GRACE_SECONDS = 2 * family.GRACE_SECONDS  # A side needs the time to end its own children.
_LARGEST_PIPE = 1 << 20


class Excerpt:
    """The start and the end of a stream, which may be endless."""

    def __init__(self) -> None:
        self._head = self._tail = b""
        self._total = 0

    def add(self, data: bytes) -> None:
        room = KEPT_BYTES - len(self._head)
        self._head += data[:room]
        self._tail = (self._tail + data[room:])[-KEPT_BYTES:]
        self._total += len(data)

    def text(self) -> str:
        lost = self._total - len(self._head) - len(self._tail)
        gap = f"\n[{lost:,} bytes are left out]\n".encode() if lost else b""
        return (self._head + gap + self._tail).decode(errors="backslashreplace")


@dataclass
class Ending:
    status: int | None  # Negative for a signal, and None if its time ran out.
    stdout: str
    stderr: str


def _wait(process: subprocess.Popen[bytes], seconds: float, pipes: selectors.BaseSelector) -> bool:
    """Read until it ends, and say whether it did. It is not reaped, so nothing else can take its group's number."""
    deadline = time.monotonic() + seconds
    while True:
        ended = bool(os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT))
        for key, _ in pipes.select(0 if ended else 0.02):  # Its children may hold the pipes open for ever.
            if data := os.read(key.fd, _LARGEST_PIPE):
                key.data.add(data)
            else:
                pipes.unregister(key.fd)
        if ended or time.monotonic() > deadline:
            return ended


def _stop(process: subprocess.Popen[bytes], pipes: selectors.BaseSelector) -> None:
    try:
        os.killpg(process.pid, signal.SIGTERM)
        _wait(process, _GRACE_SECONDS, pipes)
    finally:  # Even at a second Ctrl-C.
        os.killpg(process.pid, signal.SIGKILL)


@contextlib.contextmanager
def _started(command: list[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Run a process in a group of its own, and end the group. It is killed if the command is."""
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=family.tied_to_parent(signal.SIGKILL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            with selectors.DefaultSelector() as no_pipes:
                _stop(process, no_pipes)


def run_for(seconds: float, command: list[str], environment: Mapping[str, str]) -> Ending:
    stdout, stderr = Excerpt(), Excerpt()
    with (
        _started(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process,
        selectors.DefaultSelector() as pipes,
    ):
        assert process.stdout and process.stderr
        pipes.register(process.stdout, selectors.EVENT_READ, stdout)
        pipes.register(process.stderr, selectors.EVENT_READ, stderr)
        if not (ended := _wait(process, seconds, pipes)):
            _stop(process, pipes)
    return Ending(process.returncode if ended else None, stdout.text(), stderr.text())


@contextlib.contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """Let Ctrl-C, SIGTERM and a closed terminal end the command quietly, through its `finally` clauses."""

    def leave(number: int, frame: object) -> None:
        raise SystemExit(128 + number)

    earlier = {each: signal.signal(each, leave) for each in ENDING_SIGNALS if signal.getsignal(each) != signal.SIG_IGN}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
