/* Checks what the searches found, and shares no code with them. A bound on the long run rests on
 * these two routines, on the table of each side's steps, and on pairing those steps. */
#ifndef VR_VERIFY_LONGRUN_CHECK_H
#define VR_VERIFY_LONGRUN_CHECK_H

#include "verify/longrun/graph.h"

/* Whether the potentials prove their ratio. If so, sets a constant such that
 * top <= ratio * bottom + constant on every walk from node 0. */
bool vr_potentials_hold(const vr_state_graph *graph, const vr_potentials *potentials,
                        mpq_ptr constant);

/* Whether `image`, whose moves are sorted, can follow every move of `automaton` once states and
 * inputs are renamed. Without `input_of`, inputs keep their names. */
bool vr_automaton_follows(const vr_automaton *automaton, const vr_automaton *image,
                          const uint32_t *state_of, const uint32_t *input_of);

#endif
