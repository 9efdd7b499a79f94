/* The dependency graph: tasks in columns by depth, each column in the order of its parents. */
#include "plots/drawing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROW_HEIGHT = 46,
    TALLEST = 520,
    NODE_HEIGHT = 26,
    WIDEST_NODE = 110,
    NARROWEST_NAMED = 34,
    MOST_EDGES = 20000,
    CURVE_PIECES = 12,
};

typedef struct node {
    int task, depth;
    double pull; /* the sum of its parents' heights, and then their mean */
    int parents;
    double x, y;
} node;

typedef struct layout {
    const vr_drawing *drawing;
    vr_edge *edges; /* by child */
    size_t edge_count;
    node *nodes;
    int columns, rows, height;
    double half_width, half_height; /* of a node */
    bool named;
} layout;

static int by_child(const void *left, const void *right) {
    const vr_edge *a = left;
    const vr_edge *b = right;
    return a->child != b->child ? a->child - b->child : a->parent - b->parent;
}

static void keep_edge(layout *graph, int parent, int child) {
    const int tasks = graph->drawing->tasks;
    if (parent >= 0 && child >= 0 && parent != child && parent < tasks && child < tasks)
        graph->edges[graph->edge_count++] = (vr_edge){parent, child};
}

static void collect_edges(layout *graph) {
    const vr_trace *trace = graph->drawing->trace;
    for (size_t i = 0; trace->workload && i < trace->workload->edge_count; i++)
        keep_edge(graph, trace->workload->edges[i].parent, trace->workload->edges[i].child);
    for (size_t i = 0; !trace->workload && i < trace->record.count; i++) {
        const vr_entry *entry = &trace->record.entries[i];
        if (entry->place.side == VR_SIDE_WORKLOAD && entry->place.role == VR_CHOICE &&
            strcmp(entry->place.name, "edge") == 0 && mpq_sgn(entry->value) != 0)
            keep_edge(graph, entry->place.index[0], entry->place.index[1]);
    }
    qsort(graph->edges, graph->edge_count, sizeof *graph->edges, by_child);
}

static int by_pull(const void *left, const void *right) {
    const node *a = *(node *const *)left;
    const node *b = *(node *const *)right;
    return a->pull != b->pull ? (a->pull < b->pull ? -1 : 1) : a->task - b->task;
}

/* Parents have lower numbers, so one pass over the edges finds every depth. */
static void find_depths(layout *graph) {
    graph->columns = 1;
    for (const vr_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        node *child = &graph->nodes[edge->child];
        if (child->depth <= graph->nodes[edge->parent].depth)
            child->depth = graph->nodes[edge->parent].depth + 1;
        if (graph->columns <= child->depth)
            graph->columns = child->depth + 1;
    }
}

/* Heights are fractions of the panel. */
static void place_column(layout *graph, int depth, node **column) {
    int count = 0;
    for (const vr_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++)
        if (graph->nodes[edge->child].depth == depth) {
            graph->nodes[edge->child].pull += graph->nodes[edge->parent].y;
            graph->nodes[edge->child].parents++;
        }
    for (int task = 0; task < graph->drawing->tasks; task++) {
        node *one = &graph->nodes[task];
        if (one->depth != depth)
            continue;
        one->task = task;
        one->pull /= one->parents ? one->parents : 1;
        column[count++] = one;
    }
    qsort(column, (size_t)count, sizeof *column, by_pull);
    for (int row = 0; row < count; row++) {
        column[row]->x = (depth + 0.5) * VR_PANEL_WIDTH / graph->columns;
        column[row]->y = (row + 0.5) / count;
    }
    if (graph->rows < count)
        graph->rows = count;
}

static void choose_sizes(layout *graph) {
    graph->height = (int)fmin((graph->rows + 0.6) * ROW_HEIGHT, TALLEST);
    for (int task = 0; task < graph->drawing->tasks; task++)
        graph->nodes[task].y *= graph->height;
    const double width = fmin(0.7 * VR_PANEL_WIDTH / graph->columns, WIDEST_NODE);
    const double height = fmin(0.8 * graph->height / graph->rows, NODE_HEIGHT);
    graph->named = width >= NARROWEST_NAMED && height >= VR_LINE_HEIGHT - 4;
    graph->half_width = (graph->named ? width : fmin(width, 12)) / 2;
    graph->half_height = fmax(graph->named ? height : fmin(height, 12), 1) / 2;
}

/* An edge that skips columns bows, so as not to run through the tasks in between. */
static void draw_edge(const layout *graph, const vr_edge *edge) {
    const node *from = &graph->nodes[edge->parent];
    const node *to = &graph->nodes[edge->child];
    const double left = from->x + graph->half_width;
    const double right = to->x - graph->half_width;
    const bool bows = graph->named && to->depth > from->depth + 1;
    const double bow = (from->y + to->y > graph->height ? 1 : -1) * (graph->half_height + 10);
    const int pieces = bows ? CURVE_PIECES : 1;
    double x = left;
    double y = from->y;
    for (int piece = 1; piece <= pieces; piece++) {
        const double part = (double)piece / pieces;
        const double next_x = left + part * (right - left);
        const double next_y = from->y + part * (to->y - from->y) + 4 * part * (1 - part) * bow;
        vr_say(graph->drawing->figure, "%.1f %.1f %.1f %.1f %d\n", x, y, next_x - x, next_y - y,
               piece == pieces && graph->named ? 2 : 1);
        x = next_x;
        y = next_y;
    }
}

static void name_node(const layout *graph, int task) {
    const vr_drawing *drawing = graph->drawing;
    vr_figure *figure = drawing->figure;
    double length = 0;
    for (int stage = 0; stage < drawing->stages; stage++)
        length += vr_traced(drawing, VR_SIDE_WORKLOAD, "run", task * drawing->stages + stage);
    const int room = (int)(2 * graph->half_width / VR_LETTER_WIDTH);
    const char *name = vr_task_name(drawing, task);
    const char *full = vr_words(figure, "%s (%.4g)", name, length);
    const char *text = (int)strlen(full) <= room ? full : name;
    vr_say(figure, "set label %s at %.1f,%.1f center front\n",
           vr_quote(figure, text, (int)strlen(text) <= room ? room : room - 2),
           graph->nodes[task].x, graph->nodes[task].y);
}

static void draw(const layout *graph) {
    const vr_drawing *drawing = graph->drawing;
    vr_figure *figure = drawing->figure;
    const bool with_edges = graph->edge_count <= MOST_EDGES;
    vr_begin_panel(figure, (vr_panel){.title = drawing->view->title, .height = graph->height});
    vr_say(figure, "unset border\nunset tics\nunset grid\nset xrange [0:%d]\nset yrange [%d:0]\n",
           VR_PANEL_WIDTH, graph->height);
    vr_say(figure, "set style arrow 1 nohead lc rgb '#%s'\n", graph->named ? "555555" : "bbbbbb");
    vr_say(figure, "set style arrow 2 head filled size first 7,22 fixed lc rgb '#555555'\n");
    vr_say(figure, "$edges%d << END\n0 0 0 0 1\n", figure->panels);
    for (size_t i = 0; with_edges && i < graph->edge_count; i++)
        draw_edge(graph, &graph->edges[i]);
    vr_end_data(figure);
    vr_begin_boxes(figure);
    for (const node *one = graph->nodes; one < graph->nodes + drawing->tasks; one++)
        vr_box(figure, one->x - graph->half_width, one->x + graph->half_width,
               one->y - graph->half_height, one->y + graph->half_height,
               vr_task_colour(drawing, one->task));
    vr_end_data(figure);
    for (int task = 0; graph->named && task < drawing->tasks; task++)
        name_node(graph, task);
    const char *const notes[] = {graph->named ? "task (length)" : NULL,
                                 vr_task_label(drawing, 0) >= 0 ? "colour: thread label" : NULL,
                                 with_edges ? NULL : "too many edges to draw"};
    for (int i = 0, line = 0; i < 3; i++)
        if (notes[i])
            vr_say(figure, "set label '%s' at graph 1.03, first %d tc rgb '#555555'\n", notes[i],
                   VR_LINE_HEIGHT * ++line - 8);
    vr_say(figure,
           "plot $edges%d every ::1 using 1:2:3:4:5 with vectors arrowstyle variable notitle, %s\n",
           figure->panels, vr_boxes(figure, graph->half_height > 2));
}

void vr_draw_dependencies(const vr_drawing *drawing) {
    const vr_trace *trace = drawing->trace;
    vr_figure *figure = drawing->figure;
    const size_t most = trace->record.count + (trace->workload ? trace->workload->edge_count : 0);
    layout graph = {.drawing = drawing,
                    .edges = vr_figure_array(figure, most, sizeof(vr_edge)),
                    .nodes = vr_figure_array(figure, (size_t)drawing->tasks, sizeof(node))};
    node **column = vr_figure_array(figure, (size_t)drawing->tasks, sizeof *column);
    if (!graph.edges || !graph.nodes || !column || drawing->tasks == 0)
        return;
    collect_edges(&graph);
    find_depths(&graph);
    for (int depth = 0; depth < graph.columns; depth++)
        place_column(&graph, depth, column);
    choose_sizes(&graph);
    draw(&graph);
}
