/* Graphviz's DOT, through cgraph: a node is a task, and an edge leads from parent to child. */
#include "sim/input/dot.h"
#include "sim/input/formats.h"

#include <cgraph.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FREE_MEMORY = 1 << 29, MEMORY_PER_BYTE = 100, RESERVE = 1 << 22 };
/* Upper estimates of cgraph's bytes for a node or an edge, for its place in one more subgraph, and
 * for each attribute; and of a subgraph's, in nodes. */
enum { OBJECT = 256, MEMBERSHIP = 160, ATTRIBUTE = 8, SUBGRAPH = 8 };

/* cgraph keeps its parser's state in globals and gives its callbacks no context. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct parse {
    size_t allowance, cost; /* in bytes: what is left, and what a node or an edge takes */
    size_t reserve;         /* what it can take before the next look at the system's memory */
    bool out_of_memory;
    jmp_buf escape;
    const char *preface, *unread, *end;
    char complaint[400];
} parse;

/* cgraph ends the process when memory runs out, so this looks ahead. */
static void reserve_memory(void) {
    void *volatile room = malloc(2 * RESERVE);
    parse.out_of_memory = !room;
    free(room);
    if (parse.out_of_memory)
        longjmp(parse.escape, 1);
    parse.reserve = RESERVE;
}

/* `{a b c} -> {d e f}` makes edges without end, and cgraph has no limit of its own. It asks here
 * for the identity of each node, edge and subgraph, which is the chance to leave it by a jump. */
static long identify(void *state, int kind, char *name, IDTYPE *id, int creating) {
    const size_t cost = !creating ? 1 : kind == AGRAPH ? SUBGRAPH * parse.cost : parse.cost;
    if (cost > parse.allowance)
        longjmp(parse.escape, 1);
    parse.allowance -= cost;
    if (parse.reserve <= cost)
        reserve_memory();
    parse.reserve -= cost < parse.reserve ? cost : parse.reserve;
    return AgIdDisc.map(state, kind, name, id, creating);
}

static int supply(void *channel, char *buffer, int room) {
    (void)channel;
    const char **from = *parse.preface ? &parse.preface : &parse.unread;
    const size_t left = *parse.preface ? strlen(*from) : (size_t)(parse.end - *from);
    const int size = left < (size_t)room ? (int)left : room;
    memcpy(buffer, *from, (size_t)size);
    *from += size;
    return size;
}

/* Messages arrive in pieces. */
static int complain(char *piece) {
    const size_t used = strlen(parse.complaint);
    snprintf(parse.complaint + used, sizeof parse.complaint - used, "%s", piece);
    return 0;
}

/* Even a warning is an error, since it means that cgraph guessed. */
static bool report_complaint(vr_builder *builder) {
    parse.complaint[strcspn(parse.complaint, "\n")] = '\0';
    const char *colon = strstr(parse.complaint, ": ");
    const char *line = strstr(parse.complaint, "line ");
    const char *advice = "";
    if (strstr(parse.complaint, "badly delimited"))
        advice = "; put it in quotes";
    else if (strstr(parse.complaint, "memory exhausted"))
        advice = "; split the chain of edges into several statements";
    return vr_builder_fail(builder, line ? (int)strtol(line + strlen("line "), NULL, 10) : 0,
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

/* Generators such as DAGGEN name an entry and an exit in edges alone. */
static bool is_dummy(const char *name) {
    static const char *const names[] = {"root", "end",    "start", "entry",
                                        "exit", "source", "sink",  NULL};
    return vr_is_one_of(name, names);
}

static bool read_values(vr_builder *builder, Agraph_t *graph, Agsym_t *attribute,
                        const char *name) {
    const int column = builder->column_count;
    if (!vr_builder_add_column(builder, name, attribute->name))
        return false;
    int task = 0;
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node), task++) {
        const char *value = agxget(node, attribute);
        if (!*value && !is_dummy(builder->names[task]))
            return vr_builder_fail(builder, builder->lines[task],
                                   "task '%.100s' has no %.60s; give it [%.60s=...]",
                                   builder->names[task], name, attribute->name);
        if (!vr_builder_parse(builder, task, column, *value ? value : "0", builder->lines[task]))
            return false;
        if (!*value && !vr_builder_note(builder, "'%s' has no %.60s, and gets 0",
                                        builder->names[task], attribute->name))
            return false;
    }
    return true;
}

static bool is_for_drawing(const char *attribute) {
    return strstr(attribute, "color") || strncmp(attribute, "font", strlen("font")) == 0 ||
           vr_is_one_of(attribute, (const char *const[]){"label", "xlabel", "shape", "style", "pos",
                                                         "width", "height", "penwidth", "fixedsize",
                                                         "tooltip", "peripheries", NULL});
}

/* The other attributes are columns too, for a model that wants them. */
static bool read_columns(vr_builder *builder, Agraph_t *graph, Agsym_t *label) {
    static const char *const lengths[] = {"length",   "size",    "weight", "cost",
                                          "duration", "runtime", NULL};
    const char *const wanted[] = {vr_builder_wanted(builder, "length"), NULL};
    Agsym_t *length = find_attribute(graph, wanted[0] ? wanted : lengths);
    if (!length && !wanted[0] && builder->count > 0)
        return vr_builder_fail(builder, builder->lines[0],
                               "task '%.100s' has no length; give it [length=...], or name the "
                               "attribute with --column length=NAME",
                               builder->names[0]);
    if (length && !read_values(builder, graph, length, "length"))
        return false;
    for (Agsym_t *each = agnxtattr(graph, AGNODE, NULL); each;
         each = agnxtattr(graph, AGNODE, each))
        if (each != length && each != label && !is_for_drawing(each->name) &&
            builder->column_count < VR_MAX_COLUMNS &&
            vr_builder_find_column(builder, each->name) == VR_NO_COLUMN &&
            !read_values(builder, graph, each, each->name) &&
            !vr_builder_give_up(builder, builder->column_count - 1))
            return false;
    return true;
}

static bool read_nodes(vr_builder *builder, Agraph_t *graph, const json_t *lines) {
    static const char *const labels[] = {"program", "category", NULL};
    Agsym_t *label = find_attribute(graph, labels);
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node)) {
        const char *name = agnameof(node);
        if (!vr_builder_add(builder, name, (int)json_integer_value(json_object_get(lines, name))) ||
            (label && !vr_builder_label(builder, builder->count - 1, agxget(node, label))))
            return false;
    }
    return read_columns(builder, graph, label);
}

/* Nodes are numbered from 1 as they are made, which is also the order of the tasks. */
static int task_of(Agnode_t *node) {
    return (int)AGSEQ(node) - 1;
}

static bool read_edges(vr_builder *builder, Agraph_t *graph) {
    for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node))
        for (Agedge_t *edge = agfstout(graph, node); edge; edge = agnxtout(graph, edge))
            if (!vr_builder_edge(builder, task_of(node), task_of(aghead(edge))))
                return false;
    return true;
}

static Agraph_t *next_graph(void) {
    static Agiddisc_t identities;
    static Agiodisc_t input = {.afread = supply};
    static Agdisc_t discipline = {.id = &identities, .io = &input};
    identities = AgIdDisc;
    identities.map = identify;
    Agraph_t *graph = agread(&parse, &discipline);
    if (strstr(parse.complaint, "memory exhausted"))
        longjmp(parse.escape, 1);
    return graph;
}

static bool read_graph(vr_builder *builder, const vr_dot_outline *outline) {
    Agraph_t *graph = next_graph();
    const int count = graph ? outline->graphs : 0;
    /* Before Graphviz 13, what is left of this file would begin the next. */
    for (Agraph_t *other = graph ? next_graph() : NULL; other; other = next_graph())
        agclose(other);
    bool ok = false;
    if (parse.complaint[0])
        report_complaint(builder);
    else if (count != 1)
        vr_builder_fail(builder, 0, "expected one DOT graph, not %d", count);
    else if (!agisdirected(graph))
        vr_builder_fail(builder, 0, "the graph is undirected; write digraph, and parent -> child");
    else
        ok = read_nodes(builder, graph, outline->lines) && read_edges(builder, graph);
    if (graph)
        agclose(graph);
    return ok;
}

static bool too_large(vr_builder *builder) {
    return vr_builder_fail(builder, 0,
                           "its subgraphs or attributes expand past the limit on memory");
}

static bool read_or_escape(vr_builder *builder, const vr_dot_outline *outline) {
    static bool abandoned; /* a jump leaves cgraph's parser in mid-file */
    if (abandoned)
        return vr_fail(builder->error, VR_SYSTEM, "cannot read DOT after one that was too large");
    if (setjmp(parse.escape) == 0)
        return read_graph(builder, outline);
    abandoned = true;
    if (parse.out_of_memory)
        return vr_out_of_memory(builder->error);
    return parse.complaint[0] ? report_complaint(builder) : too_large(builder);
}

static bool read_within_limit(vr_builder *builder, const vr_dot_outline *outline) {
    const vr_text *text = builder->text;
    const size_t allowance = FREE_MEMORY + MEMORY_PER_BYTE * text->size;
    const size_t attributes = json_object_size(outline->attributes);
    if (outline->memberships > allowance / MEMBERSHIP)
        return too_large(builder);
    pthread_mutex_lock(&lock);
    /* Each new attribute copies those of every node, so their square bounds the time as well. The
     * preface restarts the count of lines, which some versions carry over from the last file. */
    parse = (struct parse){
        .allowance = allowance - outline->memberships * MEMBERSHIP,
        .cost = OBJECT + MEMBERSHIP * (size_t)(outline->depth > 2 ? outline->depth - 2 : 0) +
                attributes * (ATTRIBUTE + attributes / ATTRIBUTE),
        .preface = "#line 1\n",
        .unread = text->bytes,
        .end = text->bytes + text->size};
    const agusererrf before = agseterrf(complain);
    const bool ok = read_or_escape(builder, outline);
    agseterrf(before);
    pthread_mutex_unlock(&lock);
    return ok;
}

bool vr_read_dot(vr_builder *builder) {
    vr_dot_outline outline = {.lines = json_object(), .attributes = json_object()};
    builder->workload->format = "DOT";
    const bool ok = ((outline.lines && outline.attributes) || vr_out_of_memory(builder->error)) &&
                    vr_dot_scan(builder, &outline) && read_within_limit(builder, &outline);
    json_decref(outline.lines);
    json_decref(outline.attributes);
    return ok;
}
