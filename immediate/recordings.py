"""What becomes of frames: a screenshot, a GIF or an MP4 film. None holds more than one frame in memory."""

from __future__ import annotations

import contextlib
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO

from PIL import GifImagePlugin, Image

from immediate.advice import INSTALL_FFMPEG
from immediate.errors import Refusal
from immediate.importing import standard_modules_first
from immediate.outputs import OutputFile, Unwritable

_RATE = 60
_SHORTEST_GIF_FRAME = 2  # Hundredths of a second. Browsers slow anything shorter down to ten.
_LONGEST_GIF_FRAME = 0xFFFF


class Recording:
    def __init__(self, given: str) -> None:
        self.output = OutputFile(given)
        self._last: Image.Image | None = None

    def add(self, picture: Image.Image, seconds: float) -> None:
        """Take a frame, and the time at which it appeared."""
        self._last = picture

    def finish(self) -> None:
        """Complete the partial file."""
        assert self._last
        with standard_modules_first():  # Pillow imports its writers only now.
            self._last.save(self.output.partial, picture_format(self.output.partial.suffix))

    def abandon(self) -> None:
        self.output.discard()


class _Film(Recording):
    """A frame is written when the next comes, since that tells how long it lasted. All take the first one's size."""

    def __init__(self, given: str) -> None:
        super().__init__(given)
        self._start = self._latest = self._step = 0.0
        self._written = 0  # In the film's own units of time.

    def add(self, picture: Image.Image, seconds: float) -> None:
        if self._last is None:
            self._start, self._step = seconds, 1 / _RATE
            self._open(picture)
        else:
            self._step = seconds - self._latest
            self._write(self._last, seconds - self._start)
            picture = picture.resize(self._last.size)
        self._last, self._latest = picture, seconds

    def finish(self) -> None:
        assert self._last
        self._write(self._last, self._latest + self._step - self._start)
        self._close()

    def _open(self, first: Image.Image) -> None:
        raise NotImplementedError

    def _write(self, picture: Image.Image, until: float) -> None:
        raise NotImplementedError

    def _close(self) -> None:
        raise NotImplementedError


class _Gif(_Film):
    _file: IO[bytes] | None = None

    def _open(self, first: Image.Image) -> None:
        self._file = self.output.partial.open("wb")
        self._file.writelines(GifImagePlugin.getheader(Image.new("P", first.size), info={"loop": 0})[0])

    def _write(self, picture: Image.Image, until: float) -> None:
        assert self._file
        hundredths = min(max(round(until * 100) - self._written, _SHORTEST_GIF_FRAME), _LONGEST_GIF_FRAME)
        self._written = round(until * 100)
        few_colours = picture.getcolors(256)  # Then they are kept exactly.
        indexed = picture.quantize(method=Image.Quantize.MAXCOVERAGE if few_colours else Image.Quantize.FASTOCTREE)
        self._file.writelines(GifImagePlugin.getdata(indexed, duration=hundredths * 10, include_color_table=True))

    def _close(self) -> None:
        assert self._file
        self._file.write(b";")
        self._file.close()

    def abandon(self) -> None:
        if self._file:
            with contextlib.suppress(OSError):
                self._file.close()
        super().abandon()


class _Mp4(_Film):
    _encoder: subprocess.Popen[bytes] | None = None

    def __init__(self, given: str) -> None:
        self._ffmpeg = shutil.which("ffmpeg") or ""
        if not self._ffmpeg:
            raise Unwritable(f"recording an .mp4 needs the program ffmpeg ({INSTALL_FFMPEG}); a .gif does not")
        super().__init__(given)

    def _open(self, first: Image.Image) -> None:
        source = f"-v error -y -f rawvideo -pix_fmt rgb24 -s {first.width}x{first.height} -r {_RATE} -i -"
        # Players want 4:2:0 colour, which needs even sides.
        film = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2 -pix_fmt yuv420p -movflags +faststart"
        command = [self._ffmpeg, *source.split(), *film.split(), f"file:{self.output.partial}"]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        # A session of its own keeps Ctrl-C from it, so the film can still be finished.
        self._encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=self._log, start_new_session=True)

    def _write(self, picture: Image.Image, until: float) -> None:
        assert self._encoder and self._encoder.stdin
        repeats, data = max(round(until * _RATE) - self._written, 1), picture.tobytes()
        self._written = round(until * _RATE)
        try:
            for _ in range(repeats):
                self._encoder.stdin.write(data)
        except BrokenPipeError:
            self._close()
            raise

    def _close(self) -> None:
        assert self._encoder
        self._encoder.communicate()
        with self._log as log:
            log.seek(0)
            if self._encoder.returncode:
                raise OSError(f"ffmpeg failed: {' '.join(log.read().decode(errors='replace').split())}")

    def abandon(self) -> None:
        if self._encoder and self._encoder.returncode is None:
            self._encoder.kill()
            self._encoder.communicate()
            self._log.close()
        super().abandon()


def picture_format(name: str) -> str | None:
    """Return Pillow's name for a format that it writes, given that name or a suffix. An empty one stands for PNG."""
    format = Image.registered_extensions().get(f".{name.lower().removeprefix('.') or 'png'}", name.upper())
    return format if format in Image.SAVE else None


def screenshot(given: str) -> Recording:
    if not picture_format(suffix := Path(given).suffix.lower()):
        raise Refusal(f"cannot write {given!r}: {suffix} is not a picture format; try .png")
    return Recording(given)


def film(given: str) -> Recording:
    if kind := {".gif": _Gif, ".mp4": _Mp4}.get(Path(given).suffix.lower()):
        return kind(given)
    raise Refusal(f"cannot record to {given!r}: the name must end in .gif or .mp4")
