/* Observed values and null moments of the statistics of tables.h. */
#ifndef MRPP_TABLES_SUMS_H
#define MRPP_TABLES_SUMS_H

#include "linear.h"
#include "tables.h"

/* Pearson's chi-squared, in O(entries + rows + cols). */
double table_chisq(const margins *m, const entries *e, const host *h);

/* The null mean and spread of a score of GAPS, in O(rows cols). Its sd is 0 if
 * the weights, each known to within `error`, have no interaction. */
double gaps_mean(const scoring *s);
null_spread gaps_spread(const scoring *s, double error, const host *h);

/* The score of the ratings as they are, and its mean when each rater's are
 * permuted. `margin` is categories x raters: how often each uses each. */
double ratings_observed(const ratings *r, const host *h);
double ratings_mean(const ratings *r, const int *margin);

/* The most objects that can be unanimous; and the expected number of sets of 0,
 * 1, ... up to that many objects that are all unanimous. */
size_t most_unanimous(const ratings *r, const int *margin);
void unanimous_sets(const ratings *r, const int *margin, double *sets);

#endif
