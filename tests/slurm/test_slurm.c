/* Sweeps on a real Slurm cluster of one node, which this program starts in network and host-name
 * namespaces of its own. Nothing in it can reach another machine or another cluster. */
#include "tests/sweep/cells.h"

#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DAEMONS = 2, TRIES = 600, PAUSE_MILLISECONDS = 200 };

static test_process daemons[DAEMONS];
static const char *dial;

static const char *write_configuration(void) {
    const char *folder = test_folder("slurm");
    return test_write(
        "slurm.conf",
        test_format("ClusterName=test\nSlurmctldHost=localhost(127.0.0.1)\nSlurmUser=root\n"
                    "AuthType=auth/none\nCredType=cred/none\nProctrackType=proctrack/linuxproc\n"
                    "TaskPlugin=task/none\nMpiDefault=none\nMailProg=/bin/true\n"
                    "SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\n"
                    "SlurmdParameters=config_overrides\nSchedulerParameters=batch_sched_delay=0\n"
                    "MaxArraySize=6\nMinJobAge=600\n"
                    "StateSaveLocation=%s\nSlurmdSpoolDir=%s\nSlurmctldPidFile=%s/controller.pid\n"
                    "SlurmdPidFile=%s/node.pid\n"
                    "NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN\n"
                    "PartitionName=all Nodes=localhost Default=YES State=UP\n",
                    folder, folder, folder, folder));
}

/* Runs a shell command until it succeeds. */
static void await(const char *condition) {
    for (int tries = 0; TEST_RUN("sh", "-c", condition).status != 0; tries++) {
        if (tries == TRIES)
            fail_msg("never came true: %s\n%s\n%s", condition, test_read(daemons[0].err_path),
                     test_read(daemons[1].err_path));
        poll(NULL, 0, PAUSE_MILLISECONDS);
    }
}

static int start_cluster(void **state) {
    (void)state;
    assert_int_equal(sethostname("localhost", strlen("localhost")), 0);
    /* With `lo` alone, Slurm's look-up of names fails. */
    assert_status(TEST_RUN("sh", "-ec",
                           "ip link set lo up; ip link add near type veth peer name far;"
                           "ip address add 127.0.1.2/24 dev near; ip link set near up"),
                  0);
    setenv("SLURM_CONF", write_configuration(), 1);
    setenv("XDG_CACHE_HOME", test_path("cache"), 1);
    daemons[0] = test_start((const char *const[]){"slurmctld", "-D", "-i", NULL}, NULL);
    daemons[1] = test_start((const char *const[]){"slurmd", "-D", NULL}, NULL);
    await("sinfo --noheader --format=%T | grep -qx idle");
    dial = test_source("tests/sweep/dial.c");
    return 0;
}

static void stop_cluster(void) {
    if (daemons[1].pid) {
        TEST_RUN("scancel", "--partition=all");
        await("test -z \"$(squeue --noheader)\"");
    }
    for (int i = DAEMONS - 1; i >= 0; i--)
        if (daemons[i].pid) {
            kill(daemons[i].pid, SIGTERM);
            test_finish(daemons[i]);
        }
}

#define GRID "sweep", "work-stealing", "makespan", "cpus=2,3", "tasks=3..4", "k=9", "--simulate=100"

static void gives_the_values_of_a_local_run(void **state) {
    (void)state;
    const char *local = test_path("local.csv");
    const char *remote = test_path("it's 100% `far` $(away).csv");
    assert_status(VIRELAY(GRID, "-o", local), 0);
    assert_status(VIRELAY(GRID, "--shard=2/4", "-o", remote), 0);
    const test_result result = VIRELAY(GRID, "--slurm", "--sbatch=--time=5", "-o", remote);
    assert_status(result, 0);
    assert_contains(result.err, "an array of 3");
    assert_contains(TEST_RUN("scontrol", "show", "jobs").out, "TimeLimit=00:05:00");
    assert_string_equal(column_of(remote, "worst"), "21/11|30/11|20/11|5/2|");
    static const char *const columns[] = {"settings", "verdict", "worst", "median", "p99", "max"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        assert_string_equal(column_of(remote, columns[i]), column_of(local, columns[i]));
    assert_string_equal(VIRELAY(GRID, "--slurm", "-o", remote).err, "");
}

static void passes_on_a_refusal(void **state) {
    (void)state;
    const test_result result =
        VIRELAY(GRID, "--slurm", "--sbatch=--partition=none", "-o", test_path("refused.csv"));
    assert_status(result, 2);
    assert_contains(result.err, "invalid partition");
}

static test_process start_stuck_sweep(const char *csv) {
    make_dial_hang();
    const test_process process =
        test_start((const char *const[]){test_program(), "sweep", dial, "most", "n=2,3", "--slurm",
                                         "-o", csv, NULL},
                   NULL);
    unsetenv("DIAL_TROUBLE");
    await(test_format("grep -qs n=2 '%s'", csv));
    return process;
}

static void cancels_its_job_on_a_signal_and_resumes(void **state) {
    (void)state;
    const char *csv = test_path("stopped.csv");
    const test_process process = start_stuck_sweep(csv);
    kill(process.pid, SIGINT);
    assert_status(test_finish(process), 130);
    await("test -z \"$(squeue --noheader)\"");
    const test_result result = VIRELAY("sweep", dial, "most", "n=2,3", "--slurm", "-o", csv);
    assert_status(result, 0);
    assert_contains(result.err, "an array of 1");
    assert_string_equal(column_of(csv, "worst"), "2|3|");
}

static void reports_a_task_that_was_lost(void **state) {
    (void)state;
    const char *csv = test_path("lost.csv");
    const test_process process = start_stuck_sweep(csv);
    assert_status(TEST_RUN("scancel", "--partition=all"), 0);
    const test_result result = test_finish(process);
    assert_int_not_equal(result.status, 0);
    assert_contains(result.err, "ended without 1 of the points");
    assert_string_equal(column_of(csv, "worst"), "2|");
}

static void is_not_misled_by_the_users_filters(void **state) {
    (void)state;
    static const char *const filters[][2] = {
        {"SQUEUE_STATES", "FAILED"}, {"SQUEUE_PARTITION", "other"}, {"SCANCEL_STATE", "SUSPENDED"}};
    enum { FILTERS = sizeof filters / sizeof *filters };
    for (int i = 0; i < FILTERS; i++)
        setenv(filters[i][0], filters[i][1], 1);
    const test_result late = VIRELAY("sweep", dial, "most", "n=1,2", "--slurm",
                                     "--sbatch=--begin=now+4", "-o", test_path("late.csv"));
    const test_process process = start_stuck_sweep(test_path("filtered.csv"));
    for (int i = 0; i < FILTERS; i++)
        unsetenv(filters[i][0]);
    assert_status(late, 0);
    kill(process.pid, SIGINT);
    assert_status(test_finish(process), 130);
    await("test -z \"$(squeue --noheader)\"");
}

/* Sweeps eight points, with a script in the place of one of Slurm's commands if that is named. */
static test_result sweep_eight(const char *name, const char *command, const char *script,
                               const char *option) {
    const char *folder = test_folder(name);
    const char *path = test_format("%s", getenv("PATH"));
    if (command)
        assert_int_equal(chmod(test_write(test_format("%s/%s", name, command), script), 0700), 0);
    const char *csv = test_format("%s/out.csv", folder);
    setenv("PATH", test_format("%s:%s", folder, path), 1);
    const test_result result =
        VIRELAY("sweep", dial, "most", "n=4..11", "--slurm", option, "-o", csv);
    setenv("PATH", path, 1);
    assert_status(result, 0);
    assert_string_equal(column_of(csv, "worst"), "4|5|6|7|8|9|10|11|");
    return result;
}

static void keeps_within_the_sites_limits(void **state) {
    (void)state;
    assert_contains(sweep_eight("known", NULL, NULL, "--json").err, "an array of 5");
    assert_contains(sweep_eight("unknown", "scontrol", "#!/bin/sh\nexit 1\n", "--json").err,
                    "an array of 4");
    /* Limits on a user's jobs need an accounting database, so a script gives sbatch's refusal. */
    assert_contains(sweep_eight("quota", "sbatch",
                                "#!/bin/sh\ncase \"$*\" in *--array=1,2,3*)\n"
                                "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1;;\n"
                                "esac\nPATH=${PATH#*:} exec sbatch \"$@\"\n",
                                "--json")
                        .err,
                    "an array of 2");
}

static void keeps_the_users_own_array(void **state) {
    (void)state;
    assert_contains(sweep_eight("own", NULL, NULL, "--sbatch=--array=0-4:2%1").err,
                    "an array of 3");
    assert_contains(TEST_RUN("scontrol", "show", "jobs").out, "ArrayTaskThrottle=1");
    const test_result result = VIRELAY("sweep", dial, "most", "n=1", "--slurm", "--sbatch=-a3-x",
                                       "-o", test_path("bad.csv"));
    assert_status(result, 2);
    assert_contains(result.err, "as in 1-100%10");
}

static void nodes_need_no_compiler(void **state) {
    (void)state;
    sweep_eight("bare", NULL, NULL, "--sbatch=--export=ALL,PATH=/nonexistent");
}

static void proves_the_survivors_of_a_tuning(void **state) {
    (void)state;
    const test_result result = VIRELAY("tune", dial, "most", "scale=1/2..2:1/4", "note=a\\,b 'c'",
                                       "--over=n=1,2", "--require=least>=0", "--assume=dial >= 1/4",
                                       "--slurm", "--json", "-o", test_path("tuned.csv"));
    assert_status(result, 0);
    assert_contains(result.err, "submitted Slurm job");
    assert_string_equal(test_string(test_json(result.out), "best.scale"), "1/2");
    assert_string_equal(test_string(test_json(result.out), "worst"), "1");
}

int main(void) {
    if (unshare(CLONE_NEWNET | CLONE_NEWUTS) != 0) {
        perror("these tests need root, to make namespaces");
        return EXIT_FAILURE;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gives_the_values_of_a_local_run),
        cmocka_unit_test(passes_on_a_refusal),
        cmocka_unit_test(cancels_its_job_on_a_signal_and_resumes),
        cmocka_unit_test(reports_a_task_that_was_lost),
        cmocka_unit_test(is_not_misled_by_the_users_filters),
        cmocka_unit_test(keeps_within_the_sites_limits),
        cmocka_unit_test(keeps_the_users_own_array),
        cmocka_unit_test(nodes_need_no_compiler),
        cmocka_unit_test(proves_the_survivors_of_a_tuning),
    };
    const int failures = cmocka_run_group_tests(tests, start_cluster, NULL);
    stop_cluster();
    return failures;
}
