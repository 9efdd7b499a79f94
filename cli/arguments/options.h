/* Every option of every command. One table lies behind parsing, help, the manual and completion. */
#ifndef VR_CLI_ARGUMENTS_OPTIONS_H
#define VR_CLI_ARGUMENTS_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

/* Help lists them in this order. */
typedef enum cli_option_id {
    OPT_AT_MOST,
    OPT_AT_LEAST,
    OPT_QUERY,
    OPT_WORKLOAD,
    OPT_COLUMN,
    OPT_IGNORE,
    OPT_WITH,
    OPT_WITHOUT,
    OPT_ASSUME,
    OPT_AGAINST,
    OPT_ALL,
    OPT_REQUIRE,
    OPT_OVER,
    OPT_RUNS,
    OPT_SIMULATE,
    OPT_SEED,
    OPT_EXACT,
    OPT_TIMEOUT,
    OPT_TRACE,
    OPT_SAMPLES,
    OPT_EXPLAIN,
    OPT_SMT2,
    OPT_RAW,
    OPT_DISABLE,
    OPT_MODEL,
    OPT_FULL,
    OPT_LOWERED,
    OPT_SLURM,
    OPT_SBATCH,
    OPT_SHARD,
    OPT_NO_CSV,
    OPT_VIEW,
    OPT_X_AXIS,
    OPT_TITLE,
    OPT_SCRIPT,
    OPT_QUICK,
    OPT_ONLY,
    OPT_OUTPUT,
    OPT_JOBS,
    OPT_JSON,
    OPT_HELP,
    CLI_OPTION_COUNT
} cli_option_id;

typedef uint64_t cli_option_set;
#define CLI_OPTION(id) ((cli_option_set)1 << (id))

/* Those that cli_apply_assumptions applies, and those that cli_problem_open does. */
#define CLI_ASSUMPTION_OPTIONS                                                                     \
    (CLI_OPTION(OPT_WITH) | CLI_OPTION(OPT_WITHOUT) | CLI_OPTION(OPT_ASSUME))
#define CLI_PROBLEM_OPTIONS                                                                        \
    (CLI_ASSUMPTION_OPTIONS | CLI_OPTION(OPT_WORKLOAD) | CLI_OPTION(OPT_COLUMN) |                  \
     CLI_OPTION(OPT_IGNORE) | CLI_OPTION(OPT_AGAINST))

typedef struct cli_option {
    const char *name;  /* "--trace" */
    const char *value; /* what it takes, such as "FILE"; NULL for a switch */
    const char *help;
    const char *alias; /* "-o", or NULL */
    const char *words; /* the values that it takes, as "a|b", or NULL */
    bool repeats;
} cli_option;

extern const cli_option cli_options[CLI_OPTION_COUNT];

#endif
