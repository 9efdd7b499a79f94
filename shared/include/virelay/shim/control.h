/* The shim's control flow. A concrete engine takes one arm of a branch. The symbolic engine runs
 * every arm that is possible and merges what vr_set wrote. So inside these blocks, do not return,
 * break or goto, and do not change plain C variables that outlive the block. */
#ifndef VIRELAY_SHIM_CONTROL_H
#define VIRELAY_SHIM_CONTROL_H

#include "virelay/shim/values.h"

/* vr_when (condition) { ... } vr_otherwise { ... }; `vr_otherwise vr_when` makes a chain. */
#define vr_when(condition) VR_WHEN(vr_as_bool(condition))
#define vr_otherwise else

/* vr_split (i, value, count) { ... } runs the block with the vr_int `value` as the C int `i`: this
 * is how a value indexes an array. A value outside 0 to count - 1 is an error. */
#define vr_split(i, value, count) VR_SPLIT(i, vr_as_int(value), count)

/* vr_while (condition, most) { ... } loops at most `most` times. Needing more is an error. */
#define vr_while(condition, most)                                                                  \
    for (vr_block vr_loop_ = vr_loop_begin(most, VR_HERE);                                         \
         vr_loop_next(&vr_loop_, vr_as_bool(condition));)

/* array[index], for an array of `count` values and a vr_int index, which must be in range. */
#define vr_at(array, count, index)                                                                 \
    VR_BY_KIND((array)[0], vr_num_at, vr_int_at, vr_not_a_number, vr_bool_at)                      \
    (array, count, vr_as_int(index), VR_HERE)

/* The rest of this file implements the above. */

typedef struct vr_block {
    const char *where;
    long next, count;
    uint32_t subject, depth;
} vr_block;

#ifdef VR_CONCRETE

static inline void vr_require_at(vr_bool condition, const char *message, const char *where) {
    if (!condition.raw)
        vr_fault(where, "%s", message);
}

static inline int vr_checked_index(vr_int value, int count, const char *where) {
    if (value.raw < 0 || value.raw >= count)
        vr_fault(where, "index out of range: %d is not in 0 to %d", value.raw, count - 1);
    return value.raw;
}

static inline vr_block vr_loop_begin(long most, const char *where) {
    return (vr_block){.where = where, .count = most};
}

static inline bool vr_loop_next(vr_block *loop, vr_bool condition) {
    if (condition.raw && loop->next++ >= loop->count)
        vr_fault(loop->where, "the loop does not end within its bound of %ld", loop->count);
    return condition.raw;
}

/* The one-pass loop gives `continue` the meaning that it has in the symbolic engine. */
#define VR_WHEN(condition)                                                                         \
    for (bool vr_once_ = true; vr_once_; vr_once_ = false)                                         \
        if ((condition).raw)
#define VR_SPLIT(i, value, count)                                                                  \
    for (int i = vr_checked_index(value, count, VR_HERE), vr_once_ = 1; vr_once_; vr_once_ = 0)

#else

void vr_require_at(vr_bool condition, const char *message, const char *where) VR_LINK(require_at);
vr_block vr_loop_begin(long most, const char *where) VR_LINK(loop_begin);
bool vr_loop_next(vr_block *loop, vr_bool condition) VR_LINK(loop_next);
vr_block vr_when_begin(vr_bool condition, const char *where) VR_LINK(when_begin);
bool vr_when_next(vr_block *branch) VR_LINK(when_next);
int vr_split_begin(vr_int value, int count, const char *where) VR_LINK(split_begin);
int vr_split_next(int previous, const char *where) VR_LINK(split_next);

#define VR_WHEN(condition)                                                                         \
    for (vr_block vr_branch_ = vr_when_begin(condition, VR_HERE); vr_when_next(&vr_branch_);)      \
        if (vr_branch_.next == 1)
#define VR_SPLIT(i, value, count)                                                                  \
    for (int i = vr_split_begin(value, count, VR_HERE); (i) >= 0; (i) = vr_split_next(i, VR_HERE))

#endif

/* clang-format off */
VR_DISCRETE(vr_num, num_at, (const vr_num *array, int count, vr_int index, const char *where),
            return array[vr_checked_index(index, count, where)])
VR_DISCRETE(vr_int, int_at, (const vr_int *array, int count, vr_int index, const char *where),
            return array[vr_checked_index(index, count, where)])
VR_DISCRETE(vr_bool, bool_at, (const vr_bool *array, int count, vr_int index, const char *where),
            return array[vr_checked_index(index, count, where)])
/* clang-format on */

#endif
