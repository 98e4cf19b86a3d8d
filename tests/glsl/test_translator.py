import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scenes import *

import immediate.gl as gl
from immediate.glsl.tokens import tokenize
from immediate.glsl.translator import translate

GREEN_MAIN = "void main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }"


def log_of(source, stage=GL_FRAGMENT_SHADER):
    shader = glCreateShader(stage)
    glShaderSource(shader, source)
    glCompileShader(shader)
    assert not glGetShaderiv(shader, GL_COMPILE_STATUS)
    return glGetShaderInfoLog(shader).decode()


@pytest.mark.parametrize(
    "source",
    [
        *(f"#version {version}\n{GREEN_MAIN}" for version in ("110", "120", "130", "140", "150 compatibility")),
        f"\ufeff// caf\xe9 gl_Vertex\r\n  #  version 330 compatibility\r\n{GREEN_MAIN}",
        f"#ifdef GL_ES\nprecision mediump float;\n#endif\n#extension GL_ARB_draw_buffers : require\n{GREEN_MAIN}",
        "#if 1\n#extension all : warn\n#endif\nvoid main() { gl_FragColor = vec4(0, gl_Fog.end, 0, 1); }",
        "#if __VERSION__ == 110 && defined(GL_ARB_texture_rectangle)\n" + GREEN_MAIN + "\n#endif",
        "float flat, smooth = 1.0; float round(float x) { return x; } mat2 inverse(mat2 m) { return m; }\n"
        "void main() { gl_FragColor = vec4(0.0, round(smooth), 0.0, inverse(mat2(1.0))[0][0]); }",
        "varying vec4 gl_TexCoord[2];\n#define RESULT gl_FragColor\n"
        "void main() { for (int i = 0; i < 2; i++) RESULT = gl_TexCoord[i].zwzw; }",
        "vec4 ambient(gl_LightSourceParameters light) { return light.ambient; }\n"
        "void main() { gl_FragColor = ambient(gl_LightSource[gl_MaxLights - 1]).rara; }",
        "#version 120\nvec4 unused(vec2, sampler2D, mat2x3, float);" + GREEN_MAIN,
        "varying vec3 unfed; void main() { gl_FragColor = vec4(0, 1, 0, 1); if (gl_Color.a < 0.0) discard; }",
    ],
)
def test_old_source_compiles_and_runs(canvas, source):
    use_program(gl, fragment=source)
    square(gl)
    assert at(canvas) == GREEN


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("", 3),
        ("#version 120\n", 4),
        ("#version 120\n/* a\nb */\n#extension GL_ARB_absent : warn\n", 7),
        ("#line 20\n", 23),
    ],
)
def test_errors_keep_the_users_lines_and_names(canvas, head, line):
    log = log_of(head + "varying vec4 gl_TexCoord[1];\nvoid main() {\n gl_Fog = gl_Fog; }")
    assert re.search(rf"0:{line}\(\d+\): error", log) and "gl_Fog" in log and "im_" not in log


def test_a_correct_shader_has_an_empty_log(canvas):
    [shader] = glGetAttachedShaders(
        use_program(gl, fragment="void main() { gl_FragColor = gl_Color + gl_TexCoord[0]; }")
    )
    assert glGetShaderInfoLog(shader) == b""


def test_a_built_in_of_the_other_stage_is_an_error(canvas):
    assert "gl_Vertex" in log_of("void main() { gl_FragColor = gl_Vertex; }")
    assert "gl_FragColor" in log_of("void main() { gl_FragColor = gl_Vertex; }", GL_VERTEX_SHADER)


PIECES = (
    "# version extension line if endif 120 varying in out layout gl_TexCoord shadow2D main a ( ) [ ] { } ; , = /* // \n"
)


@given(st.lists(st.sampled_from(PIECES.split(" ")), max_size=25).map(" ".join))
def test_any_source_is_translated_with_all_of_its_lines(source):
    assert str(tokenize(source)) == source
    for stage in (GL_VERTEX_SHADER, GL_FRAGMENT_SHADER):
        assert translate(source, stage).text.count("\n") > source.count("\n")
