/* Comparisons that would not mean what the user intends are refused. */
#include "tests/support/support.h"

#include <stdlib.h>

static const char MODEL[] =
    "#include <virelay.h>\n"
    "struct vr_state { double size; vr_schedule *schedule; };\n"
    "static double length(const vr_state *s, int job) { return s->size; }\n"
    "static void start(vr_state *s) {\n"
    "    s->size = vr_param_yes(\"open\") ? vr_choose_above(vr_name(\"size\"), 1, 2)\n"
    "                                   : vr_choose(vr_name(\"size\"), 1, 2);\n"
    "    s->schedule = vr_schedule_jobs(s, &(vr_jobs){.tasks = 1, .cpus = 1, .length = length}); "
    "}\n"
    "static void run(vr_state *s) { vr_start(s->schedule, 0, 0); }\n"
    "static vr_answer span(const vr_state *s) { return vr_value(vr_makespan(s->schedule)); }\n"
    "static vr_answer both(const vr_state *s, const vr_state *ideal) { return span(ideal); }\n"
    "static const vr_param params[] = {{\"open\", VR_YES_NO, \"no\"}, {0}};\n"
    "static const vr_query queries[] = {{\"span\", VR_GREATEST, .ask = span},\n"
    "    {\"both\", VR_GREATEST, .compare = both}, {0}};\n"
    "VR_MODEL(.name = \"sides\", .params = params, .queries = queries, .start = start,\n"
    "    .algorithm = run, .ideal = run);\n";

static int write_model(void **state) {
    *state = (void *)test_write("sides.c", MODEL);
    return setenv("XDG_CACHE_HOME", test_folder("cache"), 1);
}

static void a_rivals_open_range_may_not_cut_off_an_end(void **state) {
    const test_result narrower = VIRELAY("verify", *state, "span", "--against", "open=yes");
    assert_status(narrower, 2);
    assert_contains(narrower.err, "sides.c:5");
    assert_status(VIRELAY("verify", *state, "span", "open=yes", "--against", "open=no"), 0);
}

static void a_schedule_does_not_ignore_an_ideal(void **state) {
    const test_result result = VIRELAY("verify", *state, "both");
    assert_status(result, 2);
    assert_contains(result.err, "`ideal`");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rivals_open_range_may_not_cut_off_an_end),
        cmocka_unit_test(a_schedule_does_not_ignore_an_ideal),
    };
    return cmocka_run_group_tests(tests, write_model, NULL);
}
