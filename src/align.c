#include "align.h"

#include "compensated.h"
#include "order.h"

double centre_denominator(centre_kind kind, size_t g) {
  if (kind == MEAN) return (double)g;
  return kind == MEDIAN && g % 2 == 0 ? 2 : 1;
}

/* The low median goes first: it is one of the values, so a large offset leaves
 * no rounding error behind. */
void centre_blocks(double *x, size_t g, size_t b, centre_kind kind,
                   double *scratch) {
  const double times = centre_denominator(kind, g);
  for (double *block = x; block < x + g * b; block += g) {
    const double low = low_median_of(block, g, scratch);
    for (size_t i = 0; i < g; i++) block[i] -= low;
    double rest = kind == MEAN ? sum_array(block, g) : 0;
    if (kind == MEDIAN && g % 2 == 0)
      rest = select_value(scratch + g / 2, g / 2, 0) - low;
    for (size_t i = 0; i < g; i++) block[i] = times * block[i] - rest;
  }
}

void centre_runs(double *x, const int *order, const size_t *ends, size_t count,
                 double *scratch) {
  for (size_t k = 0, start = 0; k < count; start = ends[k++]) {
    const size_t size = ends[k] - start;
    if (size == 0) continue;
    for (size_t i = 0; i < size; i++) scratch[i] = x[order[start + i]];
    const double low = select_value(scratch, size, (size - 1) / 2);
    for (size_t i = start; i < ends[k]; i++) x[order[i]] -= low;
  }
}

/* Among the rising half-widths, each is the smaller one in its pairs with the
 * wider ones, and the middle one in its triples with one from each side. */
void sum_mirrored_pairs(const double *x, size_t b, double *squares,
                        double *triangles, double *scratch) {
  double *half = scratch;
  for (size_t r = 0; r < b; r++) half[r] = fabs(x[2 * r] - x[2 * r + 1]) / 2;
  sort_rising(half, b);
  compensated narrower = {0}, pairs = {0}, triples = {0};
  for (size_t r = 0; r < b; r++) {
    const double wider = (double)(b - 1 - r), square = half[r] * half[r];
    sum_add(&pairs, square * wider);
    sum_add(&triples, sum_value(narrower) * half[r] * wider);
    sum_add(&narrower, square);
  }
  *squares = 4 * sum_value(pairs);
  *triangles = -8 * sum_value(triples);
}
