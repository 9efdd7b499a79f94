#include "verify/export/smtlib.h"

#include "shared/util/rational.h"
#include "verify/terms/marks.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 256 };

typedef enum label { RULE, ASSUMPTION, LEMMA, SYMMETRY, REQUIREMENT } label;

static const struct {
    const char *prefix, *heading;
} labels[] = {
    [RULE] = {"rule", "Rules: how runs go, and the ranges of choices."},
    [ASSUMPTION] = {"assumption", "Assumptions and conditions."},
    [LEMMA] = {"lemma", "Lemmas: built-in theorems. Deleting them must not change the answer."},
    [SYMMETRY] = {"symmetry", "Symmetry breaking. Deleting it must not change the answer."},
    [REQUIREMENT] = {"requirement", NULL},
};

typedef struct writer {
    FILE *out;
    const vr_formula *formula;
    const vr_terms *terms;
    bool *needed;
    const char **names; /* of the variables, by term */
    vr_record taken;    /* those names, and their memory */
} writer;

static label label_of(const vr_clause *clause) {
    if (clause->kind == VR_OBLIGATION)
        return REQUIREMENT;
    if (clause->kind == VR_LEMMA || clause->kind == VR_HINT)
        return LEMMA;
    return clause->source == VR_FROM_ASSUMPTION ? ASSUMPTION
           : clause->source == VR_FROM_SYMMETRY ? SYMMETRY
                                                : RULE;
}

static bool is_in_script(const vr_clause *clause, vr_script_kind kind) {
    return kind != VR_GOAL_ALONE && label_of(clause) != (kind == VR_SOME_RUN ? REQUIREMENT : LEMMA);
}

void vr_write_remark(FILE *stream, const char *text) {
    for (; *text; text++)
        fputc(iscntrl((unsigned char)*text) ? ' ' : *text, stream);
}

/* Spelt so that SMT-LIB needs no quoting and reserves none: "length[2]" is "$length.2". */
static bool name_variable(writer *w, vr_term term) {
    char text[LONGEST_NAME + 16] = "$";
    size_t used = 1;
    for (const char *at = w->terms->nodes[term].name; *at && used < LONGEST_NAME; at++)
        if (*at != ']')
            text[used++] = (char)(*at == '['                                            ? '.'
                                  : isalnum((unsigned char)*at) || strchr("-.@=>", *at) ? *at
                                                                                        : '_');
    const vr_place place = vr_place_at(VR_CHOICE, VR_SIDE_WORKLOAD, VR_NONE, text, VR_NONE);
    if (vr_record_get(&w->taken, &place))
        snprintf(text + used, sizeof text - used, "!%u", term);
    w->names[term] = vr_arena_text(&w->taken.arena, text, strlen(text));
    return w->names[term] && vr_record_put(&w->taken, &place, vr_constant_value(w->terms, VR_ZERO));
}

static void write_constant(FILE *out, mpq_srcptr value) {
    mpz_t size;
    mpz_init(size);
    mpz_abs(size, mpq_numref(value));
    fputs(mpq_sgn(value) < 0 ? "(- " : "", out);
    if (vr_rational_is_whole(value))
        gmp_fprintf(out, "%Zd.0", size);
    else
        gmp_fprintf(out, "(/ %Zd %Zd)", size, mpq_denref(value));
    fputs(mpq_sgn(value) < 0 ? ")" : "", out);
    mpz_clear(size);
}

/* These two write a space first. */

static void write_term(const writer *w, vr_term term) {
    fputc(' ', w->out);
    if (vr_is_constant(w->terms, term))
        write_constant(w->out, vr_constant_value(w->terms, term));
    else if (w->names[term])
        fputs(w->names[term], w->out);
    else
        fprintf(w->out, "t%u", term);
}

static void write_lit(const writer *w, vr_lit lit) {
    if (lit <= VR_TRUE) {
        fputs(lit == VR_TRUE ? " true" : " false", w->out);
        return;
    }
    fputs(vr_lit_negated(lit) ? " (not" : "", w->out);
    write_term(w, vr_lit_term(lit));
    fputs(vr_lit_negated(lit) ? ")" : "", w->out);
}

static void write_pair(const writer *w, const char *operation, vr_term a, vr_term b) {
    fprintf(w->out, " (%s", operation);
    write_term(w, a);
    write_term(w, b);
    fputc(')', w->out);
}

/* A VR_CASES or VR_MAXIMUM, as a chain of `ite`. */
static void write_selection(const writer *w, const vr_node *node) {
    const uint32_t stride = node->kind == VR_CASES ? 2 : 1;
    for (uint32_t i = stride - 1; i + 1 < node->count; i += stride) {
        fputs(" (ite", w->out);
        if (node->kind == VR_CASES) {
            write_lit(w, node->operands[i - 1]);
        } else {
            fputs(" (and true", w->out);
            for (uint32_t other = i + 1; other < node->count; other++)
                write_pair(w, ">=", node->operands[i], node->operands[other]);
            fputc(')', w->out);
        }
        write_term(w, node->operands[i]);
    }
    write_term(w, node->operands[node->count - 1]);
    for (uint32_t i = stride; i < node->count; i += stride)
        fputc(')', w->out);
}

static void write_definition(const writer *w, vr_term term) {
    const vr_node *node = &w->terms->nodes[term];
    fprintf(w->out, "(define-fun t%u () %s", term,
            node->kind >= VR_BOOL_VARIABLE ? "Bool" : "Real");
    if (node->kind == VR_CASES || node->kind == VR_MAXIMUM) {
        write_selection(w, node);
    } else if (node->kind == VR_NOT_POSITIVE) {
        write_pair(w, "<=", node->operands[0], VR_ZERO);
    } else if (node->kind == VR_SUM) {
        fputs(" (+", w->out);
        write_term(w, node->operands[0]);
        for (uint32_t i = 1; i < node->count; i += 2)
            if (node->operands[i] == VR_ONE)
                write_term(w, node->operands[i + 1]);
            else
                write_pair(w, "*", node->operands[i], node->operands[i + 1]);
        fputc(')', w->out);
    } else {
        fputs(node->kind == VR_AND ? " (and" : " (ite", w->out);
        for (uint32_t i = 0; i < node->count; i++)
            write_lit(w, node->operands[i]);
        fputc(')', w->out);
    }
    fputs(")\n", w->out);
}

static bool write_terms(writer *w) {
    fputs("\n; The unknowns, and the terms that are built from them.\n", w->out);
    for (vr_term term = 0; term < w->terms->count; term++) {
        const vr_node *node = &w->terms->nodes[term];
        if (!w->needed[term] || node->kind == VR_CONSTANT)
            continue;
        if (!node->name)
            write_definition(w, term);
        else if (name_variable(w, term))
            fprintf(w->out, "(declare-const %s %s)\n", w->names[term],
                    node->kind == VR_BOOL_VARIABLE ? "Bool" : "Real");
        else
            return false;
    }
    return true;
}

static void write_bounds(const writer *w) {
    for (vr_term term = 0; term < w->terms->count; term++) {
        const vr_node *node = &w->terms->nodes[term];
        if (!w->names[term] || (node->low == VR_NO_BOUND && node->high == VR_NO_BOUND))
            continue;
        fputs("(assert (! (and true", w->out);
        if (node->low != VR_NO_BOUND)
            write_pair(w, ">=", term, node->low);
        if (node->high != VR_NO_BOUND)
            write_pair(w, "<=", term, node->high);
        fprintf(w->out, ") :named rule-range-%u))\n", term);
    }
}

static void end_with_origin(const writer *w, const vr_clause *clause) {
    if (clause->message) {
        fputs(" ; ", w->out);
        vr_write_remark(w->out, clause->message);
    }
    if (clause->message && clause->where) {
        fputs(", at ", w->out);
        vr_write_remark(w->out, clause->where);
    }
    fputc('\n', w->out);
}

static void write_assertions(const writer *w) {
    const vr_formula *formula = w->formula;
    for (label section = RULE; section < REQUIREMENT; section++) {
        fprintf(w->out, "\n; %s\n", labels[section].heading);
        if (section == RULE)
            write_bounds(w);
        for (size_t i = 0; i < formula->clause_count; i++) {
            if (label_of(&formula->clauses[i]) != section)
                continue;
            fputs("(assert (!", w->out);
            write_lit(w, formula->clauses[i].holds);
            fprintf(w->out, " :named %s-%zu))", labels[section].prefix, i);
            end_with_origin(w, &formula->clauses[i]);
        }
    }
}

/* From the last clause back, as vr_some_failure goes. */
static void write_failure(const writer *w) {
    const vr_formula *formula = w->formula;
    size_t next = formula->clause_count;
    fprintf(w->out,
            "\n; The clauses, last first. fails-N says that a requirement from the Nth clause on "
            "fails,\n; in a run that keeps to the other clauses until then.\n"
            "(define-fun fails-%zu () Bool false)\n",
            next);
    for (size_t i = next; i-- > 0;) {
        const vr_clause *clause = &formula->clauses[i];
        if (!is_in_script(clause, VR_SOME_FAILURE))
            continue;
        const char *prefix = labels[label_of(clause)].prefix;
        fprintf(w->out, "(define-fun %s-%zu () Bool", prefix, i);
        write_lit(w, clause->holds);
        fputc(')', w->out);
        end_with_origin(w, clause);
        fprintf(w->out, "(define-fun fails-%zu () Bool (%s %s-%zu fails-%zu))\n", i,
                clause->kind == VR_OBLIGATION ? "=>" : "and", prefix, i, next);
        next = i;
    }
    fprintf(w->out, "\n; The goal.\n(assert (! fails-%zu :named goal))\n", next);
}

static void mark_needed(const writer *w, vr_script_kind kind, vr_lit goal) {
    w->needed[vr_lit_term(goal)] = true;
    for (size_t i = 0; i < w->formula->clause_count; i++)
        if (is_in_script(&w->formula->clauses[i], kind))
            w->needed[vr_lit_term(w->formula->clauses[i].holds)] = true;
    vr_mark_operands(w->terms, VR_ZERO, w->needed);
}

static void write_question(const writer *w, vr_script_kind kind, vr_lit goal) {
    if (kind == VR_SOME_RUN)
        write_assertions(w);
    else
        write_bounds(w);
    if (kind == VR_SOME_FAILURE) {
        write_failure(w);
    } else {
        fputs("\n; The goal.\n(assert (!", w->out);
        write_lit(w, goal);
        fputs(" :named goal))\n", w->out);
    }
    fputs("(check-sat)\n", w->out);
}

bool vr_write_smtlib(FILE *stream, const vr_formula *formula, vr_script_kind kind, vr_lit goal) {
    const size_t count = formula->terms->count;
    writer w = {stream, formula, formula->terms, calloc(count, sizeof(bool)),
                .names = calloc(count, sizeof(const char *))};
    bool ok = w.needed && w.names;
    if (ok)
        mark_needed(&w, kind, goal);
    ok = ok && write_terms(&w);
    if (ok)
        write_question(&w, kind, goal);
    vr_record_clear(&w.taken);
    free(w.needed);
    free((void *)w.names);
    return ok;
}
