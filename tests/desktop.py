"""Look at and act on a real X window, from outside the program that owns it."""

import contextlib
import subprocess
import time

import numpy as np
import Xlib.display
import Xlib.error
from systems import skip_unless_linux
from Xlib import XK, X, Xatom
from Xlib.ext import xtest
from Xlib.protocol import event


@contextlib.contextmanager
def x_server():
    skip_unless_linux("Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield ":" + server.stdout.readline().strip()
        finally:
            server.terminate()


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return result


def events_until(window, kind):
    seen = []
    wait_for(lambda: seen.extend(window.poll()) or any(event.kind == kind for event in seen))
    return seen


class Desktop:
    def __init__(self, name):
        self.display = Xlib.display.Display(name)
        self.root = self.display.screen().root

    def windows(self):
        try:
            return [w for w in self.root.query_tree().children if w.get_attributes().map_state == X.IsViewable]
        except Xlib.error.BadWindow:  # Toolkits make and destroy windows while they start.
            return self.windows()

    def picture(self, window):
        size = window.get_geometry()
        data = window.get_image(0, 0, size.width, size.height, X.ZPixmap, 0xFFFFFFFF).data
        data = data.encode() if isinstance(data, str) else data
        return np.frombuffer(data, np.uint8).reshape(size.height, size.width, 4)[..., 2::-1]

    def send(self, kind, detail):
        xtest.fake_input(self.display, kind, detail)
        self.display.sync()

    def key(self, window, name, kind):
        window.set_input_focus(X.RevertToParent, X.CurrentTime)
        self.send(kind, self.display.keysym_to_keycode(XK.string_to_keysym(name)))

    def tap(self, window, *names):
        """Press keys in turn, and let go of them in the opposite order."""
        for name in names:
            self.key(window, name, X.KeyPress)
        for name in reversed(names):
            self.key(window, name, X.KeyRelease)
        time.sleep(0.025)  # Toolkits take a key that comes again sooner for a repeat.

    def click(self, window, x, y, button=1):
        self.point(window, x, y)
        self.send(X.ButtonPress, button)
        self.send(X.ButtonRelease, button)

    def colour(self, window, x, y):
        return tuple(self.picture(window)[y, x].tolist())

    def point(self, window, x, y):
        window.warp_pointer(x, y)
        self.display.sync()

    def resize(self, window, width, height):
        window.configure(width=width, height=height)
        self.display.sync()

    def ask_to_close(self, window):
        data = (32, [self.display.intern_atom("WM_DELETE_WINDOW"), X.CurrentTime, 0, 0, 0])
        window.send_event(
            event.ClientMessage(window=window, client_type=self.display.intern_atom("WM_PROTOCOLS"), data=data)
        )
        self.display.sync()

    def set_dpi(self, dpi):
        self.root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, f"Xft.dpi:\t{dpi}\n".encode())
        self.display.sync()
