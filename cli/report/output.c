#include "cli/report/output.h"

#include "cli/report/progress.h"
#include "shared/util/rational.h"
#include "shared/util/text.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* The errno of the first output that was lost, or 0. */
static int lost_output;

static void note_loss(int cause) {
    if (!lost_output)
        lost_output = cause;
}

int cli_text_width(const char *text) {
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

/* NULL when memory runs out. */
__attribute__((format(printf, 1, 0))) static char *printable(const char *format,
                                                             va_list arguments) {
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0) {
        note_loss(ENOMEM);
        return NULL;
    }
    cli_make_printable(text, false);
    return text;
}

static void put(const char *text) {
    if (text && fputs(text, stdout) == EOF)
        note_loss(errno);
}

void cli_print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = printable(format, arguments);
    va_end(arguments);
    cli_progress_clear();
    put(text);
    free(text);
}

void cli_warn(const char *format, ...) {
    /* On the stack, since the message may be that memory ran out. */
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cli_make_printable(text, false);
    cli_progress_clear();
    if (fflush(stdout) == EOF)
        note_loss(errno);
    fprintf(stderr, "virelay: %s\n", text);
}

void cli_print_wrapped(int column, int indent, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = printable(format, arguments);
    va_end(arguments);
    char *rest = NULL;
    bool first = true;
    for (char *word = text ? strtok_r(text, " ", &rest) : NULL; word; first = false) {
        if (!first && column + 1 + cli_text_width(word) > CLI_PAGE_WIDTH) {
            cli_print("\n%*s", indent, "");
            column = indent;
        } else if (!first) {
            put(" ");
            column++;
        }
        cli_print("%s", word);
        column += cli_text_width(word);
        word = strtok_r(NULL, " ", &rest);
    }
    put("\n");
    free(text);
}

cli_exit cli_fail(const vr_error *error) {
    cli_warn("%s%s", error->status == VR_INTERNAL ? "internal error: " : "", error->message);
    switch (error->status) {
    case VR_BAD_INPUT:
    case VR_MODEL_FAULT:
    case VR_SYSTEM:
        return CLI_BAD_INPUT;
    case VR_MISMATCH:
        return CLI_VIOLATED;
    case VR_REJECTED:
        return CLI_VACUOUS;
    case VR_INTERRUPTED:
        return CLI_INTERRUPTED;
    case VR_OK:
    case VR_INTERNAL:
        break;
    }
    return CLI_INTERNAL;
}

void cli_print_json(json_t *object) {
    char *text = object ? json_dumps(object, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) : NULL;
    json_decref(object);
    if (!text) {
        note_loss(ENOMEM);
        return;
    }
    cli_progress_clear();
    put(text);
    put("\n");
    free(text);
}

json_t *cli_json_text(const char *text) {
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    char *mended = string ? NULL : strdup(text);
    if (mended) {
        cli_make_printable(mended, false);
        string = json_string(mended);
        free(mended);
    }
    return string;
}

json_t *cli_json_rational(mpq_srcptr value) {
    char *text = vr_rational_text(value);
    json_t *string = json_string(text);
    free(text);
    return string;
}

json_t *cli_json_real(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

cli_exit cli_finish(cli_exit status) {
    cli_progress_clear();
    if (fflush(stdout) == EOF)
        note_loss(errno);
    if (ferror(stdout))
        note_loss(EIO);
    if (!lost_output)
        return status;
    /* A reader that has seen enough, such as `head`, needs no message. */
    if (lost_output != EPIPE && lost_output != EINTR)
        cli_warn("cannot write the output: %s", strerror(lost_output));
    return status == CLI_INTERRUPTED || status == CLI_INTERNAL ? status : CLI_BAD_INPUT;
}
