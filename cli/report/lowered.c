#include "cli/report/lowered.h"

#include "cli/report/output.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { LONGEST_TEXT = 200 };

#define AS_NAME(name) #name,
static const char *const OPERATIONS[] = {VR_OPERATIONS(AS_NAME)};

static void print_lowercase(const char *word) {
    for (; *word; word++)
        cli_print("%c", *word == '_' ? '-' : tolower(*word));
}

static void print_text(const char *quote, const char *text) {
    char safe[LONGEST_TEXT];
    snprintf(safe, sizeof safe, "%s", text);
    cli_make_printable(safe, true);
    cli_print(" %s%s%s", quote, safe, quote);
}

static void print_type(const vr_type *type) {
    static const char *const kinds[] = {"void", "bool", "int", "unsigned", "real", "pointer"};
    cli_print(":%s", type->kind <= VR_TYPE_POINTER ? kinds[type->kind] : "struct");
    if (type->kind == VR_TYPE_SIGNED || type->kind == VR_TYPE_UNSIGNED)
        cli_print("%d", 8 * type->size);
}

static void print_details(const vr_program *program, const vr_op *op) {
    const vr_operation code = op->code;
    if (code == VR_OP_CONVERT || code == VR_OP_UPDATE || (code >= VR_OP_ADD && code <= VR_OP_XOR))
        print_type(&program->types[op->type]);
    if (code == VR_OP_UPDATE) {
        cli_print(" ");
        print_lowercase(OPERATIONS[op->extra]);
    }
    if (code == VR_OP_TEXT || code == VR_OP_REFUSE)
        print_text("\"", program->texts[op->value]);
    else if (op->name)
        print_text("", program->texts[op->name]);
    else if (code == VR_OP_FIELD || code == VR_OP_TARGET || code == VR_OP_JUMP ||
             (code >= VR_OP_LOCAL && code <= VR_OP_DECLARE))
        cli_print(" %s%" PRId64, code == VR_OP_FIELD ? "+" : "#", op->value);
}

static bool takes_lines(const vr_program *program, const vr_op *op) {
    return op->code >= VR_OP_BLOCK && op->code <= VR_OP_TARGET &&
           (op->code == VR_OP_TARGET || program->types[op->type].kind == VR_TYPE_VOID);
}

static void print_tree(const vr_program *program, const vr_op *op, int indent) {
    if (op->code == VR_OP_BLOCK && op->size > 1 && op->size == op[1].size + 1) {
        print_tree(program, op + 1, indent);
    } else if (op->code == VR_OP_WHOLE) {
        cli_print("%" PRId64, op->value);
    } else if (op->code == VR_OP_REAL || (op->code == VR_OP_LOCAL && op->name)) {
        cli_print("%s", program->texts[op->code == VR_OP_REAL ? op->value : op->name]);
    } else {
        cli_print("(");
        print_lowercase(OPERATIONS[op->code]);
        print_details(program, op);
        for (const vr_op *operand = op + 1; operand < op + op->size; operand += operand->size) {
            const bool is_condition = op->code == VR_OP_IF && operand == op + 1;
            const bool breaks = takes_lines(program, op) && !is_condition;
            cli_print(breaks ? "\n%*s" : " %*s", breaks ? indent + 2 : 0, "");
            print_tree(program, operand, breaks ? indent + 2 : indent);
        }
        cli_print(")");
    }
}

static bool initialises_global(const vr_program *program, int function) {
    for (int i = 0; i < program->global_count; i++)
        if (program->globals[i].initialiser == function)
            return true;
    return false;
}

void cli_print_lowered(const vr_program *program) {
    for (int i = 0; i < program->function_count; i++) {
        if (initialises_global(program, i))
            continue;
        const vr_op *body = &program->ops[program->functions[i].body];
        cli_print("%s, at", program->texts[program->functions[i].name]);
        print_text("", program->texts[body->place]);
        cli_print("\n  ");
        print_tree(program, body, 2);
        cli_print("\n\n");
    }
}
