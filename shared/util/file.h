/* Writes files whole or not at all.
 *
 * A regular file is replaced only once its new contents are on disk; it keeps its permissions, and
 * a symbolic link to it stays a link. A failure or a signal leaves the old file and nothing else.
 * `-` is standard output. That, a pipe or a device is written directly and never replaced. */
#ifndef VR_SHARED_UTIL_FILE_H
#define VR_SHARED_UTIL_FILE_H

#include "shared/util/error.h"

#include <stdio.h>

/* Produces a file's contents. It need not check its writes: the stream's errors are noticed. */
typedef bool vr_writer(FILE *stream, const void *context, vr_error *error);

/* Fails with VR_SYSTEM, naming the file and the cause, or with the writer's own error. */
bool vr_file_write(const char *path, vr_writer *writer, const void *context, vr_error *error);
bool vr_file_write_bytes(const char *path, const void *bytes, size_t size, vr_error *error);

/* Whether the file could be written now. It changes nothing: ask before a long computation. */
bool vr_file_writable(const char *path, vr_error *error);

#endif
