/* The least sum of Euclidean distances, for several responses.
 *
 * The optimum often has residuals that are exactly zero, where the objective
 * has a kink and reweighting stalls. So each length |r| is smoothed to
 * sqrt(|r|^2 + mu^2), and primal-dual Newton steps follow the optimum as mu
 * falls to rounding level. The duals d (|d| <= 1, and d = r / |r| where r is
 * not zero) then certify it: they must be orthogonal to the design and close
 * the duality gap.
 *
 * A small gap does not show that the fit is near the minimiser if the objective
 * is nearly flat. So the distance to it is estimated too, and a fit that is in
 * doubt is made again by the slower method of lad-valley.h. */
#ifndef MRPP_LAD_EUCLIDEAN_H
#define MRPP_LAD_EUCLIDEAN_H

#include "lad-valley.h"

typedef struct {
  double *duals, *falls;      /* n x responses */
  double *inverses, *entries; /* n: 1 / smoothed length, and scratch */
  double *hessian;            /* unknowns x unknowns */
  double *gradient, *step;    /* unknowns */
  double leftover;            /* the longest residual that counts as zero */
  keyed_row *sizes;
  int *kept; /* responses */
  lad_valley valley;
} lad_euclidean;

void euclidean_lay_out(lad_euclidean *work, const lad_design *design,
                       lad_arena *arena);

/* On entry fit->coef is zero and fit->residuals holds y. */
void euclidean_solve(lad_euclidean *work, const lad_design *design,
                     const double *y, lad_face *face, lad_fit *fit);

#endif
