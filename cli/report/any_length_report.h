/* The parts of `verify`'s report that only a query asked at every step has. */
#ifndef VR_CLI_REPORT_ANY_LENGTH_REPORT_H
#define VR_CLI_REPORT_ANY_LENGTH_REPORT_H

#include "cli/report/verdict.h"

/* Each prints nothing, and returns false, where the usual words will do. */
bool cli_print_long_run_headline(const cli_verdict *found);
bool cli_print_any_length_scope(const cli_verdict *found);

/* The states that were listed, or the lemma that was found. */
void cli_print_evidence(const cli_verdict *found);
void cli_add_evidence(json_t *report, const cli_verdict *found);

#endif
