/* Distances between the rows of a table that is mostly zeros.
 *
 * The sum of two rows' absolute differences is their totals less twice the sum
 * of their minima, and the sum of their squared differences is their sums of
 * squares less twice their product. Only a column that both rows have adds to
 * the minima or the product, so the work is, column by column, the pairs of
 * rows that have it. */
#ifndef MRPP_SPARSE_H
#define MRPP_SPARSE_H

#include "pairs.h"

/* Row i has the entries from start[i] up to start[i + 1], in rising order of
 * their columns, which count from 0. Every value is positive. */
typedef struct {
  size_t n, columns;
  const size_t *start;
  const int *column;
  const double *value;
} sparse_table;

/* A difference under 1 / SPARSE_CANCELLATION of the totals is summed afresh, so
 * a distance's relative error is at most that many times a total's. */
#define SPARSE_CANCELLATION 16

/* Fills `out` in the order of a `dist`. `kind` is EUCLIDEAN, MANHATTAN, BRAY or
 * JACCARD, and with `squared` the first is left without its root. */
job sparse_distances_job(const sparse_table *table, metric kind, bool squared,
                         double *out, const host *h);

#endif
