/* Sums over the data as they are, for the statistic of R/problem-linear.R (the
 * sum of a[i] * b[p(i)]) and for sums of squares. All are O(n), with n > 0. */
#ifndef MRPP_LINEAR_H
#define MRPP_LINEAR_H

#include "job.h"

typedef struct {
  size_t n;
  const double *a, *b;
} product_terms;

/* Each object's class, from 0. A class may be empty. */
typedef struct {
  size_t count;
  const int *of;
} partition;

typedef struct {
  double observed;
  double reach;          /* a bound on the size of any sum */
  double size_a, size_b; /* the sums of the absolute values */
  bool whole;            /* whether all values are whole numbers */
} product_survey;

product_survey survey_products(const product_terms *p);

/* Writes the mean under permutation within strata, as two parts to add. For
 * `whole` values with a reach under 2^50, the first is exact and the second is
 * a sum of fractions under 1, as the product of two totals may not fit a
 * double. */
void mean_of_products(const product_terms *p, const partition *strata,
                      bool whole, double mean[2], const host *h);

typedef struct {
  double sd, skewness;
} null_spread;

/* Under free permutation; or, with `signs`, when the second half of `a` is the
 * negative of the first and one of each such pair is summed. */
null_spread spread_of_products(const product_terms *p, bool signs);

/* Writes the sums of squares of y times `unit` between and within the groups,
 * after the blocks. One whose terms are all within `blur` of 0 before that
 * scaling is 0. Blocks and groups must be orthogonal. */
void split_squares(const double *y, size_t n, const partition *groups,
                   const partition *blocks, double unit, double blur,
                   double squares[2], const host *h);

#endif
