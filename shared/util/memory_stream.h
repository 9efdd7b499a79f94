/* Text that is written through open_memstream. */
#ifndef VR_SHARED_UTIL_MEMORY_STREAM_H
#define VR_SHARED_UTIL_MEMORY_STREAM_H

#include <stdio.h>

/* Closes the stream and gives its text; NULL if memory ran out. */
char *vr_close_text(FILE *stream, char **text);

#endif
