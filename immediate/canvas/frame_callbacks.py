"""Vsync on Wayland.

The driver's own waits for the compositor's frame callback, which never comes while the window is minimised or covered.
That would stop the program's timers and its other windows too. This waits for the same callback, but not for ever.
"""

from __future__ import annotations

import ctypes
import functools
import select
from contextlib import ExitStack
from ctypes import c_uint32, c_void_p
from typing import Any

from immediate.canvas.launch import Director

_FRAME = 3  # The number of wl_surface's request.
_PATIENCE = 0.1  # Seconds after a swap, from which on the window is taken to be out of sight.
_UNSEEN_FRAME = 1 / 60  # Seconds between the swaps of such a window.
_now = Director.now  # The real clock.


@functools.cache
def _client() -> ctypes.CDLL:
    library = ctypes.CDLL("libwayland-client.so.0")
    for name in ("wl_display_create_queue", "wl_proxy_create_wrapper", "wl_proxy_marshal_constructor"):
        getattr(library, name).restype = c_void_p
    return library


class FrameCallbacks:
    """Those of one glfw window. They arrive in a queue of their own, so that waiting runs none of glfw's callbacks."""

    def __init__(self, undo: ExitStack, glfw: Any, handle: Any) -> None:
        self._glfw, self._handle = glfw, handle
        self.wanted = False
        self._display = c_void_p(glfw.get_wayland_display())
        self._queue = c_void_p(_client().wl_display_create_queue(self._display))
        self._surface = c_void_p(_client().wl_proxy_create_wrapper(c_void_p(glfw.get_wayland_window(handle))))
        _client().wl_proxy_set_queue(self._surface, self._queue)
        self._callback = c_void_p()  # The one that was asked for and has not come.
        self._swapped, self._patience = 0.0, _PATIENCE
        undo.callback(self._release)

    def wait(self) -> None:
        """Call this before each swap. It returns when the compositor is ready for a frame."""
        if not (self.wanted and self._glfw.get_window_attrib(self._handle, self._glfw.VISIBLE)):
            return
        if self._callback and not self._comes_by(self._swapped + self._patience):
            self._patience = _UNSEEN_FRAME
        else:
            self._drop_callback()
            interface = ctypes.byref(ctypes.c_char.in_dll(_client(), "wl_callback_interface"))
            callback = _client().wl_proxy_marshal_constructor(self._surface, c_uint32(_FRAME), interface, None)
            self._callback, self._patience = c_void_p(callback), _PATIENCE
        self._swapped = _now()

    def _comes_by(self, deadline: float) -> bool:
        client, display, poller = _client(), self._display, select.poll()
        poller.register(client.wl_display_get_fd(display), select.POLLIN)
        while (
            client.wl_display_prepare_read_queue(display, self._queue) == 0
        ):  # It refuses once the queue has an event.
            readable = False
            try:
                client.wl_display_flush(display)
                readable = bool(poller.poll(1000 * max(deadline - _now(), 0)))
            finally:
                if not readable:
                    client.wl_display_cancel_read(display)
            if not readable or client.wl_display_read_events(display) < 0:
                return False
        client.wl_display_dispatch_queue_pending(display, self._queue)
        return True

    def _drop_callback(self) -> None:
        if self._callback:
            _client().wl_proxy_destroy(self._callback)
        self._callback = c_void_p()

    def _release(self) -> None:
        if self._glfw.get_wayland_display() == self._display.value:  # Else `glfw.terminate` has freed the connection.
            self._drop_callback()
            _client().wl_proxy_wrapper_destroy(self._surface)
            _client().wl_event_queue_destroy(self._queue)
