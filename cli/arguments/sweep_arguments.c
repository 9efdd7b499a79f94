#include "cli/arguments/sweep_arguments.h"

#include "cli/arguments/problem_arguments.h"
#include "cli/arguments/workload_argument.h"
#include "cli/process/signals.h"
#include "cli/report/output.h"
#include "cli/report/progress.h"
#include "sim/simulate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { DEFAULT_TIMEOUT = 600, BAR_WIDTH = 24 };

/* Shard N is shard 0, so batch systems may count from either. */
static bool read_shard(const char *text, vr_sweep_options *options, vr_error *error) {
    if (!text)
        return true;
    char *slash = NULL;
    char *end = NULL;
    const long shard = strtol(text, &slash, 10);
    const long shards = *slash == '/' ? strtol(slash + 1, &end, 10) : 0;
    if (slash == text || shards < 1 || shards > VR_MAX_POINTS || *end || shard < 0 ||
        shard > shards)
        return vr_fail(error, VR_BAD_INPUT, "--shard takes I/N, with I from 1 to N, not '%.60s'",
                       text);
    options->shards = (int)shards;
    options->shard = (int)((shard + shards - 1) % shards);
    return true;
}

bool cli_name_points_folder(char folder[PATH_MAX], const char *path, vr_error *error) {
    struct stat file;
    if (strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode)))
        return vr_fail(error, VR_BAD_INPUT,
                       "-o %s: it must be an ordinary file, beside which the points are kept",
                       path);
    const char *extension = strrchr(path, '.');
    const size_t stem =
        extension && strcasecmp(extension, ".csv") == 0 ? (size_t)(extension - path) : strlen(path);
    return snprintf(folder, PATH_MAX, "%.*s.points", (int)stem, path) < PATH_MAX ||
           vr_fail(error, VR_BAD_INPUT, "-o: the name is too long");
}

void cli_write_remark(char remark[CLI_REMARK_TEXT], const cli_arguments *arguments) {
    const cli_option_set shown = CLI_PROBLEM_OPTIONS | CLI_OPTION(OPT_AT_MOST) |
                                 CLI_OPTION(OPT_AT_LEAST) | CLI_OPTION(OPT_REQUIRE) |
                                 CLI_OPTION(OPT_OVER);
    size_t used = 0;
    for (const cli_given *given = arguments->given;
         given < arguments->given + arguments->given_count; given++) {
        if (!(shown & CLI_OPTION(given->option)))
            continue;
        /* Without its dashes, the cell does not look like a formula. */
        used += (size_t)snprintf(remark + used, CLI_REMARK_TEXT - used, "%s%s %s", used ? "; " : "",
                                 cli_options[given->option].name + 2, given->value);
        if (used >= CLI_REMARK_TEXT) {
            memcpy(remark + CLI_REMARK_TEXT - sizeof "...", "...", sizeof "...");
            break;
        }
    }
    cli_make_printable(remark, true);
}

/* Sizes are limited one by one, so it is enough to vary one axis at a time. */
bool cli_check_grid_sizes(const vr_sweep *sweep, vr_error *error) {
    bool ok = true;
    for (int axis = sweep->axis_count, stride = 1; ok && axis >= 0; axis--) {
        const int count = axis < sweep->axis_count ? sweep->axes[axis].count : 1;
        for (int value = 0; ok && value < count; value++) {
            vr_problem *problem = vr_sweep_problem(sweep, value * stride, error);
            ok = problem && cli_check_provable(problem, error);
            vr_problem_free(problem);
        }
        stride *= count;
    }
    return ok;
}

static bool fit_points(const cli_grid *grid, const cli_arguments *arguments, vr_error *error) {
    bool ok = true;
    for (int point = 0; ok && grid->problem->workload && point < grid->sweep->count; point++) {
        vr_problem *problem = vr_sweep_problem(grid->sweep, point, error);
        ok = problem && cli_fit_point(grid->problem, problem, arguments, error);
        vr_problem_free(problem);
    }
    return ok;
}

bool cli_grid_open(cli_grid *grid, const cli_arguments *arguments, const char *folder,
                   vr_error *error) {
    *grid = (cli_grid){0};
    mpq_init(grid->bound);
    vr_sweep_options options = {.folder = folder,
                                .version = VR_VERSION,
                                .remark = grid->remark,
                                .timeout = DEFAULT_TIMEOUT,
                                .seed = 1,
                                .stop = &cli_stop,
                                .raw_witness = cli_has(arguments, OPT_RAW)};
    uint64_t runs = 0;
    if (!cli_seconds(arguments, OPT_TIMEOUT, &options.timeout, error) ||
        !cli_jobs(arguments, &options.jobs, error) ||
        !cli_whole(arguments, OPT_SIMULATE, 1, VR_MAX_RUNS, &runs, error) ||
        !cli_whole(arguments, OPT_SEED, 0, UINT64_MAX, &options.seed, error) ||
        !read_shard(cli_value(arguments, OPT_SHARD), &options, error))
        return false;
    cli_write_remark(grid->remark, arguments);
    options.runs = (long)runs;
    grid->problem = cli_problem_open(arguments, arguments->operands[1], error);
    if (!grid->problem || !cli_read_bound(arguments, grid->problem->query, grid->bound, error))
        return false;
    options.at_most = cli_has(arguments, OPT_AT_MOST) ? grid->bound : NULL;
    options.at_least = cli_has(arguments, OPT_AT_LEAST) ? grid->bound : NULL;
    grid->sweep =
        vr_sweep_new(grid->problem, arguments->settings, arguments->setting_count, &options, error);
    return grid->sweep && fit_points(grid, arguments, error) &&
           cli_check_grid_sizes(grid->sweep, error);
}

void cli_grid_close(cli_grid *grid) {
    vr_sweep_free(grid->sweep);
    cli_problem_close(grid->problem);
    mpq_clear(grid->bound);
}

void cli_grid_progress(const vr_sweep *sweep, const char *label) {
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i * sweep->wanted < sweep->done * BAR_WIDTH ? '#' : '.';
    cli_progress("%s[%s] %d of %d points", label, bar, sweep->done, sweep->wanted);
}
