/* Calls of the verifier, for tests. */
#ifndef VR_TESTS_SUPPORT_VERDICT_H
#define VR_TESTS_SUPPORT_VERDICT_H

#include "verify/verify.h"

/* A problem that the caller frees. `settings` are such as "cpus=2 k=9". */
vr_problem *test_problem(const char *model, const char *query, const char *settings);

/* The answer in words: "exact 3/2", "approached 2", "between 1 and 2", "proved", "violated" and so
 * on, or "error: " and the message. `at_most` may be NULL. */
const char *test_verdict(const vr_problem *problem, vr_verify_options options, const char *at_most);

/* "tests/models/MODEL.c:12: ", for the line whose comment is just that mark. */
const char *test_marked_line(const char *model, const char *mark);

#endif
