import pytest
from scenes import *

import immediate.gl as gl
from immediate.glsl.translator import translate

SHADER4 = "#version 120\n#extension GL_EXT_gpu_shader4 : require\n"
AT = "gl_TexCoord[0]"


def mipmapped(gl):
    for level in range(4):
        side = 8 >> level
        gl.glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise(side, side, 4))
    gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST)
    gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)


@pytest.mark.parametrize(
    ("extension", "color"),
    [
        ("ARB_shader_texture_lod", f"texture2DLod(image, {AT}.st, 1.0)"),
        ("ARB_shader_texture_lod", f"texture2DProjGradARB(image, {AT}, vec2(0.5, 0), vec2(0, 0.5))"),
        ("EXT_gpu_shader4", f"texelFetch2D(image, ivec2({AT}.st * vec2(textureSize2D(image, 1))), 1)"),
        ("EXT_gpu_shader4", f"texelFetch2DOffset(image, ivec2({AT}.st * 4.0), 0, ivec2(1, 2))"),
        ("EXT_gpu_shader4", f"texture2DOffset(image, {AT}.st, ivec2(3, -1))"),
        ("EXT_gpu_shader4", f"texture2DProjLodOffset(image, {AT}, 1.0, ivec2(1))"),
        ("EXT_gpu_shader4", f"texture2DGrad(image, {AT}.st, vec2(0.25, 0), vec2(0, 0.25))"),
        ("EXT_gpu_shader4", f"vec4(truncate({AT}.st * 4.0) / 4.0, float((unsigned int({AT}.s * 8.0) ^ 5u) % 3u), 1)"),
    ],
)
def test_the_functions_of_an_extension_match_mesa(both, extension, color):
    head = f"#version 120\n#extension GL_{extension} : require\n#if GL_{extension} == 1\n"
    mipmapped(both)
    use_program(both, fragment=f"{head}uniform sampler2D image; void main() {{ gl_FragColor = {color}; }}\n#endif")
    square(both)
    both.assert_same_picture()


def test_shader4_has_integer_varyings_and_outputs_of_its_own(canvas):
    shared = "flat varying unsigned int bits; centroid noperspective varying float half_way;"
    vertex = f"{SHADER4}{shared} void main() {{ gl_Position = gl_Vertex; bits = 3u << 4; half_way = 1.0; }}"
    main = "varying out vec4 result; void main() { result = vec4(bits / 255.0, half_way, 0, 1); }"
    use_program(gl, vertex, SHADER4 + shared + main)
    square(gl)
    assert at(canvas) == (48, 255, 0, 255)


def test_the_words_of_shader4_are_ordinary_without_it():
    source = "float truncate(float x) { return x; } void main() { gl_FragColor = vec4(truncate(1.0)); }"
    assert "vec4(truncate(1.0))" in translate(source, GL_FRAGMENT_SHADER).text


@pytest.mark.parametrize("test", ["#ifndef {}", "#if !defined({})", "#ifdef {}\n#else", "#if {}\n#elif 1"])
def test_a_stand_in_for_older_drivers_does_not_hide_the_extensions_function(canvas, test):
    stand_in = test.format("GL_EXT_gpu_shader4") + "\n#define textureSize2D(image, level) ivec2(0)\n#endif\n"
    mipmapped(gl)
    main = "uniform sampler2D image; void main() { gl_FragColor = vec4(0, textureSize2D(image, 3).x, 0, 1); }"
    use_program(gl, fragment=SHADER4 + stand_in + main)
    square(gl)
    assert at(canvas) == GREEN


@pytest.mark.parametrize("version", ["100", "300 es"])
def test_an_embedded_shader_has_its_own_macros_and_constants(canvas, version):
    result = "#define result gl_FragColor\ninvariant gl_FragData;" if version == "100" else "out vec4 result;"
    vectors = glGetIntegerv(GL_MAX_FRAGMENT_UNIFORM_VECTORS)
    source = f"""#version {version}
    #if GL_ES == 1 && defined(__VERSION__) && __VERSION__ == {version[:3]} && GL_FRAGMENT_PRECISION_HIGH
    precision highp float;
    {result}
    void main() {{ result = vec4(0, gl_MaxFragmentUniformVectors == {vectors}, 0, 1); }}
    #endif"""
    use_program(gl, fragment=source)
    square(gl)
    assert at(canvas) == GREEN


def test_an_embedded_vertex_shader_need_not_write_the_position(canvas):
    program = use_program(gl, "#version 100\nvoid main() {}", "#version 100\nvoid main() { gl_FragColor = vec4(1); }")
    assert glGetProgramiv(program, GL_LINK_STATUS)
