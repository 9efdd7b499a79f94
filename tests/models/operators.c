/* Applies every operator to two operands, as integers, as reals and as truth values. */
#include <virelay.h>

enum { LIMIT = 4, TABLE = 2 * LIMIT + 1 };
enum { CONSTANT, UNKNOWN, FINITE, SHIFTED };

struct vr_state {
    int unused;
};

#define SHOW(name, value) vr_show(vr_name(name), value)

/* The same value takes other routes through the folding rules as each kind of term. */
static vr_int whole_operand(const char *name, int index, int form) {
    if (form == CONSTANT)
        return vr_as_int(vr_param_int(name));
    const vr_int chosen = vr_choose_int(vr_name("whole[operand]", index), -LIMIT, LIMIT);
    if (form != SHIFTED)
        return chosen;
    vr_pick pick = vr_pick_begin(vr_name("one-hot[operand]", index));
    for (int i = 0; i < TABLE; i++)
        vr_offer(&pick, i, vr_eq(chosen, i - LIMIT), 0);
    return vr_sub(vr_picked(&pick), LIMIT);
}

/* whole / parts */
static vr_num real_operand(vr_int whole, int index, int form) {
    const vr_num finite = vr_div(whole, vr_param_int(index == 0 ? "a-parts" : "b-parts"));
    if (form == CONSTANT || form == FINITE)
        return finite;
    const vr_num unknown = vr_choose(vr_name("real[operand]", index), -LIMIT, LIMIT);
    const vr_num near = vr_choose(vr_name("near[operand]", index), finite, vr_max(finite, -LIMIT));
    if (form == UNKNOWN)
        return near;
    const vr_num either = vr_ite(vr_le(unknown, 0), vr_add(near, 1), vr_add(finite, 1));
    return vr_sub(either, 1);
}

#define SHOW_NUMERIC(kind, a, b)                                                                   \
    do {                                                                                           \
        SHOW(kind "-add", vr_add(a, b));                                                           \
        SHOW(kind "-sub", vr_sub(a, b));                                                           \
        SHOW(kind "-min", vr_min(a, b));                                                           \
        SHOW(kind "-max", vr_max(a, b));                                                           \
        SHOW(kind "-le", vr_le(a, b));                                                             \
        SHOW(kind "-lt", vr_lt(a, b));                                                             \
        SHOW(kind "-ge", vr_ge(a, b));                                                             \
        SHOW(kind "-gt", vr_gt(a, b));                                                             \
        SHOW(kind "-eq", vr_eq(a, b));                                                             \
        SHOW(kind "-ne", vr_ne(a, b));                                                             \
        SHOW(kind "-ite", vr_ite(vr_gt(a, 0), a, b));                                              \
    } while (0)

static void show_logic(vr_bool p, vr_bool q) {
    SHOW("not", vr_not(p));
    SHOW("and", vr_and(p, q));
    SHOW("or", vr_or(p, q));
    SHOW("and-many", vr_and(true, p, vr_or(p, q), true, q, true));
    SHOW("or-many", vr_or(false, p, vr_and(p, q), false, q, false));
    SHOW("implies", vr_implies(p, q));
    SHOW("iff", vr_iff(p, q));
    SHOW("truth-ite", vr_ite(p, q, true));
    SHOW("count", vr_count(p));
}

static void show_branches(vr_int a, vr_int b, vr_num x, vr_num y) {
    vr_int arm = {0};
    vr_num real = x;
    vr_bool truth = {0};
    vr_when (vr_lt(a, b)) {
        vr_set(arm, 1);
        vr_increase(real, y);
    }
    vr_otherwise vr_when (vr_eq(a, b)) {
        vr_set(truth, true);
        continue;
    }
    vr_otherwise {
        vr_decrease(arm, 1);
        vr_decrease(real, y);
    }
    SHOW("when-whole", arm);
    SHOW("when-real", real);
    SHOW("when-truth", truth);

    vr_int counter = a;
    vr_int passes = {0};
    vr_while (vr_lt(counter, b), 2 * LIMIT) {
        vr_set(counter, vr_min(vr_add(counter, 1), LIMIT));
        vr_increase(passes, 1);
    }
    SHOW("while", passes);
}

static void show_indexing(vr_int a, vr_int b, vr_num y) {
    vr_int *wholes = vr_array(vr_int, TABLE);
    vr_num *reals = vr_array(vr_num, TABLE);
    vr_bool *truths = vr_array(vr_bool, TABLE);
    for (int i = 0; i < TABLE; i++) {
        vr_set(wholes[i], vr_add(b, i));
        vr_set(reals[i], vr_add(y, i));
        vr_set(truths[i], vr_lt(b, i - LIMIT));
    }
    const vr_int index = vr_add(a, LIMIT);
    SHOW("at-whole", vr_at(wholes, TABLE, index));
    SHOW("at-real", vr_at(reals, TABLE, index));
    SHOW("at-truth", vr_at(truths, TABLE, index));
    vr_int square = {0};
    vr_split (i, index, TABLE) {
        vr_set(square, (i - LIMIT) * (i - LIMIT));
    }
    SHOW("split", square);
}

static void start(vr_state *s) {
    (void)s;
    const int a_form = vr_param_int("a-form");
    const int b_form = vr_param_int("b-form");
    const vr_int a = whole_operand("a", 0, a_form);
    const vr_int b = whole_operand("b", 1, b_form);
    const vr_num x = real_operand(a, 0, a_form);
    const vr_num y = real_operand(b, 1, b_form);
    SHOW_NUMERIC("whole", a, b);
    SHOW_NUMERIC("real", x, y);
    SHOW_NUMERIC("mixed", a, y);
    SHOW("mul", vr_mul(x, b));
    SHOW("mul-swapped", vr_mul(b, x));
    vr_when (vr_ne(b, 0)) {
        SHOW("div", vr_div(x, b));
    }
    show_logic(vr_gt(a, 0), vr_gt(y, 0));
    show_branches(a, b, x, y);
    show_indexing(a, b, y);
}

static int steps(const vr_state *s) {
    (void)s;
    return 0;
}

static vr_answer nothing(const vr_state *s) {
    (void)s;
    return vr_claim(true);
}

#define FORMS "constant|unknown|finite|shifted"

static const vr_param params[] = {
    {"a", VR_INTEGER, "1", .help = "the first operand, as a constant"},
    {"b", VR_INTEGER, "2", .help = "the second"},
    {"a-parts", VR_INTEGER, "1", .help = "as a real, the first is divided by this"},
    {"b-parts", VR_INTEGER, "2", .help = "and the second by this"},
    {"a-form", VR_WORD, "unknown", "the kind of term that holds the first", .words = FORMS},
    {"b-form", VR_WORD, "finite", "and the second", .words = FORMS},
    {0},
};

static const vr_query queries[] = {{"nothing", VR_HOLDS, "true", .ask = nothing}, {0}};

VR_MODEL(.name = "operators", .summary = "Every operator on two operands", .params = params,
         .queries = queries, .start = start, .steps = steps);
