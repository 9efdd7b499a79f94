/* Symbolic control flow: every possible arm runs, under a guard. */
#include "verify/lift/blocks.h"
#include "verify/lift/symbolic.h"

#include <stdio.h>
#include <string.h>

enum { MOST_BLOCKS = 50000000 };

static vr_frame *top(void) {
    return &vr_current->engine->frames[vr_current->engine->depth];
}

vr_bool vr_guard(void) {
    return (vr_bool){top()->guard};
}

static void check_limits(void) {
    vr_check_stop();
    if (vr_store()->failure)
        vr_abandon(vr_failure_status(vr_store()), "%s: %s", vr_where(NULL), vr_store()->failure);
}

/* Opens a block, unless it is impossible here. */
static bool open_block(vr_frame frame) {
    struct vr_engine *engine = vr_current->engine;
    check_limits();
    if (++engine->blocks > MOST_BLOCKS || engine->depth + 1 == VR_MAX_NESTING)
        vr_fault(frame.where, "an unbounded loop or recursion, or too many conditions; bound it "
                              "with a counter, or prove a smaller size");
    frame.guard = vr_lit_and(vr_store(), top()->guard, frame.guard);
    if (frame.guard == VR_FALSE)
        return false;
    engine->frames[++engine->depth] = frame;
    return true;
}

bool vr_open_block(vr_bool condition, const char *where) {
    return open_block((vr_frame){condition.term, .where = where});
}

void vr_close_block(void) {
    vr_current->engine->depth--;
}

static void expect_depth(uint32_t depth) {
    if (vr_current->engine->depth != depth)
        vr_fault(top()->where, "this block is left by return, break or goto; the verifier runs "
                               "every arm, so let it end, and keep its result with vr_set");
}

void vr_returned(void) {
    expect_depth(vr_current->stepping ? 1 : 0);
    check_limits();
}

vr_block vr_when_begin(vr_bool condition, const char *where) {
    return (vr_block){where, .subject = condition.term, .depth = vr_current->engine->depth};
}

/* `next` is 1 in the first arm and 2 in the other. */
bool vr_when_next(vr_block *branch) {
    if (branch->next > 0) {
        expect_depth(branch->depth + 1);
        vr_current->engine->depth--;
    }
    while (++branch->next <= 2) {
        const vr_lit guard = branch->next == 1 ? branch->subject : vr_lit_not(branch->subject);
        if (open_block((vr_frame){guard, .where = branch->where}))
            return true;
    }
    return false;
}

static const char *with_number(const char *before, long number) {
    enum { LONGEST = 96 };
    char *text = vr_scratch(LONGEST, 1);
    snprintf(text, LONGEST, "%s%ld", before, number);
    return text;
}

vr_block vr_loop_begin(long most, const char *where) {
    return (vr_block){where, .count = most, .depth = vr_current->engine->depth};
}

/* Each pass opens a block inside the last, and the end of the loop closes them all. */
bool vr_loop_next(vr_block *loop, vr_bool condition) {
    expect_depth(loop->depth + (uint32_t)loop->next);
    if (loop->next >= loop->count) {
        vr_require_at(vr_not(condition),
                      with_number("the loop does not end within its bound of ", loop->count),
                      loop->where);
    } else if (open_block((vr_frame){condition.term, .where = loop->where})) {
        loop->next++;
        return true;
    }
    vr_current->engine->depth = loop->depth;
    return false;
}

static void require_index(vr_int value, int count, const char *where) {
    const vr_bool inside = vr_and(vr_ge(value, 0), vr_lt(value, count));
    if (inside.term != VR_TRUE)
        vr_require_at(inside, with_number("index out of range: it can leave 0 to ", count - 1L),
                      where);
}

static int open_case_from(long first, vr_frame frame) {
    const vr_terms *terms = vr_store();
    if (first < vr_small_low(terms, frame.subject))
        first = vr_small_low(terms, frame.subject);
    for (long i = first; i < frame.count && i <= vr_small_high(terms, frame.subject); i++) {
        frame.guard = vr_small_is(terms, frame.subject, i);
        if (open_block(frame))
            return (int)i;
    }
    return VR_NONE;
}

int vr_split_begin(vr_int value, int count, const char *where) {
    require_index(value, count, where);
    return open_case_from(0, (vr_frame){.where = where, .subject = value.term, .count = count});
}

int vr_split_next(int previous, const char *where) {
    const vr_frame frame = *top();
    if (frame.count == 0 || strcmp(frame.where, where) != 0)
        expect_depth(UINT32_MAX);
    vr_current->engine->depth--;
    return open_case_from(previous + 1L, frame);
}

vr_num vr_num_at(const vr_num *array, int count, vr_int index, const char *where) {
    require_index(index, count, where);
    const vr_terms *terms = vr_store();
    const long low = vr_small_low(terms, index.term);
    const uint32_t width = (uint32_t)(vr_small_high(terms, index.term) - low + 1);
    uint32_t pairs[2 * width];
    for (uint32_t i = 0, used = 0; i < width; i++) {
        const long inside = low + i < 0 ? 0 : low + i < count ? low + i : count - 1;
        pairs[used++] = vr_small_is(terms, index.term, low + i);
        pairs[used++] = count > 0 ? array[inside].term : VR_ZERO;
    }
    return (vr_num){vr_term_cases(vr_store(), pairs, width)};
}

vr_int vr_int_at(const vr_int *array, int count, vr_int index, const char *where) {
    require_index(index, count, where);
    vr_int element = {0};
    bool first = true;
    for (int i = 0; i < count; i++) {
        const vr_bool here = vr_eq(index, i);
        if (!vr_never(here)) {
            element = first ? array[i] : vr_ite(here, array[i], element);
            first = false;
        }
    }
    return element;
}

vr_bool vr_bool_at(const vr_bool *array, int count, vr_int index, const char *where) {
    require_index(index, count, where);
    vr_bool element = vr_bool_of(false);
    for (int i = 0; i < count; i++)
        element = vr_or(element, vr_and(vr_eq(index, i), array[i]));
    return element;
}
