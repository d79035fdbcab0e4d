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
