/* The `new` command. */
#include "cli/arguments/arguments.h"
#include "cli/report/output.h"
#include "shared/util/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_NAME = 60 };

/* The build makes this of template.c.in. */
extern const char cli_template[];
static const char PLACEHOLDER[] = "@NAME@";

static bool write_model(FILE *stream, const void *name, vr_error *error) {
    (void)error;
    const char *rest = cli_template;
    for (const char *mark; (mark = strstr(rest, PLACEHOLDER)); rest = mark + strlen(PLACEHOLDER))
        fprintf(stream, "%.*s%s", (int)(mark - rest), rest, (const char *)name);
    fputs(rest, stream);
    return true;
}

/* The name goes into a C string and a comment. */
static bool split_name(const char *typed, char path[PATH_MAX], char name[LONGEST_NAME + 1],
                       vr_error *error) {
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    const char *slash = strrchr(typed, '/');
    const char *base = slash ? slash + 1 : typed;
    size_t length = strlen(base);
    const bool has_extension = length >= 2 && strcmp(base + length - 2, ".c") == 0;
    length -= has_extension ? 2 : 0;
    if (length == 0 || length > LONGEST_NAME || strspn(base, allowed) < length ||
        strchr("-.", base[0]) ||
        snprintf(path, PATH_MAX, "%s%s", typed, has_extension ? "" : ".c") >= PATH_MAX)
        return vr_fail(error, VR_BAD_INPUT,
                       "'%.60s' cannot name a model: use up to %d letters, digits, hyphens and "
                       "underscores",
                       base, LONGEST_NAME);
    snprintf(name, LONGEST_NAME + 1, "%.*s", (int)length, base);
    return true;
}

/* Claims the name first, so that nothing is overwritten even in a race. */
static bool create(const char *path, const char *name, vr_error *error) {
    const int claim = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (claim < 0 && errno == EEXIST)
        return vr_fail(error, VR_BAD_INPUT, "%s already exists, and is left as it is", path);
    if (claim < 0)
        return vr_fail(error, VR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    close(claim);
    const bool ok = vr_file_write(path, write_model, name, error);
    if (!ok)
        unlink(path);
    return ok;
}

static cli_exit run(const cli_arguments *arguments) {
    char path[PATH_MAX];
    char name[LONGEST_NAME + 1];
    vr_error error = {0};
    if (!split_name(arguments->operands[0], path, name, &error) || !create(path, name, &error))
        return cli_fail(&error);
    if (cli_has(arguments, OPT_JSON))
        cli_print_json(json_pack("{ss so}", "model", name, "file", cli_json_text(path)));
    else
        cli_print("Wrote %s. Try:\n  virelay simulate %s cpus=4 tasks=100\n"
                  "  virelay verify %s makespan\n",
                  path, path, path);
    return CLI_ANSWERED;
}

const cli_command cli_new_command = {
    .name = "new",
    .summary = "write a small working model to start from",
    .description = "Writes NAME.c, a commented model of list scheduling with the query `makespan`. "
                   "Its path then works wherever a model's name does. An existing file is never "
                   "overwritten.",
    .operands = {"NAME"},
    .examples = {{"Start a model of your own", "new mine"}},
    .run = run,
};
