/* A command's arguments. Options may stand anywhere, as `--name value` or `--name=value`. */
#ifndef VR_CLI_ARGUMENTS_ARGUMENTS_H
#define VR_CLI_ARGUMENTS_ARGUMENTS_H

#include "cli/commands/command.h"
#include "shared/util/bignum.h"

typedef struct cli_given {
    cli_option_id option;
    const char *value; /* "" for a switch */
} cli_given;

/* The texts are those of argv. */
struct cli_arguments {
    const cli_command *command;
    const char *operands[CLI_MAX_OPERANDS]; /* NULL where left out */
    const char **settings;                  /* "name=value", each name at most once */
    int setting_count;
    cli_given *given; /* in the order typed */
    int given_count;
};

/* Takes from each word what the file that it came from may have added: a byte-order mark before
 * it, and a Windows line end after it. A word that was nothing else is dropped. */
bool cli_tidy_words(int *count, char **words, vr_error *error);
/* Parses the `count` words after the command's name. With --help, operands may be missing. Whether
 * or not it succeeds, clear the arguments afterwards. */
bool cli_parse(const cli_command *command, int count, char *const *words, cli_arguments *arguments,
               vr_error *error);
void cli_arguments_clear(cli_arguments *arguments);

bool cli_has(const cli_arguments *arguments, cli_option_id option);
/* NULL if the option was not given. */
const char *cli_value(const cli_arguments *arguments, cli_option_id option);

/* These leave `value` as it is if the option was not given. */
bool cli_rational(const cli_arguments *arguments, cli_option_id option, mpq_ptr value,
                  vr_error *error);
bool cli_whole(const cli_arguments *arguments, cli_option_id option, uint64_t least, uint64_t most,
               uint64_t *value, vr_error *error);
/* A number above zero. */
bool cli_seconds(const cli_arguments *arguments, cli_option_id option, double *value,
                 vr_error *error);

/* --jobs, or else the number of cores that the process may use. */
bool cli_jobs(const cli_arguments *arguments, int *jobs, vr_error *error);
/* A bit for each of the option's `words` that was listed, in their order. */
bool cli_word_set(const cli_arguments *arguments, cli_option_id option, unsigned *bits,
                  vr_error *error);

#endif
