"""Run the same lines under PyOpenGL and under the stand-in, each in a process of its own, and compare the results."""

import ast
import ctypes
import gc
import os
import pickle
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import numpy as np

PRELUDE = """
import array, collections, ctypes, fractions, sys
import numpy as np
from pyglm import glm
from OpenGL.GL import *
from OpenGL.GLU import *
from OpenGL.GL import shaders
from OpenGL.arrays import vbo
import OpenGL
"""
_ORACLE = {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless"} if sys.platform == "linux" else {}


def describe(value):
    """Return plain data that is equal for values of the same type, shape and contents."""
    if isinstance(value, np.ndarray | np.generic):
        contents = value.astype(float).round(4) if value.dtype.kind == "f" else value
        kind = value.dtype.name if isinstance(value, np.generic) else type(value).__name__  # Windows has two int32s.
        return kind, value.dtype.name, value.shape, contents.tolist()
    if isinstance(value, ctypes.Array):
        return "ctypes", describe(np.asarray(value))
    if isinstance(value, list | tuple):
        return "list" if isinstance(value, list) else "tuple", [describe(item) for item in value]
    if isinstance(value, int | float | str | bytes | None):
        plain = round(float(value), 4) if isinstance(value, float) else +value if isinstance(value, int) else value
        return type(plain).__name__, plain
    return type(value).__name__


class Twin:
    def __init__(self, which):
        self._which = which
        self._start()

    def _start(self):
        environment = dict(os.environ)
        if self._which == "pyopengl":
            environment = {name: value for name, value in environment.items() if not name.startswith("MESA_")} | _ORACLE
        command = [sys.executable, __file__, self._which]
        self._process = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def send(self, *request):
        pickle.dump(request, self._process.stdin)
        self._process.stdin.flush()

    def receive(self):
        try:
            return pickle.load(self._process.stdout)
        except EOFError:
            self.close()
            self._start()
            raise AssertionError(f"the {self._which} process died") from None

    def run(self, *cases, setup=""):
        """Run cases in turn on a new context. Each gives (outcome, the value of its last line, warnings)."""
        self.send(setup, cases)
        return self.receive()

    def close(self):
        self._process.communicate()


class Twins:
    def __init__(self):
        self.ours, self.theirs = Twin("standin"), Twin("pyopengl")

    def run(self, *cases, setup=""):
        self.ours.send(setup, cases)
        try:
            theirs = self.theirs.run(*cases, setup=setup)
        finally:
            ours = self.ours.receive()
        return [(case, mine[:2], other[:2]) for case, mine, other in zip(cases, ours, theirs, strict=True)]

    def assert_same(self, lines, setup=""):
        """Each line must run under PyOpenGL, or end in a GL error there, and do the same under the stand-in."""
        results = self.run(*textwrap.dedent(lines).strip().splitlines(), setup=setup)
        refused = [(case, theirs) for case, _, theirs in results if theirs[0] not in ("ran", "GLError")]
        assert not refused, refused
        different = [result for result in results if result[1] != result[2]]
        assert not different, different

    def close(self):
        self.ours.close()
        self.theirs.close()


def _evaluate(source, names):
    *lines, last = ast.parse(textwrap.dedent(source)).body
    if not isinstance(last, ast.Expr):
        lines, last = [*lines, last], ast.parse("None").body[0]
    exec(compile(ast.Module(lines, []), "program.py", "exec"), names)
    return eval(compile(ast.Expression(last.value), "program.py", "eval"), names)


def _outcome(source, names):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome = "ran", describe(_evaluate(source, names))
        except Exception as error:
            outcome = type(error).__name__, getattr(error, "err", None) or str(error)
    return *outcome, [f"{each.filename}:{each.lineno}: {each.message}" for each in caught]


def _renewer(which, size):
    if which == "pyopengl":
        from oracle import open_old_context

        return open_old_context()
    import immediate.pyopengl
    from immediate.errors import leniency

    immediate.pyopengl.install()

    def renew():
        while immediate.current_canvas():
            immediate.current_canvas().close()
        leniency.warned.clear()
        immediate.headless(size, size)

    return renew


def _serve(which):
    sys.path.insert(0, str(Path(__file__).parent.parent / "tools"))
    from oracle import SIZE

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a case or a driver prints must not get among the answers.
    renew, prelude = _renewer(which, SIZE), {"SIZE": SIZE, "__name__": "program"}
    exec(PRELUDE + "picture = lambda: glReadPixels(0, 0, SIZE, SIZE, GL_RGB, GL_UNSIGNED_BYTE)", prelude)
    while True:
        try:
            setup, cases = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        renew()
        names = dict(prelude)
        _evaluate("glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)", names)
        exec(textwrap.dedent(setup), names)
        pickle.dump([_outcome(case, names) for case in cases], answers)
        answers.flush()
        del names
        gc.collect()  # PyOpenGL's VBO deletes its buffer when it is collected, in whichever context is current.


if __name__ == "__main__":
    _serve(sys.argv[1])
