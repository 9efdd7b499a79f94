#include "cli/arguments/complete.h"

#include "cli/commands/command.h"
#include "cli/report/output.h"
#include "shared/problem/problem.h"

#include <string.h>

/* What the words before the last one settle. */
typedef struct context {
    const cli_command *command;
    const vr_model *model; /* or NULL */
    const char *wanted;    /* the kind of operand or option value that comes next, or NULL */
    const cli_option *option;
    const char *typed;
} context;

static void offer(const context *at, const char *word, const char *suffix) {
    if (strncmp(word, at->typed, strlen(at->typed)) == 0)
        cli_print("%s%s\n", word, suffix);
}

/* Offers each of "a|b", after the first `kept` bytes of what was typed. */
static void offer_words(const context *at, size_t kept, const char *words) {
    while (words && *words) {
        const size_t length = strcspn(words, "|");
        char word[256];
        snprintf(word, sizeof word, "%.*s%.*s", (int)kept, at->typed, (int)length, words);
        offer(at, word, "");
        words += length + (words[length] == '|');
    }
}

static void offer_settings(const context *at) {
    const size_t length = strcspn(at->typed, "=");
    for (const vr_param *param = at->model->params; param && param->name; param++) {
        if (!at->typed[length]) {
            offer(at, param->name, "=");
        } else if (strlen(param->name) == length && strncmp(param->name, at->typed, length) == 0) {
            offer_words(at, length + 1, param->kind == VR_YES_NO ? "yes|no" : param->words);
            offer_words(at, length + 1, param->unset);
        }
    }
}

static void offer_from_model(const context *at) {
    const vr_model *model = at->model;
    if (strstr(at->wanted, "QUERY"))
        for (const vr_query *query = model->queries; query && query->name; query++)
            offer(at, query->name, "");
    if (strstr(at->wanted, "ASSUMPTION"))
        for (const vr_assumption *row = model->assumptions; row && row->name; row++)
            offer(at, row->name, "");
    if (strstr(at->wanted, "POLICY"))
        for (const vr_param *param = model->params; param && param->name; param++)
            offer_words(at, 0, param->words);
}

static void offer_wanted(const context *at) {
    if (strstr(at->wanted, "MODEL"))
        for (const vr_builds *builds = vr_builtin_models; builds->symbolic; builds++)
            offer(at, builds->symbolic->name, "");
    if (strstr(at->wanted, "MODEL") || strstr(at->wanted, "FILE") || strstr(at->wanted, "PATH"))
        cli_print("\n");
    if (at->option) {
        const char *comma = strrchr(at->typed, ',');
        offer_words(at, comma ? (size_t)(comma - at->typed) + 1 : 0, at->option->words);
    }
    if (at->model)
        offer_from_model(at);
}

static const cli_option *option_with_value(const char *word) {
    for (const cli_option *option = cli_options; option < cli_options + CLI_OPTION_COUNT; option++)
        if (option->value && (strcmp(option->name, word) == 0 ||
                              (option->alias && strcmp(option->alias, word) == 0)))
            return option;
    return NULL;
}

static void read_context(context *at, int count, char *const *words) {
    int operands = 0;
    for (int i = 0; i < count; i++) {
        const bool is_value = at->option != NULL;
        at->option = is_value ? NULL : option_with_value(words[i]);
        if (is_value || words[i][0] == '-' || strchr(words[i], '='))
            continue;
        vr_error ignored;
        const vr_builds *builds = operands++ == 0 ? vr_find_model(words[i], &ignored) : NULL;
        if (builds)
            at->model = builds->symbolic;
    }
    if (at->option)
        at->wanted = at->option->value;
    else if (operands < CLI_MAX_OPERANDS)
        at->wanted = at->command->operands[operands];
}

void cli_complete(int count, char *const *words) {
    context at = {.typed = count > 0 ? words[count - 1] : ""};
    if (count <= 1) {
        for (const cli_command *const *command = cli_commands; *command; command++)
            if ((*command)->summary)
                offer(&at, (*command)->name, "");
        offer_words(&at, 0, at.typed[0] == '-' ? "--help|--version" : NULL);
        return;
    }
    vr_error ignored;
    at.command = cli_find_command(words[0], &ignored);
    if (!at.command)
        return;
    read_context(&at, count - 2, words + 1);
    if (!at.option && at.typed[0] == '-') {
        for (cli_option_id id = 0; id < CLI_OPTION_COUNT; id++)
            if (cli_command_takes(at.command, id))
                offer(&at, cli_options[id].name, "");
    } else if (at.wanted) {
        offer_wanted(&at);
    } else if (at.model && at.command->takes_settings) {
        offer_settings(&at);
    }
}
