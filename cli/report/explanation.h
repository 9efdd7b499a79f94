/* What --explain found, in words and as JSON. */
#ifndef VR_CLI_REPORT_EXPLANATION_H
#define VR_CLI_REPORT_EXPLANATION_H

#include "cli/report/verdict.h"
#include "verify/explain/explain.h"

void cli_print_explanation(const cli_verdict *found, const vr_explanation *explanation);
json_t *cli_explanation_json(const cli_verdict *found, const vr_explanation *explanation);

#endif
