/* A torus knot over a polished floor, in OpenGL 1.1 and GLUT. Escape leaves.
 *
 *     cc knot.c -o knot -lglut -lGLU -lGL -lm
 */
#include <GL/glut.h>
#include <math.h>
#include <stdlib.h>

enum { RINGS = 300, SIDES = 20 };
static const double TURN = 6.283185307179586, THICKNESS = 0.4, FLOOR = -3.5;
static const GLfloat NIGHT[] = {0.04f, 0.05f, 0.09f, 1};
static GLuint knot;
static int frame;

/* The knot goes twice round a torus while it goes five times through the hole. */
static void centre(double t, double point[3]) {
    double radius = 2 + 0.85 * cos(5 * t);
    point[0] = radius * cos(2 * t), point[1] = radius * sin(2 * t), point[2] = 0.85 * sin(5 * t);
}

static void tube_vertex(int ring, int side) {
    double t = TURN * ring / RINGS, angle = TURN * side / SIDES;
    /* The torus's own normal is square to the knot, and so is its cross product with the knot's direction. */
    double out[3] = {cos(5 * t) * cos(2 * t), cos(5 * t) * sin(2 * t), sin(5 * t)};
    double here[3], next[3], along[3], normal[3], length = 0;
    centre(t, here), centre(t + 1e-5, next);
    for (int i = 0; i < 3; i++) along[i] = next[i] - here[i], length += along[i] * along[i];
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        normal[i] = cos(angle) * out[i] + sin(angle) * (along[j] * out[k] - along[k] * out[j]) / sqrt(length);
    }
    glColor3d(0.6 + 0.4 * cos(t), 0.45 + 0.3 * cos(t - 1.7), 0.5 + 0.42 * cos(t - 3.4));
    glNormal3dv(normal);
    glVertex3d(here[0] + THICKNESS * normal[0], here[1] + THICKNESS * normal[1], here[2] + THICKNESS * normal[2]);
}

static void draw_knot(void) {
    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){-0.5f, 0.8f, 1, 0});
    glLightfv(GL_LIGHT1, GL_POSITION, (GLfloat[]){1, -0.2f, -0.1f, 0});
    glEnable(GL_LIGHTING);
    glPushMatrix();
    glRotated(0.6 * frame, 0, 1, 0);
    glRotated(0.3 * frame, 0, 0, 1);
    glCallList(knot);
    glPopMatrix();
    glDisable(GL_LIGHTING);
}

static void display(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    gluLookAt(0, 1.5, 13, 0, -0.9, 0, 0, 1, 0);
    glPushMatrix(); /* The reflection is the knot upside down, seen through the floor. */
    glTranslated(0, 2 * FLOOR, 0);
    glScaled(1, -1, 1);
    draw_knot();
    glPopMatrix();
    glBegin(GL_TRIANGLE_FAN);
    glColor4f(0.2f, 0.25f, 0.38f, 0.65f);
    glVertex3d(0, FLOOR, 0);
    glColor4fv(NIGHT);
    for (int i = 0; i <= 48; i++) glVertex3d(9 * cos(TURN * i / 48), FLOOR, 9 * sin(TURN * i / 48));
    glEnd();
    draw_knot();
    glutSwapBuffers();
    frame++;
}

static void reshape(int width, int height) {
    glViewport(0, 0, width, height);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    gluPerspective(40, (double)width / height, 1, 40);
    glMatrixMode(GL_MODELVIEW);
}

static void keyboard(unsigned char key, int x, int y) {
    if (key == 27) exit(0);
}

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH | GLUT_MULTISAMPLE);
    glutInitWindowSize(640, 480);
    glutCreateWindow("Knot");

    glNewList(knot = glGenLists(1), GL_COMPILE);
    for (int ring = 0; ring < RINGS; ring++) {
        glBegin(GL_QUAD_STRIP);
        for (int side = 0; side <= SIDES; side++) tube_vertex(ring, side), tube_vertex(ring + 1, side);
        glEnd();
    }
    glEndList();

    glClearColor(NIGHT[0], NIGHT[1], NIGHT[2], NIGHT[3]);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glEnable(GL_LIGHT0);
    glEnable(GL_LIGHT1);
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (GLfloat[]){0.3f, 0.4f, 0.6f, 1});
    glEnable(GL_COLOR_MATERIAL);
    glMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){0.6f, 0.6f, 0.6f, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 30);

    glutDisplayFunc(display);
    glutReshapeFunc(reshape);
    glutKeyboardFunc(keyboard);
    glutIdleFunc(glutPostRedisplay);
    glutMainLoop();
}
