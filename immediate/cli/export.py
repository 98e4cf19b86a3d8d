"""`immediate export`."""

from __future__ import annotations

import argparse
from typing import Any

from immediate.cli.options import add_module_flag, add_program_arguments, count, prepare_for_headless
from immediate.run.extras import require
from immediate.run.failures import Refusal
from immediate.run.options import Options
from immediate.run.program import find_program
from immediate.run.runner import Status, run


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "export",
        help="save what a frame drew as glTF",
        usage="immediate export (program | -m module) [--frame N] [--window] out.glb [-- args ...]",
        description="Run a program with no display, and save the meshes and camera of one frame as glTF 2.0.",
        allow_abbrev=False,
    )
    parser.add_argument("program", help="the program, as for `immediate run`")
    parser.add_argument("output", metavar="out.glb", help="the file to write")
    add_program_arguments(parser)
    parser.add_argument("--frame", type=count, default=1, metavar="N", help="the frame, from 1 (default: 1)")
    parser.add_argument("--window", action="store_true", help="use your display, and real time")
    add_module_flag(parser)
    parser.set_defaults(command=_export)


def _export(given: argparse.Namespace) -> Status:
    require("export", "pygltflib", "pygltflib")
    if not given.output.lower().endswith(".glb"):
        raise Refusal(f"cannot write {given.output!r}: the name must end in .glb")
    program = find_program(given.program, given.arguments, given.module)
    if not given.window:
        prepare_for_headless(program)
    from immediate.export.exporter import Exporter

    options = Options(headless=not given.window, frames=given.frame, inspection=Exporter(given.frame, given.output))
    return run(program, options)
