/* Bounds as conditions: merged into ramps, ranges and equalities. */
#include "verify/explain/class.h"

#include "shared/util/memory_stream.h"
#include "shared/util/rational.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_IN_RAMP = 3 };

/* Bounds on a box of indices. On a ramp, the limit is limit + slope * t, for the first index t. */
typedef struct row {
    const vr_bound *bound; /* the first of them */
    int count;
    int first[VR_MOST_SUBSCRIPTS], last[VR_MOST_SUBSCRIPTS];
    bool has_low, has_high;
    vr_term low, high, slope;
    bool merged; /* into another row */
} row;

typedef struct wording {
    const vr_bounds *bounds;
    vr_terms *terms;
    row *rows;
    size_t count;
} wording;

static bool is_pair(const vr_bound *bound) {
    return bound->kind == VR_ON_RATIO || bound->kind == VR_ON_LABELS;
}

/* Whether the value is the number of a job or a CPU, whose order means nothing. */
static bool is_identity(const wording *w, const vr_bound *bound) {
    return bound->entry->is_cpu ||
           (w->bounds->formula->has_schedule && bound->kind <= VR_ON_CHOICE &&
            bound->value.kind == VR_KIND_INT);
}

static row row_of(const wording *w, const vr_bound *bound) {
    row made = {bound, .has_low = bound->relation == VR_GE, .has_high = bound->relation == VR_LE};
    made.count = vr_subscripts_of(&bound->entry->place, made.first);
    memcpy(made.last, made.first, sizeof made.last);
    *(made.has_low ? &made.low : &made.high) = bound->limit;
    if (!is_identity(w, bound))
        return made;
    made.has_low = made.has_high = true;
    made.low = made.high = vr_value_in(w->terms, w->bounds->run, bound->value);
    for (size_t i = 0; i < w->count; i++)
        made.merged |= w->rows[i].bound->entry == bound->entry;
    return made;
}

static vr_term limit_of(const row *r) {
    return r->has_low ? r->low : r->high;
}

static vr_term on_ramp(vr_terms *terms, vr_term base, vr_term slope, int index) {
    return vr_term_add(terms, base, vr_term_scale(terms, slope, vr_term_whole(terms, index)));
}

/* Whether the run keeps to a ramp at the steps in between, too. */
static bool run_keeps_to(const wording *w, const row *ramp) {
    vr_place place = ramp->bound->entry->place;
    for (place.step = ramp->first[0]; place.step <= ramp->last[0]; place.step++) {
        const vr_logged *entry = vr_entry_at(w->bounds->formula, &place);
        if (!entry)
            return false;
        const vr_term total = vr_value_in(w->terms, w->bounds->run, entry->value);
        const vr_term limit = on_ramp(w->terms, limit_of(ramp), ramp->slope, place.step);
        const int order =
            mpq_cmp(vr_constant_value(w->terms, limit), vr_constant_value(w->terms, total));
        if (ramp->has_low ? order > 0 : order < 0)
            return false;
    }
    return true;
}

/* A ramp that says the same of a whole number wherever it passes through one, and least elsewhere.
 */
static row widened(vr_terms *terms, row ramp) {
    mpq_t slack;
    mpq_init(slack);
    mpq_set_den(slack, mpq_denref(vr_constant_value(terms, ramp.slope)));
    mpz_sub_ui(mpq_numref(slack), mpq_denref(slack), 1);
    const vr_term by = vr_term_constant(terms, slack);
    mpq_clear(slack);
    if (ramp.has_low)
        ramp.low = vr_term_sub(terms, ramp.low, by);
    else
        ramp.high = vr_term_add(terms, ramp.high, by);
    return ramp;
}

/* Extends a row over the next ones in its series, as far as their limits lie on a line. */
static void make_ramp(const wording *w, size_t begin) {
    vr_terms *terms = w->terms;
    const row *start = &w->rows[begin];
    const row *next = start + 1;
    row ramp = *start;
    ramp.slope = vr_term_multiply(terms, vr_term_whole(terms, next->first[0] - start->first[0]),
                                  vr_term_sub(terms, limit_of(next), limit_of(start)), true);
    *(ramp.has_low ? &ramp.low : &ramp.high) =
        on_ramp(terms, limit_of(start), ramp.slope, -start->first[0]);
    size_t end = begin;
    for (; end < w->count && vr_same_series(start->bound, w->rows[end].bound); end++) {
        const int index = w->rows[end].first[0];
        row longer = ramp;
        longer.first[0] = index < ramp.first[0] ? index : ramp.first[0];
        longer.last[0] = index > ramp.last[0] ? index : ramp.last[0];
        const row wider = widened(terms, longer);
        if (limit_of(&w->rows[end]) != on_ramp(terms, limit_of(&ramp), ramp.slope, index) ||
            !run_keeps_to(w, &wider))
            break;
        ramp = longer;
    }
    if (end - begin < LEAST_IN_RAMP)
        return;
    w->rows[begin] = widened(terms, ramp);
    for (size_t i = begin + 1; i < end; i++)
        w->rows[i].merged = true;
}

static bool same_subject(const row *a, const row *b) {
    const vr_bound *x = a->bound;
    const vr_bound *y = b->bound;
    return !a->merged && !b->merged && x->kind == y->kind && a->count == b->count &&
           a->slope == b->slope && x->entry->place.side == y->entry->place.side &&
           strcmp(x->entry->place.name, y->entry->place.name) == 0 && x->other == y->other;
}

static bool same_box(const row *a, const row *b, int except) {
    for (int i = 0; i < a->count; i++)
        if (i != except && (a->first[i] != b->first[i] || a->last[i] != b->last[i]))
            return false;
    return true;
}

static bool same_limits(const row *a, const row *b) {
    return a->has_low == b->has_low && a->has_high == b->has_high && a->low == b->low &&
           a->high == b->high &&
           (a->bound->kind != VR_ON_LABELS || a->bound->relation == b->bound->relation);
}

static void join_sides(row *high, row *low) {
    if (same_subject(high, low) && high->has_high && !high->has_low && low->has_low &&
        !low->has_high && same_box(high, low, VR_NONE)) {
        high->has_low = true;
        high->low = low->low;
        low->merged = true;
    }
}

static bool join_neighbours(row *a, row *b, int index) {
    if (!same_subject(a, b) || index >= a->count || !same_limits(a, b) || !same_box(a, b, index) ||
        a->last[index] + 1 != b->first[index] || (index == 0 && a->slope != VR_ZERO))
        return false;
    a->last[index] = b->last[index];
    b->merged = true;
    return true;
}

/* Makes one row of many that cover every entry with their name, even if those fill no box. */
static void join_all(const wording *w, row *r) {
    if (r->merged || r->count < 2 || r->bound->kind == VR_ON_TOTAL || is_pair(r->bound))
        return;
    const vr_log *log = &w->bounds->formula->log;
    const vr_place *place = &r->bound->entry->place;
    long missing = 0;
    for (size_t i = 0; i < log->count; i++)
        missing += log->entries[i].place.side == place->side &&
                   strcmp(log->entries[i].place.name, place->name) == 0;
    for (size_t i = 0; i < w->count; i++)
        missing -= same_subject(r, &w->rows[i]) && same_limits(r, &w->rows[i]);
    for (size_t i = 0; i < w->count && missing == 0; i++)
        if (&w->rows[i] != r && same_subject(r, &w->rows[i]))
            w->rows[i].merged = same_limits(r, &w->rows[i]);
    for (int i = 0; i < r->count && missing == 0; i++) {
        r->first[i] = 0;
        r->last[i] = VR_LAST_INDEX;
    }
}

static void merge(const wording *w) {
    for (size_t i = 0; i + 1 < w->count; i++)
        if (!w->rows[i].merged && w->rows[i].bound->kind == VR_ON_TOTAL &&
            vr_same_series(w->rows[i].bound, w->rows[i + 1].bound))
            make_ramp(w, i);
    for (size_t i = 0; i < w->count; i++)
        for (size_t k = 0; k < w->count; k++)
            join_sides(&w->rows[i], &w->rows[k]);
    for (size_t i = 0; i < w->count; i++)
        join_all(w, &w->rows[i]);
    for (int index = 0; index < VR_MOST_SUBSCRIPTS; index++)
        for (size_t i = 0; i < w->count; i++)
            for (size_t k = 0; k < w->count;)
                k = join_neighbours(&w->rows[i], &w->rows[k], index) ? 0 : k + 1;
}

/* Text. */

static void put_number(FILE *out, mpq_srcptr value) {
    char text[VR_SHORT_TEXT];
    if (*vr_rational_short(text, value) == '~')
        gmp_fprintf(out, "%Qd", value);
    else
        fputs(text, out);
}

static void put_limit(FILE *out, const wording *w, const row *r, vr_term limit) {
    char other[VR_PLACE_TEXT];
    const bool is_ratio = r->bound->kind == VR_ON_RATIO;
    const vr_term factor = is_ratio ? limit : r->slope;
    if (!is_ratio && factor == VR_ZERO) {
        put_number(out, vr_constant_value(w->terms, limit));
        return;
    }
    if (factor != VR_ONE) {
        put_number(out, vr_constant_value(w->terms, factor));
        fputc('*', out);
    }
    fputs(is_ratio ? vr_place_text(other, &r->bound->other->place, false) : "t", out);
    if (is_ratio || limit == VR_ZERO)
        return;
    const bool negative = mpq_sgn(vr_constant_value(w->terms, limit)) < 0;
    fputs(negative ? " - " : " + ", out);
    put_number(
        out, vr_constant_value(w->terms, negative ? vr_term_sub(w->terms, VR_ZERO, limit) : limit));
}

static void put_index(FILE *out, const row *r, int index, int extent) {
    if (index == 0 && r->slope != VR_ZERO)
        fprintf(out, "[t=%d..%d]", r->first[0], r->last[0]);
    else if (r->first[index] == r->last[index])
        fprintf(out, "[%d]", r->first[index]);
    else if (r->first[index] == 0 && r->last[index] >= extent - 1)
        fputs("[*]", out);
    else
        fprintf(out, "[%d..%d]", r->first[index], r->last[index]);
}

static void put_subject(FILE *out, const wording *w, const row *r) {
    const vr_bound *bound = r->bound;
    const vr_place *place = &bound->entry->place;
    char name[VR_PLACE_TEXT];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(place->name, "["), place->name);
    const vr_log *log = &w->bounds->formula->log;
    int extents[VR_MOST_SUBSCRIPTS] = {VR_LAST_INDEX, VR_LAST_INDEX, VR_LAST_INDEX, VR_LAST_INDEX};
    vr_mention_extents(&(vr_mention){name, .count = r->count},
                       (vr_places){log->entries, sizeof(vr_logged), log->count}, extents);
    fputs(name, out);
    for (int i = 0; i < r->count; i++)
        put_index(out, r, i, extents[i]);
}

/* An integer that is at most its least value has that value. */
static bool is_equality(const wording *w, const row *r) {
    if (r->has_low && r->has_high)
        return r->low == r->high;
    const vr_any value = r->bound->value;
    return value.kind == VR_KIND_INT && r->slope == VR_ZERO && r->has_high && r->high == VR_ZERO &&
           vr_small_low(w->terms, value.whole.term) == 0;
}

static void put_row(FILE *out, const wording *w, const row *r) {
    char other[VR_PLACE_TEXT];
    const bool equal = is_equality(w, r);
    if (r->bound->value.kind == VR_KIND_BOOL) {
        fputs(r->has_high ? "not " : "", out);
    } else if (r->has_low && r->has_high && !equal) {
        put_limit(out, w, r, r->low);
        fputs(" <= ", out);
    }
    put_subject(out, w, r);
    if (r->bound->kind == VR_ON_LABELS) {
        fprintf(out, " %s %s", r->bound->relation == VR_EQ ? "==" : "!=",
                vr_place_text(other, &r->bound->other->place, false));
    } else if (r->bound->value.kind != VR_KIND_BOOL) {
        fputs(equal ? " == " : r->has_high ? " <= " : " >= ", out);
        put_limit(out, w, r, r->has_high ? r->high : r->low);
    }
}

bool vr_add_line(vr_lines *lines, vr_arena *arena, const char *text) {
    const char *copy = vr_arena_text(arena, text, strlen(text));
    if (!copy || !vr_grow(&lines->items, &lines->capacity, lines->count, sizeof copy))
        return false;
    lines->items[lines->count++] = copy;
    return true;
}

static bool add_row(const wording *w, const row *r, vr_bad_class *bad, vr_arena *arena) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return false;
    put_row(out, w, r);
    text = vr_close_text(out, &text);
    const bool ok = text && vr_add_line(&bad->conditions, arena, text);
    free(text);
    bad->on_choices += r->bound->kind == VR_ON_CHOICE;
    bad->limits_choices = bad->on_choices > 0;
    return ok;
}

/* The workload first, and each name in the order of its indices. */
static int compare_rows(const void *left, const void *right) {
    const row *a = left;
    const row *b = right;
    if (a->bound->kind != b->bound->kind)
        return (int)b->bound->kind - (int)a->bound->kind;
    int order = strcmp(a->bound->entry->place.name, b->bound->entry->place.name);
    for (int i = 1; i <= VR_MOST_SUBSCRIPTS && order == 0; i++)
        order = a->first[i % VR_MOST_SUBSCRIPTS] - b->first[i % VR_MOST_SUBSCRIPTS];
    return order != 0 ? order : a->bound < b->bound ? -1 : a->bound > b->bound;
}

bool vr_word_bounds(const vr_bounds *bounds, vr_bad_class *bad, vr_arena *arena) {
    wording w = {bounds, bounds->formula->terms, .rows = calloc(bounds->count + 1, sizeof(row))};
    if (!w.rows)
        return false;
    for (size_t i = 0; i < bounds->count; i++) {
        w.rows[w.count] = row_of(&w, &bounds->items[i]);
        w.count += !bounds->items[i].dropped && bounds->items[i].kind != VR_ON_SUM;
    }
    merge(&w);
    qsort(w.rows, w.count, sizeof(row), compare_rows);
    bool ok = vr_word_sums(bounds, &bad->conditions, arena);
    for (size_t i = 0; ok && i < w.count; i++)
        ok = w.rows[i].merged || add_row(&w, &w.rows[i], bad, arena);
    free(w.rows);
    return ok;
}
