/* How many packets reach a queue in a step. */
#ifndef PACKETS_ARRIVALS_H
#define PACKETS_ARRIVALS_H

#include <virelay.h>

/* clang-format off */
#define QUEUE_PARAMS                                                                               \
    {"capacity", VR_INTEGER, "10", "the packets that a queue holds; later ones are dropped",       \
     .least = "1", .most = "1000"},                                                                \
    {"inflow", VR_INTEGER, "4", "the most packets that reach one queue in a step", .least = "1",   \
     .most = "100"}
#define LOAD_PARAM(initial)                                                                        \
    {"load", VR_NUMBER, initial, "the mean of simulated arrivals per step, over all queues",       \
     .least = "0", .samples = true}
/* clang-format on */

typedef struct traffic {
    int inflow;
    double quiet; /* the chance that the simulator takes the fewest arrivals allowed */
} traffic;

static inline traffic traffic_for(int queues) {
    const int inflow = vr_param_int("inflow");
    const double full_load = queues * inflow / 2.0;
    return (traffic){inflow, 1 - vr_param_chance("load") / full_load};
}

/* Both bounds must lie in 0 to `inflow`. */
static inline int choose_arrivals(traffic shape, int step, int queue, int least, int most) {
    return vr_choose_int_near(vr_input("arrivals[step][queue]", step, queue), least, most, 0,
                              shape.quiet);
}

#endif
