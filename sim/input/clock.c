#include "sim/input/clock.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 3600, DAY = 86400, MOST_DIGITS = 9 };

/* Each of these moves the cursor past what it reads. */

static bool take(const char **cursor, const char *text) {
    const size_t length = strlen(text);
    const bool there = strncmp(*cursor, text, length) == 0;
    *cursor += there ? length : 0;
    return there;
}

static bool take_digits(const char **cursor, int least, int most, long *value) {
    int count = 0;
    for (*value = 0; count < most && isdigit((unsigned char)**cursor); count++)
        *value = 10 * *value + (*(*cursor)++ - '0');
    return count >= least;
}

static bool take_sixtieths(const char **cursor, long *value) {
    return take_digits(cursor, 2, 2, value) && *value < 60;
}

/* Sets the value to the whole seconds plus any fraction at the cursor. */
static void take_fraction(const char **cursor, long whole, mpq_ptr seconds) {
    mpq_set_si(seconds, whole, 1);
    if ((**cursor != '.' && **cursor != ',') || !isdigit((unsigned char)(*cursor)[1]))
        return;
    (*cursor)++;
    for (int i = 0; i < 2 * MOST_DIGITS && isdigit((unsigned char)**cursor); i++) {
        mpz_mul_ui(mpq_numref(seconds), mpq_numref(seconds), 10);
        mpz_add_ui(mpq_numref(seconds), mpq_numref(seconds), (unsigned long)(*(*cursor)++ - '0'));
        mpz_mul_ui(mpq_denref(seconds), mpq_denref(seconds), 10);
    }
    mpq_canonicalize(seconds);
}

bool vr_parse_duration(mpq_ptr seconds, const char *text, bool from_slurm) {
    long days = 0;
    long first = 0;
    long second = 0;
    long third = 0;
    if (!take_digits(&text, 1, MOST_DIGITS, &first))
        return false;
    const bool has_days = take(&text, "-") || take(&text, " days, ") || take(&text, " day, ") ||
                          take(&text, " days ") || take(&text, " day ");
    if (has_days) {
        days = first;
        if (!take_digits(&text, 1, 2, &first) || first >= 24)
            return false;
    }
    if (!take(&text, ":") || !take_sixtieths(&text, &second))
        return false;
    if (take(&text, ":")) {
        if (!take_sixtieths(&text, &third))
            return false;
        take_fraction(&text, days * DAY + first * HOUR + second * MINUTE + third, seconds);
    } else if (has_days) {
        mpq_set_si(seconds, days * DAY + first * HOUR + second * MINUTE, 1);
    } else if (from_slurm) {
        take_fraction(&text, first * MINUTE + second, seconds);
    } else {
        return false;
    }
    return !*text;
}

static bool take_day(const char **cursor, long *seconds) {
    long year = 0;
    long month = 0;
    long day = 0;
    if (!take_digits(cursor, 4, 4, &year) || !take(cursor, "-") ||
        !take_digits(cursor, 2, 2, &month) || !take(cursor, "-") ||
        !take_digits(cursor, 2, 2, &day))
        return false;
    struct tm date = {.tm_year = (int)year - 1900, .tm_mon = (int)month - 1, .tm_mday = (int)day};
    *seconds = timegm(&date);
    return date.tm_mon == month - 1 && date.tm_mday == day; /* timegm makes 30 February a day */
}

static bool take_offset(const char **cursor, long *offset) {
    take(cursor, " ");
    const long sign = take(cursor, "+") ? 1 : take(cursor, "-") ? -1 : 0;
    if (sign == 0)
        return take(cursor, "Z") || take(cursor, "UTC") || !**cursor;
    long hours = 0;
    long minutes = 0;
    if (!take_digits(cursor, 2, 2, &hours) ||
        ((take(cursor, ":") || **cursor) && !take_sixtieths(cursor, &minutes)))
        return false;
    *offset = sign * (hours * HOUR + minutes * MINUTE);
    return hours < 24;
}

bool vr_parse_date(mpq_ptr seconds, const char *text) {
    long midnight = 0;
    long hour = 0;
    long minute = 0;
    long second = 0;
    long offset = 0;
    if (!take_day(&text, &midnight))
        return false;
    mpq_set_si(seconds, midnight, 1);
    if (!take(&text, "T") && !take(&text, " "))
        return !*text;
    if (!take_digits(&text, 1, 2, &hour) || hour >= 24 || !take(&text, ":") ||
        !take_sixtieths(&text, &minute))
        return false;
    const bool has_seconds = take(&text, ":");
    if (has_seconds && !take_sixtieths(&text, &second))
        return false;
    const char *none = "";
    take_fraction(has_seconds ? &text : &none, midnight + hour * HOUR + minute * MINUTE + second,
                  seconds);
    if (!take_offset(&text, &offset) || *text)
        return false;
    (offset < 0 ? mpz_addmul_ui : mpz_submul_ui)(mpq_numref(seconds), mpq_denref(seconds),
                                                 (unsigned long)(offset < 0 ? -offset : offset));
    return true;
}
