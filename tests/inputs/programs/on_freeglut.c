#include <GL/freeglut.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define NOTE(format, ...) printf("%d " format "\n", frame, ##__VA_ARGS__)

static int frame = 1, held[256];

static void display(void) {
    glClearColor(held['l'], frame / 255.0f, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glutSwapBuffers();
    frame++;
}

static void key(unsigned char character, int x, int y) {
    held[character] = 1;
    if (character < 128) NOTE("text %c", character);
    else NOTE("text %c%c", 0xC0 | character >> 6, 0x80 | (character & 0x3F));
    while (character == '1') sleep(1);
    while (character == '2') pause();
    if (character == '3') abort();
    glutPostRedisplay();
}

static void key_up(unsigned char character, int x, int y) { held[character] = 0; }

static void special(int code, int x, int y) {
    if (code == GLUT_KEY_LEFT) NOTE("left %s", glutGetModifiers() == GLUT_ACTIVE_CTRL ? "True" : "False");
}

static void mouse(int button, int state, int x, int y) {
    static const char *names[] = {"left", "middle", "right"};
    if (button < 3) NOTE("%s %s %d %d", state ? "release" : "button", names[button], x, y);
    else if (!state) NOTE("scroll %d", button == 3 ? 1 : -1);
}

static void motion(int x, int y) { NOTE("drag %d %d", x, y); }

static void reshape(int width, int height) {
    if (frame > 1) NOTE("size %d %d", width, height);
}

static void closing(void) { NOTE("close"); }

static void tick(int value) { glutTimerFunc(50, tick, 0); }

int main(int count, char **words) {
    setbuf(stdout, NULL);
    glutInit(&count, words);
    glutInitDisplayMode(GLUT_DOUBLE);
    glutInitWindowSize(80, 60);
    glutInitWindowPosition(30, 40);
    glutCreateWindow("freeglut");
    glutDisplayFunc(display);
    glutKeyboardFunc(key);
    glutKeyboardUpFunc(key_up);
    glutSpecialFunc(special);
    glutMouseFunc(mouse);
    glutMotionFunc(motion);
    glutReshapeFunc(reshape);
    glutCloseFunc(closing);
    if (count == 1) glutIdleFunc(glutPostRedisplay);
    if (count == 3) tick(0);
    glutMainLoop();
}
