/* The listing of states against methods that share nothing with it. */
#include "tests/models/automata.h"
#include "tests/support/support.h"
#include "tests/support/verdict.h"
#include "verify/longrun/check.h"

#include <stdlib.h>
#include <string.h>

enum { MODELS = 150, GRAPHS = 2000 };
enum { MOST_NODES = LETTERS * MOST_MOODS * MOST_MOODS, MOST_ARCS = LETTERS * OPTIONS * OPTIONS };
enum { UNREACHED = INT32_MIN / 2 };

typedef struct arc {
    int to, top, bottom;
} arc;

typedef struct graph {
    int nodes, degree[MOST_NODES];
    arc arcs[MOST_NODES][MOST_ARCS];
} graph;

/* A ratio, where 1/0 is unbounded and -1/0 is none. */
typedef struct ratio {
    int top, bottom;
} ratio;

static void offer(ratio *best, int top, int bottom) {
    if (bottom == 0 ? top > 0
                    : (best->bottom == 0 ? best->top < 0 : top * best->bottom > best->top * bottom))
        *best = (ratio){bottom == 0 ? 1 : top, bottom};
}

static const char *ratio_text(ratio value, int sign) {
    if (value.bottom == 0)
        return value.top > 0 ? "unbounded" : "vacuous";
    int divisor = value.bottom;
    while (value.top % divisor != 0 || value.bottom % divisor != 0)
        divisor--;
    return value.bottom == divisor
               ? test_format("exact %d", sign * value.top / divisor)
               : test_format("exact %d/%d", sign * value.top / divisor, value.bottom / divisor);
}

/* Every simple cycle, from its least node. */
static void extend(const graph *g, int first, int node, unsigned visited, ratio sums, ratio *best) {
    for (const arc *each = g->arcs[node]; each < g->arcs[node] + g->degree[node]; each++) {
        const ratio longer = {sums.top + each->top, sums.bottom + each->bottom};
        if (each->to == first)
            offer(best, longer.top, longer.bottom);
        else if (each->to > first && !(visited >> each->to & 1))
            extend(g, first, each->to, visited | 1U << each->to, longer, best);
    }
}

/* The greatest top of the closed walks with each bottom, up to the length of a simple cycle. */
static ratio by_closed_walks(const graph *g, int sign) {
    enum { MOST_BOTTOM = 4 * MOST_NODES + 1 };
    ratio best = {-1, 0};
    for (int first = 0; first < g->nodes; first++) {
        static int tops[MOST_NODES + 1][MOST_NODES][MOST_BOTTOM];
        for (int i = 0; i < (g->nodes + 1) * MOST_NODES * MOST_BOTTOM; i++)
            tops[i / MOST_BOTTOM / MOST_NODES][i / MOST_BOTTOM % MOST_NODES][i % MOST_BOTTOM] =
                UNREACHED;
        tops[0][first][0] = 0;
        for (int i = 0; i < g->nodes * g->nodes * MOST_BOTTOM; i++) {
            const int length = i / MOST_BOTTOM / g->nodes;
            const int node = i / MOST_BOTTOM % g->nodes;
            const int top = tops[length][node][i % MOST_BOTTOM];
            for (int k = 0; top != UNREACHED && k < g->degree[node]; k++) {
                const arc step = g->arcs[node][k];
                int *known = &tops[length + 1][step.to][i % MOST_BOTTOM + step.bottom];
                *known = top + sign * step.top > *known ? top + sign * step.top : *known;
                if (step.to == first)
                    offer(&best, *known, i % MOST_BOTTOM + step.bottom);
            }
        }
    }
    return best;
}

/* Breadth first, so `depth` is the length of a shortest run. */
static void pair_up(uint32_t seed, graph *g, int depth[MOST_NODES]) {
    situation at[MOST_NODES][2] = {0};
    *g = (graph){.nodes = 1};
    depth[0] = 0;
    for (int node = 0; node < g->nodes; node++)
        for (int i = 0; i < LETTERS * OPTIONS * (seed % 4 == 0 ? OPTIONS : 1); i++) {
            const reaction ours = react(seed, 0, at[node][0], i % LETTERS, i / LETTERS / OPTIONS);
            const reaction theirs = react(seed, 1, at[node][1], i % LETTERS, i / LETTERS % OPTIONS);
            const situation next[] = {ours.next, theirs.next};
            int to = 0;
            while (to < g->nodes && memcmp(at[to], next, sizeof next) != 0)
                to++;
            if (to == g->nodes) {
                memcpy(at[g->nodes++], next, sizeof next);
                depth[to] = depth[node] + 1;
            }
            g->arcs[node][g->degree[node]++] = (arc){to, ours.cost, theirs.cost};
        }
}

static void expect(const char *query, uint32_t seed, const char *expected) {
    vr_problem *problem = test_problem("random-automata", query, test_format("seed=%u", seed));
    const char *found = test_verdict(problem, (vr_verify_options){0}, NULL);
    if (strcmp(found, expected) != 0)
        fail_msg("seed %u, %s: %s, not %s", seed, query, found, expected);
    vr_problem_free(problem);
}

static void random_models_have_the_ratio_of_their_worst_closed_walk(void **state) {
    (void)state;
    int unbounded = 0;
    for (uint32_t seed = 0; seed < MODELS; seed++) {
        graph g;
        int depth[MOST_NODES];
        pair_up(seed, &g, depth);
        const int sign = seed % 8 < 6 ? 1 : -1;
        const ratio worst = by_closed_walks(&g, sign);
        unbounded += worst.bottom == 0;
        expect(sign > 0 ? "greatest" : "least", seed, ratio_text(worst, sign));
    }
    assert_between(unbounded, 1, MODELS / 4);
}

static void random_invariants_fail_in_a_shortest_run_or_hold(void **state) {
    (void)state;
    int violated = 0;
    int symmetric = 0;
    for (uint32_t seed = 0; seed < MODELS; seed++) {
        graph g;
        int depth[MOST_NODES];
        pair_up(seed, &g, depth);
        int widest = 0;
        int shortest = 0;
        for (int node = 0; node < g.nodes; node++)
            for (const arc *each = g.arcs[node]; each < g.arcs[node] + g.degree[node]; each++) {
                widest = each->top - each->bottom > widest ? each->top - each->bottom : widest;
                shortest = shortest == 0 && widest >= 2 ? depth[node] + 1 : shortest;
            }
        expect("gap", seed, test_format("exact %d", widest));
        vr_problem *problem =
            test_problem("random-automata", "close", test_format("seed=%u", seed));
        vr_result result;
        vr_error error;
        assert_ok(vr_verify(problem, &(vr_verify_options){0}, &result, &error), &error);
        assert_int_equal(result.verdict, shortest > 0 ? VR_VIOLATED : VR_PROVED);
        assert_int_equal(result.steps, shortest);
        violated += shortest > 0;
        symmetric += result.evidence.symmetry[0] != '\0';
        vr_result_clear(&result);
        vr_problem_free(problem);
    }
    assert_between(violated, MODELS / 10, MODELS - MODELS / 10);
    assert_between(symmetric, MODELS / 10, MODELS - MODELS / 10);
}

static bool always(void *context) {
    (void)context;
    return true;
}

enum { TOPS = 7, BOTTOMS = 3, SMALL_GRAPH = 7 };

/* Each node has an arc to the next, so that all are reached. */
static void draw_graph(uint32_t seed, graph *g, vr_state_graph *packed) {
    *g = (graph){.nodes = 1 + (int)(scramble(seed, 0) % SMALL_GRAPH)};
    packed->nodes = (uint32_t)g->nodes;
    uint32_t count = 0;
    for (int node = 0; node < g->nodes; node++) {
        g->degree[node] = (node + 1 < g->nodes) + (int)(scramble(seed, node + 1) % 3);
        for (int k = 0; k < g->degree[node]; k++) {
            const uint32_t gene = scramble(seed, 100 + (int)count);
            const int to = k == 0 && node + 1 < g->nodes ? node + 1 : (int)(gene % packed->nodes);
            const uint32_t gain = scramble(gene, 0) % (TOPS * BOTTOMS);
            g->arcs[node][k] = (arc){to, (int)(gain % TOPS) - TOPS / 2, (int)(gain / TOPS)};
            packed->arcs[count++] = (vr_arc){(uint32_t)to, gain};
        }
        packed->first[node + 1] = count;
    }
}

/* Each arc of the worst cycle uses up its potential, so neither can give way. */
static void expect_tampering_to_show(const vr_state_graph *packed, vr_worst_cycle *found) {
    vr_potentials *potentials = &found->potentials;
    mpq_t number;
    mpq_init(number);
    assert_true(vr_potentials_hold(packed, potentials, number));
    int64_t *on_cycle = &potentials->of_node[packed->arcs[found->cycle.arcs[0]].to];
    for (int change = -1; change <= 1 && found->cycle.count > 1; change += 2) {
        *on_cycle += change;
        assert_false(vr_potentials_hold(packed, potentials, number));
        *on_cycle -= change;
    }
    mpq_set_ui(number, 1, 1000000);
    mpq_sub(potentials->ratio, potentials->ratio, number);
    assert_false(vr_potentials_hold(packed, potentials, number));
    mpq_clear(number);
}

static void the_worst_cycle_is_the_worst_simple_one_and_its_potentials_are_checked(void **state) {
    (void)state;
    mpq_t numbers[TOPS];
    vr_gain gains[TOPS * BOTTOMS];
    for (int i = 0; i < TOPS; i++) {
        mpq_init(numbers[i]);
        mpq_set_si(numbers[i], i - TOPS / 2, 3);
        mpq_canonicalize(numbers[i]);
    }
    for (int i = 0; i < TOPS * BOTTOMS; i++)
        gains[i] = (vr_gain){numbers[i % TOPS], numbers[TOPS / 2 + i / TOPS]};
    int kinds[VR_UNFINISHED + 1] = {0};
    for (uint32_t seed = 0; seed < GRAPHS; seed++) {
        graph g;
        uint32_t first[SMALL_GRAPH + 1] = {0};
        vr_arc arcs[3 * SMALL_GRAPH];
        vr_state_graph packed = {0, first, arcs, gains, TOPS * BOTTOMS};
        draw_graph(seed, &g, &packed);
        ratio best = {-1, 0};
        for (int node = 0; node < g.nodes; node++)
            extend(&g, node, node, 0, (ratio){0, 0}, &best);
        vr_worst_cycle found;
        assert_true(vr_find_worst_cycle(&packed, always, NULL, &found));
        assert_int_equal(found.kind, best.bottom > 0 ? VR_FINITE
                                     : best.top > 0  ? VR_TOP_ONLY
                                                     : VR_NO_CYCLE);
        kinds[found.kind]++;
        if (found.kind == VR_FINITE) {
            assert_int_equal(mpq_cmp_si(found.potentials.ratio, best.top, (unsigned)best.bottom),
                             0);
            expect_tampering_to_show(&packed, &found);
        }
        vr_worst_cycle_clear(&found);
    }
    assert_true(kinds[VR_FINITE] > 0 && kinds[VR_TOP_ONLY] > 0 && kinds[VR_NO_CYCLE] > 0);
    for (int i = 0; i < TOPS; i++)
        mpq_clear(numbers[i]);
}

static void a_false_symmetry_is_caught(void **state) {
    (void)state;
    vr_transition moves[] = {{0, 0, 0, 0}, {1, 1, 1, 0}, {0, 1, 0, 0}, {1, 0, 1, 0}};
    const vr_automaton last_letter = {2, 2, (uint32_t[]){0, 2, 4}, moves, .move_count = 4};
    const uint32_t swapped[] = {1, 0};
    assert_true(vr_automaton_follows(&last_letter, &last_letter, swapped, swapped));
    assert_false(vr_automaton_follows(&last_letter, &last_letter, swapped, NULL));
    moves[3].seen = 1;
    assert_false(vr_automaton_follows(&last_letter, &last_letter, swapped, swapped));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_models_have_the_ratio_of_their_worst_closed_walk),
        cmocka_unit_test(random_invariants_fail_in_a_shortest_run_or_hold),
        cmocka_unit_test(the_worst_cycle_is_the_worst_simple_one_and_its_potentials_are_checked),
        cmocka_unit_test(a_false_symmetry_is_caught),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
