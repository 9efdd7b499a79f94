#include "sim/tape.h"

#include <stdlib.h>

enum { LEVEL_EVERY = 3, LONGEST_STRIDE = 4, SPAN_HALVINGS = 4 };
enum { MOST_SORTED = 1024 };

typedef struct head {
    vr_tape *tape;
    uint32_t position;
} head;

size_t vr_tape_bytes(uint32_t size) {
    return sizeof(vr_tape) + (size + size / VR_TAPE_SPARSENESS) * sizeof(uint32_t);
}

static void seek(void *state, unsigned long seed) {
    ((head *)state)->position = (uint32_t)seed;
}

static unsigned long read_word(void *state) {
    head *reader = state;
    vr_tape *tape = reader->tape;
    const uint32_t place = reader->position++ & (tape->size - 1);
    if (tape->reads < tape->size / VR_TAPE_SPARSENESS)
        tape->words[tape->size + tape->reads] = place;
    tape->reads++;
    return tape->words[place];
}

static double read_fraction(void *state) {
    return (double)read_word(state) / (UINT32_MAX + 1.0);
}

static const gsl_rng_type tape_reader = {"tape",    UINT32_MAX,   0, sizeof(head), seek,
                                         read_word, read_fraction};

vr_runner *vr_tape_runner_new(vr_error *error) {
    vr_runner *runner = vr_runner_with(&tape_reader, error);
    if (runner)
        runner->hunting = true;
    return runner;
}

void vr_tape_load(vr_runner *runner, vr_tape *tape) {
    tape->reads = 0;
    ((head *)runner->stream->state)->tape = tape;
    ((head *)runner->keyed->state)->tape = tape;
}

static uint32_t noted_reads(const vr_tape *tape) {
    const uint32_t room = tape->size / VR_TAPE_SPARSENESS;
    return tape->reads < room ? tape->reads : room;
}

static uint32_t *some_read_word(vr_tape *tape, const gsl_rng *random) {
    return &tape->words[tape->words[tape->size + vr_draw_below(random, noted_reads(tape))]];
}

void vr_tape_redraw(vr_tape *tape, const gsl_rng *random) {
    for (uint32_t i = 0; i < noted_reads(tape); i++)
        tape->words[tape->words[tape->size + i]] = (uint32_t)gsl_rng_get(random);
}

static uint32_t nudged(uint32_t word, const gsl_rng *random) {
    const uint32_t step = (uint32_t)gsl_rng_get(random) >> (2 + vr_draw_below(random, 8));
    if (vr_draw_below(random, 2))
        return word > step ? word - step : 0;
    return word < UINT32_MAX - step ? word + step : UINT32_MAX;
}

/* Worst cases sit at the ends of ranges and on ties, so most changes lead there. */
static uint32_t changed(vr_tape *tape, uint32_t word, const gsl_rng *random) {
    switch (vr_draw_below(random, 6)) {
    case 0:
        return 0;
    case 1:
        return UINT32_MAX;
    case 2:
        return *some_read_word(tape, random);
    case 3:
        return nudged(word, random);
    default:
        return (uint32_t)gsl_rng_get(random);
    }
}

/* A model draws its tasks in a loop, so every few reads are of one kind. Making them all alike
 * crosses valleys that single changes cannot, as from one huge task to many short ones. */
static void level(vr_tape *tape, const gsl_rng *random) {
    const uint32_t *places = &tape->words[tape->size];
    const uint32_t stride = 1 + vr_draw_below(random, LONGEST_STRIDE);
    const uint32_t last = vr_draw_below(random, noted_reads(tape));
    const uint32_t span = noted_reads(tape) >> vr_draw_below(random, SPAN_HALVINGS + 1);
    const uint32_t word = changed(tape, tape->words[places[last]], random);
    for (uint32_t i = last > span ? last - span : 0; i <= last; i += stride)
        tape->words[places[i]] = word;
}

void vr_tape_mutate(vr_tape *tape, const gsl_rng *random) {
    if (tape->reads > 0 && vr_draw_below(random, LEVEL_EVERY) == 0) {
        level(tape, random);
        return;
    }
    for (bool again = tape->reads > 0; again; again = vr_draw_below(random, 2)) {
        uint32_t *word = some_read_word(tape, random);
        *word = changed(tape, *word, random);
    }
}

static int ascending(const void *left, const void *right) {
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* Draws that are probably of one kind, often from the first or to the last. Returns how many. */
static uint32_t some_stretch(vr_tape *tape, const gsl_rng *random, uint32_t *words[MOST_SORTED]) {
    const uint32_t stride =
        vr_draw_below(random, 2) ? 1 : 1 + vr_draw_below(random, LONGEST_STRIDE);
    const uint32_t last =
        vr_draw_below(random, 2) ? noted_reads(tape) - 1 : vr_draw_below(random, noted_reads(tape));
    uint32_t count = 0;
    for (uint32_t i = vr_draw_below(random, vr_draw_below(random, 2) ? stride : last + 1);
         i <= last && count < MOST_SORTED; i += stride)
        words[count++] = &tape->words[tape->words[tape->size + i]];
    return count;
}

void vr_tape_sort(vr_tape *tape, const gsl_rng *random) {
    uint32_t *words[MOST_SORTED];
    uint32_t values[MOST_SORTED];
    const uint32_t count = tape->reads > 0 ? some_stretch(tape, random, words) : 0;
    const bool backwards = vr_draw_below(random, 2);
    for (uint32_t i = 0; i < count; i++)
        values[i] = *words[i];
    qsort(values, count, sizeof *values, ascending);
    for (uint32_t i = 0; i < count; i++)
        *words[i] = values[backwards ? count - 1 - i : i];
}
