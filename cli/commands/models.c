/* The `models` command. */
#include "cli/arguments/problem_arguments.h"
#include "cli/report/aligned.h"
#include "cli/report/lowered.h"
#include "cli/report/output.h"

#include <string.h>

static const char *const KINDS[] = {[VR_INTEGER] = "integer",
                                    [VR_NUMBER] = "number",
                                    [VR_WORD] = "word",
                                    [VR_YES_NO] = "yes-no",
                                    [VR_TEXT] = "text"};
static const char *const SPANS[] = {NULL, "every-step", "long-run"};
static const char *const GOALS[] = {[VR_GREATEST] = "greatest",
                                    [VR_LEAST] = "least",
                                    [VR_HOLDS] = "holds",
                                    [VR_INVARIANT] = "invariant"};

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static json_t *words_json(const char *words) {
    json_t *list = json_array();
    while (*words) {
        const size_t length = strcspn(words, "|");
        json_array_append_new(list, json_stringn(words, length));
        words += length + (words[length] == '|');
    }
    return list;
}

static json_t *param_json(const vr_param *param) {
    json_t *object =
        json_pack("{ss ss ss ss ss* ss* ss*}", "name", param->name, "kind", KINDS[param->kind],
                  "default", or_empty(param->initial), "help", or_empty(param->help), "least",
                  param->least, "most", param->most, "unset", param->unset);
    if (param->words)
        json_object_set_new(object, "words", words_json(param->words));
    if (param->presets)
        json_object_set_new(object, "presets", words_json(param->presets));
    if (param->provable)
        json_object_set_new(object, "provable", json_integer(param->provable));
    return object;
}

static json_t *model_json(const vr_builds *builds) {
    const vr_model *model = builds->symbolic;
    json_t *params = json_array();
    for (const vr_param *param = model->params; param && param->name; param++)
        json_array_append_new(params, param_json(param));
    json_t *assumptions = json_array();
    for (const vr_assumption *row = model->assumptions; row && row->name; row++)
        json_array_append_new(assumptions, json_pack("{ss sb ss}", "name", row->name, "default",
                                                     !row->off, "help", or_empty(row->help)));
    json_t *queries = json_array();
    for (const vr_query *query = model->queries; query && query->name; query++)
        json_array_append_new(queries,
                              json_pack("{ss ss ss ss* ss* ss*}", "name", query->name, "goal",
                                        GOALS[query->goal], "help", or_empty(query->help),
                                        "settings", query->settings, "assumes", query->assumes,
                                        "over", SPANS[query->over]));
    return json_pack("{ss ss ss so so so}", "name", model->name, "summary",
                     or_empty(model->summary), "digest", builds->digest, "parameters", params,
                     "assumptions", assumptions, "queries", queries);
}

/* Adds to a list of remarks in parentheses, which the caller closes. */
static void remark(char *text, size_t size, const char *before, const char *value) {
    const size_t used = strlen(text);
    if (value)
        snprintf(text + used, size - used, "%s%s%s", used ? "; " : " (", before, value);
}

static void add_param(cli_table *table, const vr_param *param) {
    char notes[512] = "";
    char provable[16];
    snprintf(provable, sizeof provable, "%d", param->provable);
    remark(notes, sizeof notes, "", param->kind == VR_YES_NO ? "yes|no" : param->words);
    remark(notes, sizeof notes, "these set, in turn, ", param->presets);
    remark(notes, sizeof notes, "at least ", param->least);
    remark(notes, sizeof notes, "at most ", param->most);
    remark(notes, sizeof notes, "or ", param->unset);
    remark(notes, sizeof notes, "proofs reach about ", param->provable ? provable : NULL);
    cli_cell(table, "%s=%s", param->name, or_empty(param->initial));
    cli_cell(table, "%s%s%s", or_empty(param->help), notes, *notes ? ")" : "");
    cli_end_row(table);
}

static void add_query(cli_table *table, const vr_query *query) {
    char notes[512] = "";
    remark(notes, sizeof notes, "sets ", query->settings);
    remark(notes, sizeof notes, "assumes ", query->assumes);
    remark(notes, sizeof notes, "over ", SPANS[query->over]);
    cli_cell(table, "%s", query->name);
    cli_cell(table, "%s", GOALS[query->goal]);
    cli_cell(table, "%s%s%s", or_empty(query->help), notes, *notes ? ")" : "");
    cli_end_row(table);
}

static void print_section(const char *title, cli_table *table) {
    if (table->count > 0)
        cli_print("\n%s:\n", title);
    table->wraps = true;
    cli_table_print(table);
}

static void print_model(const vr_model *model) {
    cli_print_wrapped(0, 2, "%s: %s", model->name, or_empty(model->summary));
    cli_table table = {0};
    for (const vr_param *param = model->params; param && param->name; param++)
        add_param(&table, param);
    print_section("Parameters, with their defaults", &table);
    for (const vr_assumption *row = model->assumptions; row && row->name; row++) {
        cli_cell(&table, "%s", row->name);
        cli_cell(&table, "%s", row->off ? "off" : "on");
        cli_cell(&table, "%s", or_empty(row->help));
        cli_end_row(&table);
    }
    print_section("Assumptions, which --with and --without switch", &table);
    for (const vr_query *query = model->queries; query && query->name; query++)
        add_query(&table, query);
    print_section("Queries", &table);
}

static void list_models(bool as_json) {
    if (as_json) {
        json_t *list = json_array();
        for (const vr_builds *builds = vr_builtin_models; builds->symbolic; builds++)
            json_array_append_new(list, model_json(builds));
        cli_print_json(json_pack("{so}", "models", list));
        return;
    }
    cli_table table = {.wraps = true};
    for (const vr_builds *builds = vr_builtin_models; builds->symbolic; builds++) {
        cli_cell(&table, "%s", builds->symbolic->name);
        cli_cell(&table, "%s", or_empty(builds->symbolic->summary));
        cli_end_row(&table);
    }
    cli_print("Built-in models:\n");
    cli_table_print(&table);
    cli_print("\n`virelay models MODEL` lists a model's parameters, assumptions and queries.\n");
}

static cli_exit run(const cli_arguments *arguments) {
    const bool as_json = cli_has(arguments, OPT_JSON);
    vr_error error = {0};
    if (cli_has(arguments, OPT_LOWERED) && (as_json || !arguments->operands[0])) {
        vr_fail(&error, VR_BAD_INPUT,
                "--lowered prints one model as text; name it, without --json");
        return cli_fail(&error);
    }
    if (!arguments->operands[0]) {
        list_models(as_json);
        return CLI_ANSWERED;
    }
    const vr_builds *builds = cli_find_model(arguments->operands[0], &error);
    if (!builds)
        return cli_fail(&error);
    if (cli_has(arguments, OPT_LOWERED))
        cli_print_lowered(builds->symbolic->lowered);
    else if (as_json)
        cli_print_json(model_json(builds));
    else
        print_model(builds->symbolic);
    return CLI_ANSWERED;
}

const cli_command cli_models_command = {
    .name = "models",
    .summary = "list the models, or one model's parameters, assumptions and queries",
    .description = "Lists the built-in models. Given a model's name or the path of a .c file, it "
                   "lists that model's parameters, assumptions and queries.",
    .operands = {"[MODEL]"},
    .options = CLI_OPTION(OPT_LOWERED),
    .examples = {{"What can be set and asked", "models work-stealing"},
                 {"Every model in full, for a script", "models --json"}},
    .run = run,
};
