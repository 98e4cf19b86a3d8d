"""A proxy that calls Mesa's own old OpenGL beside ours."""

import functools
import inspect
import re

import numpy as np
from oracle import wrong_pixels
from PIL import Image


@functools.cache
def source_with_callees(function):
    """Return a function's source, after that of the functions of its module that it names."""
    source = inspect.getsource(function)
    named = (function.__globals__.get(word) for word in dict.fromkeys(re.findall(r"\w+", source)))
    callees = [other for other in named if inspect.isfunction(other) and other.__module__ == function.__module__]
    callees.remove(function)
    return "".join(map(source_with_callees, callees)) + source


class Both:
    """`both.glColor3f(...)` calls both implementations, and returns our result."""

    least_reach = 0  # More for a driver that rasterises on a coarser grid than the oracle.

    def __init__(self, canvas, oracle, folder):
        self.canvas = canvas
        self.evidence = folder / "pictures.png"
        self.oracle = oracle
        oracle.call("reset")

    def pair(self, name, *arguments):
        import immediate.gl
        import immediate.glu

        theirs = self.oracle.call(name, *arguments)
        return getattr(immediate.glu if name.startswith("glu") else immediate.gl, name)(*arguments), theirs

    def run(self, function, *arguments):
        """Return our result and theirs of a whole function, for callbacks and objects that cannot be sent across."""
        theirs = self.oracle.call("run", source_with_callees(function), function.__name__, arguments)
        return function(*arguments), theirs

    def __getattr__(self, name):
        return lambda *arguments: self.pair(name, *arguments)[0]

    def assert_same(self, name, *arguments, tolerance=1e-6):
        ours, theirs = self.pair(name, *arguments)
        assert type(ours) is type(theirs), (name, arguments)
        if isinstance(ours, bytes):
            ours, theirs = np.frombuffer(ours, np.uint8), np.frombuffer(theirs, np.uint8)
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        assert (ours.dtype, ours.shape) == (theirs.dtype, theirs.shape), (name, arguments)
        ours, theirs = ours.astype(float), theirs.astype(float)
        np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=tolerance, err_msg=f"{name}{arguments}")

    def assert_same_picture(self, reach=0, error=0):
        """The pictures show something, and differ in at most 1% of what they show."""
        errors = self.pair("glGetError")
        assert errors == (error, error), errors
        expected = self.oracle.call("picture")
        inked = int((expected != expected[0, 0]).any(axis=2).sum())
        assert inked, "the scene draws nothing"
        actual = self.canvas.read()
        with self.canvas._backend._scope as driver:
            assert driver.glGetError() == 0, "the backend made a call that core OpenGL refuses"
        if (wrong := wrong_pixels(actual, expected, max(reach, self.least_reach))) > inked // 100:
            Image.fromarray(np.hstack([expected, actual])[..., :3]).save(self.evidence)
            raise AssertionError(f"{wrong} of {inked} pixels differ; {self.evidence} shows Mesa's, then ours")

    def set_uniform(self, program, name, function, *values):
        """The two need not agree on a uniform's location."""
        import immediate.gl

        ours, theirs = self.pair("glGetUniformLocation", program, name)
        assert min(ours, theirs) >= 0, name
        self.oracle.call(function, theirs, *values)
        getattr(immediate.gl, function)(ours, *values)
