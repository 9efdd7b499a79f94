#include "shared/trace/trace_format.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 255, MOST_ROWS = 10000, MOST_STEPS = 100000000 };

// clang-format off
typedef enum trace_key {
    FORMAT, VERSION, MODEL, DIGEST, PATH, QUERY, SETTINGS, ASSUMPTIONS, CONDITIONS, AGAINST, STEPS,
    FROM_ANY_STATE, VIEWS, WORKLOAD, ENTRIES, REMARKS, CYCLE,
} trace_key;
static const char *const trace_keys[] = {
    "format", "version", "model", "digest", "path", "query", "settings", "assumptions",
    "conditions", "against", "steps", "from_any_state", "views", "workload", "entries", "remarks",
    "cycle", NULL,
};
// clang-format on

static const char *read_optional(vr_json *json, vr_arena *arena) {
    return vr_json_null(json) ? NULL : vr_trace_string(json, arena);
}

static int read_word(vr_json *json, const char *const *words, const char *what) {
    const char *word = vr_json_string(json);
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    vr_json_fail(json, "'%.60s' is not a %s", word, what);
    return 0;
}

static int read_index(vr_json *json, int most) {
    return vr_json_null(json) ? VR_NONE : vr_json_integer(json, 0, most);
}

/* Enters the array or object that comes next. Returns room for its rows and a zeroed one. */
static void *begin_table(vr_json *json, char bracket, vr_arena *arena, size_t size) {
    const vr_json_position start = json->at;
    const size_t count = vr_json_skip(json);
    json->at = start;
    vr_json_enter(json, bracket);
    if (count > MOST_ROWS)
        vr_json_fail(json, "this list has more than %d items", MOST_ROWS);
    return vr_json_array(json, arena, count + 1, size);
}

static const char **read_strings(vr_json *json, vr_arena *arena, int *count) {
    const char **strings = begin_table(json, '[', arena, sizeof *strings);
    while (vr_json_item(json))
        strings[(*count)++] = vr_trace_string(json, arena);
    return strings;
}

static void read_settings(vr_json *json, vr_trace *trace) {
    trace->settings = begin_table(json, '{', &trace->arena, sizeof(vr_named_text));
    for (const char *name = vr_json_key(json); name; name = vr_json_key(json)) {
        if (!vr_is_printable(name))
            vr_json_fail(json, "'%.60s' is not a parameter's name", name);
        for (int i = 0; i < trace->setting_count; i++)
            if (strcmp(trace->settings[i].name, name) == 0)
                vr_json_fail(json, "the setting '%.60s' is repeated", name);
        vr_named_text *setting = &trace->settings[trace->setting_count++];
        setting->name = vr_json_keep(json, &trace->arena, name);
        setting->text = vr_trace_string(json, &trace->arena);
    }
}

static void read_view(vr_json *json, vr_arena *arena, vr_view *view) {
    enum { KIND, TITLE };
    static const char *const keys[] = {"kind",    "title",   "series", "time",
                                       "x_label", "y_label", "legend", NULL};
    const char **const texts[] = {NULL,           &view->title,   &view->series, &view->time,
                                  &view->x_label, &view->y_label, &view->legend};
    vr_json_shape shape = {keys, .required = 1U << KIND | 1U << TITLE, .strict = true};
    vr_json_enter(json, '{');
    for (int key = 0; vr_json_member(json, &shape, &key);)
        if (key == KIND)
            view->kind = (vr_view_kind)read_word(json, vr_trace_view_kinds, "kind of view");
        else
            *texts[key] = vr_trace_string(json, arena);
}

static void read_views(vr_json *json, vr_trace *trace) {
    trace->views = begin_table(json, '[', &trace->arena, sizeof(vr_view));
    for (size_t i = 0; vr_json_item(json); i++)
        read_view(json, &trace->arena, &trace->views[i]);
}

static vr_place read_place(vr_json *json, char name[LONGEST_NAME + 1]) {
    vr_place place = vr_place_at(VR_CHOICE, VR_SIDE_WORKLOAD, VR_NONE, name, VR_NONE);
    place.role = (vr_role)read_word(vr_trace_cell(json), vr_trace_roles, "role");
    place.side = (vr_side)read_word(vr_trace_cell(json), vr_trace_sides, "side");
    place.step = read_index(vr_trace_cell(json), MOST_STEPS);
    const char *text = vr_json_string(vr_trace_cell(json));
    if (snprintf(name, LONGEST_NAME + 1, "%s", text) > LONGEST_NAME || !*name ||
        !vr_is_printable(name))
        vr_json_fail(json, "'%.60s' is not a value's name", text);
    vr_json_enter(vr_trace_cell(json), '[');
    for (int i = 0; vr_json_item(json); i++)
        if (i < VR_MAX_INDICES)
            place.index[i] = read_index(json, INT_MAX);
        else
            vr_json_fail(json, "a value has at most %d indices", VR_MAX_INDICES);
    return place;
}

static void read_entries(vr_json *json, vr_record *record) {
    mpq_t value;
    mpq_init(value);
    for (vr_json_enter(json, '['); vr_json_item(json);) {
        char name[LONGEST_NAME + 1];
        vr_json_enter(json, '[');
        const vr_place place = read_place(json, name);
        vr_trace_number(vr_trace_cell(json), value);
        vr_trace_end_row(json);
        const size_t before = record->count;
        char text[VR_PLACE_TEXT];
        if (!json->failed && !vr_record_put(record, &place, value))
            vr_json_out_of_memory(json);
        else if (record->count == before)
            vr_json_fail(json, "a second value for %s", vr_place_text(text, &place, true));
    }
    mpq_clear(value);
}

static void read_remarks(vr_json *json, vr_record *record) {
    vr_arena scratch = {0};
    for (vr_json_enter(json, '['); vr_json_item(json); vr_arena_reset(&scratch)) {
        vr_json_enter(json, '[');
        const vr_side side = (vr_side)read_word(vr_trace_cell(json), vr_trace_sides, "side");
        const int step = read_index(vr_trace_cell(json), MOST_STEPS);
        if (!vr_record_remark(record, side, step, vr_trace_string(vr_trace_cell(json), &scratch)))
            vr_json_out_of_memory(json);
        vr_trace_end_row(json);
    }
    vr_arena_free(&scratch);
}

static void read_workload(vr_json *json, vr_trace *trace) {
    if (vr_json_null(json))
        return;
    trace->workload = calloc(1, sizeof *trace->workload);
    if (trace->workload)
        vr_trace_read_workload(json, trace->workload);
    else
        vr_json_out_of_memory(json);
}

/* Looks ahead for the format and version, because a newer one may change all the rest. */
static void check_version(vr_json *json) {
    static const char *const keys[] = {"format", "version", NULL};
    vr_json_shape shape = {.keys = keys};
    const vr_json_position start = json->at;
    bool is_trace = false;
    int version = 0;
    if (vr_json_peek(json) == '{') {
        vr_json_enter(json, '{');
        for (int key = 0;
             shape.seen != (1U << FORMAT | 1U << VERSION) && vr_json_member(json, &shape, &key);)
            if (key == FORMAT)
                is_trace = strcmp(vr_json_scalar(json), VR_TRACE_FORMAT) == 0;
            else
                version = vr_json_integer(json, 1, INT_MAX);
    }
    json->at = start;
    if (!is_trace)
        vr_json_fail(json, "this is not a Virelay trace; `--trace FILE` writes one");
    if (version > VR_TRACE_VERSION)
        vr_json_fail(
            json,
            "this trace has version %d and needs a newer Virelay; this one reads up to version %d",
            version, VR_TRACE_VERSION);
}

static void read_member(vr_json *json, vr_trace *trace, trace_key key) {
    vr_arena *arena = &trace->arena;
    switch (key) {
    case FORMAT:
    case VERSION:
        vr_json_skip(json);
        break;
    case MODEL:
        trace->model = vr_trace_string(json, arena);
        break;
    case DIGEST:
        trace->digest = vr_trace_string(json, arena);
        break;
    case PATH:
        trace->path = read_optional(json, arena);
        break;
    case QUERY:
        trace->query = read_optional(json, arena);
        break;
    case SETTINGS:
        read_settings(json, trace);
        break;
    case ASSUMPTIONS:
        trace->assumptions = read_strings(json, arena, &trace->assumption_count);
        break;
    case CONDITIONS:
        trace->conditions = read_strings(json, arena, &trace->condition_count);
        break;
    case AGAINST:
        trace->against = read_optional(json, arena);
        break;
    case STEPS:
        trace->steps = vr_json_integer(json, VR_NO_STEPS, MOST_STEPS);
        break;
    case CYCLE:
        trace->cycle = vr_json_integer(json, 0, MOST_STEPS);
        break;
    case FROM_ANY_STATE:
        trace->from_any_state = vr_json_boolean(json);
        break;
    case VIEWS:
        read_views(json, trace);
        break;
    case WORKLOAD:
        read_workload(json, trace);
        break;
    case ENTRIES:
        read_entries(json, &trace->record);
        break;
    case REMARKS:
        read_remarks(json, &trace->record);
        break;
    }
}

vr_trace *vr_trace_parse(const vr_text *text, vr_error *error) {
    vr_trace *trace = calloc(1, sizeof *trace);
    if (!trace) {
        vr_out_of_memory(error);
        return NULL;
    }
    vr_json json = vr_json_start(text, error);
    check_version(&json);
    vr_json_shape shape = {trace_keys, .required = ~(1U << CYCLE), .strict = true};
    vr_json_enter(&json, '{');
    for (int key = 0; vr_json_member(&json, &shape, &key);)
        read_member(&json, trace, (trace_key)key);
    vr_json_end(&json);
    if (vr_json_finish(&json))
        return trace;
    if (error->status == VR_SYSTEM)
        vr_fail(error, VR_SYSTEM, "%s: %s", text->name, error->message);
    vr_trace_free(trace);
    return NULL;
}

vr_trace *vr_trace_read(const char *path, vr_error *error) {
    vr_text text;
    if (!vr_text_read(&text, path, error))
        return NULL;
    vr_trace *trace = vr_trace_parse(&text, error);
    vr_text_clear(&text);
    return trace;
}
