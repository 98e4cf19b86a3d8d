"""One run of a program, from its options to its exit code."""

from __future__ import annotations

import atexit
import os
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn, TypeAlias

from immediate.canvas.launch import launch
from immediate.run import failures
from immediate.run.clock import VirtualClock, make_repeatable
from immediate.run.director import Inspection, RunDirector
from immediate.run.hooks import install
from immediate.toolkits.patching import Function, wrap

Status: TypeAlias = int | str | None  # What sys.exit takes.


@dataclass
class Options:
    headless: bool = False
    frames: int | None = None
    screenshot: str | None = None
    record: str | None = None
    stats: bool = False
    inspection: Inspection | None = None


def _direct(options: Options) -> RunDirector:
    wanted = []
    if options.screenshot is not None or options.record is not None:
        from immediate.run import recordings

        makers = (recordings.screenshot, options.screenshot), (recordings.film, options.record)
        wanted = [make(path) for make, path in makers if path is not None]
        if len({recording.output.partial for recording in wanted}) < len(wanted):
            raise failures.Refusal("the screenshot and the recording need different suffixes")
    clock = VirtualClock() if options.headless else None
    director = launch.director = RunDirector(options.frames, wanted, options.stats, clock)
    launch.headless = options.headless
    if clock:
        make_repeatable(clock, director.pass_time)
    if options.inspection:
        director.admit(options.inspection)
    if wanted or options.stats or options.inspection:
        _finish_on_sudden_exits(director)
    return director


def _finish_on_sudden_exits(director: RunDirector) -> None:
    def exit_now(real: Function, status: int) -> None:  # The usual way out of a GLUT callback.
        director.finish()
        real(status or int(director.failed))

    def terminate(number: int, frame: object) -> NoReturn:
        raise SystemExit(128 + number)

    wrap(os, "_exit", exit_now)
    signal.signal(signal.SIGTERM, terminate)


def _finish_late(director: RunDirector) -> None:
    director.finish()
    if director.failed:
        director.leave()  # The only way left to change the exit code.


def _outcome(start: Callable[[], None]) -> Status:
    try:
        start()
    except SystemExit as ending:
        return ending.code
    except failures.Refusal as refusal:
        failures.say(str(refusal))
        return 2
    except BaseException as error:
        failures.report(error)
        return 128 + signal.SIGINT if isinstance(error, KeyboardInterrupt) else 1
    return 0


def run(start: Callable[[], None], options: Options) -> Status:
    """Call `start`, which runs the program, and return the exit code. Raises Refusal for options that cannot work."""
    director = _direct(options)
    install()
    status = _outcome(start)
    if director.stopped:  # Whatever the program made of being stopped.
        return int(director.failed)
    others = [thread for thread in threading.enumerate() if thread is not threading.current_thread()]
    if not status and any(not thread.daemon for thread in others):  # They may draw on, and Python waits for them.
        atexit.register(_finish_late, director)
    else:
        director.finish(quietly=bool(status))
    return status or int(director.failed)
