#include "moments.h"

/* x / (n (n - 1) ... (n - k + 1)): the mean over k distinct objects. */
static double per_tuple(double x, size_t n, size_t k) {
  if (k > n) return 0;
  for (size_t i = 0; i < k; i++) x /= (double)(n - i);
  return x;
}

/* What a product of two B terms, one on each side, adds to a covariance. */
static double quadratic_weight(size_t n) {
  return n > 3 ? 2 / ((double)n * (double)(n - 3)) : 0;
}

double moments_variance(const shape *w, const shape *d, size_t n) {
  const double linear = 2 * (double)(n - 2);
  return linear * linear * w->a2 * d->a2 / (double)(n - 1) +
         quadratic_weight(n) * w->b2 * d->b2;
}

/* The ways in which three pairs can share objects. As B's rows sum to zero,
 * the sum over each pattern is a combination of b3 and the trace. */
static const struct {
  size_t objects;
  double ways, b3, trace;
} patterns[] = {
    {2, 4, 1, 0},   /* one pair three times */
    {3, 24, -1, 0}, /* a pair twice, and one that touches it */
    {3, 8, 0, 1},   /* a triangle */
    {4, 6, 2, 0},   /* a pair twice, and one apart */
    {4, 24, 1, -1}, /* a path */
    {4, 8, 2, 0},   /* a star */
    {5, 12, -4, 2}, /* two that touch, and one apart */
    {6, 1, 16, -8}, /* three apart */
};

/* With L the linear form and Q the quadratic one, this is
 * E[L^3] + 3 E[L^2 Q] + 3 E[L Q^2] + E[Q^3]. */
double moments_third(const shape *w, const shape *d, size_t n) {
  const double linear = 2 * (double)(n - 2), size = (double)n;
  const double lll = per_tuple(size * size * w->a3 * d->a3, n, 3);
  const double llq = quadratic_weight(n) * w->aba * d->aba;
  const double lqq = w->ab2 * d->ab2 *
                     (per_tuple(4, n, 2) + per_tuple(20, n, 3) +
                      per_tuple(52, n, 4) + per_tuple(64, n, 5));
  double qqq = 0;
  for (size_t k = 0; k < sizeof patterns / sizeof *patterns; k++)
    qqq +=
        per_tuple(patterns[k].ways *
                      (patterns[k].b3 * w->b3 + patterns[k].trace * w->trace) *
                      (patterns[k].b3 * d->b3 + patterns[k].trace * d->trace),
                  n, patterns[k].objects);
  return linear * (linear * (linear * lll + 3 * llq) + 3 * lqq) + qqq;
}
