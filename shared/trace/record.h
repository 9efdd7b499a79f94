/* Everything that one run chose, showed and measured, as exact numbers. Truth values are 0 and 1.
 *
 * A job schedule (virelay/jobs.h) adds these. Of the workload: the values `cpus`, `stages` and, per
 * job, `run` (its length) and `blocked`; and the choices edge[parent][child] (absent means 0; a
 * file's edges are in the vr_workload instead) and label[task]. Of each side, per job and outside
 * any step: the values `cpu`, `start`, `switch` (the cost paid from `start` on) and `end` (off the
 * CPU). Of the heuristic, per step: `time` and `started` (a job). */
#ifndef VR_SHARED_TRACE_RECORD_H
#define VR_SHARED_TRACE_RECORD_H

#include "shared/util/arena.h"
#include "virelay/choices.h"

typedef enum vr_role {
    VR_CHOICE, /* an input to replay */
    VR_SHOWN,  /* an output, which replay checks */
    VR_METRIC, /* likewise; the query's result is the metric `answer` of VR_SIDE_QUERY */
} vr_role;

typedef enum vr_side {
    VR_SIDE_WORKLOAD,
    VR_SIDE_HEURISTIC,
    VR_SIDE_RIVAL, /* the ideal, or the heuristic named by --against */
    VR_SIDE_QUERY,
} vr_side;

/* Where a value belongs. Names are compared up to their first bracket. */
typedef struct vr_place {
    vr_role role;
    vr_side side;
    int step; /* VR_NONE outside the loop */
    const char *name;
    int index[VR_MAX_INDICES]; /* VR_NONE where unused */
} vr_place;

typedef struct vr_entry {
    vr_place place;      /* its name has no brackets */
    const char *pattern; /* the name as it was added, such as "cost[task][task]" */
    mpq_srcptr value;
    bool is_real; /* a vr_num; known only in a record that an engine made */
} vr_entry;

typedef struct vr_remark {
    vr_side side;
    int step;
    const char *text;
} vr_remark;

/* Finds places by hashing, in an array of elements that each begin with a vr_place. */
typedef struct vr_place_index {
    uint32_t *slots; /* positions plus one; malloc'd */
    size_t size;
} vr_place_index;

/* A zeroed record is empty. Entries are in the order in which the run made them. */
typedef struct vr_record {
    vr_entry *entries;
    size_t count, capacity;
    vr_remark *remarks;
    size_t remark_count, remark_capacity;
    vr_place_index index;
    vr_arena arena;
} vr_record;

/* Adds a copy of the value, or replaces the one at that place. False when memory runs out. */
bool vr_record_put(vr_record *record, const vr_place *place, mpq_srcptr value);
bool vr_record_remark(vr_record *record, vr_side side, int step, const char *text);
/* NULL if there is none. */
mpq_srcptr vr_record_get(const vr_record *record, const vr_place *place);
/* The query's result: a number, or 1 if a claim held and 0 if not. NULL if none was asked. */
mpq_srcptr vr_record_answer(const vr_record *record);
/* Leaves the record empty. */
void vr_record_clear(vr_record *record);

/* A place with at most one index. */
vr_place vr_place_at(vr_role role, vr_side side, int step, const char *name, int index);

enum { VR_PLACE_TEXT = 160 };
/* "length[2]", or with `whole`, "step 3 of the heuristic, cpu[2]". */
const char *vr_place_text(char text[VR_PLACE_TEXT], const vr_place *place, bool whole);
/* "workload", "heuristic", "ideal" or "query". */
const char *vr_side_name(vr_side side);
uint64_t vr_place_hash(const vr_place *place);

/* The position of a place among `items`, whose elements are `stride` bytes apart, or -1. */
long vr_index_find(const vr_place_index *index, const void *items, size_t stride,
                   const vr_place *place);
/* Indexes the last of `count` items. False when memory runs out. */
bool vr_index_add(vr_place_index *index, const void *items, size_t stride, size_t count);

#endif
