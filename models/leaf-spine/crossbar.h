/* A switch with a queue for each pair of an input and an output port.
 *
 * Every input and every output ranks its queues as round robin does. A queue that holds a packet
 * is served exactly when no queue ranked above it, by its input or by its output, is served. That
 * is a stable matching: there is always one, and the environment chooses among several. */
#ifndef LEAF_SPINE_CROSSBAR_H
#define LEAF_SPINE_CROSSBAR_H

#include "../packets/arbiters.h"
#include "../packets/queue.h"

/* A packet on a link, or no packet. */
typedef struct packet {
    vr_bool present;
    vr_int destination;
} packet;

typedef struct crossbar {
    int number, ports;
    int uplinks_from;                     /* no packet goes between two ports from this one up */
    tagged_queue *queues;                 /* by pair_of; the tags are destinations */
    vr_int *last_output;                  /* by input */
    vr_int *last_input;                   /* by output */
    vr_bool *waiting, *proposed, *served; /* by pair_of, within a step */
    packet *leaving;                      /* by output */
} crossbar;

static int pair_of(const crossbar *x, int input, int output) {
    return input * x->ports + output;
}

static bool connects(const crossbar *x, int input, int output) {
    return input != output && (input < x->uplinks_from || output < x->uplinks_from);
}

static void init_crossbar(crossbar *x, int number, int ports, int uplinks_from, int capacity) {
    const int pairs = ports * ports;
    *x = (crossbar){number,
                    ports,
                    uplinks_from,
                    .queues = new_tagged_queues(pairs, capacity),
                    .last_output = vr_array(vr_int, ports),
                    .last_input = vr_array(vr_int, ports),
                    .waiting = vr_array(vr_bool, pairs),
                    .proposed = vr_array(vr_bool, pairs),
                    .served = vr_array(vr_bool, pairs),
                    .leaving = vr_array(packet, ports)};
    /* A pointer starts on its port's first queue, and port 0 has none to itself. */
    vr_set(x->last_output[0], 1);
    vr_set(x->last_input[0], 1);
}

static void admit(crossbar *x, int input, int output, vr_bool present, vr_int destination) {
    if (connects(x, input, output))
        push(&x->queues[pair_of(x, input, output)], destination, vr_count(present));
}

/* Whether this pair's input ranks one of the flagged queues above it. */
static vr_bool input_prefers(const crossbar *x, const vr_bool *among, int pair) {
    const int input = pair / x->ports;
    return is_outranked(x->last_output[input], &among[pair_of(x, input, 0)], 1, x->ports,
                        pair % x->ports);
}

static vr_bool output_prefers(const crossbar *x, const vr_bool *among, int pair) {
    const int output = pair % x->ports;
    return is_outranked(x->last_input[output], &among[output], x->ports, x->ports, pair / x->ports);
}

/* Gale and Shapley's matching, which is the one that the simulator takes: every input proposes its
 * best queue, and gives it up if the output has a better proposal. Uses up `waiting`. */
static void propose_matching(crossbar *x) {
    const int pairs = x->ports * x->ports;
    vr_bool refused = vr_as_bool(true);
    for (int round = 0; round < pairs - x->ports; round++)
        vr_when (refused) {
            for (int pair = 0; pair < pairs; pair++)
                vr_set(x->proposed[pair],
                       vr_and(x->waiting[pair], vr_not(input_prefers(x, x->waiting, pair))));
            vr_set(refused, false);
            for (int pair = 0; pair < pairs; pair++)
                vr_when (vr_and(x->proposed[pair], output_prefers(x, x->proposed, pair))) {
                    vr_set(x->waiting[pair], false);
                    vr_set(refused, true);
                }
        }
}

/* Any matching of queues that hold packets, which `ranked` narrows to the stable ones. */
static void choose_matching(crossbar *x) {
    for (int input = 0; input < x->ports; input++)
        for (int output = 0; output < x->ports; output++) {
            const int pair = pair_of(x, input, output);
            if (!connects(x, input, output))
                continue;
            vr_bool open = has_packets(&x->queues[pair].packets);
            for (int other = 0; other < output; other++)
                vr_set(open, vr_and(open, vr_not(x->served[pair_of(x, input, other)])));
            for (int other = 0; other < input; other++)
                vr_set(open, vr_and(open, vr_not(x->served[pair_of(x, other, output)])));
            const vr_int count =
                vr_choose_int_near(vr_name("crosses[switch][from][to]", x->number, input, output),
                                   0, vr_count(open), vr_count(x->proposed[pair]), 1.0);
            vr_set(x->served[pair], vr_gt(count, 0));
        }
    for (int pair = 0; pair < x->ports * x->ports; pair++)
        vr_assume("ranked", vr_implies(has_packets(&x->queues[pair].packets),
                                       vr_or(x->served[pair], input_prefers(x, x->served, pair),
                                             output_prefers(x, x->served, pair))));
}

/* Sends at most one packet from each input and to each output, into `leaving`. */
static void cross(crossbar *x) {
    for (int pair = 0; pair < x->ports * x->ports; pair++)
        vr_set(x->waiting[pair], has_packets(&x->queues[pair].packets));
    propose_matching(x);
    choose_matching(x);
    for (int output = 0; output < x->ports; output++) {
        packet *out = &x->leaving[output];
        vr_set(out->present, false);
        vr_set(out->destination, 0);
        for (int input = 0; input < x->ports; input++) {
            const int pair = pair_of(x, input, output);
            vr_when (x->served[pair]) {
                vr_set(out->present, true);
                vr_set(out->destination, head_tag(&x->queues[pair]));
                vr_set(x->last_output[input], output);
                vr_set(x->last_input[output], input);
            }
            pop_if(&x->queues[pair], x->served[pair]);
        }
    }
}

static vr_int packets_in(const crossbar *x) {
    vr_int total = vr_as_int(0);
    for (int pair = 0; pair < x->ports * x->ports; pair++)
        vr_increase(total, x->queues[pair].packets.length);
    return total;
}

#endif
