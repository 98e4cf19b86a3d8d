import pytest

from immediate.strict.shaders import shader_faults


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("void main() {}", "no #version"),
        ("// old\n#version 130\nvoid main() {}", "#version 130 is not"),
        ("#version 330 compatibility\nvoid main() {}", "330 compatibility is not"),
        (
            "#version 150\nvarying vec2 at;\nvec4 f() { return\ntexture2D(s, at); }",
            "varying (line 2), texture2D (line 4)",
        ),
        (
            "#version 330\n#define OUT gl_FragColor\nvoid main() { OUT = gl_Fog.color; }",
            "gl_FragColor (line 3), gl_Fog",
        ),
        ("#version 330\n#if\nattribute vec4 broken;", "attribute (line 3)"),
    ],
)
def test_old_glsl_is_named_with_its_line(source, words):
    assert words in " ".join(shader_faults(source))


@pytest.mark.parametrize(
    "body",
    [
        "// attribute\nvoid main() { gl_Position = gl_in[0].gl_Position * gl_PrimitiveID * gl_DepthRange.far; }",
        "#if __VERSION__ < 130\nvarying vec2 at;\n#endif",
        "#define varying in\n#define texture2D texture\nvarying vec2 at; vec4 f() { return texture2D(s, at); }",
        "uniform sampler2D texture2D; vec4 f() { return texture(texture2D, gl_PointCoord); }",
        "#extension GL_ARB_gpu_shader5 : require\n#if 0\ngl_Vertex\n#endif",
    ],
)
def test_only_what_the_compiler_would_see_counts(body):
    assert shader_faults(f"#version 330 core\n{body}") == ()
