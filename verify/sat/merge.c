/* A state is a row of bits, one for each live wire. Gates are evaluated for 64 states at once. */
#include "verify/sat/merge.h"

#include "verify/evidence/witness.h"
#include "verify/sat/stages.h"

#include <stdlib.h>
#include <string.h>

enum { LANES = 64, BLOCKS_IN_A_MOMENT = 256 };
/* Of one stage's states, and of the ways back from all states. */
enum { MOST_WORDS = 48 << 20, MOST_STATES = 6 << 20, MOST_ORIGINS = 96 << 20 };

/* The distinct states between two stages. */
typedef struct frontier {
    int *wires; /* the gate of each bit */
    size_t width, words;
    uint64_t *rows;
    size_t count;
    uint32_t *origins; /* by state: twice the one before it, plus the stage's input */
} frontier;

struct vr_merger {
    const vr_formula *formula;
    vr_circuit *circuit;
    vr_valued_wires numerator, denominator;
    vr_stages stages;
    uint64_t *lanes; /* by gate */
    int stage;
    size_t done; /* of the states in `from` */
    frontier from, to;
    uint32_t *slots; /* for finding a row of `to`: its position plus one */
    size_t slot_count;
    uint32_t **origins; /* by stage */
    size_t origin_count;
};

static void transpose(uint64_t bits[LANES]) {
    uint64_t mask = UINT64_MAX >> LANES / 2;
    for (unsigned half = LANES / 2; half > 0; half /= 2, mask ^= mask << half)
        for (unsigned low = 0; low < LANES; low = (low + half + 1) & ~half) {
            const uint64_t swapped = (bits[low] >> half ^ bits[low + half]) & mask;
            bits[low] ^= swapped << half;
            bits[low + half] ^= swapped;
        }
}

static uint64_t lanes_of(const vr_merger *m, int wire) {
    return wire > 0 ? m->lanes[wire] : ~m->lanes[-wire];
}

static void load_block(vr_merger *m, size_t count) {
    const frontier *from = &m->from;
    for (size_t word = 0; word * LANES < from->width; word++) {
        uint64_t bits[LANES] = {0};
        for (size_t lane = 0; lane < count; lane++)
            bits[lane] = from->rows[(m->done + lane) * from->words + word];
        transpose(bits);
        for (size_t bit = 0; bit < LANES && word * LANES + bit < from->width; bit++)
            m->lanes[from->wires[word * LANES + bit]] = bits[bit];
    }
}

/* Returns the lanes in which every fact of this stage holds. */
static uint64_t evaluate_stage(vr_merger *m, bool input) {
    const vr_stages *stages = &m->stages;
    uint64_t legal = UINT64_MAX;
    for (int at = stages->first[m->stage]; at < stages->first[m->stage + 1]; at++) {
        const int gate = stages->order[at];
        const int *in = stages->gates[gate].in;
        uint64_t value = input ? UINT64_MAX : 0;
        if (stages->gates[gate].kind != VR_GATE_INPUT)
            value = lanes_of(m, in[0]) & lanes_of(m, in[1]);
        if (stages->gates[gate].kind == VR_GATE_IF)
            value |= ~lanes_of(m, in[0]) & lanes_of(m, in[2]);
        m->lanes[gate] = value;
        legal &= stages->demands[gate] & 1 ? value : UINT64_MAX;
        legal &= stages->demands[gate] & 2 ? ~value : UINT64_MAX;
    }
    return legal;
}

static size_t first_slot(const vr_merger *m, const uint64_t *row) {
    uint64_t hash = 0;
    for (size_t word = 0; word < m->to.words; word++)
        hash = ((hash ^ hash >> 29) + row[word]) * UINT64_C(0x9E3779B97F4A7C15);
    return (size_t)((hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> 32) & (m->slot_count - 1);
}

static void keep_if_new(vr_merger *m, const uint64_t *row, size_t slot, uint32_t origin) {
    frontier *to = &m->to;
    const size_t size = to->words * sizeof *row;
    for (; m->slots[slot] != 0; slot = (slot + 1) & (m->slot_count - 1))
        if (memcmp(to->rows + (m->slots[slot] - 1) * to->words, row, size) == 0)
            return;
    memcpy(to->rows + to->count * to->words, row, size);
    to->origins[to->count++] = origin;
    m->slots[slot] = (uint32_t)to->count;
}

static void store_block(vr_merger *m, uint64_t legal, bool input) {
    const frontier *to = &m->to;
    uint64_t rows[LANES][to->words];
    for (size_t word = 0; word < to->words; word++) {
        uint64_t bits[LANES] = {0};
        for (size_t bit = 0; bit < LANES && word * LANES + bit < to->width; bit++)
            bits[bit] = m->lanes[to->wires[word * LANES + bit]];
        transpose(bits);
        for (size_t lane = 0; lane < LANES; lane++)
            rows[lane][word] = bits[lane];
    }
    size_t slots[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        slots[lane] = legal >> lane & 1 ? first_slot(m, rows[lane]) : 0;
        __builtin_prefetch(&m->slots[slots[lane]]);
    }
    for (size_t lane = 0; lane < LANES; lane++)
        if (legal >> lane & 1)
            keep_if_new(m, rows[lane], slots[lane], (uint32_t)(2 * (m->done + lane) + input));
}

static void expand_block(vr_merger *m) {
    const size_t left = m->from.count - m->done;
    const size_t count = left < LANES ? left : LANES;
    load_block(m, count);
    for (int input = m->stage == 0; input <= 1; input++) {
        const uint64_t legal = evaluate_stage(m, input) & UINT64_MAX >> (LANES - count);
        if (legal)
            store_block(m, legal, input);
    }
    m->done += count;
}

/* Lists the wires that outlive the stage, and makes room for its states. */
static bool begin_stage(vr_merger *m) {
    enum { WIDEST = 1 << 15 };
    const vr_stages *stages = &m->stages;
    const int *gates = stages->order + stages->first[m->stage];
    const size_t gate_count = (size_t)(stages->first[m->stage + 1] - stages->first[m->stage]);
    frontier *to = &m->to;
    to->wires = malloc((m->from.width + gate_count) * sizeof *to->wires);
    for (size_t i = 0; to->wires && i < m->from.width + gate_count; i++) {
        const int gate = i < m->from.width ? m->from.wires[i] : gates[i - m->from.width];
        if (stages->last_read[gate] > m->stage)
            to->wires[to->width++] = gate;
    }
    to->words = to->width / LANES + 1;
    const size_t most = 2 * m->from.count;
    if (!to->wires || to->width > WIDEST || m->from.count > MOST_STATES ||
        most * to->words > 2 * (size_t)MOST_WORDS || m->origin_count > MOST_ORIGINS)
        return false;
    for (m->slot_count = LANES; m->slot_count < 2 * most;)
        m->slot_count *= 2;
    m->slots = calloc(m->slot_count, sizeof *m->slots);
    to->rows = malloc(most * to->words * sizeof *to->rows);
    to->origins = malloc(most * sizeof *to->origins);
    return m->slots && to->rows && to->origins;
}

static void end_stage(vr_merger *m) {
    m->origins[m->stage++] = m->to.origins;
    m->origin_count += m->to.count;
    free(m->from.wires);
    free(m->from.rows);
    free(m->slots);
    m->from = m->to;
    m->to = (frontier){0};
    m->slots = NULL;
    m->done = 0;
}

vr_check vr_merger_advance(vr_merger *m) {
    for (int block = 0; block < BLOCKS_IN_A_MOMENT; block++) {
        if (m->from.count == 0 || m->stage == m->stages.count)
            return m->from.count == 0 ? VR_UNSAT : VR_SAT;
        if (!m->to.wires && !begin_stage(m))
            return VR_GAVE_UP;
        expand_block(m);
        if (m->done == m->from.count)
            end_stage(m);
    }
    return VR_RUNNING;
}

/* Setting up. */

static bool add_wire(vr_wires *wires, int wire) {
    if (wire == 0 || !vr_grow(&wires->items, &wires->capacity, wires->count, sizeof wire))
        return false;
    wires->items[wires->count++] = wire;
    return true;
}

static bool add_values(vr_wires *wires, vr_valued_wires values) {
    bool ok = values.count > 0;
    for (size_t i = 0; ok && i < values.count; i++)
        ok = add_wire(wires, values.items[i].when);
    return ok;
}

/* That some requirement fails while the rules before it hold. It is gathered in the order of the
 * run, and apart for each side, so that few wires stay live. */
static vr_lit first_failure(const vr_formula *formula) {
    vr_terms *terms = formula->terms;
    vr_lit earlier_sides_legal = VR_TRUE;
    vr_lit failure = VR_FALSE;
    for (size_t at = 0; at < formula->clause_count;) {
        const vr_side side = formula->clauses[at].side;
        vr_lit legal = VR_TRUE;
        vr_lit fails = VR_FALSE;
        for (; at < formula->clause_count && formula->clauses[at].side == side; at++) {
            const vr_clause *clause = &formula->clauses[at];
            if (clause->kind == VR_OBLIGATION)
                fails =
                    vr_lit_or(terms, fails, vr_lit_and(terms, legal, vr_lit_not(clause->holds)));
            else if (vr_is_rule(clause) && !clause->is_encoding)
                legal = vr_lit_and(terms, legal, clause->holds);
        }
        failure = vr_lit_or(terms, failure, vr_lit_and(terms, earlier_sides_legal, fails));
        earlier_sides_legal = vr_lit_and(terms, earlier_sides_legal, legal);
    }
    return failure;
}

static bool prepare(vr_merger *m, vr_lit goal, bool of_runs) {
    const vr_formula *formula = m->formula;
    vr_wires facts = {0};
    vr_wires outputs = {0};
    bool ok = add_wire(&facts, vr_circuit_wire(m->circuit, goal));
    for (size_t i = 0; ok && i < formula->clause_count; i++)
        if (of_runs ? vr_is_rule(&formula->clauses[i]) : formula->clauses[i].is_encoding)
            ok = add_wire(&facts, vr_circuit_wire(m->circuit, formula->clauses[i].holds));
    if (ok && of_runs && formula->answer.numeric) {
        const vr_objective objective = vr_objective_of(formula);
        m->numerator = vr_circuit_values(m->circuit, objective.numerator);
        m->denominator = vr_circuit_values(m->circuit, objective.denominator);
        ok = add_values(&outputs, m->numerator) && add_values(&outputs, m->denominator);
    }
    ok = ok && !formula->terms->failure &&
         vr_cut_into_stages(formula, m->circuit, &facts, &outputs, &m->stages);
    free(facts.items);
    free(outputs.items);
    return ok;
}

static vr_merger *new_merger(const vr_formula *formula, vr_lit goal, bool of_runs) {
    vr_merger *m = calloc(1, sizeof *m);
    if (!m)
        return NULL;
    *m = (vr_merger){formula, vr_circuit_new(formula->terms), .from = {.count = 1}};
    if (m->circuit && prepare(m, goal, of_runs)) {
        m->lanes = calloc((size_t)m->stages.gate_end, sizeof *m->lanes);
        m->origins = calloc((size_t)m->stages.count, sizeof *m->origins);
    }
    if (m->lanes && m->origins)
        return m;
    vr_merger_free(m);
    return NULL;
}

vr_merger *vr_merger_new(const vr_formula *formula, vr_lit goal) {
    return new_merger(formula, goal, true);
}

vr_merger *vr_merger_of_failures(const vr_formula *formula) {
    return new_merger(formula, first_failure(formula), false);
}

void vr_merger_free(vr_merger *m) {
    if (!m)
        return;
    for (int stage = 0; m->origins && stage < m->stage; stage++)
        free(m->origins[stage]);
    void *const owned[] = {m->origins,   m->lanes,    m->slots,   m->from.wires,
                           m->from.rows, m->to.wires, m->to.rows, m->to.origins};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        free(owned[i]);
    vr_arena_free(&m->stages.arena);
    vr_circuit_free(m->circuit);
    free(m);
}

/* The answer. */

static bool holds_in(const frontier *last, size_t state, int wire) {
    size_t bit = 0;
    while (last->wires[bit] != abs(wire))
        bit++;
    return (last->rows[state * last->words + bit / LANES] >> bit % LANES & 1) == (wire > 0);
}

static mpq_srcptr value_in(const frontier *last, size_t state, vr_valued_wires values) {
    size_t i = 0;
    while (i + 1 < values.count && !holds_in(last, state, values.items[i].when))
        i++;
    return values.items[i].value;
}

static size_t worst_state(const vr_merger *m) {
    size_t worst = 0;
    mpq_t ratio, greatest;
    mpq_inits(ratio, greatest, NULL);
    for (size_t state = 0; m->numerator.count > 0 && state < m->from.count; state++) {
        mpq_srcptr below = value_in(&m->from, state, m->denominator);
        if (mpq_sgn(below) > 0)
            mpq_div(ratio, value_in(&m->from, state, m->numerator), below);
        if (state == 0 || mpq_cmp(ratio, greatest) > 0) {
            mpq_set(greatest, ratio);
            worst = state;
        }
    }
    mpq_clears(ratio, greatest, NULL);
    return worst;
}

bool vr_merger_read(const vr_merger *m, vr_valuation *solution) {
    if (!vr_valuation_extend(solution))
        return false;
    const vr_stages *stages = &m->stages;
    size_t state = worst_state(m);
    for (int stage = stages->count - 1; stage > 0; stage--) {
        const uint32_t origin = m->origins[stage][state];
        solution->truths[stages->gates[stages->order[stages->first[stage]]].term] = origin & 1;
        state = origin / 2;
    }
    return vr_valuation_update(solution);
}
