/* Catches a plain C assignment to the state inside a vr_when. It would take effect in every run,
 * whatever the condition, and the verifier would then prove things about another model.
 *
 * A copy of the state follows each vr_set. Inside a block that only some runs enter, nothing else
 * may make the two differ. */
#include "verify/lift/symbolic.h"

#include <string.h>

/* The state, or an array made by `start`. */
typedef struct vr_shadow {
    struct vr_shadow *next;
    const unsigned char *memory;
    unsigned char *copy;
    size_t size;
} vr_shadow;

static bool is_conditional(const struct vr_engine *engine) {
    return engine->frames[engine->depth].guard != VR_TRUE;
}

/* The outermost block of a step is the loop's own, and is skipped by runs that are done. */
static _Noreturn void report(const struct vr_engine *engine) {
    const bool in_step = vr_current->stepping && engine->frames[1].guard == vr_guard().term;
    vr_fault(in_step ? NULL : engine->frames[engine->depth].where,
             "%s changes a plain C variable of the state; the verifier runs it for every run at "
             "once, so make that a vr_int, vr_num or vr_bool, and change it with vr_set",
             in_step ? "a step, which runs that are `done` skip," : "this block");
}

void vr_state_grew(void *memory, size_t size) {
    struct vr_engine *engine = vr_current->engine;
    if (is_conditional(engine))
        return; /* the block's own */
    vr_shadow *shadow = vr_scratch(1, sizeof *shadow);
    *shadow = (vr_shadow){engine->shadows, memory, vr_scratch(size, 1), size};
    engine->shadows = shadow;
}

void vr_shadow_accept(const void *memory, size_t size) {
    const struct vr_engine *engine = vr_current->engine;
    for (const vr_shadow *each = is_conditional(engine) ? engine->shadows : NULL; each;
         each = each->next) {
        const uintptr_t offset = (uintptr_t)memory - (uintptr_t)each->memory;
        if (offset < each->size) {
            memcpy(each->copy + offset, memory, size);
            return;
        }
    }
}

void vr_shadow_check(void) {
    const struct vr_engine *engine = vr_current->engine;
    const bool conditional = is_conditional(engine);
    for (const vr_shadow *each = engine->shadows; each; each = each->next)
        if (!conditional)
            memcpy(each->copy, each->memory, each->size);
        else if (memcmp(each->copy, each->memory, each->size) != 0)
            report(engine);
}
