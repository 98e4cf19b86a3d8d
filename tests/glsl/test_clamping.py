"""GL_CLAMP blends the edge texel with the border colour under a program's own lookups too."""

import numpy as np
import pytest
from scenes import *
from softpipe import not_on_softpipe

import immediate.gl as gl

PLACE = "gl_TexCoord[0]"
SHADERS = {
    "plain": f"void main() {{ gl_FragColor = texture2D(image, {PLACE}.st); }}",
    "projective": f"void main() {{ gl_FragColor = texture2DProj(image, {PLACE} * 2.0); }}",
    "with a bias": f"void main() {{ gl_FragColor = texture2D(image, {PLACE}.st, 0.0); }}",
    "nested": f"void main() {{ gl_FragColor = texture2D(image, 2.0 * texture2D(image, {PLACE}.st).rg); }}",
    "in a function": "vec4 fetch(sampler2D image, vec2 place) { return texture2D(image, place); }"
    f"void main() {{ gl_FragColor = fetch(image, {PLACE}.st); }}",
    "in a macro": f"#define FETCH(from) texture2D(from, {PLACE}.st)\nvoid main() {{ gl_FragColor = FETCH(image); }}",
    "by another name": f"#define FETCH texture2D\nvoid main() {{ gl_FragColor = FETCH(image, {PLACE}.st); }}",
}


def bordered(gl, wraps=(GL_CLAMP, GL_CLAMP), target=GL_TEXTURE_2D, name=1):
    gl.glBindTexture(target, name)
    gl.glTexImage2D(target, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(4, 4, 4, seed=name))
    gl.glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, (0, 0, 1, 1))
    for parameter, value in zip((GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T), wraps, strict=True):
        gl.glTexParameteri(target, parameter, value)
    gl.glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR)


@pytest.mark.parametrize("shader", SHADERS)
def test_each_form_of_lookup_is_clamped(both, shader):
    bordered(both)
    use_program(both, fragment=f"uniform sampler2D image;\n{SHADERS[shader]}")
    square(both, start=-0.5, end=1.5)
    both.assert_same_picture()


@pytest.mark.parametrize("wraps", [(GL_CLAMP, GL_REPEAT), (GL_CLAMP_TO_BORDER, GL_CLAMP)])
def test_each_axis_and_each_sampler_has_its_own_wrap_and_follows_changes(both, wraps):
    fragment = f"""uniform sampler2D one, other;
        void main() {{ gl_FragColor = vec4(texture2D(one, {PLACE}.st).rb, texture2D(other, {PLACE}.st).b, 1); }}"""
    program = use_program(both, fragment=fragment)
    bordered(both, wraps)
    both.glActiveTexture(GL_TEXTURE1)
    bordered(both, (GL_REPEAT, GL_REPEAT), name=2)
    both.set_uniform(program, "other", "glUniform1i", 1)
    square(both, -1, 0, start=-0.5, end=1.5)
    both.set_uniform(program, "other", "glUniform1i", 0)
    both.set_uniform(program, "one", "glUniform1i", 1)
    square(both, 0, 1, start=-0.5, end=1.5)
    both.assert_same_picture()


@not_on_softpipe("does not blend a rectangle's edges with its border")
def test_a_rectangle_is_clamped_to_its_size(both):
    bordered(both, target=GL_TEXTURE_RECTANGLE)
    use_program(
        both,
        fragment=f"uniform sampler2DRect image; void main() {{ gl_FragColor = texture2DRect(image, {PLACE}.st); }}",
    )
    square(both, start=-2, end=6)
    both.assert_same_picture()


def test_a_vertex_shaders_lookup_is_clamped(canvas):
    bordered(gl)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes([200, 0, 1, 255]))
    vertex = """uniform sampler2D image;
        void main() { gl_Position = gl_Vertex; gl_FrontColor = texture2DLod(image, vec2(3.0, 0.5), 0.0); }"""
    use_program(gl, vertex)
    square(gl)
    assert at(canvas) == pytest.approx((100, 0, 128, 255), abs=1)


def test_the_clamp_leaves_the_level_of_detail_alone(canvas):
    bordered(gl)
    for level, side in enumerate((4, 2, 1)):
        texels = np.full((side, side, 4), (200 * (level == 2), 0, 0, 255), np.uint8)
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST)
    use_program(gl, fragment=f"uniform sampler2D image; {SHADERS['plain']}")
    square(gl, start=2, end=200)
    assert at(canvas)[:3] == pytest.approx((50, 0, 191), abs=1)


def test_samplers_that_are_handed_on_and_disagree_clamp_to_the_edge(canvas):
    fragment = """uniform sampler2D one, other;
        float red(sampler2D image) { return texture2D(image, vec2(1.5, 0.5)).r; }
        void main() { gl_FragColor = vec4(red(one), red(other), 0, 1); }"""
    glUniform1i(glGetUniformLocation(use_program(gl, fragment=fragment), "other"), 1)
    for unit, wrap in enumerate((GL_CLAMP, GL_REPEAT)):
        glActiveTexture(GL_TEXTURE0 + unit)
        bordered(gl, (wrap, wrap), name=1 + unit)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RED, 3, 1, 0, GL_RED, GL_UNSIGNED_BYTE, bytes([10, 100, 200, 0]))
    square(gl)
    assert at(canvas) == (200, 100, 0, 255)
