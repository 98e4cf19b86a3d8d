"""A camera that the mouse turns round a point."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from immediate import gl
from immediate.binding.cameras import gluPerspective
from immediate.canvas.events import Event
from immediate.canvas.window import Window

_DEGREES_PER_POINT = 0.4
_ZOOM_PER_NOTCH = 0.9
_STEEPEST = 89.0  # Degrees. At the pole itself, a sideways drag would only spin the picture.
_NEAR, _FAR = 0.01, 1000  # Times the distance.
# Each number lies between these, and is neither.
_RANGES = {
    **dict.fromkeys(("yaw", "pitch"), (-math.inf, math.inf)),
    **dict.fromkeys(("distance", "min_distance", "max_distance", "near", "far"), (0, math.inf)),
    "fov": (0, 180),
}


def _checked_number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"OrbitCamera: {name} must be a number, not {value!r}")
    if not low < float(value) < high:
        raise ValueError(f"OrbitCamera: {name} must be above {low} and below {high}, not {value}")
    return float(value)


def _checked_setting(name: str, value: Any) -> Any:
    if name == "up" and value not in ("y", "z"):
        raise ValueError(f'OrbitCamera: up must be "y" or "z", not {value!r}')
    if name == "target":
        if not hasattr(value, "__len__") or len(value) != 3:
            raise TypeError(f"OrbitCamera: target must be (x, y, z), not {value!r}")
        return tuple(_checked_number("each part of target", part) for part in value)
    if name in _RANGES and not (value is None and name in ("near", "far")):
        value = _checked_number(name, value, *_RANGES[name])
    return min(max(value, -_STEEPEST), _STEEPEST) if name == "pitch" else value


def _dear_imgui() -> Any:
    """Return the module of imgui-bundle or of pyimgui, if the program has a context in one."""
    for module in (getattr(sys.modules.get("imgui_bundle"), "imgui", None), sys.modules.get("imgui")):
        if hasattr(module, "get_current_context") and module.get_current_context():  # type: ignore[union-attr]
            return module
    return None


def _gui_time() -> float | None:
    """Return a number that changes at each frame of the GUI's, or None if there is no GUI."""
    return gui.get_time() if (gui := _dear_imgui()) else None


class OrbitCamera:
    """Looks at `target` from `distance` away. Dragging with the left button turns it, and scrolling zooms.

    Angles are in degrees. With `yaw` and `pitch` at 0 it looks along -z, or along +y if `up` is "z". `fov` is the
    vertical field of view. Unless they are given, `near` and `far` follow the distance. Scrolling stops at
    `min_distance` and `max_distance`. Each of these is also an attribute that you can set. The camera ignores the
    mouse while its `enabled` attribute is false, and while Dear ImGui is using the mouse.
    """

    __slots__ = (
        *_RANGES,
        *("target", "up", "enabled", "_window", "_used", "_is_dragged", "_gui_time_at_poll", "__weakref__"),
    )

    def __init__(
        self,
        window: Window,
        *,
        target: Sequence[float] = (0, 0, 0),
        distance: float = 5,
        yaw: float = 0,
        pitch: float = 0,
        fov: float = 45,
        up: Literal["y", "z"] = "y",
        near: float | None = None,
        far: float | None = None,
        min_distance: float = 0.001,
        max_distance: float = 1e6,
    ) -> None:
        if not isinstance(window, Window):
            raise TypeError(f"OrbitCamera: expected a window from immediate.window, not {window!r}")
        self.target, self.distance, self.yaw, self.pitch, self.fov, self.up = target, distance, yaw, pitch, fov, up
        self.near, self.far, self.min_distance, self.max_distance = near, far, min_distance, max_distance
        self.enabled = True
        self._window = window
        self._used: list[Event] | None = None
        self._is_dragged = False
        self._gui_time_at_poll = _gui_time()
        window._readers[self] = OrbitCamera._finish_events

    if not TYPE_CHECKING:  # A type checker would take any name for an attribute's.

        def __setattr__(self, name: str, value: object) -> None:
            super().__setattr__(name, _checked_setting(name, value))

    def apply(self) -> None:
        """Follow the mouse, and set the projection and the modelview matrix. GL_MODELVIEW is left current.

        The projection takes its aspect ratio from the viewport.
        """
        # Only the start of its frame tells the GUI where the pointer is. Until then, the events must wait.
        if self._gui_time_at_poll is None or _gui_time() != self._gui_time_at_poll:
            self._use_events()
        near = self.near or min(self.distance, self.far or math.inf) * _NEAR
        far = self.far or max(self.distance, near) * _FAR
        if near >= far:
            raise ValueError(f"OrbitCamera: near must be less than far, but they are {near} and {far}")
        width, height = gl.glGetIntegerv(gl.GL_VIEWPORT)[2:]
        gl.glMatrixMode(gl.GL_PROJECTION)
        gl.glLoadIdentity()
        gluPerspective(self.fov, max(width, 1) / max(height, 1), near, far)
        gl.glMatrixMode(gl.GL_MODELVIEW)
        gl.glLoadIdentity()
        gl.glTranslated(0, 0, -self.distance)
        gl.glRotated(self.pitch, 1, 0, 0)
        gl.glRotated(-self.yaw, 0, 1, 0)
        if self.up == "z":
            gl.glRotated(-90, 1, 0, 0)
        gl.glTranslated(*(-part for part in self.target))

    def _finish_events(self) -> None:
        self._use_events()
        self._gui_time_at_poll = _gui_time()

    def _use_events(self) -> None:
        if self._used is self._window.events:
            return
        self._used = self._window.events
        # A GUI that the program has stopped showing still says what it last wanted.
        is_taken = _gui_time() not in (None, self._gui_time_at_poll) and _dear_imgui().get_io().want_capture_mouse
        for event in self._used:
            if event.kind in ("button_down", "button_up") and event.name == "left":
                self._is_dragged = event.kind == "button_down" and not is_taken
            elif event.kind == "move" and self._is_dragged and self.enabled:
                self._turn(event.dx / self._window.scale, event.dy / self._window.scale)
            elif event.kind == "scroll" and not is_taken and self.enabled:
                self._zoom(event.y)

    def _turn(self, right: float, down: float) -> None:
        self.yaw -= right * _DEGREES_PER_POINT
        self.pitch += down * _DEGREES_PER_POINT

    def _zoom(self, notches: float) -> None:
        """A distance that the program has set beyond the limits does not jump to them."""
        nearest, farthest = min(self.min_distance, self.distance), max(self.max_distance, self.distance)
        factor = _ZOOM_PER_NOTCH ** min(max(notches, -1000), 1000)  # More would overflow.
        self.distance = min(max(self.distance * factor, nearest), farthest)
