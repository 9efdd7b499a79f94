/* Batsim's workloads: a list of jobs, each of which names a profile that says how long it runs. */
#include "shared/util/json.h"
#include "sim/input/formats.h"

#include <stdlib.h>
#include <string.h>

enum column { ARRIVAL, LENGTH, WIDTH, REQUESTED };

typedef struct profile {
    const char *type, *delay; /* NULL if absent */
    int line;
} profile;

typedef struct batsim_file {
    vr_builder *builder;
    vr_json json;
    vr_numbering names;
    profile *profiles; /* by the number of the name */
    size_t capacity;
} batsim_file;

static const char *keep_scalar(batsim_file *file) {
    vr_json *json = &file->json;
    return vr_json_null(json) ? NULL
                              : vr_json_keep(json, &file->builder->scratch, vr_json_scalar(json));
}

/* Reads an object's members of those keys, as text. */
static void read_members(batsim_file *file, const char *const *keys, unsigned required,
                         const char **values) {
    vr_json_shape shape = {keys, .required = required};
    vr_json_enter(&file->json, '{');
    for (int key = 0; vr_json_member(&file->json, &shape, &key);) {
        values[key] = keep_scalar(file);
        if (!values[key] && required >> key & 1)
            vr_json_fail(&file->json, "\"%s\" is null", keys[key]);
    }
}

static void read_profiles(batsim_file *file) {
    static const char *const keys[] = {"type", "delay", NULL};
    vr_json *json = &file->json;
    vr_json_enter(json, '{');
    for (const char *name = vr_json_key(json); name; name = vr_json_key(json)) {
        const size_t next = file->names.index.count;
        name = vr_json_keep(json, &file->builder->scratch, name);
        const int number = vr_grow(&file->profiles, &file->capacity, next, sizeof(profile))
                               ? vr_number_of(&file->names, name)
                               : -1;
        if (number < 0) {
            vr_json_out_of_memory(json);
            return;
        }
        if ((size_t)number < next)
            vr_json_fail(json, "the profile '%.60s' is repeated", name);
        const char *values[2] = {0};
        const int line = json->at.line;
        read_members(file, keys, 1, values);
        file->profiles[number] = (profile){values[0], values[1], line};
    }
}

static bool set_length(batsim_file *file, int job, const char *name) {
    vr_builder *builder = file->builder;
    const int number = vr_name_find(&file->names.index, file->names.texts, name);
    if (number < 0)
        return vr_builder_fail(builder, builder->lines[job],
                               "job '%.100s' has the unknown profile '%.60s'", builder->names[job],
                               name);
    const profile *found = &file->profiles[number];
    if (!vr_is_one_of(found->type, (const char *const[]){"delay", "DelayProfile", NULL}))
        return vr_builder_fail(builder, found->line,
                               "Batsim's profile '%.60s' is of the type '%.40s'; only the type "
                               "'delay' is read",
                               name, found->type);
    return found->delay
               ? vr_builder_parse(builder, job, LENGTH, found->delay, found->line)
               : vr_builder_fail(builder, found->line, "the profile '%.60s' has no delay", name);
}

static bool read_job(batsim_file *file) {
    enum { ID, SUBTIME, RES, PROFILE, WALLTIME, KEYS };
    static const char *const keys[] = {"id", "subtime", "res", "profile", "walltime", NULL};
    vr_builder *builder = file->builder;
    const int line = file->json.at.line;
    const int job = builder->count;
    const char *values[KEYS] = {0};
    read_members(file, keys, (1U << WALLTIME) - 1, values);
    return !file->json.failed && vr_builder_add(builder, values[ID], line) &&
           vr_builder_parse(builder, job, ARRIVAL, values[SUBTIME], line) &&
           vr_builder_parse(builder, job, WIDTH, values[RES], line) &&
           (!values[WALLTIME] || *values[WALLTIME] == '-' ||
            vr_builder_parse(builder, job, REQUESTED, values[WALLTIME], line)) &&
           set_length(file, job, values[PROFILE]);
}

static void read_file(batsim_file *file) {
    enum { JOBS, PROFILES, RESOURCES };
    static const char *const keys[] = {"jobs", "profiles", "nb_res", NULL};
    vr_json *json = &file->json;
    vr_json_shape shape = {keys, .required = 1U << JOBS | 1U << PROFILES};
    vr_json_position jobs = json->at;
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);) {
        if (key == PROFILES) {
            read_profiles(file);
        } else if (key == JOBS) {
            jobs = json->at;
            vr_json_skip(json);
        } else if (!vr_workload_note(file->builder->workload, "it is meant for %d processors",
                                     vr_json_integer(json, 0, INT32_MAX))) {
            vr_json_out_of_memory(json);
        }
    }
    vr_json_end(json);
    json->at = jobs;
    for (vr_json_enter(json, '['); vr_json_item(json);)
        json->failed = !read_job(file);
}

bool vr_read_batsim(vr_builder *builder) {
    batsim_file file = {builder, .json = vr_json_start(builder->text, builder->error)};
    builder->workload->format = "Batsim's JSON";
    builder->is_log = true;
    file.json.failed = !vr_builder_add_column(builder, "arrival", "subtime") ||
                       !vr_builder_add_column(builder, "length", "delay") ||
                       !vr_builder_add_column(builder, "width", "res") ||
                       !vr_builder_add_column(builder, "requested", "walltime");
    read_file(&file);
    vr_numbering_clear(&file.names);
    free(file.profiles);
    return vr_json_finish(&file.json) && vr_builder_fill_requests(builder, REQUESTED, LENGTH);
}
