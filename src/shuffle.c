#include "shuffle.h"

#include "random.h"

#include <string.h>

/* Up to this many choices, four draws fit one word with few rejections. */
#define FOUR_DRAWS 16384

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

shuffler shuffler_new(size_t n, uint64_t key, const int *strata,
                      const int *given, const host *h) {
  shuffler s = {n, key, given, NULL, NULL, 0, n};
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
  s.largest = 0;
  for (size_t c = 0, start = 0; c < codes; start = ends[c++]) {
    if (ends[c] - start > s.largest) s.largest = ends[c] - start;
    for (size_t end = ends[c]; end > start + 1; end--)
      plan[s.exchanges++] =
          (exchange){(uint32_t)(end - 1), (uint32_t)(end - start)};
  }
  s.plan = plan;
  return s;
}

ALWAYS_INLINE void swap(int *x, size_t i, size_t j) {
  const int held = x[i];
  x[i] = x[j];
  x[j] = held;
}

/* Settles the last `count` of the first `left` places. */
ALWAYS_INLINE void settle(stream *r, int *x, size_t left, size_t count) {
  const uint64_t bounds[4] = {left, left - 1, left - 2, left - 3};
  uint64_t draws[4];
  stream_below(r, count, bounds, draws);
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++) swap(x, left - 1 - i, (size_t)draws[i]);
}

static void shuffle_freely(stream r, int *x, size_t left) {
  for (; left > FOUR_DRAWS; left -= 2) settle(&r, x, left, 2);
  for (; left >= 4; left -= 4) settle(&r, x, left, 4);
  for (; left > 1; left--) settle(&r, x, left, 1);
}

ALWAYS_INLINE void follow(stream *r, const exchange *plan, const int *order,
                          int *x, size_t count) {
  uint64_t bounds[4], draws[4];
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++) bounds[i] = plan[i].choices;
  stream_below(r, count, bounds, draws);
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++) {
    const size_t last = plan[i].last, other = last - (size_t)draws[i];
    if (order)
      swap(x, (size_t)order[last], (size_t)order[other]);
    else
      swap(x, last, other);
  }
}

static void shuffle_within(stream r, const shuffler *s, int *x) {
  const exchange *plan = s->plan;
  const int *order = s->order;
  const size_t total = s->exchanges;
  size_t done = 0;
  if (s->largest <= FOUR_DRAWS)
    for (; done + 4 <= total; done += 4) follow(&r, plan + done, order, x, 4);
  for (; done < total; done++) follow(&r, plan + done, order, x, 1);
}

void shuffle(const shuffler *s, uint64_t k, const int *items, int *out) {
  if (s->given) {
    const int *p = s->given + k * s->n;
    for (size_t i = 0; i < s->n; i++) out[i] = items[p[i] - 1];
    return;
  }
  memcpy(out, items, s->n * sizeof *out);
  if (s->plan)
    shuffle_within(stream_new(s->key, k), s, out);
  else
    shuffle_freely(stream_new(s->key, k), out, s->n);
}
