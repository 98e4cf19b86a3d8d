"""The windmill of old.py, with its sails drawn by moderngl: `immediate run mixed.py`."""

from typing import Any

import moderngl
from OpenGL.GL import *
from OpenGL.GLU import *
from OpenGL.GLUT import *

import immediate

SKY = (0.62, 0.76, 0.9, 1)
VERTEX_SHADER = """#version 330 core
uniform mat4 mvp, modelview;
uniform vec3 to_light;
in vec3 position, normal;
in vec2 texcoord;
out float brightness;
out vec2 place;

void main() {
    gl_Position = mvp * vec4(position, 1.0);
    brightness = min(0.2 + max(dot(mat3(modelview) * normal, normalize(to_light)), 0.0), 1.0);
    place = texcoord;
}
"""
FRAGMENT_SHADER = """#version 330 core
uniform sampler2D cloth;
in float brightness;
in vec2 place;
out vec4 color;

void main() {
    color = vec4(brightness * texture(cloth, place).rgb, 1.0);
}
"""
angle = 0


def draw_ground() -> None:
    glColor3f(0.35, 0.6, 0.25)
    glNormal3f(0, 1, 0)
    glBegin(GL_QUADS)
    for x, z in (-9, 5), (9, 5), (9, -9), (-9, -9):
        glVertex3f(x, 0, z)
    glEnd()


def draw_tower() -> None:
    glPushMatrix()
    glRotatef(-90, 1, 0, 0)
    glColor3f(0.9, 0.85, 0.75)
    gluCylinder(quadric, 0.9, 0.55, 3, 24, 1)
    glTranslatef(0, 0, 3)
    glColor3f(0.7, 0.25, 0.2)
    glutSolidCone(0.7, 0.9, 24, 1)
    glPopMatrix()


def make_sails() -> None:
    glNewList(sails, GL_COMPILE)
    glColor3f(1, 1, 1)
    glNormal3f(0, 0, 1)
    for _ in range(4):
        glRotatef(90, 0, 0, 1)
        glBegin(GL_QUADS)
        for s, t in (0, 0), (1, 0), (1, 4), (0, 4):
            glTexCoord2f(s, t)
            glVertex2f(0.5 * s, 0.5 * t)
        glEnd()
    glEndList()


def draw_sails() -> None:
    with canvas.modern():
        program["mvp"].write(canvas.mvp)
        program["modelview"].write(canvas.modelview)
        program["to_light"] = glGetLightfv(GL_LIGHT0, GL_POSITION)[:3]
        canvas.texture(cloth).use(0)
        new_sails.render()


def display() -> None:
    global angle
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
    glLoadIdentity()
    gluLookAt(3, 2.5, 8, 0, 2.3, 0, 0, 1, 0)
    glLightfv(GL_LIGHT0, GL_POSITION, (1, 2, 2, 0))
    draw_ground()
    draw_tower()
    glPushMatrix()
    glTranslatef(0, 2.8, 0.9)
    glRotatef(angle, 0, 0, 1)
    draw_sails()
    glPopMatrix()
    glutSwapBuffers()
    angle += 1


glutInit()
glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH)
glutInitWindowSize(400, 300)
glutCreateWindow(b"Windmill")
glClearColor(*SKY)
for capability in GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL:
    glEnable(capability)
glMatrixMode(GL_PROJECTION)
gluPerspective(40, 4 / 3, 1, 30)
glMatrixMode(GL_MODELVIEW)

cloth = glGenTextures(1)
glBindTexture(GL_TEXTURE_2D, cloth)
glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, b"\xff\xff\xff\xff\xc0\x40\x30\xff")
glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
quadric, sails = gluNewQuadric(), glGenLists(1)
make_sails()

canvas: Any = immediate.current_canvas()
(mesh,) = immediate.capture(glCallList, sails)
with canvas.modern() as ctx:
    ctx.enable(moderngl.DEPTH_TEST)
    program = ctx.program(VERTEX_SHADER, FRAGMENT_SHADER)
    content = [
        (ctx.buffer(mesh.positions), "3f", "position"),
        (ctx.buffer(mesh.normals), "3f", "normal"),
        (ctx.buffer(mesh.texcoords), "2f", "texcoord"),
    ]
    new_sails = ctx.vertex_array(program, content, ctx.buffer(mesh.indices), mode=mesh.mode)

glutDisplayFunc(display)
glutIdleFunc(glutPostRedisplay)
glutMainLoop()
