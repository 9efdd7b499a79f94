/* A reader for each format. It fills an empty builder from the builder's text. */
#ifndef VR_SIM_INPUT_FORMATS_H
#define VR_SIM_INPUT_FORMATS_H

#include "sim/input/builder.h"

enum { VR_SWF_FIELDS = 18 };

typedef bool vr_format(vr_builder *builder);
/* vr_read_csv takes any table, Slurm's history and a list of keys included. */
vr_format vr_read_batsim, vr_read_csv, vr_read_dot, vr_read_stg, vr_read_swf, vr_read_wfcommons;

/* Reads text in the given format, or for NULL in whichever it has. The reading may be NULL. */
vr_workload *vr_workload_parse_as(vr_text *text, vr_format *format, const vr_reading *reading,
                                  vr_error *error);

/* Lines of words, as STG and SWF have them. */
typedef struct vr_lines {
    char *rest;
    int line;
} vr_lines;
/* The next line that has words, without its comment (from `#` or `;`); or NULL. */
char *vr_next_line(vr_lines *lines);
/* Cuts the first word from a line; NULL if it has none. */
char *vr_next_word(char **line);

/* Whether a list that ends with NULL has the word, in any case. */
bool vr_is_one_of(const char *word, const char *const *words);

/* These look at the line that begins at the text, and change nothing. */
int vr_count_words(const char *line);
/* How many of its first words are numbers. */
int vr_count_numbers(const char *line);

#endif
