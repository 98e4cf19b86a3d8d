"""The checker says what the run time does."""

import inspect
import json
import re

import immediate
from immediate import gl
from immediate.check import library
from immediate.generated.facts import ALLOWED_INSIDE, UNLISTED

# Prints each module that can be imported, with each of its functions and whether a call is refused.
ASK_THE_RUN_TIME = """
    import importlib, json, re, immediate
    from immediate.pyopengl import modules
    immediate.install()

    def refuses(function):
        if type(function).__name__ != "NullFunction" and "Not supported" not in (function.__doc__ or ""):
            return False
        try:
            function()
        except immediate.UnsupportedError:
            return True

    inner = [*modules._CONTENTS, *modules.REFUSED, *(f"GL.{each}" for each in modules.MODULES), "wrapper", "GL.NV.no"]
    answers = {}
    for name in ["immediate.gl", "immediate.glu", "immediate.glut", *(f"OpenGL.{each}" for each in inner)]:
        try:
            names = vars(importlib.import_module(name))
        except ImportError:
            answers[name] = None
        else:
            public = names.get("__all__", names)
            answers[name] = {key: refuses(names[key]) for key in public if re.match("gl(u|ut|e)?[A-Z]", key)}
    print(json.dumps(answers))
"""


def test_a_module_or_a_function_is_unsupported_exactly_if_the_run_time_refuses_it(python):
    answers = json.loads(python(ASK_THE_RUN_TIME))
    assert [module for module, names in answers.items() if (names is None) != bool(library.why_no_module(module))] == []
    functions = {
        (module, name): refused for module, names in answers.items() for name, refused in (names or {}).items()
    }
    assert sum(functions.values()) > 2000 < len(functions) - sum(functions.values())
    assert [key for key in functions if library.names_in(key[0]) is None] == []
    assert [key for key, refused in functions.items() if refused != (library.why_unsupported(*key) is not None)] == []


def is_refused_inside(name):
    """Call a function between glBegin and glEnd, with numbers or else with a vector last."""
    function = getattr(gl, name)
    try:
        parameters = inspect.signature(function).parameters.values()
        counts = [sum(each.default is each.empty and each.kind != each.VAR_POSITIONAL for each in parameters), 3]
    except ValueError:
        counts = range(7)
    lasts = (0, [0] * 16, [[0] * 3], [[[0] * 3]], [[[[0] * 3]]])
    for arguments in ([*[first] * (n - 1), last][:n] for n in counts for first in lasts[:2] for last in lasts):
        try:
            function(*arguments)
        except immediate.GLError as error:
            return "between glBegin and glEnd" in str(error)
        except (TypeError, ValueError):
            continue
        return False
    raise AssertionError(f"no arguments fit {name}")


def test_a_call_is_forbidden_exactly_if_the_run_time_refuses_it_between_begin_and_end(canvas):
    works = [
        name for name in gl.__all__ if re.match("gl[A-Z]", name) and not library.why_unsupported(gl.__name__, name)
    ]
    gl.glBegin(gl.GL_POINTS)
    refused = {name for name in works if name != "glEnd" and is_refused_inside(name)}
    gl.glEnd()
    assert len(refused) > 600
    assert {*works} - refused == {*works} & ALLOWED_INSIDE


def test_a_call_that_lists_leave_out_runs_while_a_primitive_is_being_stored(canvas):
    gl.glNewList(1, gl.GL_COMPILE)
    gl.glBegin(gl.GL_POINTS)
    assert gl.glGenTextures(1) == 1
    gl.glEndList()
    assert {"glGenTextures", "glEndList", "glPushClientAttrib"} < UNLISTED
    assert not {"glBegin", "glBindTexture", "glPushAttrib"} & UNLISTED
