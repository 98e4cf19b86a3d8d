"""Which canvas is current on each thread, and what the end of a thread or a fork does to the canvases."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from immediate.canvas import egl, offscreen
from immediate.core.state.context import Context, set_current

_FOREIGN = getattr(threading, "_DummyThread", ())  # What stands for a thread that C code started.


def _skip_exit_handlers() -> None:
    """Once Python has finished, end with `_exit`. Mesa's handler would hang or crash on the parent's threads."""
    c_library = ctypes.CDLL(None)
    if hasattr(c_library, "on_exit"):
        c_library.on_exit(c_library._exit, None)
        c_library.__cxa_atexit(c_library.fflush, None, None)  # The later handler runs first.


class _Departure:
    """Lives as long as a thread. When that ends, other threads can have its canvases."""

    def __init__(self, leave: Callable[[], None]) -> None:
        self._leave, self._thread = leave, threading.get_ident()

    def __del__(self) -> None:
        if threading.get_ident() == self._thread:  # A fork or the interpreter's exit drops it from another thread.
            self._leave()


class Member:
    """What the roster knows of a canvas."""

    _context: Context | None  # None once it is closed.
    _user: int  # The thread that last used it.
    _fate = "is closed"


SomeMember = TypeVar("SomeMember", bound=Member)


class Roster(Generic[SomeMember]):
    """The open canvases. Each is in the stack of at most one thread, whose current canvas is last."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.open: list[SomeMember] = []
        self._stacks: dict[int, list[SomeMember]] = {}
        self._local = threading.local()
        self._has_drawn = False
        self.on_change: Callable[[], None] = lambda: None  # Runs on the thread that has changed a stack.

    def current(self) -> SomeMember | None:
        last = self._stacks.get(threading.get_ident(), [])[-1:]
        return last[0] if last else None

    def stack(self) -> list[SomeMember]:
        return self._stacks.get(threading.get_ident(), [])[:]

    def is_current_elsewhere(self, canvas: SomeMember) -> bool:
        return canvas is not self.current() and any(stack[-1] is canvas for stack in self._stacks.values())

    def push(self, canvas: SomeMember) -> None:
        """Make a canvas current on this thread."""
        if canvas is not self.current():
            self.remove(canvas)
            self._stacks.setdefault(threading.get_ident(), []).append(canvas)
            set_current(canvas._context, threading.get_ident())
            self.watch_thread()
            self._has_drawn = True
            self.on_change()

    def remove(self, canvas: SomeMember) -> None:
        """Take a canvas from the thread that has it, where the one before it is current again."""
        for thread, stack in list(self._stacks.items()):
            if canvas in stack:
                stack.remove(canvas)
                set_current(stack[-1]._context if stack else None, thread)
                if not stack:
                    del self._stacks[thread]
                self.on_change()

    def watch_thread(self) -> None:
        """See that `leave` is called when this thread ends."""
        if not hasattr(self._local, "departure"):
            thread = threading.current_thread()
            # Python forgets a foreign thread after each callback, although the thread lives on.
            lasting = thread is threading.main_thread() or isinstance(thread, _FOREIGN)
            self._local.departure = None if lasting else _Departure(self.leave)

    def leave(self) -> None:
        with self.lock:
            self._stacks.pop(threading.get_ident(), None)
            set_current(None, threading.get_ident())
            for canvas in self.open:
                if canvas._user == threading.get_ident():
                    canvas._user = 0  # The next thread may get this one's number.
        offscreen.kind.leave_thread()

    def disown(self) -> None:
        """In a forked child, close the canvases without a word to the driver, whose threads stayed with the parent."""
        self.lock = threading.RLock()
        for canvas in self.open:
            canvas._context, canvas._fate = (
                None,
                "belongs to the parent of this forked process; make a new canvas in this process",
            )
        for thread in self._stacks:
            set_current(None, thread)
        self.open, self._stacks = [], {}
        self.on_change()
        if self._has_drawn or egl.started:
            _skip_exit_handlers()
