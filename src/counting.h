/* Exact arithmetic on whole numbers that are held as doubles. */
#ifndef MRPP_COUNTING_H
#define MRPP_COUNTING_H

#include <stddef.h>

/* The largest whole number that divides all of x, or 1 if all are 0. */
double common_divisor(const double *x, size_t n);

/* The least multiple of the n fractions above / below that makes all of them
 * whole; both parts are positive. Writes those whole numbers, unless the
 * multiple reaches 2^53: it is then infinite. */
double clear_fractions(const double *above, const double *below, size_t n,
                       double *whole);

/* The ways to deal each stratum's objects into its groups, which must be under
 * 2^53 or close to it. Each of the n groups has a `size` and a `stratum`, from
 * 0. `dealt` has a zero for each stratum. */
double count_dealings(const double *size, const int *stratum, size_t n,
                      double *dealt);

#endif
