#include "cli/arguments/arguments.h"

#include "shared/util/rational.h"

#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_JOBS = 1024, LONGEST_NAME = 64 };

static bool is_spelt(const char *name, const char *word, size_t length) {
    return name && strlen(name) == length && memcmp(name, word, length) == 0;
}

static bool starts_with(const char *word, const char *start) {
    return strncmp(word, start, strlen(start)) == 0;
}

/* An option's name ends at `=`, or where a short one meets its number, as in -j4. */
static size_t name_length(const char *word) {
    return word[1] != '-' && word[2] >= '0' && word[2] <= '9' ? 2 : strcspn(word, "=");
}

static bool find_option(const cli_command *command, const char *word, cli_option_id *found,
                        vr_error *error) {
    const size_t length = name_length(word);
    char typed[LONGEST_NAME];
    snprintf(typed, sizeof typed, "%.*s", (int)length, word);
    vr_speller speller = {.typed = typed};
    for (cli_option_id id = 0; id < CLI_OPTION_COUNT; id++) {
        const cli_option *option = &cli_options[id];
        if (!cli_command_takes(command, id))
            continue;
        *found = id;
        if (is_spelt(option->name, word, length) || is_spelt(option->alias, word, length))
            return true;
        vr_speller_offer(&speller, option->name);
    }
    const char *hint = vr_suggestion(&speller);
    if (*hint)
        return vr_fail(error, VR_BAD_INPUT, "%s has no option '%s'%s", command->name, typed, hint);
    return vr_fail(error, VR_BAD_INPUT, "%s has no option '%s' (`virelay %s --help` lists them%s)",
                   command->name, typed, command->name,
                   command->takes_settings ? "; parameters are written name=value" : "");
}

/* `next` is the word that follows, or NULL. Sets `used_next` if that was the value. */
static bool add_option(cli_arguments *arguments, const char *word, const char *next,
                       bool *used_next, vr_error *error) {
    cli_option_id id = OPT_HELP;
    if (!find_option(arguments->command, word, &id, error))
        return false;
    const cli_option *option = &cli_options[id];
    const char *rest = word + name_length(word);
    const char *value = rest + (*rest == '=');
    if (!option->value && *rest)
        return vr_fail(error, VR_BAD_INPUT, "%s takes no value", option->name);
    *used_next = option->value && !*rest && next && !starts_with(next, "--");
    if (*used_next)
        value = next;
    if (option->value && !*value)
        return vr_fail(error, VR_BAD_INPUT, "%s needs a value: %s %s", option->name, option->name,
                       option->value);
    if (option->value && !option->repeats && cli_has(arguments, id))
        return vr_fail(error, VR_BAD_INPUT, "%s is given twice", option->name);
    arguments->given[arguments->given_count++] = (cli_given){id, value};
    return true;
}

static bool add_setting(cli_arguments *arguments, const char *word, vr_error *error) {
    const size_t length = strcspn(word, "=");
    for (int i = 0; i < arguments->setting_count; i++)
        if (strncmp(arguments->settings[i], word, length + 1) == 0)
            return vr_fail(error, VR_BAD_INPUT, "%.*s is set twice", (int)length, word);
    arguments->settings[arguments->setting_count++] = word;
    return true;
}

/* A path such as runs/k=2/mine.c is not one. */
static bool is_setting(const char *word) {
    return word[0] != '=' && word[strcspn(word, "=/")] == '=';
}

static bool add_word(cli_arguments *arguments, const char *word, vr_error *error) {
    const cli_command *command = arguments->command;
    if (command->takes_settings && is_setting(word))
        return add_setting(arguments, word, error);
    for (int i = 0; i < CLI_MAX_OPERANDS && command->operands[i]; i++)
        if (!arguments->operands[i]) {
            arguments->operands[i] = word;
            return true;
        }
    if (starts_with(word, "\u2013") || starts_with(word, "\u2014"))
        return vr_fail(error, VR_BAD_INPUT,
                       "'%.60s' begins with a dash; an option begins with two hyphens", word);
    return vr_fail(error, VR_BAD_INPUT, "%s did not expect '%.60s'%s", command->name, word,
                   command->takes_settings ? " (parameters are written name=value)" : "");
}

static bool check_complete(const cli_arguments *arguments, vr_error *error) {
    const cli_command *command = arguments->command;
    for (int i = 0; i < CLI_MAX_OPERANDS && command->operands[i]; i++)
        if (!arguments->operands[i] && command->operands[i][0] != '[')
            return vr_fail(error, VR_BAD_INPUT, "%s needs a %s (see `virelay %s%s`)", command->name,
                           command->operands[i],
                           strcmp(command->operands[i], "QUERY") == 0 ? "models " : command->name,
                           strcmp(command->operands[i], "QUERY") == 0 ? arguments->operands[0]
                                                                      : " --help");
    for (cli_option_id id = 0; id < CLI_OPTION_COUNT; id++)
        if ((command->required & CLI_OPTION(id)) && !cli_has(arguments, id))
            return vr_fail(error, VR_BAD_INPUT, "%s needs %s %s", command->name,
                           cli_options[id].alias ? cli_options[id].alias : cli_options[id].name,
                           cli_options[id].value);
    return true;
}

bool cli_tidy_words(int *count, char **words, vr_error *error) {
    static const char mark[] = "\ufeff";
    int kept = 0;
    for (int i = 0; i < *count; i++) {
        if (starts_with(words[i], "\xFF\xFE") || starts_with(words[i], "\xFE\xFF"))
            return vr_fail(error, VR_BAD_INPUT,
                           "argument %d is UTF-16 text, which a command line cannot carry; save "
                           "the file that it came from as UTF-8",
                           i + 1);
        const bool was_empty = !*words[i];
        char *word = words[i] + (starts_with(words[i], mark) ? strlen(mark) : 0);
        for (size_t length = strlen(word); length > 0 && word[length - 1] == '\r'; length--)
            word[length - 1] = '\0';
        if (*word || was_empty)
            words[kept++] = word;
    }
    *count = kept;
    return true;
}

bool cli_parse(const cli_command *command, int count, char *const *words, cli_arguments *arguments,
               vr_error *error) {
    *arguments = (cli_arguments){
        .command = command,
        .settings = calloc((size_t)count + 1, sizeof *arguments->settings),
        .given = calloc((size_t)count + 1, sizeof *arguments->given),
    };
    if (!arguments->settings || !arguments->given)
        return vr_out_of_memory(error);
    bool options_ended = false;
    for (int i = 0; i < count; i++) {
        const char *word = words[i];
        bool used_next = false;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            if (!add_word(arguments, word, error))
                return false;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!add_option(arguments, word, i + 1 < count ? words[i + 1] : NULL, &used_next,
                               error)) {
            return false;
        }
        i += used_next;
    }
    return cli_has(arguments, OPT_HELP) || check_complete(arguments, error);
}

void cli_arguments_clear(cli_arguments *arguments) {
    free(arguments->settings);
    free(arguments->given);
    *arguments = (cli_arguments){0};
}

bool cli_has(const cli_arguments *arguments, cli_option_id option) {
    return cli_value(arguments, option) != NULL;
}

const char *cli_value(const cli_arguments *arguments, cli_option_id option) {
    for (int i = 0; i < arguments->given_count; i++)
        if (arguments->given[i].option == option)
            return arguments->given[i].value;
    return NULL;
}

bool cli_rational(const cli_arguments *arguments, cli_option_id option, mpq_ptr value,
                  vr_error *error) {
    const char *text = cli_value(arguments, option);
    return !text || vr_rational_parse(value, text, error) ||
           vr_fail(error, VR_BAD_INPUT, "%s: %s", cli_options[option].name, error->message);
}

bool cli_whole(const cli_arguments *arguments, cli_option_id option, uint64_t least, uint64_t most,
               uint64_t *value, vr_error *error) {
    if (!cli_has(arguments, option))
        return true;
    mpq_t number;
    mpq_init(number);
    bool ok = cli_rational(arguments, option, number, error);
    if (ok && (!vr_rational_is_whole(number) || mpq_cmp_ui(number, least, 1) < 0 ||
               mpq_cmp_ui(number, most, 1) > 0))
        ok = vr_fail(error, VR_BAD_INPUT,
                     "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not %.60s",
                     cli_options[option].name, least, most, cli_value(arguments, option));
    if (ok)
        *value = mpz_get_ui(mpq_numref(number));
    mpq_clear(number);
    return ok;
}

bool cli_seconds(const cli_arguments *arguments, cli_option_id option, double *value,
                 vr_error *error) {
    if (!cli_has(arguments, option))
        return true;
    mpq_t number;
    mpq_init(number);
    bool ok = cli_rational(arguments, option, number, error);
    const double seconds = vr_rational_double(number);
    mpq_clear(number);
    if (ok && !(seconds > 0 && seconds <= 1e9))
        ok = vr_fail(error, VR_BAD_INPUT, "%s must be above 0 and at most 1e9, not %.60s",
                     cli_options[option].name, cli_value(arguments, option));
    if (ok)
        *value = seconds;
    return ok;
}

bool cli_jobs(const cli_arguments *arguments, int *jobs, vr_error *error) {
    cpu_set_t cores;
    uint64_t count = 1;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        count = (uint64_t)CPU_COUNT(&cores);
    if (!cli_whole(arguments, OPT_JOBS, 1, MOST_JOBS, &count, error))
        return false;
    *jobs = (int)count;
    return true;
}

static bool add_to_word_set(const cli_option *option, const char *typed, unsigned *bits,
                            vr_error *error) {
    vr_speller speller = {.typed = typed};
    unsigned bit = 1;
    for (const char *cursor = option->words; *cursor; bit <<= 1) {
        const size_t length = strcspn(cursor, "|");
        char word[LONGEST_NAME];
        snprintf(word, sizeof word, "%.*s", (int)length, cursor);
        if (strcmp(word, typed) == 0) {
            *bits |= strcmp(word, "all") == 0 ? bit - 1 : bit;
            return true;
        }
        vr_speller_offer(&speller, word);
        cursor += length + (cursor[length] == '|');
    }
    return vr_fail(error, VR_BAD_INPUT, "%s takes %s, not '%s'%s", option->name, option->words,
                   typed, vr_suggestion(&speller));
}

bool cli_word_set(const cli_arguments *arguments, cli_option_id option, unsigned *bits,
                  vr_error *error) {
    for (int i = 0; i < arguments->given_count; i++) {
        if (arguments->given[i].option != option)
            continue;
        for (const char *cursor = arguments->given[i].value; *cursor;) {
            const size_t length = strcspn(cursor, ",");
            char typed[LONGEST_NAME];
            snprintf(typed, sizeof typed, "%.*s", (int)length, cursor);
            if (!add_to_word_set(&cli_options[option], typed, bits, error))
                return false;
            cursor += length + (cursor[length] == ',');
        }
    }
    return true;
}
