/* The deciding query as an SMT-LIB script that another solver can check. */
#include "verify/search.h"

#include "shared/file.h"

#include <string.h>

typedef struct script {
    const vr_formula *formula;
    vr_check outcome;
    const char *body;
} script;

static bool write_script(FILE *stream, const void *context, vr_error *error) {
    (void)error;
    const script *s = context;
    const vr_problem *problem = s->formula->problem;
    fprintf(stream, "; The runs of %s that would settle the query '%s'.\n;", problem->model->name,
            problem->query->name);
    for (int row = 0; row < problem->param_count; row++) {
        const char *value = problem->settings[row].text;
        fprintf(stream, " %s=%.*s", problem->model->params[row].name, (int)strcspn(value, "\r\n"),
                value);
    }
    if (problem->from_any_state)
        fprintf(stream, "\n; This is the step of an induction over %d steps.", problem->steps);
    fprintf(stream,
            "\n; Virelay found this %s.\n"
            "; $x.1@3 is the choice x[1] at step 3. A name that ends in =2 or >=2 says that of an "
            "integer.\n"
            "; $case and $max stand for intermediate values.\n",
            s->outcome == VR_SAT ? "sat" : "unsat");
    fputs(s->body, stream);
    return true;
}

void vr_export_query(vr_inquiry *inquiry, const vr_formula *formula, vr_lit goal,
                     vr_check outcome) {
    const char *path = inquiry->options->smt2_path;
    if (!path || outcome == VR_GAVE_UP || inquiry->failed)
        return;
    vr_error *error = &inquiry->export_error;
    vr_solver *solver =
        vr_solver_new(formula->terms, 0, vr_inquiry_uses(inquiry, VR_POLARITY), error);
    bool ok = solver && vr_add_clauses(solver, formula, VR_COMPLETE, error) &&
              vr_solver_add(solver, goal, false, error);
    const script s = {formula, outcome, ok ? vr_solver_text(solver, error) : NULL};
    if (s.body && vr_file_write(path, write_script, &s, error))
        error->status = VR_OK;
    vr_solver_free(solver);
}
