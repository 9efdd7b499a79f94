/* Scripts in memory, and their way to a file or a folder. */
#ifndef VR_VERIFY_EXPORT_SCRIPTS_H
#define VR_VERIFY_EXPORT_SCRIPTS_H

#include "shared/util/error.h"

/* Every script begins so, which tells ours from other files in a folder. */
#define VR_SCRIPT_MARK "; Virelay: "

typedef struct vr_script {
    struct vr_script *next; /* an earlier one */
    char name[64];          /* without .smt2 */
    char *text;             /* malloc'd */
    size_t size;
} vr_script;

/* Writes each script into the folder, which is made if need be, and removes the scripts of earlier
 * verdicts. Of two with one name, the later is kept. Returns how many were written, or -1. */
int vr_write_scripts(const char *folder, const vr_script *scripts, vr_error *error);
void vr_scripts_free(vr_script *scripts);

#endif
