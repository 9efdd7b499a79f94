#include "shared/workload.h"

#include <stdlib.h>
#include <string.h>

const vr_column *vr_workload_column(const vr_workload *workload, const char *name, size_t length) {
    for (int i = 0; i < workload->column_count; i++) {
        const vr_column *column = &workload->columns[i];
        if (strncmp(column->name, name, length) == 0 && column->name[length] == '\0')
            return column;
    }
    return NULL;
}

void vr_workload_free(vr_workload *workload) {
    if (!workload)
        return;
    vr_arena_free(&workload->arena);
    free(workload);
}
