/* The positions are sorted by width, and a tournament over them keeps the waiting job with the
 * least request. Among jobs of one width, a gap admits that one if it admits any. */
#include "sim/engine/widths.h"

#include "sim/engine/plans.h"

struct vr_width_index {
    const vr_timed_job *jobs;
    const int *queue;
    const int *position; /* by leaf */
    int *leaf;           /* by position */
    int *class_end;      /* by leaf: the first leaf of a greater width */
    int count;
    size_t leaves; /* a power of two */
    int *winner;   /* by node, from 1: a job plus one, or 0 if none below it waits */
};

vr_width_index *vr_width_index_new(const vr_timetable *table, const int *queue) {
    const int count = table->count;
    vr_num *widths = vr_scratch((size_t)count, sizeof *widths);
    for (int at = 0; at < count; at++)
        widths[at] = vr_as_num(table->jobs[queue[at]].width);
    vr_width_index *index = vr_scratch(1, sizeof *index);
    *index = (vr_width_index){table->jobs, queue, vr_jobs_in_order(count, widths, NULL),
                              .count = count, .leaves = 1};
    while (index->leaves < (size_t)count)
        index->leaves *= 2;
    index->winner = vr_scratch(2 * index->leaves, sizeof(int));
    index->leaf = vr_scratch((size_t)count, sizeof(int));
    index->class_end = vr_scratch((size_t)count, sizeof(int));
    for (int leaf = count - 1; leaf >= 0; leaf--) {
        const int *at = &index->position[leaf];
        const bool last = leaf == count - 1 || vr_lt(widths[at[0]], widths[at[1]]).raw;
        index->class_end[leaf] = last ? leaf + 1 : index->class_end[leaf + 1];
        index->leaf[*at] = leaf;
    }
    return index;
}

static int shorter(const vr_width_index *index, int a, int b) {
    if (a == 0 || b == 0)
        return a + b;
    return vr_le(index->jobs[a - 1].requested, index->jobs[b - 1].requested).raw ? a : b;
}

void vr_width_index_set(vr_width_index *index, int position, bool waiting) {
    int *winner = index->winner;
    size_t node = index->leaves + (size_t)index->leaf[position];
    winner[node] = waiting ? index->queue[position] + 1 : 0;
    for (node /= 2; node > 0; node /= 2) {
        const int best = shorter(index, winner[2 * node], winner[2 * node + 1]);
        if (best == winner[node])
            return;
        winner[node] = best;
    }
}

/* Whether the gap would admit some job below the node, if all had this width. */
static bool has_candidate(const vr_width_index *index, size_t node, vr_int width,
                          const vr_gap *gap) {
    const int winner = index->winner[node];
    return winner > 0 && vr_gap_admits(gap, width, index->jobs[winner - 1].requested).raw;
}

/* The first such leaf from `leaf` on. It may be of another width, or past the last. */
static int first_candidate(const vr_width_index *index, int leaf, vr_int width, const vr_gap *gap) {
    size_t node = index->leaves + (size_t)leaf;
    while (!has_candidate(index, node, width, gap)) {
        while (node % 2 == 1)
            node /= 2;
        if (node++ == 0)
            return index->count;
    }
    while (node < index->leaves)
        node = 2 * node + !has_candidate(index, 2 * node, width, gap);
    return (int)(node - index->leaves);
}

/* The first leaf from `low` to before `high` whose position is after that one; or `high`. */
static int first_after(const vr_width_index *index, int low, int high, int position) {
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (index->position[middle] <= position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int vr_width_index_next(const vr_width_index *index, int after, const vr_gap *gap) {
    int best = VR_NONE;
    for (int first = 0; first < index->count; first = index->class_end[first]) {
        const int end = index->class_end[first];
        const vr_int width = index->jobs[index->queue[index->position[first]]].width;
        if (width.raw > gap->free_cpus.raw)
            break;
        int leaf = first_candidate(index, first, width, gap);
        if (leaf < end && index->position[leaf] <= after) { /* the policy passed it over */
            leaf = first_after(index, leaf, end, after);
            leaf = leaf < end ? first_candidate(index, leaf, width, gap) : end;
        }
        if (leaf < end && (best == VR_NONE || index->position[leaf] < best))
            best = index->position[leaf];
    }
    return best;
}
