/* GMP. Include this in place of <gmp.h>, which declares its functions on a FILE or a va_list only
 * if their standard headers came first. */
#ifndef VR_SHARED_UTIL_BIGNUM_H
#define VR_SHARED_UTIL_BIGNUM_H

#include <stdarg.h>
#include <stdio.h>

/* This comment keeps the formatter from sorting it upwards. */
#include <gmp.h>

#endif
