/* The parts of a job schedule that are the same in every engine. */
#include "shared/engine/run.h"

#include "shared/util/rational.h"

#include <limits.h>

bool vr_first_to_choose(const char *function, int tasks, int known) {
    const vr_run *run = vr_current;
    if (!run->starting || !vr_never(vr_not(vr_guard())) ||
        (known > 0 && run->side == VR_SIDE_HEURISTIC))
        vr_fault(NULL, "call %s once, from `start`, outside any vr_when", function);
    if (tasks < 1 || (run->problem->workload && tasks != vr_workload_rows()))
        vr_fault(NULL, "%s needs at least one task, and as many as a --workload file has",
                 function);
    if (known > 0 && known != tasks)
        vr_refuse("the rival must have as many tasks as the heuristic");
    return known == 0;
}

int vr_label_in_file(int task) {
    const vr_workload *workload = vr_current->problem->workload;
    const vr_column *column = vr_file_column("label");
    int label = task;
    if (column && !vr_rational_int(column->exact[task], &label))
        vr_abandon(VR_BAD_INPUT, "%s: task '%s': the label is not a whole number", workload->source,
                   workload->names[task]);
    return label;
}

vr_jobs vr_jobs_checked(const vr_jobs *jobs, int graph_tasks, const char *where) {
    vr_jobs checked = *jobs;
    vr_current->schedule_where = where;
    if (checked.stages == 0)
        checked.stages = 1;
    if (!vr_current->starting || vr_current->schedule || !vr_never(vr_not(vr_guard())))
        vr_fault(NULL, "call vr_schedule_jobs once, from `start`, outside any vr_when");
    if (checked.tasks < 1 || checked.stages < 1 || checked.cpus < 1 || !checked.length)
        vr_fault(NULL, "vr_schedule_jobs needs `tasks`, `cpus` and `length`");
    if (checked.tasks > INT_MAX / 2 / checked.stages)
        vr_refuse("%d tasks of %d stages are too many jobs", checked.tasks, checked.stages);
    if (checked.graph && (checked.stages > 1 || graph_tasks != checked.tasks))
        vr_fault(NULL, "a schedule's graph must have as many tasks, and they only one stage");
    if (checked.cost == VR_MAX_LATENESS && !checked.deadline)
        vr_fault(NULL, "the cost VR_MAX_LATENESS needs the function `deadline`");
    return checked;
}

void vr_show_jobs(const vr_state *s, const vr_jobs *jobs) {
    if (!vr_tracing())
        return;
    vr_show_fact(VR_SIDE_WORKLOAD, "cpus", VR_NONE, vr_any_int(vr_int_of(jobs->cpus)));
    vr_show_fact(VR_SIDE_WORKLOAD, "stages", VR_NONE, vr_any_int(vr_int_of(jobs->stages)));
    for (int job = 0; job < jobs->tasks * jobs->stages; job++) {
        vr_show_fact(VR_SIDE_WORKLOAD, "run[job]", job, vr_any_num(jobs->length(s, job)));
        if (jobs->block)
            vr_show_fact(VR_SIDE_WORKLOAD, "blocked[job]", job, vr_any_num(jobs->block(s, job)));
        if (jobs->width)
            vr_show_fact(VR_SIDE_WORKLOAD, "held[job]", job, vr_any_int(jobs->width(s, job)));
    }
    for (int task = 0; task < jobs->tasks && jobs->deadline; task++)
        vr_show_fact(VR_SIDE_WORKLOAD, "due[task]", task, vr_any_num(jobs->deadline(s, task)));
}

void vr_show_job(int job, vr_int cpu, vr_num start, vr_num cost, vr_num end) {
    const vr_side side = vr_current->side;
    vr_show_fact(side, "cpu[job]", job, vr_any_int(cpu));
    vr_show_fact(side, "start[job]", job, vr_any_num(start));
    vr_show_fact(side, "switch[job]", job, vr_any_num(cost));
    vr_show_fact(side, "end[job]", job, vr_any_num(end));
}
