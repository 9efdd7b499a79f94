/* A preemptive schedule on several CPUs that completes each job by a given time, if there is one.
 *
 * The arrivals and ends cut time into intervals. A job may have up to the whole of each interval in
 * its window, and an interval has as much to give as all CPUs do in it: a maximum flow from jobs to
 * intervals. The shares of an interval then fill one CPU after another; a share that wraps round
 * does not overlap itself, since it is no longer than the interval. */
#include "sim/engine/preemptive.h"

enum { MOST_JOBS = 256 };

typedef struct network {
    const vr_timetable *table;
    const vr_num *ends;
    int jobs, intervals;
    vr_num *cuts;      /* interval i runs from cuts[i] to cuts[i + 1] */
    vr_num *share;     /* [job * intervals + interval] */
    vr_num *spare;     /* by interval */
    int *reached_from; /* a job by interval, then an interval by job; VR_NONE if not reached */
    int *queue;        /* of jobs */
} network;

static vr_num span(const network *net, int interval) {
    return vr_sub(net->cuts[interval + 1], net->cuts[interval]);
}

static vr_num *share(const network *net, int job, int interval) {
    return &net->share[job * net->intervals + interval];
}

/* How much more of the interval the job could have. */
static vr_num room(const network *net, int job, int interval) {
    const bool inside = vr_le(net->table->jobs[job].arrival, net->cuts[interval]).raw &&
                        vr_le(net->cuts[interval + 1], net->ends[job]).raw;
    return inside ? vr_sub(span(net, interval), *share(net, job, interval)) : vr_num_of(0);
}

static void cut_time(network *net) {
    const int count = 2 * net->jobs;
    vr_num *times = vr_scratch((size_t)count, sizeof *times);
    for (int job = 0; job < net->jobs; job++) {
        times[job] = net->table->jobs[job].arrival;
        times[net->jobs + job] = net->ends[job];
    }
    const int *order = vr_jobs_in_order(count, times, NULL);
    net->cuts = vr_scratch((size_t)count, sizeof *net->cuts);
    net->cuts[0] = times[order[0]];
    for (int i = 1; i < count; i++)
        if (vr_gt(times[order[i]], net->cuts[net->intervals]).raw)
            net->cuts[++net->intervals] = times[order[i]];
}

/* The nearest interval with time to spare, by way of jobs that could move; or VR_NONE. */
static int find_path(const network *net, int source) {
    int *from_job = net->reached_from;
    int *from_interval = net->reached_from + net->intervals;
    for (int i = 0; i < net->intervals + net->jobs; i++)
        net->reached_from[i] = VR_NONE;
    net->queue[0] = source;
    for (int next = 0, count = 1; next < count; next++)
        for (int interval = 0; interval < net->intervals; interval++) {
            if (from_job[interval] != VR_NONE ||
                vr_le(room(net, net->queue[next], interval), 0).raw)
                continue;
            from_job[interval] = net->queue[next];
            if (vr_gt(net->spare[interval], 0).raw)
                return interval;
            for (int job = 0; job < net->jobs; job++)
                if (job != source && from_interval[job] == VR_NONE &&
                    vr_gt(*share(net, job, interval), 0).raw) {
                    from_interval[job] = interval;
                    net->queue[count++] = job;
                }
        }
    return VR_NONE;
}

/* Sends up to `amount` along the path that ends at `last`, and returns how much. */
static vr_num augment(const network *net, int last, vr_num amount) {
    const int *from_job = net->reached_from;
    const int *from_interval = net->reached_from + net->intervals;
    amount = vr_min(amount, net->spare[last]);
    for (int at = last; at != VR_NONE; at = from_interval[from_job[at]]) {
        const int job = from_job[at];
        amount = vr_min(amount, room(net, job, at));
        if (from_interval[job] != VR_NONE)
            amount = vr_min(amount, *share(net, job, from_interval[job]));
    }
    vr_decrease(net->spare[last], amount);
    for (int at = last; at != VR_NONE; at = from_interval[from_job[at]]) {
        const int job = from_job[at];
        vr_increase(*share(net, job, at), amount);
        if (from_interval[job] != VR_NONE)
            vr_decrease(*share(net, job, from_interval[job]), amount);
    }
    return amount;
}

static bool place_job(const network *net, int job) {
    for (vr_num left = net->table->jobs[job].length; vr_gt(left, 0).raw;) {
        vr_check_stop();
        const int last = find_path(net, job);
        if (last == VR_NONE)
            return false;
        left = vr_sub(left, augment(net, last, left));
    }
    return vr_le(net->table->jobs[job].arrival, net->ends[job]).raw;
}

/* Lengthens the job's last slice if this one continues it. */
static void add_piece(vr_slices *slices, vr_slice piece) {
    for (size_t i = slices->count; i-- > 0;) {
        vr_slice *earlier = &slices->items[i];
        if (earlier->job == piece.job && earlier->cpu == piece.cpu &&
            vr_eq(earlier->end, piece.start).raw) {
            earlier->end = piece.end;
            return;
        }
    }
    vr_add_slice(slices, piece);
}

/* Jobs that have the whole interval go first, so that they keep to one CPU. */
static void wrap_round(const network *net, int interval, vr_slices *slices) {
    const vr_num close = net->cuts[interval + 1];
    vr_num at = net->cuts[interval];
    int cpu = 0;
    for (int turn = 0; turn < 2 * net->jobs; turn++) {
        const int job = turn % net->jobs;
        vr_num left = *share(net, job, interval);
        if (vr_eq(left, span(net, interval)).raw != (turn < net->jobs))
            continue;
        while (vr_gt(left, 0).raw) {
            const vr_num until = vr_min(vr_add(at, left), close);
            add_piece(slices, (vr_slice){job, cpu, at, until});
            const bool wraps = vr_eq(until, close).raw;
            left = wraps ? vr_sub(left, vr_sub(until, at)) : vr_num_of(0);
            at = wraps ? net->cuts[interval] : until;
            cpu += wraps;
        }
    }
}

bool vr_meet_ends(const vr_timetable *table, const vr_num *ends, vr_slices *slices) {
    if (table->count > MOST_JOBS)
        vr_refuse("a plan of completion times can have at most %d jobs", MOST_JOBS);
    network net = {table, ends, .jobs = table->count};
    cut_time(&net);
    const size_t jobs = (size_t)net.jobs;
    const size_t intervals = (size_t)net.intervals;
    net.share = vr_scratch(jobs * intervals, sizeof *net.share);
    net.spare = vr_scratch(intervals, sizeof *net.spare);
    net.reached_from = vr_scratch(intervals + jobs, sizeof *net.reached_from);
    net.queue = vr_scratch(jobs, sizeof *net.queue);
    for (int interval = 0; interval < net.intervals; interval++)
        net.spare[interval] = vr_mul(table->head.rules.cpus, span(&net, interval));
    for (int job = 0; job < net.jobs; job++)
        if (!place_job(&net, job))
            return false;
    for (int interval = 0; interval < net.intervals; interval++)
        wrap_round(&net, interval, slices);
    return true;
}
