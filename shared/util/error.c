#include "shared/util/error.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

bool(vr_fail)(vr_error *error, vr_status status, const char *format, ...) {
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error->status = status;
    memcpy(error->message, message, strlen(message) + 1);
    return false;
}

bool(vr_out_of_memory)(vr_error *error) {
    return vr_fail(error, VR_SYSTEM, "out of memory");
}

bool vr_is_out_of_memory(const vr_error *error) {
    return error->status == VR_SYSTEM && strstr(error->message, "out of memory");
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Levenshtein's, ignoring case. Both words are shorter than LONGEST_WORD. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t width = strlen(b);
    size_t row[LONGEST_WORD] = {0};
    for (size_t j = 0; j <= width; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= width; j++) {
            const bool same = tolower((unsigned char)*a) == tolower((unsigned char)b[j - 1]);
            const size_t best = least(diagonal + (same ? 0 : 1), least(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[width];
}

void vr_speller_offer(vr_speller *speller, const char *word) {
    const size_t typed = strlen(speller->typed);
    if (typed >= LONGEST_WORD || strlen(word) >= LONGEST_WORD)
        return;
    const size_t distance = edit_distance(speller->typed, word);
    const bool near = distance <= 1 + typed / 3 || (typed >= 3 && strstr(word, speller->typed));
    if (near && (!speller->text[0] || distance < speller->distance)) {
        speller->distance = distance;
        snprintf(speller->text, sizeof speller->text, "; did you mean '%s'?", word);
    }
}

const char *vr_suggestion(const vr_speller *speller) {
    return speller->text;
}
