// Stands in for macOS's OpenGL framework, with EGL's contexts. It is linked with a library that exports OpenGL.
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>

enum { RENDERER_ID = 70, ACCELERATED = 73, OFFLINE = 96, PROFILE = 99, CORE = 0x3200, SOFTWARE = 0x20400 };
enum { BAD_ATTRIBUTE = 10000, BAD_PIXEL_FORMAT = 10002, BAD_CONTEXT = 10004 };

int switches, objects, has_gpu;  // For the tests. The objects are the formats and contexts that exist.

static EGLDisplay display(void) {
    EGLDisplay found = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(found, NULL, NULL), eglBindAPI(EGL_OPENGL_API);
    return found;
}

// As on a Mac, finding no format is not an error.
int CGLChoosePixelFormat(const int *wanted, void **format, int *screens) {
    int core = 0, possible = 1;
    for (*format = NULL; *wanted; wanted++) {
        if (*wanted == PROFILE) core = *++wanted == CORE;
        else if (*wanted == RENDERER_ID) possible &= *++wanted == SOFTWARE;
        else if (*wanted == ACCELERATED) possible &= has_gpu;
        else if (*wanted != OFFLINE) return BAD_ATTRIBUTE;
    }
    if ((*screens = core && possible)) *format = malloc(1), objects++;
    return 0;
}

void CGLReleasePixelFormat(void *format) { free(format), objects--; }

int CGLCreateContext(void *format, void *share, void **context) {
    EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    if (!format) return BAD_PIXEL_FORMAT;
    if (!(*context = eglCreateContext(display(), EGL_NO_CONFIG_KHR, share, core))) return BAD_CONTEXT;
    objects++;
    return 0;
}

void CGLReleaseContext(void *context) { eglDestroyContext(display(), context), objects--; }

int CGLSetCurrentContext(void *context) {
    switches++;
    return eglMakeCurrent(display(), NULL, NULL, context) ? 0 : BAD_CONTEXT;
}

void *CGLGetCurrentContext(void) { return eglGetCurrentContext(); }
