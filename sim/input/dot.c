/* Graphviz's DOT, through cgraph: a node is a task, and an edge leads from parent to child. */
#include "sim/input/dot.h"
#include "sim/input/formats.h"

#include <cgraph.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LENGTH, FREE_MEMORY = 1 << 29, MEMORY_PER_BYTE = 100 };

/* cgraph keeps its parser's state in globals and gives its callbacks no context. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct parse {
    size_t allowance;
    jmp_buf escape;
    const char *unread, *end;
    char complaint[400];
} parse;

/* cgraph does not survive a failed allocation, so one leaves it by a jump. It frees some of these
 * blocks with free() and passes malloc's to `release`, so an arena will not do. */
static void *resize(void *heap, void *memory, size_t old_size, size_t size) {
    (void)heap;
    const size_t growth = size > old_size ? size - old_size : 0;
    /* Charging the whole size again also bounds the time: each new attribute resizes every node. */
    parse.allowance = size < parse.allowance ? parse.allowance - size : 0;
    char *resized = parse.allowance > 0 ? realloc(memory, size > 0 ? size : 1) : NULL;
    if (!resized)
        longjmp(parse.escape, 1);
    memset(resized + size - growth, 0, growth);
    return resized;
}

static void *allocate(void *heap, size_t size) {
    return resize(heap, NULL, 0, size);
}

static void release(void *heap, void *memory) {
    (void)heap;
    free(memory);
}

static void *open_heap(Agdisc_t *discipline) {
    (void)discipline;
    return NULL;
}

static int supply(void *channel, char *buffer, int room) {
    (void)channel;
    const int size = parse.end - parse.unread < room ? (int)(parse.end - parse.unread) : room;
    memcpy(buffer, parse.unread, (size_t)size);
    parse.unread += size;
    return size;
}

/* Messages arrive in pieces. */
static int complain(char *piece) {
    const size_t used = strlen(parse.complaint);
    snprintf(parse.complaint + used, sizeof parse.complaint - used, "%s", piece);
    return 0;
}

/* Even a warning is an error, since it means that cgraph guessed. */
static bool report_complaint(vr_draft *draft) {
    parse.complaint[strcspn(parse.complaint, "\n")] = '\0';
    const char *colon = strstr(parse.complaint, ": ");
    const char *line = strstr(parse.complaint, "line ");
    const char *advice = "";
    if (strstr(parse.complaint, "badly delimited"))
        advice = "; put it in quotes";
    else if (strstr(parse.complaint, "memory exhausted"))
        advice = "; split the chain of edges into several statements";
    return vr_draft_fail(draft, line ? (int)strtol(line + strlen("line "), NULL, 10) : 0,
                         "bad DOT: %s%s", colon ? colon + 2 : parse.complaint, advice);
}

/* The first of these node attributes that the graph uses, in any case. */
static Agsym_t *find_attribute(Agraph_t *graph, const char *const *names) {
    for (; *names; names++)
        for (Agsym_t *each = agnxtattr(graph, AGNODE, NULL); each;
             each = agnxtattr(graph, AGNODE, each))
            if (strcasecmp(each->name, *names) == 0)
                return each;
    return NULL;
}

static bool read_nodes(vr_draft *draft, Agraph_t *graph, const json_t *lines) {
    static const char *const lengths[] = {"length", "size", "weight", "cost", NULL};
    static const char *const labels[] = {"program", "category", NULL};
    Agsym_t *length = find_attribute(graph, lengths);
    Agsym_t *label = find_attribute(graph, labels);
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node)) {
        const int task = draft->count;
        const char *name = agnameof(node);
        const int line = (int)json_integer_value(json_object_get(lines, name));
        if (!vr_draft_add(draft, name, line))
            return false;
        if (!length || !*agxget(node, length))
            return vr_draft_fail(draft, line, "task '%.100s' has no length; give it [%s=...]", name,
                                 length ? length->name : lengths[0]);
        if (!vr_draft_parse(draft, task, LENGTH, agxget(node, length), line) ||
            (label && !vr_draft_label(draft, task, agxget(node, label))))
            return false;
    }
    return true;
}

/* Nodes are numbered from 1 as they are made, which is also the order of the tasks. */
static int task_of(Agnode_t *node) {
    return (int)AGSEQ(node) - 1;
}

static bool read_edges(vr_draft *draft, Agraph_t *graph) {
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node))
        for (Agedge_t *edge = agfstout(graph, node); edge; edge = agnxtout(graph, edge))
            if (!vr_draft_edge(draft, task_of(node), task_of(aghead(edge))))
                return false;
    return true;
}

static Agraph_t *next_graph(void) {
    static Agmemdisc_t memory = {open_heap, allocate, resize, release, NULL};
    static Agiodisc_t input = {.afread = supply};
    static Agdisc_t discipline = {&memory, &AgIdDisc, &input};
    Agraph_t *graph = agread(&parse, &discipline);
    if (strstr(parse.complaint, "memory exhausted"))
        longjmp(parse.escape, 1);
    return graph;
}

static bool read_graph(vr_draft *draft, const json_t *lines) {
    agreadline(1);
    Agraph_t *graph = next_graph();
    int count = graph ? 1 : 0;
    for (Agraph_t *other = graph ? next_graph() : NULL; other; other = next_graph(), count++)
        agclose(other);
    bool ok = false;
    if (parse.complaint[0])
        report_complaint(draft);
    else if (count != 1)
        vr_draft_fail(draft, 0, "expected one DOT graph, not %d", count);
    else if (!agisdirected(graph))
        vr_draft_fail(draft, 0, "the graph is undirected; write digraph, and parent -> child");
    else
        ok = read_nodes(draft, graph, lines) && read_edges(draft, graph);
    if (graph)
        agclose(graph);
    return ok;
}

static bool read_or_escape(vr_draft *draft, const json_t *lines) {
    static bool abandoned; /* a jump leaves cgraph's parser in mid-file */
    if (abandoned)
        return vr_fail(draft->error, VR_SYSTEM, "cannot read DOT after one that was too large");
    if (setjmp(parse.escape) == 0)
        return read_graph(draft, lines);
    abandoned = true;
    if (parse.complaint[0])
        return report_complaint(draft);
    if (parse.allowance > 0)
        return vr_out_of_memory(draft->error);
    return vr_draft_fail(draft, 0, "its subgraphs or attributes expand past the limit on memory");
}

bool vr_read_dot(vr_draft *draft) {
    json_t *lines = json_object();
    bool ok = (lines || vr_out_of_memory(draft->error)) && vr_draft_column(draft, "length", 0) &&
              vr_dot_scan(draft, lines);
    if (ok) {
        const vr_text *text = draft->text;
        pthread_mutex_lock(&lock);
        parse = (struct parse){.allowance = FREE_MEMORY + MEMORY_PER_BYTE * text->size,
                               .unread = text->bytes,
                               .end = text->bytes + text->size};
        const agusererrf before = agseterrf(complain);
        ok = read_or_escape(draft, lines);
        agseterrf(before);
        pthread_mutex_unlock(&lock);
    }
    json_decref(lines);
    return ok;
}
