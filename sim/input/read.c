#include "sim/input/read.h"

#include "sim/input/formats.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

char *vr_next_line(vr_lines *lines) {
    while (lines->rest) {
        char *line = strsep(&lines->rest, "\n");
        lines->line++;
        line[strcspn(line, "#;\x1A")] = '\0'; /* DOS ends a file with Ctrl-Z */
        line = vr_trim(line);
        if (*line)
            return line;
    }
    return NULL;
}

char *vr_next_word(char **line) {
    if (!*line)
        return NULL;
    *line += strspn(*line, " \t");
    return **line ? strsep(line, " \t") : NULL;
}

static bool starts_with_word(const char *text, const char *word) {
    return strncasecmp(text, word, strlen(word)) == 0 && strchr(" \t\n{\"", text[strlen(word)]);
}

/* The first line that is neither blank nor a comment in any of the formats. */
static const char *first_line(const char *text) {
    for (;; text = strchrnul(text, '\n')) {
        text += strspn(text, " \t\n");
        if (*text != '#' && *text != ';' && strncmp(text, "//", 2) != 0)
            return text;
    }
}

/* How many numbers the line has, or 0 if it has anything else. */
static int count_numbers(const char *line) {
    int count = 0;
    for (; !strchr("\n#", *line); count++) {
        const size_t length = strspn(line, "0123456789+-.eE");
        if (length == 0 || isalpha((unsigned char)*line))
            return 0;
        line += length + strspn(line + length, " \t");
    }
    return count;
}

static vr_format *format_by_content(const char *text) {
    const char *line = first_line(text);
    if (*line == '{' || *line == '[')
        return vr_read_wfcommons;
    if (strncmp(line, "/*", 2) == 0 || starts_with_word(line, "digraph") ||
        ((starts_with_word(line, "strict") || starts_with_word(line, "graph")) &&
         strchr(line, '{')))
        return vr_read_dot;
    const int numbers = count_numbers(line);
    if (numbers >= VR_SWF_FIELDS)
        return vr_read_swf;
    return numbers == 1 ? vr_read_stg : NULL;
}

static vr_format *format_by_name(const char *name) {
    static const struct {
        const char *extension;
        vr_format *format;
    } known[] = {{".json", vr_read_wfcommons},
                 {".dot", vr_read_dot},
                 {".gv", vr_read_dot},
                 {".stg", vr_read_stg},
                 {".swf", vr_read_swf}};
    size_t length = strlen(name);
    if (length > 3 && strcasecmp(name + length - 3, ".gz") == 0)
        length -= 3;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        const size_t size = strlen(known[i].extension);
        if (length >= size && strncasecmp(name + length - size, known[i].extension, size) == 0)
            return known[i].format;
    }
    return vr_read_csv;
}

vr_workload *vr_workload_parse_as(vr_text *text, vr_format *format, vr_error *error) {
    vr_draft draft;
    vr_workload *workload =
        vr_draft_start(&draft, text, error) && format(&draft) ? vr_draft_finish(&draft) : NULL;
    vr_draft_clear(&draft);
    if (!workload && error->status == VR_SYSTEM)
        vr_fail(error, VR_SYSTEM, "%s: %s", text->name, error->message);
    return workload;
}

vr_workload *vr_workload_parse(vr_text *text, vr_error *error) {
    if (!text->bytes[strspn(text->bytes, " \t\n")]) {
        vr_fail_at(error, text->name, 0, "it is empty");
        return NULL;
    }
    vr_format *format = format_by_content(text->bytes);
    return vr_workload_parse_as(text, format ? format : format_by_name(text->name), error);
}

vr_workload *vr_workload_read(const char *path, vr_error *error) {
    vr_text text;
    if (!vr_text_read(&text, path, error))
        return NULL;
    vr_workload *workload = vr_workload_parse(&text, error);
    vr_text_clear(&text);
    return workload;
}
