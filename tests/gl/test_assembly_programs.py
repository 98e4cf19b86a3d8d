import numpy as np
import pytest
from assembly_scenes import *
from modern_scenes import assert_same_errors, buffer, draw_into
from scenes import *

import immediate
import immediate.gl as gl
from immediate.core.state import combinations
from immediate.core.state.context import current

A, B, C = (0.3, -0.6, 0.9, 2.5), (1.5, 0.25, -0.6, 0.5), (-1, 2, 0, 4)
a, b, c = np.array([A, B, C])
COMMON = {
    "ABS r, a": abs(a),
    "ADD r, a, -b.wzyx": a - b[::-1],
    "SUB r, a, -b.x": a + b[0],
    "DP3 r, a, b": a[:3] @ b[:3],
    "DP4 r, a, b": a @ b,
    "DPH r, a, b": a[:3] @ b[:3] + b[3],
    "DST r, a, b": (1, a[1] * b[1], a[2], b[3]),
    "EX2 r, a.y": 2 ** a[1],
    "FLR r, a": np.floor(a),
    "FRC r, a": a % 1,
    "LG2 r, a.w": np.log2(a[3]),
    "LIT r, b": (1, 1.5, 0.5, 1),
    "LIT r, c": (1, 0, 0, 1),
    "LIT r, c.yzzz": (1, 2, 1, 1),
    "MAD r, a, b, c": a * b + c,
    "MAX r, a, b": np.maximum(a, b),
    "MIN r, a, b": np.minimum(a, b),
    "MOV r, {2, 3}": (2, 3, 0, 1),
    "MOV r, a; MUL r.xy, r.yxzw, 2": (2 * a[1], 2 * a[0], *a[2:]),
    "POW r, a.w, b.z": a[3] ** b[2],
    "RCP r, -a.w": -0.4,
    "RSQ r, -c.w": 0.5,
    "SGE r, a.y, b": (0, 0, 1, 0),
    "SLT r, a.y, b": (1, 1, 0, 1),
    "SWZ r, a, -1, w, 0, -y": (-1, 2.5, 0, 0.6),
    "MOV r, 0; XPD r.xyz, a, b": (*np.cross(a[:3], b[:3]), 0),
}
ONLY_VERTEX = {
    "EXP r, a.w": (4, 0.5, 2**2.5, 1),
    "LOG r, -a.w": (1, 1.25, np.log2(2.5), 1),
    "ADDRESS i; PARAM t[] = {7, program.local[0..2]}; ARL i.x, a.y; MOV r, t[i.x + 3]": b,
    "ADDRESS i; PARAM t[] = {7, state.matrix.mvp}; ARL i.x, a.w; ADD r, t[i.x], t[i.x - 2]": (7, 8, 7, 7),
}
ONLY_FRAGMENT = {
    "CMP r, c, a, b": (a[0], *b[1:]),
    "COS r, a.a": np.cos(2.5),
    "SIN r, a.a": np.sin(2.5),
    "MOV r, 0; SCS r.rg, a.a": (np.cos(2.5), np.sin(2.5), 0, 0),
    "LRP r, a, b, c": a * b + (1 - a) * c,
    "MOV_SAT r, a.abgr": (1, 0.9, 0, 0.3),
}
TINTED = f"{INVARIANT} MUL result.color, vertex.color, program.local[0]; MOV result.texcoord, vertex.texcoord;"
SWAPPED = "ADD result.color, fragment.color.gbra, program.env[0];"


def drawn(canvas):
    glRectf(-1, -1, 1, 1)
    return at(canvas)


def computed(target, statements):
    """Return what some statements leave in the temporary r, through a float buffer."""
    if target == VERTEX:
        load(gl, VERTEX, f"{INVARIANT} TEMP r; {statements}; MOV result.texcoord, r;")
    load(
        gl, FRAGMENT, f"TEMP r; {'MOV r, fragment.texcoord' if target == VERTEX else statements}; MOV result.color, r;"
    )
    glRectf(-1, -1, 1, 1)
    return np.ravel(glReadPixels(1, 1, 1, 1, GL_RGBA, GL_FLOAT))


@pytest.mark.parametrize(("target", "own"), [(VERTEX, ONLY_VERTEX), (FRAGMENT, ONLY_FRAGMENT)])
def test_each_instruction_computes_what_the_specification_says(canvas, target, own):
    draw_into(gl, GL_RGBA32F)
    glProgramLocalParameters4fvEXT(target, 0, 3, [*A, *B, *C])
    names = "".join(f"PARAM {name} = program.local[{n}];" for n, name in enumerate("abc"))
    for statements, expected in (COMMON | own).items():
        assert computed(target, names + statements) == pytest.approx(np.broadcast_to(expected, 4), abs=1e-3), statements


def test_state_bindings_have_the_specifications_components(canvas):
    draw_into(gl, GL_RGBA32F)
    matrix = np.array([A, B, C, (0, 1, 0, 1)])
    for mode in (GL_MATRIX7_ARB, GL_TEXTURE):
        glMatrixMode(mode)
        glLoadTransposeMatrixd(matrix)
    glLightfv(GL_LIGHT2, GL_SPECULAR, A)
    glLightfv(GL_LIGHT2, GL_POSITION, (2, 0, 0, 0))
    for name, value in {GL_SPOT_CUTOFF: 60, GL_SPOT_EXPONENT: 7, GL_LINEAR_ATTENUATION: 3}.items():
        glLightf(GL_LIGHT2, name, value)
    glMaterialfv(GL_BACK, GL_SPECULAR, B)
    glMaterialf(GL_FRONT, GL_SHININESS, 9)
    glFogf(GL_FOG_START, -3)
    glClipPlane(GL_CLIP_PLANE3, C)
    glTexGenfv(GL_R, GL_OBJECT_PLANE, B)
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (3, 2, 4))
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (0.5, 0, 1, 0.25))
    glDepthRange(0.25, 0.75)
    forms = {
        "": matrix,
        ".transpose": matrix.T,
        ".inverse": np.linalg.inv(matrix),
        ".invtrans": np.linalg.inv(matrix.T),
    }
    fragment = {"texenv.color": (0.5, 0, 1, 0.25), "depth.range": (0.25, 0.75, 0.5, 1), "fog.params": (1, -3, 1, 0.25)}
    vertex = {
        **{f"matrix.{name}{form}.row[1]": forms[form][1] for name in ("program[7]", "texture") for form in forms},
        "light[2].attenuation": (1, 3, 0, 7),
        "light[2].spot.direction": (0, 0, -1, 0.5),
        "light[2].half": (0.5**0.5, 0, 0.5**0.5, 1),
        "lightprod[2].back.specular": (*(a * b)[:3], b[3]),
        "lightmodel.scenecolor": (0.04, 0.04, 0.04, 1),
        "material.shininess": (9, 0, 0, 1),
        "clip[3].plane": C,
        "texgen.object.r": B,
        "point.attenuation": (3, 2, 4, 1),
    }
    for target, bindings in ((FRAGMENT, fragment), (VERTEX, vertex)):
        for name, expected in bindings.items():
            assert computed(target, f"MOV r, state.{name}") == pytest.approx(expected, abs=1e-4), name


def test_a_material_binding_follows_colour_material_from_the_first_draw(canvas):
    glEnable(GL_COLOR_MATERIAL)
    glColor3f(0, 1, 0)
    load(gl, VERTEX, f"{INVARIANT} MOV result.color, state.material.diffuse;")
    assert drawn(canvas) == GREEN


def test_each_draw_of_a_batch_keeps_the_parameters_that_it_had(canvas):
    load(gl, FRAGMENT, "ADD result.color, program.env[255], program.local[1023];")
    glProgramEnvParameter4fARB(FRAGMENT, 255, 1, 0, 0, 1)
    glProgramEnvParameter4fARB(VERTEX, 255, 1, 1, 1, 1)
    glRectf(-1, -1, -0.5, 1)
    glProgramEnvParameter4dvARB(FRAGMENT, 255, (0, 0, 0, 1))
    glProgramLocalParameter4dARB(FRAGMENT, 1023, 0, 1, 0, 0)
    glRectf(-0.5, -1, 0.5, 1)
    load(gl, FRAGMENT, "ADD result.color, program.env[255], program.local[1023];", name=5)  # It has its own locals.
    glRectf(0.5, -1, 1, 1)
    assert [at(canvas, x) for x in (-0.75, 0, 0.75)] == [RED, GREEN, (0, 0, 0, 255)]


@pytest.mark.parametrize("vertex", ["fixed", "assembly", "glsl"])
@pytest.mark.parametrize("fragment", ["fixed", "assembly", "glsl"])
def test_each_stage_works_beside_any_other(both, vertex, fragment):
    texture(both)
    both.glProgramLocalParameter4fARB(VERTEX, 0, 1, 0.5, 1, 1)
    both.glProgramEnvParameter4fARB(FRAGMENT, 0, 0, 0, 0.3, 0)
    for target, kind, body in ((VERTEX, vertex, TINTED), (FRAGMENT, fragment, SWAPPED)):
        if kind != "fixed":  # A shader overrides it.
            load(both, target, body)
    shaders = {
        "vertex": "gl_Position = ftransform(); gl_FrontColor = tint; gl_TexCoord[0] = gl_MultiTexCoord0.yxzw;",
        "fragment": "gl_FragColor = gl_Color * tint + texture2D(image, gl_TexCoord[0].st) * 0.5;",
    }
    own = {
        stage: f"uniform vec4 tint; uniform sampler2D image; void main() {{ {shaders[stage]} }}"
        for stage, kind in (("vertex", vertex), ("fragment", fragment))
        if kind == "glsl"
    }
    program = use_program(both, **own) if own else 0
    for low, tint in ((-0.9, (1, 0.2, 0.5, 1)), (0.1, (0.1, 0.9, 0.5, 1))):
        if own:
            both.set_uniform(program, "tint", "glUniform4f", *tint)
        square(both, low, low + 0.8)
    both.assert_same_picture()


def test_a_shader_beside_a_program_follows_its_samplers_and_blocks(canvas):
    glActiveTexture(GL_TEXTURE3)
    glBindTexture(GL_TEXTURE_2D, 1)
    texture(gl, [[GREEN]])
    declarations = "#version 150 compatibility\nuniform sampler2D image; uniform Block { vec4 added; }; in vec4 unfed;"
    main = "void main() { gl_FragColor = texture(image, vec2(0)) + added + min(abs(unfed), 0); }"
    program = use_program(gl, fragment=declarations + main)
    load(gl, VERTEX, INVARIANT)
    assert drawn(canvas) == (0, 0, 0, 255)
    glUniform1i(glGetUniformLocation(program, "image"), 3)
    assert drawn(canvas) == GREEN
    glBindBufferBase(GL_UNIFORM_BUFFER, 2, buffer(gl, GL_UNIFORM_BUFFER, np.array([1, 0, 1, 0], np.float32)))
    glUniformBlockBinding(program, 0, 2)
    assert drawn(canvas) == WHITE


def test_an_assembly_program_is_not_the_program_in_use(flagging):
    load(gl, FRAGMENT, SWAPPED)
    drawn(flagging)
    glUniform4f(0, 1, 1, 1, 1)
    assert (glGetError(), glGetIntegerv(GL_CURRENT_PROGRAM)) == (GL_INVALID_OPERATION, 0)


def test_generic_arrays_are_read_in_the_first_draw_after_enabling(canvas):
    load(gl, VERTEX, "MOV result.position, vertex.attrib[0]; MOV result.color, vertex.attrib[11];")
    for index, rows in ((0, [(-1, -1, 0), (3, -1, 0), (-1, 3, 0)]), (11, [(0, 1, 0)] * 3)):
        glVertexAttribPointerARB(index, 3, GL_FLOAT, False, 0, np.array(rows, np.float32))
        glEnableVertexAttribArrayARB(index)
    glDrawArrays(GL_TRIANGLES, 0, 3)
    assert at(canvas) == GREEN


def test_a_position_invariant_program_gives_the_fixed_stages_depths(canvas):
    camera(gl)
    glEnable(GL_DEPTH_TEST)
    glColor3f(1, 0, 0)
    ball(gl)
    first = canvas.read()
    glDepthFunc(GL_EQUAL)
    load(gl, VERTEX, f"{INVARIANT} MOV result.color, {{0, 1, 0}};")
    ball(gl)
    assert first[..., 0].any()
    assert (canvas.read()[..., 1] == first[..., 0]).all()


def test_clip_planes_apply_only_to_a_position_invariant_program(canvas):
    glClipPlane(GL_CLIP_PLANE0, (0, 0, 0, -1))
    glEnable(GL_CLIP_PLANE0)
    load(gl, VERTEX, f"{INVARIANT} MOV result.color, 1;")
    assert drawn(canvas) == NOTHING
    load(gl, VERTEX, "MOV result.position, vertex.position; MOV result.color, 1;")
    assert drawn(canvas) == WHITE
    glDisable(VERTEX)
    glColor3f(1, 0, 0)
    assert drawn(canvas) == WHITE


@pytest.mark.parametrize("option", ["", "OPTION ARB_fog_exp;", "OPTION ARB_fog_exp2;", "OPTION ARB_fog_linear;"])
def test_only_its_option_fogs_a_fragment_program(both, option):
    both.glEnable(GL_FOG)
    both.glFogfv(GL_FOG_COLOR, (0, 0, 1, 0))
    load(both, VERTEX, f"{INVARIANT} MOV result.color, vertex.color; ADD result.fogcoord, vertex.position.x, 0.75;")
    load(both, FRAGMENT, f"{option} MOV result.color, fragment.color;")
    square(both)
    both.assert_same_picture()


@pytest.mark.parametrize(("option", "stippled"), [("origin_upper_left", False), ("pixel_center_integer", True)])
def test_the_conventions_for_the_window_position(both, option, stippled):
    if stippled:
        both.glPolygonStipple(bytes(range(128)))
        both.glEnable(GL_POLYGON_STIPPLE)
    place = "TEMP r; MUL r, fragment.position, {0.125, 0.03}; FRC result.color, r;"
    load(both, FRAGMENT, f"OPTION ARB_fragment_coord_{option}; {place}")
    square(both)
    both.assert_same_picture()


def test_killed_fragments_written_depths_back_colours_and_point_sizes(both):
    for switch in (GL_DEPTH_TEST, GL_VERTEX_PROGRAM_TWO_SIDE_ARB, GL_VERTEX_PROGRAM_POINT_SIZE_ARB):
        both.glEnable(switch)
    square(both, -0.5, 0.5)
    results = "MOV result.color.back, {0, 1}; MOV result.pointsize, 7; MOV result.texcoord, vertex.position;"
    load(both, VERTEX, f"{INVARIANT} MOV result.color, vertex.color; {results}")
    depth = "ADD result.depth, fragment.texcoord.x, 0.5;"
    load(both, FRAGMENT, f"TEMP r; ADD r, fragment.texcoord.y, 0.25; KIL r; {depth} MOV result.color, fragment.color;")
    primitive(both, GL_POINTS)
    both.glRectf(0.75, -0.75, -0.75, 0.75)
    both.assert_same_picture()


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("MOV result.color, {1};", [RED, RED]),
        ("OPTION ARB_draw_buffers; MOV result.color, {1}; MOV result.color[1], {0, 1};", [RED, GREEN]),
    ],
)
def test_each_draw_buffer_gets_its_own_colour_only_under_the_option(canvas, body, expected):
    draw_into(gl, GL_RGBA8, GL_RGBA8)
    load(gl, FRAGMENT, body)
    glRectf(-1, -1, 1, 1)
    for point, color in enumerate(expected, GL_COLOR_ATTACHMENT0):
        glReadBuffer(point)
        assert tuple(bytes(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE))) == color


@pytest.mark.parametrize("opcode", ["TEX", "TXP", "TXB"])
def test_a_lookup_follows_gl_clamp(both, opcode):
    texture(both, filter=GL_LINEAR)
    both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP)
    place = "TEMP r; MUL r, fragment.texcoord, {1, 1, 1, 2};"
    load(both, FRAGMENT, f"{place} {opcode} result.color, r, texture, 2D;")
    square(both, start=-1, end=3)
    both.assert_same_picture()


def test_only_a_shadow_target_compares(canvas):
    glActiveTexture(GL_TEXTURE15)
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, [0.4])
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE)
    shadow = "OPTION ARB_fragment_program_shadow; TXP result.color, {{0, 0, 0.6, {}}}, texture[15], SHADOW2D;"
    for body, grey in ((shadow.format(2), 255), (shadow.format(1), 0), ("TEX result.color, 1, texture[15], 2D;", 102)):
        load(gl, FRAGMENT, body)
        assert drawn(canvas) == (grey, grey, grey, 255)


def test_the_raster_position_selection_and_feedback_run_the_vertex_program(canvas):
    moved = "ADD result.position, vertex.position, {-3, 0, 0, 0};"
    load(gl, VERTEX, f"{moved} MOV result.color, {{0, 1}}; MOV result.fogcoord, 7;")
    glRasterPos2f(3.5, 0)
    assert glGetFloatv(GL_CURRENT_RASTER_POSITION).tolist() == [48, 32, 0.5, 1]
    assert glGetFloatv(GL_CURRENT_RASTER_COLOR).tolist() == [0, 1, 0, 1]
    assert glGetFloatv(GL_CURRENT_RASTER_DISTANCE) == 7
    glSelectBuffer(16)
    glRenderMode(GL_SELECT)
    glRectf(3, 0, 4, 1)
    assert len(glRenderMode(GL_RENDER)) == 1
    glFeedbackBuffer(3, GL_2D, values := np.zeros(3, np.float32))
    glRenderMode(GL_FEEDBACK)
    glBegin(GL_POINTS)
    glVertex2f(3, 0.5)
    glEnd()
    glRenderMode(GL_RENDER)
    assert values.tolist() == [GL_POINT_TOKEN, 32, 48]


def test_bitmaps_and_pixel_rectangles_run_the_fragment_program(canvas):
    glColor3f(1, 0, 0)
    glWindowPos2i(0, 0)
    load(gl, FRAGMENT, SWAPPED)
    glEnable(VERTEX)  # It is not valid, and not needed.
    glBitmap(1, 1, 0, 0, 1, 0, b"\xff" * 4)
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes(GREEN))
    assert [*map(tuple, canvas.read()[-1, :2])] == [BLUE, RED]


def test_an_automatic_normal_keeps_its_length(canvas):
    corners = [[(-4, -4, 0, 2), (-4, 4, 0, 2)], [(4, -4, 0, 2), (4, 4, 0, 2)]]
    glMap2f(GL_MAP2_VERTEX_4, 0, 8, 0, 5, np.array(corners, np.float32))
    glMapGrid2f(1, 0, 8, 1, 0, 5)
    glEnable(GL_MAP2_VERTEX_4)
    glEnable(GL_AUTO_NORMAL)
    load(gl, VERTEX, f"{INVARIANT} MOV result.color, vertex.normal;")
    glEvalMesh2(GL_FILL, 0, 1, 0, 1)
    assert at(canvas) == (0, 0, 102, 255)  # 4 / 8 times 4 / 5.


@pytest.mark.parametrize("target", [VERTEX, FRAGMENT])
def test_nothing_is_drawn_while_an_empty_program_is_enabled(canvas, target):
    glEnable(target)
    for call in (lambda: glBegin(GL_POINTS), lambda: glRasterPos2f(0, 0), lambda: glDrawArrays(GL_POINTS, 0, 1)):
        with pytest.raises(GLError, match=r"GL_INVALID_OPERATION.*not valid"):
            call()
    glClear(GL_COLOR_BUFFER_BIT)
    glDisable(target)
    assert drawn(canvas) == WHITE


def test_a_faulty_text_leaves_the_earlier_program(canvas):
    load(gl, FRAGMENT, "MOV result.color, {1};")
    with pytest.raises(GLError, match="line 2, column 5: 'a' has not been declared"):
        load(gl, FRAGMENT, "MOV a, {0, 1};")
    assert glGetProgramStringARB(FRAGMENT, GL_PROGRAM_STRING_ARB) == whole_text(FRAGMENT, "MOV result.color, {1};")
    assert drawn(canvas) == RED


def test_a_name_becomes_a_program_when_it_is_bound_and_is_unbound_when_deleted(canvas):
    load(gl, FRAGMENT, "MOV result.color, {1};")
    name = glGenProgramsARB(1)
    assert not glIsProgramARB(name)
    load(gl, FRAGMENT, "MOV result.color, {0, 1};", name)
    assert (glIsProgramARB(name), glIsProgram(name), drawn(canvas)) == (True, False, GREEN)
    glDeleteProgramsARB(2, [0, name])
    assert (glIsProgramARB(name), glGetProgramivARB(FRAGMENT, GL_PROGRAM_BINDING_ARB), drawn(canvas)) == (0, 0, RED)


def test_errors_are_those_of_old_opengl(both):
    both.glBindProgramARB(VERTEX, 1)
    assert_same_errors(
        both,
        ("glBindProgramARB", FRAGMENT, 1),
        ("glBindProgramARB", GL_TEXTURE_2D, 2),
        ("glProgramStringARB", VERTEX, GL_FLOAT, 3, b"END"),
        ("glProgramStringARB", VERTEX, GL_PROGRAM_FORMAT_ASCII_ARB, 3, b"END"),
        ("glProgramEnvParameter4fARB", VERTEX, 1 << 20, 0, 0, 0, 0),
        ("glProgramLocalParameter4fARB", FRAGMENT, 1 << 20, 0, 0, 0, 0),
        ("glProgramEnvParameters4fvEXT", VERTEX, 255, 2, np.zeros(8, np.float32)),
        ("glProgramEnvParameters4fvEXT", VERTEX, 0, -1, np.zeros(8, np.float32)),
        ("glGetProgramivARB", VERTEX, GL_PROGRAM_TEX_INSTRUCTIONS_ARB, np.zeros(1, np.int32)),
        ("glMatrixMode", GL_MATRIX31_ARB),
    )


def test_a_list_copies_the_text_and_stores_the_binding_and_the_parameters(canvas):
    text = bytearray(whole_text(FRAGMENT, "ADD result.color, program.local[0], program.env[0];"))
    glNewList(1, GL_COMPILE)
    glBindProgramARB(FRAGMENT, 3)
    give_text(gl, FRAGMENT, text)
    glProgramLocalParameter4fARB(FRAGMENT, 0, 0, 1, 0, 0)
    glProgramEnvParameters4fvEXT(FRAGMENT, 0, 1, (0, 0, 0, 1))
    glEnable(FRAGMENT)
    glEndList()
    text[:] = bytes(len(text))
    assert (glIsProgramARB(3), drawn(canvas)) == (False, WHITE)
    glCallList(1)
    assert drawn(canvas) == GREEN


def test_the_attribute_stack_saves_the_enables_but_no_parameters(canvas):
    load(gl, FRAGMENT, "MOV result.color, program.env[0];")
    glPushAttrib(GL_ALL_ATTRIB_BITS)
    glDisable(FRAGMENT)
    glProgramEnvParameter4fARB(FRAGMENT, 0, 0, 1, 0, 1)
    assert drawn(canvas) == WHITE
    glPopAttrib()
    assert drawn(canvas) == GREEN


def test_a_program_matrix_has_a_stack(canvas):
    glMatrixMode(GL_MATRIX3_ARB)
    glPushMatrix()
    glTranslatef(5, 0, 0)
    assert glGetIntegerv(GL_CURRENT_MATRIX_STACK_DEPTH_ARB) == 2
    assert glGetFloatv(GL_CURRENT_MATRIX_ARB)[3, 0] == glGetFloatv(GL_TRANSPOSE_CURRENT_MATRIX_ARB)[0, 3] == 5
    glPopMatrix()
    assert glGetFloatv(GL_CURRENT_MATRIX_ARB)[3, 0] == glGetFloatv(GL_MODELVIEW_MATRIX)[3, 0] == 0


def test_a_share_group_has_the_programs_and_each_context_its_environment(canvas):
    load(gl, FRAGMENT, "ADD result.color, program.local[0], program.env[0];", name=1)
    glProgramEnvParameter4fARB(FRAGMENT, 0, 0, 0, 0, 1)
    assert drawn(canvas) == (0, 0, 0, 255)
    changes = {
        GREEN: lambda: glProgramLocalParameter4fARB(FRAGMENT, 0, 0, 1, 0, 0),
        RED: lambda: load(gl, FRAGMENT, "ADD result.color, program.local[0].yxzw, program.env[0];", name=1),
    }
    for color, change in changes.items():
        with immediate.headless(8, 8, share=canvas):
            glBindProgramARB(FRAGMENT, 1)
            glProgramEnvParameter4fARB(FRAGMENT, 0, 1, 1, 1, 1)
            change()
        assert drawn(canvas) == color
    with immediate.headless(8, 8, share=canvas):
        glDeleteProgramsARB([1])
    assert (glIsProgramARB(1), drawn(canvas)) == (False, RED)


def test_only_programs_that_draw_together_are_linked_and_the_oldest_are_dropped(canvas, monkeypatch):
    monkeypatch.setattr(combinations, "MOST_COMBINATIONS", 3)
    for grey in range(1, 6):
        load(gl, VERTEX, f"{INVARIANT} MOV result.color, {grey / 255};")
        load(gl, FRAGMENT, f"ADD result.color, fragment.color, {grey / 255};")
        glRectf(grey * 0.3 - 1.1, -1, 1, 1)
        assert len(current().pipelines.assembly.combinations) == min(grey, 3)
    assert [at(canvas, grey * 0.3 - 1)[0] for grey in range(1, 6)] == [2, 4, 6, 8, 10]
