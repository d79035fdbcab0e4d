/* Kernels for objects in groups. Each computes
 *
 *   sum over groups a of  coef[a] * (sum of the distances within a),
 *
 * which is delta times a constant that R/problem-groups.R keeps. */
#ifndef MRPP_GROUPS_H
#define MRPP_GROUPS_H

#include "gram.h"
#include "pairs.h"
#include "resample.h"

typedef struct {
  size_t n, count;
  const int *label;   /* each object's group, from 0 */
  const size_t *size; /* of each group; none is empty */
  const double *coef; /* 0 for the excess group */
} groups;

/* Adds up the pairs within each group: best for many small groups. */
statistic gather_statistic(const groups *g, const pairs *d, const host *h);

/* Looks sums up in tables that a batch of permutations shares. Distances
 * times `scale` are rounded to whole numbers, which must be under 2^bits, with
 * bits at most 50, and sum to under 2^63. With a finite `bound`, a value is
 * only as precise as its comparison with the bound needs. */
statistic lookup_statistic(const groups *g, const pairs *d, double scale,
                           size_t bits, double bound, const host *h);

/* O(n) for each permutation, from the coordinates. */
statistic gram_statistic(const groups *g, const gram *x, const host *h);

/* Exact enumeration. Group a's distances count as the whole numbers
 * factor[a] * round(scale[a] * distance), so sums have no rounding error; all
 * must stay under 2^61. */
typedef struct {
  const double *scale, *factor;
  double slack;      /* a sum this far above the observed one still ties */
  double total;      /* the number of arrangements, under 2^50 */
  const int *strata; /* codes from 0, the largest stratum last; or NULL */
  size_t tail;       /* how many objects a leaf settles: see groups-tail.h */
  double *kept;      /* room for every arrangement's sum, or NULL */
} enumeration;

job walk_job(const groups *g, const pairs *d, const enumeration *e,
             const host *h);

#endif
