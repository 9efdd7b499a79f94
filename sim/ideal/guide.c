#include "sim/ideal/guide.h"

#include "shared/util/arena.h"

bool vr_decisions_add(vr_decisions *list, vr_decision decision) {
    if (list->count == list->capacity &&
        !vr_grow(&list->items, &list->capacity, list->count, sizeof decision))
        return false;
    list->items[list->count++] = decision;
    return true;
}

bool vr_decisions_copy(vr_decisions *to, const vr_decisions *from) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++)
        if (!vr_decisions_add(to, from->items[i]))
            return false;
    return true;
}

uint32_t vr_guide_draw(vr_guide *guide, uint32_t count) {
    guide->random = guide->random * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((guide->random >> 32) * count >> 32);
}

uint32_t vr_guide_decide(vr_guide *guide, int step, uint32_t options) {
    if (options < 2)
        return 0;
    const vr_decisions *wanted = guide->wanted;
    while (guide->next < wanted->count && wanted->items[guide->next].step < step)
        guide->next++;
    uint32_t taken = guide->habit == VR_TAKES_LAST ? options - 1 : 0;
    if (guide->next < wanted->count && wanted->items[guide->next].step == step)
        taken = wanted->items[guide->next++].taken;
    else if (guide->habit == VR_TAKES_ANY)
        taken = vr_guide_draw(guide, options);
    if (taken >= options)
        taken = options - 1;
    if (guide->made && !vr_decisions_add(guide->made, (vr_decision){step, taken, options}))
        guide->failed = true;
    return taken;
}
