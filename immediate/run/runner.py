"""One run of a program, from its options to its exit code."""

from __future__ import annotations

import atexit
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import TypeAlias

from immediate.core.device.software import ask_for_a_spare_thread
from immediate.ending import ExitWatch, ProcessExit
from immediate.errors import Refusal
from immediate.run import clock, failures, hooks, joining, link
from immediate.run.director import RunDirector
from immediate.run.options import Options
from immediate.run.preloading import preloaded
from immediate.run.program import Program
from immediate.run.results import Results
from immediate.vendor import setup

Status: TypeAlias = int | str | None  # What sys.exit takes.
_PRETENDING = ("OpenGL.GLUT", "glfw", "pygame")  # Their windows need no display in a headless run.


class _PretenceWatcher:
    """Such a program must run on a machine with no Xvfb, even if one of its libraries looks for a display."""

    def __init__(self, command: link.Link) -> None:
        self._command = command

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        if name in _PRETENDING:
            self._command.do_without_display()


def _set_environment(program: Program, options: Options) -> None:
    """Have the program and all its children draw through the vendor library."""
    ask_for_a_spare_thread()
    if program.is_python:
        setup.install(children=True)
        settings = {**os.environ, "IMMEDIATE_RUN": "1"}  # Children get the stand-in, even with no vendor library.
    else:
        settings = setup.environment(os.environ, options.translate)
    # libglvnd finds them by LD_LIBRARY_PATH, which a launcher may overwrite. But it also finds them if they are loaded.
    for library in setup.LIBRARIES if setup.active() or not program.is_python else ():
        settings = preloaded(settings, library)
    if options.headless:
        settings = {"SDL_AUDIODRIVER": "dummy", "ALSOFT_DRIVERS": "null"} | settings | {clock.VARIABLE: "1"}
    if options.plays_input:  # Under GLib, it is chance whether Qt runs a timer before or after new events.
        settings = {"QT_NO_GLIB": "1"} | settings
    os.environ.update(clock.for_c(settings) if clock.VARIABLE in settings else settings)


def _catch_sigterm(director: RunDirector) -> None:
    def restore_default() -> None:
        """multiprocessing ends its workers with SIGTERM, which Python's handler cannot act on while they are in C."""
        if signal.getsignal(signal.SIGTERM) == director.terminate:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)

    signal.signal(signal.SIGTERM, director.terminate)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=restore_default)


def _finish_late(director: RunDirector) -> None:
    director.finish()
    if director.failed:
        director.leave()  # The only way left to change the exit code.


def _outcome(start: Callable[[], None]) -> tuple[Status, bool]:
    """Return the exit code, and whether the program was told to end."""
    try:
        start()
    except SystemExit as ending:
        return ending.code, isinstance(ending, ProcessExit)
    except Refusal as refusal:
        failures.say(str(refusal))
        return 2, False
    except BaseException as error:
        failures.report(error)
        return (128 + signal.SIGINT, True) if isinstance(error, KeyboardInterrupt) else (1, False)
    return 0, False


def _conclude(director: RunDirector, status: Status, told_to_end: bool) -> tuple[Status, bool]:
    """Finish the run, and return the same as `_outcome`."""
    if director.stopped:  # Whatever the program made of being stopped.
        return int(director.failed), True
    others = [thread for thread in threading.enumerate() if thread is not threading.current_thread()]
    if status or told_to_end or all(thread.daemon for thread in others):
        director.finish(quietly=bool(status))
    else:  # They may draw on, and Python waits for them.
        atexit.register(_finish_late, director)
        director.note_main_thread_ended()
    return status or int(director.failed), told_to_end or bool(status and director.limit)


def run(program: Program, options: Options) -> Status:
    """Return the exit code, in each process that comes back. Raises Refusal for options that cannot work."""
    kept = Results(options)
    results: Results | link.Link = kept
    if sys.platform == "linux" and not options.plain:
        from immediate.run.supervisor import Supervisor

        supervisor = Supervisor(options, kept)
        if not supervisor.fork():
            return supervisor.wait()
        results = link.Link(os.environ[joining.LINK])
    else:
        kept.controls.connect()
    _set_environment(program, options)
    if not program.is_python:
        return _outcome(program.start)[0]
    director = None if options.plain else joining.direct(options, results)
    if director and (options.leaves_result or options.stats):
        _catch_sigterm(director)
    hooks.install()
    if options.headless and isinstance(results, link.Link):
        sys.meta_path.insert(0, _PretenceWatcher(results))
    status, told_to_end = _outcome(program.start)
    if director:
        status, told_to_end = _conclude(director, status, told_to_end)
    if told_to_end:
        ExitWatch(status if isinstance(status, int) else 1).make_final()
    return status
