/* Memory that is passed to native code, as the bytes that it would be there. */
#ifndef VR_INTERPRET_LIBRARY_H
#define VR_INTERPRET_LIBRARY_H

#include "interpret/machine.h"

/* A copy of an array from some address to its end. */
typedef struct vr_buffer {
    vr_datum pointer;
    unsigned char *bytes, *before; /* `before` is NULL if the bytes are not a copy */
    int size;
} vr_buffer;

/* The string at a constant pointer, which lasts as long as the run; NULL for a null pointer. */
const char *vr_native_text(vr_machine *m, vr_datum pointer) VR_LINK(native_text);

/* Faults unless all that the array holds is constant. */
void vr_open_buffer(vr_machine *m, vr_buffer *buffer, vr_datum pointer) VR_LINK(open_buffer);
/* Stores what was changed in one of a call's buffers. */
void vr_close_buffer(vr_machine *m, const vr_buffer *all, int count, int which)
    VR_LINK(close_buffer);
/* A native pointer of that type, into one of the buffers or else to a string. */
vr_datum vr_from_buffers(vr_machine *m, const vr_buffer *all, int count, const void *native,
                         int type) VR_LINK(from_buffers);

#endif
