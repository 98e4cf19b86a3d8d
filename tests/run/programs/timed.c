/* A GLUT program that prints its clocks and a random number at each frame.
 * With an argument it has one buffer, and draws once unless it has a second. */
#include <GL/glut.h>
#include <errno.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

/* The kernel's count, which no library can change. */
static double uptime(void) {
    double seconds = 0;
    FILE *file = fopen("/proc/uptime", "r");
    return fscanf(file, "%lf", &seconds) && !fclose(file) ? seconds : 0;
}

static void wait_in_each_way(void) {
    sleep(30);
    usleep(500000);
    for (double end = seconds(CLOCK_MONOTONIC) + 0.25; seconds(CLOCK_MONOTONIC) < end;) continue;

    sem_t never;
    struct timespec deadline;
    double start = uptime();
    sem_init(&never, 0, 0);
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += 100000000;
    int timed_out = sem_timedwait(&never, &deadline) && errno == ETIMEDOUT;
    if (!timed_out || uptime() - start < 0.08) puts("the timed wait was cut short");
}

static void draw(void) {
    static int frames;
    struct timeval now;
    gettimeofday(&now, NULL);
    printf("%d %ld %ld.%06ld ", glutGet(GLUT_ELAPSED_TIME), (long)time(NULL), (long)now.tv_sec, (long)now.tv_usec);
    printf("%d\n", rand());
    glClear(GL_COLOR_BUFFER_BIT);
    glRotatef(glutGet(GLUT_ELAPSED_TIME) / 10.0, 0, 0, 1);
    glColor3f(0, 1, 0);
    glRectf(-0.5, -0.5, 0.5, 0.5);
    glutGet(GLUT_WINDOW_DOUBLEBUFFER) ? glutSwapBuffers() : glFlush();
    if (++frames == 2) wait_in_each_way();
}

static void tick(int unused) {
    glutPostRedisplay();
    glutTimerFunc(2000, tick, 0);
}

int main(int count, char **words) {
    srand(time(NULL) + getpid());
    glutInit(&count, words);
    glutInitDisplayMode(count > 1 ? GLUT_SINGLE : GLUT_DOUBLE);
    glutInitWindowSize(40, 40);
    glutCreateWindow("timed");
    glutGet(GLUT_WINDOW_X); /* Waits for the X server, whose Expose event could otherwise follow the first frame. */
    glutDisplayFunc(draw);
    if (count != 2) glutTimerFunc(2000, tick, 0);
    glutMainLoop();
}
