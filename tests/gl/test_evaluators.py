import numpy as np
import pytest
from scenes import *

import immediate.gl as gl

PATCH = np.array([[(u * 0.5 - 0.75, v * 0.7 - 0.7, (u * v % 3 - 1) * 0.5) for v in range(3)] for u in range(4)], "f4")


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize("mode", [GL_POINT, GL_LINE, GL_FILL])
def test_a_lit_textured_patch_matches_old_opengl(both, mode, rational):
    camera(both)
    texture(both, noise(2, 2, 4), filter=GL_LINEAR)
    for switch in (GL_LIGHTING, GL_LIGHT0, GL_AUTO_NORMAL, GL_MAP2_TEXTURE_COORD_2, GL_MAP2_VERTEX_3 + rational):
        both.glEnable(switch)
    weights = 1 + noise(4, 3, 1) / 255
    points = np.dstack([PATCH * weights, weights]).astype("f4") if rational else PATCH
    both.glMap2f(GL_MAP2_VERTEX_3 + rational, 0, 2, -1, 1, points)
    both.glMap2f(GL_MAP2_TEXTURE_COORD_2, 0, 2, -1, 1, np.array([[(0, 0), (0, 1)], [(1, 0), (1, 1)]], "f4"))
    both.glMapGrid2f(6, 0, 2, 5, -1, 1)
    both.glEvalMesh2(mode, 0, 6, 0, 5)
    both.assert_same_picture(reach=1)


def test_a_curve_is_the_same_from_a_mesh_points_and_coordinates(canvas):
    glMap1d(GL_MAP1_VERTEX_3, 0, 1, 9, 4, PATCH.astype("f8"))
    glMap1f(GL_MAP1_COLOR_4, 0, 1, [(1, 0, 0, 1), (0, 0, 1, 1)])
    glEnable(GL_MAP1_VERTEX_3)
    glEnable(GL_MAP1_COLOR_4)
    glMapGrid1f(8, 0, 1)
    glEvalMesh1(GL_LINE, 0, 8)
    mesh = canvas.read()
    assert mesh[..., 0].max() > 240 and mesh[..., 2].max() > 240
    for give in (glEvalPoint1, lambda step: glEvalCoord1fv([step / 8])):
        glClear(GL_COLOR_BUFFER_BIT)
        glBegin(GL_LINE_STRIP)
        for step in range(9):
            give(step)
        glEnd()
        assert (canvas.read() == mesh).all()
    assert glGetFloatv(GL_CURRENT_COLOR).tolist() == [1, 1, 1, 1]


def test_an_outlined_mesh_shows_quads(canvas):
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 0, 1, [[(-0.8, -0.8, 0), (-0.8, 0.8, 0)], [(0.8, -0.8, 0), (0.8, 0.8, 0)]])
    glEnable(GL_MAP2_VERTEX_3)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glEvalMesh2(GL_FILL, 0, 1, 0, 1)
    assert canvas.read().any() and not canvas.read()[10:54, 10:54].any()


def test_a_list_keeps_the_control_points_and_uses_the_map_of_its_call(canvas):
    points = PATCH.copy()
    glNewList(1, GL_COMPILE)
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 9, 4, 2, 3, 3, 3, points)
    glEndList()
    points[:] = 0
    assert glGetMapiv(GL_MAP2_VERTEX_3, GL_ORDER).tolist() == [1, 1]
    glCallList(1)
    assert glGetMapfv(GL_MAP2_VERTEX_3, GL_COEFF).tolist() == PATCH.ravel().tolist()
    assert gl.glGetMapdv(GL_MAP2_VERTEX_3, GL_DOMAIN).tolist() == [0, 1, 2, 3]
