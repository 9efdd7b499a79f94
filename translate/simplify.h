/* Takes out of a function's tree what would only cost the interpreter time. */
#ifndef VR_TRANSLATE_SIMPLIFY_H
#define VR_TRANSLATE_SIMPLIFY_H

#include "translate/tree.h"

/* Afterwards an integer operand may have a narrower type than its operation. It also flags the
 * trees that are VR_SIMPLE. */
void simplify(node *tree);

#endif
