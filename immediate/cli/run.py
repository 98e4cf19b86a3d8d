"""`immediate run`."""

from __future__ import annotations

import argparse
import os
import re
from pathlib import Path
from typing import Any

from immediate.cli.options import add_module_flag, count, prepare_for_headless
from immediate.errors import Refusal
from immediate.inputs import input_file
from immediate.inputs.actions import LARGEST_SIZE
from immediate.run import remote
from immediate.run.controls import NEEDS_HEADLESS
from immediate.run.options import Options
from immediate.run.program import find_program
from immediate.run.runner import Status, run


def _size(word: str) -> tuple[int, int]:
    sides = re.fullmatch("([0-9]{1,5})[xX]([0-9]{1,5})", word)
    if not sides or not all(1 <= int(side) <= LARGEST_SIZE for side in sides.groups()):
        raise argparse.ArgumentTypeError(f"expected a size such as 640x480, up to {LARGEST_SIZE} a side, not {word!r}")
    return int(sides[1]), int(sides[2])


def _frames(word: str) -> list[int]:
    return [count(part.strip()) for part in word.split(",")]


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run an old OpenGL program, in Python or C, with no edit",
        usage="immediate run [options] (program | -m module) [args ...]",
        description="Run a Python program or an executable, with no edit. Put options before the program's name: "
        "everything after the name goes to the program.",
        epilog="Example: immediate run --headless --frames 30 --screenshot out.png demo.py",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--headless", action="store_true", help="open no window on your display, and draw the same frames in every run"
    )
    parser.add_argument("--frames", type=count, metavar="N", help="stop after N frames")
    parser.add_argument("--size", type=_size, metavar="WxH", help="open the window with this size, as in 640x480")
    shot = "save the last frame; with a name such as f%%03d.png, save each frame under its number"
    parser.add_argument("--screenshot", action="append", metavar="out.png", help=shot)
    shot_at = "with --screenshot, save only these frames, and stop after the last"
    parser.add_argument("--screenshot-at", action="extend", type=_frames, metavar="1,30,60", help=shot_at)
    parser.add_argument("--record", action="append", metavar="out.gif|out.mp4", help="save all the frames as a film")
    play = "play keys and mouse actions from a file, with lines such as `3 press l`"
    parser.add_argument("--input", action="append", metavar="FILE", help=play)
    parser.add_argument(
        "--record-input", action="append", metavar="FILE", help="save your keys and mouse actions, for --input"
    )
    parser.add_argument(
        "--stats",
        action="store_true",
        help="at the end, print the numbers of frames, vertices and draw calls, and what caused the draw calls",
    )
    parser.add_argument("--explain", action="store_true", help="say why the window is black, and name the line")
    strict = "list the calls that a core profile would reject, and exit with 1 if there are any"
    parser.add_argument("--strict-core", action="store_true", help=strict)
    add_module_flag(parser)
    parser.add_argument("program", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    parser.set_defaults(command=_run)


def _read_input(paths: list[str]) -> list[input_file.Line]:
    lines = []
    for path in paths:
        try:
            lines += input_file.read(Path(os.path.expanduser(path)).read_bytes())
        except OSError as error:
            raise Refusal(f"cannot read {path!r}: {error.strerror}") from None
        except ValueError as error:
            raise Refusal(f"{path}, {error}") from None
    return sorted(lines, key=lambda line: line[0])


def _options(given: argparse.Namespace) -> Options:
    options = Options(given.headless, given.frames, given.screenshot or (), given.record or (), given.stats)
    options.size, options.transcripts = given.size, given.record_input or ()
    options.input, options.remote = _read_input(given.input or []) or (), os.environ.pop(remote.VARIABLE, "")
    if given.screenshot_at:
        options.screenshot_frames = sorted(set(given.screenshot_at))
        options.frames = given.frames or options.screenshot_frames[-1]
        if options.frames < options.screenshot_frames[-1]:
            raise Refusal(f"--frames {given.frames} would end the run before frame {options.screenshot_frames[-1]}")
    return options


def _run(given: argparse.Namespace) -> Status:
    words = given.program[given.program[:1] == ["--"] :]
    if not words:
        raise Refusal("name the program to run, as in `immediate run demo.py`")
    program = find_program(words[0], words[1:], given.module)
    if given.headless:
        prepare_for_headless(program)
    options = _options(given)
    if any(os.path.realpath(path) == os.path.realpath(words[0]) for path in options.transcripts):
        raise Refusal(f"--record-input would overwrite the program {words[0]!r}; give it a name such as keys.txt")
    if options.input and not (program.is_python or options.headless):
        raise Refusal(NEEDS_HEADLESS)
    if given.explain:
        from immediate.explain.explainer import Explainer

        options.inspection = Explainer()
    if given.strict_core:
        from immediate.strict.auditor import Auditor

        options.audit = Auditor()
    return run(program, options)
