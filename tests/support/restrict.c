#include "tests/support/restrict.h"

#include "shared/condition/condition.h"
#include "sim/input/read.h"
#include "sim/run.h"
#include "tests/support/agreement.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SAMPLES = 20,
    MOST_CONDITIONS = 3,
    LARGEST_INDEX = 8,
    ROWS_WITHOUT_TASKS = 2,
    DEPTH = 2
};

typedef struct author {
    uint32_t seed, draws;
    vr_record run;
    int tasks;
    uint32_t edges_in; /* one pair of rows in so many has an edge; 0 for none */
    bool inputs_only;  /* of a condition, so that it may keep symmetry */
    FILE *out;
    vr_text text;
} author;

static uint32_t draw(author *a, uint32_t count) {
    return test_mix(a->seed, a->draws++) % count;
}

static bool sample(author *a, const vr_problem *problem) {
    vr_error error;
    vr_runner *runner = vr_runner_new(&error);
    assert_ok(runner, &error);
    vr_outcome outcome = {0};
    bool sampled = false;
    for (uint64_t number = 0; !sampled && number < MOST_SAMPLES; number++) {
        const vr_run_options options = {a->seed, number, .coarse = true, .skip_optimum = true,
                                        .record = &a->run};
        sampled = vr_exact_run(runner, problem, &options, &outcome, &error);
        if (!sampled)
            vr_record_clear(&a->run);
    }
    vr_runner_free(runner);
    a->tasks = outcome.tasks > 0 ? outcome.tasks : ROWS_WITHOUT_TASKS;
    return sampled;
}

static void begin_text(author *a) {
    a->out = open_memstream(&a->text.bytes, &a->text.size);
    assert_non_null(a->out);
}

/* Workloads. */

static bool heads_a_column(const author *a, size_t position) {
    const vr_place *place = &a->run.entries[position].place;
    return place->role == VR_CHOICE && place->side == VR_SIDE_WORKLOAD && place->index[0] == 0 &&
           place->index[1] == VR_NONE && test_mix(a->seed, (uint32_t)position) % 3 > 0;
}

static void write_row(author *a, int task) {
    fprintf(a->out, "t%d,", task);
    for (int parent = 0; parent < task; parent++)
        if (a->edges_in > 0 && draw(a, a->edges_in) == 0)
            fprintf(a->out, "t%d ", parent);
    for (size_t i = 0; i < a->run.count; i++)
        if (heads_a_column(a, i)) {
            vr_place place = a->run.entries[i].place;
            place.index[0] = task;
            mpq_srcptr value = vr_record_get(&a->run, &place);
            gmp_fprintf(a->out, ",%Qd", value ? value : a->run.entries[i].value);
        }
    fputs(",0\n", a->out);
}

static vr_workload *write_workload(author *a, const char *suffix) {
    begin_text(a);
    fputs("task,parents", a->out);
    for (size_t i = 0; i < a->run.count; i++)
        if (heads_a_column(a, i))
            fprintf(a->out, ",%s%s", a->run.entries[i].place.name, suffix);
    fputs(",unused\n", a->out);
    for (int task = 0; task < a->tasks; task++)
        write_row(a, task);
    assert_int_equal(fclose(a->out), 0);
    vr_record_clear(&a->run);
    vr_error error;
    vr_workload *workload = vr_workload_parse(&a->text, &error);
    assert_ok(workload, &error);
    vr_text_clear(&a->text);
    return workload;
}

vr_workload *test_random_workload(const vr_problem *problem, uint32_t seed) {
    author a = {test_mix(seed, 'w'), .text.name = "random.csv", .edges_in = 3};
    return sample(&a, problem) ? write_workload(&a, "") : NULL;
}

vr_workload *test_misfit_workload(const vr_problem *problem, uint32_t seed, test_misfit how) {
    author a = {test_mix(seed, 'm'), .text.name = "misfit.csv"};
    if (!sample(&a, problem))
        return NULL;
    const vr_place linked =
        vr_place_at(VR_SHOWN, VR_SIDE_HEURISTIC, VR_NONE, "linked-tasks", VR_NONE);
    mpq_srcptr graph = vr_record_get(&a.run, &linked);
    if (graph && mpq_sgn(graph) > 0 && how >= TEST_UNREAD_COLUMNS) /* such a file has a meaning */
        how = TEST_ROW_TOO_MANY;
    a.tasks += (how == TEST_ROW_TOO_MANY) - (how == TEST_ROW_TOO_FEW);
    a.edges_in = how == TEST_UNREAD_EDGES;
    return write_workload(&a, how == TEST_UNREAD_COLUMNS ? "-misspelt" : "");
}

/* Conditions. */

static bool can_be_named(const author *a, const vr_place *place) {
    return place->index[0] <= LARGEST_INDEX &&
           (place->side == VR_SIDE_WORKLOAD ||
            (place->side == VR_SIDE_HEURISTIC && !a->inputs_only));
}

/* NULL if there is none. */
static const vr_entry *some_entry(author *a) {
    const vr_entry *chosen = NULL;
    uint32_t seen = 0;
    for (size_t i = 0; i < a->run.count; i++)
        if (can_be_named(a, &a->run.entries[i].place) && draw(a, ++seen) == 0)
            chosen = &a->run.entries[i];
    return chosen;
}

static void write_subscript(author *a, int index, int position, bool summed) {
    const uint32_t kind = draw(a, a->inputs_only ? 7 : 10);
    if (kind < 4 || (summed && kind < 6))
        fputs("[*]", a->out);
    else if (kind < 6)
        fprintf(a->out, "[%c%d]", 'i' + (int)draw(a, 2), position);
    else if (kind < 9)
        fprintf(a->out, "[%d]", index);
    else
        fprintf(a->out, "[0..%d]", index);
}

/* Letters of two positions make the four that a condition may have. */
static void write_mention(author *a, const vr_entry *entry, bool summed) {
    int indices[VR_MOST_SUBSCRIPTS];
    const int count = vr_subscripts_of(&entry->place, indices);
    fprintf(a->out, "%s%s", summed ? "sum(" : "", entry->place.name);
    for (int i = 0; i < count; i++)
        write_subscript(a, indices[i], i, summed || i >= VR_MOST_LETTERS / 2);
    fputs(summed ? ")" : "", a->out);
}

static bool is_label(const vr_entry *entry) {
    return strcmp(entry->place.name, "label") == 0;
}

static void write_comparison(author *a) {
    static const char *const relations[] = {"==", "!=", "<=", ">=", "<", ">", "<=", ">="};
    const vr_entry *left = some_entry(a);
    const vr_entry *right = is_label(left) ? left : some_entry(a);
    const bool matches = is_label(left) || is_label(right);
    write_mention(a, matches ? right : left, !matches && draw(a, 4) == 0);
    fprintf(a->out, " %s ", relations[draw(a, matches ? 2 : 8)]);
    if (!matches && draw(a, 3) > 0) {
        gmp_fprintf(a->out, "%Qd + %d", left->value, (int)draw(a, 3) - 1);
        return;
    }
    fputs(!matches && draw(a, 2) ? "3/2 * " : "", a->out);
    write_mention(a, right, false);
}

static void write_condition(author *a, int depth) {
    const uint32_t kind = depth > 0 ? draw(a, 8) : 0;
    if (kind < 4) {
        write_comparison(a);
        return;
    }
    fputs(kind == 4 ? "not (" : "(", a->out);
    write_condition(a, depth - 1);
    if (kind > 4) {
        fputs(kind == 5 ? " and " : " or ", a->out);
        write_condition(a, depth - 1);
    }
    fputs(")", a->out);
}

static void add_condition(author *a, vr_problem *problem) {
    begin_text(a);
    write_condition(a, DEPTH);
    assert_int_equal(fclose(a->out), 0);
    vr_error error;
    assert_ok(vr_problem_assume(problem, a->text.bytes, &error), &error);
    vr_text_clear(&a->text);
}

static bool has_a_run(const vr_problem *problem, uint32_t seed) {
    author other = {.seed = seed};
    const bool sampled = sample(&other, problem);
    vr_record_clear(&other.run);
    return sampled;
}

/* Many conditions rule out every run, so such a one is kept only after a few tries. */
bool test_assume_at_random(vr_problem *problem, uint32_t seed) {
    author a = {.seed = test_mix(seed, 'c')};
    if (!sample(&a, problem))
        return false;
    a.inputs_only = draw(&a, 2) == 0;
    const bool has_entry = some_entry(&a) != NULL;
    a.inputs_only &= has_entry;
    if (!has_entry && !some_entry(&a)) {
        vr_record_clear(&a.run);
        return false;
    }
    add_condition(&a, problem);
    for (int tries = 1; tries < MOST_CONDITIONS && !has_a_run(problem, a.seed); tries++) {
        vr_error error;
        assert_ok(vr_problem_drop_condition(problem, problem->condition_count - 1, &error), &error);
        add_condition(&a, problem);
    }
    vr_record_clear(&a.run);
    return true;
}
