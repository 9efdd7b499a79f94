/* What a value is in each engine, and the primitives behind virelay/values.h. Models use none of
 * this directly. The build defines VR_FAST, VR_EXACT or neither (symbolic). */
#ifndef VIRELAY_ENGINE_H
#define VIRELAY_ENGINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(VR_FAST)
#define VR_ENGINE fast
#define VR_CONCRETE
#elif defined(VR_EXACT)
#define VR_ENGINE exact
#define VR_CONCRETE
#else
#define VR_ENGINE symbolic
#endif

#define VR_QUOTE_(text) #text
#define VR_QUOTE(text) VR_QUOTE_(text)
#define VR_JOIN_(a, b) a##b
#define VR_JOIN(a, b) VR_JOIN_(a, b)

/* Links a declaration to this engine's definition, so that all three live in one program. */
#define VR_LINK(name) __asm__("vr_" VR_QUOTE(VR_ENGINE) "_" #name)

/* The model's own file and line, for messages. */
#define VR_HERE __FILE__ ":" VR_QUOTE(__LINE__)

/* The build also type-checks each model with VR_FORBID_ASSIGNMENT, under which `x = y` on a value
 * does not compile: it would bypass the guard of an enclosing vr_when. */
#ifdef VR_FORBID_ASSIGNMENT
#define VR_CHANGE_WITH_VR_SET const
#else
#define VR_CHANGE_WITH_VR_SET
#endif

/* In every engine, zeroed memory holds 0 or false. */
#ifdef VR_CONCRETE
typedef struct vr_bool {
    bool raw;
} vr_bool;
typedef struct vr_int {
    long raw;
} vr_int;
#else
typedef struct vr_bool {
    VR_CHANGE_WITH_VR_SET uint32_t term;
} vr_bool;
typedef struct vr_int {
    VR_CHANGE_WITH_VR_SET uint32_t term;
} vr_int;
#endif

#if defined(VR_FAST)
typedef struct vr_num {
    double raw;
} vr_num;
#elif defined(VR_EXACT)
typedef struct vr_num {
    const struct vr_exact_number *raw;
} vr_num;
#else
typedef struct vr_num {
    VR_CHANGE_WITH_VR_SET uint32_t term;
} vr_num;
#endif

/* Ends the run with a message about the model. `where` is a VR_HERE, or NULL. */
_Noreturn void vr_fault(const char *where, const char *format, ...) VR_LINK(fault)
    __attribute__((format(printf, 2, 3)));

/* A primitive is listed once, with the body that it has where it is inlined. */
#define VR_INLINED(type, name, parameters, body)                                                   \
    static inline type vr_##name parameters {                                                      \
        body;                                                                                      \
    }
#define VR_LINKED(type, name, parameters, body) type vr_##name parameters VR_LINK(name);

#ifdef VR_CONCRETE
#define VR_DISCRETE VR_INLINED
#else
#define VR_DISCRETE VR_LINKED
#endif
#ifdef VR_FAST
#define VR_REAL VR_INLINED
#else
#define VR_REAL VR_LINKED
#endif

/* clang-format off */
VR_DISCRETE(vr_bool, bool_of, (bool a), return (vr_bool){a})
VR_DISCRETE(vr_bool, bool_not, (vr_bool a), return (vr_bool){!a.raw})
VR_DISCRETE(vr_bool, bool_and, (vr_bool a, vr_bool b), return (vr_bool){a.raw && b.raw})
VR_DISCRETE(vr_bool, bool_or, (vr_bool a, vr_bool b), return (vr_bool){a.raw || b.raw})
VR_DISCRETE(vr_bool, bool_ite, (vr_bool c, vr_bool a, vr_bool b), return c.raw ? a : b)
VR_DISCRETE(void, bool_set, (vr_bool *cell, vr_bool a), *cell = a)

VR_DISCRETE(vr_int, int_of, (long a), return (vr_int){a})
VR_DISCRETE(vr_int, int_add, (vr_int a, vr_int b), return (vr_int){a.raw + b.raw})
VR_DISCRETE(vr_int, int_sub, (vr_int a, vr_int b), return (vr_int){a.raw - b.raw})
VR_DISCRETE(vr_int, int_min, (vr_int a, vr_int b), return a.raw < b.raw ? a : b)
VR_DISCRETE(vr_int, int_max, (vr_int a, vr_int b), return a.raw > b.raw ? a : b)
VR_DISCRETE(vr_bool, int_le, (vr_int a, vr_int b), return (vr_bool){a.raw <= b.raw})
VR_DISCRETE(vr_bool, int_eq, (vr_int a, vr_int b), return (vr_bool){a.raw == b.raw})
VR_DISCRETE(vr_int, int_ite, (vr_bool c, vr_int a, vr_int b), return c.raw ? a : b)
VR_DISCRETE(void, int_set, (vr_int *cell, vr_int a), *cell = a)
VR_DISCRETE(void, num_set, (vr_num *cell, vr_num a), *cell = a)
VR_DISCRETE(vr_num, num_ite, (vr_bool c, vr_num a, vr_num b), return c.raw ? a : b)

VR_REAL(vr_num, num_of, (long a), return (vr_num){(double)a})
VR_REAL(vr_num, num_of_int, (vr_int a), return (vr_num){(double)a.raw})
VR_REAL(vr_num, num_add, (vr_num a, vr_num b), return (vr_num){a.raw + b.raw})
VR_REAL(vr_num, num_sub, (vr_num a, vr_num b), return (vr_num){a.raw - b.raw})
VR_REAL(vr_num, num_min, (vr_num a, vr_num b), return a.raw < b.raw ? a : b)
VR_REAL(vr_num, num_max, (vr_num a, vr_num b), return a.raw > b.raw ? a : b)
VR_REAL(vr_bool, num_le, (vr_num a, vr_num b), return (vr_bool){a.raw <= b.raw})
VR_REAL(vr_bool, num_eq, (vr_num a, vr_num b), return (vr_bool){a.raw == b.raw})
VR_REAL(vr_num, num_mul, (vr_num a, vr_num b, const char *where),
        (void)where; return (vr_num){a.raw * b.raw})
VR_REAL(vr_num, num_div, (vr_num a, vr_num b, const char *where),
        if (b.raw == 0) vr_fault(where, "division by zero"); return (vr_num){a.raw / b.raw})
/* clang-format on */

#endif
