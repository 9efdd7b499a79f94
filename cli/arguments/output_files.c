#include "cli/arguments/output_files.h"

#include "shared/util/file.h"
#include "verify/verify.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

static bool is_output(cli_option_id option) {
    return option == OPT_TRACE || option == OPT_SAMPLES || option == OPT_SMT2 ||
           option == OPT_SCRIPT || option == OPT_OUTPUT;
}

static bool same_regular_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return a && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* One that does not exist yet is made where a file of its name could be. */
static bool check_folder(const char *folder, vr_error *error) {
    char path[PATH_MAX];
    struct stat status;
    int length = (int)strlen(folder);
    while (length > 0 && folder[length - 1] == '/')
        length--;
    snprintf(path, sizeof path, "%.*s", length, folder);
    if (length == 0 || stat(path, &status) == 0)
        snprintf(path, sizeof path, "%.*s/proof.smt2", length, folder);
    return vr_file_writable(path, error);
}

static bool check_output(const cli_arguments *arguments, const cli_given *output, vr_error *error) {
    const char *option = cli_options[output->option].name;
    const char *path = output->value;
    if (strcmp(path, "-") == 0 && cli_has(arguments, OPT_JSON))
        return vr_fail(error, VR_BAD_INPUT, "%s - and --json both want standard output", option);
    const char *first = arguments->operands[0];
    const bool first_is_file = first && strpbrk(first, "./");
    if ((first_is_file && same_regular_file(first, path)) ||
        same_regular_file(cli_value(arguments, OPT_WORKLOAD), path))
        return vr_fail(error, VR_BAD_INPUT, "%s %s would overwrite an input", option, path);
    for (const cli_given *other = arguments->given; other < output; other++)
        if (is_output(other->option) &&
            ((strcmp(other->value, path) == 0 && strcmp(path, "/dev/null") != 0) ||
             same_regular_file(other->value, path)))
            return vr_fail(error, VR_BAD_INPUT, "%s and %s both name %s",
                           cli_options[other->option].name, option, path);
    if (output->option == OPT_SMT2 && vr_names_folder(path))
        return check_folder(path, error);
    return vr_file_writable(path, error);
}

bool cli_check_outputs(const cli_arguments *arguments, vr_error *error) {
    for (int i = 0; i < arguments->given_count; i++)
        if (is_output(arguments->given[i].option) &&
            !check_output(arguments, &arguments->given[i], error))
            return false;
    return true;
}

bool cli_output_is_taken(const cli_arguments *arguments) {
    for (int i = 0; i < arguments->given_count; i++)
        if (is_output(arguments->given[i].option) && strcmp(arguments->given[i].value, "-") == 0)
            return true;
    return false;
}
