import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyglm import glm

from immediate.port import matrices
from immediate.port.literals import wrapped

TRIPLES = st.tuples(*[st.floats(-50, 50).map(lambda value: round(value, 3))] * 3)
STEPS = st.one_of(
    TRIPLES.map("glm.translate({})".format),
    TRIPLES.map("glm.scale({})".format),
    st.builds("glm.rotate({}, {})".format, st.floats(-7, 7), TRIPLES.filter(any)),
)


def made(text):
    return np.array(eval(f"(\n{wrapped(text)})", {"glm": glm}).to_list()).T


@pytest.mark.parametrize(
    ("write", "text"),
    [
        (matrices.transform, "glm.translate((1, 2.5, -3)) * glm.rotate(glm.radians(30), (1, 1, 0))"),
        (matrices.transform, "glm.rotate(glm.radians(20), (1, 0, 0)) * glm.rotate(glm.radians(35), (0, 1, 0))"),
        (matrices.transform, "glm.rotate(glm.radians(10), (0, 0, 1)) * glm.translate((4, 0, 0))"),
        (matrices.transform, "glm.scale((1, -1, 1))"),
        (matrices.camera, "glm.lookAt((3, 2.4, 4), (0, -0.2, 0), (0, 1, 0))"),
        (matrices.projection, "glm.ortho(0, 640, 480, 0, -1, 1)"),
        (matrices.projection, "glm.frustum(-1, 2, -1, 1, 5, 60)"),
        (matrices.projection, "glm.perspective(glm.radians(45), 1.5, 0.1, 100)"),
        (matrices.projection, "glm.perspective(glm.radians(45), 1.5, 1, 50) * glm.translate((0, 0, -5))"),
    ],
)
def test_a_matrix_is_written_as_it_was_made(write, text):
    assert write(made(text)) == text


@settings(max_examples=150)
@given(
    st.lists(STEPS, min_size=1, max_size=3), st.sampled_from([matrices.transform, matrices.camera, matrices.projection])
)
def test_the_text_gives_the_matrix_back(steps, write):
    matrix = made(" * ".join(steps))
    assert (np.abs(made(write(matrix)) - matrix) <= 3e-5 * np.abs(matrix).max()).all()


@pytest.mark.parametrize("value", [np.nan, np.inf, 0])
def test_a_broken_matrix_is_written_too(value):
    matrix = np.full((4, 4), value, float)
    assert np.array_equal(made(matrices.projection(matrix)), matrix, equal_nan=True)
