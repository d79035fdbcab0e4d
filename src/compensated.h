/* Long sums whose error does not grow with their length: Sum2 of Ogita, Rump
 * and Oishi, on Knuth's two-sum. They need only doubles, so they are as good
 * where the widest floating type has 53 bits, as on Apple silicon.
 *
 * The value is the exact sum, rounded once, give or take (n * DBL_EPSILON)^2
 * times the sum of the terms' sizes. Whole numbers stay exact under 2^53.
 *
 * There is no product here to contract into an FMA. A compiler may fuse the
 * caller's product into these additions, which moves the sum by about as much
 * as rounding that product would. Reassociation (-ffast-math) is not safe. */
#ifndef MRPP_COMPENSATED_H
#define MRPP_COMPENSATED_H

#include <math.h>
#include <stddef.h>

/* All zeros is the empty sum. */
typedef struct {
  double rounded; /* the plain running sum */
  double lost;    /* what its roundings have dropped */
} compensated;

static inline void sum_add(compensated *sum, double term) {
  const double before = sum->rounded, after = before + term;
  const double taken = after - before;
  sum->lost += (before - (after - taken)) + (term - taken);
  sum->rounded = after;
}

/* An overflow makes `lost` NaN, but the sum should be infinite. */
static inline double sum_value(compensated sum) {
  return isfinite(sum.rounded) ? sum.rounded + sum.lost : sum.rounded;
}

static inline double sum_array(const double *x, size_t n) {
  compensated sum = {0};
  for (size_t i = 0; i < n; i++) sum_add(&sum, x[i]);
  return sum_value(sum);
}

#endif
