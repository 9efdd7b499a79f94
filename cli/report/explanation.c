#include "cli/report/explanation.h"

#include "cli/arguments/problem_arguments.h"
#include "cli/report/output.h"
#include "shared/util/rational.h"

#include <stdlib.h>

static const char *const NEEDS[] = {
    [VR_NOT_NEEDED] = "not needed", [VR_NEEDED] = "needed", [VR_MAYBE_NEEDED] = "undecided"};
static const char *const NEED_KEYS[] = {
    [VR_NOT_NEEDED] = "not_needed", [VR_NEEDED] = "needed", [VR_MAYBE_NEEDED] = "undecided"};

static int count_premises(const vr_explanation *explanation, vr_need need) {
    int count = 0;
    for (int i = 0; i < explanation->premise_count; i++)
        count += explanation->premises[i].need == need;
    return count;
}

static void print_premises(const cli_verdict *found, const vr_explanation *explanation) {
    static const vr_need order[] = {VR_NEEDED, VR_MAYBE_NEEDED, VR_NOT_NEEDED};
    const bool vacuous = found->result->verdict == VR_VACUOUS;
    const bool any = count_premises(explanation, VR_NOT_NEEDED) < explanation->premise_count;
    if (vacuous)
        cli_print("\n%s\n", any ? "The assumptions that clash"
                                : "The model has no run even without its assumptions");
    else
        cli_print("\n%s\n",
                  any ? "The assumptions that the proof needs" : "The proof needs no assumption");
    for (size_t k = 0; k < sizeof order / sizeof *order; k++)
        for (int i = 0; i < explanation->premise_count; i++)
            if (explanation->premises[i].need == order[k])
                cli_print_fact(vacuous && order[k] == VR_NEEDED ? "clashes" : NEEDS[order[k]], "%s",
                               explanation->premises[i].text);
}

static const char *relation_of(const cli_verdict *found, const vr_bad_class *bad) {
    if (found->problem->query->goal == VR_LEAST)
        return bad->strictly ? "below" : "at most";
    return bad->strictly ? "above" : "at least";
}

static void print_lines(const char *heading, const vr_lines *lines) {
    if (heading && lines->count > 0)
        cli_print("%s\n", heading);
    for (size_t i = 0; i < lines->count; i++)
        cli_print("  %s\n", lines->items[i]);
}

static void print_class(const cli_verdict *found, const vr_bad_class *bad) {
    char *threshold = bad->threshold ? vr_rational_text(bad->threshold) : NULL;
    cli_print("\nA class of bad runs, proved non-empty, of the same size as the run above\n");
    if (threshold)
        cli_print("The answer is %s %s", relation_of(found, bad), threshold);
    else
        cli_print("The claim fails");
    free(threshold);
    const vr_lines workload = {bad->conditions.items,
                               .count = bad->conditions.count - bad->on_choices};
    cli_print(" for every workload that meets the assumptions%s\n", workload.count ? " and" : "");
    print_lines(NULL, &workload);
    if (bad->limits_choices)
        print_lines("when ties and other choices made during the run fall so:",
                    &(vr_lines){workload.items + workload.count, .count = bad->on_choices});
    else
        cli_print("however ties and other choices made during the run fall.\n");
    print_lines(
        "The ideal starts each job as early as it can in this order, which is always legal:",
        &bad->plan);
    if (bad->fixes_decisions)
        cli_print("One list of choices for the %s serves them all, and is proved to be legal.\n",
                  found->problem->rival_param != VR_NONE               ? "other side"
                  : found->problem->query->compare && !bad->plan.count ? "ideal"
                                                                       : "query");
}

void cli_print_explanation(const cli_verdict *found, const vr_explanation *explanation) {
    if (explanation->has_premises)
        print_premises(found, explanation);
    if (explanation->has_class)
        print_class(found, &explanation->bad);
    if (explanation->reason[0])
        cli_print("\nThe explanation is incomplete: %s\n", explanation->reason);
}

static json_t *lines_json(const vr_lines *lines) {
    json_t *array = json_array();
    for (size_t i = 0; i < lines->count; i++)
        json_array_append_new(array, cli_json_text(lines->items[i]));
    return array;
}

static json_t *class_json(const cli_verdict *found, const vr_bad_class *bad) {
    json_t *object =
        json_pack("{so so so sb sb}", "conditions", lines_json(&bad->conditions), "provisos",
                  lines_json(&bad->provisos), "plan", lines_json(&bad->plan), "limits_choices",
                  bad->limits_choices, "fixes_decisions", bad->fixes_decisions);
    if (bad->threshold)
        json_object_update_new(object, json_pack("{ss so}", "relation", relation_of(found, bad),
                                                 "threshold", cli_json_rational(bad->threshold)));
    return object;
}

json_t *cli_explanation_json(const cli_verdict *found, const vr_explanation *explanation) {
    json_t *object = json_pack("{so}", "reason",
                               cli_json_text(explanation->reason[0] ? explanation->reason : NULL));
    for (size_t k = 0; explanation->has_premises && k < sizeof NEEDS / sizeof *NEEDS; k++) {
        json_t *texts = json_array();
        for (int i = 0; i < explanation->premise_count; i++)
            if (explanation->premises[i].need == (vr_need)k)
                json_array_append_new(texts, cli_json_text(explanation->premises[i].text));
        json_object_set_new(object, NEED_KEYS[k], texts);
    }
    if (explanation->has_class)
        json_object_set_new(object, "class", class_json(found, &explanation->bad));
    return object;
}
