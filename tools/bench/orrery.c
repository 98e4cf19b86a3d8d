/* The benchmark's C program: 200 lit planets from a display list, each with an orbit from glBegin and glEnd.
 * For each line that it reads, it draws some frames and prints the seconds that the best one took. */

#include <EGL/egl.h>
#include <GL/gl.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { SIDE = 512, PLANETS = 200, STEPS = 48, BANDS = 8, FRAMES = 10 };

static int open_surface(void) {
    const EGLint wanted[] = {
        EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_DEPTH_SIZE, 24,
        EGL_NONE,
    };
    const EGLint size[] = {EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE};
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLConfig config;
    EGLint count;
    if (!eglInitialize(display, NULL, NULL) || !eglChooseConfig(display, wanted, &config, 1, &count) || !count) return 0;
    eglBindAPI(EGL_OPENGL_API);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    return eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, NULL));
}

static void sphere(void) {
    for (int band = 0; band < BANDS; band++) {
        glBegin(GL_QUAD_STRIP);
        for (int corner = 0; corner < 4 * BANDS + 2; corner++) {
            double down = M_PI * (band + corner % 2) / BANDS, around = M_PI * (corner / 2) / BANDS;
            double point[3] = {sin(down) * cos(around), sin(down) * sin(around), cos(down)};
            glNormal3dv(point);
            glVertex3dv(point);
        }
        glEnd();
    }
}

static void frame(GLuint planet, float (*circle)[2]) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int number = 0; number < PLANETS; number++) {
        float reach = 6 + 0.2f * number, color[4] = {number % 3 / 2.0f, 0.6f, number % 5 / 4.0f, 1};
        glPushMatrix();
        glRotatef(137.5f * number, 0.1f, 0, 1);
        glDisable(GL_LIGHTING);
        glColor3fv(color);
        glBegin(GL_LINE_LOOP);
        for (int step = 0; step < STEPS; step++) glVertex2f(reach * circle[step][0], reach * circle[step][1]);
        glEnd();
        glEnable(GL_LIGHTING);
        glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, color);
        glTranslatef(reach, 0, 0);
        glCallList(planet);
        glPopMatrix();
    }
    glFinish();
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void) {
    float circle[STEPS][2];
    char line[64];
    if (!open_surface()) return fputs("there is no EGL context\n", stderr), 1;
    for (int step = 0; step < STEPS; step++) {
        circle[step][0] = cos(2 * M_PI * step / STEPS), circle[step][1] = sin(2 * M_PI * step / STEPS);
    }
    GLuint planet = glGenLists(1);
    glNewList(planet, GL_COMPILE);
    sphere();
    glEndList();
    glMatrixMode(GL_PROJECTION);
    glOrtho(-48, 48, -48, 48, -48, 48);
    glMatrixMode(GL_MODELVIEW);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHT0);
    while (fgets(line, sizeof line, stdin)) {
        double best = INFINITY;
        for (int number = 0; number < FRAMES; number++) {
            double start = now();
            frame(planet, circle);
            best = fmin(best, now() - start);
        }
        printf("%.9f\n", best);
        fflush(stdout);
    }
    return 0;
}
