/* What a verdict rests on, in words and as JSON. */
#ifndef VR_CLI_REPORT_RESTS_ON_H
#define VR_CLI_REPORT_RESTS_ON_H

#include "verify/verify.h"

#include <jansson.h>

void cli_print_basis(const vr_problem *problem, const vr_result *result);
json_t *cli_basis_json(const vr_basis *basis);

#endif
