/* A schedule's functions must depend on the workload alone. The verifier asks them once, before the
 * first step, and the simulator whenever it needs a value, so one that read the algorithm's state
 * would make the two run different models. */
#include "shared/engine/discipline.h"
#include "verify/lift/symbolic.h"

#include <stdio.h>

typedef vr_num job_function(const vr_state *s, int index);

/* What the functions first gave, in the order in which they are asked. */
typedef struct vr_description {
    const vr_state *state;
    vr_jobs rules;
    vr_num *values;
    size_t at;
    bool known;
} vr_description;

static void note(vr_description *d, const char *function, vr_num value) {
    vr_num *first = &d->values[d->at++];
    if (!d->known)
        *first = value;
    if (first->term == value.term)
        return;
    enum { LONGEST = 192 };
    char *message = vr_scratch(LONGEST, 1);
    snprintf(message, LONGEST,
             "the schedule's `%s` changes during the run, but must depend on the workload alone; "
             "to decide by what has happened, use vr_pick in `algorithm`",
             function);
    vr_require_at(vr_eq(*first, value), message, NULL);
}

static void ask_each(vr_description *d, const char *name, job_function *function, int count) {
    for (int index = 0; function && index < count; index++)
        note(d, name, function(d->state, index));
}

/* Asking again repeats the clauses of the first time, which are dropped. */
static void ask_all(vr_description *d) {
    const vr_jobs *rules = &d->rules;
    const int jobs = rules->tasks * rules->stages;
    struct vr_engine *engine = vr_current->engine;
    d->at = 0;
    engine->repeats = true;
    ask_each(d, "length", rules->length, jobs);
    ask_each(d, "block", rules->block, jobs);
    ask_each(d, "arrival", rules->arrival, jobs);
    ask_each(d, "rank", rules->rank, jobs);
    ask_each(d, "requested", rules->requested, jobs);
    ask_each(d, "speed", rules->speed, rules->cpus);
    for (int job = 0; rules->width && job < jobs; job++)
        note(d, "width", vr_as_num(rules->width(d->state, job)));
    for (int job = 0; rules->switch_cost && job < jobs; job++)
        for (int previous = VR_NONE; previous < jobs; previous++)
            if (previous != job)
                note(d, "switch_cost", rules->switch_cost(d->state, previous, job));
    engine->repeats = false;
    d->known = true;
}

void vr_note_description(const vr_schedule *schedule) {
    enum { FUNCTIONS_OF_ONE_JOB = 6 };
    const vr_schedule_head *head = vr_head_of(schedule);
    const size_t jobs = (size_t)head->rules.tasks * (size_t)head->rules.stages;
    vr_description *d = vr_scratch(1, sizeof *d);
    *d = (vr_description){
        head->state, head->rules,
        .values = vr_scratch(jobs * (jobs + FUNCTIONS_OF_ONE_JOB) + (size_t)head->rules.cpus,
                             sizeof(vr_num))};
    vr_current->engine->descriptions[vr_current->side == VR_SIDE_RIVAL] = d;
    ask_all(d);
}

void vr_check_description(const vr_schedule *schedule) {
    vr_description *d = vr_current->engine->descriptions[vr_current->side == VR_SIDE_RIVAL];
    if (d)
        ask_all(d);
    else
        vr_note_description(schedule);
}
