#include "shared/util/memory_stream.h"

#include <stdbool.h>
#include <stdlib.h>

char *vr_close_text(FILE *stream, char **text) {
    const bool failed = ferror(stream);
    if (fclose(stream) == 0 && !failed)
        return *text;
    free(*text);
    return NULL;
}
