/* Finds where the result may depend on an order of evaluation that C leaves to the compiler. */
#ifndef VR_TRANSLATE_ORDER_H
#define VR_TRANSLATE_ORDER_H

/* Flags those operations VR_UNSEQUENCED, so that the interpreter watches what they touch. */
void flag_unsequenced(void);

#endif
