import re
import shutil
import subprocess

import pytest

from immediate.errors import BuildError
from immediate.generated import constants as gl
from immediate.glsl.embedded import initial_values_shader, lower, lower_alone

VERTEX, FRAGMENT = gl.GL_VERTEX_SHADER, gl.GL_FRAGMENT_SHADER
MAIN = "void main() {}"
NAMES = (
    "struct S { float a; vec2 b[2]; }; uniform float f; uniform int i; uniform uint u; uniform vec3 v; uniform ivec3 n;"
    "uniform mat3x2 m; uniform S s; uniform sampler1D row; uniform sampler1DShadow depths; uniform isampler2DRect box;"
    "uniform sampler2D images[2];"
)


def shaders(stage, *texts):
    return [(stage, f"#version 330 core\n#line 1\n{text}") for text in texts]


def within_main(statements, before=""):
    return shaders(VERTEX, MAIN) + shaders(FRAGMENT, f"{NAMES} {before} void main() {{ {statements} }}")


def flattened(sources):
    """Without spaces and #line, and with T for the name of each temporary."""
    return re.sub(r"\s", "", re.sub(r"im_Temporary\w+", "T", re.sub("#line.*", "", "".join(t for _, t in sources))))


# By name: a program, and a part of what it becomes.
CASES = {
    "arithmetic": (within_main("vec3 x = v * 2 + n;"), "v * float(2) + vec3(n)"),
    "precedence": (within_main("float x = 1 / 2 + f * -i;"), "float(1 / 2) + f * float(-i)"),
    "matrix product": (within_main("vec2 x = m * n + ivec2(1);"), "m * vec3(n) + vec2(ivec2(1))"),
    "comparison": (within_main("bool x = u < f || i == 1;"), "float(u) < f || i == 1"),
    "selection": (within_main("float x = i > 0 ? 1 : i < 0 ? f : 2;"), "? float(1) : i < 0 ? f : float(2)"),
    "assignment": (within_main("vec3 x; int y; x *= y = 2;"), "x *= float(y = 2)"),
    "return": (within_main("g();", "float g() { return i, 1; }"), "return float((i, 1))"),
    "constructors": (
        within_main("S x = S(1, vec2[](n.xy, v.xy));"),
        "S(float(1), vec2[](vec2(n.xy), v.xy))",
    ),
    "members": (within_main("float x = s.b[1].x + s.b.length();"), "+ float(s.b.length())"),
    "built-in": (within_main("clamp(v, 0, 1); max(i, 1); pow(2, i);"), "float(1)); max(i, 1); pow(float(2), float(i))"),
    "overloads": (within_main("g(1); g(u);", "void g(int x) {} void g(float x) {}"), "g(1); g(float(u));"),
    "out parameter": (
        within_main("float x; float y = g(x);", "int g(out int x) { x = 1; return 2; }"),
        "float((T = g(T), x = float(T), T))",
    ),
    "indexed out parameter": (
        within_main("S x; int y; g(x.b[y].x, y);", "void g(out int x, out int y) { x = y = 1; }"),
        "(T = int((y)), g(T, y), x.b[T].x = float(T))",
    ),
    "scopes": (
        within_main("for (int f = 0; f < 1; f++) { float f = 1; } f + 1;"),
        "f < 1; f++) {{ float f = float(1); }} f + float(1)",
    ),
    "dangling else": (within_main("if (true) int f; else f + 1;"), "else f + float(1)"),
    "struct selection": (within_main("S x = i > 0 ? s : s;"), "(i > 0 ? (T = (s), true) : (T = (s), true), T)"),
    "constant sequence": (within_main("const int x = (1, 2); float y[x];"), "x = (2)"),
    "varying constant": (within_main("const float x = f;"), "{ float x = f;"),
    "global initialiser": (within_main("x;", "float x = f;"), "{ x = f; }"),
    "uniform initialiser": (within_main("x;", "uniform float x[] = float[](1, 2);"), "uniform float x[2];"),
    "unsized": (within_main("float x[], y[]; x[ivec2(1, 2).y * 2] = y[0];"), "float x[5], y[1];"),
    "redeclared": (within_main("float x[]; x[0] = f; float x[3]; x[i];"), "float x[3]; x[0]"),
    "last label": (within_main("switch (i) { case 1: }"), "case 1: break; }"),
    "precision": (within_main("lowp float x;", "precision mediump float;"), "{ float x; }"),
    "reserved": (within_main("float sample = 1.0;"), "float im_Word_sample"),
    "own built-in": (within_main("sin(true); sin(1);", "void sin(bool x) {}"), "im_Word_sin(true); sin(float(1))"),
    "noise": (within_main("const vec2 x = noise2(1.0); noise1(f);"), "x = vec2(0.0); ((f), float(0.0))"),
    "limit": (within_main("float x[gl_MaxVaryingComponents];"), "[(gl_MaxFragmentInputVectors * 4)]"),
    "row": (within_main("textureOffset(row, 1, 2, f);"), "(row, vec2(float(1), 0.5), ivec2(2, 0), f)"),
    "row gradients": (within_main("textureProjGrad(row, v.xy, f, f);"), "im_Row(v.xy), vec2(f, 0.0), vec2(f, 0.0))"),
    "row shadow": (within_main("texture(depths, v);"), "texture(depths, im_Row(v))"),
    "row size": (within_main("texelFetch(row, textureSize(row, 0), 1);"), "ivec2(textureSize(row, 0).x, 0), 1)"),
    "rectangle": (within_main("textureProj(box, v);"), "/ vec2(textureSize(box, 0)), 1.0))"),
    "rectangle texel": (
        within_main("texelFetchOffset(box, textureSize(box), ivec2(1));"),
        "(box, textureSize(box, 0), 0, ivec2(1))",
    ),
    "sampler overloads": (
        within_main("g(row); g(images[0]);", "void g(sampler1D x) {} void g(sampler2D x) {}"),
        "im_Word_g_sampler1D(row); g(images[0])",
    ),
    "sampler index": (
        within_main("texture(images[i], v.xy);"),
        "(T = int((i)), T == 0 ? texture(images[0], v.xy) : texture(images[1], v.xy))",
    ),
    "output index": (within_main("x[i] = vec4(f);", "out vec4 x[2];"), "x = im_Indexed_x;"),
    "unwritten input": (within_main("x;", "invariant in vec4 x;"), "; vec4 x;"),
    "clip distance": (
        shaders(VERTEX, "out float gl_ClipDistance[2]; void main() { gl_ClipDistance[1] = 1; }"),
        "im_ClipDistance[1] = float(1)",
    ),
    "qualifiers": (
        shaders(VERTEX, "centroid out float x; out int y; invariant x; void main() { x = y = 1; }")
        + shaders(FRAGMENT, "in centroid invariant float x; void main() { x; }"),
        "invariant centroid out float x; flat out int y;",
    ),
    "nested varying": (
        shaders(VERTEX, "struct P { float a[2]; }; out P p[2]; void main() { p[1].a[0] = 1.0; }")
        + shaders(FRAGMENT, "struct P { float a[2]; }; in P p[2]; void main() { p[1]; }"),
        "p[1].a = im_Carried1_p; im_Program();",
    ),
    "locations": (
        shaders(VERTEX, "layout(location = 1) out float x; void main() { x = 1.0; }")
        + shaders(FRAGMENT, "layout(location = 1) in float y; void main() { y; }"),
        "y = im_Carried0_x;",
    ),
    "repeats": (
        shaders(
            VERTEX,
            "struct P { int a; }; uniform B { P p; }; float x[]; void g(const P); void main() { x[1]; g(p); }",
            "struct P { int a; }; uniform B { P p; }; float x[]; void g(P q) { x[2]; }",
        ),
        "float x[3]; void g(P q);",
    ),
    "length across stages": (
        shaders(VERTEX, "uniform float x[]; void main() { x[0]; }")
        + shaders(FRAGMENT, "uniform float x[4]; void main() { x[0]; }"),
        "uniform float x[4]; void main() { x[0]; } #version",
    ),
    "clashes": (
        shaders(
            VERTEX,
            "struct P { int a; }; const int N = 1; float h; void g(); void main() { g(); }",
            "struct P { bool b; }; const int N = 2; void h() {} void g() { h(); P(true).b; N; }",
        ),
        "im_Word_h_function(); im_Word_P_1(true).b; im_Word_N_1;",
    ),
    "default layout": (
        shaders(VERTEX, "layout(row_major) uniform; uniform A { mat2 a; };", "uniform B { mat2 b; };" + MAIN),
        "layout(row_major) uniform A { mat2 a; }; uniform B",
    ),
    "idle call": (shaders(VERTEX, "void g(); void h() { g(); } int x;" + MAIN), "; int x; void main()"),
}


@pytest.fixture
def validate(tmp_path):
    if not shutil.which("glslangValidator"):
        pytest.skip("needs glslangValidator, from Debian's glslang-tools")

    def run(sources):
        paths = [tmp_path / ("shader.vert" if stage == VERTEX else "shader.frag") for stage, _ in sources]
        for path, (_, text) in zip(paths, sources, strict=True):
            path.write_text(text)
        done = subprocess.run(["glslangValidator", "-l", *paths], capture_output=True, text=True)
        return done.stdout if done.returncode else ""

    return run


@pytest.mark.parametrize("name", CASES)
def test_what_es_lacks_is_rewritten(name):
    sources, expected = CASES[name]
    assert expected.replace(" ", "") in flattened(lower(sources).sources)


@pytest.mark.parametrize("name", CASES)
def test_the_reference_compiler_links_the_result(name, validate):
    assert validate(lower(CASES[name][0]).sources) == ""


def test_an_error_that_is_left_to_the_driver_keeps_its_line(validate):
    sources = shaders(VERTEX, "\n\nvoid g() {}", "#define ONE \\\n1\nvoid main() {\n\n  bool x = ONE;\n}")
    assert "ERROR: 0:5:" in validate(lower(sources).sources)


def test_a_shader_alone_needs_neither_main_nor_its_functions(validate):
    [source] = shaders(FRAGMENT, "out vec4 a, b; vec2 g(float[2]); void h() { a.xy = g(float[](1, 2)); }")
    assert validate([lower_alone(source)]) == ""


def test_outputs_take_their_own_location_then_the_bound_one_then_a_free_one():
    sources = within_main("", "out vec4 a, b[2]; layout(location = 0) out vec4 c;")
    text = flattened(lower(sources, {"b": (1, 0), "c": (5, 0)}).sources)
    assert re.findall(r"location=(\d)\)outvec4(\w)", text) == [("3", "a"), ("1", "b"), ("0", "c")]
    with pytest.raises(BuildError, match="lacks a second source for blending"):
        lower(sources, {"a": (0, 1)})


def test_respelled_samplers_and_initialised_uniforms_are_reported():
    lowered = lower(within_main("", "struct P { sampler2DRectShadow t[2]; }; uniform P p[2]; uniform int x = 1;"))
    assert lowered.initialised == {"x"}
    assert lowered.samplers == {
        "row": gl.GL_SAMPLER_1D,
        "depths": gl.GL_SAMPLER_1D_SHADOW,
        "box": gl.GL_INT_SAMPLER_2D_RECT,
        "p.t": gl.GL_SAMPLER_2D_RECT_SHADOW,
    }


def test_initial_values_use_each_shaders_own_constants(validate):
    sources = shaders(VERTEX, "const int N = 1; uniform mat2 a = mat2(N);")
    sources += shaders(FRAGMENT, "const bool N = true; struct P { bool b; }; uniform P p = P(N);")
    program = initial_values_shader(sources, [("p.b", gl.GL_BOOL), ("a[1]", gl.GL_FLOAT_VEC2)])
    assert "(gl_VertexID==1)im_Value=uvec4(floatBitsToUint(a[1]),0u,0u)" in flattened(program)
    assert validate(program) == ""


@pytest.mark.parametrize(
    ("sources", "log"),
    [
        (shaders(VERTEX, "void g() {}"), "has the function 'main'"),
        (shaders(VERTEX, MAIN, "\n" + MAIN), "0:2: error: the function 'main' is defined twice"),
        (shaders(VERTEX, "void g(); void main() { g(); }"), "'g' is called, but no shader defines it"),
        (shaders(VERTEX, "float x;", "int x;" + MAIN), "'x' is declared as float and as int"),
        (shaders(VERTEX, "int x = 1;", "int x = 2;" + MAIN), "'x' has different initialisers"),
        (shaders(VERTEX, "float x[]; void main() { x[2]; }", "float x[2];"), "too short for an index"),
        (shaders(VERTEX, "float x;", "void main() { x; }"), "'x' is undeclared"),
        (shaders(VERTEX, "void main() {\n1 + ; }"), "0:2: error: syntax error at ';'"),
        (shaders(VERTEX, "uniform sampler2D row; void main() { row; }") + within_main("row;")[1:], "uniform 'row'"),
        (shaders(gl.GL_GEOMETRY_SHADER, MAIN), "OpenGL ES, which lacks geometry shaders"),
        (within_main("", "layout(origin_upper_left) in vec4 gl_FragCoord;"), "lacks layout(origin_upper_left)"),
        (within_main("", "uniform samplerBuffer x;"), "lacks buffer textures"),
        (within_main("", "uniform usampler2DMS x;"), "lacks multisample textures"),
        (within_main("", "uniform sampler1DArray x;"), "lacks 1D array textures"),
        (within_main("", "noperspective in float x;"), "lacks noperspective"),
        (within_main("", "in B { float x; };"), "lacks in and out blocks"),
        (within_main("gl_PrimitiveID;"), "lacks gl_PrimitiveID"),
        (within_main("texture(images[i], " * 40 + "v.xy" + ").xy" * 40 + ";"), "exceeds the limit"),
    ],
)
def test_a_refusal_says_why(sources, log):
    with pytest.raises(BuildError) as raised:
        lower(sources)
    assert log in str(raised.value)


@pytest.mark.parametrize(
    ("opening", "closing"), [("-(", ")"), ("sin(", ")"), ("SAME(", ")"), ("{", ";}"), ("if (true) f; else ", "")]
)
def test_deep_nesting_needs_no_deep_stack(opening, closing):
    depth = 700 if opening == "SAME(" else 3000
    sources = within_main(f"{opening * depth}f + 1{closing * depth};", "\n#define SAME(x) x\n")
    assert "f+float(1)" in flattened(lower(sources).sources)


def test_text_that_stops_anywhere_raises_only_build_errors():
    text = "".join(text for _, text in CASES["constructors"][0][1:]) + "void g() { do for (;;) if (true) ; while (i); }"
    refused = 0
    for end in range(len(text)):
        try:
            lower_alone((FRAGMENT, text[:end]))
        except BuildError:
            refused += 1
    assert refused > len(text) / 2
