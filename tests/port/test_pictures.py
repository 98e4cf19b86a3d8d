"""Each scene draws its cases side by side, since starting a project takes longer than drawing."""

import pytest

CELLS = """
def cells(*cases):
    for number, case in enumerate(cases):
        glPushAttrib(GL_ALL_ATTRIB_BITS)
        glPushMatrix()
        glViewport(32 * (number % 3), 32 * (number // 3), 32, 32)
        exec(case, globals())
        glPopMatrix()
        glPopAttrib()

def ball():
    glEnable(GL_DEPTH_TEST)
    quadric = gluNewQuadric()
    gluQuadricTexture(quadric, GL_TRUE)
    gluSphere(quadric, 0.9, 10, 8)

def fan(mode=GL_QUADS, reach=1):
    glBegin(mode)
    for n, (x, y) in enumerate([(-0.9, -0.8), (0.8, -0.7), (0.9, 0.8), (-0.7, 0.9)]):
        glColor4f(n & 1, n >> 1, 1 - n / 4, 0.3 + n / 5)
        glTexCoord3f(reach * x + 0.5, reach * y + 0.5, x * y)
        glMultiTexCoord2f(GL_TEXTURE1, y, x)
        glVertex3f(x, y, x / 2)
    glEnd()

def image(target=GL_TEXTURE_2D, inner=GL_RGBA, mode=GL_MODULATE, wrap=GL_REPEAT):
    glBindTexture(target, glGenTextures(1))
    texels = np.random.default_rng(inner).integers(0, 256, 256, np.uint8)
    if target == GL_TEXTURE_1D:
        glTexImage1D(target, 0, inner, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels)
    elif target == GL_TEXTURE_3D:
        glTexImage3D(target, 0, inner, 2, 4, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels)
    else:
        for n in range(6 if target == GL_TEXTURE_CUBE_MAP else 1):
            face = GL_TEXTURE_CUBE_MAP_POSITIVE_X + n if target == GL_TEXTURE_CUBE_MAP else target
            glTexImage2D(face, 0, inner, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels[16 * n :])
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
    for axis in (GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T) * (target != GL_TEXTURE_RECTANGLE):
        glTexParameteri(target, axis, wrap)
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, mode)
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (0.9, 0.2, 0.5, 0.7))
    glEnable(target)

def generate(mode, axes=2):
    for axis, switch in [(GL_S, GL_TEXTURE_GEN_S), (GL_T, GL_TEXTURE_GEN_T), (GL_R, GL_TEXTURE_GEN_R)][:axes]:
        glTexGeni(axis, GL_TEXTURE_GEN_MODE, mode)
        glEnable(switch)

def light(**values):
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0)
    glMaterialfv(GL_FRONT, GL_SPECULAR, (0.5, 0.5, 0.2, 1)), glMaterialf(GL_FRONT, GL_SHININESS, 9)
    for name, value in ({"POSITION": (1, 1, -2, 0)} | values).items():
        glLightfv(GL_LIGHT0, globals()["GL_" + name], value)

def use(vertex=None, fragment=None):
    program = glCreateProgram()
    for kind, sources in (GL_VERTEX_SHADER, vertex), (GL_FRAGMENT_SHADER, fragment):
        for source in sources.split("//---") if sources else ():
            glShaderSource(shader := glCreateShader(kind), source)
            glCompileShader(shader), glAttachShader(program, shader)
    glLinkProgram(program), glUseProgram(program)
    return program

def blend():
    glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)
"""
SCENES = {
    "lights": [
        "light(); ball()",
        "light(POSITION=(0, 1, -2, 1), LINEAR_ATTENUATION=[0.3]); glShadeModel(GL_FLAT); ball()",
        "light(POSITION=(0, 0, -3, 1), SPOT_DIRECTION=(0, 0, 1), SPOT_CUTOFF=[15], SPOT_EXPONENT=[20]); ball()",
        "light(POSITION=(0, 1, -2, 1)); glEnable(GL_LIGHT3); glLightfv(GL_LIGHT3, GL_DIFFUSE, (0, 1, 0, 1)); ball()",
        "light(); glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1); glMaterialfv(GL_BACK, GL_EMISSION, (1, 0, 0, 1)); ball()",
        "light(AMBIENT=(0.4, 0, 0, 1)); glEnable(GL_COLOR_MATERIAL); glNormal3f(0, 0, -1); fan()",
        "light(); glScalef(0.7, 0.7, 0.7); glEnable(GL_RESCALE_NORMAL); glShadeModel(GL_FLAT); ball()",
        "light(POSITION=(1, 0, 1, 0)); glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR); "
        "image(); fan()",
        "light(); glEnable(GL_NORMALIZE); glNormal3f(0, 0, 0); glRectf(-1, -1, 1, 1)",
    ],
    "texture functions": [
        f"blend(); image(inner=GL_{inner}, mode=GL_{mode}); fan()"
        for inner, mode in map(
            str.split, "ALPHA MODULATE,ALPHA REPLACE,RGB DECAL,RGBA DECAL,INTENSITY BLEND".split(",")
        )
    ]
    + [
        "blend(); image(inner=GL_LUMINANCE_ALPHA, mode=GL_ADD); fan()",
        "image(mode=GL_COMBINE); glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_INTERPOLATE); fan()",
        "image(); glActiveTexture(GL_TEXTURE1); image(inner=GL_RGB, mode=GL_ADD); fan()",
        "light(); image(inner=GL_SRGB8, mode=GL_REPLACE); ball()",
    ],
    "lookups": [
        "image(GL_TEXTURE_1D); fan()",
        "image(GL_TEXTURE_3D); fan()",
        "image(GL_TEXTURE_RECTANGLE); fan(reach=2)",
        "image(GL_TEXTURE_CUBE_MAP); generate(GL_REFLECTION_MAP, 3); ball()",
        "image(); generate(GL_SPHERE_MAP); ball()",
        "image(wrap=GL_CLAMP); fan()",
        "image(wrap=GL_MIRRORED_REPEAT); generate(GL_EYE_LINEAR); fan()",
        "image(); glMatrixMode(GL_TEXTURE); glFrustum(-1, 1, -1, 1, 1, 9); glTranslatef(0, 0, -2); fan(); "
        "glLoadIdentity(); glMatrixMode(GL_MODELVIEW)",
        "image(); glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA, 1, 1, 0, GL_RGBA, GL_FLOAT, (0, 1, 0, 1)); "
        "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR); "
        "glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, 3.5); fan()",
    ],
    "lines and points": [
        "glLineWidth(4); fan(GL_LINE_LOOP)",
        "glLineWidth(3); glEnable(GL_LINE_SMOOTH); blend(); fan(GL_LINE_STRIP)",
        "glLineWidth(2); glEnable(GL_LINE_STIPPLE); glLineStipple(1, 0x0FFF); fan(GL_LINE_STRIP)",
        "glPointSize(5); fan(GL_POINTS)",
        "glPointSize(9); glEnable(GL_POINT_SMOOTH); blend(); glScalef(0.6, 0.6, 1); fan(GL_POINTS)",
        "glPointSize(12); glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (1, 3, 0)); fan(GL_POINTS)",
        "image(); glPointSize(12); glEnable(GL_POINT_SPRITE); glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1); "
        "glScalef(0.5, 0.5, 1); fan(GL_POINTS)",
        "glPolygonMode(GL_FRONT_AND_BACK, GL_LINE); glEnable(GL_CULL_FACE); glRotatef(30, 1, 1, 0); glutSolidCube(1)",
        "glPolygonMode(GL_FRONT, GL_LINE); glShadeModel(GL_FLAT); glLineWidth(3); fan(); glScalef(-0.5, 0.5, 1); fan()",
    ],
    "fragments": [
        "glEnable(GL_FOG); glFogfv(GL_FOG_COLOR, (1, 0, 0, 1)); glFogf(GL_FOG_DENSITY, 3); fan()",
        "glEnable(GL_ALPHA_TEST); glAlphaFunc(GL_GEQUAL, 0.6); fan()",
        "glEnable(GL_CLIP_PLANE2); glClipPlane(GL_CLIP_PLANE2, (1, 1, 0, 0)); fan()",
        "glEnable(GL_POLYGON_STIPPLE); glPolygonStipple(bytes([0xF0] * 64 + [0x0F] * 64)); fan()",
        "glEnable(GL_STENCIL_TEST); glStencilOp(GL_INCR, GL_INCR, GL_INCR); glColorMask(0, 0, 0, 0); "
        "glRectf(0, -1, 1, 1); glColorMask(1, 1, 0, 1); glStencilFunc(GL_EQUAL, 1, 1); fan()",
        "fan(); glEnable(GL_COLOR_LOGIC_OP); glLogicOp(GL_XOR); glRectf(-1, -1, 0, 0)",
        "fan(); glEnable(GL_BLEND); glBlendColor(0.2, 0.9, 0.5, 1); glBlendFunc(GL_CONSTANT_COLOR, GL_ONE); "
        "glBlendEquation(GL_FUNC_REVERSE_SUBTRACT); glRectf(-1, -1, 0, 1)",
        "ball(); glClear(GL_DEPTH_BUFFER_BIT); glDepthRange(0.9, 1); fan(); glDepthRange(0, 1); glRectf(0, 0, 1, 1)",
        "glEnable(GL_SCISSOR_TEST); glScissor(70, 70, 20, 10); glClearColor(0, 1, 1, 1); glClear(GL_COLOR_BUFFER_BIT); "
        "glScissor(70, 75, 10, 20); fan()",
    ],
    "images": [
        "glColor3f(1, 1, 0); glRasterPos2f(-0.9, 0); glutBitmapString(GLUT_BITMAP_9_BY_15, b'Old text')",
        "glWindowPos2i(-4, 88); glutBitmapString(GLUT_BITMAP_9_BY_15, b'cut')",
        "glRasterPos2f(-1, -1); glPixelZoom(5, 3); glDrawPixels(3, 2, GL_LUMINANCE, GL_FLOAT, np.linspace(0.2, 1, 6))",
        "blend(); glRasterPos2f(0, 0); glPixelZoom(-4, 4); glDrawPixels(2, 2, GL_RGBA, GL_FLOAT, np.eye(4) + 0.3)",
        "glRasterPos2f(0, 0); glCopyPixels(0, 10, 30, 20, GL_COLOR)",
    ],
    "own shaders": [
        '''light(); use("""varying vec3 normal;
            void main() { vec4 position = gl_Vertex; normal = gl_NormalMatrix * gl_Normal;
                gl_Position = gl_ModelViewProjectionMatrix * position; }""", """varying vec3 normal;
            void main() { vec4 color = gl_FrontLightProduct[0].diffuse + gl_FrontMaterial.specular;
                gl_FragColor = color * dot(normal, gl_LightSource[0].position.xyz) / 3.0; }"""); ball()''',
        """image(); use("void main() { gl_Position = ftransform(); gl_FrontColor = 2.0 * gl_Color; }"); fan()""",
        '''image(); use(None, """uniform sampler2D texture; uniform float lambda[2]; float smooth = 0.5;
            void main() { gl_FragData[0] = gl_Color * smooth + texture2D(texture, gl_TexCoord[0].st) * lambda[1]; }""")
glUniform1fv(glGetUniformLocation(glGetIntegerv(GL_CURRENT_PROGRAM), "lambda"), 2, (0, 0.7)); fan()''',
        '''p = use("""attribute vec2 indices; uniform mat4 shaders; vec4 moved(); /* #include "a" */
            void main() { gl_Position = moved(); }
            //---attribute vec2 indices; uniform mat4 shaders;
            vec4 moved() { return shaders * gl_Vertex + vec4(indices, 0, 0); }""".replace("//---", "\\n//---"))
glVertexAttrib2f(glGetAttribLocation(p, "indices"), 0.3, 0)
glUniformMatrix4fv(glGetUniformLocation(p, "shaders"), 1, 0, np.diag([0.5, -1, 1, 1])); fan()''',
        """glEnable(GL_ALPHA_TEST); glAlphaFunc(GL_LESS, 0.6)
use(None, "void main() { gl_FragColor = gl_Color; if (gl_Color.r > 0.5) return; gl_FragColor.g = 1.0; }"); fan()""",
        """glUseProgram(0); glEnable(GL_FRAGMENT_PROGRAM_ARB); glBindProgramARB(GL_FRAGMENT_PROGRAM_ARB, 1)
text = b"!!ARBfp1.0 OPTION ARB_fog_exp; ADD result.color, fragment.color.gbra, program.local[1]; END"
glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, len(text), text)
glProgramLocalParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 1, 0.3, 0, 0, 0); fan()""",
    ],
}


@pytest.mark.parametrize("name", SCENES)
def test_the_project_draws_the_same_picture(ported, name):
    project = ported(f"{CELLS}\ncells(*{SCENES[name]!r})").check()
    lacks = [line for line in project.notes.splitlines() if "not carried" in line and "animation" not in line]
    assert len(lacks) == (name == "lines and points"), lacks


def test_a_multisampled_canvas_keeps_its_samples(ported):
    assert "samples=4" in ported(f"{CELLS}\ncells(*{SCENES['lines and points'][:5]!r})", ", samples=4").check().code


def test_materials_that_change_at_each_vertex_go_into_the_mesh(ported):
    project = ported("""
        glEnable(GL_LIGHTING), glEnable(GL_LIGHT0)
        glBegin(GL_TRIANGLES)
        for corner in np.eye(4)[:3]:
            glMaterialfv(GL_FRONT, GL_DIFFUSE, corner)
            glVertex3fv(corner[:3] - 0.5)
        glEnd()
    """).check()
    assert "in vec4 diffuse;" in project.text("shaders/lit_colored.vert")


def test_a_texture_that_was_drawn_into_is_stored_as_it_came_out(ported):
    project = ported(f"""{CELLS}
image()
glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1))
glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, glGetIntegerv(GL_TEXTURE_BINDING_2D), 0)
glDisable(GL_TEXTURE_2D), glColor3f(0, 1, 0), glRectf(-1, -1, -0.98, 1)
glBindFramebuffer(GL_FRAMEBUFFER, 0), glEnable(GL_TEXTURE_2D), fan()
""").check()
    assert "drawing into framebuffer objects" in project.notes and "drawing into framebuffer objects" in project.code


@pytest.mark.parametrize(
    ("source", "lack"),
    [
        ("glAccum(GL_LOAD, 1); glAccum(GL_RETURN, 0.5)", "the accumulation buffer (demo.py:"),
        ("use('#version 140\\nvoid main() { gl_Position = vec4(gl_InstanceID); }'); fan()", "gl_InstanceID"),
        ("with canvas.modern() as ctx: ctx.clear()", "canvas.modern()"),
    ],
)
def test_what_is_left_out_is_named(ported, source, lack):
    project = ported(f"{CELLS}\nfan()\n{source}")
    assert lack in project.notes and lack in project.code


def test_a_picture_that_is_blitted_to_the_canvas_keeps_its_draws_and_samples(ported):
    project = ported(f"""{CELLS}
glBindFramebuffer(GL_FRAMEBUFFER, glGenFramebuffers(1)), glBindRenderbuffer(GL_RENDERBUFFER, 1)
glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 96, 96)
glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1)
glClear(GL_COLOR_BUFFER_BIT), fan()
glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0)
glBlitFramebuffer(0, 0, 96, 96, 0, 0, 96, 96, GL_COLOR_BUFFER_BIT, GL_NEAREST)
glBindFramebuffer(GL_FRAMEBUFFER, 0)
""").check()
    assert project.functions[0] == "draw_fan" and "samples=4" in project.code and "framebuffer" not in project.notes


def test_text_keeps_its_own_state(ported):
    source = """
        glRectf(-1, -1, 0.5, 0.5)
        glEnable(GL_SCISSOR_TEST); glScissor(0, 0, 1, 1); glEnable(GL_DEPTH_TEST); glDepthFunc(GL_NEVER)
        canvas.text("Type", 4, 10, size=36, color=(1, 0.2, 0, 0.8))
        canvas.text("over", 60, 70, color="blue")
    """
    assert "canvas.text" not in ported(source).check().notes
