"""The processes that the command has started, and those that they have started. For Linux."""

from __future__ import annotations

import contextlib
import ctypes
import os
import re
import signal
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from immediate.films import WRITER_SOURCE

_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36
GRACE_SECONDS = 1.0
_SLEEP_SECONDS = 0.25


class _State(NamedTuple):
    parent: int
    ticks: int  # Of processor time.


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _stat_fields(task: Path) -> list[bytes]:
    """Return those after the name, which may hold any character. A process or thread that is gone has none."""
    return _read(task / "stat").rpartition(b") ")[2].split()


def _state(process: int) -> _State | None:
    fields = _stat_fields(Path(f"/proc/{process}"))
    if not fields or (fields[0] in b"ZX" and int(fields[17]) <= 1):  # A main thread may end before the others do.
        return None
    return _State(int(fields[1]), int(fields[11]) + int(fields[12]))


def is_alive(process: int) -> bool:
    return _state(process) is not None


def _writes_film(process: int) -> bool:
    return WRITER_SOURCE.encode() in _read(Path(f"/proc/{process}/cmdline"))


def descendants(but: int = 0, with_film_writers: bool = False) -> dict[int, int]:
    """Return the living ones, but for one branch, each with the processor time that it has used.

    A film's writer must not be stopped, since it finishes its file once the others are gone.
    """
    states = {int(name): state for name in os.listdir("/proc") if name.isdecimal() and (state := _state(int(name)))}
    found: dict[int, int] = {}
    parents = {os.getpid()}
    while children := {each for each, state in states.items() if state.parent in parents and each != but}:
        parents = {each for each in children if with_film_writers or not _writes_film(each)}
        found |= {each: states[each].ticks for each in parents}
    return found


def adopt_orphans() -> None:
    """Keep a process among the descendants when its parent ends."""
    ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1)


def tied_to_parent(last_signal: int) -> Callable[[], None]:
    """Return what a new child calls in order to get a signal if the thread that started it ends."""
    prctl = ctypes.CDLL(None).prctl

    def tie() -> None:
        prctl(_SET_PARENT_DEATH_SIGNAL, last_signal)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [last_signal])

    return tie


def send(processes: Iterable[int], number: int) -> None:
    for process in processes:
        with contextlib.suppress(OSError):
            os.kill(process, number)


def await_descendants(but: int = 0) -> None:
    """Give them a moment to end by themselves."""
    deadline = time.monotonic() + GRACE_SECONDS
    while descendants(but) and time.monotonic() < deadline:
        time.sleep(0.01)


def await_films(but: int = 0) -> None:
    """Wait for the films of processes that have ended."""
    while descendants(but, with_film_writers=True) and not descendants(but):
        time.sleep(0.01)


class IdleWatch:
    """Tells when the descendants have used at most a `share` of one processor for a while."""

    def __init__(self, share: float = 0.0) -> None:
        self._share = share
        self._last: tuple[float, dict[int, int]] = 0.0, {}

    def reset(self) -> None:
        self._last = time.monotonic(), {}

    def is_idle(self, seconds: float, but: int = 0) -> bool:
        """It compares with the last look, if that is long enough ago. So the first look never says yes."""
        since, earlier = self._last
        if time.monotonic() - since < seconds:
            return False
        self._last = _, ticks = time.monotonic(), descendants(but)
        used = (sum(ticks.values()) - sum(earlier.values())) / os.sysconf("SC_CLK_TCK")
        return bool(ticks) and earlier.keys() == ticks.keys() and used <= self._share * seconds


def reap() -> None:
    """Collect the children that have ended, adopted ones too. A container may have nothing else that would."""
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def end_descendants(but: int = 0) -> None:
    for number in (signal.SIGTERM, signal.SIGKILL, signal.SIGKILL):  # One may have had a child meanwhile.
        send(descendants(but), number)
        await_descendants(but)


def _threads(processes: Iterable[int]) -> Iterator[Path]:
    for process in processes:
        with contextlib.suppress(OSError):
            yield from Path(f"/proc/{process}/task").iterdir()


def _is_running(thread: Path) -> bool:
    return _stat_fields(thread)[:1] in ([b"R"], [b"D"])


def await_sleep() -> None:
    """Wait a moment for every thread of theirs to have nothing to do."""
    processes, deadline = descendants(), time.monotonic() + _SLEEP_SECONDS
    while any(map(_is_running, _threads(processes))) and time.monotonic() < deadline:
        time.sleep(0.001)


def waits_for_files(process: int) -> bool:
    """Say whether a process sleeps as an event loop does, rather than for a lock. A kernel may not tell."""
    threads = list(_threads([process]))
    places = [_read(thread / "wchan") for thread in threads]
    return not any(map(_is_running, threads)) and any(re.search(b"poll|select|^0?$", place) for place in places)
