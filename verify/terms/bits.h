/* Integers in binary, for masks and hashes, whose values are too many to spell out one by one.
 *
 * A result has as many bits as it needs, unless a width is given. One that would need more than
 * VR_MOST_BITS has a `count` of 0, and so has whatever is made from it. */
#ifndef VR_VERIFY_TERMS_BITS_H
#define VR_VERIFY_TERMS_BITS_H

#include "verify/terms/terms.h"

enum { VR_MOST_BITS = 136 }; /* a product of two 64-bit numbers, and some carries */

/* Two's complement, from the least bit. The last is the sign, and repeats for ever. */
typedef struct vr_bits {
    int count;
    vr_lit at[VR_MOST_BITS];
} vr_bits;

/* With a `count` of 0 unless the number is made of whole constants and truth values alone. */
const vr_bits *vr_bits_of(vr_terms *terms, vr_term number);
/* Their weighted sum, of which vr_is_binary is then true. */
vr_term vr_bits_as_number(vr_terms *terms, const vr_bits *a);
bool vr_is_binary(const vr_terms *terms, vr_term number);

/* `width` bits from the position `from` on, which shifts and wraps. */
vr_bits vr_bits_window(const vr_bits *a, int from, int width, bool is_signed);
vr_lit vr_lit_xor(vr_terms *terms, vr_lit a, vr_lit b);
vr_bits vr_bits_join(vr_terms *terms, vr_lit (*join)(vr_terms *, vr_lit, vr_lit), const vr_bits *a,
                     const vr_bits *b);
vr_bits vr_bits_ite(vr_terms *terms, vr_lit condition, const vr_bits *a, const vr_bits *b);
vr_bits vr_bits_add(vr_terms *terms, const vr_bits *a, const vr_bits *b, bool subtracts);
/* The low `width` bits of the product, as a signed number. It is cheap if `b` has few bits set. */
vr_bits vr_bits_multiply(vr_terms *terms, const vr_bits *a, const vr_bits *b, int width);
/* As C divides: towards zero. Where `b` is 0 the result means nothing. */
vr_bits vr_bits_divide(vr_terms *terms, const vr_bits *a, const vr_bits *b, bool remainder);

/* Both must have bits. */
vr_lit vr_bits_le(vr_terms *terms, const vr_bits *a, const vr_bits *b);
vr_lit vr_bits_eq(vr_terms *terms, const vr_bits *a, const vr_bits *b);

#endif
