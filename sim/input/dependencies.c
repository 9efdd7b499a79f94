/* The columns of a table that name its tasks, and that list their parents or children. */
#include "sim/input/table.h"

#include <string.h>
#include <strings.h>

enum { REFERENCES_TRIED = 8 };

static const char *const separators[] = {",;|\n", " \t", "[]{}()'\"", NULL};

static bool find_list(vr_table *table, vr_meaning meaning, int *position) {
    const char *wanted = vr_builder_wanted(table->builder, vr_meaning_name(meaning));
    *position = VR_ABSENT;
    if (wanted && meaning == VR_MEANS_PARENTS)
        return vr_table_need(table, wanted, position);
    for (int i = 0; i < table->width; i++) {
        if (vr_heading_meaning(table->headings[i]) != meaning)
            continue;
        if (*position != VR_ABSENT)
            return vr_builder_fail(table->builder, table->heading_line,
                                   "two columns give the %s; choose with --column parents=HEADER",
                                   vr_meaning_name(meaning));
        *position = i;
    }
    return true;
}

/* Without this, a slip in one heading would drop every edge. */
static bool refuse_misspelt_parents(const vr_table *table) {
    const vr_reading *reading = &table->builder->reading;
    for (int i = 0; i < table->width && reading->ignored_count == 0; i++) {
        vr_speller speller = {.typed = table->headings[i]};
        vr_speller_offer(&speller, "parents");
        if (*vr_suggestion(&speller) && speller.distance <= 2 &&
            strlen(speller.typed) > strlen("parts") &&
            !speller.typed[strspn(speller.typed, "parentsPARENTS")])
            return vr_builder_fail(table->builder, table->heading_line,
                                   "no column is known as '%.60s'%s (--ignore leaves it out)",
                                   speller.typed, vr_suggestion(&speller));
    }
    return true;
}

/* Whether a list begins with the name, as a whole word. */
static bool begins_with(const char *list, const char *name) {
    list += strspn(list, separators[2]);
    const size_t length = strlen(name);
    return length > 0 && strncmp(list, name, length) == 0 &&
           strchr(",;| \t\n]})'\".", list[length]);
}

/* How many of the first few lists refer to a row by its cell at that position. */
static int count_references(const vr_table *table, int lists, int position) {
    int found = 0;
    for (int row = table->top, tried = 0; row < table->count && tried < REFERENCES_TRIED; row++) {
        const char *list = vr_table_cell(table, row, lists);
        int other = *list ? table->top : table->count;
        while (other < table->count && !begins_with(list, vr_table_cell(table, other, position)))
            other++;
        tried += *list != '\0';
        found += other < table->count;
    }
    return found;
}

static int preference_for(const char *heading) {
    static const char *const usual[] = {"name", "id", "job", "task"};
    for (int i = 0; i < 4; i++)
        if (strcasecmp(heading, usual[i]) == 0)
            return i + 2;
    return vr_heading_meaning(heading) == VR_MEANS_NAME;
}

/* Of several candidates, the one that the lists refer to. The first column is a last resort. */
static int find_names(const vr_table *table, int lists) {
    int best = VR_ABSENT;
    int best_score = 0;
    for (int i = 0; i < table->width; i++) {
        int score = preference_for(table->headings[i]);
        if (lists != VR_ABSENT && lists != i &&
            (score > 0 || (i == 0 && !vr_has_synonyms(vr_heading_meaning(table->headings[0])))))
            score += 8 * count_references(table, lists, i);
        if (score > best_score) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

static bool has_any(const vr_table *table, int position) {
    for (int row = table->top; position != VR_ABSENT && row < table->count; row++)
        if (*vr_table_cell(table, row, position))
            return true;
    return false;
}

/* A column that merely describes the rows may hold anything, and then does not name them. */
static bool can_name(const vr_table *table, int position) {
    if (preference_for(table->headings[position]) > preference_for("name"))
        return true;
    for (int row = table->top; row < table->count; row++) {
        const char *name = vr_table_cell(table, row, position);
        if (!*name || !vr_is_printable(name) || strlen(name) > VR_MAX_TASK_NAME)
            return false;
    }
    return true;
}

/* Where nothing refers to a name, it may repeat, and is then a column like any other. */
static bool add_task(vr_table *table, int row, int names, bool referred_to) {
    vr_builder *builder = table->builder;
    const char *name = names == VR_ABSENT ? NULL : vr_table_cell(table, row, names);
    if (!name || !table->taken[names])
        return vr_builder_add_row(builder, name, table->lines[row]);
    const int earlier = referred_to ? VR_NO_TASK : vr_builder_find(builder, name);
    if (earlier == VR_NO_TASK)
        return vr_builder_add(builder, name, table->lines[row]);
    table->taken[names] = false;
    return vr_builder_add_row(builder, name, table->lines[row]) &&
           vr_builder_note(builder,
                           "names repeat, as '%.60s' does on lines %d and %d; every row is kept",
                           name, builder->lines[earlier], table->lines[row]);
}

bool vr_table_read_tasks(vr_table *table) {
    vr_builder *builder = table->builder;
    if (!find_list(table, VR_MEANS_PARENTS, &table->parents) ||
        !find_list(table, VR_MEANS_CHILDREN, &table->children))
        return false;
    const int lists = table->parents != VR_ABSENT ? table->parents : table->children;
    if (lists != VR_ABSENT)
        builder->edges_heading = table->headings[lists];
    else if (!refuse_misspelt_parents(table))
        return false;
    const char *wanted = vr_builder_wanted(builder, "task");
    int names = wanted ? VR_ABSENT : find_names(table, lists);
    if (wanted && !vr_table_need(table, wanted, &names))
        return false;
    const bool referred_to = lists != VR_ABSENT && !vr_builder_ignores_edges(builder);
    if (names == VR_ABSENT && referred_to && has_any(table, lists))
        return vr_builder_fail(builder, table->heading_line,
                               "no column has the names that '%.60s' refers to; give one with "
                               "--column task=HEADER, or --ignore edges",
                               builder->edges_heading);
    if (names != VR_ABSENT && !referred_to && !wanted && !can_name(table, names))
        names = VR_ABSENT;
    if (names != VR_ABSENT)
        table->taken[names] = true;
    for (int row = table->top; row < table->count; row++)
        if (!add_task(table, row, names, referred_to))
            return false;
    return true;
}

static bool stands_for_none(const char *word) {
    static const char *const words[] = {"",    "-",    "none", "0",      "-1",     "0.0", "na",
                                        "n/a", "null", "nan",  "\u2013", "\u2014", NULL};
    return vr_is_one_of(word, words);
}

/* Splits the list at punctuation, then at spaces, then at brackets, but never within a name. */
static bool read_list(vr_builder *builder, int task, char *list, int level, bool of_parents) {
    int found = vr_builder_find(builder, list);
    const size_t digits = strspn(list, "0123456789");
    if (found == VR_NO_TASK && digits > 0 && strcmp(list + digits, ".0") == 0) {
        list[digits] = '\0'; /* pandas makes reals of a column with gaps */
        found = vr_builder_find(builder, list);
    }
    if (found != VR_NO_TASK)
        return vr_builder_edge(builder, of_parents ? found : task, of_parents ? task : found);
    if (stands_for_none(list))
        return true;
    if (!separators[level])
        return of_parents ? vr_builder_parent(builder, task, list, builder->lines[task])
                          : vr_builder_fail(builder, builder->lines[task],
                                            "task '%.100s' has the unknown child '%.100s'",
                                            builder->names[task], list);
    while (list)
        if (!read_list(builder, task, vr_trim(strsep(&list, separators[level])), level + 1,
                       of_parents))
            return false;
    return true;
}

static bool read_lists(vr_table *table, int position, bool of_parents) {
    vr_builder *builder = table->builder;
    if (position == VR_ABSENT)
        return true;
    table->taken[position] = true;
    for (int task = 0;
         builder->names && !vr_builder_ignores_edges(builder) && task < builder->count; task++)
        if (!read_list(builder, task, vr_table_cell(table, table->top + task, position), 0,
                       of_parents))
            return false;
    return true;
}

bool vr_table_read_dependencies(vr_table *table) {
    return read_lists(table, table->parents, true) && read_lists(table, table->children, false);
}
