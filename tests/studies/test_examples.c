/* The examples whose worst case is in the textbooks, and users' models that once got false proofs.
 */
#include "tests/support/support.h"

#include <stdlib.h>

static int keep_cache_apart(void **state) {
    (void)state;
    return setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
}

#define WORST(model, ...)                                                                          \
    test_string(test_json(VIRELAY("verify", model, __VA_ARGS__, "--raw", "--json").out), "worst")

static void first_fit_has_its_known_ratios(void **state) {
    (void)state;
    const char *model = test_source("examples/bin-packing.c");
    assert_string_equal(WORST(model, "bins", "items=4"), "3/2");
    assert_string_equal(WORST(model, "bins", "items=5", "decreasing=yes"), "1");
    assert_string_equal(WORST(model, "bins", "items=6", "decreasing=yes"), "3/2");
    /* Two dimensions take twice the ideal's bins; that it is no more takes longer to prove. */
    assert_status(VIRELAY("verify", model, "bins", "items=6", "decreasing=yes", "dimensions=2",
                          "--at-least", "2", "--raw"),
                  0);
}

static void spinning_as_long_as_blocking_costs_is_best(void **state) {
    (void)state;
    const char *model = test_source("examples/spin-then-block.c");
    assert_string_equal(WORST(model, "cost"), "2");
    assert_string_equal(WORST(model, "cost", "spin=1/2"), "3");
    assert_string_equal(WORST(model, "cost", "spin=2"), "3");
}

/* A queue that can grow by 1 in a step, in the released spelling. */
static const char GROWING[] =
    "#include <stdlib.h>\n#include <virelay.h>\n"
    "struct vr_state { vr_num *queue; vr_bool odd; };\n"
    "static void start(vr_state *s) { s->queue = calloc(1, sizeof(vr_num)); }\n"
    "static int steps(const vr_state *s) { return 6; }\n"
    "static void step(vr_state *s) { vr_increase(*s->queue, vr_choose(vr_name(\"in\"), 0, 1));\n"
    "    vr_set(s->odd, vr_not(s->odd)); }\n"
    "static void carry(vr_state *s) { vr_carry(vr_name(\"odd\"), s->odd); }\n"
    "static vr_answer by_local(const vr_state *s) { bool ok = false;\n"
    "    vr_when (vr_le(*s->queue, 4)) { ok = true; } return vr_claim(ok); }\n"
    "static const vr_query queries[] = {{\"end\", VR_HOLDS, .ask = by_local},\n"
    "    {\"always\", VR_INVARIANT, .ask = by_local}, {0}};\n"
    "VR_MODEL(.name = \"growing\", .queries = queries, .start = start, .steps = steps,\n"
    "    .algorithm = step, .carry = carry);\n";

static void a_local_and_allocated_state_are_guarded_and_carried(void **state) {
    (void)state;
    const char *model = test_write("growing.c", GROWING);
    assert_status(VIRELAY("verify", model, "end"), 1);
    assert_status(VIRELAY("verify", model, "always"), 1);
    assert_contains(VIRELAY("models", model, "--lowered").out, "(assign ok 1)");
}

/* A token goes round a ring of structs. Nothing is named in a `carry`. */
static const char RING[] =
    "#include <virelay.h>\n"
    "struct node { double credit; struct node *next; };\n"
    "struct vr_state { struct node *node, *holder; int turn, passes; };\n"
    "static void start(vr_state *s) { s->holder = s->node = vr_array(struct node, 3);\n"
    "    for (int i = 0; i < 3; i++) s->node[i].next = &s->node[(i + 1) % 3]; }\n"
    "static int steps(const vr_state *s) { return 3; }\n"
    "static void step(vr_state *s) { s->holder->credit = vr_choose(vr_name(\"credit\"), 0, 1);\n"
    "    s->holder = s->holder->next; if (++s->turn == 3) s->turn = 0;\n"
    "    if (vr_asking(\"counted\")) s->passes++; }\n"
    "static vr_answer agree(const vr_state *s) { return vr_claim(s->holder == &s->node[s->turn]); "
    "}\n"
    "static const vr_query queries[] = {{\"agree\", VR_INVARIANT, .ask = agree},\n"
    "    {\"counted\", VR_INVARIANT, .ask = agree}, {0}};\n"
    "VR_MODEL(.name = \"ring\", .queries = queries, .start = start, .steps = steps,\n"
    "    .algorithm = step);\n";

static void what_steps_change_is_carried_without_being_named(void **state) {
    (void)state;
    const char *model = test_write("ring.c", RING);
    const json_t *proved = test_json(VIRELAY("verify", model, "agree", "--json").out);
    assert_string_equal(test_string(proved, "verdict"), "proved");
    assert_string_equal(test_string(proved, "scope"), "any-length");
    const json_t *unbounded = test_json(VIRELAY("verify", model, "counted", "--json").out);
    assert_string_equal(test_string(unbounded, "verdict"), "unknown");
    assert_contains(test_string(unbounded, "reason"), "'passes'");
}

static void the_contracts_own_model_is_right(void **state) {
    (void)state;
    const char *model = test_shared("cases/plain/two-choices.c");
    assert_string_equal(WORST(model, "peak"), "2");
    assert_string_equal(WORST(model, "peak", "requests=7"), "3/2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_fit_has_its_known_ratios),
        cmocka_unit_test(spinning_as_long_as_blocking_costs_is_best),
        cmocka_unit_test(a_local_and_allocated_state_are_guarded_and_carried),
        cmocka_unit_test(what_steps_change_is_carried_without_being_named),
        cmocka_unit_test(the_contracts_own_model_is_right),
    };
    return cmocka_run_group_tests(tests, keep_cache_apart, NULL);
}
