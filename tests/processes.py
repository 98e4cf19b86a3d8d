"""Run programs under the `immediate` command, as a user does."""

import os
import queue
import subprocess
import sys
import textwrap
import threading

import numpy as np
from PIL import Image, ImageSequence

from immediate.run import clock

QUIET = {"PYGAME_HIDE_SUPPORT_PROMPT": "1", "SDL_AUDIODRIVER": "dummy"}
# With these in place, a headless run need not start Python a second time.
QUIET["PYTHONHASHSEED"] = "0"
QUIET |= clock.for_c({name: os.environ.get(name, "") for name in ("LD_PRELOAD", "ASAN_OPTIONS")})


class Running:
    """A program that is still going."""

    def __init__(self, process):
        self.process = process
        self._lines = queue.Queue()
        self._reader = threading.Thread(target=lambda: [*map(self._lines.put, process.stdout), self._lines.put(None)])
        self._reader.start()

    def until(self, wanted):
        """Return the lines that it prints before a certain one."""
        lines = []
        while (line := self._lines.get(timeout=60)) is not None:
            if line.strip() == wanted:
                return lines
            lines.append(line.strip())
        raise AssertionError(f"the program ended without {wanted!r}:\n" + "\n".join(lines))

    def close(self):
        self.process.kill()
        self.process.wait()
        self._reader.join()
        self.process.stdout.close()


class Command:
    """Settings are environment variables, and None unsets one."""

    def __init__(self, folder):
        self.folder = folder
        self._running = []

    def write(self, source, name="demo.py"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(textwrap.dedent(source).lstrip().encode() if isinstance(source, str) else source)
        return name

    def _options(self, settings):
        environment = {name: value for name, value in (os.environ | QUIET | settings).items() if value is not None}
        return {"cwd": self.folder, "env": environment, "text": True}

    def python(self, *words, **settings):
        return subprocess.run([sys.executable, *words], capture_output=True, timeout=120, **self._options(settings))

    def run(self, *words, **settings):
        return self.python("-m", "immediate", "run", *words, **settings)

    def headless(self, source, *options, **settings):
        """Run a program with no display, and see that it ends well."""
        done = self.run("--headless", *options, self.write(source), DISPLAY=None, **settings)
        assert done.returncode == 0, done.stderr
        return done

    def start(self, source, *options, launcher=("-m", "immediate", "run"), **settings):
        words = [sys.executable, "-u", *launcher, *options, self.write(source)]
        process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **self._options(settings))
        self._running.append(Running(process))
        return self._running[-1]

    def frames(self, name):
        with Image.open(self.folder / name) as film:
            return [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(film)]

    def picture(self, name="out.png"):
        return self.frames(name)[0]

    def close(self):
        while self._running:
            self._running.pop().close()
