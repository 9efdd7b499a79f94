/* A batch or preemptive schedule with one mistake, which the parameter chooses. */
#include <virelay.h>

enum {
    NONE,
    TOO_WIDE,
    TWICE,
    STALLS,
    NOT_RUNNING,
    STARTS,
    WIDER_THAN_ALL,
    LATE_WALK,
    NO_DEADLINE,
    WIDE_SPEEDS,
    WIDE_PREEMPTION,
    PREEMPTIVE_LAUNCH,
};
#define MISTAKES                                                                                   \
    "none|too-wide|twice|stalls|not-running|starts|wider-than-all|late-walk|no-deadline|"          \
    "wide-speeds|wide-preemption|preemptive-launch"
enum { TASKS = 3, CPUS = 2 };

struct vr_state {
    int mistake;
    int width[TASKS];
    vr_schedule *schedule;
};

static double one(const vr_state *s, int index) {
    (void)s;
    (void)index;
    return 1;
}

static int width(const vr_state *s, int job) {
    return s->width[job];
}

static double shortest(const vr_state *s, int job, double left) {
    return left + one(s, job);
}

static void start(vr_state *s) {
    s->mistake = vr_param_int("mistake");
    for (int job = 0; job < TASKS; job++)
        s->width[job] = vr_choose_int(vr_name("width[task]", job), 1,
                                      s->mistake == WIDER_THAN_ALL ? CPUS + 1 : CPUS);
    const vr_jobs jobs = {
        .tasks = TASKS,
        .cpus = CPUS,
        .length = one,
        .width = s->mistake == PREEMPTIVE_LAUNCH ? NULL : width,
        .speed = s->mistake == WIDE_SPEEDS ? one : NULL,
        .preemptive_rank = s->mistake >= WIDE_PREEMPTION ? shortest : NULL,
    };
    s->schedule = vr_schedule_jobs(s, &jobs);
}

static void algorithm(vr_state *s) {
    if (s->mistake == STARTS)
        vr_start(s->schedule, 0, 0);
    if (s->mistake == PREEMPTIVE_LAUNCH)
        vr_launch(s->schedule, 0);
    vr_each_waiting (job, s->schedule) {
        if (s->mistake == STALLS && s->width[job] == CPUS)
            return;
        if (s->width[job] > vr_free_cpus(s->schedule) + (s->mistake == TOO_WIDE)) {
            if (s->mistake == NOT_RUNNING)
                (void)vr_expected_end(s->schedule, job);
            break;
        }
        vr_launch(s->schedule, job);
        if (s->mistake == TWICE && s->width[job] == 1)
            vr_launch(s->schedule, job);
    }
}

static vr_answer makespan(const vr_state *s) {
    if (s->mistake == LATE_WALK)
        return vr_value(vr_free_cpus(s->schedule));
    return vr_value(s->mistake == NO_DEADLINE ? vr_max_lateness(s->schedule)
                                              : vr_makespan(s->schedule));
}

static const vr_param params[] = {
    {"mistake", VR_WORD, "none", "which to make", .words = MISTAKES},
    {0},
};

static const vr_query queries[] = {{"makespan", VR_GREATEST, "the makespan", .ask = makespan}, {0}};

VR_MODEL(.name = "timetable-mistakes", .summary = "A schedule with a mistake", .params = params,
         .queries = queries, .start = start, .algorithm = algorithm);
