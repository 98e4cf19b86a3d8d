"""The process that writes one film. It reads frames from stdin, and finishes the file when they end, for any reason."""

from __future__ import annotations

import json
import os
import signal
import sys
from collections.abc import Iterator

from PIL import Image

from immediate.ending import ENDING_SIGNALS, say_directly
from immediate.films import encoders
from immediate.films.film import HEADER
from immediate.outputs import OutputFile, Unwritable


def _frames() -> Iterator[encoders.Frame]:
    """A frame that is cut short is left out."""
    read = sys.stdin.buffer.read
    while len(header := read(HEADER.size)) == HEADER.size:
        width, height, seconds = HEADER.unpack(header)
        if not width or len(data := read(3 * width * height)) < 3 * width * height:
            return
        yield Image.frombytes("RGB", (width, height), data), seconds


def _write(output: OutputFile, ffmpeg: str) -> None:
    frames = _frames()
    if first := next(frames, None):
        with output.drafting() as draft:
            if ffmpeg:
                encoders.write_mp4(draft, first, frames, ffmpeg)
            else:
                encoders.write_gif(draft, first, frames)


def main(given: str, path: str, ffmpeg: str) -> None:
    """Print the outcome as JSON: a message, which is empty if all went well, and the system's number for the cause."""
    for number in ENDING_SIGNALS:  # One that goes to every process ends the frames, and that is enough.
        signal.signal(number, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # The program may ignore it, which hides ffmpeg's exit code.
    message, code = "", None
    try:
        _write(OutputFile(given, path), ffmpeg)
    except Unwritable as refusal:
        message, code = str(refusal), refusal.code
    try:
        os.write(1, json.dumps([message, code]).encode())
    except OSError:  # The program has ended, and cannot report it.
        if message:
            say_directly(message)
