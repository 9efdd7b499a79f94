/* Goes through every combination of the choices that a piece of a model makes, by running it again
 * and again, as an odometer turns. */
#ifndef VR_VERIFY_LONGRUN_ODOMETER_H
#define VR_VERIFY_LONGRUN_ODOMETER_H

#include "verify/longrun/automaton.h"

enum { VR_MOST_CHOICES = 256 };

/* A zeroed one is at the first combination. */
typedef struct vr_odometer {
    struct {
        long value, high;
    } wheels[VR_MOST_CHOICES];
    size_t set; /* wheels whose values the next pass must take */
    /* What this pass has chosen. */
    size_t turned, drawn_count, script_length;
    vr_drawn drawn[VR_MOST_CHOICES];
    uint32_t script[VR_MOST_CHOICES];
} vr_odometer;

static inline bool vr_odometer_is_full(const vr_odometer *odometer) {
    return odometer->turned == VR_MOST_CHOICES;
}

/* Makes a choice: a shared one with its key, or a side's own with VR_NO_ID. */
long vr_odometer_choose(vr_odometer *odometer, uint32_t key, long low, long high);
/* Ends a pass. False after the last combination, and the odometer is then as new. */
bool vr_odometer_turn(vr_odometer *odometer);
void vr_odometer_reset(vr_odometer *odometer);

/* NULL if none has that key. */
const vr_drawn *vr_find_drawn(const vr_drawn *drawn, size_t count, uint32_t key);

#endif
