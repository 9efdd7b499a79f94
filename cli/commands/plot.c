/* The `plot` command. */
#include "cli/arguments/output_files.h"
#include "cli/process/signals.h"
#include "cli/report/output.h"
#include "plots/histogram.h"
#include "plots/views.h"
#include "shared/util/file.h"
#include "sweep/results.h"

#include <stdlib.h>
#include <string.h>

typedef enum file_kind { TRACE, SWEEP, SAMPLES, NO_KIND } file_kind;
static const char *const KINDS[] = {"trace", "sweep", "samples"};

static file_kind kind_of(const vr_text *text) {
    if (text->bytes[strspn(text->bytes, " \t\n")] == '{')
        return TRACE;
    const char *sweep = strcasestr(text->bytes, "virelay-sweep-");
    const char *samples = strcasestr(text->bytes, "virelay-samples-");
    return sweep && (!samples || sweep < samples) ? SWEEP : samples ? SAMPLES : NO_KIND;
}

static bool in_file(const vr_text *text, vr_error *error) {
    return error->status == VR_BAD_INPUT && vr_fail_at(error, text->name, 0, "%s", error->message);
}

static bool draw_trace(vr_figure *figure, const vr_text *text, const char *view, vr_error *error) {
    vr_trace *trace = vr_trace_parse(text, error);
    const bool ok = trace && (vr_draw_trace(figure, trace, view, error) || in_file(text, error));
    vr_trace_free(trace);
    return ok;
}

static bool draw_sweep(vr_figure *figure, vr_text *text, const char *x, vr_error *error) {
    vr_sweep_table table = {0};
    const bool ok = vr_sweep_table_read(&table, text, error) &&
                    (vr_draw_sweep(figure, &table, x, error) || in_file(text, error));
    vr_sweep_table_clear(&table);
    return ok;
}

static bool draw(vr_figure *figure, const cli_arguments *arguments, file_kind *kind,
                 vr_error *error) {
    const char *view = cli_value(arguments, OPT_VIEW);
    const char *x = cli_value(arguments, OPT_X_AXIS);
    vr_text text;
    if (!vr_text_read(&text, arguments->operands[0], error))
        return false;
    *kind = kind_of(&text);
    bool ok = false;
    if (*kind == NO_KIND)
        vr_fail_at(error, text.name, 0,
                   "this is not a trace, nor a CSV with the column " VR_SWEEP_FORMAT
                   " (from `sweep`) or virelay-samples-1 (from `simulate --samples`)");
    else if (*kind == SWEEP ? view != NULL : x != NULL)
        vr_fail_at(error, text.name, 0, "%s does not apply to a %s file",
                   cli_options[*kind == SWEEP ? OPT_VIEW : OPT_X_AXIS].name, KINDS[*kind]);
    else if (*kind == SWEEP)
        ok = draw_sweep(figure, &text, x, error);
    else if (*kind == TRACE)
        ok = draw_trace(figure, &text, view, error);
    else
        ok = vr_draw_samples(figure, &text, view, error);
    vr_text_clear(&text);
    return ok;
}

static bool save_script(vr_figure *figure, const char *path, vr_error *error) {
    char *script = vr_figure_script(figure, error);
    const bool ok = script && vr_file_write_bytes(path, script, strlen(script), error);
    free(script);
    return ok;
}

static cli_exit run(const cli_arguments *arguments) {
    const char *script = cli_value(arguments, OPT_SCRIPT);
    const char *output = cli_value(arguments, OPT_OUTPUT);
    vr_error error = {0};
    vr_format format = VR_SVG;
    if (!output && !script && cli_has(arguments, OPT_JSON))
        vr_fail(&error, VR_BAD_INPUT, "plot --json needs -o FILE");
    if (!output && !script)
        output = "-";
    if (error.status || (output && !vr_format_of(output, &format, &error)) ||
        !cli_check_outputs(arguments, &error))
        return cli_fail(&error);
    vr_figure *figure = vr_figure_new(format, &error);
    if (!figure)
        return cli_fail(&error);
    figure->title = cli_value(arguments, OPT_TITLE);
    file_kind kind = NO_KIND;
    cli_stop_at_once(true);
    bool ok = draw(figure, arguments, &kind, &error);
    cli_stop_at_once(false);
    ok = ok && (!script || save_script(figure, script, &error)) &&
         (!output || vr_figure_save(figure, output, &cli_stop, &error));
    if (ok && cli_has(arguments, OPT_JSON))
        cli_print_json(json_pack("{ss si so so}", "kind", KINDS[kind], "panels", figure->panels,
                                 "output", cli_json_text(output), "script", cli_json_text(script)));
    vr_figure_free(figure);
    return ok ? CLI_ANSWERED : cli_fail(&error);
}

const cli_command cli_plot_command = {
    .name = "plot",
    .summary = "draw a sweep, a trace or a simulation's samples",
    .description = "Draws a sweep's CSV as curves, a trace as the views that its model declares, "
                   "or the CSV of `simulate --samples` as histograms. The output's name decides "
                   "the format: .svg, .png, .pdf or .txt. Without -o it draws in the terminal. It "
                   "needs gnuplot, except to write the script alone.",
    .operands = {"FILE"},
    .options = CLI_OPTION(OPT_OUTPUT) | CLI_OPTION(OPT_VIEW) | CLI_OPTION(OPT_X_AXIS) |
               CLI_OPTION(OPT_TITLE) | CLI_OPTION(OPT_SCRIPT),
    .examples = {{"A sweep's curves", "plot ws.csv -o ws.svg"},
                 {"One view of a counterexample", "plot worst.json --view schedule -o worst.pdf"},
                 {"The gnuplot script with its data, to adjust", "plot ws.csv --script ws.gp"}},
    .run = run,
};
