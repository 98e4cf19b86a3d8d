import sys

from OpenGL.GL import *
from OpenGL.GLUT import *

frame, held = 1, set()


def note(*words):
    print(frame, *words, flush=True)


def display():
    global frame
    glClearColor(b"l" in held, frame / 255, 0, 1)
    glClear(GL_COLOR_BUFFER_BIT)
    glutSwapBuffers()
    frame += 1


def key(character, x, y):
    held.add(character)
    note("text", character.decode("latin-1"))
    glutPostRedisplay()


def mouse(button, state, x, y):
    if button in (3, 4):
        state or note("scroll", 1 if button == 3 else -1)
    else:
        note("release" if state else "button", ("left", "middle", "right")[button], x, y)


glutInit()
glutInitDisplayMode(GLUT_DOUBLE)
glutInitWindowSize(80, 60)
glutCreateWindow("GLUT")
glutDisplayFunc(display)
glutKeyboardFunc(key)
glutKeyboardUpFunc(lambda character, x, y: held.discard(character))
glutSpecialFunc(lambda code, x, y: code == GLUT_KEY_LEFT and note("left", glutGetModifiers() == GLUT_ACTIVE_CTRL))
glutMouseFunc(mouse)
glutMotionFunc(lambda x, y: note("drag", x, y))
glutReshapeFunc(lambda width, height: frame > 1 and note("size", width, height))
glutCloseFunc(lambda: note("close"))
if "still" not in sys.argv:
    glutIdleFunc(glutPostRedisplay)
glutMainLoop()
