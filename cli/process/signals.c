#include "cli/process/signals.h"

#include "cli/commands/command.h"

#include <unistd.h>

volatile sig_atomic_t cli_stop;
static volatile sig_atomic_t at_once;

static void on_stop(int number) {
    (void)number;
    if (at_once)
        _exit(CLI_INTERRUPTED);
    cli_stop = 1;
}

/* Unlike SIG_IGN, a handler is not inherited by the programs that we start. */
static void on_failed_write(int number) {
    (void)number;
}

static void handle(int number, void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, &action, NULL);
}

void cli_catch_signals(void) {
    handle(SIGINT, on_stop);
    handle(SIGTERM, on_stop);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* nohup */
        handle(SIGHUP, on_stop);
    handle(SIGPIPE, on_failed_write);
    handle(SIGXFSZ, on_failed_write);
}

void cli_stop_at_once(bool on) {
    at_once = on;
    if (on && cli_stop)
        _exit(CLI_INTERRUPTED);
}

void cli_nothing_to_lose(void) {
    at_once = true;
}
