/* Reads workload files: WfCommons JSON, STG, DOT, SWF and CSV. See docs/inputs.md. */
#ifndef VR_SIM_INPUT_READ_H
#define VR_SIM_INPUT_READ_H

#include "shared/text.h"
#include "shared/workload.h"

/* `-` is standard input. Free the result with vr_workload_free. */
vr_workload *vr_workload_read(const char *path, vr_error *error);
/* The same for text that was read already, which it overwrites. */
vr_workload *vr_workload_parse(vr_text *text, vr_error *error);

#endif
