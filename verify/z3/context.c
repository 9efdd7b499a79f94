#include "verify/z3/context.h"

#include <pthread.h>

enum { MOST_SPARE = 3, HEAVIEST_LOAD = 100000 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static vr_context spare[MOST_SPARE];
static int spare_count;

vr_context vr_context_take(void) {
    pthread_mutex_lock(&lock);
    vr_context context = spare_count > 0 ? spare[--spare_count] : (vr_context){0};
    pthread_mutex_unlock(&lock);
    Z3_config config = context.z3 ? NULL : Z3_mk_config();
    if (config) {
        context.z3 = Z3_mk_context(config);
        Z3_del_config(config);
    }
    if (context.z3)
        Z3_set_error_handler(context.z3, NULL);
    return context;
}

void vr_context_return(vr_context context, bool sound) {
    pthread_mutex_lock(&lock);
    const bool kept = sound && context.load < HEAVIEST_LOAD && spare_count < MOST_SPARE;
    if (kept)
        spare[spare_count++] = context;
    pthread_mutex_unlock(&lock);
    if (!kept)
        Z3_del_context(context.z3);
}
