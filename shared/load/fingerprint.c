#include "shared/load/fingerprint.h"

#include "shared/load/compiler.h"
#include "shared/util/file.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* FNV-1a. It has to notice edits, not to resist forgery. */
static const uint64_t EMPTY_HASH = 0xCBF29CE484222325U;

static void hash_bytes(uint64_t *hash, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3U;
}

static void hash_text(uint64_t *hash, const char *text) {
    hash_bytes(hash, text, strlen(text) + 1);
}

static bool hash_file(uint64_t *hash, const char *path, vr_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    char block[4096];
    ssize_t count = -1;
    while (file >= 0 && (count = read(file, block, sizeof block)) > 0)
        hash_bytes(hash, block, (size_t)count);
    hash_text(hash, "");
    if (count < 0)
        vr_fail(error, VR_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    return count == 0;
}

/* Cuts the next file name out of a rule for make, or returns NULL at the rule's end. */
static char *next_dependency(char **cursor) {
    char *from = *cursor;
    while (*from == ' ' || (from[0] == '\\' && from[1] == '\n'))
        from += *from == ' ' ? 1 : 2;
    char *const name = from;
    char *to = from;
    for (; *from && *from != ' ' && *from != '\n'; from++) {
        from += (from[0] == '\\' && from[1] && strchr(" \t#", from[1])) ||
                (from[0] == '$' && from[1] == '$');
        *to++ = *from;
    }
    const bool more = *from == ' ';
    *to = '\0';
    *cursor = more ? from + 1 : to;
    return to > name ? name : NULL;
}

static bool hash_dependencies(char *log, const char *path, const vr_load_options *options,
                              vr_fingerprint *fingerprint, vr_error *error) {
    char *cursor = strstr(log, "vr-model:");
    if (!cursor)
        return vr_fail(error, VR_SYSTEM, "%s: the compiler '%s' does not list what it includes",
                       path, vr_compiler_command());
    cursor += strlen("vr-model:");
    char ours[PATH_MAX];
    snprintf(ours, sizeof ours, "%s/virelay", options->include_folder);
    for (const char *name = next_dependency(&cursor); name; name = next_dependency(&cursor)) {
        const bool is_ours = strncmp(name, ours, strlen(ours)) == 0;
        if (!hash_file(is_ours ? &fingerprint->build : &fingerprint->source, name, error))
            return false;
    }
    return true;
}

/* The compiler leaves our headers out of its list when they are installed among the system's. */
static bool hash_headers(uint64_t *hash, const char *folder, vr_error *error) {
    static const char *const patterns[] = {"virelay.h", "virelay/*.h", "virelay/shim/*.h",
                                           "virelay/models/*/*.h"};
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof patterns / sizeof *patterns; i++) {
        char pattern[PATH_MAX];
        snprintf(pattern, sizeof pattern, "%s/%s", folder, patterns[i]);
        glob_t found = {0};
        glob(pattern, 0, NULL, &found);
        for (size_t j = 0; ok && j < found.gl_pathc; j++)
            ok = hash_file(hash, found.gl_pathv[j], error);
        globfree(&found);
    }
    return ok;
}

static bool check_is_file(const char *path, vr_error *error) {
    struct stat facts;
    if (access(path, R_OK) != 0 || stat(path, &facts) != 0)
        return vr_fail(error, VR_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    return S_ISREG(facts.st_mode) || vr_fail(error, VR_BAD_INPUT, "%s is not a file", path);
}

/* To be freed by the caller; NULL if it cannot be read. */
static char *read_whole(const char *path) {
    FILE *file = fopen(path, "re");
    char *text = NULL;
    size_t capacity = 0;
    if (file && getdelim(&text, &capacity, '\0', file) < 0) {
        free(text);
        text = NULL;
    }
    if (file)
        fclose(file);
    return text;
}

/* A list that is out of date does no harm: some file on it has changed, and so has the hash. */
static char *list_includes(const char *path, const char *cache, const vr_load_options *options,
                           vr_error *error) {
    char *rule = vr_list_includes(path, options, error);
    char absolute[PATH_MAX];
    if (!cache || !realpath(path, absolute) || (!rule && error->status != VR_SYSTEM))
        return rule;
    uint64_t hash = EMPTY_HASH;
    hash_text(&hash, absolute);
    hash_text(&hash, path);
    hash_text(&hash, options->include_folder);
    char folder[PATH_MAX];
    char file[PATH_MAX];
    snprintf(folder, sizeof folder, "%.4000slist-%016" PRIx64, cache, hash);
    snprintf(file, sizeof file, "%.4064s/" VR_INCLUDES_FILE, folder);
    vr_error ignored;
    char *kept = read_whole(file);
    if (!rule)
        return kept;
    if ((!kept || strcmp(kept, rule) != 0) && (mkdir(folder, 0700) == 0 || errno == EEXIST))
        vr_file_write_bytes(file, rule, strlen(rule), &ignored);
    utimensat(AT_FDCWD, folder, NULL, 0);
    free(kept);
    return rule;
}

bool vr_fingerprint_model(const char *path, const char *cache, const vr_load_options *options,
                          vr_fingerprint *fingerprint, vr_error *error) {
    *fingerprint = (vr_fingerprint){EMPTY_HASH, EMPTY_HASH};
    char *rule = check_is_file(path, error) ? list_includes(path, cache, options, error) : NULL;
    const bool listed = rule && hash_dependencies(rule, path, options, fingerprint, error);
    free(rule);

    char translator[PATH_MAX];
    uint64_t *build = &fingerprint->build;
    hash_bytes(build, &fingerprint->source, sizeof fingerprint->source);
    hash_text(build, path); /* which messages quote */
    hash_text(build, vr_compiler_command());
    hash_text(build, vr_compiler_flags);
    return listed && hash_headers(build, options->include_folder, error) &&
           hash_file(build, vr_translator_path(translator, options), error);
}
