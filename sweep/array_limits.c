#include "sweep/array_limits.h"

#include "shared/util/process.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_TASKS = 1000, DECIMAL = 10 };

static void lower_to(vr_array_limits *limits, long tasks) {
    if (tasks < limits->tasks)
        limits->tasks = tasks > 1 ? tasks : 1;
}

/* The number in `NAME = N` or `NAME=N`; `otherwise` if there is none. */
static long setting(const char *configuration, const char *name, long otherwise) {
    const char *found = strcasestr(configuration, name);
    if (!found)
        return otherwise;
    found += strlen(name);
    found += strspn(found, " =");
    return isdigit((unsigned char)*found) ? strtol(found, NULL, DECIMAL) : otherwise;
}

/* Indices lie below MaxArraySize. Past MaxJobCount, which all users share and which counts jobs
 * that have just ended, sbatch waits instead of refusing. */
static void ask_site(vr_array_limits *limits) {
    const char *const argv[] = {"scontrol", "show", "config", NULL};
    vr_error ignored;
    char *configuration = vr_call_program(&(vr_call){argv, NULL, "", NULL}, NULL, &ignored);
    if (!configuration)
        return;
    const long size = setting(configuration, "\nMaxArraySize", USUAL_TASKS + 1);
    limits->arrays = size > 1;
    lower_to(limits, size - 1);
    lower_to(limits, setting(configuration, "max_array_tasks", USUAL_TASKS));
    lower_to(limits, setting(configuration, "\nMaxJobCount", 4L * USUAL_TASKS) / 4);
    free(configuration);
}

static bool read_count(const char **text, long *count) {
    char *end = NULL;
    if (!isdigit((unsigned char)**text))
        return false;
    *count = strtol(*text, &end, DECIMAL);
    *text = end;
    return *count < 1L << 30;
}

static bool skip(const char **text, char mark) {
    const bool found = **text == mark;
    *text += found;
    return found;
}

/* As sbatch takes it: 1-20:2,31%4. The indices are ours to choose, so only their number counts. */
static bool read_array(vr_array_limits *limits, const char *text, vr_error *error) {
    const char *rest = text;
    long tasks = 0;
    bool ok = true;
    for (bool more = *rest != '%'; ok && more; more = skip(&rest, ',')) {
        long first = 0;
        long step = 1;
        ok = read_count(&rest, &first);
        long last = first;
        if (ok && skip(&rest, '-'))
            ok = read_count(&rest, &last) && (!skip(&rest, ':') || read_count(&rest, &step));
        ok = ok && first <= last && step > 0;
        tasks += ok ? (last - first) / step + 1 : 0;
    }
    if (!ok || (skip(&rest, '%') && !read_count(&rest, &limits->at_once)) || *rest)
        return vr_fail(error, VR_BAD_INPUT,
                       "sbatch's --array takes indices and a limit, as in 1-100%%10, not '%.60s'",
                       text);
    if (tasks > 0)
        lower_to(limits, tasks);
    return true;
}

/* What follows the option's name, which is "" if its value is the next word; NULL for others. */
static const char *array_value(const char *option) {
    if (strncmp(option, "--array", strlen("--array")) == 0) {
        const char *rest = option + strlen("--array");
        return *rest == '=' || *rest == ' ' ? rest + 1 : *rest ? NULL : rest;
    }
    return strncmp(option, "-a", 2) == 0 ? option + 2 + (option[2] == ' ') : NULL;
}

bool vr_find_array_limits(vr_array_limits *limits, const char **options, vr_error *error) {
    *limits = (vr_array_limits){USUAL_TASKS, 0, true};
    const char *array = getenv("SBATCH_ARRAY_INX");
    const char **kept = options;
    for (; *options; options++) {
        const char *value = array_value(*options);
        if (value)
            array = *value || !options[1] ? value : *++options;
        else
            *kept++ = *options;
    }
    *kept = NULL;
    if (array && !read_array(limits, array, error))
        return false;
    ask_site(limits);
    return true;
}

bool vr_array_was_too_large(const char *complaint) {
    return strcasestr(complaint, "job array") || strcasestr(complaint, "MaxSubmit") ||
           strcasestr(complaint, "job submit limit");
}
