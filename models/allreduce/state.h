/* The state at both levels of detail, and the sizes of the jobs. Links and computation run at rate
 * 1, so data is measured in time. */
#ifndef ALLREDUCE_STATE_H
#define ALLREDUCE_STATE_H

#include "topology.h"

#include <math.h>

typedef enum sharing_rule { UNFAIR, GUARDED, FAIR, ANY_SPLIT } sharing_rule;

/* detail=jobs: a ring computes, then sends on all its links at one rate. */
typedef struct job {
    bool sending;
    double left; /* of the computation or the transfer */
    double rate;
} job;

/* detail=jobs: what happens on a shared link. Its batches are those of the ring at end 0. */
typedef struct meeting {
    bool first_is_earlier;    /* while both send: the job at end 0 began first */
    double share;             /* of the earlier job, in this step */
    double overlap, previous; /* the time that both sent, in this batch so far and in the last */
    bool counts;              /* no third job has spoilt this batch; see `undisturbed` */
    bool comparable;          /* nor the last, and there was one */
    bool shrank;              /* the overlap is 0 or less than the last, if comparable */
    double opening, total;    /* the overlap of the first batch, and of all */
    double batches;
} meeting;

/* detail=nodes */
typedef struct node {
    int ring;
    double round;
    double computing; /* the time until its computation ends; negative once it has */
    double progress;  /* the data sent in this round: up to the size as sums, then as broadcast */
    bool offers;      /* in this step */
    double sent;      /* in this step */
} node;

/* detail=nodes: what the two nodes on a shared link have done, as end 0 less end 1. */
typedef struct contest {
    double head_start; /* in progress, at the start */
    double gain;       /* in data sent since */
} contest;

struct vr_state {
    topology net;
    bool by_node;
    sharing_rule sharing;
    double share;           /* the least that the earlier job gets */
    double *compute, *size; /* by ring */
    int steps;
    int batches; /* at which the jobs stop, or 0 */
    double now;

    job *job;
    meeting *meeting;

    node *node;
    contest *contest;
    double elapsed; /* the length of this step */
    bool rolled;    /* some node has begun another round */
    bool starved;   /* in some step, a follower sent while its leader offered nothing */
};

/* A node sends the model twice in a batch: once to sum it, once to broadcast it. */
static double transfer_of(const vr_state *s, int ring) {
    return 2 * s->size[ring];
}

static double period_of(const vr_state *s, int ring) {
    return s->compute[ring] + transfer_of(s, ring);
}

/* Only ratios matter, so sizes from 1 up stand for all positive ones. A file has its own unit. */
static double least_amount(void) {
    return vr_workload_rows() > 0 ? 1e-9 : 1;
}

static double least_compute(const vr_state *s, int ring) {
    double least = least_amount();
    if (!vr_assuming("fits") || vr_workload_has("compute"))
        return least;
    for (int l = 0; l < s->net.links; l++)
        for (int end = 0; end < 2; end++)
            if (s->net.link[l].ring[end] == ring)
                least = fmax(least, transfer_of(s, s->net.link[l].ring[1 - end]));
    return least;
}

static void choose_one_period(vr_state *s) {
    double least = 0;
    for (int ring = 0; ring < s->net.rings; ring++)
        least = fmax(least, least_compute(s, ring) + transfer_of(s, ring));
    const double period = vr_choose_from(vr_name("period"), least, VR_UNIFORM, 0.5);
    for (int ring = 0; ring < s->net.rings; ring++)
        s->compute[ring] = period - transfer_of(s, ring);
}

static void choose_sizes(vr_state *s) {
    for (int ring = 0; ring < s->net.rings; ring++)
        s->size[ring] =
            vr_choose_from(vr_name("size[ring]", ring), least_amount(), VR_UNIFORM, 0.1);
    if (vr_assuming("same-period") && !vr_workload_has("compute")) {
        choose_one_period(s);
        return;
    }
    for (int ring = 0; ring < s->net.rings; ring++)
        s->compute[ring] =
            vr_choose_from(vr_name("compute[ring]", ring), least_compute(s, ring), VR_UNIFORM, 0.5);
}

static void assume_of_neighbours(const vr_state *s, int ring, int other) {
    vr_assume("fits", transfer_of(s, ring) <= s->compute[other]);
    vr_assume("oversized", transfer_of(s, ring) > s->compute[other]);
    vr_assume("similar", (1 - s->share) * s->size[ring] <= s->share * s->size[other]);
}

static void size_jobs(vr_state *s) {
    const bool fixed = vr_param_is_set("size");
    if (fixed != vr_param_is_set("compute"))
        vr_refuse("set both `compute` and `size`, or neither");
    if (vr_workload_rows() > 0 && (fixed || vr_workload_rows() != s->net.rings ||
                                   !vr_workload_has("size") || !vr_workload_has("compute")))
        vr_refuse("a workload gives `compute` and `size` as columns, in place of the parameters, "
                  "with a row for each of the %d rings",
                  s->net.rings);
    s->compute = vr_array(double, s->net.rings);
    s->size = vr_array(double, s->net.rings);
    if (!fixed)
        choose_sizes(s);
    for (int ring = 0; ring < s->net.rings; ring++) {
        if (fixed) {
            s->compute[ring] = vr_param_num("compute");
            s->size[ring] = vr_param_num("size");
        }
        vr_show(vr_name("computation[ring]", ring), s->compute[ring]);
        vr_show(vr_name("transfer[ring]", ring), transfer_of(s, ring));
    }
    /* Sizes that come from anywhere else have one period by construction. */
    for (int ring = 1; ring < s->net.rings && vr_workload_rows() > 0; ring++)
        vr_assume("same-period", period_of(s, ring) == period_of(s, 0));
    for (int l = 0; l < s->net.links; l++)
        for (int end = 0; end < 2; end++)
            assume_of_neighbours(s, s->net.link[l].ring[end], s->net.link[l].ring[1 - end]);
}

#endif
