#include "cli/options.h"

#include "verify/verify.h"

_Static_assert(CLI_OPTION_COUNT <= 64, "a cli_option_set has 64 bits");

const cli_option cli_options[CLI_OPTION_COUNT] = {
    [OPT_AT_MOST] = {"--at-most", "X", .help = "prove or refute that the worst case is at most X"},
    [OPT_AT_LEAST] = {"--at-least", "X",
                      .help = "prove or refute that the worst case is at least X"},
    [OPT_QUERY] = {"--query", "QUERY",
                   .help = "use a query's settings and assumptions, and report its answer"},
    [OPT_WORKLOAD] = {"--workload", "FILE",
                      .help = "take the tasks from a file; - is standard input"},
    [OPT_WITH] = {"--with", "ASSUMPTION", .help = "switch an assumption on", .repeats = true},
    [OPT_WITHOUT] = {"--without", "ASSUMPTION", .help = "switch an assumption off",
                     .repeats = true},
    [OPT_AGAINST] = {"--against", "POLICY",
                     .help = "compare with another policy, or name=value, in place of the ideal"},
    [OPT_RUNS] = {"--runs", "N", .help = "how many runs (default: a number that suits their size)"},
    [OPT_SEED] = {"--seed", "S", .help = "fixes every random draw (default: 1)"},
    [OPT_EXACT] = {"--exact", .help = "compute with fractions, and show the worst run's"},
    [OPT_TIMEOUT] = {"--timeout", "SECONDS",
                     .help = "stop a search after this long, and report what is known"},
    [OPT_TRACE] = {"--trace", "FILE", .help = "save the worst run, for replay and plot"},
    [OPT_SAMPLES] = {"--samples", "FILE", .help = "save the metrics of every run as CSV"},
    [OPT_SMT2] = {"--smt2", "FILE", .help = "save the deciding query, for another solver"},
    [OPT_RAW] = {"--raw", .help = "do not simplify the counterexample"},
    [OPT_DISABLE] = {"--disable", "LIST", .help = "switch off speed-ups, separated by commas",
                     .words = VR_REDUCTIONS "|all", .repeats = true},
    [OPT_MODEL] = {"--model", "FILE", .help = "the .c file that the trace was made with"},
    [OPT_FULL] = {"--full", .help = "print every row of a run, in exact fractions"},
    [OPT_OUTPUT] = {"--output", "FILE", .help = "the file to write", .alias = "-o"},
    [OPT_JOBS] = {"--jobs", "N", .help = "threads to use (default: one per core)", .alias = "-j"},
    [OPT_JSON] = {"--json", .help = "print one JSON object instead of text"},
    [OPT_HELP] = {"--help", .help = "print this help", .alias = "-h"},
};
