import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from immediate.core.draw.converter import Converter
from immediate.gl import *

modes = st.integers(GL_POINTS, GL_POLYGON)
polygon_modes = st.integers(GL_TRIANGLES, GL_POLYGON)


def reference(mode, count):
    """Each primitive's vertices and flat colour, numbered from 1, straight from the specification."""
    number, rule = {
        GL_POINTS: (count, lambda n: ([n], n)),
        GL_LINES: (count // 2, lambda n: ([2 * n - 1, 2 * n], 2 * n)),
        GL_LINE_STRIP: (count - 1, lambda n: ([n, n + 1], n + 1)),
        GL_LINE_LOOP: (count if count > 1 else 0, lambda n: ([n, n % count + 1], n % count + 1)),
        GL_TRIANGLES: (count // 3, lambda n: ([3 * n - 2, 3 * n - 1, 3 * n], 3 * n)),
        GL_TRIANGLE_STRIP: (count - 2, lambda n: ([n, n + 1, n + 2] if n % 2 else [n + 1, n, n + 2], n + 2)),
        GL_TRIANGLE_FAN: (count - 2, lambda n: ([1, n + 1, n + 2], n + 2)),
        GL_QUADS: (count // 4, lambda n: ([4 * n - 3, 4 * n - 2, 4 * n - 1, 4 * n], 4 * n)),
        GL_QUAD_STRIP: (count // 2 - 1, lambda n: ([2 * n - 1, 2 * n, 2 * n + 2, 2 * n + 1], 2 * n + 2)),
        GL_POLYGON: (count > 2, lambda n: (list(range(1, count + 1)), 1)),
    }[mode]
    return [rule(n) for n in range(1, number + 1)]


def convert(mode, first, count, flags=None):
    converter = Converter(np.array([0] * first + (flags or [1]), np.float32))
    converter.outlined = flags is not None
    converter.convert(mode, first, first + count, False, True)
    return (converter.indices_array[: converter.length].astype(int) - first + 1).tolist()


def edges(corners):
    return list(zip(corners, [*corners[1:], corners[0]], strict=True))


@given(modes, st.integers(0, 65000), st.integers(0, 40))
def test_every_mode_gives_the_primitives_of_the_specification(mode, first, count):
    indices = convert(mode, first, count)
    for corners, flat in reference(mode, count):
        size = min(len(corners), 3)
        pieces = [[indices.pop(0) for _ in range(size)] for _ in range(max(len(corners) - 2, 1))]
        assert all(piece[-1] == flat for piece in pieces)
        if size < 3:
            assert pieces == [corners]
        else:
            # Triangles tile a polygon with its winding exactly when their inner edges cancel.
            directed = [edge for piece in pieces for edge in edges(piece)]
            assert sorted(edge for edge in directed if edge[::-1] not in directed) == sorted(edges(corners))
    assert indices == []


@given(polygon_modes, st.integers(0, 9), st.lists(st.integers(0, 1), min_size=1, max_size=30))
def test_outlines_mark_the_flagged_boundary_edges_and_no_diagonal(mode, first, flags):
    rows = np.reshape(convert(mode, first, len(flags), flags), (-1, 3, 2)).tolist()
    drawn = [(start, end) for row in rows for start, end in row if start != end]
    flags_count = mode in (GL_TRIANGLES, GL_QUADS, GL_POLYGON)
    boundary = [edge for corners, _ in reference(mode, len(flags)) for edge in edges(corners)]
    assert sorted(drawn) == sorted(edge for edge in boundary if flags[edge[0] - 1] or not flags_count)
    assert [corner for row in rows for corner, _ in row] == convert(mode, first, len(flags))
