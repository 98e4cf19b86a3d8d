import ctypes

import numpy as np
import pytest
from pyglm import glm
from scenes import *
from softpipe import judged_by_llvmpipe

import immediate
import immediate.gl as gl


def test_state_of_two_faces_follows_each_change(canvas):
    for mode in (GL_LINE, GL_FILL, GL_LINE, GL_POINT, GL_LINE):
        glPolygonMode(GL_FRONT, mode)
        glPolygonMode(GL_BACK, GL_POINT)
        glStencilFunc(GL_LESS, mode & 3, 0xFFFFFFFF)
        assert glGetIntegerv(GL_POLYGON_MODE).tolist() == [mode, GL_POINT]
        assert glGetIntegerv(GL_STENCIL_BACK_REF) == mode & 3


def test_an_environment_goes_to_the_unit_that_is_active(canvas):
    for unit in (GL_TEXTURE0, GL_TEXTURE3):
        glActiveTexture(unit)
        assert glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) == GL_MODULATE
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD)
        assert glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE) == GL_ADD


def test_a_light_position_follows_the_matrix(canvas):
    for step in (1, 2, 3):
        glTranslatef(1, 0, 0)
        glLightfv(GL_LIGHT0, GL_POSITION, (0, 0, 0, 1))
        assert glGetLightfv(GL_LIGHT0, GL_POSITION)[0] == step


def test_a_vector_that_changed_in_place_is_read_again(canvas):
    color = [0.0, 0.0, 0.0, 1.0]
    for color[1] in (0.25, 0.5, 0.25):
        glFogfv(GL_FOG_COLOR, color)
        assert glGetFloatv(GL_FOG_COLOR).tolist() == color


def test_an_error_is_reported_each_time(canvas):
    glFogfv(GL_FOG_DENSITY, [2.0])
    for _ in range(2):
        with pytest.raises(immediate.GLError, match="GL_INVALID_ENUM"):
            glBlendFunc(GL_ONE, GL_LESS)
        with pytest.raises(TypeError, match="glFogf"):
            glFogf(GL_FOG_DENSITY, [2.0])


def test_a_list_stores_a_change_of_state_without_making_it(canvas):
    glDepthFunc(GL_GREATER)
    glDepthFunc(GL_LESS)
    glNewList(1, GL_COMPILE)
    glDepthFunc(GL_GREATER)
    glEndList()
    assert glGetIntegerv(GL_DEPTH_FUNC) == GL_LESS
    glCallList(1)
    assert glGetIntegerv(GL_DEPTH_FUNC) == GL_GREATER


def test_a_texture_parameter_goes_to_the_texture_that_is_bound(canvas):
    for name in (1, 2):
        glBindTexture(GL_TEXTURE_2D, name)
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
        assert glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER) == GL_NEAREST


def test_a_texture_parameter_goes_to_the_new_texture_of_a_name_that_was_deleted(canvas):
    for _ in range(2):
        glBindTexture(GL_TEXTURE_2D, 1)
        assert glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER) == GL_LINEAR
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)
        glDeleteTextures([1])


def test_a_clear_heeds_a_mask_that_has_changed_since_the_last_draw(canvas):
    glColor3f(1, 0, 0)
    square(gl)
    glColorMask(False, False, True, True)
    glClearColor(0, 1, 1, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    assert at(canvas) == (255, 0, 255, 255)


def test_a_mask_may_have_all_its_bits(canvas):
    glStencilMask(1)
    glStencilMask(0xFFFFFFFF)
    glClearStencil(0xA5)
    glClear(GL_STENCIL_BUFFER_BIT)
    assert np.ravel(glReadPixels(0, 0, 1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_INT))[0] == 0xA5


def test_a_uniform_that_is_set_and_set_back_starts_no_draw_call(canvas):
    program = use_program(gl, fragment="uniform float red; void main() { gl_FragColor = vec4(red, 0, 0, 1); }")
    for _ in range(3):
        glUniform1f(glGetUniformLocation(program, "red"), 0.5)
        glUniform1f(glGetUniformLocation(program, "red"), 1)
        square(gl)
    assert at(canvas) == RED and canvas.stats.draw_calls == 1


MATRIX = np.arange(16.0).reshape(4, 4)
MATRICES = {
    "flat list": MATRIX.ravel().tolist(),
    "nested lists": MATRIX.tolist(),
    "doubles": MATRIX,
    "column-major singles": np.asfortranarray(MATRIX, np.float32),
    "integers": MATRIX.astype(int).ravel(),
    "ctypes": (ctypes.c_float * 16)(*range(16)),
    "glm": glm.mat4(*range(16)),
}


@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_a_matrix_may_come_in_any_form(canvas, matrix):
    glLoadMatrixf(matrix)
    np.testing.assert_array_equal(glGetFloatv(GL_MODELVIEW_MATRIX), MATRIX)
    glMultTransposeMatrixd(matrix)
    np.testing.assert_array_equal(glGetFloatv(GL_MODELVIEW_MATRIX), MATRIX.T @ MATRIX)


@judged_by_llvmpipe
def test_point_sizes_share_a_draw_call(both):
    for step in range(8):
        both.glPointSize(1 + step)
        both.glBegin(GL_POINTS)
        both.glVertex2f(step / 4.5 - 0.87, 0.11)
        both.glEnd()
    both.assert_same_picture()
    assert both.canvas.stats.draw_calls == 1


def test_point_sizes_reach_a_program(both):
    use_program(both, "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color; }")
    for step in range(3):
        both.glPointSize(3 + 4 * step)
        both.glBegin(GL_POINTS)
        both.glVertex2f(step / 2 - 0.49, 0.11)
        both.glEnd()
    both.assert_same_picture()


def test_a_changed_texture_shows_while_others_stay_bound(canvas):
    for name, color in ((1, RED), (2, GREEN), (1, BLUE)):
        glBindTexture(GL_TEXTURE_2D, name)
        texture(gl, [[color]], GL_RGB if color == BLUE else GL_ALPHA)
        square(gl)
    assert at(canvas) == BLUE


def test_the_current_coordinates_are_those_of_the_active_unit(canvas):
    for unit in (GL_TEXTURE1, GL_TEXTURE0, GL_TEXTURE1, GL_TEXTURE1, GL_TEXTURE0):
        glActiveTexture(unit)
        glMultiTexCoord2f(unit, unit, 0.5)
        assert glGetIntegerv(GL_ACTIVE_TEXTURE) == glGetFloatv(GL_CURRENT_TEXTURE_COORDS)[0] == unit
