#include "shared/problem/binding.h"

#include "shared/problem/problem.h"
#include "shared/util/text.h"
#include "virelay/model.h"

#include <ctype.h>
#include <pthread.h>
#include <string.h>

enum { LONGEST_NAME = 2 * VR_STEM };

/* How well a column answers a name that is not its own. */
typedef enum likeness { UNLIKE, SYNONYM, USUAL_WORD, SAME_STEM } likeness;

static const char *heading_of(const vr_column *column) {
    return column->heading ? column->heading : column->name;
}

static bool refuse_unreadable(const vr_column *column, vr_error *error) {
    return vr_fail(error, VR_BAD_INPUT, "%s (--ignore '%.60s' leaves the column out)",
                   column->why_not, heading_of(column));
}

static likeness likeness_to(const vr_column *column, const char *name) {
    const vr_meaning meaning = vr_heading_meaning(name);
    const int64_t unit = vr_heading_unit(name);
    if (column->by_name_only || (unit > 0 && unit != vr_heading_unit(column->name)))
        return UNLIKE;
    if (vr_same_stem(column->name, name))
        return SAME_STEM;
    if (!vr_has_synonyms(meaning) || column->meaning != meaning)
        return UNLIKE;
    return strcmp(column->name, vr_meaning_name(meaning)) == 0 ? USUAL_WORD : SYNONYM;
}

/* Gives the name to the column that is most like it, among those that no other name has claimed. */
static bool bind_synonym(vr_workload *workload, const char *name, const vr_column **found,
                         vr_error *error) {
    vr_binding *binding = workload->binding;
    vr_column *best = NULL;
    const vr_column *rival = NULL;
    likeness most = UNLIKE;
    for (int i = 0; i < workload->column_count + workload->unreadable_count; i++) {
        const bool readable = i < workload->column_count;
        if (readable && (binding->asked_by_name[i] || binding->former_name[i]))
            continue;
        vr_column *column =
            readable ? &workload->columns[i] : &workload->unreadable[i - workload->column_count];
        const likeness like = likeness_to(column, name);
        if (like >= most)
            rival = like == most ? column : NULL;
        if (like > most) {
            best = column;
            most = like;
        }
    }
    if (!best)
        return true;
    if (rival)
        return vr_fail_at(
            error, workload->source, 0,
            "both '%.60s' and '%.60s' could be the %s; choose with --column '%s=%.60s'",
            heading_of(best), heading_of(rival), name, name, heading_of(best));
    if (best->why_not)
        return refuse_unreadable(best, error);
    const char *kept = vr_arena_text(&workload->arena, name, strlen(name));
    if (!kept)
        return vr_out_of_memory(error);
    binding->former_name[best - workload->columns] = best->name;
    best->name = kept;
    *found = best;
    return true;
}

/* A model that reads both `length` and `duration` means two things by them. */
static const vr_column *rename_back(vr_workload *workload, const char *name) {
    vr_binding *binding = workload->binding;
    for (int i = 0; i < workload->column_count; i++)
        if (binding->former_name[i] && strcmp(binding->former_name[i], name) == 0) {
            workload->columns[i].name = binding->former_name[i];
            binding->former_name[i] = NULL;
            binding->asked_by_name[i] = binding->trial.renamed_back = true;
            return &workload->columns[i];
        }
    return NULL;
}

bool vr_bind_column(const vr_workload *workload, const char *name, size_t length,
                    const vr_column **column, vr_error *error) {
    vr_trial *trial = vr_trial_of(workload);
    *column = vr_workload_column(workload, name, length);
    if (*column) {
        if (trial)
            workload->binding->asked_by_name[*column - workload->columns] = true;
        return true;
    }
    for (int i = 0; i < workload->unreadable_count; i++) {
        const vr_column *other = &workload->unreadable[i];
        if (strncmp(other->name, name, length) == 0 && !other->name[length])
            return refuse_unreadable(other, error);
    }
    if (!trial)
        return true;
    char whole[LONGEST_NAME];
    snprintf(whole, sizeof whole, "%.*s", (int)length, name);
    *column = rename_back(trial->workload, whole);
    return *column || bind_synonym(trial->workload, whole, column, error);
}

void vr_note_read(const vr_workload *workload, const vr_column *column, int row) {
    vr_binding *binding = workload->binding;
    const ptrdiff_t i = column - workload->columns;
    if (binding && !atomic_load_explicit(&binding->read[i], memory_order_relaxed))
        binding->read[i] = true;
    if (vr_trial_of(workload) && binding->trial.rows_read[i] <= row)
        binding->trial.rows_read[i] = row + 1;
}

static bool is_drawn(const vr_binding *binding, const char *name) {
    for (int i = binding ? binding->drawn_count : 0; i-- > 0;)
        if (strncmp(binding->drawn[i], name, VR_STEM - 1) == 0)
            return true;
    return false;
}

static void note_drawn(vr_binding *binding, const char *name) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (!binding || binding->drawn_count == VR_MAX_DRAWN || is_drawn(binding, name))
        return;
    pthread_mutex_lock(&lock);
    if (binding->drawn_count < VR_MAX_DRAWN && !is_drawn(binding, name)) {
        snprintf(binding->drawn[binding->drawn_count], VR_STEM, "%s", name);
        binding->drawn_count++;
    }
    pthread_mutex_unlock(&lock);
}

/* The word in a name's bracket, and its length. */
static const char *index_word(const char *name, int index, size_t *length) {
    for (int i = 0; i <= index; i++)
        name = strchr(name, '[') ? strchr(name, '[') + 1 : "";
    *length = strcspn(name, "]");
    return name;
}

static void note_extent(vr_trial *trial, const vr_key *key, int index, int given) {
    vr_extent *extent = &trial->extents[index];
    if (extent->given == 0) {
        size_t length = 0;
        const char *word = index_word(key->name, index, &length);
        snprintf(extent->word, sizeof extent->word, "%.*s", (int)length, word);
    }
    extent->given = given;
    if (extent->asked <= key->index[index])
        extent->asked = key->index[index] + 1;
}

/* The file has the input, but not at these indices. */
static bool note_missing(const vr_workload *workload, const vr_key *key, vr_error *error) {
    vr_trial *trial = vr_trial_of(workload);
    if (!workload->binding || workload->any_size) {
        note_drawn(workload->binding, key->name);
        return true;
    }
    if (trial && trial->missing.status != VR_OK)
        return true;
    if (key->index[0] >= VR_LATER_STEP && workload->tasks < VR_LATER_STEP) /* or VR_ANY_STEP */
        return vr_fail_at(error, workload->source, 0,
                          "a proof for runs of any length is about every workload, and takes no "
                          "file; `simulate` replays one");
    char place[LONGEST_NAME];
    snprintf(place, VR_STEM, "%.*s", (int)strcspn(key->name, "["), key->name);
    for (int i = 0; i < VR_MAX_INDICES && key->index[i] != VR_NONE; i++)
        snprintf(place + strlen(place), sizeof place - strlen(place), "[%d]", key->index[i]);
    vr_fail_at(trial ? &trial->missing : error, workload->source, 0,
               "the model reads %s, counting from 0, which the file does not give; set the "
               "model's size to match, or have the rest drawn with --ignore rows",
               place);
    return trial != NULL;
}

static bool take_row(const vr_workload *workload, const vr_key *key, vr_cell_place *cell,
                     vr_error *error) {
    vr_trial *trial = vr_trial_of(workload);
    if (trial)
        note_extent(trial, key, 0, workload->tasks);
    cell->row = key->index[0];
    if (cell->row < workload->tasks) {
        vr_note_read(workload, cell->column, cell->row);
        return true;
    }
    cell->column = NULL;
    return note_missing(workload, key, error);
}

static bool take_only_value(const vr_workload *workload, const vr_column *column, vr_error *error) {
    for (int row = 1; row < workload->tasks; row++)
        if (!mpq_equal(column->exact[row], column->exact[0]))
            return vr_fail_at(error, workload->source, workload->lines ? workload->lines[row] : 0,
                              "the model has one %s, but the rows give several; keep one, or "
                              "leave the column out with --ignore '%.60s'",
                              column->name, heading_of(column));
    vr_note_read(workload, column, workload->tasks - 1);
    return true;
}

/* A long table has a column for each index, as in `slot,port,arrive`. */

typedef struct index_columns {
    int count;
    const vr_column *columns[VR_MAX_INDICES];
} index_columns;

static bool find_index_columns(const vr_workload *workload, const vr_key *key,
                               index_columns *indices) {
    for (int i = 0; i < indices->count; i++) {
        size_t length = 0;
        const char *word = index_word(key->name, i, &length);
        indices->columns[i] = vr_workload_column(workload, word, length);
        if (!indices->columns[i] || (i > 0 && indices->columns[i] == indices->columns[i - 1]))
            return false;
    }
    return true;
}

static int compare_row(const index_columns *indices, int row, const vr_key *key) {
    for (int i = 0; i < indices->count; i++)
        if (indices->columns[i]->nearest[row] != key->index[i])
            return indices->columns[i]->nearest[row] < key->index[i] ? -1 : 1;
    return 0;
}

/* Quick if the rows are sorted, as they mostly are. */
static int find_row(const index_columns *indices, int rows, const vr_key *key) {
    for (int low = 0, high = rows; low < high;) {
        const int middle = low + (high - low) / 2;
        const int order = compare_row(indices, middle, key);
        if (order == 0)
            return middle;
        *(order < 0 ? &low : &high) = middle + (order < 0);
    }
    for (int row = 0; row < rows; row++)
        if (compare_row(indices, row, key) == 0)
            return row;
    return VR_NONE;
}

static bool note_visit(vr_trial *trial, const vr_key *key, const index_columns *indices, int row) {
    vr_workload *workload = trial->workload;
    for (int i = 0; i < indices->count; i++) {
        int given = trial->extents[i].given;
        if (!trial->visited) {
            const double last = vr_column_greatest(workload, indices->columns[i]);
            given = last >= 0 && last < VR_MAX_WORKLOAD_TASKS ? (int)last + 1 : 1;
        }
        note_extent(trial, key, i, given);
    }
    if (!trial->visited)
        trial->visited = vr_arena_alloc(&workload->arena, (size_t)workload->tasks, sizeof(bool));
    if (trial->visited && row != VR_NONE)
        trial->visited[row] = true;
    return trial->visited != NULL;
}

static bool take_from_long_table(const vr_workload *workload, const vr_key *key,
                                 const index_columns *indices, vr_cell_place *cell,
                                 vr_error *error) {
    vr_trial *trial = vr_trial_of(workload);
    cell->row = find_row(indices, workload->tasks, key);
    if (trial && !note_visit(trial, key, indices, cell->row))
        return vr_out_of_memory(error);
    for (int i = 0; i < indices->count; i++)
        vr_note_read(workload, indices->columns[i], workload->tasks - 1);
    vr_note_read(workload, cell->column, workload->tasks - 1);
    if (cell->row != VR_NONE)
        return true;
    cell->column = NULL;
    return note_missing(workload, key, error);
}

/* A wide table has a column for each value of the second index, as in `arrive[0],arrive[1]`. */

/* One more than the last such column's number, or 0. */
static int wide_extent(const vr_workload *workload, const char *name) {
    char own[VR_STEM];
    const size_t length = strlen(vr_heading_stem(own, name));
    int extent = 0;
    for (int i = 0; i < workload->column_count; i++) {
        char stem[VR_STEM];
        if (strncmp(vr_heading_stem(stem, workload->columns[i].name), own, length) != 0)
            continue;
        const char *digit = stem + length;
        int number = 0;
        for (; isdigit((unsigned char)*digit) && number < VR_MAX_WORKLOAD_TASKS; digit++)
            number = 10 * number + (*digit - '0');
        if (!*digit && digit > stem + length && extent <= number)
            extent = number + 1;
    }
    return extent;
}

static bool take_from_wide_table(const vr_workload *workload, const vr_key *key, size_t length,
                                 vr_cell_place *cell, vr_error *error) {
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%.*s[%d]", length < VR_STEM ? (int)length : VR_STEM, key->name,
             key->index[1]);
    if (!vr_bind_column(workload, name, strlen(name), &cell->column, error))
        return false;
    vr_trial *trial = vr_trial_of(workload);
    const int given = trial || !cell->column ? wide_extent(workload, key->name) : 0;
    if (trial && given > 0)
        note_extent(trial, key, 1, given);
    if (cell->column)
        return take_row(workload, key, cell, error);
    if (given > 0)
        return note_missing(workload, key, error);
    note_drawn(workload->binding, key->name);
    return true;
}

bool vr_bind_input(const vr_workload *workload, const vr_key *key, vr_cell_place *cell,
                   vr_error *error) {
    const size_t length = strcspn(key->name, "[");
    index_columns indices = {0};
    while (indices.count < VR_MAX_INDICES && key->index[indices.count] >= 0)
        indices.count++;
    *cell = (vr_cell_place){0};
    /* What a trial found to be drawn is asked for often, and needs no second search. */
    if (!workload->any_size && !vr_workload_column(workload, key->name, length) &&
        is_drawn(workload->binding, key->name))
        return true;
    const bool is_long = indices.count > 1 && find_index_columns(workload, key, &indices);
    if ((is_long || indices.count < 2) &&
        !vr_bind_column(workload, key->name, length, &cell->column, error))
        return false;
    if (!cell->column && indices.count == 2)
        return take_from_wide_table(workload, key, length, cell, error);
    if (!cell->column) {
        note_drawn(workload->binding, key->name);
        return true;
    }
    if (is_long)
        return take_from_long_table(workload, key, &indices, cell, error);
    return indices.count == 1 ? take_row(workload, key, cell, error)
                              : take_only_value(workload, cell->column, error);
}
