/* A queue so long that the simulator indexes it. The policy checks each job that vr_each_backfill
 * finds against a plain walk, and passes some over. */
#include "genes.h"

enum { TASKS = 900, CPUS = 12 };

struct vr_state {
    gene genes;
    vr_schedule *schedule;
};

static double arrival(const vr_state *s, int job) {
    return draw(part(s->genes, job), 'a', 300);
}

static double length(const vr_state *s, int job) {
    return draw(part(s->genes, job), 'l', 20);
}

static double requested(const vr_state *s, int job) {
    return draw(part(s->genes, job), 'r', 40);
}

static int width(const vr_state *s, int job) {
    return 1 + draw(part(s->genes, job), 'w', CPUS);
}

static void start(vr_state *s) {
    s->genes = part((gene)vr_param_int("seed"), 0);
    const vr_jobs jobs = {.tasks = TASKS,
                          .cpus = CPUS,
                          .arrival = arrival,
                          .length = length,
                          .requested = requested,
                          .width = width};
    s->schedule = vr_schedule_jobs(s, &jobs);
}

static bool comes_after(const vr_state *s, int job, int earlier) {
    return earlier == VR_NONE || arrival(s, job) > arrival(s, earlier) ||
           (arrival(s, job) == arrival(s, earlier) && job > earlier);
}

static int next_plainly(const vr_state *s, int last, double until, int spare) {
    const double now = vr_now(s->schedule);
    vr_each_waiting (job, s->schedule) {
        if (width(s, job) <= vr_free_cpus(s->schedule) &&
            (width(s, job) <= spare || now + requested(s, job) <= until) &&
            comes_after(s, job, last))
            return job;
    }
    return VR_NONE;
}

static void algorithm(vr_state *s) {
    const gene step = part(s->genes, TASKS + vr_step());
    const double until = vr_now(s->schedule) + draw(step, 'u', 12);
    const int spare = draw(step, 's', 3);
    int last = VR_NONE;
    vr_each_backfill (job, s->schedule, until, spare) {
        vr_require(job == next_plainly(s, last, until, spare), "the walks differ");
        last = job;
        if (draw(part(step, job), 'p', 4) == 0)
            vr_launch(s->schedule, job);
    }
    vr_require(next_plainly(s, last, until, spare) == VR_NONE, "a job is missed");
    vr_each_fitting (job, s->schedule) {
        if (vr_free_cpus(s->schedule) < CPUS)
            break;
        vr_launch(s->schedule, job);
    }
}

static const vr_param params[] = {{"seed", VR_INTEGER, "1", "decides the jobs", .least = "0"}, {0}};

VR_MODEL(.name = "long-queue", .summary = "Backfilling from a long queue", .params = params,
         .start = start, .algorithm = algorithm);
