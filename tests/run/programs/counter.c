/* counter FRAMES ENDING: frame n is filled with red of 10 n, and has two squares that cannot share a draw call. */
#include <GL/glx.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void draw_squares(void) {
    for (int square = 0; square < 2; square++) {
        glDepthFunc(square ? GL_LESS : GL_EQUAL);
        glBegin(GL_QUADS);
        glVertex2f(0, 0), glVertex2f(1, 0), glVertex2f(1, 1), glVertex2f(0, 1);
        glEnd();
    }
}

static void switch_lighting_on(void) { glEnable(GL_LIGHTING); }

static void leave_politely(int number) { _exit(40 + number); }

int main(int count, char **words) {
    int frames = atoi(words[1]), wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 16, None};
    const char *ending = count > 2 ? words[2] : "";
    Display *display = XOpenDisplay(NULL);
    if (!display) return puts("no display"), 1;
    XVisualInfo *visual = glXChooseVisual(display, 0, wanted);
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes looks = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, 40, 30, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &looks);
    XMapWindow(display, window);
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
    printf("%s\n", glGetString(GL_VERSION));
    if (!strcmp(ending, "dark")) switch_lighting_on();
    if (!strcmp(ending, "handle")) signal(SIGTERM, leave_politely);
    for (int frame = 1; frame <= frames || frame == 1; frame++) {
        glClearColor(frame * 10 % 256 / 255.0, 0, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        draw_squares();
        if (frames) glXSwapBuffers(display, window);
    }
    if (!strcmp(ending, "crash")) raise(SIGSEGV);
    if (!strcmp(ending, "kill")) raise(SIGKILL);
    if (!strcmp(ending, "_exit")) _exit(7);
    if (!strcmp(ending, "close")) XCloseDisplay(display);
    if (!strcmp(ending, "input")) XNextEvent(display, &(XEvent){0});
    if (!strcmp(ending, "wait") || !strcmp(ending, "handle")) puts("drawn"), fflush(stdout), pause();
    return 0;
}
