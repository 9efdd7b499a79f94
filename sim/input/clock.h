/* Times as logs write them, read as exact seconds. Each function is false for any other text. */
#ifndef VR_SIM_INPUT_CLOCK_H
#define VR_SIM_INPUT_CLOCK_H

#include "shared/util/bignum.h"

#include <stdbool.h>

/* 02:03:04, 1-02:03:04 or "1 days 02:03:04", with any fraction of a second. 03:04 is minutes and
 * seconds to Slurm but hours and minutes to a spreadsheet, so it is read only for Slurm. */
bool vr_parse_duration(mpq_ptr seconds, const char *text, bool from_slurm);

/* An ISO 8601 date, as seconds from 1970: 2026-03-02, or with a T or a space and then 09:00,
 * 09:00:05 or 09:00:05.25, and then Z, UTC or an offset. Without one it is taken as UTC. */
bool vr_parse_date(mpq_ptr seconds, const char *text);

#endif
