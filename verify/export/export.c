#include "verify/export/export.h"

#include "shared/util/file.h"
#include "verify/evidence/audit.h"
#include "verify/export/scripts.h"
#include "verify/export/smtlib.h"
#include "verify/symmetry/symmetry.h"

#include <stdlib.h>

typedef struct question {
    const char *name; /* of its file; NULL for the query itself */
    const char *meaning;
    vr_script_kind kind;
    vr_lit goal;
    vr_check outcome;
    bool decides;
} question;

static const char some_run_settles[] = "is there a run that would settle the query?";

static bool is_wanted(const vr_verification *verification, question q) {
    const char *path = verification->options->smt2_path;
    if (!path || verification->failed || verification->left_open)
        return false;
    return q.decides || q.outcome == VR_GAVE_UP || vr_names_folder(path);
}

static void name_script(vr_script *script, const vr_problem *problem, question q) {
    const char *name = q.name                    ? q.name
                       : q.outcome == VR_GAVE_UP ? "open"
                       : problem->steps != 0     ? ""
                       : q.outcome == VR_UNSAT   ? "proof"
                                                 : "bad-run";
    if (problem->steps == 0)
        snprintf(script->name, sizeof script->name, "%s", name);
    else
        snprintf(script->name, sizeof script->name, "%s-%d%s%s",
                 problem->from_any_state ? "step" : "base", problem->steps > 0 ? problem->steps : 0,
                 name[0] ? "-" : "", name);
}

static void write_problem(FILE *stream, const vr_problem *problem) {
    fputs("; ", stream);
    vr_write_remark(stream, problem->model->name);
    fputc(' ', stream);
    vr_write_remark(stream, problem->query->name);
    for (int row = 0; row < problem->param_count; row++) {
        fprintf(stream, " %s=", problem->model->params[row].name);
        vr_write_remark(stream, problem->settings[row].text);
    }
    if (problem->rival_param != VR_NONE) {
        fprintf(stream, " --against %s=", problem->model->params[problem->rival_param].name);
        vr_write_remark(stream, problem->rival_setting.text);
    }
    fputc('\n', stream);
    if (problem->steps != 0)
        fprintf(stream, "; The runs have %d steps, from %s.\n",
                problem->steps > 0 ? problem->steps : 0,
                problem->from_any_state ? "any state: the step of an induction" : "the start");
}

static void write_head(FILE *stream, const vr_problem *problem, question q) {
    const char *status = q.outcome == VR_SAT ? "sat" : q.outcome == VR_UNSAT ? "unsat" : "unknown";
    fprintf(stream, VR_SCRIPT_MARK "%s\n", q.meaning);
    write_problem(stream, problem);
    if (q.outcome == VR_GAVE_UP)
        fputs("; Virelay left this open.\n", stream);
    else
        fprintf(stream, "; Virelay found this %s.\n", status);
    fprintf(stream,
            "; $x.1@3 is the choice x[1] at step 3. A name that ends in =2 or >=2 says that of an "
            "integer.\n(set-logic QF_LRA)\n(set-info :status %s)\n",
            status);
}

static void keep_script(vr_verification *verification, const vr_formula *formula, question q) {
    vr_script *script = calloc(1, sizeof *script);
    FILE *stream = script ? open_memstream(&script->text, &script->size) : NULL;
    bool ok = stream && !formula->terms->failure;
    if (ok) {
        write_head(stream, formula->problem, q);
        ok = vr_write_smtlib(stream, formula, q.kind, q.goal) && !ferror(stream);
    }
    if ((stream && fclose(stream) != 0) || !ok) {
        vr_scripts_free(script);
        vr_out_of_memory(&verification->export_error);
        return;
    }
    name_script(script, formula->problem, q);
    if (vr_names_folder(verification->options->smt2_path))
        script->next = verification->scripts;
    else
        vr_scripts_free(verification->scripts);
    verification->scripts = script;
    verification->left_open = q.outcome == VR_GAVE_UP && verification->expired;
}

/* Lifts a schedule anew, so that its symmetry breaking is all in clauses that can be labelled. */
static void keep_spelt_out(vr_verification *verification, const vr_formula *formula, question q,
                           const vr_target *target) {
    if (!is_wanted(verification, q))
        return;
    vr_formula *spelt_out = NULL;
    if (formula->has_schedule && vr_verification_uses(verification, VR_SYMMETRY)) {
        vr_lifting lifting = formula->lifting;
        lifting.spells_out = true;
        lifting.may_abstract = false;
        spelt_out = vr_lift_as(formula->problem, lifting, NULL, NULL, &verification->export_error);
        if (!spelt_out)
            return;
        formula = spelt_out;
    }
    q.goal = target ? vr_goal_of(formula, *target) : VR_TRUE;
    keep_script(verification, formula, q);
    vr_formula_free(spelt_out);
}

void vr_export_target(vr_verification *verification, const vr_formula *formula,
                      const vr_target *target, vr_check outcome) {
    keep_spelt_out(verification, formula,
                   (question){NULL, some_run_settles, VR_SOME_RUN, VR_TRUE, outcome, true}, target);
}

void vr_export_query(vr_verification *verification, const vr_formula *formula, vr_lit goal,
                     vr_check outcome) {
    const question q = {NULL, some_run_settles, VR_SOME_RUN, goal, outcome, true};
    if (is_wanted(verification, q))
        keep_script(verification, formula, q);
}

void vr_export(vr_verification *verification, const vr_formula *formula, const char *name,
               vr_lit goal, vr_check outcome) {
    const question q = {name, "is there a run that meets the goal?", VR_SOME_RUN, goal, outcome,
                        false};
    if (is_wanted(verification, q))
        keep_script(verification, formula, q);
}

void vr_export_requirements(vr_verification *verification, const vr_formula *formula,
                            vr_check outcome) {
    keep_spelt_out(verification, formula,
                   (question){"requirements", "can a run break one of the model's requirements?",
                              VR_SOME_FAILURE, .outcome = outcome},
                   NULL);
}

void vr_export_non_vacuity(vr_verification *verification, const vr_formula *formula,
                           vr_check outcome) {
    keep_spelt_out(verification, formula,
                   (question){"non-vacuity", "does any run meet the assumptions?", VR_SOME_RUN,
                              .outcome = outcome, .decides = outcome == VR_UNSAT},
                   NULL);
}

void vr_export_coverage(vr_verification *verification, const vr_formula *formula, vr_lit stranded) {
    const question q = {"coverage",
                        "is there a workload on which each of the rival's choices that were tried "
                        "breaks an assumption?",
                        VR_GOAL_ALONE, stranded, .outcome = VR_UNSAT};
    if (is_wanted(verification, q))
        keep_script(verification, formula, q);
}

void vr_export_symmetry(vr_verification *verification, const vr_formula *formula) {
    question q = {"symmetry",
                  "can swapping the numbers of two tasks or CPUs change what the model does?",
                  VR_GOAL_ALONE, .outcome = VR_UNSAT};
    if (formula->renumbered && is_wanted(verification, q) &&
        vr_symmetry_obligation(&formula->symmetry, &q.goal, &verification->export_error))
        keep_script(verification, formula->symmetry.abstract, q);
}

static void export_witness(vr_verification *verification) {
    const vr_result *result = verification->result;
    question q = {"witness", "is the run that was shown a run of the formula, with its answer?",
                  VR_SOME_RUN, VR_TRUE, .outcome = VR_SAT};
    verification->left_open = false;
    if (!result->witness_problem || !is_wanted(verification, q))
        return;
    const vr_lifting lifting = {.disabled = verification->options->disabled | VR_SYMMETRY};
    vr_error *error = &verification->export_error;
    vr_formula *formula = vr_lift_as(result->witness_problem, lifting, NULL, NULL, error);
    vr_pins pins = {0};
    if (formula && vr_pin_run(formula, &result->witness, &pins, error)) {
        for (size_t i = 0; i < pins.count; i++)
            q.goal = vr_lit_and(formula->terms, q.goal, pins.lits[i]);
        keep_script(verification, formula, q);
    }
    free(pins.lits);
    vr_formula_free(formula);
}

void vr_export_finish(vr_verification *verification) {
    export_witness(verification);
    const char *path = verification->options->smt2_path;
    const vr_script *last = verification->scripts;
    vr_error *error = &verification->export_error;
    if (last && !verification->failed && error->status == VR_OK)
        verification->result->scripts =
            vr_names_folder(path) ? vr_write_scripts(path, last, error)
                                  : vr_file_write_bytes(path, last->text, last->size, error);
    if (!verification->failed && error->status != VR_OK)
        verification->result->scripts = -1;
    vr_scripts_free(verification->scripts);
    verification->scripts = NULL;
}
