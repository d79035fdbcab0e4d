#include "shuffle.h"

#include "random.h"

#include <string.h>

/* Up to this many choices, four draws fit one word with few rejections. */
#define FOUR_DRAWS 16384
#define MOST_PRODUCT (UINT64_C(1) << 58)

void sort_by_code(const int *code, size_t n, size_t codes, size_t *ends,
                  int *order) {
  memset(ends, 0, codes * sizeof *ends);
  for (size_t i = 0; i < n; i++) ends[code[i]]++;
  for (size_t c = 0, start = 0; c < codes; c++) {
    const size_t size = ends[c];
    ends[c] = start;
    start += size;
  }
  for (size_t i = 0; i < n; i++) order[ends[code[i]]++] = (int)i;
}

/* size!, for a stratum that is kept within one run; else 1. */
static uint64_t small_factorial(size_t size) {
  uint64_t product = 1;
  for (size_t i = 2; i <= size && size <= 8; i++) product *= i;
  return product;
}

shuffler shuffler_new(size_t n, uint64_t key, const int *strata,
                      const int *given, const host *h) {
  shuffler s = {n, key, given, NULL, NULL, NULL, 0};
  if (!strata || given) return s;
  size_t codes = 0;
  for (size_t i = 0; i < n; i++)
    if ((size_t)strata[i] >= codes) codes = (size_t)strata[i] + 1;
  size_t *ends = h->alloc(codes, sizeof *ends);
  int *order = h->alloc(n, sizeof *order);
  exchange *plan = h->alloc(n, sizeof *plan);
  sort_by_code(strata, n, codes, ends, order);
  for (size_t i = 0; i < n; i++)
    if ((size_t)order[i] != i) s.order = order;
  exchange_run *run = h->alloc(n + 1, sizeof *run);
  s.plan = plan;
  s.runs = run;
  run->product = 1;
  for (size_t c = 0, start = 0, count = 0; c < codes; start = ends[c++]) {
    if (run->product > MOST_PRODUCT / small_factorial(ends[c] - start))
      (++run)->product = 1;
    for (size_t choices = ends[c] - start; choices > 1; choices--) {
      if (run->product > MOST_PRODUCT / choices) (++run)->product = 1;
      plan[count] =
          (exchange){(uint32_t)(start + choices - 1), (uint32_t)choices};
      run->product *= choices;
      run->end = ++count;
    }
  }
  s.run_count = (size_t)(run - s.runs) + 1;
  return s;
}

ALWAYS_INLINE void swap(int *x, size_t i, size_t j) {
  const int held = x[i];
  x[i] = x[j];
  x[j] = held;
}

/* Settles the last `count` of the first `left` places. */
ALWAYS_INLINE void settle(stream *r, int *x, size_t left, size_t count) {
  uint64_t product = 1;
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++) product *= left - i;
  uint64_t word = stream_word(r, product);
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++)
    swap(x, left - 1 - i, (size_t)take_digit(&word, left - i));
}

static void shuffle_freely(stream r, int *x, size_t left) {
  for (; left > FOUR_DRAWS; left -= 2) settle(&r, x, left, 2);
  for (; left >= 4; left -= 4) settle(&r, x, left, 4);
  for (; left > 1; left--) settle(&r, x, left, 1);
}

ALWAYS_INLINE void shuffle_within(stream r, const shuffler *s, const int *order,
                                  int *x) {
  const exchange *next = s->plan;
  for (size_t k = 0; k < s->run_count; k++) {
    uint64_t word = stream_word(&r, s->runs[k].product);
    for (const exchange *end = s->plan + s->runs[k].end; next < end; next++) {
      const size_t last = next->last;
      const size_t other = last - (size_t)take_digit(&word, next->choices);
      if (order)
        swap(x, (size_t)order[last], (size_t)order[other]);
      else
        swap(x, last, other);
    }
  }
}

void shuffle(const shuffler *s, uint64_t k, const int *items, int *out) {
  if (s->given) {
    const int *p = s->given + k * s->n;
    for (size_t i = 0; i < s->n; i++) out[i] = items[p[i] - 1];
    return;
  }
  memcpy(out, items, s->n * sizeof *out);
  const stream random = stream_new(s->key, k);
  if (s->order)
    shuffle_within(random, s, s->order, out);
  else if (s->plan)
    shuffle_within(random, s, NULL, out);
  else
    shuffle_freely(random, out, s->n);
}
