/* Comma-separated values, as people and spreadsheets save them. See docs/inputs.md. */
#ifndef VR_SHARED_UTIL_CSV_H
#define VR_SHARED_UTIL_CSV_H

#include "shared/util/bignum.h"
#include "shared/util/text.h"

enum { VR_MAX_FIELDS = 16384 };

/* A reader and its current row:
 *
 *     vr_csv csv = vr_csv_start(&text);
 *     while (vr_csv_next(&csv, error)) ...
 *     bool ok = !csv.failed;
 *     vr_csv_clear(&csv); */
typedef struct vr_csv {
    const char *name; /* of the file */
    int line;         /* on which the row begins */
    char **fields;    /* unquoted and trimmed; they live as long as the text */
    int count;        /* without the empty fields that end the row */
    bool failed;
    bool keep_comments; /* set it to be given the rows that begin with # */
    char separator; /* a comma, a semicolon, a tab or a bar; set it to a space for runs of them */

    char *cursor;
    int cursor_line;
    size_t capacity;
    bool decimal_points, decimal_commas; /* whether some field surely has one */

    bool keep_quotes; /* set it for a file whose writer never quotes a field */
    int full_count;   /* with the empty fields that end the row */
    int comments;     /* the lines so far that began with # */
} vr_csv;

/* The commonest separator outside quotes on the line that begins there, or NUL. */
char vr_csv_separator(const char *line);

/* Finds the separator. Reading overwrites the text. */
vr_csv vr_csv_start(vr_text *text);
/* Moves to the next row that is neither blank nor a comment. False at the end, or with `failed`. */
bool vr_csv_next(vr_csv *csv, vr_error *error);
void vr_csv_clear(vr_csv *csv);

/* Moves to the header of one of our own files, past any title rows, and gives the column named
 * `format`, such as "virelay-sweep-1". Another version of that format is refused. */
bool vr_csv_find_header(vr_csv *csv, const char *format, int *column, vr_error *error);

/* A field of the current row; "" for a column that is negative or past its end. */
const char *vr_csv_field(const vr_csv *csv, int column);

/* Reads one of the file's fields as an exact number, which may have a decimal comma. What could
 * mean two things (1,234) or was mangled (3/2 into a date) is refused with the cause. The message
 * quotes the field; the caller adds where, with vr_fail_at. */
bool vr_csv_number(const vr_csv *csv, const char *field, mpq_ptr value, vr_error *error);

/* Writes a field, and then `end`: a comma or a line end. Text that would be taken for a formula or
 * a comment gets a leading apostrophe, which vr_csv_next removes. Numbers stay as they are. */
void vr_csv_put(FILE *stream, const char *field, char end);

#endif
