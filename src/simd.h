/* Run-time choice of instruction set. A hot loop is written once, as an
 * ALWAYS_INLINE function, and SIMD_DISPATCH() compiles it with and without
 * AVX2. Neither copy has FMA, so both round alike.
 *
 * AVX-512 brings FMA with it, and pays only with vectors of its own width. So
 * it runs the AVX2 copy, unless a kernel has a TARGET_AVX512 function, in which
 * every product of doubles must go through UNFUSED(). */
#ifndef MRPP_SIMD_H
#define MRPP_SIMD_H

#include <stdbool.h>
#include <stdint.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Keeps the variable `product` from being fused into a later addition. */
#if defined(__x86_64__)
#define UNFUSED(product) __asm__("" : "+v"(product))
#elif defined(__aarch64__)
#define UNFUSED(product) __asm__("" : "+w"(product))
#else
#define UNFUSED(product) __asm__("" : "+m"(product))
#endif

/* Each level includes those before it. */
typedef enum { SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512 } simd_level;

/* Defines `type name(simd_level level, parameters...)`, which runs that level's
 * copy of `loop`. `parameters` and `arguments` are lists in parentheses, and
 * `level` must not exceed cpu_level(). */
#define SIMD_DISPATCH(type, name, loop, parameters, arguments)                 \
  SIMD_DISPATCH_EITHER(type, name, loop, loop, parameters, arguments)

/* C forbids `return` before a void call, so each `type` has its own prefix. */
#define SIMD_RETURN_void
#define SIMD_RETURN_double return
#define SIMD_RETURN_uint64_t return

#define SIMD_LIST(...) __VA_ARGS__
#define SIMD_CALL(type, f, arguments) SIMD_RETURN_##type f(SIMD_LIST arguments)

/* SIMD_DISPATCH_EITHER() is for a kernel with intrinsics: it runs `wide` from
 * AVX2 up, and `plain` below. `wide` is TARGET_AVX2 ALWAYS_INLINE, and need
 * exist only under HAS_AVX2_BUILD.
 *
 * On Windows, only GCC from version 12 is known to build these safely. */
#if defined(__x86_64__) && !defined(MRPP_NO_AVX2) &&                           \
    (!defined(_WIN32) || (__GNUC__ >= 12 && !defined(__clang__)))
#ifdef _WIN32
#include "simd-windows.h"
#endif
#define HAS_AVX2_BUILD
#define TARGET_AVX2 __attribute__((target("avx2")))
#define TARGET_AVX512 __attribute__((target("avx512f")))

static inline simd_level cpu_level(void) {
  if (!__builtin_cpu_supports("avx2")) return SIMD_PORTABLE;
  return __builtin_cpu_supports("avx512f") ? SIMD_AVX512 : SIMD_AVX2;
}

#define SIMD_DISPATCH_EITHER(type, name, plain, wide, parameters, arguments)   \
  static type name##_portable(SIMD_LIST parameters) {                          \
    SIMD_CALL(type, plain, arguments);                                         \
  }                                                                            \
  static TARGET_AVX2 type name##_avx2(SIMD_LIST parameters) {                  \
    SIMD_CALL(type, wide, arguments);                                          \
  }                                                                            \
  static inline type name(simd_level level, SIMD_LIST parameters) {            \
    SIMD_CALL(type, (level >= SIMD_AVX2 ? name##_avx2 : name##_portable),      \
              arguments);                                                      \
  }
#else
static inline simd_level cpu_level(void) {
  return SIMD_PORTABLE;
}

#define SIMD_DISPATCH_EITHER(type, name, plain, wide, parameters, arguments)   \
  static type name(simd_level level, SIMD_LIST parameters) {                   \
    (void)level;                                                               \
    SIMD_CALL(type, plain, arguments);                                         \
  }
#endif

/* 32-byte vectors that may be loaded from any element of an array. Without
 * AVX2 the compiler splits them into SSE2 or NEON halves. */
typedef double f64x4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t i64x4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint64_t u64x4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint32_t u32x8 __attribute__((vector_size(32), aligned(4), may_alias));

/* The width that every processor has. */
typedef double f64x2 __attribute__((vector_size(16), aligned(8), may_alias));
typedef uint64_t u64x2 __attribute__((vector_size(16), aligned(8), may_alias));

/* For TARGET_AVX512 functions. */
typedef double f64x8 __attribute__((vector_size(64), aligned(8), may_alias));

#endif
