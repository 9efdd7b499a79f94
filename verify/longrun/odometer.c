#include "verify/longrun/odometer.h"

long vr_odometer_choose(vr_odometer *odometer, uint32_t key, long low, long high) {
    const size_t at = odometer->turned++;
    if (at >= odometer->set) {
        odometer->wheels[at].value = low;
        odometer->wheels[at].high = high;
    }
    const long value = odometer->wheels[at].value;
    if (key == VR_NO_ID)
        odometer->script[odometer->script_length++] = (uint32_t)value;
    else
        odometer->drawn[odometer->drawn_count++] =
            (vr_drawn){key, (uint32_t)low, (uint32_t)high, (uint32_t)value};
    return value;
}

void vr_odometer_reset(vr_odometer *odometer) {
    odometer->set = odometer->turned = odometer->drawn_count = odometer->script_length = 0;
}

bool vr_odometer_turn(vr_odometer *odometer) {
    size_t set = odometer->turned;
    while (set > 0 && odometer->wheels[set - 1].value == odometer->wheels[set - 1].high)
        set--;
    if (set > 0)
        odometer->wheels[set - 1].value++;
    vr_odometer_reset(odometer);
    odometer->set = set;
    return set > 0;
}

const vr_drawn *vr_find_drawn(const vr_drawn *drawn, size_t count, uint32_t key) {
    for (size_t i = 0; i < count; i++)
        if (drawn[i].key == key)
            return &drawn[i];
    return NULL;
}
