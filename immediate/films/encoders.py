"""Turn frames into a GIF or an MP4, with no more than two in memory."""

from __future__ import annotations

import contextlib
import os
import subprocess
import tempfile
from collections.abc import Iterable, Iterator

from PIL import GifImagePlugin, Image

from immediate.outputs import Draft

Frame = tuple[Image.Image, float]  # With a time in seconds.
_RATE = 60
_SHORTEST_GIF_FRAME = 2  # Hundredths of a second. Browsers slow anything shorter down to ten.
_LONGEST_GIF_FRAME = 0xFFFF


def _with_ends(first: Frame, later: Iterable[Frame]) -> Iterator[Frame]:
    """Give each frame the first one's size, and the time from the start at which it gives way to the next."""
    picture, start = first
    latest, step = start, 1 / _RATE
    for following, seconds in later:
        yield picture, seconds - start
        picture, latest, step = following.resize(picture.size), seconds, seconds - latest
    yield picture, latest + step - start


def _with_lengths(first: Frame, later: Iterable[Frame], rate: int) -> Iterator[tuple[Image.Image, int]]:
    """Count in whole ticks, `rate` to the second, so that rounding does not add up."""
    earlier = 0
    for picture, end in _with_ends(first, later):
        yield picture, round(end * rate) - earlier
        earlier = round(end * rate)


def write_gif(draft: Draft, first: Frame, later: Iterable[Frame]) -> None:
    draft.file.writelines(GifImagePlugin.getheader(Image.new("P", first[0].size), info={"loop": 0})[0])
    for picture, length in _with_lengths(first, later, 100):
        hundredths = min(max(length, _SHORTEST_GIF_FRAME), _LONGEST_GIF_FRAME)
        few_colours = picture.getcolors(256)  # Then they are kept exactly.
        indexed = picture.quantize(method=Image.Quantize.MAXCOVERAGE if few_colours else Image.Quantize.FASTOCTREE)
        draft.file.writelines(GifImagePlugin.getdata(indexed, duration=hundredths * 10, include_color_table=True))
    draft.file.write(b";")


def write_mp4(draft: Draft, first: Frame, later: Iterable[Frame], ffmpeg: str) -> None:
    source = f"-v error -y -f rawvideo -pix_fmt rgb24 -s {first[0].width}x{first[0].height} -r {_RATE} -i -"
    # Players want 4:2:0 colour, which needs even sides.
    film = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2 -pix_fmt yuv420p -movflags +faststart -f mp4"
    command = [ffmpeg, *source.split(), *film.split(), f"file:{draft.address}"]
    files = [draft.file.fileno()] if os.name == "posix" else []
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, pass_fds=files)
        assert encoder.stdin
        with contextlib.suppress(OSError):  # It has ended, and its log says why.
            for picture, length in _with_lengths(first, later, _RATE):
                encoder.stdin.writelines([picture.tobytes()] * max(length, 1))
        encoder.communicate()
        log.seek(0)
        if encoder.returncode:
            words = log.read().decode(errors="replace").split() or [f"its exit code is {encoder.returncode}"]
            raise OSError(f"ffmpeg failed: {' '.join(words)}")
