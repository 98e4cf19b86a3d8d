import numpy as np
import pytest
from modern_scenes import *
from scenes import *
from softpipe import judged_by_llvmpipe, not_on_softpipe
from systems import needs_linux

import immediate
import immediate.gl as gl

PASSING = VERTEX.replace("tint", "given")
KINDS = {
    GL_POINTS: "points",
    GL_LINE_LOOP: "lines",
    GL_TRIANGLE_STRIP: "triangles",
    GL_LINES_ADJACENCY: "lines_adjacency",
    GL_LINE_STRIP_ADJACENCY: "lines_adjacency",
    GL_TRIANGLES_ADJACENCY: "triangles_adjacency",
    GL_TRIANGLE_STRIP_ADJACENCY: "triangles_adjacency",
}


def markers(kind):
    """Return a geometry shader that marks each vertex that it is given, in a way that shows their order."""
    return f"""{CORE}layout({kind}) in; layout(triangle_strip, max_vertices = 18) out; in vec3 given[]; out vec3 tint;
        void main() {{ for (int n = 0; n < gl_in.length(); n++) {{
            for (int corner = 0; corner < 3; corner++) {{
                gl_Position = gl_in[n].gl_Position * vec4(vec3(1 - 0.13 * n), 1);
                gl_Position.xy += 0.2 * vec2(corner & 1, corner / 2);
                tint = given[n]; EmitVertex();
            }}
            EndPrimitive(); }} }}"""


@pytest.mark.parametrize("mode", KINDS)
def test_a_geometry_shader_gets_each_primitives_vertices_in_order(both, mode):
    program = use_program(both, PASSING, FRAGMENT, geometry=markers(KINDS[mode]))
    ring(both)
    old_square(both, -0.9, -0.3)
    both.glDrawArrays(mode, 0, 9)
    old_square(both, 0.3, 0.6)
    both.glViewport(16, 16, 32, 32)
    both.glVertexAttrib3f(1, 1, 0, 1)
    primitive(both, mode)
    both.assert_same_picture()
    for name in (GL_GEOMETRY_INPUT_TYPE, GL_GEOMETRY_OUTPUT_TYPE, GL_GEOMETRY_VERTICES_OUT):
        assert_same_output(both, "glGetProgramiv", program, name)
    assert_same_errors(both, ("glDrawArrays", GL_POINTS if mode else GL_LINES, 0, 4))


def test_a_geometry_shader_can_use_the_old_built_ins_before_the_fixed_fragment_stage(both):
    head = "#version 150 compatibility\n"
    vertex = head + "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color; gl_TexCoord[0] = gl_Vertex; }"
    geometry = f"""{head}layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        void main() {{ for (int n = 0; n < 3; n++) {{
            gl_Position = gl_ModelViewProjectionMatrix * gl_in[n].gl_Position;
            gl_FrontColor = gl_in[n].gl_FrontColor.bgra;
            gl_TexCoord[0] = gl_in[n].gl_TexCoord[0]; EmitVertex(); }} }}"""
    texture(both)
    camera(both)
    use_program(both, vertex, geometry=geometry)
    primitive(both, GL_TRIANGLE_FAN)
    both.assert_same_picture(reach=1)


def test_a_geometry_shader_chooses_the_layer(both):
    geometry = markers("points").replace("tint = given[n];", "tint = given[n]; gl_Layer = gl_PrimitiveIDIn % 2;")
    both.glBindTexture(GL_TEXTURE_2D_ARRAY, name := both.glGenTextures(1))
    both.glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, 64, 64, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, None)
    both.glBindFramebuffer(GL_FRAMEBUFFER, both.glGenFramebuffers(1))
    both.glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, 0)
    query = ("glGetFramebufferAttachmentParameteriv", GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0)
    assert assert_same_output(both, *query, GL_FRAMEBUFFER_ATTACHMENT_LAYERED)[0]
    both.glClear(GL_COLOR_BUFFER_BIT)
    use_program(both, PASSING, FRAGMENT, geometry=geometry)
    ring(both)
    both.glDrawArrays(GL_POINTS, 0, 9)
    read = ("glGetTexImage", GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, GL_UNSIGNED_BYTE)
    assert assert_same_output(both, *read, dtype="u1", count=(2, 64, 64, 4))[1].any()


@pytest.mark.parametrize("version", ["130", "140", "150", "150 compatibility", "330", "330 core", "300 es"])
def test_each_version_draws_beside_the_fixed_stages(both, version):
    head = f"#version {version}\nprecision highp float;\n"
    vertex = """in vec2 place; in vec3 hue; out vec3 tint; uniform mat4 projection;
        void main() { gl_Position = projection * vec4(place, 0, 1); tint = hue; }"""
    fragment = FRAGMENT.replace(CORE, head).replace("tint, 1", "tint * texture(image, tint.xy).rgb, 1")
    fragment = fragment.replace("in vec3", "uniform sampler2D image; in vec3")
    program = use_program(both, head + vertex, fragment, {0: "place", 1: "hue"})
    both.set_uniform(program, "projection", "glUniformMatrix4fv", 1, False, np.diag([0.9, -1, 1, 1]).astype("f4"))
    ring(both)
    texture(both, filter=GL_LINEAR)
    old_square(both, -0.9, 0.2)
    both.glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    old_square(both, 0.1, 0.9)
    both.assert_same_picture()


@pytest.mark.parametrize("version", ["400", "410 core", "430 compatibility", "450", "460 core"])
def test_a_version_newer_than_the_driver_is_tried_as_the_drivers(canvas, version):
    use_program(gl, *(source.replace("330 core", version) for source in (VERTEX, FRAGMENT)))
    ring(gl)
    glDisableVertexAttribArray(1)
    glVertexAttrib3f(1, 0, 1, 0)
    glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    assert at(canvas) == GREEN


def test_a_newer_shader_may_give_locations_and_bindings(canvas):
    vertex = f"""#version 450 core\n{INPUTS} layout(location = 2) out vec3 sent;
        layout(location = 7) uniform float size;
        void main() {{ gl_Position = vec4(place * size, 0, 1); sent = vec3(1); }}"""
    fragment = """#version 450 core\nlayout(location = 2) in vec3 taken; layout(binding = 3) uniform sampler2D image;
        layout(std140, binding = 5) uniform Block { vec4 added; }; layout(location = 0) out vec4 result;
        void main() { result = texture(image, taken.xy) * taken.z + added; }"""
    use_program(gl, vertex, fragment)
    glUniform1f(7, 1)
    glActiveTexture(GL_TEXTURE3)
    texture(gl, [[GREEN]])
    glBindBufferBase(GL_UNIFORM_BUFFER, 5, buffer(gl, GL_UNIFORM_BUFFER, np.array([1, 0, 0, 0], "f4")))
    ring(gl)
    glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    assert at(canvas) == (255, 255, 0, 255)
    glClear(GL_COLOR_BUFFER_BIT)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    glDrawArrays(GL_TRIANGLE_FAN, 0, 9)
    assert {tuple(pixel) for pixel in canvas.read().reshape(-1, 4).tolist()} == {NOTHING, (255, 255, 0, 255)}


@needs_linux("Mesa's settings")
def test_the_log_says_when_a_shader_needs_more_than_the_driver_has(canvas):
    glShaderSource(shader := glCreateShader(GL_FRAGMENT_SHADER), "#version 460\n\nvoid main() { dvec2 wide; }")
    glCompileShader(shader)
    assert not glGetShaderiv(shader, GL_COMPILE_STATUS)
    log = glGetShaderInfoLog(shader).decode()
    assert "0:3(" in log
    assert "#version 460 was compiled as 330" in log


@pytest.mark.parametrize("mode", [GL_POINT, GL_LINE])
@judged_by_llvmpipe
def test_a_core_shaders_block_passes_through_polygon_modes(both, mode):
    block = "Shared { vec3 tint; flat int one; }"
    vertex = (
        f"{CORE}{INPUTS} out {block} o; void main() {{ gl_Position = vec4(place, 0, 1); o.tint = hue; o.one = 1; }}"
    )
    use_program(both, vertex, f"{CORE}in {block} i; out vec4 result; void main() {{ result = vec4(i.tint, i.one); }}")
    ring(both)
    both.glPointSize(5)
    both.glLineWidth(3)
    both.glPolygonMode(GL_FRONT_AND_BACK, mode)
    both.glDrawArrays(GL_TRIANGLES, 0, 9)
    both.assert_same_picture(reach=1)


@judged_by_llvmpipe
def test_a_struct_passes_through_an_outline_member_by_member(both):
    head = CORE + "struct Inner { float k[2]; }; struct Data { vec3 tint; Inner inner; };"
    body = "gl_Position = vec4(place, 0, 1); data = Data(hue, Inner(float[2](0, 0.5)));"
    fragment = "in Data data; out vec4 result; void main() { result = vec4(data.tint, data.inner.k[1]); }"
    use_program(both, f"{head}{INPUTS} out Data data; void main() {{ {body} }}", head + fragment)
    ring(both)
    both.glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    both.glDrawArrays(GL_TRIANGLES, 0, 9)
    both.assert_same_picture(reach=1)


@not_on_softpipe("places sprites of fractional size unlike either oracle")
def test_a_core_shader_sizes_its_points_and_clips(both):
    body = "gl_PointSize = 4 + 8 * hue.x; gl_ClipDistance[1] = place.y; tint ="
    use_program(both, VERTEX.replace("tint =", body), FRAGMENT.replace("tint, 1", "tint.x, gl_PointCoord, 1"))
    ring(both)
    for switch in (GL_PROGRAM_POINT_SIZE, GL_POINT_SPRITE, GL_CLIP_DISTANCE1):
        both.glEnable(switch)
    both.glDrawArrays(GL_POINTS, 0, 9)
    both.assert_same_picture(reach=1)


def test_selection_under_a_geometry_shader_says_that_it_is_unsupported(canvas):
    use_program(gl, PASSING, FRAGMENT, geometry=markers("points"))
    glSelectBuffer(16)
    glRenderMode(GL_SELECT)
    primitive(gl, GL_POINTS)
    with pytest.raises(immediate.UnsupportedError, match="selection and feedback mode with a geometry shader"):
        canvas.flush()


@not_on_softpipe("has no GLSL 4")
def test_a_newer_driver_compiles_its_own_versions_and_refuses_types_that_cannot_be_fed(python):
    source = """
        import immediate
        from immediate.gl import *
        immediate.headless(8, 8)
        for declaration in ("const double x = 1.0lf;", "in double x;", "uniform double x;"):
            glAttachShader(program := glCreateProgram(), shader := glCreateShader(GL_VERTEX_SHADER))
            glShaderSource(shader, f"#version 460\\n{declaration} void main() {{ gl_Position = vec4(x); }}")
            glCompileShader(shader)
            glLinkProgram(program)
            print(glGetProgramiv(program, GL_LINK_STATUS), glGetProgramInfoLog(program).decode().strip())
    """
    lines = python(source, MESA_GL_VERSION_OVERRIDE=None, MESA_GLSL_VERSION_OVERRIDE=None).splitlines()
    assert lines == ["1 ", *["0 error: the type of x is newer than GLSL 3.30"] * 2]
