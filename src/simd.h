/* Run-time choice of instruction set. A hot loop is written once, as an
 * ALWAYS_INLINE function, and wrapped twice: plainly and under TARGET_AVX2.
 * FMA stays off, so that both copies round alike. */
#ifndef MRPP_SIMD_H
#define MRPP_SIMD_H

#include <stdbool.h>
#include <stdint.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* GCC on Windows does not align the stack for 32-byte vectors. */
#if defined(__x86_64__) && !defined(_WIN32) && !defined(MRPP_NO_AVX2)
#define HAS_AVX2_BUILD
#define TARGET_AVX2 __attribute__((target("avx2")))
static inline bool cpu_has_avx2(void) {
  return __builtin_cpu_supports("avx2") != 0;
}
#else
#define TARGET_AVX2
static inline bool cpu_has_avx2(void) {
  return false;
}
#endif

/* 32-byte vectors that may be loaded from any element of an array. Without
 * AVX2 the compiler splits them into SSE2 or NEON halves. */
typedef double f64x4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t i64x4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint64_t u64x4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint32_t u32x8 __attribute__((vector_size(32), aligned(4), may_alias));

#endif
