#include "verify/export/scripts.h"

#include "shared/util/file.h"
#include "verify/verify.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char extension[] = ".smt2";

bool vr_names_folder(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && ((path[0] && path[strlen(path) - 1] == '/') ||
                                      (stat(path, &status) == 0 && S_ISDIR(status.st_mode)));
}

static const vr_script *find_script(const vr_script *scripts, const char *name, size_t length) {
    while (scripts &&
           (strlen(scripts->name) != length || strncmp(scripts->name, name, length) != 0))
        scripts = scripts->next;
    return scripts;
}

static bool join(char path[PATH_MAX], const char *folder, const char *name, const char *ending,
                 vr_error *error) {
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    return snprintf(path, PATH_MAX, "%s%s%s%s", folder, slash, name, ending) < PATH_MAX ||
           vr_fail(error, VR_SYSTEM, "%.200s: the path is too long", folder);
}

static bool is_ours(const char *path) {
    struct stat status;
    char head[sizeof VR_SCRIPT_MARK] = "";
    FILE *file = lstat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "r") : NULL;
    if (!file)
        return false;
    const bool marked = fgets(head, sizeof head, file) && strcmp(head, VR_SCRIPT_MARK) == 0;
    fclose(file);
    return marked;
}

static bool remove_stale(const char *folder, const vr_script *scripts, vr_error *error) {
    DIR *listing = opendir(folder);
    if (!listing)
        return vr_fail(error, VR_SYSTEM, "%s: %s", folder, strerror(errno));
    bool ok = true;
    for (const struct dirent *entry = readdir(listing); ok && entry; entry = readdir(listing)) {
        const char *dot = strrchr(entry->d_name, '.');
        if (!dot || strcmp(dot, extension) != 0 ||
            find_script(scripts, entry->d_name, (size_t)(dot - entry->d_name)))
            continue;
        char path[PATH_MAX];
        ok =
            join(path, folder, entry->d_name, "", error) &&
            (!is_ours(path) || unlink(path) == 0 ||
             vr_fail(error, VR_SYSTEM, "%.800s is of an earlier verdict, and cannot be removed: %s",
                     path, strerror(errno)));
    }
    closedir(listing);
    return ok;
}

int vr_write_scripts(const char *folder, const vr_script *scripts, vr_error *error) {
    if (mkdir(folder, ACCESSPERMS) != 0 && errno != EEXIST) {
        vr_fail(error, VR_SYSTEM, "%s: %s", folder, strerror(errno));
        return -1;
    }
    int written = 0;
    for (const vr_script *each = scripts; each; each = each->next) {
        if (find_script(scripts, each->name, strlen(each->name)) != each)
            continue;
        char path[PATH_MAX];
        if (!join(path, folder, each->name, extension, error) ||
            !vr_file_write_bytes(path, each->text, each->size, error))
            return -1;
        written++;
    }
    return remove_stale(folder, scripts, error) ? written : -1;
}

void vr_scripts_free(vr_script *scripts) {
    while (scripts) {
        vr_script *next = scripts->next;
        free(scripts->text);
        free(scripts);
        scripts = next;
    }
}
