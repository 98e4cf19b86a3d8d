"""The screenshots and films of a run."""

from __future__ import annotations

import bisect
import functools
import os
import re
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from immediate.binding.arguments import Array
from immediate.errors import Refusal
from immediate.films.film import Film
from immediate.outputs import OutputFile
from immediate.picture_formats import encode_picture, picture_format
from immediate.run.options import Options

_NUMBER = re.compile("%(0?[1-9]?)d")


def _numbered(pattern: str, frame: int) -> str:
    folder, name = os.path.split(pattern)
    return os.path.join(folder, _NUMBER.sub(lambda found: format(frame, f"0{found[1].lstrip('0')}"), name))


def _is_pattern(path: str) -> bool:
    return bool(_NUMBER.search(os.path.basename(path)))


class _Screenshot:
    def __init__(self, given: str) -> None:
        if not (format := picture_format(suffix := Path(given).suffix.lower())):
            raise Refusal(f"cannot write {given!r}: {suffix} is not a picture format; try .png")
        self.output, self._format = OutputFile(given), format

    def save(self, pixels: Array) -> None:
        try:
            self.output.write(encode_picture(Image.fromarray(pixels[..., :3]), self.output.given, self._format))
        except (OSError, ValueError) as error:
            raise self.output.failure(OSError(*error.args)) from None


class PictureFiles:
    """Making one refuses a file that cannot be written. `complain` hears of any that fails later."""

    def __init__(self, options: Options, complain: Callable[[str], None]) -> None:
        self._complain, self._frames = complain, options.screenshot_frames
        names = list(dict.fromkeys(options.screenshots))
        patterns = list(filter(_is_pattern, names))
        if self._frames and not patterns:
            if len(self._frames) > 1 or not names:
                raise Refusal("--screenshot-at needs a name for each frame, as in `--screenshot f%03d.png`")
            patterns = names
        self._patterns = [os.path.abspath(os.path.expanduser(each)) for each in patterns]  # The program may move.
        for pattern in patterns:
            _Screenshot(_numbered(pattern, 1))
        self._screenshots = [_Screenshot(name) for name in names if name not in patterns]
        self._films = [Film(name) for name in dict.fromkeys(options.films)]
        self._outputs = [each.output for each in self._screenshots] + [each.output for each in self._films]
        if len({output.path for output in self._outputs}) < len(self._outputs):
            raise Refusal("the screenshots and the recordings need different names")
        self._picture: Array | None = None
        self._frame = 0  # The latest that had a picture.

    def next_frame(self, frame: int) -> int | None:
        """Return the first that `--screenshot-at` names after a frame."""
        place = bisect.bisect_right(self._frames, frame)
        return self._frames[place] if place < len(self._frames) else None

    def _save_numbered(self, picture: Array, frame: int) -> None:
        for pattern in self._patterns[:]:
            try:
                _Screenshot(_numbered(pattern, frame)).save(picture)
            except Refusal as refusal:
                self._patterns.remove(pattern)
                self._complain(str(refusal))

    def repeat(self, first: int, last: int) -> None:
        """These frames have the latest picture. A film needs no copies, since it keeps the times."""
        if self._picture is not None and self._patterns:
            start, end = bisect.bisect_left(self._frames, first), bisect.bisect_right(self._frames, last)
            for frame in self._frames[start:end] if self._frames else range(first, last + 1):
                self._save_numbered(self._picture, frame)
            self._frame = last

    def add(self, frame: int, pixels: Array, seconds: float) -> None:
        self._picture = pixels
        self.repeat(frame, frame)
        for film in self._films[:]:
            try:
                film.add(pixels, seconds)
            except Refusal as refusal:
                self._films.remove(film)
                self._complain(str(refusal))

    def finish(self, quietly: bool) -> None:
        """`quietly` says that the program has told why there are frames missing."""
        if self._picture is None:
            for name in [] if quietly else (*(each.given for each in self._outputs), *self._patterns):
                self._complain(f"{name!r} is not written: the program showed no frame")
            return
        endings: list[Callable[[], None]] = [functools.partial(each.save, self._picture) for each in self._screenshots]
        for finish in endings + [film.finish for film in self._films]:
            try:
                finish()
            except Refusal as refusal:
                self._complain(str(refusal))
        if self._patterns and not quietly and (missed := self.next_frame(self._frame)):
            self._complain(f"there is no screenshot of frame {missed}: the program's last frame was {self._frame}")
