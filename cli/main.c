#include "cli/arguments/arguments.h"
#include "cli/arguments/complete.h"
#include "cli/arguments/help.h"
#include "cli/process/crash.h"
#include "cli/process/signals.h"
#include "cli/report/output.h"
#include "cli/report/progress.h"

#include <string.h>

static cli_exit run_command(const cli_command *command, int count, char *const *words) {
    cli_arguments arguments;
    vr_error error = {0};
    cli_exit status = CLI_ANSWERED;
    if (!cli_parse(command, count, words, &arguments, &error))
        status = cli_fail(&error);
    else if (cli_has(&arguments, OPT_HELP))
        cli_print_help(command);
    else
        status = command->run(&arguments);
    cli_arguments_clear(&arguments);
    return status;
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static cli_exit dispatch(int count, char **words) {
    vr_error error = {0};
    if (!cli_tidy_words(&count, words, &error))
        return cli_fail(&error);
    if (count <= 0 || (count == 1 && asks_for_help(words[0]))) {
        cli_print_overview();
        return count <= 0 ? CLI_BAD_INPUT : CLI_ANSWERED;
    }
    if (strcmp(words[0], "--version") == 0) {
        cli_print("virelay %s\n", VR_VERSION);
    } else if (strcmp(words[0], "--manual") == 0) {
        cli_print_manual();
    } else if (strcmp(words[0], "--complete") == 0) {
        cli_complete(count - 1, words + 1);
    } else {
        const bool help = asks_for_help(words[0]);
        const cli_command *command = cli_find_command(words[help], &error);
        if (!command)
            return cli_fail(&error);
        if (!help)
            return run_command(command, count - 1, words + 1);
        cli_print_help(command);
    }
    return CLI_ANSWERED;
}

int main(int argc, char **argv) {
    cli_elapsed();
    cli_catch_signals();
    cli_catch_crashes();
    const cli_exit status = cli_finish(dispatch(argc - 1, argv + 1));
    return (int)(cli_stop && status != CLI_INTERNAL ? CLI_INTERRUPTED : status);
}
