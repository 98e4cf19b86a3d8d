import ctypes

import numpy as np
import pytest
from scenes import *
from steps import steps

import immediate
import immediate.gl as gl

PLAIN = "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }"
UNIFORM = "uniform vec4 shade; void main() { gl_FragColor = shade; }"


@pytest.mark.parametrize(
    "expression",
    [
        *("gl_ModelViewMatrix[2]", "gl_ProjectionMatrixInverse[3]", "gl_ModelViewProjectionMatrixTranspose[2]"),
        *("gl_TextureMatrixInverseTranspose[1][0]", "vec4(gl_NormalMatrix[1], gl_NormalScale)", "gl_ClipPlane[2]"),
        *("gl_LightSource[1].position", "gl_LightSource[1].halfVector", "gl_BackLightProduct[1].diffuse"),
        "vec4(gl_LightSource[1].spotDirection, gl_LightSource[1].spotCosCutoff)",
        "vec4(gl_LightSource[1].linearAttenuation, gl_BackMaterial.shininess, gl_Fog.scale, gl_Point.size) / 4.0",
        *("gl_BackLightModelProduct.sceneColor", "gl_TextureEnvColor[1]", "gl_EyePlaneT[1]", "gl_Fog.color"),
    ],
)
def test_built_in_uniforms_hold_the_fixed_state(both, expression):
    camera(both)
    both.glScalef(0.8, 0.8, 0.8)
    both.glEnable(GL_RESCALE_NORMAL)
    for name, value in (
        (GL_POSITION, (1, 2, 3, 0)),
        (GL_DIFFUSE, (0.9, 0.5, 0.2, 1)),
        (GL_SPOT_DIRECTION, (0.3, 0, 1)),
    ):
        both.glLightfv(GL_LIGHT1, name, value)
    both.glLightf(GL_LIGHT1, GL_SPOT_CUTOFF, 60)
    both.glLightf(GL_LIGHT1, GL_LINEAR_ATTENUATION, 3)
    both.glMaterialfv(GL_BACK, GL_AMBIENT_AND_DIFFUSE, (0.3, 0.6, 0.9, 0.5))
    both.glMaterialf(GL_BACK, GL_SHININESS, 2)
    both.glClipPlane(GL_CLIP_PLANE2, (0.5, 0.2, 0.1, 0))
    both.glFogf(GL_FOG_END, 0.5)
    both.glFogfv(GL_FOG_COLOR, (0.1, 0.7, 0.3, 1))
    both.glActiveTexture(GL_TEXTURE1)
    both.glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (0.5, 0.2, 0.7, 1))
    both.glTexGenfv(GL_T, GL_EYE_PLANE, (0.5, 0.2, 0.1, 0))
    both.glMatrixMode(GL_TEXTURE)
    both.glRotatef(40, 1, 1, 0)
    use_program(both, fragment=f"void main() {{ gl_FragColor = ({expression}) * 0.4 + 0.5; }}")
    square(both)
    both.assert_same_picture()


def test_a_vertex_shader_alone_feeds_textures_fog_and_clipping(both):
    texture(both)
    both.glEnable(GL_FOG)
    both.glEnable(GL_CLIP_PLANE1)
    both.glClipPlane(GL_CLIP_PLANE1, (1, 1, 0, 0.5))
    body = "gl_TexCoord[0] = gl_MultiTexCoord0.tspq; gl_FogFragCoord = gl_Vertex.x + 1.0; gl_ClipVertex = -gl_Vertex;"
    use_program(both, PLAIN.replace("}", body + "gl_ClipVertex.w = 1.0; }"))
    square(both)
    both.assert_same_picture()


def test_a_fragment_shader_alone_gets_lit_colours_and_the_alpha_test(both):
    camera(both)
    for switch in (GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL, GL_ALPHA_TEST):
        both.glEnable(switch)
    both.glAlphaFunc(GL_GREATER, 0.3)
    use_program(both, fragment="void main() { gl_FragColor = gl_Color.bgrg; }")
    ball(both, colored=True)
    both.assert_same_picture()


@pytest.mark.parametrize(
    ("vertex", "fragment"),
    [
        (
            "#version 120\nconst int N = 2; varying vec3 a[N], unread, unwritten; varying mat2 m;\n"
            "#if 0\nvarying float gone;\n#endif\n"
            "void main() { gl_Position = gl_Vertex; a[0] = vec3(0); a[1] = gl_Color.rgb; m = mat2(gl_Color); }",
            "#version 120\nvarying vec3 a[2], unwritten; varying mat2 m;\n#if 0\nvarying float gone;\n#endif\n"
            "void main() { gl_FragColor = vec4(a[0] + a[1], m[1][1]); }",
        ),
        (
            "#version 150 compatibility\nout Block { vec4 color; flat int one; } sent;\n"
            "void main() { gl_Position = gl_Vertex; sent.color = gl_Color; sent.one = 1; }",
            "#version 330 compatibility\nin Block { vec4 color; flat int one; }; out vec4 result;\n"
            "void main() { result = color * float(one); }",
        ),
    ],
    ids=["arrays", "blocks"],
)
@pytest.mark.parametrize("mode", [GL_LINE_LOOP, GL_POLYGON])
def test_a_programs_varyings_pass_through_wide_lines_and_outlines(canvas, vertex, fragment, mode):
    glLineWidth(5)
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)
    primitive(gl, mode)
    fixed = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    use_program(gl, vertex, fragment)
    primitive(gl, mode)
    assert fixed.any() and np.abs(canvas.read().astype(int) - fixed).max() <= 1


def test_ftransform_gives_the_fixed_stages_depth(canvas):
    camera(gl)
    glColor4ubv(RED)
    ball(gl)
    covered = canvas.read().any(axis=2)
    glDepthFunc(GL_EQUAL)
    use_program(gl, PLAIN)
    glColor4ubv(GREEN)
    ball(gl)
    assert (canvas.read()[covered] == GREEN).all()


def test_generic_attributes_are_set_within_begin_and_end_and_attribute_0_is_the_vertex(both):
    source = """attribute vec2 place; attribute mat2 tint;
        void main() { gl_Position = vec4(place, 0, 1); gl_FrontColor = vec4(tint[0], tint[1]); }"""
    use_program(both, source, attributes={0: "place", 14: "tint"})
    both.glVertexAttrib4Nub(15, 128, 255, 0, 0)
    both.glBegin(GL_TRIANGLE_FAN)
    for color, place in zip(HUES, RING, strict=True):
        both.glVertexAttrib3fv(14, color)
        both.glVertexAttrib2f(0, *place)
    both.glEnd()
    both.assert_same_picture()
    both.assert_same("glGetVertexAttribfv", 14, GL_CURRENT_VERTEX_ATTRIB)


def test_a_programs_first_attribute_gets_location_0_unless_it_uses_gl_vertex(canvas):
    source = "attribute vec4 place; void main() { gl_FrontColor = gl_Color + vec4(gl_Normal, 0); gl_Position = place; }"
    assert glGetAttribLocation(use_program(gl, source), "place") == 0
    assert glGetAttribLocation(use_program(gl, source.replace("= place", "= place + gl_Vertex")), "place") > 0


def test_binding_a_name_that_the_shader_lacks_leaves_location_0_to_gl_vertex(canvas):
    program = use_program(gl, "attribute vec4 tint; void main() { gl_FrontColor = tint; gl_Position = gl_Vertex; }")
    glBindAttribLocation(program, 0, "absent")
    glLinkProgram(program)
    assert glGetAttribLocation(program, "tint") > 0


def test_a_core_shader_draws_as_it_is_with_its_own_vertex_numbers(canvas):
    vertex = """#version 330 core
        void main() { gl_Position = vec4(gl_VertexID == 4 ? 3 : -1, gl_VertexID == 5 ? 3 : -1, 0, 1); }"""
    fragment = "#version 330 core\nlayout(location = 0) out vec4 result; void main() { result = vec4(0, 1, 0, 1); }"
    square(gl, 5, 6)
    use_program(gl, vertex, fragment)
    glDrawArrays(GL_TRIANGLES, 3, 3)
    assert (canvas.read() == GREEN).all()


def test_a_stage_may_be_several_shaders_and_their_names_are_their_own(canvas):
    library = "uniform mat4 projection; vec4 coverage(vec4 previous) { return projection * previous; }"
    main = """vec4 coverage(vec4); uniform vec4 im_Color, texture;
        void main() { gl_FragColor = coverage(im_Color + texture); }"""
    program = use_program(gl, fragment=[library, main])
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_TRUE, np.eye(4)[[1, 2, 0, 3]])
    glUniform4f(glGetUniformLocation(program, "im_Color"), 1, 0, 0, 0)
    glUniform4fv(glGetUniformLocation(program, b"texture"), 1, (0, 0, 0, 1))
    square(gl)
    assert at(canvas) == BLUE


def test_each_draw_keeps_its_own_uniforms_within_one_flush_and_in_a_list(canvas):
    shade = glGetUniformLocation(use_program(gl, fragment=UNIFORM), "shade")
    glNewList(1, GL_COMPILE)
    glUniform4f(shade, 0, 0, 1, 1)
    glEndList()
    glUniform4f(shade, 1, 0, 0, 1)
    square(gl, -1, 0)
    glCallList(1)
    square(gl, 0, 1)
    assert (at(canvas, -0.5, -0.5), at(canvas, 0.5, 0.5), canvas.stats.flushes) == (RED, BLUE, 1)


def test_samplers_of_every_kind_find_their_units(both):
    texture(both)
    both.glActiveTexture(GL_TEXTURE3)
    both.glTexImage2D(GL_TEXTURE_RECTANGLE, 0, GL_DEPTH_COMPONENT, 2, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, [0.2, 0.8])
    both.glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE)
    both.glTexParameteri(GL_TEXTURE_RECTANGLE, GL_DEPTH_TEXTURE_MODE, GL_INTENSITY)
    source = """#extension GL_ARB_texture_rectangle : enable
        uniform sampler2D image; uniform sampler2DRectShadow depths; uniform samplerCube absent;
        void main() {
            gl_FragColor = texture2DProj(image, gl_TexCoord[0])
                * shadow2DRect(depths, vec3(gl_TexCoord[0].st * 2.0, 0.5))
                + textureCube(absent, vec3(1.0)) * 0.2;
        }"""
    program = use_program(both, fragment=source)
    both.set_uniform(program, "depths", "glUniform1i", 3)
    both.glRectf(0, 0, 1, 1)
    assert both.pair("glGetError") == (GL_INVALID_OPERATION,) * 2  # Two types of sampler still share unit 0.
    both.oracle.call("glGetError")
    both.set_uniform(program, "absent", "glUniform1i", 9)
    square(both)
    both.assert_same_picture()


def test_uniforms_are_listed_located_and_read_back(canvas):
    source = """#version 120
        struct Pair { bool on; mat2x3 turn; }; uniform Pair pairs[2]; uniform ivec2 steps[3]; uniform float start = 2.5;
        void main() { gl_FragColor = vec4(pairs[1].turn[1], pairs[1].on) * steps[2].y * start * gl_Fog.color; }"""
    program = use_program(gl, fragment=source)
    listed = [glGetActiveUniform(program, n) for n in range(glGetProgramiv(program, GL_ACTIVE_UNIFORMS))]
    assert {
        (b"steps[0]", 3, GL_INT_VEC2),
        (b"pairs[1].turn", 1, GL_FLOAT_MAT2x3),
        (b"gl_Fog.color", 1, GL_FLOAT_VEC4),
    } <= set(listed)
    assert not [name for name, _, _ in listed if b"im_" in name]

    def place(name):
        return glGetUniformLocation(program, name)

    assert (place("steps"), place("steps[3]"), place("gl_Fog.color")) == (place("steps[2]") - 2, -1, -1)
    glUniform2iv(place("steps[1]"), 3, [1, 2, 3, 4, 5, 6])
    glUniform1f(place("pairs[1].on"), 0.5)
    glUniformMatrix2x3fv(place("pairs[1].turn"), 1, GL_TRUE, range(6))
    assert glGetUniformiv(program, place("steps[2]")).tolist() == [3, 4]
    assert glGetUniformfv(program, place("pairs[1].turn")).tolist() == [0, 2, 4, 1, 3, 5]
    assert (glGetUniformiv(program, place("pairs[1].on")), glGetUniformfv(program, place("start"))) == (1, 2.5)
    with pytest.raises(immediate.GLError, match="start is a GL_FLOAT, which glUniform1i cannot set"):
        glUniform1i(place("start"), 1)


def test_a_failed_link_leaves_the_program_in_use_drawing_and_deletion_waits(canvas):
    program = use_program(gl, fragment="void main() { gl_FragColor = vec4(0, 1, 0, 1); }")
    [shader] = glGetAttachedShaders(program)
    glShaderSource(shader, "void other() {}")
    glCompileShader(shader)
    glLinkProgram(program)
    assert not glGetProgramiv(program, GL_LINK_STATUS) and b"main" in glGetProgramInfoLog(program)
    glDeleteShader(shader)
    glDeleteProgram(program)
    square(gl)
    assert glIsProgram(program) and glIsShader(shader)
    glUseProgram(0)
    assert (at(canvas), glIsProgram(program), glIsShader(shader)) == (GREEN, 0, 0)
    assert not canvas._backend._player.choices.programs._cache


def test_an_old_vertex_shader_must_write_the_position(canvas):
    with pytest.raises(AssertionError, match="does not write gl_Position"):
        use_program(gl, "void main() { gl_FrontColor = gl_Color; }")


def test_sources_and_logs_take_their_c_forms_and_arb_spellings(canvas):
    shader, length, text = glCreateShaderObjectARB(GL_VERTEX_SHADER_ARB), GLint(), ctypes.create_string_buffer(8)
    glShaderSourceARB(shader, 2, (ctypes.c_char_p * 2)(b"void main() junk", b"{}"), (GLint * 2)(11, -1))
    glCompileShaderARB(shader)
    assert glGetObjectParameterivARB(shader, GL_OBJECT_COMPILE_STATUS_ARB) and glGetInfoLogARB(shader) == b""
    assert glGetShaderSource(shader) == b"void main(){}"
    glGetShaderSource(shader, 8, ctypes.byref(length), text)
    assert (length.value, text.raw) == (7, b"void ma\0")


def test_a_shader_sees_the_material_from_before_begin_and_the_tracked_colour(canvas):
    use_program(gl, "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_FrontMaterial.diffuse; }")
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (1, 0, 0, 1))
    glBegin(GL_TRIANGLES)
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (0, 0, 1, 1))
    for corner in ((-1, -1), (3, -1), (-1, 3)):
        glVertex(corner)
    glEnd()
    assert at(canvas) == RED
    glEnable(GL_COLOR_MATERIAL)
    glColor4ubv(GREEN)
    square(gl)
    assert at(canvas) == GREEN


def test_a_varying_that_cannot_pass_the_geometry_shader_costs_only_its_own_draw(canvas):
    head = "#version 150\nstruct Pair { vec4 a; };"
    vertex = head + "in vec4 place; out Pair pair[1]; void main() { gl_Position = pair[0].a = place; }"
    use_program(gl, vertex, head + "in Pair pair[1]; out vec4 result; void main() { result = abs(pair[0].a.wzzw); }")
    glLineWidth(3)
    primitive(gl, GL_LINES)
    square(gl)
    with pytest.raises(immediate.UnsupportedError, match="the driver refused its shaders"):
        canvas.flush()
    assert at(canvas) == RED


def test_every_attribute_and_varying_that_is_reported_can_be_used(canvas):
    attributes, varyings = glGetIntegerv(GL_MAX_VERTEX_ATTRIBS), glGetIntegerv(GL_MAX_VARYING_FLOATS) // 4
    head = f"varying vec4 v[{varyings}]; void main() {{"
    loop = f"for (int i = 0; i < {varyings}; i++)"
    names = {index: f"a{index}" for index in range(attributes)}
    total = "+".join(list(names.values())[1:])
    vertex = f"attribute vec4 {','.join(names.values())}; {head} gl_Position = a0; {loop} v[i] = {total} + float(i); }}"
    fragment = f"{head} gl_FragColor = vec4(1); {loop} gl_FragColor *= v[i] - float(i); }}"
    use_program(gl, vertex, fragment, names)
    for index in range(1, attributes):
        glVertexAttrib4f(index, 0, index == 15, 0, index == 1)
    square(gl)
    assert at(canvas) == GREEN


def test_a_fragment_shader_colours_bitmaps_and_pixels_and_knows_its_place_in_a_point(canvas):
    use_program(gl, PLAIN, "#version 120\nvoid main() { gl_FragColor = gl_Color.bgra; }")
    glColor4ubv(RED)
    glRasterPos2f(0, 0)
    glBitmap(1, 1, 0, 0, 1, 0, b"\x80")
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(BLUE))
    assert canvas.read()[31, 32:34].tolist() == [list(BLUE), list(RED)]
    use_program(gl, fragment="#version 120\nvoid main() { gl_FragColor = vec4(step(0.5, gl_PointCoord), 0, 1); }")
    glPointSize(32)
    glBegin(GL_POINTS)
    glVertex2f(0, 0)
    glEnd()
    assert [at(canvas, 0.3, 0.3), at(canvas, -0.3, -0.3)] == [RED, GREEN]


def test_a_shaders_own_clip_distance_and_flat_colour_are_kept(canvas):
    glEnable(GL_CLIP_PLANE0)
    main = PLAIN.replace("}", "gl_ClipDistance[0] = gl_Vertex.x; }")
    use_program(gl, f"#version 130\nflat out vec4 gl_FrontColor; {main}")
    glLineWidth(9)
    glBegin(GL_LINES)
    for color, x in ((RED, -1), (GREEN, 1)):
        glColor4ubv(color)
        glVertex2f(x, 0)
    glEnd()
    assert [at(canvas, -0.5), at(canvas, 0.5)] == [NOTHING, GREEN]


def test_a_buffer_of_characters_is_not_taken_for_a_table_of_strings(canvas):
    with pytest.raises(TypeError, match="array of pointers"):
        glShaderSource(glCreateShader(GL_VERTEX_SHADER), 1, ctypes.create_string_buffer(b"void main() {}"))


def active_uniforms(program):
    count = glGetProgramiv(program, GL_ACTIVE_UNIFORMS)
    return {glGetActiveUniform(program, index)[0].decode() for index in range(count)}


def test_finding_a_uniform_does_not_search_the_others(canvas):
    """Only the interpreted run can count the steps of these commands."""
    source = "struct Lamp { float near, far[2]; }; uniform Lamp lamps[100]; uniform int n;"
    source += "void main() { gl_FragColor = vec4(lamps[n].near + lamps[n].far[n]); }"
    program, found = use_program(gl, fragment=source), []
    names = "lamps[0].far[1]", "lamps[99].far[1]"
    first, last = (steps(lambda name=name: found.append(glGetUniformLocation(program, name))) for name in names)
    assert last <= first
    assert found == [glGetUniformLocation(program, f"lamps[{lamp}].far") + 1 for lamp in (0, 99)]
    assert found[1] - found[0] == 3 * 99


def test_only_the_lights_that_a_shader_names_are_active_uniforms(canvas):
    color = "gl_LightSource[2].diffuse * gl_BackLightProduct[0].ambient * gl_DepthRange.far"
    names = active_uniforms(use_program(gl, fragment=f"void main() {{ gl_FragColor = {color}; }}"))
    assert {name.partition(".")[0] for name in names} == {
        "gl_LightSource[2]",
        "gl_BackLightProduct[0]",
        "gl_DepthRange",
    }


def test_an_unread_uniform_with_an_initialiser_is_active_as_in_mesa(both):
    uniforms = "uniform bool on = true, idle; uniform vec2 pair[2] = vec2[](vec2(1), vec2(2));"
    program = use_program(both, f"#version 120\n{uniforms} void main(void) {{ gl_Position = gl_Vertex; }}")
    both.assert_same("glGetProgramiv", program, GL_ACTIVE_UNIFORMS)
    assert active_uniforms(program) == {"on", "pair[0]"}


@pytest.mark.parametrize("head", ["#define result gl_FragColor", "#version 130\nout vec4 result;"])
def test_a_shader_that_only_copies_a_later_uniform_gets_that_one(canvas, head):
    """llvmpipe has a rasteriser of its own for such shaders, if the buffer is BGRA and has no depths."""
    glBindTexture(GL_TEXTURE_2D, 1)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 64, 64, 0, GL_BGRA, GL_UNSIGNED_BYTE, bytes(4 * 64 * 64))
    glBindFramebuffer(GL_FRAMEBUFFER, 1)
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0)
    program = use_program(gl, fragment=head + "\nuniform vec4 hues[2]; void main() { result = hues[1]; }")
    glUniform4fv(glGetUniformLocation(program, "hues"), 2, [1, 0, 0, 1, 0, 1, 0, 1])
    glRectf(-1, -1, 1, 1)
    assert tuple(glReadPixels(32, 32, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE)) == GREEN
