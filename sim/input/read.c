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

/* Words are short, and the library's scans take longer to set up than these loops to run. */
char *vr_next_word(char **line) {
    char *word = *line;
    while (word && (*word == ' ' || *word == '\t'))
        word++;
    if (!word || !*word)
        return NULL;
    char *end = word;
    while (*end && *end != ' ' && *end != '\t')
        end++;
    *line = *end ? end + 1 : NULL;
    *end = '\0';
    return word;
}

bool vr_is_one_of(const char *word, const char *const *words) {
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

int vr_count_words(const char *line) {
    int count = 0;
    for (line += strspn(line, " \t"); *line && *line != '\n'; line += strspn(line, " \t"), count++)
        line += strcspn(line, " \t\n");
    return count;
}

int vr_count_numbers(const char *line) {
    int count = 0;
    for (line += strspn(line, " \t"); !isalpha((unsigned char)*line); count++) {
        const size_t length = strspn(line, "0123456789+-.eE");
        if (length == 0 || !strchr(" \t\n#", line[length]))
            break;
        line += length + strspn(line + length, " \t");
    }
    return count;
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

/* Some archives put a row of headings above the jobs. With tabs, that is a table like any other. */
static bool is_swf(const char *line, const char *second) {
    return vr_count_numbers(line) >= VR_SWF_FIELDS ||
           (vr_count_numbers(second) >= VR_SWF_FIELDS && line[strcspn(line, "\t\n")] != '\t');
}

static vr_format *format_by_content(const char *text) {
    const char *line = first_line(text);
    const char *second = first_line(strchrnul(line, '\n'));
    if (*line == '{' || (*line == '[' && strchr("{[\"]", line[1 + strspn(line + 1, " \t\n")])))
        return vr_read_wfcommons;
    if (strncmp(line, "/*", 2) == 0 || starts_with_word(line, "digraph") ||
        ((starts_with_word(line, "strict") || starts_with_word(line, "graph")) &&
         strchr(line, '{')))
        return vr_read_dot;
    if (is_swf(line, second))
        return vr_read_swf;
    return vr_count_numbers(line) == 1 && vr_count_numbers(second) >= 3 ? vr_read_stg : NULL;
}

static bool has_extension(const char *name, const char *extension) {
    size_t length = strlen(name);
    if (length > 3 && strcasecmp(name + length - 3, ".gz") == 0)
        length -= 3;
    const size_t size = strlen(extension);
    return length >= size && strncasecmp(name + length - size, extension, size) == 0;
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
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (has_extension(name, known[i].extension))
            return known[i].format;
    return vr_read_csv;
}

/* Whether the mark is in the first two kilobytes. */
static bool opens_with(const vr_text *text, const char *mark) {
    return memmem(text->bytes, text->size < 2048 ? text->size : 2048, mark, strlen(mark));
}

/* The name of a format that is not read, or NULL. Any of these would pass for a list of keys. */
static const char *foreign_format(const vr_text *text) {
    static const char *const known[][3] = {
        /* extension, start, name */
        {".yml", "pegasus:", "YAML"},
        {".yaml", "---\n", "YAML"},
        {".tgff", "@HYPERPERIOD", "TGFF"},
        {".gml", "graph [", "GML"},
        {".gwf", NULL, "the Grid Workloads Format"},
        {".sm", "****************", "PSPLIB's format"},
    };
    const char *line = first_line(text->bytes);
    if (*line == '<' &&
        (line[1] == '?' || line[1] == '!' || opens_with(text, "</") || opens_with(text, "/>")))
        return opens_with(text, "<adag")      ? "Pegasus's DAX (XML)"
               : opens_with(text, "<graphml") ? "GraphML (XML)"
               : opens_with(text, "<html")    ? "HTML"
                                              : "XML";
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (has_extension(text->name, known[i][0]) ||
            (known[i][1] && strncmp(line, known[i][1], strlen(known[i][1])) == 0))
            return known[i][2];
    return NULL;
}

static vr_format *find_format(const vr_text *text, vr_error *error) {
    const char *foreign = foreign_format(text);
    vr_format *format = foreign ? NULL : format_by_content(text->bytes);
    if (foreign)
        vr_fail_at(error, text->name, 0,
                   "this is %s, which is not read; convert it to CSV, SWF, WfFormat, STG or DOT",
                   foreign);
    else if (!text->bytes[strspn(text->bytes, " \t\n")])
        vr_fail_at(error, text->name, 0, "it is empty");
    else
        format = format ? format : format_by_name(text->name);
    return format;
}

static bool check_wishes(const vr_builder *builder) {
    for (int i = 0; i < builder->reading.column_count; i++) {
        const vr_wish wish = vr_builder_wish(builder, i);
        if (!*wish.name || !*wish.heading)
            return vr_fail(builder->error, VR_BAD_INPUT,
                           "--column takes NAME=HEADER, as in length=Runtime, not '%.60s'",
                           builder->reading.columns[i]);
        if (vr_builder_wanted(builder, wish.name) != wish.heading)
            return vr_fail(builder->error, VR_BAD_INPUT, "--column gives %s twice", wish.name);
    }
    return true;
}

static bool check_lengths(const vr_builder *builder) {
    const int column = vr_builder_find_column(builder, "length");
    const char *why_not = column == VR_NO_COLUMN ? NULL : builder->columns[column].values.why_not;
    return !why_not || vr_fail(builder->error, VR_BAD_INPUT, "%s", why_not);
}

vr_workload *vr_workload_parse_as(vr_text *text, vr_format *format, const vr_reading *reading,
                                  vr_error *error) {
    format = format ? format : find_format(text, error);
    if (!format)
        return NULL;
    vr_builder builder;
    const bool ok = vr_builder_start(&builder, text, reading, error) && check_wishes(&builder) &&
                    format(&builder) && (reading || check_lengths(&builder));
    vr_workload *workload = ok ? vr_builder_finish(&builder) : NULL;
    vr_builder_clear(&builder);
    if (!workload && error->status == VR_SYSTEM)
        vr_fail(error, VR_SYSTEM, "%s: %s", text->name, error->message);
    return workload;
}

vr_workload *vr_workload_parse(vr_text *text, vr_error *error) {
    return vr_workload_parse_as(text, NULL, NULL, error);
}

vr_workload *vr_workload_read_with(const char *path, const vr_reading *reading, vr_error *error) {
    vr_text text;
    if (!vr_text_read_unchecked(&text, path, error))
        return NULL;
    vr_workload *workload = vr_workload_parse_as(&text, NULL, reading, error);
    vr_text_clear(&text);
    return workload;
}

vr_workload *vr_workload_read(const char *path, vr_error *error) {
    return vr_workload_read_with(path, NULL, error);
}
