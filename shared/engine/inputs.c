/* The inputs that a --workload file gives. */
#include "shared/engine/run.h"

#include "shared/problem/binding.h"
#include "shared/util/rational.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static _Noreturn void pass_on_error(void) {
    const vr_error error = *vr_current->error;
    vr_abandon(error.status, "%s", error.message);
}

static const vr_column *find_column(const char *name) {
    const vr_workload *workload = vr_current->problem->workload;
    const vr_column *column = NULL;
    if (workload && !vr_bind_column(workload, name, strcspn(name, "["), &column, vr_current->error))
        pass_on_error();
    return column;
}

const vr_column *vr_file_column(const char *name) {
    vr_run *run = vr_current;
    if (run->column_name != name) {
        run->column = find_column(name);
        run->column_name = name;
        if (run->column)
            vr_note_read(run->problem->workload, run->column, vr_workload_rows() - 1);
    }
    return run->column;
}

int vr_workload_rows(void) {
    const vr_workload *workload = vr_current->problem->workload;
    return workload ? workload->tasks : 0;
}

bool vr_workload_has(const char *column) {
    return find_column(column) != NULL;
}

int vr_workload_greatest(const char *column) {
    const vr_column *found = find_column(column);
    const double greatest = found ? vr_column_greatest(vr_current->problem->workload, found) : 0;
    if (fabs(greatest) >= INT_MAX)
        vr_refuse("the workload's %s reaches %.15g, which is too large", column, greatest);
    return (int)ceil(greatest);
}

static _Noreturn void refuse_cell(vr_cell_place cell, const char *problem) {
    const vr_workload *workload = vr_current->problem->workload;
    char value[VR_SHORT_TEXT];
    char name[VR_ROW_NAME];
    char line[16] = "";
    if (workload->lines && workload->lines[cell.row] > 0)
        snprintf(line, sizeof line, ":%d", workload->lines[cell.row]);
    vr_abandon(VR_BAD_INPUT, "%s%s: %s: %s %s %s", workload->source, line,
               vr_row_name(name, workload, cell.row), cell.column->name,
               vr_rational_short(value, cell.column->exact[cell.row]), problem);
}

/* The symbolic engine has no text for a bound, but a trial run in the fast one comes first. */
static const char *bound_text(char text[VR_SHORT_TEXT], vr_num bound) {
#ifdef VR_FAST
    snprintf(text, VR_SHORT_TEXT, "%.15g", bound.raw);
#else
    snprintf(text, VR_SHORT_TEXT, "%s", vr_num_text(bound));
#endif
    return text;
}

static _Noreturn void refuse_range(vr_cell_place cell, const vr_key *key, vr_num low,
                                   const vr_num *high) {
    char least[VR_SHORT_TEXT];
    char most[VR_SHORT_TEXT];
    char problem[512];
    const bool known = *bound_text(least, low) && (!high || *bound_text(most, *high));
    if (known)
        snprintf(problem, sizeof problem,
                 "is outside the range that the model allows, which is %s %s%s (%s)", least,
                 high ? "to " : "or more", high ? most : "", vr_where(key->where));
    else
        snprintf(problem, sizeof problem, "is outside the range that the model allows (%s)",
                 vr_where(key->where));
    refuse_cell(cell, problem);
}

static vr_cell_place find_cell(const vr_key *key) {
    vr_run *run = vr_current;
    const vr_workload *workload = run->problem->workload;
    vr_trial *trial = vr_trial_of(workload);
    const int row = key->index[0];
    const bool plain = row >= 0 && row < workload->tasks && key->index[1] == VR_NONE;
    if (plain && !trial && run->column_name == key->name)
        return (vr_cell_place){run->column, row};
    vr_cell_place cell;
    if (!vr_bind_input(workload, key, &cell, run->error))
        pass_on_error();
    if (trial && cell.column && !run->starting)
        trial->reads_in_steps = true;
    if (plain) {
        run->column_name = key->name;
        run->column = cell.column;
    }
    return cell;
}

/* A choice that each step makes anew is no input, which may surprise whoever gave it a column. */
static void note_step_choice(const vr_key *key) {
    const vr_workload *workload = vr_current->problem->workload;
    vr_trial *trial = vr_trial_of(workload);
    const vr_column *column =
        trial ? vr_workload_column(workload, key->name, strcspn(key->name, "[")) : NULL;
    if (column)
        trial->step_choice = column;
}

bool vr_from_file(const vr_key *key, vr_kind kind, vr_num low, const vr_num *high, vr_any *value) {
    if (!vr_current->problem->workload)
        return false;
    if (!vr_current->starting && !key->input) {
        note_step_choice(key);
        return false;
    }
    const vr_cell_place cell = find_cell(key);
    if (!cell.column)
        return false;
    mpq_srcptr exact = cell.column->exact[cell.row];
    const double nearest = cell.column->nearest[cell.row];
    const vr_num number = vr_num_constant(exact, nearest);
    const vr_bool legal =
        vr_and(vr_ge(number, low), high ? vr_le(number, *high) : vr_bool_of(true));
    if (vr_never(legal))
        refuse_range(cell, key, low, high);
    if (!vr_never(vr_not(legal)))
        vr_keep_only(legal, "the workload's ranges");
    /* Numbered keys are whole, and looking at ten million scattered rationals is slow. */
    int whole = cell.column->numbered ? (int)nearest : 0;
    if (kind != VR_KIND_NUM && !cell.column->numbered && !vr_rational_int(exact, &whole))
        refuse_cell(cell, "is not a whole number that fits an int");
    *value = kind == VR_KIND_NUM   ? vr_any_num(number)
             : kind == VR_KIND_INT ? vr_any_int(vr_int_of(whole))
                                   : vr_any_bool(vr_bool_of(whole != 0));
    return true;
}
