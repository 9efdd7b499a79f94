#include "sim/input/dot.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* cgraph's lexer ends the process at a token of 16 KiB, and its parser has a fixed stack. */
enum { LONGEST_TOKEN = 16000, DEEPEST = 100 };

typedef struct scanner {
    vr_builder *builder;
    vr_dot_outline *outline;
    const char *name; /* the last one, anywhere */
    size_t name_length;
    int line, depth;
    bool in_attributes, after_arrow, joining;
    json_t *candidate; /* the line of the name just passed, unless that ended an edge */
} scanner;

static bool is_letter(char letter) {
    return isalnum((unsigned char)letter) || letter == '_' || letter == '.' || (letter & 0x80);
}

static const char *after_string(const char *text) {
    for (text++; *text && *text != '"'; text++)
        text += text[0] == '\\' && text[1];
    return *text ? text + 1 : NULL;
}

static const char *after_html(const char *text) {
    for (int depth = 0; *text; text++) {
        depth += (*text == '<') - (*text == '>');
        if (depth == 0)
            return text + 1;
    }
    return NULL;
}

/* NULL for a token that is never closed. */
static const char *after_token(const char *text) {
    if (*text == '"')
        return after_string(text);
    if (*text == '<')
        return after_html(text);
    if (*text == '#' || strncmp(text, "//", 2) == 0)
        return strchrnul(text, '\n');
    if (strncmp(text, "/*", 2) == 0) {
        const char *end = memmem(text + 2, strnlen(text + 2, LONGEST_TOKEN), "*/", 2);
        return end ? end + 2 : NULL;
    }
    if (!is_letter(*text))
        return text + 1;
    while (is_letter(*text))
        text++;
    return text;
}

static bool note_name(scanner *scan, const char *name, size_t length) {
    json_t *line = json_object_getn(scan->outline->lines, name, length);
    if (!line) {
        line = json_integer(scan->line);
        if (json_object_setn_new_nocheck(scan->outline->lines, name, length, line) != 0)
            return vr_out_of_memory(scan->builder->error);
    }
    scan->outline->memberships += scan->depth > 1 ? (size_t)scan->depth - 1 : 0;
    scan->candidate = scan->after_arrow ? NULL : line;
    scan->after_arrow = false;
    return true;
}

/* A name may be made of strings joined by `+`, so everything from its first piece counts. */
static bool note_attribute(scanner *scan, const char *token, size_t length) {
    if (*token == '=' && scan->name)
        return json_object_setn_new_nocheck(scan->outline->attributes, scan->name,
                                            scan->name_length, json_null()) == 0 ||
               vr_out_of_memory(scan->builder->error);
    if (*token == '"' || *token == '<' || is_letter(*token)) {
        scan->name = scan->joining && scan->name ? scan->name : token;
        scan->name_length = (size_t)(token + length - scan->name);
        scan->joining = false;
    }
    scan->joining = scan->joining || *token == '+';
    return true;
}

static bool note_token(scanner *scan, const char *token, size_t length) {
    if (!note_attribute(scan, token, length))
        return false;
    if (scan->in_attributes) {
        scan->in_attributes = *token != ']';
        return true;
    }
    if (*token == '"')
        return note_name(scan, token + 1, length - 2);
    if (is_letter(*token))
        return note_name(scan, token, length);
    if (*token == '[' && scan->candidate)
        json_integer_set(scan->candidate, scan->line);
    if (strchr("[>{};", *token)) {
        scan->candidate = NULL;
        scan->after_arrow = *token == '>';
        scan->in_attributes = *token == '[';
    }
    scan->outline->graphs += *token == '{' && scan->depth == 0;
    scan->depth += (*token == '{') - (*token == '}');
    if (scan->outline->depth < scan->depth)
        scan->outline->depth = scan->depth;
    return scan->depth <= DEEPEST ||
           vr_builder_fail(scan->builder, scan->line, "subgraphs are nested more than %d deep",
                           DEEPEST);
}

bool vr_dot_scan(vr_builder *builder, vr_dot_outline *outline) {
    scanner scan = {builder, outline, .line = 1};
    for (const char *token = builder->text->bytes; *token;) {
        const char *end = after_token(token);
        if (!end || end - token > LONGEST_TOKEN)
            return vr_builder_fail(builder, scan.line,
                                   "a name, string or comment does not end within %d bytes",
                                   LONGEST_TOKEN);
        /* Repeated edges count once anyway, and cgraph would search for them without a limit. */
        if (outline->graphs == 0 && end - token == 6 && strncasecmp(token, "strict", 6) == 0)
            memset(builder->text->bytes + (token - builder->text->bytes), ' ', 6);
        if (!note_token(&scan, token, (size_t)(end - token)))
            return false;
        scan.line += vr_count_lines(token, end);
        token = end;
    }
    return true;
}
