#include "shared/util/json.h"

#include <jansson.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

vr_json vr_json_start(const vr_text *text, vr_error *error) {
    return (vr_json){.text = text, .error = error, .at = {.next = text->bytes, .line = 1}};
}

bool vr_json_finish(vr_json *json) {
    free(json->scratch);
    json->scratch = NULL;
    json->capacity = 0;
    return !json->failed;
}

bool vr_json_fail(vr_json *json, const char *format, ...) {
    if (json->failed)
        return false;
    json->failed = true;
    char cause[sizeof json->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return vr_fail_at(json->error, json->text->name, json->at.line, "%s", cause);
}

void vr_json_out_of_memory(vr_json *json) {
    if (!json->failed)
        vr_out_of_memory(json->error);
    json->failed = true;
}

void *vr_json_array(vr_json *json, vr_arena *arena, size_t count, size_t size) {
    void *memory = json->failed ? NULL : vr_arena_alloc(arena, count, size);
    if (!memory)
        vr_json_out_of_memory(json);
    return memory;
}

const char *vr_json_keep(vr_json *json, vr_arena *arena, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = vr_json_array(json, arena, size, 1);
    return copy ? memcpy(copy, text, size) : "";
}

char vr_json_peek(vr_json *json) {
    if (json->failed)
        return '\0';
    vr_json_position *at = &json->at;
    for (; *at->next == ' ' || *at->next == '\n' || *at->next == '\t'; at->next++)
        at->line += *at->next == '\n';
    return *at->next;
}

static bool expected(vr_json *json, const char *what) {
    if (!vr_json_peek(json))
        return vr_json_fail(json, "the JSON is cut short: expected %s", what);
    const size_t length = strcspn(json->at.next, "\n");
    return vr_json_fail(json, "expected %s, not '%.*s'", what, length < 24 ? (int)length : 24,
                        json->at.next);
}

static bool take(vr_json *json, char mark) {
    if (vr_json_peek(json) != mark)
        return false;
    json->at.next++;
    json->at.first = mark == '{' || mark == '[';
    return true;
}

void vr_json_end(vr_json *json) {
    if (vr_json_peek(json))
        expected(json, "the end of the file");
}

void vr_json_enter(vr_json *json, char bracket) {
    if (!take(json, bracket))
        expected(json, bracket == '{' ? "an object" : "an array");
}

static bool has_more(vr_json *json, char closing) {
    if (json->failed || take(json, closing))
        return false;
    const bool first = json->at.first;
    json->at.first = false;
    if (!first && !take(json, ','))
        return expected(json, closing == '}' ? "',' or '}'" : "',' or ']'");
    vr_json_peek(json); /* so that the line is the item's */
    return true;
}

bool vr_json_item(vr_json *json) {
    return has_more(json, ']');
}

const char *vr_json_key(vr_json *json) {
    if (!has_more(json, '}'))
        return NULL;
    const char *key = vr_json_string(json);
    if (!take(json, ':'))
        expected(json, "':'");
    return json->failed ? NULL : key;
}

bool vr_json_member(vr_json *json, vr_json_shape *shape, int *key) {
    for (const char *name = vr_json_key(json); name; name = vr_json_key(json)) {
        for (*key = 0; shape->keys[*key]; ++*key) {
            if (strcmp(shape->keys[*key], name) != 0)
                continue;
            if (shape->seen & 1U << *key)
                return vr_json_fail(json, "the key \"%s\" is repeated", name);
            shape->seen |= 1U << *key;
            return true;
        }
        if (shape->strict)
            return vr_json_fail(json, "unknown key \"%.60s\"", name);
        vr_json_skip(json);
    }
    for (int i = 0; shape->keys[i]; i++)
        if (shape->required & ~shape->seen & 1U << i)
            return vr_json_fail(json, "the key \"%s\" is missing", shape->keys[i]);
    return false;
}

/* Has Jansson read a value that begins with one of `starts`, none of which is a bracket. */
static json_t *decode(vr_json *json, const char *starts, const char *what, size_t flags) {
    const char first = vr_json_peek(json);
    if (!first || !strchr(starts, first)) {
        expected(json, what);
        return NULL;
    }
    const size_t left = json->text->size - (size_t)(json->at.next - json->text->bytes);
    json_error_t problem;
    json_t *value =
        json_loadb(json->at.next, left, flags | JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &problem);
    if (value)
        json->at.next += problem.position;
    else if (!problem.text[0])
        vr_json_out_of_memory(json);
    else
        vr_json_fail(json, "bad JSON: %s", problem.text);
    return value;
}

static const char *remember(vr_json *json, const char *text, size_t length) {
    if (!vr_grow(&json->scratch, &json->capacity, length, 1))
        vr_json_out_of_memory(json);
    if (json->failed)
        return "";
    memcpy(json->scratch, text, length);
    json->scratch[length] = '\0';
    return json->scratch;
}

/* How many bytes at the start of the text stand for themselves within quotes. */
static size_t plain_length(const char *text) {
    size_t length = 0;
    while ((unsigned char)text[length] >= ' ' && text[length] != '"' && text[length] != '\\')
        length++;
    return length;
}

const char *vr_json_string(vr_json *json) {
    if (vr_json_peek(json) == '"') {
        const char *text = json->at.next + 1;
        const size_t length = plain_length(text);
        if (text[length] == '"') {
            json->at.next = text + length + 1;
            return remember(json, text, length);
        }
    }
    json_t *value = decode(json, "\"", "a string", 0);
    const char *text = remember(json, json_string_value(value), json_string_length(value));
    json_decref(value);
    return text;
}

const char *vr_json_scalar(vr_json *json) {
    if (vr_json_peek(json) == '"')
        return vr_json_string(json);
    const char *digits = json->at.next;
    json_decref(decode(json, "-0123456789", "a number or a string", JSON_DECODE_INT_AS_REAL));
    return remember(json, digits, (size_t)(json->at.next - digits));
}

int vr_json_integer(vr_json *json, int least, int most) {
    json_t *value = decode(json, "-0123456789", "a whole number", JSON_DECODE_INT_AS_REAL);
    const double whole = json_real_value(value); /* some formatters write 1 as 1.0 */
    if (whole != floor(whole) || whole < least || whole > most)
        vr_json_fail(json, "expected a whole number from %d to %d", least, most);
    json_decref(value);
    return json->failed ? least : (int)whole;
}

bool vr_json_boolean(vr_json *json) {
    return decode(json, "tf", "true or false", 0) == json_true();
}

bool vr_json_null(vr_json *json) {
    return vr_json_peek(json) == 'n' && decode(json, "n", "null", 0);
}

static size_t skip_within(vr_json *json, int depth) {
    size_t count = 0;
    if (depth > VR_MAX_NESTING)
        vr_json_fail(json, "the JSON is nested more than %d deep", VR_MAX_NESTING);
    else if (take(json, '['))
        for (; vr_json_item(json); count++)
            skip_within(json, depth + 1);
    else if (take(json, '{'))
        for (; vr_json_key(json); count++)
            skip_within(json, depth + 1);
    else if (vr_json_peek(json) == '"')
        vr_json_string(json);
    else
        json_decref(decode(json, "-0123456789tfn", "a value", JSON_DECODE_INT_AS_REAL));
    return count;
}

size_t vr_json_skip(vr_json *json) {
    return skip_within(json, 0);
}

bool vr_json_put(FILE *stream, const char *text, vr_error *error) {
    if (!text || (!text[plain_length(text)] && vr_is_printable(text))) {
        fprintf(stream, text ? "\"%s\"" : "%s", text ? text : "null");
        return true;
    }
    char *valid = strdup(text);
    for (char *next = valid; next && *next; next += vr_utf8_length(next))
        if (!vr_utf8_length(next))
            *next = '?';
    json_t *value = json_string(valid);
    const bool ok = value && json_dumpf(value, stream, JSON_ENCODE_ANY) == 0;
    json_decref(value);
    free(valid);
    return ok || vr_out_of_memory(error);
}
