import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl

RANDOM = np.random.default_rng(4)
POSITIONS, COLORS = RANDOM.uniform(-1, 1, (26, 3)), RANDOM.random((26, 4))
NORMALS, TEXCOORDS = RANDOM.uniform(-1, 1, (26, 3)), RANDOM.random((26, 2))
CURRENT = (GL_CURRENT_COLOR, GL_CURRENT_NORMAL, GL_CURRENT_TEXTURE_COORDS)


def one_by_one(positions, colors=None, normals=None, texcoords=None):
    for row, position in enumerate(positions):
        for call, rows in ((glColor, colors), (glNormal, normals), (glTexCoord, texcoords)):
            if rows is not None:
                call(*rows[row])
        glVertex(*position)


def outcome(canvas, mode, give, listed=False, **arrays):
    """Give the arrays between two plain vertices."""
    glClear(GL_COLOR_BUFFER_BIT)
    glColor4f(1, 0.5, 0.5, 0.5)
    glNormal3f(0, 0, 1)
    glTexCoord4f(0.3, 0.3, 0.3, 0.9)
    if listed:
        glNewList(1, GL_COMPILE)
    glBegin(mode)
    glVertex2f(0.1, 0.2)
    give(**arrays)
    glVertex2f(-0.4, 0.3)
    glEnd()
    if listed:
        glEndList()
        glCallList(1)
    pixels = canvas.read()
    assert pixels.any()
    return pixels, *map(glGetFloatv, CURRENT)


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("mode", MODES)
def test_arrays_draw_as_a_loop_of_calls_does(canvas, mode, listed):
    for switch in (GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL):
        glEnable(switch)
    texture(gl)
    arrays = {"positions": POSITIONS, "colors": COLORS, "normals": NORMALS, "texcoords": TEXCOORDS}
    np.testing.assert_equal(
        outcome(canvas, mode, glVertices, listed, **arrays), outcome(canvas, mode, one_by_one, **arrays)
    )


@pytest.mark.parametrize(
    "form",
    [
        lambda rows: rows.astype(np.float32),
        lambda rows: rows.astype(">f8"),
        lambda rows: np.asfortranarray(rows),
        lambda rows: np.repeat(rows[::-1], 2, axis=0)[::-2],
        lambda rows: rows.reshape(2, 13, -1),
        lambda rows: rows.tolist(),
    ],
    ids=["singles", "swapped", "column-major", "strided", "three axes", "lists"],
)
def test_arrays_may_have_any_layout(canvas, form):
    expected = outcome(canvas, GL_TRIANGLES, one_by_one, positions=POSITIONS[:, :2], colors=COLORS[:, :3])
    actual = outcome(canvas, GL_TRIANGLES, glVertices, positions=form(POSITIONS[:, :2]), colors=form(COLORS[:, :3]))
    np.testing.assert_equal(actual, expected)


def test_unsigned_bytes_are_scaled_only_as_colours(canvas):
    pixel_space(gl)
    glBegin(GL_QUADS)
    glVertices(np.array([(0, 0), (64, 0), (64, 64), (0, 64)], np.uint8), np.array([(255, 51, 0)] * 4, np.uint8))
    glEnd()
    assert (canvas.read() == (255, 51, 0, 255)).all()


@pytest.mark.parametrize("mode", [GL_TRIANGLE_STRIP, GL_QUAD_STRIP])
def test_a_strip_runs_on_over_several_batches(canvas, mode):
    across = np.linspace(-1, 1, 100_001).repeat(2)
    glEnable(GL_CULL_FACE)
    glEnable(GL_BLEND)
    glBlendFunc(GL_ONE, GL_ONE)
    glBegin(mode)
    glVertices(np.column_stack([across, np.tile([1, -1], 100_001)]), colors=np.full((len(across), 4), 0.2))
    glEnd()
    assert (canvas.read() == 51).all()


@pytest.mark.parametrize(
    ("arrays", "error", "words"),
    [
        ({"positions": np.zeros(6)}, ValueError, r"rows of 2 or 3 or 4 numbers for positions, but its shape is \(6,\)"),
        ({"positions": None}, TypeError, "numbers for positions, not NoneType"),
        ({"positions": [(0, 0), (0,)]}, ValueError, "differ in length"),
        ({"positions": POSITIONS, "colors": COLORS[1:]}, ValueError, "26 positions, but 25 colors"),
        ({"positions": POSITIONS, "normals": COLORS}, ValueError, "rows of 3 numbers for normals"),
        ({"positions": POSITIONS, "texcoords": TEXCOORDS.astype(complex)}, TypeError, "texcoords, not complex128"),
    ],
)
def test_bad_arrays_are_refused_and_add_nothing(canvas, arrays, error, words):
    glBegin(GL_TRIANGLES)
    glVertex2f(-1, -1)
    with pytest.raises(error, match=f"glVertices.*{words}"):
        glVertices(**arrays)
    glVertices([])
    glVertices([(3, -1), (-1, 3)])
    glEnd()
    assert (canvas.read() == WHITE).all()


def test_arrays_outside_begin_and_end_are_an_error(canvas):
    with pytest.raises(immediate.GLError, match=r"GL_INVALID_OPERATION.*between glBegin and glEnd"):
        glVertices(POSITIONS)
