#include "sums.h"

typedef struct {
  size_t n;
  const double *a, *b;
} product;

static void both_tails(double sum, double *values) {
  values[0] = sum;
  values[1] = -sum;
}

static void evaluate_product(const void *self, void *scratch, const int *p,
                             double *values) {
  (void)scratch;
  const product *k = self;
  double part[4] = {0};
  size_t i = 0;
  for (; i + 4 <= k->n; i += 4)
#pragma GCC unroll 4
    for (size_t c = 0; c < 4; c++) part[c] += k->a[i + c] * k->b[p[i + c]];
  for (; i < k->n; i++) part[0] += k->a[i] * k->b[p[i]];
  both_tails((part[0] + part[1]) + (part[2] + part[3]), values);
}

statistic product_statistic(const double *a, const double *b, size_t n,
                            const host *h) {
  product *k = h->alloc(1, sizeof *k);
  *k = (product){n, a, b};
  return (statistic){
      .self = k, .n = n, .width = 2, .evaluate = evaluate_product};
}

/* Bit i % 64 of random word i / 64 flips value i. Each four values have a table
 * of their 16 signed sums. */
typedef struct {
  size_t words;
  const double *table;
} flips;

static void draw_signs(const void *self, void *scratch, stream *random,
                       double *values) {
  (void)scratch;
  const flips *k = self;
  const double *table = k->table;
  double part[4] = {0};
  for (size_t w = 0; w < k->words; w++) {
    uint64_t bits = stream_bits(random);
#pragma GCC unroll 16
    for (size_t c = 0; c < 16; c++, table += 16, bits >>= 4)
      part[c % 4] += table[bits & 15];
  }
  both_tails((part[0] + part[1]) + (part[2] + part[3]), values);
}

statistic signs_statistic(const double *d, size_t n, const host *h) {
  const size_t words = (n + 63) / 64;
  double *table = h->alloc(words * 256, sizeof *table);
  for (size_t i = 0; i < n; i++)
    for (size_t bits = 0; bits < 16; bits++)
      table[i / 4 * 16 + bits] += (bits >> i % 4 & 1) ? -d[i] : d[i];
  flips *k = h->alloc(1, sizeof *k);
  *k = (flips){words, table};
  return (statistic){.self = k, .n = 2 * n, .width = 2, .draw = draw_signs};
}
