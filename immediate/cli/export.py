"""`immediate export`."""

from __future__ import annotations

import argparse
from typing import Any

from immediate.cli.options import add_frame_arguments, program_of_frame, run_to_frame
from immediate.errors import Refusal
from immediate.run.extras import require
from immediate.run.runner import Status


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "export",
        help="save the geometry of one frame as a glTF file",
        usage="immediate export (program | -m module) [--frame N] [--window] out.glb [-- args ...]",
        description="Run a program with no display, and save the meshes and camera of one frame as a glTF 2.0 file.",
        epilog="Example: immediate export demo.py --frame 30 scene.glb",
        allow_abbrev=False,
    )
    add_frame_arguments(parser, "out.glb", "the glTF file to write")
    parser.set_defaults(command=_export)


def _export(given: argparse.Namespace) -> Status:
    require("export", "pygltflib", "pygltflib")
    if not given.output.lower().endswith(".glb"):
        raise Refusal(f"cannot write {given.output!r}: the name must end in .glb")
    program = program_of_frame(given)
    from immediate.export.exporter import Exporter

    return run_to_frame(program, given, Exporter(given.frame, given.output))
