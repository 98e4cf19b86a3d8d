"""One side of the comparison: the process in which the program runs."""

from __future__ import annotations

import faulthandler
import functools
import os
import signal
import sys
from pathlib import Path
from typing import Any, NoReturn

from immediate import pyopengl
from immediate.canvas.base import current_canvas
from immediate.canvas.launch import Shown
from immediate.core import COMPILED
from immediate.core.device.target import Visual
from immediate.diff import for_sdl2, freeglut
from immediate.diff.frames import CountedStage
from immediate.diff.glx import OldContext
from immediate.diff.logbook import Logbook
from immediate.diff.old_windows import OldCanvas, OldStage
from immediate.diff.unshown import PatientWitness
from immediate.diff.witness import Witness
from immediate.diff.x_display import display_for_pbuffers
from immediate.errors import CanvasError, Refusal, leniency
from immediate.glut.session import session
from immediate.run.options import Options
from immediate.run.program import find_program
from immediate.run.runner import Status, run
from immediate.toolkits.patching import Function, when_imported, wrap
from immediate.toolkits.pretence import pretence
from immediate.vendor import setup
from immediate.version import __version__


def _use_old_opengl(witness: Witness, logbook: Logbook) -> OldStage:
    def end_frame(real: Function, window: Shown) -> None:
        if current_canvas():  # Both sides would be this library, and would always agree.
            logbook.refuse(
                "the program makes a canvas with immediate itself, so it cannot run on old OpenGL; "
                "use --against to compare it with another program"
            )
        real(window)

    def describe(support: Any) -> None:
        package = sys.modules["OpenGL"]
        accelerate = "with" if support.ACCELERATE_AVAILABLE else "without"
        checks = "on" if package.ERROR_CHECKING else "off"
        logbook.note(library=f"PyOpenGL {package.__version__}, {accelerate} accelerate, error checks {checks}")

    private, os.environ["DISPLAY"] = os.environ["DISPLAY"], display_for_pbuffers()  # It chooses the GLX vendor.
    try:
        OldContext((1, 1), Visual()).release()  # Finds out now, while the fault cannot be taken for the program's.
    except CanvasError as error:
        logbook.refuse(str(error))
    os.environ["DISPLAY"] = private
    stage = OldStage(witness)
    pretence.canvas, pretence.gl = OldCanvas, stage.gl
    leniency.on = True  # GLUT's functions take what they take on the other side.
    wrap(witness, "end_frame", end_frame)
    # PyOpenGL imports this just before it chooses a platform, so the program cannot have asked for another since.
    when_imported("OpenGL._configflags", lambda module: os.environ.update(PYOPENGL_PLATFORM="glx"))
    when_imported("OpenGL.acceleratesupport", describe)
    when_imported("OpenGL.GLUT", functools.partial(freeglut.hook, logbook.refuse))
    return stage


def _set_up(old: bool, witness: Witness, logbook: Logbook) -> None:
    def refuse(toolkit: str) -> NoReturn:
        logbook.refuse(f"diff needs the vendor library for {toolkit}'s timers and contexts, but {setup.missing()}")

    stage = session.stage = _use_old_opengl(witness, logbook) if old else CountedStage(witness)
    pretence.refuse = refuse
    when_imported("OpenGL.GL", stage.hook)
    # These replace the hooks of a plain run, which need a real window.
    when_imported("sdl2.video", lambda module: None)
    when_imported("sdl2", functools.partial(for_sdl2.hook, logbook.refuse))


def main() -> Status:
    """Take the words that `sides.command` writes."""
    which, folder, frames, kind, name, *arguments = sys.argv[1:]
    logbook = Logbook(Path(folder))
    witness = PatientWitness(logbook) if which == "plain" else Witness(logbook)

    def start() -> None:
        faulthandler.enable()
        faulthandler.register(signal.SIGTERM, chain=True)  # Shows where a program was when its time ran out.
        try:
            if program.is_python and isinstance(witness, PatientWitness):
                when_imported("moderngl", witness.hook_moderngl)
            elif program.is_python:
                _set_up(which == "old", witness, logbook)
            program.start()
        except Refusal as refusal:
            logbook.refuse(str(refusal))

    if which == "old":
        logbook.note(library="the driver's own")
        wrap(pyopengl, "install", lambda real: None)  # The program may call immediate.install() itself.
    else:
        logbook.note(library=f"immediate {__version__}, {'compiled' if COMPILED else 'interpreted'}")
    pyopengl.install()  # Before any hook is set, since an import reaches the latest finder first.
    try:
        program = find_program(name, arguments, kind == "module")
        options = Options(headless=True, frames=int(frames), inspection=witness, translate=which != "old")
        return run(program._replace(start=start), options)
    except Refusal as refusal:
        logbook.refuse(str(refusal))
