/* The log of a run's choices, shown values and metrics. */
#include "shared/engine/run.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

vr_num vr_any_as_num(vr_any value) {
    if (value.kind == VR_KIND_NUM)
        return value.num;
    return vr_as_num(value.kind == VR_KIND_INT ? value.whole : vr_count(value.truth));
}

vr_any vr_any_ite(vr_bool condition, vr_any a, vr_any b) {
    if (a.kind == VR_KIND_INT && b.kind == VR_KIND_INT)
        return vr_any_int(vr_ite(condition, a.whole, b.whole));
    if (a.kind == VR_KIND_BOOL && b.kind == VR_KIND_BOOL)
        return vr_any_bool(vr_ite(condition, a.truth, b.truth));
    return vr_any_num(vr_ite(condition, vr_any_as_num(a), vr_any_as_num(b)));
}

vr_place vr_place_of(vr_role role, const vr_key *key) {
    const vr_run *run = vr_current;
    const bool of_workload = key->input || (run->starting && role == VR_CHOICE);
    vr_place place = {role,
                      of_workload ? VR_SIDE_WORKLOAD : run->side,
                      of_workload ? VR_NONE : run->step,
                      key->name,
                      {0}};
    const char *bracket = key->name;
    for (int i = 0; i < VR_MAX_INDICES; i++) {
        bracket = bracket ? strchr(bracket + 1, '[') : NULL;
        if (bracket ? key->index[i] < 0 : key->index[i] != VR_NONE)
            vr_fault(key->where, "'%s' needs one index, 0 or more, for each bracket", key->name);
        place.index[i] = key->index[i];
    }
    return place;
}

vr_logged *vr_log_find(const vr_place *place) {
    return vr_log_entry(&vr_current->log, place);
}

static void merge(vr_logged *entry, vr_any value, const char *where) {
    const vr_bool guard = vr_guard();
    if (!vr_never(vr_and(guard, entry->happens))) {
        char name[VR_PLACE_TEXT];
        enum { LONGEST = VR_PLACE_TEXT + 64 };
        char *message = vr_scratch(LONGEST, 1);
        snprintf(message, LONGEST, "'%s' is %s twice; add an index to its name",
                 vr_place_text(name, &entry->place, false),
                 entry->place.role == VR_CHOICE ? "chosen" : "shown");
        vr_require_at(vr_not(entry->happens), message, where);
    }
    entry->value = vr_any_ite(guard, value, entry->value);
    entry->happens = vr_or(entry->happens, guard);
}

vr_logged *vr_log_put(const vr_place *place, vr_any value, const char *where) {
    vr_logged *entry = vr_log_find(place);
    if (entry) {
        merge(entry, value, where);
        return entry;
    }
    vr_log *log = &vr_current->log;
    if (!vr_grow(&log->entries, &log->capacity, log->count, sizeof *entry))
        vr_abandon(VR_SYSTEM, "out of memory");
    log->entries[log->count] = (vr_logged){*place, value, vr_guard(), false};
    if (!vr_index_add(&log->index, log->entries, sizeof *entry, log->count + 1))
        vr_abandon(VR_SYSTEM, "out of memory");
    return &log->entries[log->count++];
}

void vr_log_free(vr_log *log) {
    free(log->entries);
    free(log->index.slots);
    *log = (vr_log){0};
}

bool vr_tracing(void) {
    return vr_current->tracing;
}

static void show(const vr_key *key, vr_any value) {
    if (key->input)
        vr_fault(key->where, "vr_show takes a vr_name, not a vr_input");
    const vr_place place = vr_place_of(VR_SHOWN, key);
    vr_log_put(&place, value, key->where);
}

void vr_num_show(const vr_key *key, vr_num value) {
    show(key, vr_any_num(value));
}

void vr_int_show(const vr_key *key, vr_int value) {
    show(key, vr_any_int(value));
}

void vr_bool_show(const vr_key *key, vr_bool value) {
    show(key, vr_any_bool(value));
}

void vr_constant_show(const vr_key *key, long value) {
    show(key, vr_any_int(vr_int_of(value)));
}

void vr_show_fact(vr_side side, const char *name, int index, vr_any value) {
    const vr_place place = vr_place_at(VR_SHOWN, side, VR_NONE, name, index);
    if (!vr_log_find(&place))
        vr_log_put(&place, value, NULL);
}

void vr_num_metric(const char *name, vr_num value) {
    vr_metric_reported(name, value);
    if (vr_current->tracing) {
        const vr_place place = vr_place_at(VR_METRIC, vr_current->side, VR_NONE, name, VR_NONE);
        vr_log_put(&place, vr_any_num(value), NULL);
    }
}
