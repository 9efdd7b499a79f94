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
    bool present;
    int destination;
} packet;

typedef struct crossbar {
    int number, ports;
    int uplinks_from;                  /* no packet goes between two ports from this one up */
    tagged_queue *queues;              /* by pair_of; the tags are destinations */
    int *last_output;                  /* by input */
    int *last_input;                   /* by output */
    bool *waiting, *proposed, *served; /* by pair_of, within a step */
    packet *leaving;                   /* by output */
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
                    .last_output = vr_array(int, ports),
                    .last_input = vr_array(int, ports),
                    .waiting = vr_array(bool, pairs),
                    .proposed = vr_array(bool, pairs),
                    .served = vr_array(bool, pairs),
                    .leaving = vr_array(packet, ports)};
    /* A pointer starts on its port's first queue, and port 0 has none to itself. */
    x->last_output[0] = 1;
    x->last_input[0] = 1;
}

static void admit(crossbar *x, int input, int output, bool present, int destination) {
    if (connects(x, input, output))
        push(&x->queues[pair_of(x, input, output)], destination, present);
}

/* Whether this pair's input ranks one of the flagged queues above it. */
static bool input_prefers(const crossbar *x, const bool *among, int pair) {
    const int input = pair / x->ports;
    return is_outranked(x->last_output[input], &among[pair_of(x, input, 0)], 1, x->ports,
                        pair % x->ports);
}

static bool output_prefers(const crossbar *x, const bool *among, int pair) {
    const int output = pair % x->ports;
    return is_outranked(x->last_input[output], &among[output], x->ports, x->ports, pair / x->ports);
}

/* Gale and Shapley's matching, which is the one that the simulator takes: every input proposes its
 * best queue, and gives it up if the output has a better proposal. Uses up `waiting`. */
static void propose_matching(crossbar *x) {
    const int pairs = x->ports * x->ports;
    bool refused = true;
    for (int round = 0; refused && round < pairs - x->ports; round++) {
        for (int pair = 0; pair < pairs; pair++)
            x->proposed[pair] = x->waiting[pair] && !input_prefers(x, x->waiting, pair);
        refused = false;
        for (int pair = 0; pair < pairs; pair++)
            if (x->proposed[pair] && output_prefers(x, x->proposed, pair)) {
                x->waiting[pair] = false;
                refused = true;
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
            bool open = has_packets(&x->queues[pair].packets);
            for (int other = 0; other < output; other++)
                open = open && !x->served[pair_of(x, input, other)];
            for (int other = 0; other < input; other++)
                open = open && !x->served[pair_of(x, other, output)];
            const int count =
                vr_choose_int_near(vr_name("crosses[switch][from][to]", x->number, input, output),
                                   0, open, x->proposed[pair], 1.0);
            x->served[pair] = count > 0;
        }
    for (int pair = 0; pair < x->ports * x->ports; pair++)
        vr_assume("ranked", !has_packets(&x->queues[pair].packets) || x->served[pair] ||
                                input_prefers(x, x->served, pair) ||
                                output_prefers(x, x->served, pair));
}

/* Sends at most one packet from each input and to each output, into `leaving`. */
static void cross(crossbar *x) {
    for (int pair = 0; pair < x->ports * x->ports; pair++)
        x->waiting[pair] = has_packets(&x->queues[pair].packets);
    propose_matching(x);
    choose_matching(x);
    for (int output = 0; output < x->ports; output++) {
        packet *out = &x->leaving[output];
        *out = (packet){0};
        for (int input = 0; input < x->ports; input++) {
            const int pair = pair_of(x, input, output);
            if (x->served[pair]) {
                *out = (packet){true, head_tag(&x->queues[pair])};
                x->last_output[input] = output;
                x->last_input[output] = input;
            }
            pop_if(&x->queues[pair], x->served[pair]);
        }
    }
}

static int packets_in(const crossbar *x) {
    int total = 0;
    for (int pair = 0; pair < x->ports * x->ports; pair++)
        total += x->queues[pair].packets.length;
    return total;
}

#endif
