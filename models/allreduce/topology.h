/* Rings, and the links that they share.
 *
 * "3+3+4:0.0-1.0+1.1-2.1" is rings of 3, 3 and 4 nodes, where node 0 of ring 0 sends over the same
 * link as node 0 of ring 1, and so on. A comma may stand for a plus. */
#ifndef ALLREDUCE_TOPOLOGY_H
#define ALLREDUCE_TOPOLOGY_H

#include <virelay.h>

enum { MOST_RINGS = 1000, MOST_NODES_IN_RING = 1000 };

typedef struct shared_link {
    int ring[2], node[2]; /* nodes are numbered ring after ring */
} shared_link;

typedef struct topology {
    int rings, nodes, links;
    int *first_node; /* by ring, and one more */
    shared_link *link;
    int published_steps;
} topology;

typedef struct cursor {
    const char *text, *at;
} cursor;

static _Noreturn void refuse_topology(const cursor *c, const char *why) {
    vr_refuse("topology '%.60s', character %d: %s; give A to F, or a graph such as "
              "3+3+3:0.0-1.0+1.1-2.1",
              c->text, (int)(c->at - c->text) + 1, why);
}

static bool skip_mark(cursor *c, char mark) {
    const bool found = *c->at == mark || (mark == '+' && *c->at == ',');
    c->at += found;
    return found;
}

static void expect_mark(cursor *c, char mark, const char *otherwise) {
    if (!skip_mark(c, mark))
        refuse_topology(c, otherwise);
}

static int read_number(cursor *c, int least, int most, const char *otherwise) {
    const char *end = c->at;
    int number = 0;
    for (; *end >= '0' && *end <= '9' && number <= most; end++)
        number = 10 * number + (*end - '0');
    if (end == c->at || number < least || number > most)
        refuse_topology(c, otherwise);
    c->at = end;
    return number;
}

static int ring_length(const topology *t, int ring) {
    return t->first_node[ring + 1] - t->first_node[ring];
}

static void read_rings(cursor *c, topology *t) {
    do {
        if (t->rings == MOST_RINGS)
            refuse_topology(c, "more than 1000 rings");
        t->nodes += read_number(c, 2, MOST_NODES_IN_RING, "expected a ring's nodes, 2 to 1000");
        t->first_node[++t->rings] = t->nodes;
    } while (skip_mark(c, '+'));
}

static void read_link(cursor *c, topology *t, bool *is_shared) {
    shared_link link;
    for (int end = 0; end < 2; end++) {
        const cursor before = *c;
        const int ring = read_number(c, 0, t->rings - 1, "expected one of the rings, from 0");
        expect_mark(c, '.', "expected '.' and a node");
        link.ring[end] = ring;
        link.node[end] = t->first_node[ring] + read_number(c, 0, ring_length(t, ring) - 1,
                                                           "expected a node of that ring, from 0");
        if (end == 1 && link.ring[0] == ring)
            refuse_topology(&before, "a link is shared by two different rings");
        if (is_shared[link.node[end]])
            refuse_topology(&before, "this node already shares its link");
        is_shared[link.node[end]] = true;
        if (end == 0)
            expect_mark(c, '-', "expected '-' and the other node");
    }
    t->link[t->links++] = link;
}

static topology read_topology(const char *text) {
    static const char *const published[] = {
        "3+3:0.0-1.0",           "4+4:0.0-1.0",
        "4+4:0.0-1.0+0.2-1.2",   "3+3+3:0.0-1.0+1.1-2.1+2.2-0.2",
        "3+3+3:0.0-1.0+1.1-2.1", "3+3+3+3:0.0-1.0+1.1-2.1+2.2-3.2",
    };
    if (text[0] >= 'A' && text[0] <= 'F' && text[1] == '\0')
        text = published[text[0] - 'A'];
    int length = 0;
    while (text[length])
        length++;
    cursor c = {text, text};
    topology t = {.first_node = vr_array(int, length + 1), .link = vr_array(shared_link, length)};
    read_rings(&c, &t);
    expect_mark(&c, ':', "expected ':' and the shared links");
    bool *is_shared = vr_array(bool, t.nodes);
    do
        read_link(&c, &t, is_shared);
    while (skip_mark(&c, '+'));
    if (*c.at)
        refuse_topology(&c, "expected '+' and another link");
    t.published_steps = t.rings == 2 ? 4 : 9;
    return t;
}

/* Whether some ring is on both links. */
static bool links_touch(const topology *t, int one, int other) {
    const int *a = t->link[one].ring;
    const int *b = t->link[other].ring;
    return a[0] == b[0] || a[0] == b[1] || a[1] == b[0] || a[1] == b[1];
}

/* A job that is taken as a whole meets a neighbour once, however many links they share. */
static void merge_parallel_links(topology *t) {
    int kept = 0;
    for (int l = 0; l < t->links; l++) {
        const int *rings = t->link[l].ring;
        bool repeats = false;
        for (int k = 0; k < kept; k++)
            for (int end = 0; end < 2; end++)
                repeats |= t->link[k].ring[0] == rings[end] && t->link[k].ring[1] == rings[1 - end];
        if (!repeats)
            t->link[kept++] = t->link[l];
    }
    t->links = kept;
}

#endif
