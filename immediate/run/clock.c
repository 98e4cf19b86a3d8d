/* The virtual clock of a headless run, for C code. It is preloaded, so these functions stand before libc's.
 *
 * It is C because a program reads the clock and seeds its dice long before its first context starts Python. From then
 * on, clock.py shares `immediate_clock`, and moves it at each frame.
 *
 * Who calls decides what is answered. The program and its toolkit get the virtual clock. The driver, Python and the
 * libraries that talk to other processes get the real one.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define PUBLIC __attribute__((visibility("default")))
#define CALLER __builtin_return_address(0)
/* Defines `own_NAME` under libc's name, whatever this libc's headers make of that name. */
#define REPLACE(result, name, ...) \
    PUBLIC result own_##name(__VA_ARGS__) __asm__(#name); \
    static __attribute__((unused)) __typeof__(own_##name) *real_##name; \
    PUBLIC result own_##name(__VA_ARGS__)
#define REAL(name) ((__typeof__(real_##name))remembered((void **)&real_##name, #name))

#define SECOND 1000000000LL
#define FOR_EVER (-1LL)
#define NOON_2000 946728000LL
#define FREE_READINGS 1000          /* After so many of one instant, the program is waiting by looking, */
#define BUSY_STEP (SECOND / 100000) /* and each takes this long. */
#define LONGEST_TIMER (30 * SECOND) /* freeglut waits for 32.767 s when it has no timer. */
#define SEEDING_BYTES 96
#define NO_PROCESS 5000000

PUBLIC struct {
    int64_t now;               /* In nanoseconds. */
    int64_t on;
    int64_t patience;          /* How long an event loop really waits for the X server before its timer is due. */
    int64_t waited;            /* The real time that this has taken. */
    int64_t rest;              /* How long one that has no timer really waits, before it is taken to need input. */
    int64_t looks;             /* Grows whenever the program looks for events. */
    pthread_t thread;          /* The one that draws, and alone moves the clock. */
    void (*pass_time)(double); /* Python's, once there is one. Until then, waits take their real time too. */
} immediate_clock;

static void *remembered(void **real, const char *name) {
    if (*real) return *real;
    /* Asked for no version, an older glibc gives the condition variables of 2002. */
    void *newer = strcmp(name, "pthread_cond_timedwait") ? NULL : dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
    return *real = newer ? newer : dlsym(RTLD_NEXT, name);
}

/* Callers */

enum role { DRIVER, BYSTANDER, PROGRAM, QT, EVENT_LOOP };

static const char *const DRIVERS[] = {
    "_dri.so", "_mesa.", "libgallium", "libLLVM", "nvidia", "libcuda", "libdrm", "libvulkan", "libGLX", "libEGL",
    "libGLdispatch", "libimmediate", "libxcb", "libX11", NULL};
static const char *const BYSTANDERS[] = {
    "libpython", ".cpython-", ".abi3.", "-packages/", "libffi", "libc.so", "libstdc++", "libasan", "malloc", "libasound",
    "libpulse", "pipewire", "libopenal", "libjack", "libdbus", "libsystemd", "libudev", "libssl", "libcrypto",
    "libgnutls", "libcurl", "libresolv", "libnss", NULL};
static const char *const TOOLKITS[] = {
    "libSDL", "libglut", "libglfw", "libsfml", "libfltk", "libwx", "libtcl", "libXt.", "libpanda", NULL};
static int is_python;

static int has_any(const char *path, const char *const *parts) {
    while (*parts && !strstr(path, *parts)) parts++;
    return *parts != NULL;
}

static enum role find_role(void *caller) {
    Dl_info info;
    struct link_map *library;
    if (!dladdr1(caller, &info, (void **)&library, RTLD_DL_LINKMAP)) return BYSTANDER;
    const char *path = library->l_name, *slash = strrchr(path, '/'), *name = slash ? slash : path;
    if (has_any(name, DRIVERS)) return DRIVER;
    if (strstr(name, "libglib-2")) return EVENT_LOOP; /* Qt, GTK and wx all wait there. */
    if (strstr(name, "libQt")) return QT;
    if (has_any(name, TOOLKITS)) return PROGRAM;
    return is_python || has_any(path, BYSTANDERS) ? BYSTANDER : PROGRAM;
}

static enum role role_of(void *caller) {
    static __thread struct { void *caller; enum role role; } known[61] __attribute__((tls_model("initial-exec")));
    if (!immediate_clock.on) return DRIVER;
    size_t place = (uintptr_t)caller % (sizeof known / sizeof *known);
    if (known[place].caller != caller) {
        known[place].role = find_role(caller);
        known[place].caller = caller;
    }
    return known[place].role;
}

static int is_virtual(void *caller) { return role_of(caller) >= PROGRAM; }

static int on_drawing_thread(void) { return pthread_equal(pthread_self(), immediate_clock.thread); }

/* Readings */

static int64_t nanoseconds(const struct timespec *time) {
    return time->tv_sec < INT64_MAX / SECOND / 2 ? time->tv_sec * SECOND + time->tv_nsec : INT64_MAX / 2;
}

static struct timespec as_timespec(int64_t time) { return (struct timespec){time / SECOND, time % SECOND}; }

static int64_t origin(clockid_t clock) {
    /* Programs take a reading of 0 for one that they have yet to make. */
    return (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI ? NOON_2000 : 1) * SECOND;
}

/* How often a program looks depends on when its events arrive, so a look must take no time. But a busy wait must end. */
static int64_t read_clock(clockid_t clock) {
    static int64_t instant, readings;
    if (on_drawing_thread()) {
        readings = instant == immediate_clock.now ? readings + 1 : 0;
        instant = immediate_clock.now += readings > FREE_READINGS ? BUSY_STEP : 0;
    }
    return origin(clock) + immediate_clock.now;
}

REPLACE(int, clock_gettime, clockid_t clock, struct timespec *time) {
    if (clock >= 0 && is_virtual(CALLER)) return *time = as_timespec(read_clock(clock)), 0;
    /* An allocator may ask before this library has started, and dlsym would allocate. */
    return real_clock_gettime ? real_clock_gettime(clock, time) : syscall(SYS_clock_gettime, clock, time);
}

static int64_t real_now(clockid_t clock) {
    struct timespec time;
    real_clock_gettime ? real_clock_gettime(clock, &time) : syscall(SYS_clock_gettime, clock, &time);
    return nanoseconds(&time);
}

static int64_t time_for(void *caller, clockid_t clock) {
    return is_virtual(caller) ? read_clock(clock) : real_now(clock);
}

/* Programs seed their dice with the time and their process number. So a getpid within a few instructions after reading
 * the time gets a fixed number. It is above any real one, so that no signal can go astray. */
static __thread void *last_reader __attribute__((tls_model("initial-exec")));

REPLACE(pid_t, getpid, void) {
    int seeds = last_reader && (uintptr_t)CALLER - (uintptr_t)last_reader < SEEDING_BYTES && is_virtual(CALLER);
    return seeds ? NO_PROCESS : (pid_t)syscall(SYS_getpid);
}

REPLACE(int, kill, pid_t process, int number) {
    return syscall(SYS_kill, process == NO_PROCESS ? syscall(SYS_getpid) : process, number);
}

REPLACE(int, gettimeofday, struct timeval *time, void *zone) {
    last_reader = CALLER;
    int64_t now = time_for(CALLER, CLOCK_REALTIME);
    if (time) *time = (struct timeval){now / SECOND, now % SECOND / 1000};
    return zone ? REAL(gettimeofday)(NULL, zone) : 0;
}

REPLACE(time_t, time, time_t *copy) {
    last_reader = CALLER;
    if (!is_virtual(CALLER)) return REAL(time)(copy);
    time_t now = read_clock(CLOCK_REALTIME) / SECOND;
    return copy ? *copy = now : now;
}

REPLACE(clock_t, clock, void) {
    return is_virtual(CALLER) ? read_clock(CLOCK_MONOTONIC) / (SECOND / CLOCKS_PER_SEC) : REAL(clock)();
}

REPLACE(int, timespec_get, struct timespec *time, int base) {
    if (base != TIME_UTC || !is_virtual(CALLER)) return REAL(timespec_get)(time, base);
    return *time = as_timespec(read_clock(CLOCK_REALTIME)), base;
}

/* std::chrono's clocks. libstdc++ reads them for the driver too, so it is their caller that counts. */
PUBLIC int64_t steady_now(void) __asm__("_ZNSt6chrono3_V212steady_clock3nowEv");
PUBLIC int64_t steady_now(void) { return time_for(CALLER, CLOCK_MONOTONIC); }
PUBLIC int64_t system_now(void) __asm__("_ZNSt6chrono3_V212system_clock3nowEv");
PUBLIC int64_t system_now(void) { return time_for(CALLER, CLOCK_REALTIME); }

/* Sleeps */

static void count_as_waited(int64_t duration) {
    if (duration > 0 && on_drawing_thread()) immediate_clock.now += duration;
}

/* Move the clock for a sleep, and say whether that is all there is to it. */
static int skips_sleep(void *caller, int64_t duration) {
    if (duration <= 0 || !is_virtual(caller) || !on_drawing_thread()) return 0;
    if (!immediate_clock.pass_time) return count_as_waited(duration), 0;
    immediate_clock.pass_time((double)duration / SECOND);
    return 1;
}

REPLACE(unsigned, sleep, unsigned seconds) { return skips_sleep(CALLER, seconds * SECOND) ? 0 : REAL(sleep)(seconds); }

REPLACE(int, usleep, useconds_t time) { return skips_sleep(CALLER, time * 1000LL) ? 0 : REAL(usleep)(time); }

REPLACE(int, nanosleep, const struct timespec *time, struct timespec *left) {
    return time && skips_sleep(CALLER, nanoseconds(time)) ? 0 : REAL(nanosleep)(time, left);
}

REPLACE(int, clock_nanosleep, clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
    if (!time || !is_virtual(CALLER)) return REAL(clock_nanosleep)(clock, flags, time, left);
    int64_t duration = nanoseconds(time) - (flags & TIMER_ABSTIME ? origin(clock) + immediate_clock.now : 0);
    struct timespec relative = as_timespec(duration > 0 ? duration : 0);
    return skips_sleep(CALLER, duration) ? 0 : REAL(clock_nanosleep)(clock, 0, &relative, flags ? NULL : left);
}

/* Timed waits for another thread take their real time. So a deadline is moved from the virtual clock to the real. */

#define WAIT_UNTIL(deadline, timed_out, call) \
    int64_t duration = 0; \
    struct timespec moved; \
    if (deadline && is_virtual(CALLER)) { \
        clockid_t kind = deadline->tv_sec > NOON_2000 / 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC; \
        duration = nanoseconds(deadline) - origin(kind) - immediate_clock.now; \
        moved = as_timespec(real_now(kind) + (duration > 0 ? duration : 0)); \
        deadline = &moved; \
    } \
    int result = call; \
    if (timed_out) count_as_waited(duration); \
    return result

REPLACE(int, pthread_cond_timedwait, pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *end) {
    WAIT_UNTIL(end, result == ETIMEDOUT, REAL(pthread_cond_timedwait)(condition, mutex, end));
}

REPLACE(int, pthread_cond_clockwait, pthread_cond_t *condition, void *mutex, int clock, const struct timespec *end) {
    WAIT_UNTIL(end, result == ETIMEDOUT, REAL(pthread_cond_clockwait)(condition, mutex, clock, end));
}

REPLACE(int, pthread_mutex_timedlock, pthread_mutex_t *mutex, const struct timespec *end) {
    WAIT_UNTIL(end, result == ETIMEDOUT, REAL(pthread_mutex_timedlock)(mutex, end));
}

REPLACE(int, pthread_mutex_clocklock, pthread_mutex_t *mutex, clockid_t clock, const struct timespec *end) {
    WAIT_UNTIL(end, result == ETIMEDOUT, REAL(pthread_mutex_clocklock)(mutex, clock, end));
}

REPLACE(int, sem_timedwait, sem_t *semaphore, const struct timespec *end) {
    WAIT_UNTIL(end, result && errno == ETIMEDOUT, REAL(sem_timedwait)(semaphore, end));
}

REPLACE(int, sem_clockwait, sem_t *semaphore, clockid_t clock, const struct timespec *end) {
    WAIT_UNTIL(end, result && errno == ETIMEDOUT, REAL(sem_clockwait)(semaphore, clock, end));
}

/* Waits for files. That is how an event loop sleeps until its next timer. */

struct files {
    int count;
    struct pollfd *polled; /* For poll, */
    fd_set *sets[3];       /* or for select. */
    const sigset_t *signals;
};

static int wait_really(const struct files *files, int64_t timeout);

static int is_x_connection(int file) {
    struct sockaddr_un peer = {0};
    socklen_t size = sizeof peer - 1;
    int earlier = errno, known = !getpeername(file, (struct sockaddr *)&peer, &size);
    errno = earlier;
    return known && peer.sun_family == AF_UNIX && strstr(peer.sun_path + 1, "/.X11-unix/");
}

static int has_x_connection(const struct files *files) {
    for (int place = 0; place < files->count; place++) {
        int read = files->polled || (files->sets[0] && FD_ISSET(place, files->sets[0]));
        if (read && is_x_connection(files->polled ? files->polled[place].fd : place)) return 1;
    }
    return 0;
}

/* Without GLib, Qt's event loop also waits for an eventfd, which wakes it. Its waits for sockets and children do not. */
static int is_event_loop(void *caller, const struct files *files) {
    struct stat last;
    if (role_of(caller) == QT && files->polled && !fstat(files->polled[files->count - 1].fd, &last))
        return !(last.st_mode & S_IFMT);
    return role_of(caller) == EVENT_LOOP;
}

/* Once the X server and the program's other threads have gone quiet, the run must give it input or end. */
static int wait_for_input(const struct files *files) {
    for (;;) {
        int64_t effort = real_now(CLOCK_PROCESS_CPUTIME_ID), rest = immediate_clock.rest;
        int ready = wait_really(files, rest);
        if (ready) return ready;
        if (immediate_clock.pass_time && real_now(CLOCK_PROCESS_CPUTIME_ID) - effort < rest / 100)
            immediate_clock.pass_time(INFINITY);
    }
}

static int wait_for_timer(const struct files *files, int64_t timeout) {
    int64_t start = real_now(CLOCK_MONOTONIC), patience = immediate_clock.patience;
    int ready = wait_really(files, timeout < patience ? timeout : patience);
    immediate_clock.waited += real_now(CLOCK_MONOTONIC) - start;
    immediate_clock.looks++;
    if (!ready) immediate_clock.pass_time((double)timeout / SECOND);
    return ready;
}

static int wait_for(void *caller, const struct files *files, int64_t timeout) {
    int ready;
    if (!files->count) return skips_sleep(caller, timeout) ? 0 : wait_really(files, timeout);
    if (immediate_clock.pass_time && (is_event_loop(caller, files) || has_x_connection(files))) {
        ready = timeout < 0 || timeout > LONGEST_TIMER ? wait_for_input(files) : wait_for_timer(files, timeout);
    } else {
        ready = wait_really(files, timeout);
        if (!ready && is_virtual(caller)) count_as_waited(timeout);
    }
    for (int kind = 0; kind < 3 && !ready; kind++)
        for (int file = 0; files->sets[kind] && file < files->count; file++) FD_CLR(file, files->sets[kind]);
    return ready;
}

static int is_left_alone(void *caller, int64_t timeout) {
    return !timeout || role_of(caller) == DRIVER || !on_drawing_thread();
}

REPLACE(int, ppoll, struct pollfd *polled, nfds_t count, const struct timespec *time, const sigset_t *signals) {
    int64_t timeout = time ? nanoseconds(time) : FOR_EVER;
    if (is_left_alone(CALLER, timeout)) return REAL(ppoll)(polled, count, time, signals);
    return wait_for(CALLER, &(struct files){count, polled, {0}, signals}, timeout);
}

REPLACE(int, poll, struct pollfd *polled, nfds_t count, int milliseconds) {
    if (is_left_alone(CALLER, milliseconds)) return REAL(poll)(polled, count, milliseconds);
    return wait_for(CALLER, &(struct files){count, polled, {0}, NULL}, milliseconds * (SECOND / 1000));
}

REPLACE(int, pselect, int count, fd_set *in, fd_set *out, fd_set *odd, const struct timespec *time,
        const sigset_t *signals) {
    int64_t timeout = time ? nanoseconds(time) : FOR_EVER;
    if (count > FD_SETSIZE || is_left_alone(CALLER, timeout)) return REAL(pselect)(count, in, out, odd, time, signals);
    return wait_for(CALLER, &(struct files){count, NULL, {in, out, odd}, signals}, timeout);
}

REPLACE(int, select, int count, fd_set *in, fd_set *out, fd_set *odd, struct timeval *time) {
    int64_t timeout = time ? nanoseconds(&(struct timespec){time->tv_sec, time->tv_usec * 1000}) : FOR_EVER;
    if (count > FD_SETSIZE || is_left_alone(CALLER, timeout)) return REAL(select)(count, in, out, odd, time);
    int ready = wait_for(CALLER, &(struct files){count, NULL, {in, out, odd}, NULL}, timeout);
    if (!ready && time) *time = (struct timeval){0, 0};
    return ready;
}

/* A wait that times out leaves the sets as they were, so that it can be made again. */
static int wait_really(const struct files *files, int64_t timeout) {
    struct timespec time = as_timespec(timeout), *limit = timeout < 0 ? NULL : &time;
    if (files->polled || !files->count) return REAL(ppoll)(files->polled, files->count, limit, files->signals);
    fd_set copies[3], *sets[3];
    for (int kind = 0; kind < 3; kind++)
        sets[kind] = files->sets[kind] ? memcpy(&copies[kind], files->sets[kind], sizeof(fd_set)) : NULL;
    int ready = REAL(pselect)(files->count, sets[0], sets[1], sets[2], limit, files->signals);
    for (int kind = 0; kind < 3 && ready > 0; kind++)
        if (sets[kind]) *files->sets[kind] = *sets[kind];
    return ready;
}

/* This is how libxcb looks for events without waiting. */
REPLACE(ssize_t, recvmsg, int file, struct msghdr *message, int flags) {
    ssize_t size = REAL(recvmsg)(file, message, flags);
    if (size < 0 && errno == EAGAIN) immediate_clock.looks++;
    return size;
}

/* Xlib waits for events and for replies in one place, and with locks that the driver needs. So wait before that. */
REPLACE(int, XNextEvent, void *display, void *event) {
    static int (*pending)(void *), (*connection)(void *);
    if (!real_XNextEvent) {
        void *xlib = dlopen("libX11.so.6", RTLD_LAZY); /* A toolkit may have loaded it for itself alone. */
        pending = dlsym(xlib, "XPending");
        connection = dlsym(xlib, "XConnectionNumber");
        __atomic_store_n(&real_XNextEvent, dlsym(xlib, "XNextEvent"), __ATOMIC_RELEASE);
    }
    struct pollfd server = {connection(display), POLLIN, 0};
    while (immediate_clock.pass_time && !is_left_alone(CALLER, FOR_EVER) && !pending(display))
        wait_for_input(&(struct files){1, &server, {0}, NULL});
    return real_XNextEvent(display, event);
}

static void leave_parents_run(void) { immediate_clock.pass_time = NULL; }

__attribute__((constructor)) static void start(void) {
    is_python = dlsym(RTLD_DEFAULT, "Py_BytesMain") != NULL;
    (void)REAL(clock_gettime);
    immediate_clock.thread = pthread_self();
    immediate_clock.on = getenv("IMMEDIATE_CLOCK") != NULL;
    pthread_atfork(NULL, NULL, leave_parents_run);
}
