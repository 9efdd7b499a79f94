#include "verify/longrun/check.h"

#include <stdlib.h>

/* The least whole number that an arc with this gain must raise the potential by. */
static void least_rise(vr_gain gain, const vr_potentials *potentials, mpq_ptr scratch,
                       mpz_ptr rise) {
    mpq_mul(scratch, potentials->ratio, gain.bottom);
    mpq_sub(scratch, gain.top, scratch);
    mpz_mul(rise, mpq_numref(scratch), potentials->unit);
    mpz_cdiv_q(rise, rise, mpq_denref(scratch));
}

bool vr_potentials_hold(const vr_state_graph *graph, const vr_potentials *potentials,
                        mpq_ptr constant) {
    const int64_t *potential = potentials->of_node;
    mpz_t *rises = calloc((size_t)graph->gain_count + 1, sizeof *rises);
    if (!rises)
        return false;
    for (uint32_t gain = 0; gain < graph->gain_count; gain++) {
        mpz_init(rises[gain]);
        least_rise(graph->gains[gain], potentials, constant, rises[gain]);
    }
    bool holds = mpz_sgn(potentials->unit) > 0;
    int64_t highest = potential[0];
    for (uint32_t node = 0; holds && node < graph->nodes; node++) {
        highest = potential[node] > highest ? potential[node] : highest;
        for (uint32_t i = graph->first[node]; holds && i < graph->first[node + 1]; i++) {
            const vr_arc arc = graph->arcs[i];
            int64_t rise = 0;
            holds = arc.to < graph->nodes && arc.gain < graph->gain_count &&
                    !__builtin_sub_overflow(potential[arc.to], potential[node], &rise) &&
                    mpz_cmp_si(rises[arc.gain], rise) <= 0;
        }
    }
    holds = holds && !__builtin_sub_overflow(highest, potential[0], &highest);
    if (holds) {
        mpq_set_si(constant, highest, 1);
        mpq_set_den(constant, potentials->unit);
        mpq_canonicalize(constant);
    }
    for (uint32_t gain = 0; gain < graph->gain_count; gain++)
        mpz_clear(rises[gain]);
    free(rises);
    return holds;
}

bool vr_automaton_follows(const vr_automaton *automaton, const vr_automaton *image,
                          const uint32_t *state_of, const uint32_t *input_of) {
    for (uint32_t state = 0; state < automaton->states; state++) {
        const uint32_t twin = state_of[state];
        if (state >= automaton->expanded || twin >= image->expanded)
            return false;
        const uint32_t count = image->first[twin + 1] - image->first[twin];
        for (uint32_t i = automaton->first[state]; i < automaton->first[state + 1]; i++) {
            const vr_transition move = automaton->moves[i];
            const vr_transition wanted = {input_of ? input_of[move.input] : move.input, move.seen,
                                          move.next == VR_FAULTY ? VR_FAULTY : state_of[move.next],
                                          0};
            if (count == 0 || !bsearch(&wanted, &image->moves[image->first[twin]], count,
                                       sizeof wanted, vr_move_order))
                return false;
        }
    }
    return true;
}
