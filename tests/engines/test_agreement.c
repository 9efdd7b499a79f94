/* The engines agree, in both directions, on every query of every registered model. */
#include "tests/support/agreement.h"
#include "tests/support/support.h"
#include "verify/formula.h"
#include "verify/verify.h"

#include <stdlib.h>
#include <string.h>

/* A model gets about TERM_BUDGET / (the size of its formula) runs, shared among its queries. */
enum { TERM_BUDGET = 120000, FEWEST_RUNS = 2, MOST_RUNS = 120, RUNS_PER_VARIANT = 4 };
enum { MOST_TERMS = 20000, MOST_CUTS = 6 };

typedef struct subject {
    const vr_builds *builds;
    bool built_in;
} subject;

static const char *some_word(const char *words, uint32_t draw) {
    uint32_t count = 1;
    for (const char *letter = words; *letter; letter++)
        count += *letter == '|';
    for (uint32_t skip = draw % count; skip > 0; skip--)
        words = strchr(words, '|') + 1;
    return test_format("%.*s", (int)strcspn(words, "|"), words);
}

/* Draws words, switches and seeds, and lifts a number off zero, where it would hide its effects. */
static const char *vary(vr_problem *problem, uint32_t variant) {
    const char *changes = "";
    for (int row = 0; row < problem->param_count; row++) {
        const vr_param *param = &problem->model->params[row];
        const uint32_t draw = test_mix(variant, (uint32_t)row);
        const char *value = NULL;
        if (param->kind == VR_WORD || param->kind == VR_YES_NO)
            value = some_word(param->kind == VR_WORD ? param->words : "no|yes", draw);
        else if (param->kind == VR_NUMBER && draw % 2 && !strcmp(problem->settings[row].text, "0"))
            value = "3/2";
        else if (strcmp(param->name, "seed") == 0)
            value = test_format("%u", draw % 1000000);
        vr_error refusal;
        if (value && vr_problem_set(problem, param->name, value, &refusal))
            changes = test_format("%s %s=%s", changes, param->name, value);
    }
    return changes;
}

/* Test models may be wrong on purpose, and any model may refuse a mixture of settings. */
static bool is_excused(const subject *model, uint32_t variant, const vr_error *error) {
    if (error->status == VR_BAD_INPUT)
        return variant > 0 || !model->built_in;
    return error->status == VR_MODEL_FAULT && !model->built_in;
}

static vr_problem *new_problem(const subject *model, const char *query) {
    vr_error error;
    vr_problem *problem = vr_problem_new(model->builds, query, &error);
    assert_ok(problem, &error);
    return problem;
}

/* 0 if the model refuses the problem. */
static int formula_size(const vr_problem *problem) {
    vr_error error;
    vr_formula *formula = vr_lift(problem, VR_SYMMETRY | VR_RANGES, NULL, &error);
    const int size = formula ? (int)formula->terms->count : 0;
    vr_formula_free(formula);
    return size;
}

/* Lowers the parameters that limit proofs, in turn, until the formula is quick to solve. */
static int scale_down(vr_problem *problem) {
    int size = formula_size(problem);
    for (int turn = 0; size > MOST_TERMS && turn < MOST_CUTS * problem->param_count; turn++) {
        const int row = turn % problem->param_count;
        const vr_param *param = &problem->model->params[row];
        const vr_setting before = problem->settings[row];
        const char *fewer = test_format("%d", before.whole * 3 / 4);
        vr_error refusal;
        if (param->kind != VR_INTEGER || !param->provable || before.whole < 2 ||
            !vr_problem_set(problem, param->name, fewer, &refusal))
            continue;
        const int smaller = formula_size(problem);
        if (smaller > 0)
            size = smaller;
        else
            problem->settings[row] = before;
    }
    return size;
}

static void check_query(const subject *model, const char *query, int queries, test_tally *tally) {
    vr_error error;
    vr_problem *base = new_problem(model, query);
    const int most = model->built_in ? MOST_RUNS : MOST_RUNS / 5;
    const int affordable = TERM_BUDGET / (scale_down(base) + 1);
    const int runs = (affordable < most ? affordable : most) / queries + 1;
    const int batch = runs > 8 * RUNS_PER_VARIANT ? 2 * RUNS_PER_VARIANT
                      : runs > RUNS_PER_VARIANT   ? RUNS_PER_VARIANT
                                                  : FEWEST_RUNS;
    for (uint32_t variant = 0; (int)variant * batch < runs; variant++) {
        vr_problem *problem = vr_problem_copy(base, &error);
        const char *changes = variant > 0 ? vary(problem, variant) : "";
        const unsigned disabled = variant % 3 == 2 ? test_mix(variant, 0) : 0;
        const bool too_large = variant > 0 && formula_size(problem) > 2 * MOST_TERMS;
        const bool agree =
            too_large || test_engines_agree(problem, disabled, variant, batch, tally, &error);
        vr_problem_free(problem);
        if (!agree && !is_excused(model, variant, &error))
            fail_msg("%s%s, seed %u: %s", query, changes, variant, error.message);
    }
    vr_problem_free(base);
}

static void engines_agree(void **state) {
    const subject *model = *state;
    const vr_query *queries = model->builds->symbolic->queries;
    int count = 0;
    while (queries && queries[count].name)
        count++;
    test_tally tally = {0};
    for (int i = 0; i < count; i++) {
        check_query(model, queries[i].name, count, &tally);
    }
    assert_true(!model->built_in || (tally.pinned > 0 && tally.replayed > 0));
    print_message("%d pinned, %d renumbered, %d replayed, %d fast\n", tally.pinned,
                  tally.renumbered, tally.replayed, tally.fast);
}

/* An argument selects models by name, with `*` as a wildcard. */
int main(int argc, char **argv) {
    enum { MOST_MODELS = 256 };
    static subject models[MOST_MODELS];
    static struct CMUnitTest tests[MOST_MODELS];
    const vr_builds *const tables[] = {vr_builtin_models, vr_test_models};
    size_t count = 0;
    for (size_t table = 0; table < 2; table++)
        for (const vr_builds *builds = tables[table]; builds->symbolic; builds++, count++) {
            if (count == MOST_MODELS)
                abort();
            models[count] = (subject){builds, table == 0};
            tests[count] = (struct CMUnitTest){builds->symbolic->name, engines_agree,
                                               .initial_state = &models[count]};
        }
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return _cmocka_run_group_tests("agreement", tests, count, NULL, NULL);
}
