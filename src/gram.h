/* Two distances that need no matrix. Both are e[i] + e[j] - 2 G[i, j]:
 *
 * - squared Euclidean: e is the squared length, and G the inner product;
 * - one response on a line: e is |x|, and G is the smaller of |x[i]| and |x[j]|
 *   when both lie on one side of 0, else 0.
 *
 * Coordinates should be centred on their medians: an outlier then swells only
 * its own e, which the moments treat apart, and little cancels. */
#ifndef MRPP_GRAM_H
#define MRPP_GRAM_H

#include "job.h"

typedef struct {
  size_t n, dims;
  const double *x;  /* n x dims, by columns */
  const int *order; /* objects by rising x on a line; NULL for squares */
} gram;

double gram_norm(const gram *x, size_t i); /* e[i] */

/* out = G v, with G's diagonal left out. */
void gram_multiply(const gram *x, const double *v, double *out);

/* The sum of the distances within each of `count` groups. Each is good to a few
 * roundings of its own size, for any n and any order of the objects, and exact
 * for whole numbers if it is under 2^52. The bounds for ties rely on that. */
void gram_within(const gram *x, const int *label, size_t count, double *sums,
                 const host *h);

/* The row sums of G's squared entries, off the diagonal. */
void gram_squares(const gram *x, double *out, const host *h);

/* The sum of G's cubed entries, and the trace of its cube. */
void gram_cubes(const gram *x, double *cubes, double *trace, const host *h);

#endif
