import inspect

import pytest
from systems import needs_glu_1_3

import immediate.glu


def exported():
    """Return the names of the keyword arguments of PyOpenGL's functions, and None for its other names."""
    names = {name: value for name, value in globals().items() if name.startswith(("glu", "GLU"))}
    return {name: getattr(value, "argNames", None) for name, value in names.items()}


def test_every_name_and_keyword_of_pyopengl_is_exported(oracle):
    theirs = oracle.call("run", inspect.getsource(exported), "exported", ())
    modules_and_exceptions = {"glunurbs", "glustruct", "GLUTError", "GLUTerror"}
    assert set(theirs) - set(immediate.glu.__all__) == modules_and_exceptions
    for name, keywords in theirs.items():
        if keywords:
            assert list(inspect.signature(getattr(immediate.glu, name)).parameters) == list(keywords), name


def constants():
    return {name: +value for name, value in globals().items() if name.startswith("GLU_")}


def test_the_constants_have_pyopengls_values(oracle):
    theirs = oracle.call("run", inspect.getsource(constants), "constants", ())
    assert len(theirs) > 150
    assert {name: getattr(immediate.glu, name) for name in theirs} == theirs


@pytest.mark.parametrize(
    "call",
    [
        ("gluGetString", immediate.glu.GLU_VERSION),
        ("gluGetString", immediate.glu.GLU_EXTENSIONS),
        ("gluGetString", 0),
        ("gluErrorString", immediate.glu.GLU_INVALID_VALUE),
        ("gluCheckExtension", b"GL_b", b"GL_a GL_b"),
        ("gluCheckExtension", b"GL_b", b"GL_bb xGL_b"),
    ],
)
@needs_glu_1_3
def test_strings_are_libglus(both, call):
    ours, theirs = both.pair(*call)
    assert (ours, type(ours)) == (theirs, type(theirs))
