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

/* A step may count in plain C: it is only the model's own blocks that matter. */
static bool is_conditional(const struct vr_engine *engine) {
    const uint32_t base = vr_current->stepping && engine->depth > 0 ? 1 : 0;
    return engine->frames[engine->depth].guard != engine->frames[base].guard;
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
            vr_fault(engine->frames[engine->depth].where,
                     "this block changes a plain C variable of the state; the verifier runs every "
                     "arm, so make it a vr_int, vr_num or vr_bool, and change it with vr_set");
}
