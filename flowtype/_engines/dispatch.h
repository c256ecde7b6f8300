/* Loops that are compiled for several instruction sets, of which the loader picks the best. */
#ifndef FLOWTYPE_DISPATCH_H
#define FLOWTYPE_DISPATCH_H

#include <stdlib.h> /* which tells whether the C library is GNU's */

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define DISPATCH(...) __attribute__((target_clones(__VA_ARGS__)))
#endif
#endif
#ifndef DISPATCH
#define DISPATCH(...)
#endif

/* INDEPENDENT goes before a loop over the lanes of one vector. A function that is INLINED takes
 * the instruction set of its caller, and is specialised for constant arguments. */
#if defined(__clang__)
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#define INLINED static inline __attribute__((always_inline))
#elif defined(__GNUC__)
#define INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#define INLINED static inline __attribute__((always_inline))
#else
#define INDEPENDENT
#define INLINED static inline
#endif

#endif
