/* A queue whose server makes choices that an assumption limits, in the way that `limit` names. A
 * comment marks the line that a refusal should name. */
#include <virelay.h>

#include <string.h>

struct vr_state {
    vr_int queue, served, rests, misses;
    vr_num credit;
};

static bool is(const char *limit) {
    return strcmp(vr_param_text("limit"), limit) == 0;
}

static void start(vr_state *s) {
    vr_set(s->credit, vr_choose(vr_name("credit"), 1, 2));
}

static int steps(const vr_state *s) {
    (void)s;
    return 3;
}

static void spend(vr_state *s) {
    const vr_num spent = vr_choose(vr_name("spent"), 0, s->credit);
    if (is("most"))
        vr_assume("limit", vr_ge(vr_mul(spent, 2), s->credit));
    if (is("half"))
        vr_assume("limit", vr_eq(vr_mul(spent, 2), s->credit));
    if (is("inside"))
        vr_assume("limit", vr_and(vr_gt(vr_max(spent, 1), spent), vr_gt(spent, 0)));
    vr_decrease(s->credit, spent);
}

/* Choices must equal inputs: ones out of their range, or in more combinations than are tried. */
static void echo(vr_state *s) {
    if (is("beyond")) {
        const vr_num heard = vr_choose(vr_step_input("heard[step]"), 0, 2);
        const vr_num said = vr_choose(vr_name("said"), 0, vr_param_int("rate"));
        vr_assume("limit", vr_eq(said, heard)); /* beyond */
    }
    if (is("many")) {
        const vr_int heard = vr_choose_int(vr_step_input("heard[step]"), 0, 7);
        vr_increase(s->misses, vr_ite(vr_eq(vr_choose_int(vr_name("said"), 0, 7), heard), 0, 1));
    }
}

static void algorithm(vr_state *s) {
    const vr_int rest = vr_choose_int(vr_name("rest"), 0, 1);
    const vr_int packets = vr_max(0, vr_min(s->queue, vr_sub(vr_param_int("rate"), rest)));
    if (is("follows"))
        vr_assume("limit", vr_eq(vr_choose_int(vr_name("guess"), 0, 3), vr_min(s->queue, 3)));
    if (is("most") || is("half") || is("inside"))
        spend(s);
    echo(s);
    vr_increase(s->rests, rest);
    vr_decrease(s->queue, packets);
    vr_increase(s->served, packets);
}

static void update(vr_state *s, vr_num elapsed) {
    (void)elapsed;
    vr_increase(s->queue, vr_choose_int(vr_step_input("in[step]"), 0, 2));
    if (is("short"))
        vr_assume("limit", vr_le(s->queue, 3)); /* short */
}

static void measure(const vr_state *s) {
    if (is("once"))
        vr_assume("limit", vr_eq(s->rests, 1));
    if (is("many"))
        vr_assume("limit", vr_eq(s->misses, 0)); /* many */
}

static vr_answer gap(const vr_state *s, const vr_state *other) {
    return vr_value(vr_sub(s->served, other->served));
}

static vr_answer near(const vr_state *s, const vr_state *other) {
    return vr_claim(vr_le(vr_sub(other->queue, s->queue), 3));
}

static const vr_param params[] = {
    {"limit", VR_TEXT, "short", .help = "what the assumption says"},
    {"rate", VR_INTEGER, "2", "packets served in a step", .least = "0", .most = "3"},
    {0},
};

static const vr_assumption assumptions[] = {{"limit", .help = "on the server's choices"}, {0}};

static const vr_query queries[] = {
    {"gap", VR_GREATEST, "what we serve beyond the other side", .compare = gap},
    {"near", VR_INVARIANT, "the other side's queue is never far longer", .compare = near},
    {0},
};

VR_MODEL(.name = "coins", .summary = "Assumptions that limit a rival's own choices",
         .params = params, .assumptions = assumptions, .queries = queries, .start = start,
         .steps = steps, .algorithm = algorithm, .update = update, .measure = measure);
