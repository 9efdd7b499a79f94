/* List scheduling, with the mistake that the parameter `mistake` names; see mistakes.c. */
#include <virelay.h>

#include <string.h>

enum { TASKS = 3 };

struct vr_state {
    const char *mistake;
    int cpus;
    bool by_number;
    vr_num length[TASKS];
    vr_int home[TASKS];
    vr_schedule *schedule;
};

static bool makes(const vr_state *s, const char *mistake) {
    return strcmp(s->mistake, mistake) == 0;
}

static vr_num length(const vr_state *s, int task) {
    return vr_sub(s->length[task], makes(s, "negative") ? 2 : 0);
}

static vr_num rank(const vr_state *s, int task) {
    return s->by_number || makes(s, "ranked-by-number") ? vr_as_num(-task) : s->length[task];
}

static vr_int queue(const vr_state *s, int task, vr_int enabler) {
    return makes(s, "no-queue") ? enabler : s->home[task];
}

static void start(vr_state *s) {
    s->mistake = vr_param_text("mistake");
    s->cpus = vr_param_int("cpus");
    s->by_number = vr_param_int("order") == 1;
    for (int task = 0; task < TASKS; task++) {
        const int longest = task == 0 && makes(s, "uneven-ranges") ? 3 : 2;
        vr_set(s->length[task], vr_choose(vr_name("length[task]", task), 1, longest));
        vr_set(s->home[task], vr_choose_cpu(vr_name("home[task]", task), s->cpus));
    }
    const vr_jobs jobs = {
        TASKS,        .cpus = s->cpus, .interchangeable = !s->by_number, .length = length,
        .rank = rank, .queue = queue};
    s->schedule = vr_schedule_jobs(s, &jobs); /* schedule */
}

static void algorithm(vr_state *s) {
    vr_schedule *schedule = s->schedule;
    const vr_int cpu = vr_idle_cpu(schedule);
    const vr_int from = makes(s, "empty-queue") ? cpu : vr_as_int(VR_ANY_QUEUE);
    const vr_int job = vr_next_job(schedule, from, VR_LEAST_RANK); /* empty-queue */
    if (makes(s, "not-ready"))
        vr_start(schedule, TASKS, cpu); /* not-ready */
    else if (makes(s, "not-idle"))
        vr_start(schedule, job, 0); /* not-idle */
    else vr_when (vr_or(!makes(s, "no-start"), vr_eq(vr_now(schedule), 0))) {
        vr_start(schedule, job, cpu);
    }
}

static vr_answer makespan(const vr_state *s) {
    if (makes(s, "too-late"))
        return vr_value(vr_count(vr_is_idle(s->schedule, 0)));
    return vr_value(vr_makespan(s->schedule));
}

static const vr_param params[] = {
    {"mistake", VR_TEXT, "none", .help = "which to make"},
    {"cpus", VR_INTEGER, "2", .help = "processors"},
    {"order", VR_WORD, "shortest", "which task runs first", .words = "shortest|last"},
    {0},
};

static const vr_query queries[] = {
    {"makespan", VR_GREATEST, "4, when sound", .ask = makespan},
    {"least", VR_LEAST, "2, when sound", .ask = makespan},
    {0},
};

VR_MODEL(.name = "job-mistakes", .summary = "A modeller's mistakes with a job schedule",
         .params = params, .queries = queries, .start = start, .algorithm = algorithm);
