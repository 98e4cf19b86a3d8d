import textwrap

import pytest
from inspecting import inspect

from immediate.trace.tracer import Tracer

PRELUDE = """
canvas = immediate.headless({size}, samples={samples})
BOTH = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT
def square(z=0, side=.5):
    glBegin(GL_QUADS)
    for x, y in (-1, -1), (1, -1), (1, 1), (-1, 1): glVertex3f(side * x, side * y, z)
    glEnd()
def shader(**sources):
    program = glCreateProgram()
    for kind, source in sources.items():
        stage = glCreateShader(globals()[f"GL_{{kind.upper()}}_SHADER"])
        glShaderSource(stage, source); glCompileShader(stage); glAttachShader(program, stage)
    glLinkProgram(program); glUseProgram(program)
    return program
def offscreen(storage=GL_RGBA8, attachment=GL_COLOR_ATTACHMENT0, samples=0):
    glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1)); buffer = glGenRenderbuffers(1)
    glBindRenderbuffer(GL_RENDERBUFFER, buffer)
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, storage, 32, 32)
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer)
glClear(BOTH)
"""


class Traced:
    """`draws` leaves out the prelude's clear."""

    def __init__(self, timeline, source, path):
        self.timeline, self.draws, self.path = timeline, timeline.draws[1:], path
        self._lines = source.splitlines()

    def line(self, mark):
        """Return the number of the line that ends in a comment. `inspect` puts one line before the source."""
        (number,) = [n for n, line in enumerate(self._lines, 2) if line.endswith(f"# {mark}")]
        return number


@pytest.fixture
def trace(tmp_path):
    def run(body, samples=0, size="32, 32"):
        source, path = PRELUDE.format(samples=samples, size=size) + textwrap.dedent(body), tmp_path / "page.html"
        tracer = Tracer(1, str(path), "demo.py")
        assert not inspect(tracer, source).failed
        return Traced(tracer._timeline, source, path)

    return run
