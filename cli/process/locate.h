/* Finds the line of a user's model that a thread is in. All but cli_note_model_object may be called
 * from a signal handler. */
#ifndef VR_CLI_PROCESS_LOCATE_H
#define VR_CLI_PROCESS_LOCATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct cli_spot {
    const struct cli_object *object; /* NULL if the thread is not in a user's model */
    uintptr_t offset;
    const char *line; /* if the model is being interpreted, and that is known */
} cli_spot;

/* Notes a compiled file of the model `source`, which is about to be loaded. */
void cli_note_model_object(const char *source, const char *object, int descriptor);
bool cli_has_model_objects(void);

/* The innermost call of this thread that is in a model. In a signal handler, pass that handler's
 * return address; otherwise NULL. */
cli_spot cli_find_spot(const void *handler_return);

/* "mine.c:12", or just the file if addr2line cannot tell the line. */
const char *cli_spot_text(char *text, size_t size, cli_spot spot);

#endif
