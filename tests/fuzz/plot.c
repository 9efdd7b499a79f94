/* Every kind of file that `plot` takes, as far as the script. */
#include "plots/histogram.h"
#include "plots/views.h"
#include "sweep/results.h"
#include "tests/fuzz/fuzz.h"

static bool draw(vr_figure *figure, vr_text *text, vr_error *error) {
    if (strstr(text->bytes, "virelay-samples-"))
        return vr_draw_samples(figure, text, NULL, error);
    vr_sweep_table table = {0};
    vr_trace *trace = text->bytes[0] == '{' ? vr_trace_parse(text, error) : NULL;
    const bool ok = trace ? vr_draw_trace(figure, trace, NULL, error)
                          : vr_sweep_table_read(&table, text, error) &&
                                vr_draw_sweep(figure, &table, NULL, error);
    vr_trace_free(trace);
    vr_sweep_table_clear(&table);
    return ok;
}

/* Nothing that gnuplot would run or expand stands outside quotes, and no quote spans lines. */
static void check_script(const char *script) {
    bool quoted = false;
    for (; *script; script++) {
        if (*script == '#' && !quoted)
            script = strchr(script, '\n');
        if (!quoted && strncmp(script, "\"\\047\"", 6) == 0)
            script += 6;
        quoted ^= *script == '\'';
        assert(quoted ? *script != '\n' : !strchr("`@\"!", *script));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    vr_text text;
    if (!decode_input(&text, data, size))
        return 0;
    vr_error error;
    vr_figure *figure = vr_figure_new(size % 2 ? VR_SVG : VR_TERMINAL, &error);
    char *script = figure && draw(figure, &text, &error) ? vr_figure_script(figure, &error) : NULL;
    if (script)
        check_script(script);
    free(script);
    vr_figure_free(figure);
    vr_text_clear(&text);
    return 0;
}
