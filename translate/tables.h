/* The model's VR_MODEL and the tables that it points to, written again for the exact and symbolic
 * engines, with a bridge in the place of each function. */
#ifndef VR_TRANSLATE_TABLES_H
#define VR_TRANSLATE_TABLES_H

/* Their definitions, in C, given the number of the global that VR_MODEL made. */
char *model_tables(int model);

#endif
