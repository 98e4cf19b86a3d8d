import re
import textwrap

import pytest
from inspecting import inspect, marked_line

from immediate.explain.explainer import Explainer

PROGRAM = """
canvas = immediate.headless(32, 32)
def triangle(z=0):
    glBegin(GL_TRIANGLES)
    for x, y in [(-.5, -.5), (.5, -.5), (0, .5)]:
        glVertex3f(x, y, z)
    glEnd()
def texture(name=1):
    glBindTexture(GL_TEXTURE_2D, name)
    glEnable(GL_TEXTURE_2D)
def perspective(near=1):
    glMatrixMode(GL_PROJECTION); gluPerspective(60, 1, near, 10); glMatrixMode(GL_MODELVIEW)
def shader():
    program, stage = glCreateProgram(), glCreateShader(GL_FRAGMENT_SHADER)
    glShaderSource(stage, "uniform sampler2D s; void main() {{ gl_FragColor = texture2D(s, vec2(0.5)); }}")
    glCompileShader(stage); glAttachShader(program, stage); glLinkProgram(program); glUseProgram(program)
IMAGE = GL_TEXTURE_2D, 0, GL_RGB, 4, 4, 0, GL_RGB, GL_UNSIGNED_BYTE, b"\\xff" * 48
BOTH = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT
{start}
for frame in range({frames}):
{each}
"""
PLAIN = "glClear(BOTH)\ntriangle()"
RECT = "glRectf(-.5, -.5, .5, .5)"


@pytest.fixture
def explain(capfd):
    def run(start="", each=PLAIN, frames=8):
        source = PROGRAM.format(start=start, each=textwrap.indent(each, "    "), frames=frames)
        inspect(Explainer(), source)
        printed = capfd.readouterr().err
        findings = re.findall(r"^demo\.py:(\d+): (.*)", printed, re.MULTILINE)
        assert findings or "found nothing wrong" in printed
        return source, findings

    return run


def moved(z):
    return f"glClear(BOTH); glLoadIdentity(); glTranslatef(0, 0, {z})\n{RECT}  # here"


FAULTS = {
    "behind the eye": ("perspective()", moved(3), "outside the view frustum: it is behind the eye"),
    "too near": ("perspective()", moved(-0.5), "nearer than the near plane. In eye coordinates it lies at "
                 "x -0.5 to 0.5, y -0.5 to 0.5, z -0.5, and the projection set at demo.py:13 shows at most "
                 "x -5.77 to 5.77, y -5.77 to 5.77, z -10 to -1"),
    "too far": ("perspective()", moved(-11), "beyond the far plane"),
    "projection under a pop": ("perspective()", "glMatrixMode(GL_PROJECTION); glPushMatrix(); glLoadIdentity()\n"
                               "glPopMatrix(); glMatrixMode(GL_MODELVIEW)\n" + moved(3),
                               "projection set at demo.py:13 "),
    "no projection under a pop": ("", "glMatrixMode(GL_PROJECTION); glPushMatrix(); glScalef(2, 2, 2); glPopMatrix()\n"
                                  "glMatrixMode(GL_MODELVIEW)\n" + moved(3), "projection that was never set"),
    "modelview under a pop": ("gluLookAt(9, 0, 0, 9, 0, -1, 0, 1, 0)", "glPushMatrix(); glLoadIdentity(); glPopMatrix()"
                              f"\n{RECT}  # here", "placed by the modelview matrix set at demo.py:20$"),
    "culled under a pop": ("glEnable(GL_CULL_FACE)  # here\nglCullFace(GL_FRONT)",
                           "glPushAttrib(GL_ENABLE_BIT); glDisable(GL_CULL_FACE); glPopAttrib()\n" + PLAIN, "culled"),
    "at the eye": ("perspective()", moved(0), "nearer than the near plane"),
    "pixels with no projection": ("", "glClear(BOTH)\nglRectf(10, 10, 20, 20)  # here", "that was never set"),
    "past a corner": ("", "glClear(BOTH)\nglBegin(GL_LINES)  # here\nglVertex2f(0, 3); glVertex2f(3, 0); glEnd()",
                      "outside the view frustum. In eye"),
    "drifting": ("", f"glClear(BOTH); glTranslatef(.5, 0, 0)\n{RECT}  # here", "was in view in frame 3: without"),
    "not a number": ("", moved("float('nan')"), "hold NaN.* check the modelview matrix set at demo.py:22"),
    "zero matrix": ("glLoadMatrixf([0] * 16)", f"glClear(BOTH)\n{RECT}  # here", "only zeros"),
    "culled": ("glEnable(GL_CULL_FACE)  # here\nglScalef(-1, 1, 1)", PLAIN, "demo.py:5, is culled .* run clockwise"),
    "front culled": ("glEnable(GL_CULL_FACE)  # here\nglCullFace(GL_FRONT)", PLAIN, "run anticlockwise"),
    "culled, the rest outside": ("glEnable(GL_CULL_FACE)  # here\nglFrontFace(GL_CW)",
                                 "glClear(BOTH); glRectf(5, 5, 6, 6); triangle()", "demo.py:5, is culled"),
    "clip plane": ("glClipPlane(GL_CLIP_PLANE2, (0, 0, 0, -1))\nglEnable(GL_CLIP_PLANE2)  # here", PLAIN, "PLANE2"),
    "viewport": ("glViewport(0, 0, 32, 0)  # here", PLAIN, r"viewport set here, \(0, 0, 32, 0\)"),
    "scissor": ("glEnable(GL_SCISSOR_TEST)\nglScissor(40, 0, 9, 9)  # here", PLAIN, "scissor box"),
    "colour mask": ("glColorMask(0, 0, 0, 0)  # here", PLAIN, "glColorMask"),
    "cleared to the front": ("glClearDepth(0)\nglEnable(GL_DEPTH_TEST)  # here", PLAIN, "fails the depth test"),
    "white on white": ("glClearColor(1, 1, 1, 1)", moved(0), "colour of the background; call glColor"),
    "no light": ("glEnable(GL_LIGHTING)  # here", PLAIN, r"no light is enabled, so the draw at demo.py:5 .*GL_LIGHT0"),
    "no light for a moment": ("", "glClear(BOTH)\nglEnable(GL_LIGHTING)  # here\ntriangle(); glDisable(GL_LIGHTING)\n"
                              + RECT, "no light is"),
    "no light within a list": ("glNewList(1, GL_COMPILE); glEnable(GL_LIGHTING); glutSolidSphere(.5, 20, 20)\n"
                               "glDisable(GL_LIGHTING); glEndList()",
                               "glClear(BOTH)\nglCallList(1)  # here", "no light"),
    "black light": ("glEnable(GL_LIGHTING)\nglEnable(GL_LIGHT1)  # here", PLAIN, "Only GL_LIGHT0 is white by default"),
    "no mipmaps": ("texture()\nglTexImage2D(*IMAGE)  # here", PLAIN,
                   "texture 1 is incomplete, so the draw at demo.py:5 ignores it: its GL_TEXTURE_MIN_FILTER is "
                   "GL_NEAREST_MIPMAP_LINEAR, which needs mipmaps, and level 1 is missing"),
    "no mipmaps in texture 0": ("texture(0)\nglTexImage2D(*IMAGE)  # here", PLAIN, "texture 0 is incomplete"),
    "bad mipmap": ("texture()\nglTexImage2D(*IMAGE)  # here\nglTexImage2D(IMAGE[0], 1, *IMAGE[2:])", PLAIN,
                   "level 1 has the wrong size"),
    "no image": ("texture(7)", moved(0), "texture 7 is incomplete, so this draw ignores it: it has no image"),
    "texture of a shader": ("shader(); glBindTexture(GL_TEXTURE_2D, 1)\nglTexImage2D(*IMAGE)  # here", PLAIN, "black"),
    "depth left": ("glEnable(GL_DEPTH_TEST); glClear(BOTH)", "glClear(GL_COLOR_BUFFER_BIT)  # here\ntriangle()",
                   "this glClear does not clear the depth buffer, "
                   "so depths from earlier frames hide what demo.py:5 draws"),
    "depth masked": ("glEnable(GL_DEPTH_TEST)", "glClear(BOTH)  # here\nglDepthMask(1); triangle(); glDepthMask(0)",
                     "glDepthMask is off"),
    "nothing cleared": ("glEnable(GL_DEPTH_TEST)  # here", "triangle()", "never cleared"),
    "modelview": ("", "glClear(BOTH)\nglPushMatrix()  # here\nglPushMatrix()\ntriangle(); glPopMatrix()",
                  "the modelview stack grows in each frame, to 9 of 32"),
    "projection": ("", "glClear(BOTH); glMatrixMode(GL_PROJECTION)\nglPushMatrix()  # here\ntriangle()", "projection"),
    "attributes": ("", "glClear(BOTH)\nglPushAttrib(GL_LINE_BIT)  # here\ntriangle()", "has no glPopAttrib"),
    "all attributes": ("", "glClear(BOTH)\nglPushAttrib(GL_ALL_ATTRIB_BITS)  # here\ntriangle()", "to 8 of 16"),
    "client": ("", "glClear(BOTH)\nglPushClientAttrib(1)  # here\ntriangle()", "glPopClientAttrib"),
}  # fmt: skip


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_gets_one_finding_at_its_line(explain, name):
    start, each, words = FAULTS[name]
    source, findings = explain(start, each)
    assert [int(line) for line, _ in findings] == [marked_line(source) + 1], findings
    assert re.search(words, findings[0][1])


LIT = "glEnable(GL_LIGHTING); "
DEEP = "glEnable(GL_DEPTH_TEST); "
CORRECT = {
    "plain": ("", PLAIN),
    "only a clear": ("", "glClear(BOTH)"),
    "one of two in view": ("", "glClear(BOTH); glRectf(5, 5, 6, 6)\ntriangle()"),
    "no vertex in view": ("", "glClear(BOTH); glRectf(-9, -9, 9, 9)"),
    "flying in": ("", "glClear(BOTH); glLoadIdentity(); glTranslatef(7 - frame, 0, 0); triangle()"),
    "out for a moment": ("", "glClear(BOTH); triangle(9 * (frame == 7))"),
    "depth clamp": ("glEnable(GL_DEPTH_CLAMP)", "glClear(BOTH); triangle(9)"),
    "half culled": ("glEnable(GL_CULL_FACE)", "glClear(BOTH); glutSolidCube(1)"),
    "lines are not culled": ("glEnable(GL_CULL_FACE); glCullFace(GL_FRONT_AND_BACK)", "glClear(BOTH); glutWireCube(1)"),
    "depth pass": (DEEP, "glClear(BOTH); glDepthFunc(GL_LESS); glColorMask(0, 0, 0, 0); triangle()\n"
                   "glColorMask(1, 1, 1, 1); glDepthFunc(GL_GEQUAL); triangle()"),
    "reversed depth": (DEEP + "glClearDepth(0); glDepthFunc(GL_GREATER)", PLAIN),
    "black over an image": ("glColor3f(0, 0, 0)",
                            "glClear(BOTH); glDrawPixels(4, 4, GL_RGB, GL_UNSIGNED_BYTE, IMAGE[-1]); triangle()"),
    "many attributes": ("""program, stage = glCreateProgram(), glCreateShader(GL_VERTEX_SHADER)
glShaderSource(stage, "#version 120\\nattribute mat4 a, b, c; void main() { gl_Position = gl_Vertex + (a+b+c)[0]; }")
glCompileShader(stage); glAttachShader(program, stage); glLinkProgram(program); glUseProgram(program)""", PLAIN),
    "picking": ("glSelectBuffer(9)", PLAIN + "; glRenderMode(GL_SELECT); triangle(9); glRenderMode(GL_RENDER)"),
    "a light": (LIT + "glEnable(GL_LIGHT0)", PLAIN),
    "a second light": (LIT + "glEnable(GL_LIGHT1); glLightfv(GL_LIGHT1, GL_DIFFUSE, (1, 1, 1, 1))", PLAIN),
    "glowing": (LIT + "glMaterialfv(GL_FRONT, GL_EMISSION, (1, 0, 0, 1))", PLAIN),
    "ambient": (LIT + "glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (1, 1, 1, 1))", PLAIN),
    "shadow pass": (LIT, "glClear(BOTH); glDisable(GL_LIGHT0); triangle(); glEnable(GL_LIGHT0); triangle()"),
    "decal": (LIT + "texture(); gluBuild2DMipmaps(IMAGE[0], 3, 4, 4, *IMAGE[6:])\n"
              "glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE)", PLAIN),
    "linear filter": ("texture(); glTexImage2D(*IMAGE); glTexParameteri(IMAGE[0], GL_TEXTURE_MIN_FILTER, GL_LINEAR)",
                      PLAIN),
    "texture 0 for none": ("texture(0)", PLAIN),
    "texture not in use": ("texture(); glTexImage2D(*IMAGE); glDisable(GL_TEXTURE_2D)", PLAIN),
    "image that comes late": ("texture(); glTexParameteri(IMAGE[0], GL_TEXTURE_MIN_FILTER, GL_LINEAR)",
                              PLAIN + "\nif frame == 2: glTexImage2D(*IMAGE)"),
    "no depth test": ("", "glClear(GL_COLOR_BUFFER_BIT); triangle()"),
    "two clears": (DEEP, "glClear(GL_COLOR_BUFFER_BIT); glClear(GL_DEPTH_BUFFER_BIT); triangle()"),
    "glClearBuffer": (DEEP, "glClear(GL_COLOR_BUFFER_BIT); glClearBufferfv(GL_DEPTH, 0, [1]); triangle()"),
    "adding up": (DEEP + "glClear(BOTH)", "triangle(-frame / 9)"),
    "sky over all": (DEEP, "glClear(GL_COLOR_BUFFER_BIT); glDepthFunc(GL_ALWAYS); glRectf(-1, -1, 1, 1)\n"
                     "glDepthFunc(GL_LESS); triangle(-.5)"),
    "a push that lasts": ("glPushMatrix(); glPushAttrib(GL_LINE_BIT)", PLAIN),
    "pop first": ("glPushMatrix()", "glClear(BOTH); glPopMatrix(); glPushMatrix(); triangle()"),
}  # fmt: skip


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_program_gets_no_finding(explain, name):
    assert explain(*CORRECT[name])[1] == []


def test_a_push_that_lasts_is_no_fault_in_a_program_of_one_frame(explain):
    assert explain("glPushMatrix()", frames=1)[1] == []


@pytest.mark.parametrize(("each", "frames"), [("glPushMatrix()", 2), ("glPushMatrix(); " * 2 + "glPopMatrix()", 60)])
def test_a_growing_stack_is_found_in_a_short_run_and_after_a_silent_overflow(explain, each, frames):
    _, findings = explain("immediate.headless(8, 8, 'flag')", f"{PLAIN}; {each}", frames)
    assert [message.split(",")[0] for _, message in findings] == ["the modelview stack grows in each frame"]


def test_several_faults_are_all_told(explain):
    _, findings = explain(LIT + DEEP + "texture()", "glClear(GL_COLOR_BUFFER_BIT); glPushMatrix(); triangle()")
    assert [message.split()[:3] for _, message in findings] == [
        ["GL_LIGHTING", "is", "enabled"],
        ["texture", "1", "is"],
        ["the", "depth", "test"],
        ["the", "modelview", "stack"],
    ]


def test_a_canvas_that_the_program_closes_is_explained(explain):
    _, findings = explain(LIT, "triangle(); canvas.close()", frames=1)
    assert "no light is" in findings[0][1]
