"""The virtual clock of a headless run, and Python's own clocks and dice turned to it."""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import datetime
import gc
import random
import sys
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from immediate.run.preloading import preloaded
from immediate.toolkits.patching import Function, when_imported, wrap
from immediate.vendor import setup

LIBRARY, VARIABLE = setup.FOLDER / "libimmediate_clock.so.0", "IMMEDIATE_CLOCK"
SECOND = 10**9
FRAME = -(-SECOND // 60)
_READING = 1_000  # Each look takes a moment, so a loop that waits by looking ends, and no interval is zero.
_POLL = 1_000_000
_FIRST_PATIENCE, _PATIENCE = SECOND // 4, SECOND // 500  # A window that is opening has many events to come.
_LAST_REST, _REST = 2 * SECOND, SECOND // 20  # Before the run ends; and before it gives more input.
_EPOCH = 946_728_000  # Noon on 1 January 2000, UTC.
# These wait for real things, with real timeouts, or tell when something really happened.
_REAL_TIME_MODULES = set("asyncio concurrent logging multiprocessing queue selectors subprocess threading".split())


class _State(ctypes.Structure):
    """As in clock.c, which explains the fields."""

    _fields_ = (
        *((name, ctypes.c_int64) for name in ("now", "on", "patience", "waited", "rest", "looks")),
        ("thread", ctypes.c_size_t),
        ("pass_time", ctypes.c_void_p),
    )


def for_c(environment: Mapping[str, str]) -> dict[str, str]:
    """Return an environment in which C code can be given the clock. It has the real one until VARIABLE is set."""
    return preloaded(environment, LIBRARY) if sys.platform == "linux" and LIBRARY.exists() else dict(environment)


def _preloaded_state() -> _State | None:
    with contextlib.suppress(ValueError):
        return _State.in_dll(ctypes.CDLL(None), "immediate_clock") if sys.platform == "linux" else None
    return None


class VirtualClock:
    """Counts nanoseconds, and moves only by what the thread that draws does."""

    def __init__(self) -> None:
        self._state = _State(thread=threading.get_ident())
        self.last_frame = 0
        self._polled = False
        self._looks = 0

    @property
    def now(self) -> int:
        return int(self._state.now)

    @property
    def thread(self) -> int:
        return int(self._state.thread)

    def share_with_c(self, pass_time: Callable[[float], None]) -> None:
        """Be the clock that C code reads, if clock.c is in the process. Its waits then call `pass_time`."""
        if state := _preloaded_state():
            from immediate.binding.c_entry import Boundary

            self._callback = ctypes.CFUNCTYPE(None, ctypes.c_double)(Boundary("a wait", pass_time, "v"))
            self._state, self.last_frame = state, state.now
            state.on, state.patience, state.thread = True, _FIRST_PATIENCE, threading.get_ident()
            state.rest = _LAST_REST
            state.pass_time = ctypes.cast(self._callback, ctypes.c_void_p)
            atexit.register(setattr, state, "pass_time", None)

    def read(self) -> int:
        if threading.get_ident() == self.thread:
            self._state.now += _READING
        return self.now

    def has_looked(self) -> bool:
        """Say whether C code has looked for events since this was last asked."""
        earlier, self._looks = self._looks, self._state.looks
        return bool(earlier != self._looks)

    def hurry(self, on: bool) -> bool:
        """Set whether C's wait for input is noticed at once, and say whether it was."""
        earlier, self._state.rest = self._state.rest, _REST if on else _LAST_REST
        return bool(earlier == _REST and self._state.pass_time)

    def end_frame(self, frames: int = 1) -> None:
        """A swap waits for a screen that refreshes 60 times a second."""
        state = self._state
        state.now = self.last_frame = max(state.now, self.last_frame + frames * FRAME)
        state.thread, state.patience, self._polled = threading.get_ident(), _PATIENCE, False

    def wait(self, seconds: float) -> None:
        """No time stands for a poll. Polls with no frame between them take time, or they could go on for ever."""
        self._state.now += round(seconds * SECOND) or _POLL * self._polled
        self._polled = True


def seconds_waited() -> float:
    """Return the real time for which C's event loops have waited, in case the X server had something to say."""
    state = _preloaded_state()
    return state.waited / SECOND if state else 0


def _wants_real_time() -> bool:
    caller = sys._getframe(3)  # Past this function, its caller, and the wrapper round that.
    return caller.f_globals.get("__name__", "").partition(".")[0] in _REAL_TIME_MODULES


def _turn_time(clock: VirtualClock, pass_time: Callable[[float], None]) -> None:
    def reader(start: int, unit: int) -> Function:
        def read(real: Function) -> Any:
            if _wants_real_time():
                return real()
            nanoseconds = clock.read() + start * SECOND
            return nanoseconds if unit == 1 else nanoseconds / unit

        return read

    def sleep(real: Function, seconds: float) -> None:
        if _wants_real_time() or threading.get_ident() != clock.thread or not seconds > 0:
            real(seconds)
        else:
            real(0)  # Lets other threads run.
            pass_time(seconds)

    for name, start in {"time": _EPOCH, "monotonic": 0, "perf_counter": 0, "process_time": 0}.items():
        wrap(time, name, reader(start, SECOND))
        wrap(time, f"{name}_ns", reader(start, 1))
    wrap(time, "sleep", sleep)
    wrap(time, "localtime gmtime ctime", lambda real, at=None: real(time.time() if at is None else at))
    wrap(time, "asctime", lambda real, at=None: real(at or time.localtime()))
    wrap(time, "strftime", lambda real, format, at=None: real(format, at or time.localtime()))


def _turn_datetime() -> None:
    """Change the built-in class itself. With a subclass in its place, pandas crashes when it is imported."""

    def now(cls: Any, tz: datetime.tzinfo | None = None) -> Any:
        return cls.fromtimestamp(time.time(), tz)

    def utcnow(cls: Any) -> Any:
        return cls.now(datetime.timezone.utc).replace(tzinfo=None)

    def today(cls: Any) -> Any:
        return cls.fromtimestamp(time.time())

    for kind, methods in {datetime.datetime: (now, utcnow), datetime.date: (today,)}.items():
        (attributes,) = gc.get_referents(vars(kind))
        attributes.update({method.__name__: classmethod(method) for method in methods})
        ctypes.pythonapi.PyType_Modified(ctypes.py_object(kind))


def _seed_dice() -> None:
    """Where a program would take its seed from the system, give it one from a fixed series."""
    seeds = random.Random(0)
    wrap(random, "seed", lambda real, a=None, version=2: real(seeds.getrandbits(64) if a is None else a, version))
    random.seed()

    def seed_numpy(module: Any) -> None:
        module.bit_generator.randbits = random.Random(1).getrandbits
        module.seed(0)

    when_imported("numpy.random", seed_numpy)


def make_repeatable(clock: VirtualClock, pass_time: Callable[[float], None]) -> None:
    """Turn `time` and `datetime` to the clock, and seed `random` and `numpy.random`."""
    _turn_time(clock, pass_time)
    _turn_datetime()
    _seed_dice()
