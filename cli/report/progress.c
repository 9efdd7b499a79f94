#include "cli/report/progress.h"

#include "cli/report/printable.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static const double FIRST_DELAY = 0.3, INTERVAL = 0.1;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool showing;
static double last_shown;

double cli_elapsed(void) {
    static double origin;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double seconds = (double)now.tv_sec + (double)now.tv_nsec / 1e9;
    if (origin == 0)
        origin = seconds;
    return seconds - origin;
}

/* 0 where a line cannot be rewritten. */
static int terminal_width(void) {
    const char *kind = getenv("TERM");
    struct winsize size = {0};
    if ((kind && strcmp(kind, "dumb") == 0) || ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col ? size.ws_col : 80;
}

void cli_progress(const char *format, ...) {
    const double now = cli_elapsed();
    pthread_mutex_lock(&lock);
    const bool due = now >= FIRST_DELAY && now >= last_shown + INTERVAL;
    const int width = due ? terminal_width() : 0;
    if (due)
        last_shown = now;
    if (width > 0) {
        char line[256];
        const int used = snprintf(line, sizeof line, "[%.1f s] ", now);
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(line + used, sizeof line - (size_t)used, format, arguments);
        va_end(arguments);
        if (width < (int)sizeof line)
            line[width - 1] = '\0';
        cli_make_printable(line, true);
        fprintf(stderr, "\r%s\033[K", line);
        showing = true;
    }
    pthread_mutex_unlock(&lock);
}

void cli_progress_clear(void) {
    pthread_mutex_lock(&lock);
    if (showing)
        fputs("\r\033[K", stderr);
    showing = false;
    pthread_mutex_unlock(&lock);
}
