/* The most packets that a buffer can deliver of known arrivals. Imagine endless queues that each
 * send their newest packet first: when the real buffer overflows, drop the packet that would leave
 * them last. That is the oldest of some queue. */
#ifndef SHARED_BUFFER_OPTIMUM_H
#define SHARED_BUFFER_OPTIMUM_H

#include <virelay.h>

/* Events that are arrivals, newest on top. */
typedef struct stack {
    int top, bottom, size;
} stack;

typedef struct traffic {
    int events, ports;
    const int *port; /* of each event; VR_NONE for a departure */
    int *below, *above;
} traffic;

static void pile(traffic *t, stack *queue, int event) {
    if (queue->size++ == 0) {
        queue->bottom = event;
    } else {
        t->below[event] = queue->top;
        t->above[queue->top] = event;
    }
    queue->top = event;
}

static int take_top(const traffic *t, stack *queue) {
    const int event = queue->top;
    queue->top = t->below[event];
    queue->size--;
    return event;
}

/* When each packet leaves the endless queues, which go on sending after the last event. */
static const int *leaving_times(traffic *t) {
    int *leaves = vr_array(int, t->events);
    stack *queues = vr_array(stack, t->ports);
    for (int event = 0; event < t->events; event++)
        for (int port = 0; port < t->ports; port++)
            if (t->port[event] == port)
                pile(t, &queues[port], event);
            else if (t->port[event] == VR_NONE && queues[port].size > 0)
                leaves[take_top(t, &queues[port])] = event;
    for (int port = 0; port < t->ports; port++)
        for (int time = t->events; queues[port].size > 0; time++)
            leaves[take_top(t, &queues[port])] = time;
    return leaves;
}

static void drop_latest(const traffic *t, stack *queues, const int *leaves) {
    int latest = VR_NONE;
    for (int port = 0; port < t->ports; port++)
        if (queues[port].size > 0 &&
            (latest == VR_NONE || leaves[queues[port].bottom] > leaves[queues[latest].bottom]))
            latest = port;
    queues[latest].bottom = t->above[queues[latest].bottom];
    queues[latest].size--;
}

static int most_delivered(const int *port_of, int events, int ports, int cells) {
    traffic t = {events, ports, port_of, vr_array(int, events), vr_array(int, events)};
    const int *leaves = leaving_times(&t);
    stack *queues = vr_array(stack, ports);
    int sent = 0;
    int used = 0;
    for (int event = 0; event < events; event++) {
        for (int port = 0; port < ports; port++)
            if (port_of[event] == port) {
                pile(&t, &queues[port], event);
                used++;
            } else if (port_of[event] == VR_NONE && queues[port].size > 0) {
                take_top(&t, &queues[port]);
                used--;
                sent++;
            }
        if (used > cells) {
            drop_latest(&t, queues, leaves);
            used--;
        }
    }
    return sent + used;
}

#endif
