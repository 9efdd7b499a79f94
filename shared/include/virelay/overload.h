/* A released name for part of values.h. */
#include "virelay/values.h"
