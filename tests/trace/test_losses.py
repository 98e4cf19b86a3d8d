import os
import re

import pytest

DEEP = "glEnable(GL_DEPTH_TEST); "
RED, GREEN = "glColor3f(1, 0, 0); ", "glColor3f(0, 1, 0); "
BLEND = "glEnable(GL_BLEND); glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)"
BITMAP = "glBitmap(8, 2, 0, 0, 0, 0, b'\\xff' * 8)"
DISCARD = "void main() { if (gl_FragCoord.x > %d.) discard; gl_FragColor = vec4(1); }"
STENCIL = "glClear(GL_STENCIL_BUFFER_BIT); glEnable(GL_STENCIL_TEST); "

# A program, which of its draws is lost, the label, and words of the reason. HERE stands for the marked line.
LOST = {
    "frustum": ("glTranslatef(3, 0, 0)  # here\nsquare()", 0, "outside the frustum", "the right.*matrix set at HERE"),
    "behind": ("glMatrixMode(GL_PROJECTION)\ngluPerspective(60, 1, 1, 9)  # here\nglPushMatrix(); glLoadIdentity()\n"
               "glPopMatrix(); square(2)", 0, "outside the frustum", "behind the eye.*projection set at HERE"),
    "NaN": ("glScalef(float('nan'), 1, 1)  # here\nsquare()", 0, "unusable positions", "modelview matrix set at HERE"),
    "culled": ("glEnable(GL_CULL_FACE)  # here\nglFrontFace(GL_CW); square()", 0, "culled", "HERE.*anticlockwise"),
    "culled outline": ("glEnable(GL_CULL_FACE); glCullFace(GL_FRONT); glPolygonMode(GL_FRONT_AND_BACK, GL_LINE)\n"
                       "square()", 0, "culled", ""),
    "clipped": ("glClipPlane(GL_CLIP_PLANE1, (1, 0, 0, -2))\nglEnable(GL_CLIP_PLANE1)  # here\nsquare()",
                0, "clipped", "GL_CLIP_PLANE1, enabled at HERE"),
    "scissored": ("glEnable(GL_SCISSOR_TEST)\nglScissor(0, 0, 4, 4)  # here\nsquare()", 0, "scissored", "HERE"),
    "scissored clear": ("glEnable(GL_SCISSOR_TEST); glScissor(0, 0, 0, 4); glClear(BOTH)", 0, "scissored", ""),
    "viewport": ("glViewport(40, 0, 9, 9)  # here\nsquare()", 0, "outside the window", r"\(40, 0, 9, 9\).*HERE"),
    "beside the window": ("glViewport(0, 0, 200, 32); square()", 0, "outside the window", "32 by 32"),
    "flat": ("glEnable(GL_CULL_FACE)\nglScalef(1, 0, 1)  # here\nsquare()", 0, "degenerate", "HERE, has a scale of 0"),
    "small": ("square(0, .001)", 0, "too small", ""),
    "two vertices": ("glBegin(GL_TRIANGLES); glVertex2f(0, 0); glVertex2f(1, 1); glEnd()", 0, "empty", "few"),
    "depth": (DEEP + "square(-.5, .6); square()", 1, "failed the depth test", "GL_LESS, against the depth of draw #2"),
    "cleared depth": (DEEP + "glDepthFunc(GL_GREATER); square()", 0, "failed the depth test", "cleared by draw #1"),
    "depth with stencil": (STENCIL + DEEP + "square(-.5, .6); square()", 2, "failed the depth test", ""),
    "stencil": (STENCIL + DEEP + "\nglStencilFunc(GL_EQUAL, 1, 255)  # here\nsquare()",
                1, "failed the stencil test", "GL_EQUAL 1, mask 0xff, set at HERE"),
    "alpha": ("glEnable(GL_ALPHA_TEST)  # here\nglAlphaFunc(GL_GREATER, .5); glColor4f(1, 1, 1, .2)\n"
              "glEnable(GL_SCISSOR_TEST); square()", 0, "failed the alpha test", "HERE: GL_GREATER 0.5"),
    "stipple": ("glEnable(GL_POLYGON_STIPPLE); glPolygonStipple(bytes(128)); square()", 0, "stippled away", ""),
    "discard": (f"shader(fragment='{DISCARD % 0}'); square()", 0, "discarded", "fragment shader"),
    "rasteriser": ("glEnable(GL_RASTERIZER_DISCARD)  # here\nsquare()", 0, "discarded", "HERE"),
    "vertex shader": ("shader(vertex='void main() { gl_Position = gl_Vertex + vec4(0, 5, 0, 0); }'); square()",
                      0, "outside the frustum", "above the view"),
    "masked": ("glColorMask(0, 0, 0, 1)  # here\nsquare()", 0, "masked", "HERE"),
    "one channel": ("glColorMask(0, 1, 1, 1); " + RED + "square()", 0, "masked", "only to channels"),
    "no buffer": ("glDrawBuffer(GL_NONE); square()", 0, "masked", "GL_NONE"),
    "stencil image": ("glDrawPixels(4, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, bytes(4))", 0, "masked", "only depths"),
    "masked clear": ("glColorMask(0, 0, 0, 0); glClear(BOTH)", 0, "masked", ""),
    "transparent": (BLEND + "  # here\nglColor4f(1, 1, 1, 0); square()", 0, "blended to nothing", "HERE"),
    "black on black": ("glColor3f(0, 0, 0); square()", 0, "same colour", "glColor"),
    "covered": (RED + "square(); " + GREEN + "square(0, .7)", 0, "covered later", "draw #3"),
    "covered with alpha 1": (BLEND + "; " + RED + "square(); " + GREEN + "square(0, .7)", 0, "covered later", "#3"),
    "glass covered": (BLEND + "; glColor4f(1, 0, 0, .5); square(); " + GREEN + "square(0, .7)", 0, "covered later", ""),
    "cleared": ("square(); glClear(BOTH); square()", 0, "cleared later", "draw #3"),
    "offscreen": ("offscreen(); glClear(BOTH); square()", 1, "in a framebuffer object", "object 1"),
    "offscreen deep": ("offscreen(GL_RGB10_A2); glClear(BOTH); square()", 1, "in a framebuffer object", ""),
    "offscreen samples": ("offscreen(samples=4); glClear(BOTH); square()", 1, "in a framebuffer object", ""),
    "shadow map": ("offscreen(GL_DEPTH_COMPONENT16, GL_DEPTH_ATTACHMENT); glDrawBuffer(GL_NONE)\n"
                   "glReadBuffer(GL_NONE); glClear(BOTH); " + DEEP + "square(-.5, .6); square()",
                   2, "failed the depth test", "draw #3"),
    "picking": ("glSelectBuffer(9); glRenderMode(GL_SELECT); square(); glRenderMode(GL_RENDER)",
                0, "not rendered", "GL_SELECT"),
    "raster position": ("glRasterPos2f(-2, 0)  # here\n" + BITMAP, 0, "invalid raster position", "HERE"),
    "bitmap beside": ("glWindowPos2f(50, 0); " + BITMAP, 0, "outside the window", ""),
    "bitmap behind": (DEEP + "square(-.5); glRasterPos2f(-.4, 0); " + BITMAP, 1, "failed the depth test", ""),
}  # fmt: skip


@pytest.mark.parametrize("samples", [0, 4])
@pytest.mark.parametrize("name", LOST)
def test_a_draw_that_leaves_no_pixel_is_given_its_reason(trace, name, samples):
    source, place, label, words = LOST[name]
    traced = trace(source, samples)
    loss = traced.draws[place].loss
    assert loss.fate.value == label
    assert re.search(
        words.replace("HERE", rf"demo\.py:{traced.line('here')}\b") if "HERE" in words else words, loss.words
    )


SEEN = {
    "partly covered": RED + "square(0, .7); " + GREEN + "square()",
    "under glass": RED + "square(); " + BLEND + "; glColor4f(0, 1, 0, .5); square(0, .7)",
    "glass under glass": BLEND + "; glColor4f(0, 1, 0, .5); square(); square(0, .7)",
    "under added light": RED + "square(); glEnable(GL_BLEND); glBlendFunc(GL_ONE, GL_ONE); " + GREEN + "square(0, .7)",
    "under one channel": RED + "square(); glColorMask(0, 1, 0, 0); " + GREEN + "square(0, .7)",
    "half discarded": f"shader(fragment='{DISCARD % 16}'); square()",
    "a clear of depth": "square(); glClear(GL_DEPTH_BUFFER_BIT)",
    "equal depths": DEEP + RED + "square(); glDepthFunc(GL_EQUAL); " + GREEN + "square(0, .3)",
    "across the eye": "glMatrixMode(GL_PROJECTION); gluPerspective(90, 1, .1, 9); glRotatef(80, 1, 0, 0)\n"
                      "glTranslatef(0, 0, -.2); square(0, 3)",
}  # fmt: skip


@pytest.mark.parametrize("name", SEEN)
def test_a_draw_that_shows_is_not_marked(trace, name):
    draws = trace(SEEN[name]).draws
    assert draws[0].pixels and [draw.loss for draw in draws] == [None] * len(draws)


@pytest.mark.skipif(os.environ.get("IMMEDIATE_API") == "gles", reason="OpenGL ES 3.0 has no geometry shaders")
def test_the_primitives_of_a_geometry_shader_are_followed(trace):
    drawn, culled = trace('''
        shader(vertex="#version 150\\nvoid main() { gl_Position = vec4(9); }", geometry="""#version 150
            layout(triangles) in; layout(triangle_strip, max_vertices = 4) out;
            void main() { for (int i = 0; i < 4; i++) { gl_Position = vec4(i % 2, i / 2, 0, 1); EmitVertex(); } }""",
            fragment="#version 150\\nout vec4 color; void main() { color = vec4(1); }")
        square(); glEnable(GL_CULL_FACE); glCullFace(GL_FRONT); square()
    ''').draws
    assert (drawn.pixels, drawn.loss, culled.loss.fate.value) == (256, None, "culled")


def test_a_draw_gets_the_findings_of_explain(trace):
    (draw,) = trace("""
        glEnable(GL_LIGHTING); glEnable(GL_TEXTURE_2D); glBindTexture(GL_TEXTURE_2D, 1)
        square()
    """).draws
    assert [("texture 1 is incomplete" in hint, "but no light is" in hint) for hint in draw.hints] == [(1, 0), (0, 1)]
