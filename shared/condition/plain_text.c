/* Conditions get pasted from documents and read from files, so their text is made plain first. */
#include "shared/condition/condition.h"

#include <string.h>

/* No plain form is longer than the one that it stands for. */
static const struct {
    const char *typed, *plain;
} spellings[] = {
    {"\t", " "},      {"\r", " "},      {"\n", " "},      {"\u00a0", " "}, {"\u2009", " "},
    {"\u202f", " "},  {"\ufeff", ""},   {"\u200b", ""},   {"\u2212", "-"}, {"\u2013", "-"},
    {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"\u00d7", "*"}, {"\u00b7", "*"},
};

/* Appends the plain form of what `text` begins with, and returns how much of it that took. */
static size_t respell(const char *text, char **end) {
    if (*text == '#')
        return strcspn(text, "\r\n");
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        const size_t length = strlen(spellings[i].typed);
        if (strncmp(text, spellings[i].typed, length) == 0) {
            *end = stpcpy(*end, spellings[i].plain);
            return length;
        }
    }
    *(*end)++ = *text;
    return 1;
}

bool vr_condition_plain(char plain[VR_LONGEST_CONDITION + 1], const char *text) {
    if (strlen(text) > VR_LONGEST_CONDITION)
        return false;
    while (*text)
        text += respell(text, &plain);
    *plain = '\0';
    return true;
}
