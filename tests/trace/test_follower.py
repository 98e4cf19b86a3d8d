import numpy as np
import pytest

import immediate
from immediate.core.device import probe
from immediate.trace import follower, tracer


def changes(draw):
    return {name: (value, maker and maker.line) for name, value, maker in draw.changes}


@pytest.mark.interpreted
@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("square()", "glBegin"),
        ("glRectf(0, 0, 1, 1)", "glRectf"),
        ("glDrawArrays(GL_TRIANGLES, 0, 3)", "glDrawArrays"),
        ("glDrawArrays(GL_TRIANGLES, 0, 3000)", "glDrawArrays"),
        ("glMultiDrawArrays(GL_TRIANGLES, [0, 3], [3, 3], 2)", "glMultiDrawArrays"),
        ("glutSolidSphere(.5, 6, 4)", "glutSolidSphere"),
        ("gluSphere(quadric, .5, 6, 4)", "gluSphere"),
        ("glCallList(1)", "glCallList"),
        ("glRasterPos2f(0, 0); glutBitmapString(GLUT_BITMAP_8_BY_13, 'ab')", "glutBitmapString"),
        ("canvas.text('ab', 0, 0)", "text"),
        ("glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, bytes(16))", "glDrawPixels"),
        ("glCopyPixels(0, 0, 2, 2, GL_COLOR)", "glCopyPixels"),
        ("glAccum(GL_LOAD, 1); glAccum(GL_RETURN, 1)", "glAccum"),
        ("glClear(BOTH)", "glClear"),
    ],
)
def test_each_turn_of_a_loop_is_one_draw(trace, call, name):
    """Twenty turns take shapes and lists past the call at which they are cached."""
    traced = trace(f"""
        import numpy; points = numpy.tile(numpy.float32([0, 0, 1, 0, 0, 1]), 1000)
        glEnableClientState(GL_VERTEX_ARRAY); glVertexPointer(2, GL_FLOAT, 0, points); quadric = gluNewQuadric()
        glNewList(1, GL_COMPILE); glutSolidTorus(.1, .5, 9, 9); glEndList()
        for _ in range(20): {call}
    """)
    assert [draw.cause.call for draw in traced.draws] == [name] * 20
    assert all(draw.pixels for draw in traced.draws)


LIST = """
glNewList(7, GL_COMPILE); [square() for _ in range(30)]; square(9); glEndList()
for _ in range(3): glCallList(7)
"""


@pytest.mark.interpreted
def test_each_primitive_of_a_list_is_a_draw(trace):
    draws = trace(LIST).draws
    assert [(draw.content, draw.pixels) for draw in draws] == ([(["list 7"], 256)] * 30 + [(["list 7"], 0)]) * 3


def test_in_a_very_long_frame_a_list_is_one_draw(trace, monkeypatch):
    monkeypatch.setattr(follower, "MOST_ITEMIZED", 31)
    assert [draw.primitives["triangle"] for draw in trace(LIST).draws] == [2] * 31 + [62] * 2


def test_what_is_captured_is_not_drawn(trace):
    draws = trace("immediate.capture(lambda: [square(), glutBitmapCharacter(GLUT_BITMAP_8_BY_13, 65)]); square()").draws
    assert [draw.pixels for draw in draws] == [256]


def test_a_primitive_that_outgrows_the_batch_is_one_draw(trace):
    (draw,) = trace("""
        glBegin(GL_POINTS)
        for i in range(9000): glVertex2f(i % 32 / 16 - .97, i // 300 / 16 - .97)
        glEnd()
    """).draws
    assert (draw.primitives, np.count_nonzero(draw.sheet.colors)) == ({"point": 9000}, 30 * 32)


def test_a_raster_position_under_a_shader_is_no_draw(trace):
    assert trace("shader(vertex='void main() { gl_Position = gl_Vertex; }'); glRasterPos2f(0, 0)").draws == []


def test_a_draw_has_its_line_and_the_lines_that_called_it(trace):
    traced = trace("square()  # call")
    assert (traced.draws[0].cause.line, traced.draws[0].callers[0]) == (6, ("demo.py", traced.line("call")))


@pytest.mark.interpreted
def test_changes_have_the_names_of_opengl_and_the_lines_that_set_them(trace):
    traced = trace("""
        square()
        glBlendFunc(GL_ONE, GL_SRC_ALPHA)  # blend
        glMaterialfv(GL_FRONT, GL_DIFFUSE, (1, .5, 0, 1))  # material
        glEnable(GL_CLIP_PLANE1)  # plane
        glLightfv(GL_LIGHT1, GL_POSITION, (1, 2, 3, 0))
        glLightfv(GL_LIGHT1, GL_POSITION, (1, 2, 4, 0))  # light
        glBindTexture(GL_TEXTURE_2D, 300)  # texture
        glBegin(GL_POINTS)
        glColor3f(0, 1, 0)  # colour
        glVertex2f(0, 0); glEnd()
        square()
    """)
    assert changes(traced.draws[1]) == {
        "GL_BLEND_DST_RGB": ("GL_SRC_ALPHA", traced.line("blend")),
        "GL_BLEND_DST_ALPHA": ("GL_SRC_ALPHA", traced.line("blend")),
        "GL_FRONT GL_DIFFUSE": ("1 0.5 0 1", traced.line("material")),
        "GL_CLIP_PLANE1": ("GL_TRUE", traced.line("plane")),
        "GL_LIGHT1 GL_POSITION": ("1 2 4 0", traced.line("light")),
        "GL_TEXTURE0 GL_TEXTURE_BINDING_2D": ("300", traced.line("texture")),
        "GL_CURRENT_COLOR": ("0 1 0 1", traced.line("colour")),
    }
    assert changes(traced.draws[2]) == {}


def test_uniforms_are_among_the_changes(trace):
    traced = trace("""
        program = shader(fragment="uniform vec2 tint, same; void main() { gl_FragColor = vec4(tint, same); }")
        for x in 1, 2:
            glUniform2f(glGetUniformLocation(program, "tint"), x, .5)  # tint
            glUniform2f(glGetUniformLocation(program, "same"), 1, 1); square()
    """)
    assert changes(traced.draws[1]) == {"uniform tint": ("2 0.5", traced.line("tint"))}


def test_the_colour_and_the_framebuffer_have_their_lines(trace):
    traced = trace("""
        glColor3f(1, 0, 0)  # red
        square()
        glPushAttrib(GL_CURRENT_BIT); glColor3f(0, 1, 0); square(); glPopAttrib()
        square()
        glColor3f(0, 0, 1); glColor3f(1, 0, 0); offscreen(); square()
        glBindFramebuffer(GL_FRAMEBUFFER, 0)  # back
        square()
    """)
    assert changes(traced.draws[0]) == changes(traced.draws[2]) == {"GL_CURRENT_COLOR": ("1 0 0 1", traced.line("red"))}
    assert changes(traced.draws[4])["GL_DRAW_FRAMEBUFFER_BINDING"] == ("0", traced.line("back"))


@pytest.mark.interpreted
@pytest.mark.parametrize(
    ("mode", "name"),
    [
        ("GL_MODELVIEW", "GL_MODELVIEW_MATRIX"),
        ("GL_PROJECTION", "GL_PROJECTION_MATRIX"),
        ("GL_TEXTURE", "GL_TEXTURE0 GL_TEXTURE_MATRIX"),
        ("GL_COLOR", "GL_COLOR_MATRIX"),
    ],
)
def test_a_pop_brings_back_the_line_that_made_the_matrix(trace, mode, name):
    traced = trace(f"""
        glMatrixMode({mode})
        glScalef(1, 2, 3)  # outer
        glPushMatrix()
        glTranslatef(1, 0, 0)  # inner
        glPushMatrix(); glLoadIdentity(); square()
        glPopMatrix(); square()
        glPopMatrix(); square()
    """)
    assert [changes(draw)[name][1] for draw in traced.draws[1:]] == [traced.line("inner"), traced.line("outer")]


@pytest.mark.interpreted
def test_a_pop_of_attributes_brings_back_the_lines_of_its_groups_alone(trace):
    traced = trace("""
        glLineWidth(2)  # width
        glPixelStorei(GL_PACK_ALIGNMENT, 2)  # store
        glPushAttrib(GL_LINE_BIT); glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT)
        glLineWidth(3); glLineStipple(1, 5); glPixelStorei(GL_PACK_ALIGNMENT, 1); square()
        glPointSize(4)  # size
        glPopAttrib(); glPopClientAttrib(); square()
    """)
    assert changes(traced.draws[1]) == {
        "GL_LINE_WIDTH": ("2", traced.line("width")),
        "GL_LINE_STIPPLE_PATTERN": ("0xffff", None),
        "GL_POINT_SIZE": ("4", traced.line("size")),
        "GL_PACK_ALIGNMENT": ("2", traced.line("store")),
    }


def test_a_long_program_keeps_all_its_lines(trace):
    traced = trace("glTranslatef(0, 0, 0)\n" * 4200 + "glRectf(0, 0, 1, 1)  # last")
    assert traced.draws[0].cause.line == traced.line("last")


SCENE = """
import builtins
query = glGenQueries(1); glBeginQuery(GL_SAMPLES_PASSED, query)
glClear(GL_STENCIL_BUFFER_BIT); glEnable(GL_DEPTH_TEST); glEnable(GL_STENCIL_TEST)
glStencilOp(GL_INCR, GL_INCR, GL_INCR)
glEnable(GL_BLEND); glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA); glEnable(GL_LINE_STIPPLE); glLineStipple(1, 0x33)
for i in range(9):
    glRotatef(31, 1, 2, 3); glColor4f(i / 9, .5, 1, .6); glLineWidth(1 + i); glPointSize(1 + i)
    glutSolidTorus(.1, .5, 5, 7); glutWireCube(1)
    glBegin(GL_POINTS); glVertex2f(.9, 0); glEnd()
    glRasterPos2f(0, 0); glutBitmapCharacter(GLUT_BITMAP_8_BY_13, 65 + i)
import numpy; points = numpy.tile(numpy.float32([0, 0, 1, 0, 0, 1]), 100)
buffer = glGenBuffers(1); glBindBuffer(GL_ARRAY_BUFFER, buffer); glBufferData(GL_ARRAY_BUFFER, points, GL_STATIC_DRAW)
glEnableClientState(GL_VERTEX_ARRAY); glVertexPointer(2, GL_FLOAT, 0, None); glDrawArrays(GL_TRIANGLES, 0, 300)
glDeleteBuffers(1, [buffer]); glEndQuery(GL_SAMPLES_PASSED)
builtins.results.append([canvas.read(), glGetQueryObjectuiv(query, GL_QUERY_RESULT), glGetError(), *(
    glReadPixels(0, 0, 32, 32, kind, GL_FLOAT) for kind in (GL_DEPTH_COMPONENT, GL_STENCIL_INDEX))])
"""


@pytest.mark.parametrize("samples", [0, 4])
def test_tracing_changes_no_buffer_or_query_and_follows_every_pixel(trace, monkeypatch, samples):
    monkeypatch.setattr("builtins.results", results := [], raising=False)
    draws = trace(SCENE, samples).draws
    canvas = immediate.headless(32, 32, samples=samples)
    exec(SCENE, vars(immediate.gl) | vars(immediate.glut) | {"canvas": canvas})
    for traced, plain in zip(*results, strict=True):
        np.testing.assert_array_equal(traced, plain)
    assert all(draw.cause for draw in draws)  # No pixel was left for the last look to find.
    np.testing.assert_array_equal(draws[0].sheet.colors, results[0][0].view("<u4")[..., 0] & 0xFFFFFF)


def test_what_other_code_draws_has_its_place_in_the_order(trace):
    draws = trace("""
        square(); glFlush()
        with canvas._backend._scope as driver:
            driver.glClearColor(0, 0, 1, 1); driver.glClear(GL_COLOR_BUFFER_BIT); canvas._backend.disturbed()
        square(0, .25)
    """).draws
    assert [(draw.cause is None, draw.pixels) for draw in draws] == [(False, 256), (True, 1024), (False, 64)]


def test_a_copy_from_a_framebuffer_object_is_a_draw_in_the_window(trace):
    copy = trace("""
        offscreen(); glClear(BOTH); square(); glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0)
        glBlitFramebuffer(0, 0, 32, 32, 0, 0, 32, 32, GL_COLOR_BUFFER_BIT, GL_NEAREST)
    """).draws[-1]
    assert (copy.cause.call, copy.sheet.title, copy.pixels) == ("glBlitFramebuffer", "Window", 256)


def test_a_frame_without_end_is_cut_off(trace, monkeypatch, capfd, tmp_path):
    monkeypatch.setattr(tracer, "MOST_DRAWS", 20)
    with pytest.raises(SystemExit):
        trace("while True: square()")
    assert "stops after 20 draws immediate: wrote " in " ".join(capfd.readouterr().err.split())


def test_with_depths_that_cannot_be_copied_the_colours_tell_what_passed(trace, monkeypatch):
    monkeypatch.setattr(probe, "_DEPTH_STORAGE", {})
    traced = trace("glEnable(GL_DEPTH_TEST); square(); glColor3f(1, 0, 0); square(.5, .25); square(.5, .75)")
    fates = [(draw.pixels, draw.loss and draw.loss.fate.value) for draw in traced.draws]
    assert fates == [(256, None), (0, "failed the depth test"), (24 * 24 - 256, None)]
    assert "cannot copy this depth buffer" in traced.timeline.notes[0]


def test_a_framebuffer_object_that_another_context_shows_is_taken_for_a_window(trace):
    draws = trace("""
        immediate.headless(32, 32, share=canvas); offscreen(); square(0, .25); glColor3f(1, 0, 0); square(); glFlush()
        canvas.make_current(); square()
    """).draws
    assert [draw.loss and draw.loss.fate.value for draw in draws] == ["covered later", None, None]


def test_text_leaves_its_pixels_whatever_the_programs_state(trace):
    traced = trace("""
        glEnable(GL_SCISSOR_TEST); glScissor(0, 0, 1, 1); glEnable(GL_ALPHA_TEST); glAlphaFunc(GL_NEVER, 0)
        canvas.text("ab", 0, 0)
    """)
    assert [(draw.content, draw.altered) for draw in traced.draws] == [(["text"], True)]
