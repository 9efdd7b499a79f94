#include "shared/load/load.h"

#include "shared/load/compiler.h"
#include "shared/load/fingerprint.h"
#include "shared/load/long_loop.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { FOLDER = PATH_MAX - 128, KEPT_SECONDS = 30 * 24 * 3600, DIGEST = 17 };

typedef struct loaded_model {
    vr_builds builds;
    struct loaded_model *next;
    char digest[DIGEST];
    char path[];
} loaded_model;

_Thread_local const char *volatile vr_long_loop;

/* Nothing is ever unloaded; this is its owner. */
static _Atomic(loaded_model *) all_loaded;

/* False if there is no cache that can be written to. */
static bool find_cache(char cache[FOLDER]) {
    const char *base = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    int length = 0;
    if (base && base[0] == '/')
        length = snprintf(cache, FOLDER, "%s/virelay/", base);
    else if (home && home[0] == '/')
        length = snprintf(cache, FOLDER, "%s/.cache/virelay/", home);
    if (length <= 0 || length >= FOLDER)
        return false;
    for (char *slash = strchr(cache + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(cache, 0700);
        *slash = '/';
    }
    /* Whoever can write there chooses the code that we run. */
    struct stat facts;
    return stat(cache, &facts) == 0 && facts.st_uid == geteuid() && !(facts.st_mode & S_IWOTH) &&
           access(cache, W_OK | X_OK) == 0;
}

static const char *object_path(char path[PATH_MAX], const char *folder, int engine) {
    snprintf(path, PATH_MAX, "%.4064s/%s.so", folder, vr_engine_names[engine]);
    return path;
}

static void remove_entry(const char *folder) {
    char path[PATH_MAX];
    for (int engine = 0; engine < VR_ENGINE_COUNT; engine++)
        unlink(object_path(path, folder, engine));
    snprintf(path, sizeof path, "%.4064s/" VR_INCLUDES_FILE, folder);
    unlink(path);
    rmdir(folder);
}

static void remove_unused_entries(const char *cache) {
    DIR *listing = opendir(cache);
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        char folder[PATH_MAX];
        struct stat facts;
        snprintf(folder, sizeof folder, "%.3968s%.64s", cache, entry->d_name);
        if (entry->d_name[0] != '.' && lstat(folder, &facts) == 0 && S_ISDIR(facts.st_mode) &&
            facts.st_mtime < time(NULL) - KEPT_SECONDS)
            remove_entry(folder);
    }
    if (listing)
        closedir(listing);
}

static const char *table_fault(const vr_model *model) {
    if (!model->name || !model->start)
        return "VR_MODEL needs at least .name and .start";
    for (const vr_param *param = model->params; param && param->name; param++)
        if (param->kind > VR_TEXT || (param->kind == VR_WORD && !param->words))
            return "a parameter needs a kind, and a VR_WORD its .words";
    for (const vr_query *query = model->queries; query && query->name; query++)
        if (query->goal > VR_INVARIANT || query->over > VR_LONG_RUN ||
            !query->ask == !query->compare)
            return "a query needs a goal, and either .ask or .compare";
    return NULL;
}

static const vr_model *open_engine(const char *path, const char *folder, int engine,
                                   const vr_load_options *options, vr_error *error) {
    char object[PATH_MAX];
    object_path(object, folder, engine);
    const int descriptor = options->loading ? open(object, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0)
        options->loading(object, descriptor, options->context);
    void *library = dlopen(object, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        const char *cause = dlerror();
        const char *missing = strstr(cause, "undefined symbol");
        vr_fail(error, VR_MODEL_FAULT, "%s cannot be loaded: %s", path, missing ? missing : cause);
        return NULL;
    }
    char symbol[64];
    snprintf(symbol, sizeof symbol, "vr_model_loaded_%s", vr_engine_names[engine]);
    const vr_model *model = dlsym(library, symbol);
    const char *fault = model ? table_fault(model) : "it does not end with VR_MODEL(...)";
    if (!fault)
        return model;
    vr_fail(error, VR_MODEL_FAULT, "%s is not a model: %s", path, fault);
    return NULL;
}

static bool open_entry(vr_builds *builds, const char *folder, const vr_load_options *options,
                       vr_error *error) {
    const vr_model **models[VR_ENGINE_COUNT] = {&builds->fast, &builds->exact, &builds->symbolic};
    for (int engine = 0; engine < VR_ENGINE_COUNT; engine++) {
        *models[engine] = open_engine(builds->path, folder, engine, options, error);
        if (!*models[engine])
            return false;
    }
    return true;
}

/* Compiles into a new folder within `parent`, which ends with a slash. */
static bool build_entry(const char *path, const char *parent, char folder[PATH_MAX],
                        const vr_fingerprint *expected, const vr_load_options *options,
                        vr_error *error) {
    snprintf(folder, PATH_MAX, "%svirelay-XXXXXX", parent);
    if (!mkdtemp(folder))
        return vr_fail(error, VR_SYSTEM, "%s: cannot make a folder to compile in, under %s: %s",
                       path, parent, strerror(errno));
    vr_fingerprint after;
    if (vr_compile_model(path, folder, options, error) &&
        vr_fingerprint_model(path, NULL, options, &after, error) &&
        (after.build == expected->build ||
         vr_fail(error, VR_BAD_INPUT, "%s changed while it was being compiled", path)))
        return true;
    remove_entry(folder);
    return false;
}

/* Without `kept`, the new entry is removed once it is open. */
static bool build_and_open(vr_builds *builds, const char *parent, const char *kept,
                           const vr_fingerprint *fingerprint, const vr_load_options *options,
                           vr_error *error) {
    char fresh[PATH_MAX];
    if (!build_entry(builds->path, parent, fresh, fingerprint, options, error))
        return false;
    /* An entry appears whole. If another process was first, its entry is as good as ours. */
    const bool ok = open_entry(builds, fresh, options, error);
    if (!ok || !kept || rename(fresh, kept) != 0)
        remove_entry(fresh);
    return ok;
}

static bool load_cached(vr_builds *builds, const char *cache, const vr_fingerprint *fingerprint,
                        const vr_load_options *options, vr_error *error) {
    char kept[PATH_MAX];
    snprintf(kept, sizeof kept, "%s%016" PRIx64, cache, fingerprint->build);
    if (utimensat(AT_FDCWD, kept, NULL, 0) == 0) {
        if (open_entry(builds, kept, options, error))
            return true;
        remove_entry(kept); /* it may be damaged */
    }
    remove_unused_entries(cache);
    return build_and_open(builds, cache, kept, fingerprint, options, error);
}

static bool load(vr_builds *builds, const vr_fingerprint *fingerprint,
                 const vr_load_options *options, vr_error *error) {
    char parent[FOLDER];
    if (find_cache(parent)) {
        if (load_cached(builds, parent, fingerprint, options, error))
            return true;
        if (error->status != VR_SYSTEM) /* such as a full disk */
            return false;
    }
    const char *temporary = getenv("TMPDIR");
    snprintf(parent, sizeof parent, "%s/", temporary && temporary[0] == '/' ? temporary : "/tmp");
    return build_and_open(builds, parent, NULL, fingerprint, options, error);
}

const vr_builds *vr_load_model(const char *path, const vr_load_options *options, vr_error *error) {
    vr_fingerprint fingerprint;
    char cache[FOLDER];
    if (!vr_fingerprint_model(path, find_cache(cache) ? cache : NULL, options, &fingerprint, error))
        return NULL;
    const size_t size = strlen(path) + 1;
    loaded_model *model = calloc(1, sizeof *model + size);
    if (!model) {
        vr_out_of_memory(error);
        return NULL;
    }
    memcpy(model->path, path, size);
    snprintf(model->digest, sizeof model->digest, "%016" PRIx64, fingerprint.source);
    model->builds = (vr_builds){.digest = model->digest, .path = model->path};
    if (!load(&model->builds, &fingerprint, options, error)) {
        free(model);
        return NULL;
    }
    model->next = atomic_exchange(&all_loaded, model);
    return &model->builds;
}
