"""End the process when it is told to, whatever the program's other threads and worker processes are doing."""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from os import _exit  # Taken before a run wraps it.
from time import monotonic  # Taken before a headless run gives the module a virtual clock.
from types import FrameType
from typing import Any, NoReturn

# Ctrl-C, `kill`, and a closed terminal.
ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
WORKER_SECONDS = 2.0  # How long a process that is ending waits for its threads and worker processes.
_POLL_SECONDS = 0.1
_WAITING_MODULES = ("threading", "multiprocessing", "concurrent", "queue")
_BUFFERED = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)
open_files: list[Callable[[], None]] = []  # Each finishes a file of the library's, where atexit would not.


def flush_streams() -> None:
    """The program may have closed or replaced them."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()


def say_directly(message: str) -> None:
    """Write to the descriptor, since `sys.stderr` may be closed or replaced."""
    with contextlib.suppress(OSError):
        os.write(2, f"immediate: {message}\n".encode(errors="replace"))


def _finish_files() -> None:
    for close in open_files[:]:
        try:
            close()
        except OSError as error:
            say_directly(str(error))
    flush_streams()
    for file in [each for each in gc.get_objects() if type(each) in _BUFFERED]:  # The program's own.
        with contextlib.suppress(Exception):
            if file.writable():
                file.flush()


def _worker_processes() -> list[Any]:
    module = sys.modules.get("multiprocessing")
    return list(module.active_children()) if module else []


def end_now(code: int) -> NoReturn:
    """End the process where it is. Its output is flushed, but no `finally` block or exit handler runs."""
    _finish_files()
    for process in _worker_processes():  # They would hold its pipes open, and so keep its caller waiting.
        process.kill()
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    if hasattr(library, "fcloseall"):  # Unlike fflush, it does not wait for a thread that is reading stdin.
        library.fcloseall()
    else:
        library.fflush(None)
    _exit(code)


def _waits_for_workers(frame: FrameType | None) -> bool:
    return bool(frame and frame.f_globals.get("__name__", "").partition(".")[0] in _WAITING_MODULES)


class ProcessExit(SystemExit):
    """A SystemExit that ends the whole process, as exit() does in C: from any thread, and with no wait for others.

    The program's `finally` blocks and exit handlers still run. If it catches this and goes on, nothing more happens.
    """

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.watch = ExitWatch(status)

    @property
    def code(self) -> int:  # type: ignore[override]
        caller = sys._getframe().f_back
        # Python itself asks, or multiprocessing does for it, so the program has not caught this.
        if caller is None or caller.f_globals.get("__name__") == "multiprocessing.process":
            self.watch.make_final()
        return self.watch.status


class ExitWatch:
    """Sees that no worker holds an exit up. It must not hold the exception, which keeps the program's files open."""

    def __init__(self, status: int) -> None:
        self.status, self._thread, self._is_final = status, threading.get_ident(), False
        self._watch_in_background()
        if threading.current_thread() is not threading.main_thread():
            earlier = threading.excepthook
            threading.excepthook = lambda found: self._end() if self._is_for(found.exc_value) else earlier(found)

    def _is_for(self, error: object) -> bool:
        return isinstance(error, ProcessExit) and error.watch is self

    def make_final(self) -> None:
        """The program's own code is over, and Python is about to end."""
        if not self._is_final:
            self._is_final = True
            self._watch_in_background()
            shutdown = vars(threading)["_shutdown"]  # Python calls it by this name, to wait for the threads.
            vars(threading)["_shutdown"] = lambda: shutdown() if self._workers_have_ended() else self._end()

    def _workers_have_ended(self) -> bool:
        threads = [each for each in threading.enumerate() if not each.daemon and each is not threading.current_thread()]
        workers = [*threads, *(each for each in _worker_processes() if not each.daemon)]
        deadline = monotonic() + WORKER_SECONDS / 2  # Less than the watch allows, so that exit handlers get to run.
        for worker in workers:
            worker.join(max(deadline - monotonic(), 0))
        return not any(worker.is_alive() for worker in workers)

    def _end(self) -> NoReturn:
        """Python's own clean-up is left out, since it aborts if a thread is still using stdin or stdout."""
        self._thread, self._is_final = threading.get_ident(), True
        self._watch_in_background()
        for process in _worker_processes():  # Or multiprocessing's exit handler waits for them.
            process.kill()
        atexit._run_exitfuncs()
        end_now(self.status)

    def _watch_in_background(self) -> None:
        with contextlib.suppress(RuntimeError):  # Python is ending already.
            threading.Thread(target=self._watch, name="immediate exit", daemon=True).start()

    def _is_under_way(self) -> bool:
        handled: Any = sys._current_exceptions().get(self._thread)
        return self._is_final or self._is_for(handled[1] if isinstance(handled, tuple) else handled)

    def _watch(self) -> None:
        """A `finally` block or an exit handler may wait for a worker that nothing has told to stop."""
        since, never = monotonic(), threading.Event()
        while not never.wait(_POLL_SECONDS) and self._is_under_way():
            if not _waits_for_workers(sys._current_frames().get(self._thread)):
                since = monotonic()
            elif monotonic() - since > WORKER_SECONDS:
                end_now(self.status)


@contextlib.contextmanager
def signals_postponed() -> Iterator[None]:
    """Have Python's handler for Ctrl-C or SIGTERM run after the block. A second signal does not wait."""
    heard: list[int] = []
    on_main_thread = threading.current_thread() is threading.main_thread()  # Handlers run on no other.
    handlers = {each: found for each in ENDING_SIGNALS if on_main_thread and callable(found := signal.getsignal(each))}

    def postpone(number: int, frame: FrameType | None) -> None:
        if heard:
            heard.clear()
            handlers[number](number, frame)
        else:
            heard.append(number)

    try:
        for number in handlers:
            signal.signal(number, postpone)
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in heard:
            handlers[number](number, sys._getframe())


def before_exit_handlers(function: Any, argument: Any = None) -> None:
    """Have C's exit() call a C function first of all. A plain exit handler could come after Mesa's and LLVM's.

    It is made a destructor of the main thread, so this does nothing on another thread, which may end by itself.
    """
    if threading.get_native_id() == os.getpid():
        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None)["__cxa_thread_atexit_impl"](function, argument, ctypes.pythonapi.Py_IsInitialized)
