/* A depth-first search over choices. A run takes the given choices and samples the rest, so its
 * record says which choice comes next, and whether the value last given was legal. */
#include "tests/support/enumerate.h"

#include "sim/run.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_VALUE = -1, GREATEST_VALUE = 3 };

/* A run of the heuristic's, by a hash of its choices. */
typedef struct lead {
    uint64_t hash;
    bool followed; /* by the rival, to its end */
} lead;

typedef struct walk {
    const vr_problem *problem;
    vr_runner *runner;
    long budget;
    int linked_tasks;
    unsigned edges; /* a bit for each pair of tasks */
    test_census *census;
    mpq_t value;
    lead *leads;
    size_t lead_count, lead_capacity;
} walk;

static void give(vr_record *given, const vr_place *place, mpq_srcptr value) {
    if (!vr_record_put(given, place, value))
        abort();
}

static void give_edges(walk *w, vr_record *given) {
    unsigned bits = w->edges;
    for (int child = 0; child < w->linked_tasks; child++)
        for (int parent = 0; parent < child; parent++, bits >>= 1) {
            vr_place place = vr_place_at(VR_CHOICE, VR_SIDE_WORKLOAD, VR_NONE, "edge", parent);
            place.index[1] = child;
            mpq_set_ui(w->value, bits & 1, 1);
            give(given, &place, w->value);
        }
}

static bool is_free(const vr_place *place) {
    return place->role == VR_CHOICE && strcmp(place->name, "edge") != 0 &&
           strncmp(place->name, "planned-", strlen("planned-")) != 0 &&
           strcmp(place->name, "turn") != 0;
}

static void count_run(test_census *census, mpq_srcptr answer) {
    if (census->runs == 0 || mpq_cmp(answer, census->least) < 0)
        mpq_set(census->least, answer);
    if (census->runs == 0 || mpq_cmp(answer, census->greatest) > 0)
        mpq_set(census->greatest, answer);
    census->runs++;
}

static bool has_own_arrivals(const vr_record *run) {
    for (size_t i = 0; i < run->count; i++) {
        vr_place place = run->entries[i].place;
        if (place.side != VR_SIDE_RIVAL || strcmp(place.name, "arrives") != 0)
            continue;
        place.side = VR_SIDE_HEURISTIC;
        mpq_srcptr ours = vr_record_get(run, &place);
        if (!ours || !mpq_equal(ours, run->entries[i].value))
            return true;
    }
    return false;
}

static void note_lead(walk *w, const vr_record *run) {
    enum { PRIME = 1000003 };
    uint64_t hash = 0;
    int scores = 0;
    for (const vr_entry *entry = run->entries; entry < run->entries + run->count; entry++) {
        scores += entry->place.role == VR_METRIC && strcmp(entry->place.name, "score") == 0;
        if (scores == 0 && entry->place.role == VR_CHOICE)
            hash = hash * PRIME + (uint64_t)(mpz_get_si(mpq_numref(entry->value)) + 2);
    }
    size_t at = w->lead_count;
    while (at > 0 && w->leads[at - 1].hash != hash)
        at--;
    if (at > 0) {
        w->leads[at - 1].followed |= scores > 1;
    } else if (scores > 0) {
        if (!vr_grow(&w->leads, &w->lead_capacity, w->lead_count, sizeof(lead)))
            abort();
        w->leads[w->lead_count++] = (lead){hash, scores > 1};
    }
}

static void play(walk *w, const vr_record *given, vr_record *run) {
    test_census *census = w->census;
    const vr_run_options options = {(uint64_t)w->budget--, .given = given, .coarse = true,
                                    .skip_optimum = true, .record = run};
    vr_outcome outcome;
    const char *why = census->fault.message;
    if (vr_exact_run(w->runner, w->problem, &options, &outcome, &census->fault)) {
        count_run(census, vr_record_answer(run));
        census->unfair |= has_own_arrivals(run);
    } else if (census->fault.status == VR_REJECTED) {
        census->rejected++;
        census->unfair |= strstr(why, "both sides") || strstr(why, "'short'");
    } else {
        census->faulty = true;
    }
    if (w->problem->rival_param != VR_NONE)
        note_lead(w, run);
}

static bool goes_on(walk *w) {
    w->census->cut |= w->budget <= 0;
    return !w->census->cut && !w->census->faulty;
}

static void branch(walk *w, const vr_record *run, size_t first);

/* Repeats the run's choices before entry `at`, and there takes another value. */
static void deviate(walk *w, const vr_record *run, size_t at, long value) {
    vr_record given = {0};
    vr_record other = {0};
    give_edges(w, &given);
    for (size_t i = 0; i < at; i++)
        if (is_free(&run->entries[i].place))
            give(&given, &run->entries[i].place, run->entries[i].value);
    mpq_set_si(w->value, value, 1);
    give(&given, &run->entries[at].place, w->value);
    play(w, &given, &other);
    if (other.count > at && mpq_cmp_si(other.entries[at].value, value, 1) == 0)
        branch(w, &other, at + 1);
    vr_record_clear(&given);
    vr_record_clear(&other);
}

/* Labels only divide tasks into classes, for which task t needs no label above t.
 */
static bool is_redundant(const vr_place *place, long value) {
    return strcmp(place->name, "label") == 0 && (value < 0 || value > place->index[0]);
}

static void branch(walk *w, const vr_record *run, size_t first) {
    for (size_t at = run->count; at-- > first;) {
        const vr_entry *entry = &run->entries[at];
        for (long value = LEAST_VALUE; is_free(&entry->place) && value <= GREATEST_VALUE; value++)
            if (mpq_cmp_si(entry->value, value, 1) != 0 && !is_redundant(&entry->place, value) &&
                goes_on(w))
                deviate(w, run, at, value);
    }
}

static void walk_graph(walk *w) {
    vr_record given = {0};
    vr_record run = {0};
    give_edges(w, &given);
    play(w, &given, &run);
    const vr_place size =
        vr_place_at(VR_SHOWN, VR_SIDE_HEURISTIC, VR_NONE, "linked-tasks", VR_NONE);
    mpq_srcptr tasks = vr_record_get(&run, &size);
    w->linked_tasks = tasks ? (int)mpz_get_si(mpq_numref(tasks)) : 0;
    branch(w, &run, 0);
    vr_record_clear(&given);
    vr_record_clear(&run);
}

void test_enumerate(const vr_problem *problem, long budget, test_census *census) {
    *census = (test_census){0};
    walk w = {problem, vr_runner_new(&census->fault), budget, .census = census};
    if (!w.runner)
        abort();
    mpq_inits(census->least, census->greatest, w.value, NULL);
    for (; w.edges < 1U << (w.linked_tasks * (w.linked_tasks - 1) / 2) && goes_on(&w); w.edges++)
        walk_graph(&w);
    for (size_t i = 0; i < w.lead_count; i++)
        census->strands_rival |= !w.leads[i].followed;
    free(w.leads);
    mpq_clear(w.value);
    vr_runner_free(w.runner);
}

void test_census_clear(test_census *census) {
    mpq_clears(census->least, census->greatest, NULL);
}
