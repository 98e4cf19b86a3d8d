"""Find the X window that a program draws in, and do to it what a window manager would."""

from __future__ import annotations

import contextlib
import io
import os
import time
from collections.abc import Iterator
from typing import Any, TypeAlias

from Xlib import X, error
from Xlib.display import Display
from Xlib.ext import res
from Xlib.protocol.event import ClientMessage

from immediate.run import family

Size: TypeAlias = tuple[int, int]
_MANAGER_SECONDS = 0.5  # For a window manager to grant a new size.


def connect(name: str) -> Any:
    """With no name, it is the user's display."""
    with contextlib.redirect_stdout(io.StringIO()):  # python-xlib remarks there on an empty .Xauthority.
        display = Display(name or None)
    display.set_error_handler(lambda *error: None)  # The program may close its window at any time.
    return display


def size_of(window: Any) -> Size:
    geometry = window.get_geometry()
    return geometry.width, geometry.height


def _shown_children(window: Any) -> list[Any]:
    """Return them from the front to the back."""
    children = []
    for child in reversed(window.query_tree().children):
        with contextlib.suppress(error.XError):
            attributes = child.get_attributes()
            children += [child] * (attributes.map_state == X.IsViewable and attributes.win_class == X.InputOutput)
    return children


def _with_inner(window: Any) -> Iterator[Any]:
    yield window
    for child in _shown_children(window):
        yield from _with_inner(child)


class ProgramWindows:
    """After `follow`, `area` is the window that has the frames, and `top` is the top-level window round it."""

    def __init__(self, display: Any, is_private: bool) -> None:
        self.display, self._is_private = display, is_private
        self.root = display.screen().root
        self.top: Any = None
        self.area: Any = None
        self._fitted_from: Size | None = None

    def _is_programs(self, window: Any, processes: set[int]) -> bool:
        if self._is_private:
            return True
        if self.display.has_extension(res.extname):
            owners = self.display.res_query_client_ids([{"client": window.id, "mask": res.LocalClientPIDMask}]).ids
            return any(processes.intersection(owner.value) for owner in owners)
        owner = window.get_full_property(self.display.intern_atom("_NET_WM_PID"), X.AnyPropertyType)
        return bool(owner and processes.intersection(owner.value))

    def _tops(self, parent: Any, processes: set[int]) -> Iterator[Any]:
        for child in _shown_children(parent):  # A window manager puts each inside frames of its own.
            with contextlib.suppress(error.XError):
                yield from [child] if self._is_programs(child, processes) else self._tops(child, processes)

    def follow(self, size: Size | None) -> bool:
        """Choose the window that has the size of the latest frame, or else the largest. Say whether there is one."""
        found = []
        for top in self._tops(self.root, {os.getpid(), *family.descendants()}):
            with contextlib.suppress(error.XError):
                found += [(top, area, size_of(area)) for area in _with_inner(top)]
        if found:
            self.top, self.area, _ = max(found, key=lambda it: (it[2] == size, it[1] == self.area, it[2][0] * it[2][1]))
        return bool(found)

    @property
    def origin(self) -> tuple[int, int]:
        """The top left corner of the frames, on the screen."""
        place = self.root.translate_coords(self.area, 0, 0)
        return place.x, place.y

    def set_size(self, wanted: Size) -> None:
        sides = zip(size_of(self.top), size_of(self.area), wanted, strict=True)
        width, height = (max(outer - inner + side, 1) for outer, inner, side in sides)
        self.top.configure(width=width, height=height)

    def _await_new_size(self, earlier: Size) -> None:
        deadline = time.monotonic() + _MANAGER_SECONDS
        while size_of(self.top) == earlier and time.monotonic() < deadline:
            time.sleep(0.01)

    def fit(self, size: Size | None, wanted: Size) -> bool:
        """Have the window that has frames of one size draw another of a new size. Say whether there is such a window.

        A toolkit may draw before it has laid out a top-level window's parts anew, so it is given time for that.
        """
        with contextlib.suppress(error.XError):
            if self.follow(size):
                if size != self._fitted_from and size_of(self.area) == size:
                    self._fitted_from, earlier = size, size_of(self.top)
                    self.set_size(wanted)
                    self._await_new_size(earlier)
                self.area.clear_area(exposures=True)
                self.settle()
                return True
        return False

    @property
    def closing_atoms(self) -> tuple[int, int]:
        """The type and the first word of the message that asks a window to close."""
        return self.display.intern_atom("WM_PROTOCOLS"), self.display.intern_atom("WM_DELETE_WINDOW")

    def ask_to_close(self) -> None:
        kind, request = self.closing_atoms
        self.top.send_event(ClientMessage(window=self.top, client_type=kind, data=(32, [request, 0, 0, 0, 0])))

    def settle(self) -> None:
        """Wait until the program's events are where its next look finds them, whatever the machine's load."""
        for _ in range(2):  # The server may answer the first before it has written to its other clients.
            self.display.sync()
        if self._is_private:
            family.await_sleep()  # Qt has a thread that reads them.


def open_display(private: str) -> ProgramWindows | None:
    """With no name, it is the user's display, which may not exist."""
    try:
        return ProgramWindows(connect(private), bool(private))
    except (error.DisplayError, error.ConnectionClosedError, OSError):
        return None
