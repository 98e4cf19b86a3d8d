"""Run a program under one of the tools that look into frames, in this process."""

import textwrap

from immediate.canvas.base import on_open
from immediate.canvas.launch import launch
from immediate.run.director import RunDirector
from immediate.run.options import Options
from immediate.run.results import Results

HEAD = "import immediate; from immediate.gl import *; from immediate.glu import *; from immediate.glut import *\n"


def inspect(inspection, source):
    options = Options(headless=True, inspection=inspection)
    director = RunDirector(options, Results(options))
    launch.headless = True
    try:
        exec(compile(HEAD + textwrap.dedent(source), "demo.py", "exec"), {})
        director.finish()
    finally:
        on_open.clear()
        launch.headless = False
    return director


def marked_line(source):
    """Return the number of the line that ends in `# here`."""
    (number,) = [n for n, line in enumerate(source.splitlines(), 1) if line.endswith("# here")]
    return number
