/* Published task graphs and job logs, against figures that were computed independently. */
#include "sim/input/read.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static vr_workload *load(const char *name) {
    vr_error error;
    vr_workload *workload =
        vr_workload_read(test_shared(test_format("workloads/%s", name)), &error);
    assert_ok(workload, &error);
    return workload;
}

static mpq_srcptr *column(const vr_workload *workload, const char *name) {
    const vr_column *found = vr_workload_column(workload, name, strlen(name));
    assert_non_null(found);
    return found->exact;
}

/* The sum of the lengths, each times its weight if there are any. */
static void check_sum(const vr_workload *workload, mpq_srcptr *weights, const char *expected) {
    mpq_t sum;
    mpq_t term;
    mpq_inits(sum, term, NULL);
    for (int task = 0; task < workload->tasks; task++) {
        mpq_set(term, column(workload, "length")[task]);
        if (weights)
            mpq_mul(term, term, weights[task]);
        mpq_add(sum, sum, term);
    }
    assert_rational(sum, expected);
    mpq_clears(sum, term, NULL);
}

static void check_critical_path(const vr_workload *workload, const char *expected) {
    mpq_t *ends = calloc((size_t)workload->tasks, sizeof *ends);
    int last = 0;
    for (int task = 0; task < workload->tasks; task++) {
        mpq_init(ends[task]);
        for (size_t i = 0; i < workload->edge_count; i++) {
            const vr_edge edge = workload->edges[i];
            assert_true(edge.parent < edge.child);
            if (edge.child == task && mpq_cmp(ends[edge.parent], ends[task]) > 0)
                mpq_set(ends[task], ends[edge.parent]);
        }
        mpq_add(ends[task], ends[task], column(workload, "length")[task]);
        last = mpq_cmp(ends[task], ends[last]) > 0 ? task : last;
    }
    assert_rational(ends[last], expected);
    for (int task = 0; task < workload->tasks; task++)
        mpq_clear(ends[task]);
    free(ends);
}

/* The program reports the same figures, and a makespan between the lower bound and Graham's. */
static void check_simulation(const char *name, int tasks, double work, double path) {
    const char *file = test_shared(test_format("workloads/%s", name));
    const test_result result = VIRELAY("simulate", "work-stealing", "cpus=4", "--runs", "20",
                                       "--json", "--workload", file);
    assert_status(result, 0);
    const json_t *report = test_json(result.out);
    const double slack = work * 1e-9;
    assert_true(test_number(report, "tasks") == tasks);
    assert_true(fabs(test_number(report, "metrics.work.mean") - work) <= slack);
    assert_true(fabs(test_number(report, "metrics.critical-path.mean") - path) <= slack);
    assert_true(test_number(report, "metrics.makespan.min") >= fmax(work / 4, path) - slack);
    assert_true(test_number(report, "metrics.makespan.max") <= (work - path) / 4 + path + slack);
}

static void task_graphs(void **state) {
    (void)state;
    static const struct {
        const char *name;
        int tasks, edges;
        const char *work, *critical_path;
    } graphs[] = {
        {"wf15-forkjoin-10.json", 10, 16, "1028.704", "307.36"},
        {"wf15-montage-2mass-005d.json", 58, 114, "221.726", "21.385"},
        {"wf15-epigenomics-hep-1seq-100k.json", 41, 48, "539.307", "104.822"},
        {"wf15-sarek.json", 26, 50, "393.226", "309.657"},
        {"wf14-blast-small.json", 43, 120, "382.91272", "10.413171"},
        {"wf14-bacass.json", 11, 0, "3961.87", "1385"},
        {"wf14-1000genome-2ch-100k.json", 52, 76, "2771.295", "204.686"},
        {"stg50-rand0000.stg", 52, 119, "262", "55"},
        {"stg100-rand0003.stg", 102, 695, "526", "129"},
        {"daggen-100-0.25-0.9-0.3-2.dot", 102, 130, "53958892600000", "14957250300000"},
        {"daggen-100-0.75-0.9-0.05-2.dot", 102, 177, "50087752100000", "2401969300000"},
    };
    for (size_t i = 0; i < sizeof graphs / sizeof *graphs; i++) {
        vr_workload *workload = load(graphs[i].name);
        assert_int_equal(workload->tasks, graphs[i].tasks);
        assert_int_equal(workload->edge_count, graphs[i].edges);
        check_sum(workload, NULL, graphs[i].work);
        check_critical_path(workload, graphs[i].critical_path);
        vr_workload_free(workload);
        check_simulation(graphs[i].name, graphs[i].tasks, strtod(graphs[i].work, NULL),
                         strtod(graphs[i].critical_path, NULL));
    }
}

static void check_log(const char *name, int jobs, const char *time, const char *area,
                      const char *widest) {
    vr_workload *workload = load(name);
    assert_int_equal(workload->tasks, jobs);
    assert_int_equal(workload->skipped, 0);
    mpq_srcptr *arrivals = column(workload, "arrival");
    mpq_srcptr *processors = column(workload, "processors");
    check_sum(workload, NULL, time);
    check_sum(workload, processors, area);
    mpq_srcptr most = processors[0];
    for (int job = 1; job < jobs; job++) {
        assert_true(mpq_cmp(arrivals[job - 1], arrivals[job]) <= 0);
        most = mpq_cmp(processors[job], most) > 0 ? processors[job] : most;
    }
    assert_rational(most, widest);
    vr_workload_free(workload);
}

static void job_logs(void **state) {
    (void)state;
    check_log("nasa-ipsc-1993-head.swf", 228, "54420", "3281872", "128");
    check_log("batsim-easy-medium.swf", 800, "121191.497", "256361.954", "16");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(task_graphs), cmocka_unit_test(job_logs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
