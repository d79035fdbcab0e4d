#include "groups-tail.h"

#include "simd.h"

#include <stdlib.h>

#define MOST_OBJECTS 16
#define PADDING (INT64_C(3) << 61) /* above every bound, and safe to add to */

static size_t half_size(const tail *t, size_t half) {
  return (t->size + half) / 2;
}

/* One half's labellings, in runs that share a code. */
typedef struct {
  size_t runs;
  uint8_t *patterns;
  size_t start[TAIL_PATTERNS + 1];
  uint64_t code[TAIL_PATTERNS];
} sorted_half;

static void spell(const tail *t, size_t half, size_t pattern, size_t *label) {
  for (size_t i = 0; i < half_size(t, half); i++, pattern /= t->labels)
    label[i] = pattern % t->labels;
}

static void sort_half(const tail *t, size_t half, sorted_half *s,
                      const host *h) {
  size_t count = 1, label[MOST_OBJECTS], placed = 0;
  uint64_t codes[TAIL_PATTERNS] = {0};
  bool done[TAIL_PATTERNS] = {false};
  for (size_t i = 0; i < half_size(t, half); i++) count *= t->labels;
  for (size_t p = 0; p < count; p++) {
    spell(t, half, p, label);
    for (size_t i = 0; i < half_size(t, half); i++) {
      uint64_t digit = 1;
      for (size_t a = 0; a < label[i]; a++) digit *= t->size + 1;
      codes[p] += digit;
    }
  }
  s->patterns = h->alloc(count, 1);
  for (size_t p = 0; p < count; p++) {
    if (done[p]) continue;
    s->code[s->runs] = codes[p];
    for (size_t other = p; other < count; other++)
      if (codes[other] == codes[p]) {
        done[other] = true;
        s->patterns[placed++] = (uint8_t)other;
      }
    s->start[++s->runs] = placed;
  }
}

static int64_t inner_sum(const tail *t, const int64_t *within, size_t first,
                         size_t second) {
  size_t label[MOST_OBJECTS] = {0};
  spell(t, 0, first, label);
  spell(t, 1, second, label + half_size(t, 0));
  int64_t sum = 0;
  for (size_t i = 0; i < t->size; i++)
    for (size_t j = i + 1; j < t->size && label[i]; j++) {
      if (label[j]) sum += within[i * t->size + j];
      if (label[j] == label[i])
        sum += within[(label[i] * t->size + i) * t->size + j];
    }
  return sum;
}

static size_t padded_size(const rectangle *r) {
  return r->count[0] * ((r->count[1] + 3) / 4 * 4);
}

static int by_code(const void *a, const void *b) {
  const rectangle *x = a, *y = b;
  if (x->code != y->code) return x->code < y->code ? -1 : 1;
  return (x->of[0] > y->of[0]) - (x->of[0] < y->of[0]);
}

tail tail_new(size_t size, size_t labels, const int64_t *within,
              simd_level simd, const host *h) {
  tail t = {size, labels, 0, NULL, simd};
  sorted_half *s = h->alloc(2, sizeof *s);
  sort_half(&t, 0, s, h);
  sort_half(&t, 1, s + 1, h);
  rectangle *all = h->alloc(s[0].runs * s[1].runs, sizeof *all);
  size_t cells = 0;
  for (size_t a = 0; a < s[0].runs; a++)
    for (size_t b = 0; b < s[1].runs; b++) {
      all[t.count] = (rectangle){
          s[0].code[a] + s[1].code[b],
          {s[0].patterns + s[0].start[a], s[1].patterns + s[1].start[b]},
          {s[0].start[a + 1] - s[0].start[a],
           s[1].start[b + 1] - s[1].start[b]},
          NULL};
      cells += padded_size(all + t.count++);
    }
  qsort(all, t.count, sizeof *all, by_code);
  int64_t *inner = h->alloc(cells, sizeof *inner);
  for (rectangle *r = all; r < all + t.count; r++) {
    r->inner = inner;
    for (size_t cell = 0; cell < padded_size(r); cell++) {
      const size_t a = cell / 4 % r->count[0];
      const size_t b = cell / 4 / r->count[0] * 4 + cell % 4;
      *inner++ = b < r->count[1]
                     ? inner_sum(&t, within, r->of[0][a], r->of[1][b])
                     : PADDING;
    }
  }
  t.rectangles = all;
  return t;
}

/* What each labelling of a half gains, built up one object at a time. */
ALWAYS_INLINE void expand(const int64_t *gain, size_t objects, size_t labels,
                          int64_t *sums) {
  sums[0] = 0;
  for (size_t i = 0, count = 1; i < objects; i++, count *= labels)
    for (size_t a = 1; a < labels; a++) {
      const int64_t more = gain[i * labels + a];
      int64_t *out = sums + a * count;
      size_t p = 0;
      for (; p + 4 <= count; p += 4)
        *(i64x4 *)(out + p) = *(const i64x4 *)(sums + p) + more;
      for (; p < count; p++) out[p] = sums[p] + more;
    }
}

static const rectangle *first_rectangle(const tail *t, uint64_t code) {
  size_t low = 0, high = t->count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (t->rectangles[middle].code < code)
      low = middle + 1;
    else
      high = middle;
  }
  return t->rectangles + low;
}

static double *keep_sums(const rectangle *r, const int64_t *first,
                         const int64_t *second, int64_t base, double *kept) {
  for (size_t b = 0; b < r->count[1]; b++)
    for (size_t a = 0; a < r->count[0]; a++) {
      const int64_t inner = r->inner[(b / 4 * r->count[0] + a) * 4 + b % 4];
      *kept++ =
          (double)(base + first[r->of[0][a]] + second[r->of[1][b]] + inner);
    }
  return kept;
}

ALWAYS_INLINE double count_body(const tail *t, uint64_t code,
                                const int64_t *gain, int64_t base,
                                int64_t bound, double *kept) {
  int64_t first[TAIL_PATTERNS], second[TAIL_PATTERNS], room[TAIL_PATTERNS];
  expand(gain, half_size(t, 0), t->labels, first);
  expand(gain + half_size(t, 0) * t->labels, half_size(t, 1), t->labels,
         second);
  i64x4 over = {0}; /* a true comparison is -1 */
  size_t cells = 0;
  const rectangle *end = t->rectangles + t->count;
  for (const rectangle *r = first_rectangle(t, code);
       r < end && r->code == code; r++) {
    const size_t rows = r->count[0], last = r->count[1] - 1;
    const uint8_t *of = r->of[1];
    const i64x4 *inner = (const i64x4 *)r->inner;
    for (size_t a = 0; a < rows; a++)
      room[a] = bound - base - first[r->of[0][a]];
    for (size_t b = 0; b <= last; b += 4, inner += rows) {
      const i64x4 gains = {second[of[b]], second[of[b + 1 > last ? b : b + 1]],
                           second[of[b + 2 > last ? b : b + 2]],
                           second[of[b + 3 > last ? b : b + 3]]};
#pragma GCC unroll 4
      for (size_t a = 0; a < rows; a++) over += inner[a] + gains > room[a];
    }
    cells += padded_size(r);
    if (kept) kept = keep_sums(r, first, second, base, kept);
  }
  return (double)((int64_t)cells + over[0] + over[1] + over[2] + over[3]);
}

SIMD_DISPATCH(double, count_coded, count_body,
              (const tail *t, uint64_t code, const int64_t *gain, int64_t base,
               int64_t bound, double *kept),
              (t, code, gain, base, bound, kept))

double tail_count(const tail *t, const size_t *left, const int64_t *gain,
                  int64_t base, int64_t bound, double *kept) {
  uint64_t code = 0;
  for (size_t a = t->labels; a-- > 0;) code = code * (t->size + 1) + left[a];
  return count_coded(t->simd, t, code, gain, base, bound, kept);
}
