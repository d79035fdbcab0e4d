/* The random stream of permutation number k, which depends on (key, k) alone:
 * xoshiro256++ (Blackman and Vigna), whose state is outputs 4k + 1 to 4k + 4
 * of SplitMix64 (Steele, Lea and Flood) started at the key.
 *
 * Results that users have stored or published depend on these streams and on
 * the order in which shuffle.c draws from them. */
#ifndef MRPP_RANDOM_H
#define MRPP_RANDOM_H

#include "simd.h"

#include <stddef.h>

typedef struct {
  uint64_t s[4];
} stream;

ALWAYS_INLINE stream stream_new(uint64_t key, uint64_t k) {
  stream r;
  for (uint64_t i = 0; i < 4; i++) {
    uint64_t z = key + (4 * k + i + 1) * UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    r.s[i] = z ^ (z >> 31);
  }
  return r;
}

ALWAYS_INLINE uint64_t rotate_left(uint64_t x, int by) {
  return (x << by) | (x >> (64 - by));
}

/* 64 random bits. */
ALWAYS_INLINE uint64_t stream_bits(stream *r) {
  const uint64_t a = r->s[0], b = r->s[1];
  const uint64_t c = r->s[2] ^ a, d = r->s[3] ^ b;
  const uint64_t bits = rotate_left(a + r->s[3], 23) + a;
  r->s[0] = a ^ d;
  r->s[1] = b ^ c;
  r->s[2] = c ^ (b << 17);
  r->s[3] = rotate_left(d, 45);
  return bits;
}

/* Multiplies *word by `bound` (under 2^32), keeps the low half of the product
 * there and returns the high half. */
ALWAYS_INLINE uint64_t take_digit(uint64_t *word, uint64_t bound) {
#ifdef __SIZEOF_INT128__
  __extension__ const unsigned __int128 wide = (unsigned __int128)*word * bound;
  *word = (uint64_t)wide;
  return (uint64_t)(wide >> 64);
#else
  const uint64_t carry = ((*word & 0xffffffffU) * bound) >> 32;
  const uint64_t high = ((*word >> 32) * bound + carry) >> 32;
  *word *= bound;
  return high;
#endif
}

/* A word from which take_digit() draws independent, uniform integers, for any
 * bounds that multiply to `product`. Words that would bias them are rejected
 * (Lemire's method, on the product). */
ALWAYS_INLINE uint64_t stream_word(stream *r, uint64_t product) {
  for (;;) {
    const uint64_t word = stream_bits(r), rest = word * product;
    if (rest >= product || rest >= (0 - product) % product) return word;
  }
}

/* A uniform integer below `bound`, which must be under 2^32. */
ALWAYS_INLINE uint64_t stream_below(stream *r, uint64_t bound) {
  uint64_t word = stream_word(r, bound);
  return take_digit(&word, bound);
}

#endif
