/* Small invariants for testing induction, and the mistakes that a `carry` can make. */
#include <virelay.h>

#define MISTAKES                                                                                   \
    "none|omitted|array|plain|step|guarded|late|writes|input|assumes|measure|range|local|outside"
enum {
    NONE,
    OMITTED,
    ARRAY,
    PLAIN,
    STEP,
    GUARDED,
    LATE,
    WRITES,
    INPUT,
    ASSUMES,
    MEASURE,
    RANGE,
    LOCAL,
    OUTSIDE
};

struct vr_state {
    int mistake, plain;
    vr_num count; /* rises by at most 1 in a step */
    vr_num hidden, *cells;
    vr_num left, right; /* change places in each step */
    vr_int phase;       /* 0, 1, 2, 0, ... */
    vr_bool begun;
    vr_bool armed; /* false after any step */
};

static void start(vr_state *s) {
    s->mistake = vr_param_int("mistake");
    s->cells = vr_array(vr_num, 2);
    vr_set(s->left, vr_choose(vr_name("first"), 0, 1));
    vr_set(s->right, vr_choose(vr_name("second"), 0, 1));
}

static int steps(const vr_state *s) {
    (void)s;
    return vr_param_int("steps");
}

static void make_mistake(vr_state *s) {
    if (s->mistake == OMITTED || s->mistake == LATE)
        vr_increase(s->hidden, 1);
    if (s->mistake == ARRAY)
        vr_increase(s->cells[1], 1);
    if (s->mistake == PLAIN)
        s->plain++;
    if (s->mistake == STEP)
        vr_increase(s->count, vr_step());
    if (s->mistake == OUTSIDE)
        vr_carry(vr_name("hidden"), s->hidden);
}

static void algorithm(vr_state *s) {
    vr_assume("short", vr_lt(s->phase, 2));
    vr_assume("low", vr_le(s->left, vr_div(1, 2)));
    if (vr_asking("disarmed"))
        vr_require(vr_not(s->armed), "armed");
    if (vr_asking("required"))
        vr_require(vr_le(s->count, 100), "too many");
    vr_increase(s->count, vr_choose(vr_name("rise"), 0, 1));
    const vr_num left = s->left;
    vr_set(s->left, s->right);
    vr_set(s->right, left);
    vr_set(s->phase, vr_ite(vr_eq(s->phase, 2), 0, vr_add(s->phase, 1)));
    vr_set(s->begun, true);
    vr_set(s->armed, false);
    make_mistake(s);
}

static void carry_wrongly(vr_state *s) {
    vr_num local = vr_as_num(0);
    if (s->mistake == GUARDED) {
        vr_when (vr_le(s->left, s->right))
            vr_carry(vr_name("hidden"), s->hidden);
    }
    if (s->mistake == LATE) {
        vr_when (s->begun)
            vr_carry(vr_name("hidden"), s->hidden);
    }
    if (s->mistake == WRITES)
        vr_set(s->count, 7);
    if (s->mistake == INPUT)
        vr_carry(vr_input("first"), s->hidden);
    if (s->mistake == ASSUMES)
        vr_assume("small", vr_le(s->count, 1));
    if (s->mistake == LOCAL)
        vr_carry(vr_name("local"), local);
}

static void carry(vr_state *s) {
    carry_wrongly(s);
    vr_carry(vr_name("count"), s->count);
    vr_carry(vr_name("left"), s->left);
    vr_carry(vr_name("right"), s->right);
    vr_carry_int(vr_name("phase"), s->phase, 0, s->mistake == RANGE ? 0 : 2);
    vr_carry(vr_name("begun"), s->begun);
    vr_carry(vr_name("armed"), s->armed);
}

static void show(const vr_state *s) {
    vr_show(vr_name("count"), s->count);
}

static void measure(const vr_state *s) {
    if (s->mistake == MEASURE)
        vr_assume("small", vr_le(s->count, 1));
    vr_metric("count", s->count);
}

static vr_answer not_negative(const vr_state *s) {
    return vr_claim(vr_ge(s->count, 0));
}

static vr_answer left_is_small(const vr_state *s) {
    return vr_claim(vr_le(s->left, 1));
}

static vr_bool right_is_within_limit(const vr_state *s) {
    return vr_le(s->right, vr_param_num("limit"));
}

static vr_answer within_limit(const vr_state *s) {
    return vr_claim(vr_le(s->count, vr_param_num("limit")));
}

/* False only in starting states from which the assumption `low` allows no step. */
static vr_answer starts_low(const vr_state *s) {
    return vr_claim(vr_or(s->begun, vr_le(s->left, vr_div(1, 2))));
}

static const vr_param params[] = {
    {"steps", VR_INTEGER, "5", "the horizon", .least = "0", .shrinks = true},
    {"limit", VR_NUMBER, "10", .help = "for `limited`"},
    {"mistake", VR_WORD, "none", "what the model gets wrong", .words = MISTAKES},
    {0},
};

static const vr_assumption assumptions[] = {
    {"short", "no run has a third step", .off = true},
    {"low", "a step needs left <= 1/2", .off = true},
    {"small", .help = "count <= 1"},
    {0},
};

static const vr_query queries[] = {
    {"positive", VR_INVARIANT, "inductive", .ask = not_negative},
    {"left", VR_INVARIANT, "inductive over two steps", .ask = left_is_small},
    {"helped", VR_INVARIANT, "`left`, with a lemma that is inductive if the limit is 1",
     .ask = left_is_small, .lemma = right_is_within_limit},
    {"limited", VR_INVARIANT, "false in long runs", .ask = within_limit},
    {"first", VR_INVARIANT, "false at the start", .ask = starts_low, .assumes = "low"},
    {"disarmed", VR_INVARIANT, "with a requirement that needs two steps", .ask = not_negative},
    {"required", VR_INVARIANT, "with a requirement that long runs break", .ask = not_negative},
    {0},
};

VR_MODEL(.name = "counter", .summary = "Invariants for testing induction", .params = params,
         .assumptions = assumptions, .queries = queries, .start = start, .steps = steps,
         .algorithm = algorithm, .show = show, .measure = measure, .carry = carry);
