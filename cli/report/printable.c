#include "cli/report/printable.h"

#include "shared/util/text.h"

void cli_make_printable(char *text, bool one_line) {
    while (*text) {
        const size_t length = vr_control_length(text) ? 0 : vr_utf8_length(text);
        if (length == 0 && (*text != '\n' || one_line))
            *text = *text == '\t' ? ' ' : '?';
        text += length ? length : 1;
    }
}
