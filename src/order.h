/* Order statistics of fewer than 2^32 values that are not NaN. */
#ifndef MRPP_ORDER_H
#define MRPP_ORDER_H

#include <stddef.h>

void sort_rising(double *x, size_t n);

/* The value at place k (from 0) in rising order, in O(n) on average. Reorders
 * x, so that no value before that place is larger and none after it smaller. */
double select_value(double *x, size_t n, size_t k);

/* The lower of the two middle values; n > 0. `scratch` holds n values. */
double low_median_of(const double *x, size_t n, double *scratch);

#endif
