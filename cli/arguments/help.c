#include "cli/arguments/help.h"

#include "cli/report/aligned.h"
#include "cli/report/output.h"

#include <string.h>

enum { LINE = 256 };

static const char PURPOSE[] = "simulate a scheduling heuristic, and prove its exact worst case";
static const char CONVENTIONS[] =
    "MODEL is the name of a built-in model or the path of a .c file. Numbers may be written 2, "
    "1.5, 3/2 or 1e3.";
static const char STATUSES[] =
    "0 answered or holds; 1 violated, or a trace that does not replay; 2 bad usage or input, or "
    "output that cannot be written; 3 unknown; 4 vacuous; 70 internal error; 130 interrupted.";

static void append(char line[LINE], const char *first, const char *second) {
    const size_t used = strlen(line);
    snprintf(line + used, LINE - used, "%s%s", first, second);
}

static const char *synopsis(char line[LINE], const cli_command *command) {
    snprintf(line, LINE, "virelay %s", command->name);
    for (int i = 0; i < CLI_MAX_OPERANDS && command->operands[i]; i++)
        append(line, " ", command->operands[i]);
    if (command->takes_settings)
        append(line, " ", "[name=value...]");
    for (cli_option_id id = 0; id < CLI_OPTION_COUNT; id++)
        if (command->required & CLI_OPTION(id)) {
            append(line, " ", cli_options[id].alias ? cli_options[id].alias : cli_options[id].name);
            append(line, " ", cli_options[id].value);
        }
    append(line, " ", "[options]");
    return line;
}

static const char *option_heading(char line[LINE], const cli_option *option) {
    snprintf(line, LINE, "%s", option->name);
    if (option->alias)
        append(line, ", ", option->alias);
    if (option->value)
        append(line, " ", option->value);
    return line;
}

static const char *option_help(char line[LINE], const cli_option *option) {
    snprintf(line, LINE, "%s", option->help);
    if (option->words)
        append(line, ": ", option->words);
    else if (option->repeats)
        append(line, " ", "(may be repeated)");
    for (char *bar = strchr(line, '|'); bar && option->words; bar = strchr(bar, '|'))
        *bar = ' ';
    return line;
}

static void print_example(const cli_example *example) {
    cli_print("  # %s\n  virelay %s\n", example->purpose, example->arguments);
}

void cli_print_overview(void) {
    cli_print("virelay: %s\n\nUsage: virelay COMMAND [arguments]\n\nCommands:\n", PURPOSE);
    cli_table table = {.wraps = true};
    for (const cli_command *const *command = cli_commands; *command; command++)
        if ((*command)->summary) {
            cli_cell(&table, "%s", (*command)->name);
            cli_cell(&table, "%s", (*command)->summary);
            cli_end_row(&table);
        }
    cli_table_print(&table);
    cli_print("\nExamples:\n");
    for (const cli_command *const *command = cli_commands; *command; command++)
        if ((*command)->examples[0].arguments)
            cli_print("  virelay %s\n", (*command)->examples[0].arguments);
    cli_print("\n");
    cli_print_wrapped(0, 0,
                      "%s `virelay COMMAND --help` describes a command, and `virelay --version` "
                      "gives the version.",
                      CONVENTIONS);
    cli_print("\n");
    cli_print_wrapped(0, 0, "Exit status: %s", STATUSES);
}

void cli_print_help(const cli_command *command) {
    char line[LINE];
    cli_print("Usage: %s\n\n", synopsis(line, command));
    cli_print_wrapped(0, 0, "%s", command->description);
    cli_print("\nOptions:\n");
    cli_table table = {.wraps = true};
    for (cli_option_id id = 0; id < CLI_OPTION_COUNT; id++)
        if (cli_command_takes(command, id)) {
            cli_cell(&table, "%s", option_heading(line, &cli_options[id]));
            cli_cell(&table, "%s", option_help(line, &cli_options[id]));
            cli_end_row(&table);
        }
    cli_table_print(&table);
    cli_print("\nExamples:\n");
    for (int i = 0; i < CLI_MAX_EXAMPLES && command->examples[i].arguments; i++)
        print_example(&command->examples[i]);
}

/* A line of text after some markup, escaped so that it can be copied from the page. */
static void print_roff(const char *markup, const char *text) {
    cli_print("%s\\&", markup);
    for (; *text; text++) {
        const size_t plain = strcspn(text, "-\\'`");
        cli_print("%.*s", (int)plain, text);
        text += plain;
        if (!*text)
            break;
        cli_print("%s", *text == '-'    ? "\\-"
                        : *text == '\'' ? "\\(aq"
                        : *text == '`'  ? "\\(ga"
                                        : "\\e");
    }
    cli_print("\n");
}

static void print_manual_section(const cli_command *command) {
    char line[LINE];
    print_roff(".SS ", synopsis(line, command));
    print_roff("", command->description);
    for (cli_option_id id = 0; id < CLI_OPTION_COUNT; id++)
        if (command->options & CLI_OPTION(id)) {
            print_roff(".TP\n.B ", option_heading(line, &cli_options[id]));
            print_roff("", option_help(line, &cli_options[id]));
        }
    for (int i = 0; i < CLI_MAX_EXAMPLES && command->examples[i].arguments; i++) {
        print_roff(".PP\n", command->examples[i].purpose);
        print_roff(".RS\n.B virelay ", command->examples[i].arguments);
        cli_print(".RE\n");
    }
}

void cli_print_manual(void) {
    cli_print(".TH VIRELAY 1 \"\" \"virelay %s\" \"User Commands\"\n.nh\n.ad l\n", VR_VERSION);
    cli_print(".SH NAME\nvirelay \\- %s\n", PURPOSE);
    cli_print(".SH SYNOPSIS\n.B virelay\n.I command\n[arguments]\n");
    print_roff(".SH DESCRIPTION\n", CONVENTIONS);
    print_roff("", "Every command takes --help, and --json to print one JSON object instead of "
                   "text. virelay --version gives the version.");
    cli_print(".SH COMMANDS\n");
    for (const cli_command *const *command = cli_commands; *command; command++)
        if ((*command)->summary)
            print_manual_section(*command);
    print_roff(".SH EXIT STATUS\n", STATUSES);
    cli_print(".SH ENVIRONMENT\n");
    print_roff(".TP\n.B CC\n", "The compiler for a model's .c file (default: cc).");
    print_roff(".TP\n.B XDG_CACHE_HOME\n",
               "Compiled models are kept in its folder virelay (default: ~/.cache).");
    print_roff(".SH SEE ALSO\n",
               "The pages in share/doc/virelay, under the installation's prefix.");
}
