/* Writes the lowered program as C, to be compiled for the exact and the symbolic engine. */
#ifndef VR_TRANSLATE_WRITE_H
#define VR_TRANSLATE_WRITE_H

#include <stdio.h>

/* `model` is the number of the global that VR_MODEL made. */
void write_program(FILE *out, int model, int state_type);

#endif
