"""All that GLUT knows: its options, windows, menus and timers."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from immediate.canvas.launch import launch
from immediate.canvas.panes import Pane
from immediate.canvas.surface import Surface
from immediate.errors import CanvasError
from immediate.glu.parameters import integers
from immediate.glut import constants as glut
from immediate.glut.stage import Stage

Callback = Callable[..., object]

LONGEST_TEXT = 4096  # Of a title or a label.
LONGEST_SIDE = 16384  # Of a window.
FARTHEST = 32767  # X11 holds a place in 16 bits.


@dataclass(eq=False)
class MenuEntry:
    label: str
    value: object = 0
    submenu: int = 0


@dataclass(eq=False)
class Menu:
    number: int
    callback: Callback | None
    font: Any
    entries: list[MenuEntry] = field(default_factory=list)
    on_destroy: Callback | None = None
    data: object = None


@dataclass(eq=False)
class Window:
    """A top-level window or a subwindow."""

    number: int
    pane: Pane
    parent: Window | None
    children: dict[int, Window] = field(default_factory=dict)  # Those that are alive, by number.
    callbacks: dict[str, Callback] = field(default_factory=dict)
    menus: dict[int, Menu] = field(default_factory=dict)  # By mouse button.
    wants_display: bool = True
    wanted_size: tuple[int, int] | None = None  # A subwindow's, until the loop gives it that.
    told_size: tuple[int, int] | None = None  # What the callbacks last heard.
    told_place: tuple[int, int] | None = None
    told_shown: bool | None = None
    title: str = ""
    icon_title: str | None = None
    hidden: bool = False
    iconified: bool = False

    cursor: int = glut.GLUT_CURSOR_INHERIT
    ignores_repeats: bool = False
    joystick_interval: float = 0
    joystick_due: float = 0
    data: object = None

    @property
    def top(self) -> Window:
        return self.parent.top if self.parent else self

    @property
    def depth(self) -> int:
        return self.parent.depth + 1 if self.parent else 0

    @property
    def surface(self) -> Surface:
        """The real window that it is in."""
        return self.pane.screen.surface

    @property
    def handle(self) -> Any:
        return self.surface.handle

    @property
    def glfw(self) -> Any:
        return self.surface.glfw

    @property
    def shown(self) -> bool:
        return not (self.hidden or self.iconified) and (self.parent is None or self.parent.shown)

    def show_title(self) -> None:
        """Today's desktops have one title for a window and its icon, so it changes while the window is iconified."""
        self.glfw.set_window_title(self.handle, (self.iconified and self.icon_title) or self.title)

    @property
    def alive(self) -> bool:
        return session.windows.get(self.number) is self

    def family(self) -> list[Window]:
        """Return this window and those in it, the innermost first."""
        return [*(member for child in self.children.values() for member in child.family()), self]


class Session:
    def __init__(self) -> None:
        self.stage = Stage()
        self.reset()

    def reset(self) -> None:
        self.started: float | None = None
        self.options = {
            glut.GLUT_INIT_STATE: 0,
            glut.GLUT_INIT_WINDOW_X: -1,
            glut.GLUT_INIT_WINDOW_Y: -1,
            glut.GLUT_INIT_WINDOW_WIDTH: 300,
            glut.GLUT_INIT_WINDOW_HEIGHT: 300,
            glut.GLUT_INIT_DISPLAY_MODE: glut.GLUT_RGBA | glut.GLUT_SINGLE | glut.GLUT_DEPTH,
            glut.GLUT_INIT_MAJOR_VERSION: 1,
            glut.GLUT_INIT_MINOR_VERSION: 0,
            glut.GLUT_INIT_FLAGS: 0,
            glut.GLUT_INIT_PROFILE: 0,
            glut.GLUT_ACTION_ON_WINDOW_CLOSE: glut.GLUT_ACTION_EXIT,
            glut.GLUT_RENDERING_CONTEXT: glut.GLUT_CREATE_NEW_CONTEXT,
            glut.GLUT_DIRECT_RENDERING: glut.GLUT_TRY_DIRECT_CONTEXT,
            glut.GLUT_MULTISAMPLE: 4,
            glut.GLUT_SKIP_STALE_MOTION_EVENTS: 0,
            glut.GLUT_ALLOW_NEGATIVE_WINDOW_POSITION: 0,
            glut.GLUT_GEOMETRY_VISUALIZE_NORMALS: 0,
            glut.GLUT_STROKE_FONT_DRAW_JOIN_DOTS: 0,
        }
        self.iconic = False
        self.windows: dict[int, Window] = {}
        self.windows_made = 0
        self.window: Window | None = None
        self.doomed: deque[Window] = deque()  # Destroyed by a callback, which may go on drawing until it returns.
        self.game_window: Window | None = None
        self.game_mode: dict[int, int] = {}
        self.menus: dict[int, Menu] = {}
        self.menus_made = 0
        self.menu: Menu | None = None
        self.callbacks: dict[str, Callback] = {}  # Those that belong to no window.
        self.timers: list[tuple[float, int, Callback, object]] = []  # A heap, by time and then order of making.
        self.modifiers = 0
        self.key_repeat = glut.GLUT_KEY_REPEAT_ON
        self.depth = 0  # Of the callbacks that are running.
        self.leaving = False
        self.refused: set[str] = set()  # The calls that have warned of a limit of Wayland's.

    def elapsed(self) -> float:
        """Return the seconds since glutInit, or else since this was first asked."""
        now = launch.director.now()
        if self.started is None:
            self.started = now
        return now - self.started

    def current(self, call: str) -> Window:
        if self.window is None:
            raise CanvasError(f"{call}: there is no current window; call glutCreateWindow first")
        if self.window.pane.closed:
            raise CanvasError(f"{call}: the current window's canvas has been closed")
        return self.window

    def choose(self, window: Window | None) -> None:
        """Make a window current, and send OpenGL calls to it."""
        self.window = None if window is None or window.pane.closed else window
        if self.window:
            self.window.pane.make_current()

    def call(self, callback: Callback, *arguments: object, vital: bool = False) -> None:
        """Run a callback.

        PyOpenGL prints a callback's exception and goes on, and programs lean on that. So one ends the program
        only where it would come again in every frame (`vital`), or where nobody is watching.
        """
        self.depth += 1
        try:
            callback(*arguments)
        except Exception as error:
            if vital or launch.headless:
                raise
            trace = error.__traceback__ and error.__traceback__.tb_next
            sys.excepthook(type(error), error.with_traceback(trace), trace)
        finally:
            self.depth -= 1

    def tell(self, window: Window, kind: str, *arguments: object) -> bool:
        """Run a window's callback with the window current, and say whether it has one."""
        callback = window.callbacks.get(kind) if window.alive else None
        if callback:
            self.choose(window)
            self.call(callback, *arguments, vital=kind == "display")
        return callback is not None


session = Session()


def whole(call: str, value: object) -> int:
    return value if type(value) is int and abs(value) < 1 << 63 else integers(call, value)[0]


def coordinate(call: str, value: object) -> int:
    return max(-FARTHEST, min(whole(call, value), FARTHEST))


def check_size(call: str, width: int, height: int) -> None:
    """The window system may end the process, rather than refuse."""
    if max(width, height) > LONGEST_SIDE:
        raise ValueError(f"{call}: {width} x {height} is too large; a window has at most {LONGEST_SIDE} pixels a side")


def text(call: str, value: object) -> str:
    """Read a title or a label, up to any zero. Bytes are UTF-8 if they can be, and else Latin-1."""
    value = getattr(value, "value", value)
    if isinstance(value, bytes | bytearray):
        try:
            value = value.decode()
        except UnicodeDecodeError as error:
            value = error.object.decode("latin-1")
    if not isinstance(value, str):
        raise TypeError(f"{call}: expected str or bytes, not {type(value).__name__}")
    return value[:LONGEST_TEXT].partition("\0")[0].encode(errors="replace").decode()


def function_or_none(call: str, value: Any) -> Callback | None:
    """Programs also take a callback away with 0, a null pointer or an empty string."""
    if not callable(value) and (isinstance(value, np.ndarray) or value):
        raise TypeError(f"{call}: expected a function or None, not {type(value).__name__}")
    return value or None
