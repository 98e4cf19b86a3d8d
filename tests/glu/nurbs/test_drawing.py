import numpy as np
import pytest
from glu.nurbs.programs import *
from softpipe import ON_SOFTPIPE
from systems import needs_glu_1_3

PICTURES = {
    "coarse": ([HILL_MAP], [], {}),
    "many patches": ([bumps(1, 6, 5, 4, 3)], [], {}),
    "rational": ([tube()], [], FINE),
    "grid": ([HILL_MAP], [], METHODS["domain distance"]),
    "halved": ([HILL_MAP], [], FINE | {GLU_U_STEP: 8}),
    "colours": ([HILL_MAP, COLORS], [], {}, False),
    "polygon outlines": ([HILL_MAP], [], {GLU_DISPLAY_MODE: GLU_OUTLINE_POLYGON}),
    "patch outlines": ([bumps(1, 6, 5, 4, 3)], LOOPS["cone"], {GLU_DISPLAY_MODE: GLU_OUTLINE_PATCH}),
    "curve": ([ARCH, RAINBOW], [], FINE, False),
    "circle": ([ROUND], [], FINE, False),
}


@pytest.mark.parametrize("name", PICTURES)
@needs_glu_1_3
def test_pictures_match(both, name):
    if ON_SOFTPIPE and name == "polygon outlines":
        pytest.skip("softpipe outlines polygons by other rules than our shaders do")
    both.run(picture, *PICTURES[name])
    both.assert_same_picture(reach=1)


@needs_glu_1_3
def test_a_list_takes_automatic_normals_from_when_it_is_called(both):
    both.run(view)
    both.glDisable(GL_AUTO_NORMAL)
    both.glNewList(1, GL_COMPILE)
    both.run(with_a_new_renderer, [HILL_MAP])
    both.glEndList()
    assert not both.canvas.read().any()
    both.glEnable(GL_AUTO_NORMAL)
    both.glCallList(1)
    both.assert_same_picture()


@needs_glu_1_3
def test_the_programs_own_enabled_maps_are_evaluated_too(both):
    both.glMap2f(GL_MAP2_COLOR_4, 0, 1, 0, 1, np.array(COLORS[2], "f"))
    both.glEnable(GL_MAP2_COLOR_4)
    both.run(picture, [HILL_MAP], [], {}, False)
    both.assert_same_picture()
    assert np.ptp(both.canvas.read()[..., :3].astype(int), axis=2).any()


def test_a_surface_leaves_the_state_as_it_was(canvas):
    names = GL_CURRENT_COLOR, GL_CURRENT_NORMAL, GL_CURRENT_TEXTURE_COORDS, GL_POLYGON_MODE, GL_MAP2_VERTEX_3
    glPolygonMode(GL_BACK, GL_POINT)
    before = [np.ravel(glGetFloatv(name)).tolist() for name in names]
    picture([HILL_MAP, COLORS, DOMAIN], [], {})
    assert canvas.read().any()
    assert [np.ravel(glGetFloatv(name)).tolist() for name in names] == before
