#include "sweep/paper/report.h"

#include "plots/views.h"
#include "shared/util/file.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_POINTS = 4, OPEN_POINTS = 10 };

static const char STYLE[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:66rem;"
    "margin:2rem auto;padding:0 1rem}"
    "h2{margin-top:3rem;border-bottom:2px solid #222}h3{margin-bottom:.2rem;font-size:1.1rem}"
    "section{border-bottom:1px solid #ddd;padding-bottom:1rem}p{margin:.5rem 0}"
    "table{border-collapse:collapse;font-size:.92rem}a{color:#005a8c}"
    "th,td{text-align:left;vertical-align:top;padding:.3rem .8rem .3rem 0;"
    "border-bottom:1px solid #e4e4e4}"
    "img{max-width:100%;height:auto}summary{cursor:pointer;color:#005a8c}small{color:#555}"
    "pre{background:#f4f4f4;padding:.5rem;white-space:pre-wrap;overflow-wrap:anywhere;"
    "font-size:.8rem}"
    "mark{padding:.1rem .5rem;border-radius:.3rem;white-space:nowrap;font-size:.85rem;"
    "font-weight:600;color:#222}"
    ".o0{background:#bfe0f3}.o1{background:#e4e4e4}.o2{background:#f8cfa8}";

/* The point that differs most from the paper, or else the first. */
static size_t telling_point(const vr_finding *finding) {
    size_t best = 0;
    double widest = -1;
    for (size_t i = 0; i < finding->table.count; i++) {
        const vr_row *row = &finding->table.rows[i];
        const double gap = fmax(0, fabs(fmin(row->lower, row->upper) / row->published - 1));
        if (finding->comparisons[i].agreement == VR_DIFFERS && gap > widest) {
            best = i;
            widest = gap;
        }
    }
    return best;
}

static const vr_row *row_with_witness(const vr_finding *finding) {
    const vr_sweep_table *table = &finding->table;
    for (size_t i = telling_point(finding); i < table->count; i++)
        if (*table->rows[i].witness)
            return &table->rows[i];
    return NULL;
}

static bool draw_finding(vr_figure *figure, const vr_finding *finding, const char *folder,
                         vr_error *error) {
    const vr_sweep_table *table = &finding->table;
    const vr_row *row = row_with_witness(finding);
    size_t numeric = 0;
    for (size_t i = 0; i < table->count; i++)
        numeric += strcmp(table->rows[i].verdict, "exact") == 0 || !isnan(table->rows[i].published);
    if (numeric > 2 || (!row && table->count > 2))
        return vr_draw_sweep(figure, table, NULL, error);
    if (!row)
        return true;
    vr_trace *trace = vr_trace_read(vr_words(figure, "%s/%s", folder, row->witness), error);
    const bool ok = trace && vr_draw_trace(figure, trace, NULL, error);
    vr_trace_free(trace);
    return ok;
}

bool vr_illustrate(vr_finding *finding, const char *folder, const volatile sig_atomic_t *stop,
                   vr_error *error) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.svg", folder, finding->claim->name);
    vr_figure *figure = vr_figure_new(VR_SVG, error);
    vr_text text = {0};
    const bool ok = figure && draw_finding(figure, finding, folder, error) &&
                    (figure->panels == 0 || (vr_figure_save(figure, path, stop, error) &&
                                             vr_text_read(&text, path, error)));
    finding->picture = ok ? text.bytes : NULL;
    vr_figure_free(figure);
    return ok;
}

static void append(char text[VR_SUMMARY_TEXT], const char *first, const char *second) {
    const size_t used = strlen(text);
    snprintf(text + used, VR_SUMMARY_TEXT - used, "%s%s", first, second);
}

const char *vr_finding_summary(char text[VR_SUMMARY_TEXT], const vr_finding *finding) {
    const size_t count = finding->table.count;
    const vr_agreement outcome = vr_finding_agreement(finding);
    snprintf(text, VR_SUMMARY_TEXT, "%s", count ? "" : "not run");
    for (size_t i = 0; count <= FEW_POINTS && i < count; i++)
        append(text, i ? "; " : "", finding->comparisons[i].ours);
    if (count <= FEW_POINTS)
        return text;
    snprintf(text, VR_SUMMARY_TEXT, "%zu of %zu points agree", finding->counts[VR_AGREES], count);
    char open[VR_CELL_TEXT];
    snprintf(open, sizeof open, ", and %zu", finding->counts[VR_NOT_REACHED]);
    if (finding->counts[VR_NOT_REACHED] > 0)
        append(text, open, " were not settled");
    if (outcome == VR_DIFFERS) {
        const size_t point = telling_point(finding);
        append(text, ". At ", finding->table.rows[point].point);
        append(text, ": ", finding->comparisons[point].ours);
        append(text, "; the paper has ", finding->comparisons[point].paper);
    }
    return text;
}

/* `special` holds the characters to write in the manner of `escape`. */
static void put_escaped(FILE *stream, const char *text, const char *special, const char *escape) {
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++)
        fprintf(stream, strchr(special, *byte) ? escape : "%c", *byte);
}

static void put_text(FILE *stream, const char *before, const char *text, const char *after) {
    fputs(before, stream);
    put_escaped(stream, text, "<>&\"'", "&#%d;");
    fputs(after, stream);
}

static void put_mark(FILE *stream, vr_agreement agreement) {
    fprintf(stream, "<mark class=\"o%d\">%s</mark>", agreement, vr_agreement_name(agreement));
}

static const char *caveat(const vr_finding *finding) {
    return vr_finding_is_partial(finding) && vr_finding_agreement(finding) == VR_AGREES
               ? " on the sizes run"
               : "";
}

static void put_overview(FILE *stream, const vr_report *report) {
    int counts[VR_DIFFERS + 1] = {0};
    for (int i = 0; i < report->count; i++)
        counts[vr_finding_agreement(&report->findings[i])]++;
    put_text(stream, "<p>", vr_paper_citation, "</p>\n");
    fprintf(stream,
            "<p>Of %d claims, <b>%d agree</b> with our results, <b>%d differ</b>, and <b>%d were "
            "not reached</b>%s. ",
            report->count, counts[VR_AGREES], counts[VR_DIFFERS], counts[VR_NOT_REACHED],
            report->quick ? " in this quick run, which leaves out the larger sizes" : "");
    put_text(
        stream, "Virelay ", report->version,
        " computed every result, on its own models: where the paper leaves a rule open, a "
        "difference may lie in that rule. Every witness was replayed in exact arithmetic.</p>\n"
        "<table><tr><th>Study<th>The paper's claim<th>Outcome\n");
    for (const vr_finding *one = report->findings; one < report->findings + report->count; one++) {
        put_text(stream, "<tr><td style=\"white-space:nowrap\">", one->claim->study, "<td>");
        put_text(stream, "<a href=\"#", one->claim->name, "\">");
        put_text(stream, "", one->claim->text, "</a><td>");
        put_mark(stream, vr_finding_agreement(one));
        fprintf(stream, "%s\n", *caveat(one) ? "<br><small>on the sizes run</small>" : "");
    }
    fputs("</table>\n", stream);
}

static void put_points(FILE *stream, const vr_finding *finding) {
    const size_t count = finding->table.count;
    fprintf(stream,
            "<details%s><summary>%zu point%s</summary>\n<table><tr><th>Query<th>Point<th>The paper"
            "<th>Ours<th>Outcome<th>Seconds<th>Witness\n",
            count <= OPEN_POINTS ? " open" : "", count, count == 1 ? "" : "s");
    for (size_t i = 0; i < count; i++) {
        const vr_row *row = &finding->table.rows[i];
        put_text(stream, "<tr><td>", row->query, "<td>");
        put_text(stream, "", row->point, " ");
        put_text(stream, "<small>", row->options, "</small><td>");
        put_text(stream, "", finding->comparisons[i].paper, "<td>");
        put_text(stream, "", finding->comparisons[i].ours, " ");
        put_text(stream, "<small>", row->note, "</small><td>");
        put_mark(stream, finding->comparisons[i].agreement);
        fprintf(stream, "<td>%.1f<td>", row->seconds);
        if (*row->witness)
            put_text(stream, "<a href=\"", row->witness, "\">trace</a>");
        fputc('\n', stream);
    }
    fputs("</table></details>\n", stream);
}

static void put_section(FILE *stream, const vr_finding *finding) {
    const vr_paper_claim *claim = finding->claim;
    char summary[VR_SUMMARY_TEXT];
    put_text(stream, "<section id=\"", claim->name, "\">\n");
    put_text(stream, "<h3>", claim->text, "</h3>\n");
    put_text(stream, "<p><small>In the paper: ", claim->source, "</small></p>\n<p>");
    put_mark(stream, vr_finding_agreement(finding));
    fprintf(stream, "<small>%s</small>", caveat(finding));
    put_text(stream, "<br>Our result: ", vr_finding_summary(summary, finding), ".</p>\n");
    if (claim->reading)
        put_text(stream, "<p>", claim->reading, "</p>\n");
    fputs("<pre>", stream);
    for (int i = 0; i < VR_MAX_TESTS && claim->tests[i].command; i++) {
        if (!finding->rows[i] && (i == 0 || finding->rows[i - 1]))
            fputs("# left out of this quick run:\n", stream);
        put_text(stream, "virelay sweep ", claim->tests[i].command, " -o ");
        fprintf(stream, "%s-%d.csv\n", claim->name, i + 1);
    }
    fputs("</pre>\n", stream);
    if (finding->picture) {
        /* As an image, a picture can run no script and share no identifier with another. */
        put_text(stream, "<img alt=\"A plot for the claim: ", claim->text,
                 "\" src=\"data:image/svg+xml;charset=utf-8,");
        put_escaped(stream, finding->picture, "\"#%&<>?\n\t", "%%%02X");
        fputs("\">\n", stream);
    }
    if (finding->table.count > 0)
        put_points(stream, finding);
    fputs("</section>\n", stream);
}

static bool put_page(FILE *stream, const void *context, vr_error *error) {
    (void)error;
    const vr_report *report = context;
    fprintf(stream,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
            "<title>The Virelay paper, reproduced</title>\n<style>%s</style>\n"
            "<h1>The Virelay paper, reproduced</h1>\n",
            STYLE);
    put_overview(stream, report);
    for (const vr_finding *one = report->findings; one < report->findings + report->count; one++) {
        if (one == report->findings || strcmp(one[-1].claim->study, one->claim->study) != 0)
            put_text(stream, "<h2>", one->claim->study, "</h2>\n");
        put_section(stream, one);
    }
    fputs("</html>\n", stream);
    return true;
}

bool vr_write_page(const vr_report *report, const char *path, vr_error *error) {
    return vr_file_write(path, put_page, report, error);
}

static bool put_markdown(FILE *stream, const void *context, vr_error *error) {
    (void)error;
    const vr_report *report = context;
    fputs("| Study | The paper's claim | Our result | Outcome |\n|---|---|---|---|\n", stream);
    for (const vr_finding *one = report->findings; one < report->findings + report->count; one++) {
        char summary[VR_SUMMARY_TEXT];
        const char *const cells[] = {one->claim->study, one->claim->text,
                                     vr_finding_summary(summary, one)};
        for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
            fputs("| ", stream);
            put_escaped(stream, cells[i], "\\|*_<[`", "\\%c");
            fputc(' ', stream);
        }
        fprintf(stream, "| %s%s |\n", vr_agreement_name(vr_finding_agreement(one)), caveat(one));
    }
    return true;
}

bool vr_write_markdown(const vr_report *report, const char *path, vr_error *error) {
    return vr_file_write(path, put_markdown, report, error);
}
